"""The one model that all problems reduce to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crewlab.model.arrays import Floats, Ints, Mask
from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.network import Network
from crewlab.model.restrictions import Restrictions
from crewlab.model.rows import Rows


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
        step_times: when each step of the network takes place; lets a solution be improved window by window.
        domains: for a general integer program, which only `method=direct` solves.
    """

    rows: Rows
    columns: Columns
    network: Network | None = None
    complete: bool = True
    offset: float = 0.0
    cost_step: float = 0.0
    start: Columns | None = None
    owner_rows: Ints | None = None
    step_times: Floats | None = None
    domains: Domains | None = None

    @cached_property
    def packing(self) -> bool:
        """No entry is negative, so a full row stays full. Columns from a network are taken to be so."""
        return bool(self.columns.values.min(initial=0) >= 0)

    @property
    def is_plain(self) -> bool:
        """All entries are 1, and no crew rows or start depend on the numbers of the rows, so these may change."""
        return self.owner_rows is None and self.start is None and not len(self.columns.values)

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

    def restrictions(self, decisions: Sequence[Decision]) -> Restrictions:
        return Restrictions.of(self.rows, decisions, self.network.tasks if self.network else 0, self.packing)

    def gap_without_offset(self, gap: float) -> float:
        """For a solver that does not know the offset; safe only if that makes the objective no larger in size."""
        positive = self.domains is None and np.all(self.columns.costs >= 0)
        return gap if self.offset == 0 or (self.offset > 0 and positive) else 0.0

    def objective(self, chosen: Columns) -> float:
        """Infinite if the choice breaks a hard row."""
        return self.offset + float(chosen.costs.sum()) + self.rows.penalty(chosen.activity())
