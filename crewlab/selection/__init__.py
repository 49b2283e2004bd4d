"""Column selection: which columns of an explicit pool the LP sees."""
