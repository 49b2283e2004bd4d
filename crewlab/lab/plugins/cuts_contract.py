"""Watches every cut of a search. Cuts are trusted, so one that removes a solution can give a wrong "optimal"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from crewlab.cuts.protocol import Cuts
from crewlab.lab.plugins.breach import expect
from crewlab.lab.plugins.lost_solutions import lost_solution, shown
from crewlab.lab.plugins.read_only import read_only
from crewlab.lab.plugins.samples import Sample, searches, wide_matrix
from crewlab.lab.plugins.trials import true_result, unless_all_refused
from crewlab.model.added_rows import AddedRow, ColumnRow
from crewlab.model.node import SolvedNode
from crewlab.runtime.run import Run

# So many cuts of a run are searched for a lost solution: of those that the LP solution breaks, and of the others.
_MOST_VIOLATED = 40
_MOST_OTHERS = 10
_TOLERANCE = 1e-4


def cuts_validly(strategy: Cuts) -> None:
    needs_list = getattr(strategy, "needs_listed_columns", False)
    samples = [sample for sample in [*searches(), wide_matrix()] if not (needs_list and sample.is_priced)]
    watchers = [_WatchedCuts(strategy, sample) for sample in samples]
    unless_all_refused([true_result(watcher.sample, False, cuts=[watcher]) for watcher in watchers])
    expect(any(watcher.violated for watcher in watchers), "it never gave a cut that an LP solution breaks")


@dataclass
class _WatchedCuts:
    strategy: Cuts
    sample: Sample
    violated: int = 0
    others: int = 0

    def separate(self, node: SolvedNode, run: Run) -> Sequence[AddedRow]:
        with read_only(run, node=node):
            given = self.strategy.separate(node, run)
            expect(given is not None, "`separate` must return a list of cuts, if only an empty one")
            cuts = list(given)
        for cut in cuts:
            expect(isinstance(cut, AddedRow), f"a cut must be a Count or a ColumnRow, not {cut!r:.80}")
            can_be_priced = not isinstance(cut, ColumnRow) or not self.sample.is_priced
            expect(can_be_priced, "it gave a ColumnRow under pricing; set `needs_listed_columns = True`")
            if cut.lower - _TOLERANCE <= node.total(cut) <= cut.upper + _TOLERANCE:
                self.others += 1
                is_searched = self.others <= _MOST_OTHERS
            else:
                self.violated += 1
                is_searched = self.violated <= _MOST_VIOLATED
            if is_searched:
                lost = lost_solution(self.sample, node.master, node.restrictions, [[cut]])
                expect(lost is None, f"the cut {shown([cut])} removes {lost}")
        return cuts
