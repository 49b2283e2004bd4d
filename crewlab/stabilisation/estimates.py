"""How good a dual point is, as far as one round's columns can tell. This steers the stabilisers, and proves nothing.

The loop's own bound charges the best reduced cost to every column that a solution could hold. That is too crude to
compare two points by, and a partial round gives none. Here each task is charged only its share of the best reduced
cost among the known columns that cover it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.model.round import NodeSetting, Round
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.kernels import kernel


class Lagrangian(NamedTuple):
    """The estimate at a point.

    Attributes:
        value: less the node's constant.
        feasible: the point with each task's dual lowered by its charge. No known column is attractive there, and the
            dual objective is `value`. Early duals lie far too high, so this is the better centre.
    """

    value: float
    subgradient: Floats
    feasible: Floats


def stabilised_rows(master: Master) -> Mask:
    """The rows of tasks; in a listed master, all rows."""
    return np.arange(len(master.rows)) < (len(master.rows) if master.network is None else master.network.tasks)


def guessed_scale(node: NodeSetting) -> float:
    """The mean cost per task, as the guessed duals have it. The median passes over tasks that nothing can cover."""
    assert node.guessed_duals is not None
    return float(np.median(np.abs(node.guessed_duals[stabilised_rows(node.master)]))) or 1.0


def estimated_lagrangian(round: Round, point: Floats) -> Lagrangian:
    """Over the columns of the round's LP and those that it priced. Compare only estimates of one round."""
    rows = round.lp.restrictions.rows
    columns = Columns.join([round.lp.columns, round.priced])
    demand = np.where(stabilised_rows(round.node.master), np.maximum(rows.lower, 0), 0.0)
    amounts, charges = _shares(columns.starts, columns.rows, columns.reduced_costs(point), demand)
    activity = columns.activity(amounts)
    side = np.where(point > 0, rows.lower, np.where(point < 0, rows.upper, np.clip(activity, rows.lower, rows.upper)))
    feasible = rows.clip(point + charges)
    return Lagrangian(rows.dual_value(feasible), side - activity, feasible)


@kernel
def _shares(starts: Ints, rows: Ints, reduced: Floats, demand: Floats) -> tuple[Floats, Floats]:
    """Each task takes its share of the column of least reduced cost per task. Gives the amounts, and those rates."""
    best_rate = np.zeros(len(demand))
    best_column = np.full(len(demand), -1)
    tasks = np.zeros(len(reduced))
    for column in range(len(reduced)):
        covered = rows[starts[column] : starts[column + 1]]
        for row in covered:
            if demand[row] > 0:
                tasks[column] += 1
        for row in covered:
            if demand[row] > 0 and reduced[column] / tasks[column] < best_rate[row]:
                best_rate[row] = reduced[column] / tasks[column]
                best_column[row] = column
    amounts = np.zeros(len(reduced))
    for row, column in enumerate(best_column):
        if column >= 0:
            amounts[column] += demand[row] / tasks[column]
    return amounts, best_rate
