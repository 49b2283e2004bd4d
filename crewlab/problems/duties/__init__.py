"""Duty scheduling: cover tasks by paths of limited duration (Paek; Beasley and Cao)."""
