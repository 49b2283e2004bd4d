"""`stabilisation=smoothing`: Wentges (1997), self-adjusting as in Pessoa, Sadykov, Uchoa and Vanderbeck (2018)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crewlab.model.errors import require
from crewlab.model.round import NodeSetting, RestrictedLp, Round
from crewlab.registry import register
from crewlab.runtime.arrays import Floats
from crewlab.runtime.tolerances import REDUCED_COST
from crewlab.stabilisation.estimates import estimated_lagrangian
from crewlab.stabilisation.protocol import Stabiliser

# A larger alpha would hardly leave the centre.
_MOST_ALPHA = 0.9


@register("stabilisation", "smoothing")
@dataclass(frozen=True)
class Smoothing:
    """Price at alpha * centre + (1 - alpha) * duals, where the centre is the point with the best Lagrangian so far.

    After k rounds in a row whose columns are not attractive at the LP's own duals (mispricing), the share of the
    centre is 1 - (k + 1)(1 - alpha).

    Attributes:
        alpha: the share of the centre, at first.
        adjustment: alpha falls by this much if the Lagrangian still rises towards the LP's duals, and otherwise rises
            by this share of its distance from 1. With 0 it stays as it is.
    """

    alpha: float = 0.5
    adjustment: float = 0.1

    def __post_init__(self) -> None:
        require(0 <= self.alpha < 1, f"alpha must be at least 0 and below 1, not {self.alpha}")
        require(0 <= self.adjustment < 1, f"adjustment must be at least 0 and below 1, not {self.adjustment}")

    def start(self, node: NodeSetting) -> Stabiliser:
        if node.master.network is None:
            node.run.has_no_effect(self, "it moves the point of pricing, and listed columns are not priced")
            return Stabiliser()
        return _Smoother(self, node.guessed_duals)


class _Smoother(Stabiliser):
    def __init__(self, parameters: Smoothing, centre: Floats | None) -> None:
        self.alpha = parameters.alpha
        self.adjustment = parameters.adjustment
        self.centre = centre
        self.mispricings = 0
        self.makes_way = False

    def point(self, lp: RestrictedLp) -> Floats:
        share = 1 - (self.mispricings + 1) * (1 - self.alpha)
        if self.centre is None or self.makes_way or share <= 0:
            return lp.duals
        return share * self.centre + (1 - share) * lp.duals

    def record(self, round: Round) -> None:
        lagrangian = estimated_lagrangian(round, round.point)
        is_mispriced = round.priced.reduced_costs(round.lp.duals).min(initial=0) >= -REDUCED_COST
        if self.centre is not None and not is_mispriced:
            self._adjust(slope=float(np.sum(lagrangian.subgradient * (round.lp.duals - self.centre))))
        at_centre = lagrangian if self.centre is None else estimated_lagrangian(round, self.centre)
        self.centre = lagrangian.feasible if lagrangian.value >= at_centre.value else at_centre.feasible
        self.mispricings = self.mispricings + 1 if is_mispriced else 0
        self.makes_way = round.nearly_done and not is_mispriced

    def _adjust(self, slope: float) -> None:
        if slope > 0:
            self.alpha = max(0.0, self.alpha - self.adjustment)
        elif self.alpha < _MOST_ALPHA:
            self.alpha = min(_MOST_ALPHA, self.alpha + self.adjustment * (1 - self.alpha))
