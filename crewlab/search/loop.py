"""The master loop, which solves the LP of every node, whether its columns are listed or priced."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.master import Master
from crewlab.model.node import SolvedNode
from crewlab.model.round import NodeSetting
from crewlab.observers.protocol import Observer
from crewlab.partial_pricing.none import NoPartialPricing
from crewlab.partial_pricing.protocol import PartialPricing
from crewlab.runtime.deadline import OutOfTime
from crewlab.runtime.run import Run
from crewlab.search.convergence import Convergence
from crewlab.search.engines import Engines
from crewlab.search.formulation import Formulation
from crewlab.search.listed import ListedColumns
from crewlab.search.lower_bound import LowerBound
from crewlab.search.relaxation import Request
from crewlab.search.source import ColumnSource, NodeColumns
from crewlab.selection.protocol import Selection
from crewlab.stabilisation.none import NoStabilisation
from crewlab.stabilisation.protocol import Stabilisation, checked_point


@dataclass(frozen=True, eq=False)
class MasterLoop:
    """A `Relaxation`. Cuts are separated between two of its solves; see `cutting.py`."""

    formulation: Formulation
    source: ColumnSource
    selection: Selection
    stabilisation: Stabilisation
    partial_pricing: PartialPricing
    observers: Sequence[Observer]
    lower_bound: LowerBound
    run: Run

    def _iterate(self, node: NodeSetting, request: Request, columns: NodeColumns, progress: Convergence) -> None:
        stabiliser = self.stabilisation.start(node)
        partial_pricer = self.partial_pricing.start(node)
        while True:
            # Solve the restricted master, as the selection and the stabiliser have it.
            box = None if progress.overrules_strategies else stabiliser.box()
            lp = columns.solve_restricted_master(self.selection, box, progress.effort)
            progress.record_lp()
            if request.on_lp is not None:
                request.on_lp(lp)

            if progress.needs_pricing(lp):
                # Price at the stabiliser's point, on the whole network or the partial pricer's part of it.
                point = lp.duals if progress.overrules_strategies else checked_point(stabiliser, lp)
                part = None if progress.overrules_strategies else partial_pricer.part(lp)
                found = columns.price(point, part, progress.effort)

                # Raise the bound, if that was a proof.
                progress.raise_bound(found.bound, found.is_repaired)

                # Tell the strategies and the observers.
                round = progress.round_of(lp, point, part, found)
                stabiliser.record(round)
                partial_pricer.record(round)
                for observer in self.observers:
                    observer.on_round(round, self.run)

                # Go on with the new columns, unless the node is cut off, has converged or is tailing off.
                if not progress.has_settled(round):
                    continue
            if not progress.finds_remedy():
                return

    def solve(self, request: Request) -> SolvedNode:
        formulation = self.formulation.under(request.decisions, self.source.formulation_of(request.warm_start))
        restrictions = formulation.restrictions(request.decisions)
        if restrictions.contradictory:
            return SolvedNode.infeasible(formulation.master, request.decisions, restrictions)
        guessed_duals = None if request.guess is None else request.guess.duals
        node = NodeSetting(formulation.master, restrictions, request.is_root, request.proving, self.run, guessed_duals)
        columns = self.source.at_node(request, formulation, restrictions)
        progress = Convergence(node, request, columns, formulation.engines, self.lower_bound)
        try:
            self._iterate(node, request, columns, progress)
        except OutOfTime:
            if request.deadline.passed or progress.effort.deadline is request.deadline:
                raise
            # Only the time of a slow root is over. The search starts from the last restricted master.
        return progress.solved_node()

    def below(self, decisions: Sequence[Decision], known: Columns | None = None) -> MasterLoop:
        """A loop for the nodes below these decisions, whose priced columns stay apart from this one's."""
        return replace(self, source=self.source.below(self.formulation, decisions, known))

    def for_part(self, part: Master, run: Run) -> MasterLoop:
        """A plain loop with the same selection and engine, for a listed master of its own."""
        return plain_loop(part, self.selection, replace(self.formulation.engines, run=run), LowerBound(run))


def plain_loop(master: Master, selection: Selection, engines: Engines, lower_bound: LowerBound) -> MasterLoop:
    """A loop over listed columns, with no stabiliser and no observers."""
    formulation, source = Formulation(master, engines), ListedColumns(master.columns)
    return MasterLoop(
        formulation, source, selection, NoStabilisation(), NoPartialPricing(), (), lower_bound, engines.run
    )
