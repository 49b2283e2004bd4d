"""Subset-row inequalities (Jepsen et al. 2008): half the sum of some rows, rounded down."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crewlab.model.added_rows import AddedRow
from crewlab.model.columns import Columns, row_type
from crewlab.model.rows import Rows
from crewlab.runtime.arrays import Floats, Ints, Ragged, starts_of
from crewlab.runtime.kernels import kernel

# The LP has a column for the excess of a soft row in a cut, which stands for this much at its upper bound of 1. Any
# more is paid for in the row and in each of its cuts. That can make the LP value too high, but never the bound.
MOST_EXCESS = 8.0


@dataclass(frozen=True, eq=False, kw_only=True)
class SubsetRow(AddedRow):
    """The sum over the columns of floor(their entries in `rows` / 2), less the rows' excess, is at most `upper`.

    Take rows `a x - excess <= limit` with whole entries and limits, so that the excess is whole too. Adding them up,
    halving, and rounding both sides down loses no solution. For three legs it says that one pairing at most operates
    two of them.

    Attributes:
        soft_limits: by row, the limits of those that may be exceeded at a price.
        excess_price: the least of those prices. A unit of excess eases the cut by one, so breaking it costs no more.
    """

    rows: tuple[int, ...]
    soft_limits: Mapping[int, float]
    excess_price: float

    @staticmethod
    def of(members: Sequence[int], rows: Rows, taken: Sequence[Columns] = ()) -> SubsetRow:
        """On some of the master's rows, whose entries and upper sides must be whole numbers.

        Rounding what the `taken` columns leave of the limits gives a cut that holds for the solutions that have them.
        """
        chosen = list(members)
        sums = np.concatenate([[], *(_sums(part, chosen) for part in taken)])
        return SubsetRow(
            rows=tuple(members),
            soft_limits={row: float(rows.upper[row]) for row in members if rows.excess_price[row] < np.inf},
            excess_price=float(rows.excess_price[chosen].min()),
            upper=float((rows.upper[chosen].sum() - sums.sum()) // 2 + np.sum(sums // 2)),
        )

    def entries(self, columns: Columns) -> Floats:
        return _sums(columns, list(self.rows)) // 2

    def total(self, taken: Sequence[Columns], columns: Columns, values: Floats) -> float:
        activity = sum((part.activity() for part in taken), columns.activity(values))
        excess = sum(max(0.0, float(activity[row]) - limit) for row, limit in self.soft_limits.items())
        return super().total(taken, columns, values) - excess


def _sums(columns: Columns, rows: list[int]) -> Floats:
    """Of each column's entries in these rows."""
    weights = np.zeros(columns.row_count)
    weights[rows] = -1.0
    return columns.at_costs(np.zeros(len(columns))).reduced_costs(weights)


class SubsetRows:
    """Many of them on a master of `row_count` rows, for work on all at once.

    Attributes:
        of_row: for each row of the master, the numbers of the cuts that it is a member of.
    """

    def __init__(self, cuts: Sequence[SubsetRow], row_count: int) -> None:
        self.count = len(cuts)
        members = Ragged.of([cut.rows for cut in cuts])
        numbers = np.repeat(np.arange(self.count, dtype=np.int32), members.lengths)
        starts = starts_of(np.bincount(members.items, minlength=row_count))
        self.of_row = Ragged(starts, numbers[np.argsort(members.items, kind="stable")])

    def appended_to(self, columns: Columns) -> Columns:
        """The columns with a further row for each cut."""
        row_count = columns.row_count + self.count
        starts, rows, values = _with_halved_sums(
            columns.starts, columns.rows, columns.entries, *self.of_row, columns.row_count, self.count
        )
        return replace(
            columns, row_count=row_count, starts=starts, rows=rows.astype(row_type(row_count)), values=values
        )


@kernel
def _with_halved_sums(
    starts: Ints, rows: Ints, values: Floats, cut_starts: Ints, cuts: Ints, first_new_row: int, count: int
) -> tuple[Ints, Ints, Floats]:
    """Each column's own entries, and then those in the cuts. Between two columns all `sums` are 0."""
    room = len(rows)
    for row in rows:
        if row < len(cut_starts) - 1:
            room += cut_starts[row + 1] - cut_starts[row]
    new_starts, new_rows, new_values = np.zeros(len(starts), np.int64), np.empty(room, np.int32), np.empty(room)
    sums, touched = np.zeros(count), np.empty(count, np.int64)
    filled = 0
    for column in range(len(starts) - 1):
        touches = 0
        for entry in range(starts[column], starts[column + 1]):
            row = rows[entry]
            new_rows[filled], new_values[filled] = row, values[entry]
            filled += 1
            if row >= len(cut_starts) - 1 or values[entry] == 0:
                continue
            for place in range(cut_starts[row], cut_starts[row + 1]):
                if sums[cuts[place]] == 0:
                    touched[touches] = cuts[place]
                    touches += 1
                sums[cuts[place]] += values[entry]
        for place in range(touches):
            cut = touched[place]
            if sums[cut] >= 2:
                new_rows[filled], new_values[filled] = first_new_row + cut, np.floor(sums[cut] / 2)
                filled += 1
            sums[cut] = 0.0
        new_starts[column + 1] = filled
    return new_starts, new_rows[:filled], new_values[:filled].copy()
