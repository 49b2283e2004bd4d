"""The master with the cuts and counts that hold at a node."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from crewlab.model.added_rows import AddedRow, Count
from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision, Take
from crewlab.model.errors import Refusal
from crewlab.model.master import Master
from crewlab.model.restrictions import Restrictions
from crewlab.model.rows import Rows
from crewlab.model.subset_rows import SubsetRow
from crewlab.pricing.protocol import Pricer
from crewlab.runtime.arrays import Mask
from crewlab.search.counted_network import CountedNetwork
from crewlab.search.engines import Engines
from crewlab.search.excess_columns import excess_columns
from crewlab.search.lifting import Lifting
from crewlab.search.subset_row_network import SubsetRowNetwork, SubsetRowPricer


@dataclass(eq=False)
class Formulation:
    """The rows of the problem's own master, and after them the added ones.

    LP engines and pricers are promised rows that keep their number, so each formulation has its own. A child that adds
    no row shares its parent's.

    Attributes:
        pricer: kept here by whoever starts one for `master.network`. Subset rows bring their own.
    """

    original: Master
    engines: Engines
    added: tuple[AddedRow, ...] = ()
    pricer: Pricer | None = field(default=None, init=False)

    @cached_property
    def master(self) -> Master:
        if not self.added:
            return self.original
        lower, upper = np.array([(row.lower, row.upper) for row in self.added]).T
        excess_price = np.array([row.excess_price if isinstance(row, SubsetRow) else np.inf for row in self.added])
        return replace(
            self.original,
            rows=Rows.join([self.original.rows, Rows.of(len(self.added), lower, upper, np.inf, excess_price)]),
            columns=self.lifted(self.original.columns),
            network=self._network(),
            start=None,
            excess_columns=self.engines.excess_columns,
        )

    @cached_property
    def no_columns(self) -> Columns:
        return self.master.columns.take([])

    def under(self, decisions: Sequence[Decision], parent: Formulation | None) -> Formulation:
        """The formulation with the rows among these decisions."""
        added = tuple(decision for decision in decisions if isinstance(decision, AddedRow))
        for known in (self, parent):
            if known is not None and known.added == added:
                return known
        engines = replace(self.engines, excess_columns=excess_columns(self.original.rows, added))
        formulation = Formulation(self.original, engines, added)
        if self.original.network is not None and isinstance(network := formulation.master.network, SubsetRowNetwork):
            formulation.pricer = SubsetRowPricer(network, engines.run)
        return formulation

    def lifted(self, columns: Columns) -> Columns:
        """Columns of any formulation of this master, with their entries in this one."""
        return self._lifting.lifted(columns)

    @cached_property
    def _lifting(self) -> Lifting:
        return Lifting(len(self.original.rows), self.added)

    def stripped(self, columns: Columns) -> Columns:
        """With the problem's own rows only."""
        return columns.on_first_rows(len(self.original.rows))

    def restrictions(self, decisions: Sequence[Decision]) -> Restrictions:
        others = [decision for decision in decisions if not isinstance(decision, AddedRow | Take)]
        takes = [decision for decision in decisions if isinstance(decision, Take)]
        own_rows = len(self.original.rows)
        if self.added or any(take.columns.row_count != own_rows for take in takes):
            takes = [Take(self.lifted(take.columns)) for take in takes]
        restrictions = self.master.restrictions([*takes, *others])
        if not self.added or self.original.network is None:
            return restrictions
        # A pricer would find the columns that overfill a count again and again, if they were ruled out. In the LP
        # they raise the count's dual instead, which steers it away from them.
        capacity = restrictions.capacity.copy()
        capacity[own_rows:] = np.where(capacity[own_rows:] < 0, capacity[own_rows:], np.inf)
        return replace(restrictions, capacity=capacity)

    def rows_kept_from(self, earlier: Formulation) -> Mask | None:
        """Which of its rows stay, if this formulation has those in their order and then further ones. Else None."""
        staying = [row in self.added for row in earlier.added]
        kept = tuple(row for row, stays in zip(earlier.added, staying, strict=True) if stays)
        if self.added[: len(kept)] != kept:
            return None
        return np.array([True] * len(self.original.rows) + staying, np.bool_)

    def _network(self) -> CountedNetwork | SubsetRowNetwork | None:
        if self.original.network is None:
            return None
        if not all(isinstance(row, Count | SubsetRow) for row in self.added):
            raise Refusal(
                "a ColumnRow names its columns one by one, so a pricer cannot know its entries; "
                "use a Count, or method=subproblem"
            )
        counts = [row for row in self.added if isinstance(row, Count)]
        if len(counts) < len(self.added):
            return SubsetRowNetwork(self.original, self.added)
        return CountedNetwork(self.original, counts)
