"""`pricing=shift_labels`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from crewlab.plugin import (
    ATTRACTIVE,
    Columns,
    Deadline,
    Floats,
    Ints,
    Network,
    Priced,
    Restrictions,
    Run,
    build,
    lean_kernel,
    register,
    require,
)

from ..graph import most_legs
from ..problem import DriverProblem
from .completions import Table, completion_bounds
from .connections import OpenArrivals, open_arrivals
from .search import diverse_shifts, search

# A connection's regret is never put higher, so that a few rounds can bring it back.
_MOST_REGRET = 400.0


@register("pricing", "shift_labels")
@dataclass(frozen=True)
class ShiftLabels:
    """Labels that know all the rules of a bus driver's shift, pruned by completion bounds and by dominance.

    Attributes:
        width: the first search keeps so many labels for each leg and kind of label.
        proof_width: the same for the second search, which follows where a proof is wanted and near. It is exact
            unless even this is too narrow; its bound is true in any case.
        proof_within: a proof is near if the first search finds no reduced cost below minus this.
        per_leg: a shift is returned if it has a leg that fewer than so many better ones have.
    """

    width: int = 4
    proof_width: int = 2000
    proof_within: float = 10.0
    per_leg: int = 2

    def __post_init__(self) -> None:
        for name in ("width", "proof_width", "per_leg"):
            require(1 <= getattr(self, name) <= 100_000, f"{name} must be from 1 to 100,000, not {getattr(self, name)}")
        require(self.proof_within >= 0, f"proof_within must not be negative, not {self.proof_within}")

    def start(self, network: Network, run: Run) -> Any:
        problem = getattr(network, "problem", None)
        if not isinstance(problem, DriverProblem):
            return build("pricing", "pareto").start(network, run)
        return _Pricer(self, problem, network, run)


class _Outcome(NamedTuple):
    """Of one search. The least of the three numbers bounds the reduced cost of every allowed shift.

    Attributes:
        best: the least reduced cost of the columns; `ATTRACTIVE` if there are none.
        missed, hidden: bounds on the shifts that were dropped for lack of room, and on those dropped by dominance.
    """

    columns: Columns
    best: float
    missed: float
    hidden: float


class _Pricer:
    """The state of `ShiftLabels` in one run.

    Attributes:
        regret: for each connection, by how much it was worse than the best into the same leg, averaged over the last
            full rounds. A round of partial pricing takes those of least regret, where other pricers draw at random.
    """

    def __init__(self, parameters: ShiftLabels, problem: DriverProblem, network: Network, run: Run) -> None:
        self.parameters = parameters
        self.problem = problem
        self.network = network
        self.run = run
        self.most_legs = most_legs(problem.timetable)
        if "shift_labels" not in run.memory:
            run.memory["shift_labels"] = problem.builder.base.arc_cost[problem.arrivals.arcs]
        self.regret: Floats = run.memory["shift_labels"]

    def price(self, duals: Floats, restrictions: Restrictions, deadline: Deadline) -> Priced:
        parameters = self.parameters
        with self.run.phase("connections"):
            # The graph brings the duals, the decisions and the duals of any counts.
            (graph,) = self.network.graphs(duals, replace(restrictions, around=None), 0.0, self.run)
            arrivals = open_arrivals(self.problem.arrivals, graph, self.regret, restrictions.around, restrictions.drawn)
        with self.run.phase("completion_bounds"):
            table = completion_bounds(self.problem.timetable, arrivals, self.most_legs)

        searched = partial(self.search_once, arrivals, table, restrictions, deadline)
        with self.run.phase("first_search"):
            outcome = searched(parameters.width)
        if restrictions.around is not None:
            return Priced(outcome.columns, None)
        if restrictions.wants_proof and outcome.best >= -parameters.proof_within:
            with self.run.phase("second_search"):
                if outcome.missed < outcome.best:
                    self.run.counts["second_searches"] += 1
                    outcome = searched(parameters.proof_width)
                # Labels know nothing of banned shifts and pairs of rows, so one that these rule out may hide others.
                if outcome.hidden < outcome.best:
                    outcome = searched(parameters.proof_width, uses_dominance=False)
        return Priced(outcome.columns, min(outcome.best, outcome.missed, outcome.hidden))

    def search_once(
        self,
        arrivals: OpenArrivals,
        table: Table,
        restrictions: Restrictions,
        deadline: Deadline,
        width: int,
        uses_dominance: bool = True,
    ) -> _Outcome:
        found = search(self.problem.timetable, arrivals, table, width, uses_dominance, deadline)
        self.run.counts["labels"] += len(found.labels)
        if restrictions.around is None:
            _learn_regret(arrivals.starts, arrivals.places, found.estimates, self.regret)

        reduced = found.reduced_costs
        order = np.flatnonzero(reduced < ATTRACTIVE)
        order = order[np.argsort(reduced[order], kind="stable")]
        per_leg = self.parameters.per_leg if uses_dominance else len(order)
        chosen, routes = diverse_shifts(found.labels, order, self.problem.leg_count, per_leg)
        columns = self.network.columns(np.zeros(len(chosen), np.int32), routes, self.run)
        allowed = np.flatnonzero(restrictions.allows(columns))
        best = float(reduced[chosen[allowed]].min(initial=ATTRACTIVE))
        hidden = float(reduced.min(initial=0.0)) if uses_dominance else 0.0
        return _Outcome(columns.take(allowed), best, found.missed, hidden)


@lean_kernel
def _learn_regret(starts: Ints, places: Ints, estimates: Floats, regret: Floats) -> None:
    """A connection that no label took keeps its regret."""
    for leg in range(len(starts) - 1):
        best = np.inf
        for at in range(starts[leg], starts[leg + 1]):
            best = min(best, estimates[at])
        for at in range(starts[leg], starts[leg + 1]):
            if estimates[at] < np.inf:
                regret[places[at]] = (regret[places[at]] + min(estimates[at] - best, _MOST_REGRET)) / 2
