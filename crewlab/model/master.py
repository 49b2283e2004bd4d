"""The one model that all problems reduce to."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.network import Network
from crewlab.model.restrictions import Restrictions
from crewlab.model.rows import Rows
from crewlab.model.steps import Steps
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import kernel
from crewlab.runtime.tolerances import UNIT_ROUNDOFF

# The least and the greatest size of the numbers in a well-scaled model, zero aside.
_ORDINARY_COSTS = 1e-2, 1e7
_ORDINARY_ENTRIES = 1e-1, 5e3


class Domains(NamedTuple):
    """Bounds and integrality of columns that are not all 0 or 1."""

    lower: Floats
    upper: Floats
    integer: Mask


@dataclass(frozen=True, eq=False)
class Master:
    """Choose columns, each at most once, at the least `offset` + cost + price of slack.

    Attributes:
        columns: the explicit pool. With a network, columns of that network to begin with, perhaps none.
        complete: False if a filter left legal columns out; bounds are then not reported for the problem.
        cost_step: every solution's objective, less the offset, is a multiple of this; 0 if none is known.
        start: a solution known in advance, as columns of the pool or the network.
        owner_rows: the row of each owner, where owners are crew members.
        steps: the names, times and places of the steps of the columns' routes; None if they have no times.
        domains: for a general integer program, which only `method=direct` solves.
        negative_network: a column of the network may cost less than nothing.
        uncoverable: of the given rows, those that it can prove in time no legal column to cover. Needed only where
            the legal columns are not all listed.
        without_functions: builds the master of the same rows under the rules without the users' black boxes. It has
            every legal column at no more than its cost. None if there are no such functions.
        excess_columns: the excess of soft rows that also eases cuts; see `search/excess_columns.py`.
        cost_floor: if above 0, no column of the network costs less. That sharpens the bound from a pricer.
    """

    rows: Rows
    columns: Columns
    network: Network | None = None
    complete: bool = True
    offset: float = 0.0
    cost_step: float = 0.0
    start: Columns | None = None
    owner_rows: Ints | None = None
    steps: Steps | None = None
    domains: Domains | None = None
    negative_network: bool = False
    uncoverable: Callable[[Ints, Deadline], Ints] | None = None
    without_functions: Callable[[], Master] | None = None
    excess_columns: Columns | None = None
    cost_floor: float = 0.0

    @cached_property
    def packing(self) -> bool:
        """No entry is negative, so a full row stays full. Columns from a network are taken to be so."""
        return bool(self.columns.values.min(initial=0) >= 0)

    @cached_property
    def unit_rows(self) -> Mask:
        """Rows whose entries are all 1."""
        unit = np.full(len(self.rows), self.network is None)
        if self.network is not None:
            unit[: self.network.tasks] = True
            if self.owner_rows is not None:
                unit[self.owner_rows] = True
        if len(self.columns.values):
            unit[self.columns.rows[self.columns.values != 1]] = False
        return unit

    @cached_property
    def precision(self) -> float:
        """The most that two objectives may differ and count as equal; infinite where the usual tolerance will do.

        Beside one huge cost that tolerance would hide all the ordinary ones, and among tiny costs all differences.
        """
        if self.cost_step:
            return max(self.cost_step / 4, self.cost_noise)
        if not self.needs_sharp_search:
            return math.inf
        sizes = np.abs(self.columns.costs[self.columns.costs != 0])
        return max(1e-8 * float(np.median(sizes)), self.cost_noise) if len(sizes) else math.inf

    @property
    def cost_noise(self) -> float:
        """The offset can cancel costs that are far larger than the objective, but not their rounding errors."""
        return 4 * UNIT_ROUNDOFF * abs(self.offset)

    @property
    def needs_sharp_search(self) -> bool:
        """Whether costs that matter may differ by less than the usual tolerance, by no known `cost_step`."""
        return not self.cost_step and self.network is None and not self.is_well_scaled

    @cached_property
    def is_well_scaled(self) -> bool:
        """Whether the sizes of its numbers lie where the absolute tolerances of LP and MIP solvers make sense."""
        rows = self.rows
        prices = np.concatenate([rows.shortfall_price, rows.excess_price])
        costs_fit = _sizes_within(self.columns.costs, *_ORDINARY_COSTS) and _sizes_within(prices, *_ORDINARY_COSTS)
        offset_fits = abs(self.offset) <= _ORDINARY_COSTS[1]
        return costs_fit and offset_fits and _sizes_within(self.columns.values, *_ORDINARY_ENTRIES)

    @cached_property
    def row_loads(self) -> Floats:
        """For each row, the most that the sizes of a solution's entries can add up to.

        With a network, a row that has no capacity is taken to hold about as much as its sides say.
        """
        rows, columns = self.rows, self.columns
        capacity = np.maximum(rows.capacity, 0) if self.packing else np.full(len(rows), np.inf)
        if np.isfinite(capacity).all() and self.network is None and not len(columns.values):
            return np.minimum(capacity, len(columns))
        if self.network is None:
            return np.minimum(capacity, columns.row_sizes())
        sides = np.nan_to_num(np.abs([rows.lower, rows.upper]), posinf=0.0).max(axis=0, initial=1.0)
        return np.where(np.isfinite(capacity), capacity, sides)

    def has_unit_rows(self, upper: float) -> bool:
        """Whether all columns are listed, and each row must hold from one to `upper` of them."""
        rows = self.rows
        is_listed = self.network is None and self.domains is None and len(self.columns) > 0 and len(rows) > 0
        sides_fit = (rows.lower == 1) & np.isinf(rows.shortfall_price) & (rows.upper == upper)
        return is_listed and bool(np.all(self.unit_rows & sides_fit & (rows.capacity == upper)))

    def restrictions(self, decisions: Sequence[Decision]) -> Restrictions:
        return Restrictions.of(self.rows, decisions, self.network.tasks if self.network else 0, self.packing)

    def objective(self, chosen: Columns) -> float:
        """Infinite if the choice breaks a hard row. Large costs that cancel take no small ones with them."""
        return math.fsum([self.offset, *chosen.costs.tolist(), self.rows.penalty(chosen.activity())])


@kernel
def _sizes_within(numbers: Floats, least: float, greatest: float) -> bool:
    """A loop, because the sizes of a large pool's costs would take as much memory as the costs."""
    for number in numbers:
        size = abs(number)
        if size != 0 and size != np.inf and not least <= size <= greatest:
            return False
    return True
