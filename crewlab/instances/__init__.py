"""The `instance=` choices: parameters that load a problem from files or a generator."""
