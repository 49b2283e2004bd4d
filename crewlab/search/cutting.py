"""Rounds of cuts at a node. A cut joins the node's decisions, so it holds there and below."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from crewlab.cuts.protocol import Cuts
from crewlab.model.added_rows import AddedRow
from crewlab.model.errors import InputError
from crewlab.model.node import SolvedNode
from crewlab.runtime.run import Run
from crewlab.runtime.tolerances import REDUCED_COST
from crewlab.search.relaxation import Relaxation, Request

# A cut must be broken by this much to be added.
_LEAST_VIOLATION = 1e-4
# No round adds cuts once the rounds have taken this share of the time that was left, which a solution needs too.
_TIME_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class WithCuts:
    """A `Relaxation` that tightens the nodes of another one."""

    relaxation: Relaxation
    separators: Sequence[Cuts]
    rounds: int
    run: Run

    def solve(self, request: Request) -> SolvedNode:
        return self.tightened(self.relaxation.solve(request), request)

    def tightened(self, node: SolvedNode, request: Request) -> SolvedNode:
        """Add the violated cuts, drop those of earlier rounds that no longer bind, and solve again."""
        cuts: list[AddedRow] = []
        time_for_cuts = request.deadline.share(_TIME_SHARE)
        for number in range(self.rounds + 1):
            if not self.separators or node.bound >= request.cutoff:
                break
            cut_duals = node.duals[len(node.duals) - len(cuts) :]
            binding = [cut for cut, dual in zip(cuts, cut_duals, strict=True) if abs(dual) > REDUCED_COST]
            violated = self._violated(node) if number < self.rounds and not time_for_cuts.passed else []
            if not violated and len(binding) == len(cuts):
                break
            self.run.counts["cuts"] += len(binding) + len(violated) - len(cuts)
            cuts = binding + violated
            with self.run.phase("cuts"):
                again = replace(request, decisions=[*request.decisions, *cuts], warm_start=node.warm_start, on_lp=None)
                tighter = self.relaxation.solve(again)
            node = replace(tighter, bound=max(tighter.bound, node.bound))
            if not violated:
                break
        return node

    def _violated(self, node: SolvedNode) -> list[AddedRow]:
        if node.is_integer:
            return []
        violated = []
        with self.run.phase("cuts"):
            for separator in self.separators:
                for cut in separator.separate(node, self.run):
                    if not isinstance(cut, AddedRow):
                        raise InputError(f"a cut must be a Count or a ColumnRow, not {cut!r:.80}")
                    if not cut.lower - _LEAST_VIOLATION <= node.total(cut) <= cut.upper + _LEAST_VIOLATION:
                        violated.append(cut)
        return violated
