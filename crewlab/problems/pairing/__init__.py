"""Crew pairing: anonymous sequences of legs from a base back to it."""
