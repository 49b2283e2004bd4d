"""One round of the master loop, as stabilisers, partial pricers, heuristics and observers see it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.model.restrictions import Restrictions
from crewlab.runtime.arrays import Floats
from crewlab.runtime.run import Run
from crewlab.runtime.tolerances import INTEGRALITY


class Guess(NamedTuple):
    """A heuristic's estimate of the root's LP solution: columns with their values, and a dual for each row."""

    columns: Columns
    values: Floats
    duals: Floats


@dataclass(frozen=True, eq=False)
class NodeSetting:
    """A node whose LP is about to be solved.

    Attributes:
        master: with a row for each cut and each count that holds at this node.
        proving: False at the nodes of a heuristic, on whose bounds nothing rests.
        guessed_duals: where a heuristic expects the root's duals to lie, if one has said.
    """

    master: Master
    restrictions: Restrictions
    is_root: bool
    proving: bool
    run: Run
    guessed_duals: Floats | None = None


@dataclass(frozen=True, eq=False)
class RestrictedLp:
    """The solution of a restricted master.

    Attributes:
        columns, values: all columns that the LP engine saw, beside those taken in `restrictions`, and their values.
        objective: the taken columns and the master's offset included.
        error: the engine's relative error; 0 for an optimal solution.
        altered: a stabiliser had changed the LP, so `objective` may lie below the restricted master's value.
    """

    restrictions: Restrictions
    columns: Columns
    values: Floats
    duals: Floats
    objective: float
    error: float
    altered: bool

    def in_use(self) -> tuple[Columns, Floats]:
        """The columns with a positive value, and their values."""
        return columns_in_use(self.columns, self.values)


@dataclass(frozen=True, eq=False)
class Round:
    """A restricted master, and the pricing that followed it.

    Attributes:
        number: counts the rounds of this node, from 0.
        point: the duals at which the columns were priced.
        partial: only a part of the network was searched.
        priced: the columns that were attractive at `point`. None are priced where all columns are listed.
        new_columns: how many of them the restricted master did not have.
        improvement: an estimate of how far the priced columns can lower the LP's value.
        bound: the best that is proven for the node so far.
        nearly_done: more rounds like this one would gain next to nothing. The node can end only after a round on the
            whole network, at the duals of an LP that is not altered; strategies should now make way for one.
    """

    node: NodeSetting
    number: int
    lp: RestrictedLp
    point: Floats
    partial: bool
    priced: Columns
    new_columns: int
    improvement: float
    bound: float
    nearly_done: bool

    @property
    def at_lp_duals(self) -> bool:
        return self.point is self.lp.duals or np.array_equal(self.point, self.lp.duals)


def columns_in_use(columns: Columns, values: Floats) -> tuple[Columns, Floats]:
    used = np.flatnonzero(values > INTEGRALITY)
    return columns.take(used), np.minimum(values[used], 1.0)
