"""`cuts=[subset_rows]`: Jepsen et al. (2008), on tasks and on the daily limits of bases."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crewlab.cuts.odd_sets import light_odd_sets
from crewlab.model.added_rows import AddedRow
from crewlab.model.errors import require
from crewlab.model.network import NO_ROW, Network
from crewlab.model.node import SolvedNode
from crewlab.model.subset_rows import MOST_EXCESS, SubsetRow
from crewlab.registry import register
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.run import Run

# A column with a lower value is noise of an approximate engine.
_LEAST_VALUE = 2e-3
# The graphs are tried at these multiples of the mean dual, so that one that is far too large is never built.
_MARGINS = (0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, math.inf)


@register("cuts", "subset_rows")
@dataclass(frozen=True)
class SubsetRowCuts:
    """Under pricing: half the sum of a few rows, rounded down. The rows are tasks, and bases' duties on a day.

    Attributes:
        most_rows: in one cut.
        per_round: the most cuts that a round adds.
        overlap: a row is in at most so many of a round's cuts.
        least_violation: a cut that is broken by less is not added.
        most_arcs: these cuts are priced on graphs that keep their dominated arcs. If those hold more, none is added.
    """

    most_rows: int = 7
    per_round: int = 300
    overlap: int = 4
    least_violation: float = 0.05
    most_arcs: int = 2_000_000

    def __post_init__(self) -> None:
        require(self.most_rows >= 3, f"most_rows must be at least 3, not {self.most_rows}")
        for name in ("per_round", "overlap", "most_arcs"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        is_possible = 0 < self.least_violation < 0.5
        require(is_possible, f"least_violation must lie between 0 and 0.5, not {self.least_violation}")

    def separate(self, node: SolvedNode, run: Run) -> Sequence[AddedRow]:
        if node.master.without_functions is not None:
            run.has_no_effect(self, "its pricer cannot learn from rules that are functions")
            return ()
        name = f"rows for {self}"
        if name not in run.memory:
            run.memory[name] = self._usable_rows(node, run)
        if run.memory[name] is None:
            return ()
        excess, slack = _excess_and_slack(node)
        usable = np.zeros(len(excess), np.bool_)
        usable[run.memory[name]] = True
        usable &= excess <= MOST_EXCESS / 2

        used = np.flatnonzero(node.values > _LEAST_VALUE)
        odd_entries = node.columns.take(used).matrix()
        odd_entries.data = np.where(usable[odd_entries.indices], odd_entries.data % 2, 0.0)
        odd_entries.eliminate_zeros()
        has_odd_limit = np.where(usable, node.restrictions.rows.upper, 0) % 2 == 1
        heaviest = 1 - 2 * self.least_violation
        sets = light_odd_sets(odd_entries, node.values[used], slack + excess, has_odd_limit, self.most_rows, heaviest)

        # An approximate LP solution can break a cut that it has already.
        present = {decision.rows for decision in node.decisions if isinstance(decision, SubsetRow)}
        new = self._varied([members for members in sets if members not in present])
        return [SubsetRow.of(members, node.master.rows, node.restrictions.taken) for members in new]

    def _varied(self, sets: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
        chosen: list[tuple[int, ...]] = []
        uses: Counter[int] = Counter()
        for members in sets:
            if len(chosen) < self.per_round and all(uses[row] < self.overlap for row in members):
                chosen.append(members)
                uses.update(members)
        return chosen

    def _usable_rows(self, node: SolvedNode, run: Run) -> Ints | None:
        """Those whose entries can be counted along a path, and whose limits are whole. None if no cut is possible."""
        network = node.master.network
        if network is None:
            run.has_no_effect(self, "the columns are listed, not priced")
            return None
        if self._has_too_many_arcs(network, node, run):
            run.has_no_effect(self, f"the network has more than {self.most_arcs:,} arcs with its dominated ones")
            return None
        counted = np.union1d(np.arange(network.tasks), getattr(network, "node_rows", NO_ROW)).astype(np.int64)
        counted = counted[counted != NO_ROW]
        rows = node.master.rows
        limits = rows.upper[counted]
        # The dual of a soft row must not be positive, for the sake of its column of excess.
        is_one_sided = np.isinf(rows.excess_price[counted]) | np.isinf(rows.lower[counted])
        return counted[np.isfinite(limits) & (limits == np.floor(limits)) & is_one_sided]

    def _has_too_many_arcs(self, network: Network, node: SolvedNode, run: Run) -> bool:
        unit = float(np.abs(node.duals[: network.tasks]).mean()) or 1.0
        for margin in _MARGINS:
            arcs = 0
            for graph in network.graphs(node.duals, node.restrictions, margin * unit, run):
                arcs += len(graph.head)
                if arcs > self.most_arcs:
                    return True
        return False


def _excess_and_slack(node: SolvedNode) -> tuple[Floats, Floats]:
    """By row, the excess that the LP pays for, and the room that is then left.

    It may pay for more than a row needs, to ease the row's cuts. The node does not tell, so that is estimated.
    """
    over = node.columns.activity(node.values) - node.restrictions.rows.upper
    excess = np.maximum(over, 0)
    added = [decision for decision in node.decisions if isinstance(decision, AddedRow)]
    for number, cut in enumerate(added, len(over) - len(added)):
        if isinstance(cut, SubsetRow) and (soft := list(cut.soft_limits)):
            excess[soft[0]] += max(0.0, over[number] - excess[soft].sum())
    return excess, excess - over
