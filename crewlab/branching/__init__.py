"""Branching: which decisions the tree search takes next."""
