"""LP engines: each solves the restricted master, exactly or approximately."""
