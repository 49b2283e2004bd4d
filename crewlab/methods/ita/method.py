"""`method=ita`: Paek's iterative time-constraint addition."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from crewlab.branching.protocol import core_of, stops_at_lp
from crewlab.branching.variable import Variable
from crewlab.lp.solvers.highs import solve_integer
from crewlab.methods.ita.flow_lp import FlowLp
from crewlab.methods.ita.flow_model import FlowModel
from crewlab.methods.ita.reachability import reachability_cuts
from crewlab.methods.ita.relaxation import ArcRelaxation
from crewlab.methods.ita.time_constraints import Cut, Support, TimeConstraints
from crewlab.methods.protocol import Strategies
from crewlab.model.arcs import ArcProblem
from crewlab.model.columns import Columns
from crewlab.model.errors import Refusal, require
from crewlab.model.node import SolvedNode
from crewlab.model.problem import Problem, Solution
from crewlab.model.starting import Startable
from crewlab.registry import register
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.run import Run
from crewlab.search.bounds import trivial_bound
from crewlab.search.incumbent import Incumbent
from crewlab.search.lower_bound import LowerBound
from crewlab.search.mip import takes_proof_on_trust
from crewlab.search.relaxation import Request
from crewlab.search.tree import Tree

MOST_UP_FRONT = 1_000_000

_CHOICES = {
    "separation": ("reachability", "paths"),
    "insurance_order": ("cost", "cardinality"),
    "insurance_among": ("infeasible", "all"),
}


@register("method", "ita")
@dataclass(frozen=True)
class Ita:
    """Duty scheduling on arcs, with the duty limit added only where a solution breaks it (Paek).

    The paper's own algorithm is `recipe=paek`.

    Attributes:
        separation: `paths` finds the paper's constraints (9) or (11); `reachability` a family that implies them.
        strengthen: write a path's constraint for each minimal infeasible sub-path (4.2).
        k: the k-shortest-path search lists so many paths at most.
        cuts: a round adds so many reachability cuts at most; they are dense.
        insurance: so many insurance constraints at most are added before a tree search (4.3); 0 adds none.
        insurance_order: they come from the first `k` paths by `cost` or by `cardinality`.
        restart: finish each tree search without new cuts, and start again if its solution is infeasible.
            Otherwise one tree adds cuts at every node.
        up_front: write every path's constraint before solving: the paper's baseline.
        insurance_among: those first paths are counted among the `infeasible` ones, or among `all` as in the paper.
        plain_search: the LP's value is all that prunes (section 5). Otherwise LP solutions are rounded to duties,
            reduced costs rule arcs out, and bounds are rounded up where costs are whole.
    """

    separation: str = "reachability"
    strengthen: bool = True
    k: int = 1000
    cuts: int = 40
    insurance: int = 100
    insurance_order: str = "cost"
    restart: bool = False
    up_front: bool = False
    insurance_among: str = "infeasible"
    plain_search: bool = False

    families = ("branching", "node_order")

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            value = getattr(self, name)
            require(value in choices, f"{name} must be {' or '.join(choices)}, not {value!r}")
        require(self.k >= 1, f"k must be at least 1, not {self.k}")
        require(self.cuts >= 1, f"cuts must be at least 1, not {self.cuts}")
        require(self.insurance >= 0, f"insurance must not be negative, not {self.insurance}")

    def solve(self, problem: Problem, strategies: Strategies, run: Run) -> Solution | None:
        if not isinstance(problem, ArcProblem):
            usual = problem.defaults(None).method
            raise Refusal(
                f"method=ita solves duty scheduling (instance=paek7, paek or orlib_csp), which {problem.name} is not; "
                f"use method={usual['name'] if isinstance(usual, Mapping) else usual}"
            )
        with run.phase("build"):
            arcs = problem.arcs
            if np.any(arcs.finish > arcs.latest_finish):
                run.lower_bound = math.inf
                return None
            search = _Search(self, FlowModel(arcs, rounds_bounds=not self.plain_search), strategies, run)
            if run.start is not None and isinstance(problem, Startable):
                search.begin_from(problem.columns_of(run.start, run))
        with suppress(OutOfTime):
            search.solve()
        search.record_size()
        chosen = search.incumbent.columns
        return None if chosen is None else problem.solution_of_paths(search.model.paths_of(chosen))


class _Search:
    """One run of the algorithm. Every P is a relaxation of the problem, so each bound of one holds for the problem."""

    def __init__(self, parameters: Ita, model: FlowModel, strategies: Strategies, run: Run) -> None:
        self.parameters = parameters
        self.model = model
        self.branching = strategies.branching
        self.node_order = strategies.node_order
        if core_of(self.branching) is not None and not takes_proof_on_trust(model.master, run):
            self.branching = Variable()
        self.run = run
        self.constraints = TimeConstraints(model.arcs, parameters.strengthen)
        self.incumbent = Incumbent(model.master, run)
        self.lp = FlowLp(model, run)
        self.lp_only = stops_at_lp(self.branching)
        self.lower_bound = LowerBound(run)
        cuts_in_tree = not (parameters.restart or parameters.up_front)
        self.relaxation = ArcRelaxation(
            self.lp,
            self._separate,
            cuts_in_tree,
            incumbent=None if self.lp_only or parameters.plain_search else self.incumbent,
            lower_bound=self.lower_bound,
            fixes_arcs=not parameters.plain_search,
        )
        run.counts.update(rounds=0, tree_searches=0, time_constraints=0, insurance_constraints=0)

    def begin_from(self, duties: Columns) -> None:
        assert duties.routes is not None
        if not self.lp_only:
            starts, tasks = duties.routes
            tails, heads = np.delete(tasks, starts[1:] - 1), np.delete(tasks, starts[:-1])
            self.incumbent.offer(self.model.columns_of(self.model.arcs.arcs_between(tails, heads)))

    def solve(self) -> None:
        run = self.run
        self.lower_bound.raise_to(trivial_bound(self.model.master, run.unavoidable))
        if self.parameters.up_front:
            self._write_every_constraint()
        with run.phase("root"):
            root = self._solve_root()
        run.lp_value = root.objective
        if self.lp_only or core_of(self.branching) is not None:
            run.has_no_effect(self.node_order, "crewlab's own tree is not used")
        if self.lp_only:
            return
        insured = self.parameters.up_front or not self.parameters.insurance
        while not self._settled():
            if not insured:
                insured = True
                self._insure()
            else:
                run.counts["tree_searches"] += 1
                found = self._search(root) if core_of(self.branching) is None else self._search_with_highs()
                if found is None or self._settled() or not self._cut_off(found):
                    return
            root = self._solve_root()

    def record_size(self) -> None:
        master, tasks = self.model.master, self.model.arcs.tasks
        self.run.counts.update(
            variables=len(master.columns),
            variables_before_elimination=tasks * (tasks + 1),
            constraints=len(master.rows) + self.run.counts["time_constraints"],
        )

    def _separate(self, support: Support, deadline: Deadline) -> list[Cut]:
        if self.parameters.up_front:
            return []
        if self.parameters.separation == "paths":
            return self.constraints.violated(support, self.parameters.k, deadline)
        return reachability_cuts(self.model.arcs, support, self.parameters.cuts, deadline)

    def _write_every_constraint(self) -> None:
        with self.run.phase("build"):
            cuts = list(islice(self.constraints.every(self.run.deadline), MOST_UP_FRONT + 1))
            if len(cuts) > MOST_UP_FRONT:
                raise Refusal(f"there are more than {MOST_UP_FRONT:,} time constraints; use method.up_front=false")
            self.run.counts["time_constraints"] += self.lp.add(cuts)

    def _insure(self) -> None:
        parameters = self.parameters
        with self.run.phase("insurance"):
            among_all = parameters.insurance_among == "all"
            cuts = self.constraints.insurance(parameters.insurance_order, parameters.k, self.run.deadline, among_all)
            added = self.lp.add(cuts, parameters.insurance)
        self.run.counts.update(time_constraints=added, insurance_constraints=added)

    def _solve_root(self) -> SolvedNode:
        root = self.relaxation.solve(Request((), self.run.deadline))
        if self.parameters.plain_search and not self.lp_only:
            # No constraint is violated any more, so an integer solution is legal, and needs no tree.
            self.incumbent.offer_if_integer(root)
        self._prove(root.bound)
        return root

    def _search(self, root: SolvedNode) -> Columns | None:
        """The best solution of P (section 5). It is kept apart from the incumbent, since it may be infeasible."""
        best = self.incumbent
        if self.parameters.restart:
            best = Incumbent(self.model.master, replace(self.run, observer=None, trace=[]))
        self.run.tree.clear()
        tree = Tree(self.relaxation, self.branching, self.node_order, best)
        tree.plant(root)
        while True:
            if self.parameters.restart and self.incumbent.objective < best.objective and self.incumbent.columns:
                best.offer(self.incumbent.columns)
            self._prove(tree.bound)
            if tree.finished:
                return best.columns
            self.run.deadline.check()
            tree.step()

    def _search_with_highs(self) -> Columns | None:
        run, known = self.run, self.incumbent.columns
        rows, columns = self.model.with_cuts(list(self.lp.cuts))
        with run.phase("core"):
            found = solve_integer(rows, columns, run.deadline, run.gap, run.seed, known.keys if known else None)
        run.counts["nodes"] += found.nodes
        chosen = None if found.values is None else np.flatnonzero(found.values > 0.5)
        self._prove(found.bound)
        return None if chosen is None else self.model.master.columns.take(chosen)

    def _cut_off(self, found: Columns) -> bool:
        """Keep an integer solution, or its repair. True if it was infeasible, and cuts now rule it out."""
        values = np.zeros(len(self.model.master.columns))
        values[found.keys] = 1
        if not (self.parameters.plain_search and len(self.model.support(values).overlong)):
            self.incumbent.offer(self.model.rounded(values))
        return self.relaxation.add_cuts(values, self.run.deadline)

    def _settled(self) -> bool:
        return self.lower_bound.value >= self.incumbent.cutoff(self.run.gap)

    def _prove(self, bound: float) -> None:
        proven = bound if self.lp_only else min(self.incumbent.rounded_up(bound), self.incumbent.objective)
        self.lower_bound.raise_to(proven)
        self.run.report()
