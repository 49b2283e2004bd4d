"""Every numerical tolerance that decides a status, in one place."""

import math

# A column is attractive if its reduced cost is below minus this.
REDUCED_COST = 1e-6
# An LP value this close to a whole number counts as whole.
INTEGRALITY = 1e-6
# A row may be off by this much and still hold.
FEASIBILITY = 1e-6


def objective_tolerance(objective: float) -> float:
    """A bound this close to an objective proves it optimal."""
    return 1e-6 + 1e-9 * abs(objective) if math.isfinite(objective) else 0.0
