"""The search of `pricing=leg_labels`."""
