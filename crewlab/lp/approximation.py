"""What the approximate engines share: the scale of the duals, and how far a point is from optimal."""

from __future__ import annotations

import numpy as np

from crewlab.model.arrays import Floats
from crewlab.model.columns import Columns
from crewlab.model.rows import Rows


def dual_scale(columns: Columns) -> float:
    """Duals are about as large as the mean cost per row covered."""
    return float(np.abs(columns.costs).sum() / max(1, len(columns.rows))) or 1.0


def measure(rows: Rows, columns: Columns, values: Floats, duals: Floats) -> tuple[float, float]:
    """The Lagrangian at the point, and the larger of its relative distance to the bound and the rows' mean error."""
    reduced = columns.reduced_costs(duals)
    charged = float(np.sum(reduced * values))
    objective = rows.dual_value(duals) + charged
    slackness = charged - float(np.minimum(reduced, 0).sum())
    activity = columns.activity(values)
    least, greatest = rows.dual_range()
    # A dual asks for its row to be at a bound, or beyond it if the dual has reached the price of slack.
    floor = np.where(duals >= greatest, -np.inf, np.where(duals < 0, rows.upper, rows.lower))
    ceiling = np.where(duals <= least, np.inf, np.where(duals > 0, rows.lower, rows.upper))
    missed = (np.maximum(floor - activity, 0) + np.maximum(activity - ceiling, 0)) / np.maximum(np.abs(activity), 1)
    mean_miss = float(missed.sum() / max(1, np.count_nonzero(activity)))
    # Never 0: that would claim an exact solution.
    return objective, max(slackness / max(1.0, abs(objective)), mean_miss, 1e-15)
