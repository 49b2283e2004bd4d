"""The one model that all problems reduce to."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from crewlab.model.arrays import Floats, Ints, Mask
from crewlab.model.columns import Columns
from crewlab.model.network import Network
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
        row_times: when each row's task takes place, NaN for other rows; lets a solution be improved window by window.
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
    row_times: Floats | None = None
    domains: Domains | None = None

    def objective(self, chosen: Columns) -> float:
        """Infinite if the choice breaks a hard row."""
        return self.offset + float(chosen.costs.sum()) + self.rows.penalty(chosen.activity())
