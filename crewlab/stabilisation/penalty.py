"""`stabilisation=penalty`: du Merle, Villeneuve, Desrosiers and Hansen (1999)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from crewlab.lp.approximation import dual_scale
from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.round import NodeSetting, Round
from crewlab.registry import register
from crewlab.runtime.arrays import Floats
from crewlab.stabilisation.estimates import estimated_lagrangian, guessed_scale, stabilised_rows
from crewlab.stabilisation.protocol import DualBox, Stabiliser


@register("stabilisation", "penalty")
@dataclass(frozen=True)
class Penalty:
    """At the root, a task's dual is free within delta of a centre, and pays epsilon for each unit further out.

    The first centre is the mean cost per row, or a heuristic's guess. It moves to any duals with a better Lagrangian.
    Whenever the rounds gain next to nothing it moves too, and epsilon shrinks, until the penalty is lifted.

    Attributes:
        delta: half the width of the box, as a share of the mean cost per row of the first columns.
        epsilon: the first slope of the penalty: the LP may miss each row by this much.
        shrinkage: the factor by which epsilon shrinks.
        least_epsilon: the penalty is lifted when epsilon falls below this.
    """

    delta: float = 0.5
    epsilon: float = 1.0
    shrinkage: float = 0.1
    least_epsilon: float = 0.005

    def __post_init__(self) -> None:
        require(0 <= self.delta < math.inf, f"delta must not be negative, not {self.delta}")
        require(0 < self.epsilon < math.inf, f"epsilon must be positive, not {self.epsilon}")
        require(0 < self.shrinkage < 1, f"shrinkage must lie between 0 and 1, not {self.shrinkage}")
        require(self.least_epsilon > 0, f"least_epsilon must be positive, not {self.least_epsilon}")

    def start(self, node: NodeSetting) -> Stabiliser:
        return _SoftBox(self, node) if node.is_root else Stabiliser()


class _SoftBox(Stabiliser):
    def __init__(self, parameters: Penalty, node: NodeSetting) -> None:
        self.parameters = parameters
        self.is_stabilised = stabilised_rows(node.master)
        self.epsilon = parameters.epsilon
        self.centre: Floats | None = None
        if node.master.network is None:
            self._centre_on_costs(node.master.columns)
        elif node.guessed_duals is not None:
            self._centre_on(node.guessed_duals, guessed_scale(node))

    def box(self) -> DualBox | None:
        if self.centre is None or self.epsilon < self.parameters.least_epsilon:
            return None
        return DualBox(self.centre - self.half_width, self.centre + self.half_width, self.epsilon)

    def record(self, round: Round) -> None:
        if self.centre is None:
            if not round.nearly_done:
                self._centre_on_costs(round.priced)
        elif round.lp.altered:
            is_better = estimated_lagrangian(round, round.point).value > estimated_lagrangian(round, self.centre).value
            if is_better or round.nearly_done:
                self.centre = round.point
            if round.nearly_done:
                self.epsilon *= self.parameters.shrinkage

    def _centre_on_costs(self, columns: Columns) -> None:
        scale = dual_scale(columns)
        self._centre_on(np.full(len(self.is_stabilised), scale), scale)

    def _centre_on(self, centre: Floats, scale: float) -> None:
        self.centre = centre
        self.half_width = np.where(self.is_stabilised, self.parameters.delta * scale, np.inf)
