"""Pricing: finding columns of negative reduced cost as paths in a network."""
