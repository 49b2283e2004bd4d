"""From the root LP to the end of the search, for listed and priced columns alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crewlab.branching.protocol import Branching, core_of, has_shortcuts, stops_at_lp
from crewlab.branching.variable import Variable
from crewlab.cuts.protocol import Cuts
from crewlab.model.node import SolvedNode
from crewlab.model.round import RestrictedLp
from crewlab.node_order.protocol import NodeOrder
from crewlab.runtime.deadline import OutOfTime
from crewlab.runtime.tolerances import INTEGRALITY
from crewlab.search.backtracking import Backtracking
from crewlab.search.bounds import trivial_bound
from crewlab.search.context import Search, SearchState
from crewlab.search.core import solve_core
from crewlab.search.cutting import WithCuts
from crewlab.search.incumbent import Incumbent
from crewlab.search.loop import MasterLoop
from crewlab.search.mip import takes_proof_on_trust
from crewlab.search.relaxation import Request
from crewlab.search.scheduler import Scheduler, Shares
from crewlab.search.tree import Tree

# For so many nodes, a search of a badly scaled master tells apart all objectives that a double can. To go on doing so
# would mean visiting every one of many solutions of equal cost.
_SHARP_NODES = 300

_STALLED = (
    "The root LP stalled short of a proof, so there is no lp_value. A pricer that misses columns or gives no bound "
    "does that, as can method.exact_finish=false, a short time limit or a badly scaled model."
)


@dataclass(frozen=True)
class SearchSettings:
    """See `method=colgen`."""

    accuracy: float = 1e-4
    first_solution: bool = False
    cut_rounds: int = 6
    shares: Shares = Shares()  # noqa: RUF009 (it is frozen)
    backtrack: bool = False
    most_nodes: int | None = None


class BranchAndBound:
    """One search. It leaves the solution in the incumbent, and the bound and the LP value in the run."""

    def __init__(
        self,
        loop: MasterLoop,
        incumbent: Incumbent,
        branching: Branching,
        node_order: NodeOrder,
        heuristics: Sequence[Any] = (),
        cuts: Sequence[Cuts] = (),
        settings: SearchSettings | None = None,
    ) -> None:
        self.loop = loop
        self.incumbent = incumbent
        self.branching = branching
        self.node_order = node_order
        self.heuristics = heuristics
        self.settings = settings or SearchSettings()
        self.master = incumbent.master
        self.lower_bound = loop.lower_bound
        self.run = run = loop.run
        self.accuracy = max(self.settings.accuracy, run.gap / 40)
        self.with_cuts = WithCuts(loop, cuts, self.settings.cut_rounds, run)
        self.state = SearchState()
        self.search = Search(self.master, run, loop, branching, incumbent, self.accuracy, heuristics, self.state)

    def solve(self) -> None:
        run = self.run
        run.bounds_hold = self.master.complete
        self.lower_bound.raise_to(trivial_bound(self.master, run.unavoidable))
        with suppress(OutOfTime):
            if stops_at_lp(self.branching):
                # What is found before the master still gives the LP its first columns.
                unused = [heuristic for heuristic in self.heuristics if not hasattr(heuristic, "before_master")]
                self._note_no_effect([*unused, *self.with_cuts.separators, self.node_order], "the run ends at the LP")
                self._observe(self._solve_root(Request((), run.deadline, accuracy=run.gap, lp_only=True)))
            else:
                self._solve_to_integers()
        self.state.memory.clear()
        run.precision = self.master.precision
        self.lower_bound.close(self.incumbent)
        if math.isfinite(run.lp_value):
            # An approximate engine's estimate can lie above a solution.
            run.lp_value = min(run.lp_value, self.incumbent.objective)

    def _solve_to_integers(self) -> None:
        if self.master.start is not None:
            self.incumbent.offer(self.master.start)
        for heuristic in self._with_hook("at_start"):
            heuristic.at_start(self.search)
        request = Request((), self.run.deadline, accuracy=self.accuracy, on_lp=self._in_root_round)
        root = self._solve_root(replace(request, guess=self.state.guess))
        if root.bound == math.inf:
            return
        if self.master.needs_sharp_search:
            self.run.precision = self.master.cost_noise
        if not self.search.is_over:
            root = self.with_cuts.tightened(root, replace(request, accuracy=0.0 if root.exact else self.accuracy))
        self.state.root = root = replace(root, bound=max(root.bound, self.lower_bound.value))
        self.lower_bound.raise_to(self.incumbent.rounded_up(root.bound))

        if core_of(self.branching) is None:
            self._grow_tree(root, self.branching)
        elif not self._settle_by_core(root):
            self._grow_tree(root, Variable())

    def _solve_root(self, request: Request) -> SolvedNode:
        run = self.run
        try:
            with run.phase("root"):
                root = self.loop.solve(request)
        finally:
            # Until here it was the value of a restricted master, which is not the LP's.
            run.lp_value = math.inf
        self.lower_bound.raise_to(root.bound)
        run.stalled = root.stalled
        if root.stalled:
            run.notes.append(_STALLED)
        else:
            # An approximate engine's estimate can lie below what is proven.
            run.lp_value = max(root.objective, self.lower_bound.value)
        run.counts["root_lp_iterations"] = run.counts["lp_iterations"]
        if self.master.owner_rows is not None and root.columns.owners is not None:
            fractional = len(np.unique(root.columns.owners[root.values < 1 - INTEGRALITY]))
            run.counts["root_fractional_owners"] = fractional
            run.counts["root_whole_owners"] = len(self.master.owner_rows) - fractional
        run.report()
        return root

    def _grow_tree(self, root: SolvedNode, branching: Branching) -> None:
        run = self.run
        backtracking = None
        if self.settings.backtrack:
            backtracking = Backtracking(root)
            run.counts.update(backtracks=0)
        tree = Tree(
            self.with_cuts, branching, self.node_order, self.incumbent, self.accuracy, self._on_node, backtracking
        )
        scheduler = Scheduler(self.heuristics, self.search, self.settings.shares)
        try:
            if tree.plant(root):
                scheduler.at_root(root)
                if has_shortcuts(branching) and not self.state.dives and not self.search.is_over:
                    # Shortcuts are the strategy's own way to a first solution, whatever the heuristics are.
                    with run.phase("plunge"):
                        self.search.below(root.decisions).dive(root)
            self._publish(tree)
            while not (tree.finished or self._stops_early(tree)):
                run.deadline.check()
                if tree.nodes >= _SHARP_NODES:
                    run.precision = self.master.precision
                if not scheduler.idle_turn():
                    self._take_node(tree, scheduler)
                self._publish(tree)
        finally:
            if not tree.branchings:
                self._note_no_effect([self.branching], "no node had to be branched on")
            self._note_no_effect(scheduler.without_turn(), "the search ended before it had a turn")
            if not tree.nodes:
                self._note_no_effect([self.node_order], "the tree solved no node below the root")

    def _stops_early(self, tree: Tree) -> bool:
        settings = self.settings
        if settings.most_nodes is not None and tree.nodes >= settings.most_nodes:
            self.run.notes.append(f"The search stopped unfinished, at method.most_nodes={settings.most_nodes}.")
            return True
        return settings.first_solution and self.incumbent.integer_lps > 0

    def _take_node(self, tree: Tree, scheduler: Scheduler) -> None:
        began = self.run.work.units
        node = tree.step()
        work = self.run.work.units - began
        self.state.nodes = tree.nodes
        if node is not None:
            scheduler.at_node(node)
        scheduler.credit_tree(work)

    def _settle_by_core(self, root: SolvedNode) -> bool:
        """False where the word of the MIP solver is no proof. It then only looks for a solution."""
        core = core_of(self.branching)
        assert core is not None
        settles = self.master.network is not None or takes_proof_on_trust(self.master, self.run)
        is_integer = self.incumbent.offer_if_integer(root)
        if settles:
            self._on_node(root)
            self._note_no_effect([self.node_order, *self._with_hook("when_idle")], "the MIP solver runs its own tree")
            if not is_integer:
                Scheduler(self.heuristics, self.search, self.settings.shares).at_root(root)
        if not self.search.is_over:
            solve_core(core, root, self.incumbent, self.lower_bound, proving=settles)
        return settles

    def _in_root_round(self, lp: RestrictedLp) -> None:
        for heuristic in self._with_hook("in_root_round"):
            heuristic.in_root_round(self.search, lp)

    def _on_node(self, node: SolvedNode) -> None:
        self._observe(node)
        if node.bound < self.incumbent.cutoff(self.run.gap) and not node.is_integer:
            self.search.show_fractional(node)

    def _observe(self, node: SolvedNode) -> None:
        for observer in self.loop.observers:
            observer.on_node(node, self.run)

    def _publish(self, tree: Tree) -> None:
        tree.update_bound()
        self.lower_bound.raise_to(tree.bound)
        self.run.report()

    def _with_hook(self, name: str) -> list[Any]:
        return [heuristic for heuristic in self.heuristics if hasattr(heuristic, name)]

    def _note_no_effect(self, strategies: Sequence[object], reason: str) -> None:
        for strategy in strategies:
            self.run.has_no_effect(strategy, reason)
