"""Methods: the loops that turn strategies into a solver."""
