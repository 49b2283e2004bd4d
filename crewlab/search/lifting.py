"""Gives columns their entries in the rows that a search has added to the master."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from crewlab.model.added_rows import AddedRow
from crewlab.model.columns import Columns
from crewlab.model.subset_rows import SubsetRow, SubsetRows


class Lifting:
    """Subset rows come in hundreds, so those that follow each other are worked out together."""

    def __init__(self, own_rows: int, added: Sequence[AddedRow]) -> None:
        self.own_rows = own_rows
        self.stretches: list[SubsetRows | list[AddedRow]] = []
        for _, group in groupby(added, lambda row: isinstance(row, SubsetRow)):
            rows = list(group)
            cuts = [row for row in rows if isinstance(row, SubsetRow)]
            self.stretches.append(SubsetRows(cuts, own_rows) if cuts else rows)

    def lifted(self, columns: Columns) -> Columns:
        """Whatever entries they have beyond the master's own rows are replaced."""
        lifted = own = columns.on_first_rows(self.own_rows)
        for stretch in self.stretches:
            if isinstance(stretch, SubsetRows):
                lifted = stretch.appended_to(lifted)
            else:
                lifted = lifted.with_entries(row.entries(own) for row in stretch)
        return lifted
