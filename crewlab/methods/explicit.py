"""The relaxation of a master whose columns are all listed: selection at every node, and reduced-cost fixing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crewlab.lp.probing import MOST_ROWS, Prober
from crewlab.lp.vertex import Vertex
from crewlab.methods.engines import HANDOVER_ACCURACY, HIGHEST_ARTIFICIAL_PRICE, Engines, Patience
from crewlab.methods.node_lp import NodeLp, negative_sum
from crewlab.methods.relaxation import Relaxed, Request
from crewlab.model.arrays import Floats, Ints, Mask, distinct, positions_in, smallest
from crewlab.model.columns import Columns
from crewlab.model.decisions import Apart, Decision, Requires
from crewlab.model.master import Master
from crewlab.model.restrictions import Restrictions
from crewlab.model.run import Run
from crewlab.model.threads import in_parallel
from crewlab.selection.protocol import Selection

_PROBE_PIVOTS = 30
# With fewer, a probe is over before another thread could take it.
_THREADED_ROWS = 200
# Subproblems without progress after which an approximate engine is done; few if no bound rests on it.
_PATIENCE, _SHORT_PATIENCE = 30, 6
_FIRST_COLUMNS_PER_ROW = 8


class _Witness(NamedTuple):
    """Duals and their Lagrangian bound. Taking a column adds its reduced cost to that bound."""

    duals: Floats
    bound: float


@dataclass(frozen=True, eq=False)
class _Inheritance:
    """`pool` holds all columns of use below the node. It is replaced only when it has halved, to bound memory."""

    pool: Columns
    basic_keys: Ints
    witnesses: tuple[_Witness, ...]
    artificial_price: float
    warm: object = None


class ExplicitRelaxation:
    def __init__(self, master: Master, selection: Selection, engines: Engines, run: Run) -> None:
        self.master = master
        self.selection = selection
        self.engines = engines
        self.run = run
        self.prober: Prober | None = None
        costs = master.columns.costs
        dearest = max(costs.max(initial=0), -costs.min(initial=0))
        self.first = _Inheritance(master.columns, np.empty(0, np.int64), (), 4 * float(dearest) + 1)

    def of_part(self, master: Master, run: Run) -> ExplicitRelaxation:
        """The same strategies, on another master."""
        engines = Engines(self.engines.engine, self.engines.exact_finish, run)
        return ExplicitRelaxation(master, self.selection, engines, run)

    def change_rows(self, master: Master, kept: Mask, root: object) -> object:
        """Go on with the same columns on the kept rows and further ones. Translates the root's inheritance."""
        assert isinstance(root, _Inheritance)
        self.master, self.first = master, replace(self.first, pool=master.columns)
        self.engines = Engines(self.engines.engine, self.engines.exact_finish, self.run)
        duals = np.zeros(len(master.rows))
        duals[: kept.sum()] = self.lp.subproblem.duals[kept]
        bound = master.offset + master.rows.dual_value(duals) + negative_sum(master.columns.reduced_costs(duals))
        vertex = Vertex.of(root.warm)
        warm = vertex and vertex.on_rows(kept, master.columns)
        return _Inheritance(master.columns, root.basic_keys, (_Witness(duals, bound),), root.artificial_price, warm)

    def solve(self, request: Request) -> Relaxed:
        parent = request.inheritance if isinstance(request.inheritance, _Inheritance) else self.first
        restrictions = self.master.restrictions(request.decisions)
        if restrictions.contradictory:
            return Relaxed.infeasible(restrictions, self.master.columns)
        self.decisions, self.prober = request.decisions, None
        columns = self._useful(parent, restrictions, request.cutoff)
        start, price, bound = _first_subproblem(parent, columns, restrictions), parent.artificial_price, -math.inf
        while True:
            self.lp = NodeLp(
                self.master, restrictions, columns, start, self.engines.chosen, price, request.deadline, self.run
            )
            self.lp.warm, self.lp.cutoff = parent.warm, request.cutoff
            self._optimise(request)
            bound = max(bound, self.lp.bound)
            if bound >= request.cutoff or price > HIGHEST_ARTIFICIAL_PRICE or not self.lp.needs_artificials():
                break
            if self._infeasible():
                return Relaxed.infeasible(restrictions, columns)
            start, price = self.lp.start, 10 * price

        lp = self.lp
        inheritance = _Inheritance(
            columns if 2 * len(columns) < len(parent.pool) else parent.pool,
            lp.columns.keys[lp.subproblem.basic],
            (*parent.witnesses[: bool(request.decisions)], _Witness(lp.bound_duals, lp.bound)),
            price,
            lp.solution.warm,
        )
        exact = lp.solution.exact or request.accuracy == 0
        return Relaxed(restrictions, *lp.in_use(), lp.objective, bound, exact, inheritance)

    def reweigh(self, factors: dict[int, float]) -> tuple[Columns, Floats]:
        return self.lp.reweigh(factors)

    def probe(self, branches: Sequence[Sequence[Decision]]) -> list[float]:
        lp, vertex = self.lp, Vertex.of(self.lp.solution.warm)
        if vertex is None or len(lp.rows) > MOST_ROWS:
            return [lp.probe(self.master.restrictions([*self.decisions, *branch])) for branch in branches]
        lp.deadline.check()

        def estimate(branch: Sequence[Decision]) -> tuple[float, int]:
            pairs = [decision for decision in branch if isinstance(decision, Requires | Apart)]
            if len(pairs) == len(branch):
                enough = self.run.objective - lp.constant
                rest, pivots = prober.estimate(None, prober.keeping_to(pairs), _PROBE_PIVOTS, enough)
                return lp.constant + rest, pivots
            further = Restrictions.of(
                lp.restrictions.rows, branch, len(lp.restrictions.single_tasks), self.master.packing
            )
            if further.contradictory:
                return math.inf, 0
            constant, allowed = lp.constant + further.taken_cost, further.allows(prober.columns)
            rest, pivots = prober.estimate(further.rows, allowed, _PROBE_PIVOTS, self.run.objective - constant)
            return constant + rest, pivots

        with self.run.phase("branching_lp"):
            prober = self.prober = self.prober or Prober(lp.program, vertex, lp.solution.duals)
            found = in_parallel(estimate, branches, len(lp.rows) > _THREADED_ROWS)
        self.run.counts["probe_iterations"] += sum(pivots for _, pivots in found)
        return [value for value, _ in found]

    def _useful(self, parent: _Inheritance, restrictions: Restrictions, cutoff: float) -> Columns:
        """The allowed columns, less those that would lift the root's or the parent's bound to the cutoff."""
        useful = restrictions.allows(parent.pool)
        for witness in parent.witnesses if cutoff < math.inf else ():
            useful &= parent.pool.reduced_costs(witness.duals) < cutoff - witness.bound
        return parent.pool if useful.all() else parent.pool.take(np.flatnonzero(useful))

    def _optimise(self, request: Request) -> None:
        lp = self.lp
        lp.accuracy = request.accuracy or HANDOVER_ACCURACY
        hands_over = request.accuracy == 0 and self.engines.exact_finish
        patience = Patience(_PATIENCE if request.proving and not hands_over else _SHORT_PATIENCE)
        settled = False

        def enough() -> bool:
            nonlocal settled
            if request.is_root:
                self.run.lp_value, self.run.lower_bound = lp.objective, max(self.run.lower_bound, lp.bound)
                self.run.report()
            if not lp.solution.exact:
                scale = max(1.0, abs(lp.objective))
                distance = max(lp.solution.error * scale, lp.objective - lp.bound)
                settled = distance <= lp.accuracy * scale or patience.exhausted(distance)
            return settled or lp.bound >= request.cutoff

        lp.enough = enough
        lp.optimise(self.selection)
        while not (lp.solution.exact or settled or enough()):
            lp.optimise(self.selection)
        if hands_over and not lp.solution.exact and lp.bound < request.cutoff:
            lp.solver, settled = self.engines.exact, False
            lp.optimise(self.selection)

    def _infeasible(self) -> bool:
        """Farkas's lemma: the duals of the hard sides prove it if they give a positive bound without any costs."""
        rows, duals, columns = self.lp.restrictions.rows, self.lp.subproblem.duals, self.lp.columns
        ray = np.where(np.isinf(np.where(duals > 0, rows.shortfall_price, rows.excess_price)), duals, 0.0)
        bound = rows.dual_value(ray) + negative_sum(columns.at_costs(np.zeros(len(columns))).reduced_costs(ray))
        return bound > 1e-6 * np.abs(ray).max(initial=0)


def _first_subproblem(parent: _Inheritance, columns: Columns, restrictions: Restrictions) -> Ints:
    """The parent's basis and the columns of least reduced cost at its duals. They are often all that a child needs."""
    if not parent.witnesses:
        return np.empty(0, np.int64)
    reduced = columns.reduced_costs(parent.witnesses[-1].duals)
    basic = np.flatnonzero(positions_in(parent.basic_keys, columns.keys) >= 0)
    count = _FIRST_COLUMNS_PER_ROW * max(1, int(np.count_nonzero(restrictions.open_rows)))
    return distinct(np.concatenate([basic, smallest(reduced, count)]))
