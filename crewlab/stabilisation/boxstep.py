"""`stabilisation=boxstep`: after the boxstep method of Marsten, Hogan and Blankenship (1975).

An LP with few columns drives its duals to the price of slack, and columns priced there chase a few tasks at any cost.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crewlab.lp.approximation import dual_scale
from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.round import NodeSetting, Round
from crewlab.registry import register
from crewlab.runtime.arrays import Floats
from crewlab.stabilisation.estimates import guessed_scale, stabilised_rows
from crewlab.stabilisation.protocol import DualBox, Stabiliser


@register("stabilisation", "boxstep")
@dataclass(frozen=True)
class Boxstep:
    """At the root, keep each task's dual in a box around zero, whose sides move out where the dual reaches them.

    The paper moves a box of fixed size. Here only the sides that bind move, and the box is lifted for good once none
    binds or the rounds gain next to nothing. If a heuristic has guessed the duals, the first box holds those too.

    Attributes:
        width: the first limit, as a multiple of the mean cost per row of the first columns.
        growth: the factor by which a side moves out.
    """

    width: float = 1.0
    growth: float = 1.5

    def __post_init__(self) -> None:
        require(0 < self.width < np.inf, f"width must be positive, not {self.width}")
        require(1 < self.growth < np.inf, f"growth must be above 1, not {self.growth}")

    def start(self, node: NodeSetting) -> Stabiliser:
        return _WideningBox(self, node) if node.is_root else Stabiliser()


class _WideningBox(Stabiliser):
    def __init__(self, parameters: Boxstep, node: NodeSetting) -> None:
        self.parameters = parameters
        self.node = node
        self.limits: DualBox | None = None
        if node.master.network is None:
            self.limits = self._first_box(node.master.columns)
        elif node.guessed_duals is not None:
            self.limits = self._box_around(node.guessed_duals)

    def box(self) -> DualBox | None:
        return self.limits

    def record(self, round: Round) -> None:
        if round.nearly_done:
            self.limits = None
        elif round.number == 0 and self.limits is None:
            self.limits = self._first_box(round.priced)
        elif self.limits is not None:
            self.limits = None if _has_negative_cost(round.priced) else self._widened(self.limits, round)

    def _first_box(self, columns: Columns) -> DualBox | None:
        if _has_negative_cost(columns):
            self.node.run.has_no_effect(self.parameters, "some columns cost less than nothing")
            return None
        limit = np.where(stabilised_rows(self.node.master), self.parameters.width * dual_scale(columns), np.inf)
        return DualBox(-limit, limit)

    def _box_around(self, duals: Floats) -> DualBox | None:
        """A hard box must hold 0, so it reaches from there to beyond the guess."""
        if self.node.master.negative_network:
            return None
        is_stabilised = stabilised_rows(self.node.master)
        room = np.where(is_stabilised, self.parameters.width * guessed_scale(self.node), np.inf)
        return DualBox(np.minimum(duals, 0) - room, np.maximum(duals, 0) + room)

    def _widened(self, box: DualBox, round: Round) -> DualBox | None:
        is_low = round.lp.duals < 0.99 * box.least
        is_high = round.lp.duals > 0.99 * box.greatest
        if not (is_low.any() or is_high.any()):
            return None
        growth = self.parameters.growth
        return DualBox(box.least * np.where(is_low, growth, 1), box.greatest * np.where(is_high, growth, 1))


def _has_negative_cost(columns: Columns) -> bool:
    """A hard box makes excess cheap, and the LP could then take such a column without end."""
    return bool(columns.costs.min(initial=0) < 0)
