"""`stabilisation=trust_region`: no dual may rise far in one round.

Where `boxstep` has a box around zero, this one follows the duals. It suits large networks, whose duals differ by little
from a first estimate and whose restricted masters stay short of columns for many rounds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crewlab.lp.approximation import dual_scale
from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.master import Master
from crewlab.model.round import NodeSetting, Round
from crewlab.registry import register
from crewlab.runtime.arrays import Floats
from crewlab.stabilisation.estimates import guessed_scale, stabilised_rows
from crewlab.stabilisation.protocol import DualBox, Stabiliser


@register("stabilisation", "trust_region")
@dataclass(frozen=True)
class TrustRegion:
    """At the root, each task's dual may rise by its own radius from one round to the next.

    It may fall to zero, and below that by a radius too. A radius grows where it binds, and else shrinks back. The
    region is lifted for good once a round on the whole network gains next to nothing, or proves the LP to the gap.

    Attributes:
        radius: the first and least, as a share of the mean cost per row of the first columns.
        growth: the factor by which a radius grows or shrinks.
    """

    radius: float = 0.06
    growth: float = 1.5

    def __post_init__(self) -> None:
        require(0 < self.radius < np.inf, f"radius must be positive, not {self.radius}")
        require(1 < self.growth < np.inf, f"growth must be above 1, not {self.growth}")

    def start(self, node: NodeSetting) -> Stabiliser:
        if not node.is_root:
            return Stabiliser()
        if node.master.negative_network or node.master.columns.costs.min(initial=0) < 0:
            node.run.has_no_effect(self, "some columns cost less than nothing")
            return Stabiliser()
        return _FollowingBox(self, node)


class Region:
    """The limits around a centre that follows the duals."""

    def __init__(self, parameters: TrustRegion, centre: Floats, scale: float) -> None:
        self.growth = parameters.growth
        self.least_radius = parameters.radius * scale
        self.centre = centre.copy()
        self.upwards = np.full(len(centre), self.least_radius)
        self.downwards = self.upwards.copy()

    @property
    def least(self) -> Floats:
        """Never above 0, or the LP would be paid to cover a task twice."""
        return np.minimum(self.centre - self.downwards, 0)

    @property
    def greatest(self) -> Floats:
        return np.maximum(self.centre + self.upwards, 0)

    def follow(self, duals: Floats) -> None:
        for radii, travel in ((self.upwards, duals - self.centre), (self.downwards, self.centre - duals)):
            shrunk = np.maximum(radii / self.growth**2, self.least_radius)
            radii[:] = np.where(travel > 0.99 * radii, radii * self.growth, shrunk)
        self.centre = duals.copy()


def shared_costs(master: Master, columns: Columns) -> Floats:
    """A first estimate of the duals: a fixed amount for each task and one for each of its minutes, fitted to costs."""
    estimate = np.where(stabilised_rows(master), dual_scale(columns), 0.0)
    if master.steps is None or len(columns) < 2:
        return estimate
    tasks, free = master.steps.tasks, columns.at_costs(np.zeros(len(columns)))
    traits = np.zeros((2, len(master.rows)))
    traits[0, :tasks], traits[1, :tasks] = 1.0, (master.steps.ends - master.steps.starts)[:tasks]
    totals = np.column_stack([-free.reduced_costs(trait) for trait in traits])
    rates = np.maximum(np.linalg.lstsq(totals, columns.costs, rcond=None)[0], 0)
    fitted = float(np.sum(totals * rates))
    return np.sum(traits.T * rates, axis=1) * columns.costs.sum() / fitted if fitted > 0 else estimate


class _FollowingBox(Stabiliser):
    def __init__(self, parameters: TrustRegion, node: NodeSetting) -> None:
        self.parameters = parameters
        self.master = node.master
        self.is_stabilised = stabilised_rows(node.master)
        self.region: Region | None = None
        if node.master.network is None:
            self._begin_with(node.master.columns)
        elif node.guessed_duals is not None:
            self.region = Region(parameters, node.guessed_duals, guessed_scale(node))

    def box(self) -> DualBox | None:
        if self.region is None:
            return None
        is_stabilised = self.is_stabilised
        return DualBox(
            np.where(is_stabilised, self.region.least, -np.inf), np.where(is_stabilised, self.region.greatest, np.inf)
        )

    def record(self, round: Round) -> None:
        run, value = round.node.run, round.lp.objective
        is_proven = value - round.bound <= run.gap * run.avoidable(value)
        if not round.partial and (round.nearly_done or is_proven):
            self.region = None
        elif self.region is not None:
            self.region.follow(round.lp.duals)
        elif round.number == 0:
            self._begin_with(round.priced)

    def _begin_with(self, columns: Columns) -> None:
        self.region = Region(self.parameters, shared_costs(self.master, columns), dual_scale(columns))
