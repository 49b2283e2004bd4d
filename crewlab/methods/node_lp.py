"""One node's LP over an explicit pool: what a selection strategy works on."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from crewlab.lp.protocol import LinearProgram, LpSolution, LpSolver
from crewlab.model.arrays import Floats, Ints, distinct, positions_in
from crewlab.model.columns import Columns
from crewlab.model.deadline import Deadline
from crewlab.model.kernels import lean_kernel, summing_kernel
from crewlab.model.master import Master
from crewlab.model.restrictions import Restrictions
from crewlab.model.rows import Rows
from crewlab.model.run import Run
from crewlab.model.threads import in_slices
from crewlab.model.tolerances import FEASIBILITY, INTEGRALITY
from crewlab.selection.protocol import Selection, Subproblem

# An approximate solution may break a row by this much without the row counting as broken.
_APPROXIMATE_FEASIBILITY = 0.01


class _Enough(Exception):
    """Ends a selection strategy from within its call to `solve`."""


class NodeLp:
    """Implements `selection.protocol.Pool`. Taken columns are not in it: they are in `constant` and the rows.

    Attributes:
        bound: the best Lagrangian bound over this pool so far, and `bound_duals` the duals that gave it.
        enough: asked before each further subproblem; True ends the strategy and leaves that subproblem in `start`.
        cutoff: a `bound` that makes the LP's solution needless. The strategy may be ended there, without one.
    """

    def __init__(
        self,
        master: Master,
        restrictions: Restrictions,
        columns: Columns,
        start: Ints,
        solver: LpSolver,
        artificial_price: float,
        deadline: Deadline,
        run: Run,
    ) -> None:
        self.master = master
        self.restrictions = restrictions
        self.columns = columns
        self.rows = restrictions.rows.softened(artificial_price)
        self.owner_rows = master.owner_rows
        self.start = start
        self.solver = solver
        self.deadline = deadline
        self.run = run
        self.constant = master.offset + restrictions.taken_cost
        self.accuracy = 0.0
        self.warm: object = None
        self.enough: Callable[[], bool] = lambda: False
        self.cutoff = math.inf
        self.bound = -math.inf
        self.bound_duals = np.zeros(len(self.rows))
        self._priced_at: Floats | None = None
        self._solves = 0

    @property
    def objective(self) -> float:
        return self.constant + self.solution.objective

    def optimise(self, selection: Selection) -> None:
        """Run the strategy. Whatever it did, `bound` then reflects the last duals."""
        self._solves = 0
        with suppress(_Enough):
            selection.optimise(self)
            if not self._solves:
                self.solve(self.start)
        if self._priced_at is not self.subproblem.duals and not self.solution.cut_off:
            self.reduced_costs(self.subproblem.duals)

    def solve(self, columns: Ints) -> Subproblem:
        self.start = distinct(columns)
        if self._solves and self.enough():
            raise _Enough
        self._solves += 1
        with self.run.phase("subproblem"):
            program = self._program(self.restrictions, self.rows, self.columns.take(self.start), self.warm)
            solution = self.solver.solve(replace(program, cutoff=self.cutoff - self.constant), self.deadline)
            if solution.cut_off:
                self.reduced_costs(self.rows.clip(solution.duals))
                if self.bound < self.cutoff:
                    solution = self.solver.solve(replace(program, warm=solution.warm), self.deadline)
        self.program, self.solution, self.warm = program, solution, None
        self.run.counts.update(major_iterations=1, subproblem_columns=len(self.start))
        duals = self.rows.clip(solution.duals)
        self.subproblem = Subproblem(
            self.start, solution.values, self.start[solution.basic], duals, solution.objective, solution.exact
        )
        if solution.cut_off:
            raise _Enough
        return self.subproblem

    def reduced_costs(self, duals: Floats, out: Floats | None = None) -> Floats:
        reduced = self.columns.reduced_costs(duals, out)
        self._priced_at = duals
        bound = self.constant + self.restrictions.rows.dual_value(duals) + negative_sum(reduced)
        if bound > self.bound:
            self.bound, self.bound_duals = bound, duals.copy()
        return reduced

    def in_use(self) -> tuple[Columns, Floats]:
        return _in_use(self.program.columns, self.solution)

    def needs_artificials(self) -> bool:
        """Whether the last solution breaks a hard row."""
        shortfall, excess = self.rows.slack(self.program.columns.activity(self.solution.values))
        rows, duals = self.restrictions.rows, self.subproblem.duals
        broken = np.maximum(shortfall * np.isinf(rows.shortfall_price), excess * np.isinf(rows.excess_price))
        if self.solution.exact:
            return bool(broken.max(initial=0) > FEASIBILITY)
        at_price = (duals >= 0.99 * self.rows.shortfall_price) | (duals <= -0.99 * self.rows.excess_price)
        return bool(np.any(at_price & (broken > _APPROXIMATE_FEASIBILITY)))

    def reweigh(self, factors: dict[int, float]) -> tuple[Columns, Floats]:
        """Solve the last subproblem with scaled costs. A negative cost, too, falls with its factor."""
        columns = self.program.columns
        places = positions_in(columns.keys, np.fromiter(factors, np.int64, len(factors)))
        scale = np.ones(len(columns))
        scale[places[places >= 0]] = np.fromiter(factors.values(), np.float64, len(factors))[places >= 0]
        perturbed = columns.at_costs(columns.costs - np.abs(columns.costs) * (1 - scale))
        with self.run.phase("branching_lp"):
            solution = self.solver.solve(self._program(self.restrictions, self.rows, perturbed, None), self.deadline)
        return _in_use(columns, solution)

    def probe(self, restrictions: Restrictions) -> float:
        """The value of the last subproblem under stricter restrictions."""
        if restrictions.contradictory:
            return math.inf
        columns = self.program.columns.take(np.flatnonzero(restrictions.allows(self.program.columns)))
        rows = restrictions.rows.softened(float(self.rows.shortfall_price.max(initial=1.0)))
        with self.run.phase("branching_lp"):
            solution = self.solver.solve(self._program(restrictions, rows, columns, self.solution.warm), self.deadline)
        return self.master.offset + restrictions.taken_cost + solution.objective

    def _program(self, restrictions: Restrictions, rows: Rows, columns: Columns, warm: object) -> LinearProgram:
        upper = np.ones(len(columns))
        if self.master.packing:
            entries = columns.starts, columns.rows, columns.values
            _drop_implied_bounds(*entries, columns.costs, rows.lower, restrictions.capacity, upper)
        return LinearProgram(rows, columns, upper, self.accuracy, warm)


def _in_use(columns: Columns, solution: LpSolution) -> tuple[Columns, Floats]:
    used = np.flatnonzero(solution.values > INTEGRALITY)
    return columns.take(used), np.minimum(solution.values[used], 1.0)


def negative_sum(reduced: Floats) -> float:
    """The columns' part of the Lagrangian."""
    return float(sum(in_slices(len(reduced), lambda first, last: _negative_sum(reduced[first:last]))))


@summing_kernel
def _negative_sum(reduced: Floats) -> float:
    total = 0.0
    for column in range(len(reduced)):
        total += reduced[column] if reduced[column] < 0 else 0.0
    return total


@lean_kernel
def _drop_implied_bounds(
    starts: Ints, rows: Ints, values: Floats, costs: Floats, lower: Floats, capacity: Floats, upper: Floats
) -> None:
    """x <= 1 goes without saying if one unit fills a row, or meets all its rows' demand at no gain from more."""
    for column in range(len(costs)):
        fills, suffices = False, costs[column] >= 0
        for entry in range(starts[column], starts[column + 1]):
            amount = values[entry] if len(values) else 1.0
            fills |= amount > 0 and amount >= capacity[rows[entry]]
            suffices &= amount >= lower[rows[entry]]
        if fills or suffices:
            upper[column] = np.inf
