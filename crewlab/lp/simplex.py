"""`lp=simplex`: HiGHS's simplex method, warm-started from one subproblem to the next."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from highspy import HighsBasis, HighsBasisStatus, HighsModelStatus

from crewlab.lp.highs import HighsError, add_columns, checked, new_highs, run_for, set_options, slack_columns
from crewlab.lp.protocol import LinearProgram, LpSolution
from crewlab.model.arrays import Floats, Ints, positions_in
from crewlab.model.deadline import Deadline
from crewlab.model.errors import require
from crewlab.model.rows import Rows
from crewlab.model.run import Run
from crewlab.registry import register

_STRATEGY = {"dual": 1, "primal": 4}
# HiGHS runs for this long at a time, so that Ctrl-C is noticed.
_SLICE_SECONDS = 1.0


@register("lp", "simplex")
@dataclass(frozen=True)
class Simplex:
    """HiGHS's simplex method, warm-started.

    Attributes:
        algorithm: `primal`, `dual`, or `auto`: primal after columns were added, dual after a branching decision.
    """

    algorithm: str = "auto"

    def __post_init__(self) -> None:
        require(self.algorithm in ("auto", *_STRATEGY), f"algorithm must be auto, primal or dual, not {self.algorithm}")

    def start(self, run: Run) -> SimplexSolver:
        return SimplexSolver(self.algorithm, run)


class _Basis(NamedTuple):
    keys: Ints
    rows: Ints


class SimplexSolver:
    """Keeps one HiGHS model in step with the programs that it is given, by the keys of their columns.

    A column that leaves the program is fixed at zero and deleted later: deleting a basic one loses the basis.
    """

    def __init__(self, algorithm: str, run: Run) -> None:
        self.algorithm = algorithm
        self.run = run
        self.rows: Rows | None = None
        self.keys: Ints = np.empty(0, np.int64)
        self.costs: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        self.values: Floats = np.empty(0)
        self.basis = _Basis(self.keys, self.keys)

    def solve(self, program: LinearProgram, deadline: Deadline) -> LpSolution:
        deadline.check()
        feasible = self._set_rows(program.rows)
        places, kept_solution = self._set_columns(program)
        if not len(self.keys):
            return LpSolution(np.empty(0), np.zeros(len(program.rows)), 0.0, np.empty(0, np.bool_))
        if isinstance(program.warm, _Basis) and program.warm is not self.basis:
            self._restore(program.warm)
            feasible = False
        suited = "primal" if feasible and kept_solution else "dual"
        self._optimise(suited if self.algorithm == "auto" else self.algorithm, deadline)

        solution = self.highs.getSolution()
        self.values = np.array(solution.col_value)
        status, basic = self.highs.getBasicVariables()
        checked(status, "listing the basis")
        self.basis = _Basis(self.keys[basic[basic >= 0]], -1 - basic[basic < 0])
        in_use = self.values > 0
        in_use[basic[basic >= 0]] = True
        objective = float(self.costs @ self.values)
        return LpSolution(self.values[places], np.array(solution.row_dual), objective, in_use[places], warm=self.basis)

    def _set_rows(self, rows: Rows) -> bool:
        """True if the bounds are as before."""
        before, self.rows = self.rows, rows
        if before is None:
            self.highs = new_highs(rows, solver="simplex", presolve="off", random_seed=self.run.seed % 2**31)
            return False
        changed = np.flatnonzero((rows.lower != before.lower) | (rows.upper != before.upper)).astype(np.int32)
        if len(changed):
            status = self.highs.changeRowsBounds(len(changed), changed, rows.lower[changed], rows.upper[changed])
            checked(status, "changing rows")
        return not len(changed)

    def _set_columns(self, program: LinearProgram) -> tuple[Ints, bool]:
        """Where the program's columns stand in the model, and whether the last solution's columns are all there."""
        slack = slack_columns(program.rows)
        keys = np.concatenate([slack.keys, program.columns.keys])
        costs = np.concatenate([slack.costs, program.columns.costs])
        upper = np.concatenate([np.full(len(slack), np.inf), program.upper])

        wanted = positions_in(keys, self.keys)
        kept_solution = not np.any((wanted < 0) & (self.values > 0))
        idle = (wanted < 0) & (positions_in(self.basis.keys, self.keys) < 0)
        if 4 * np.count_nonzero(idle) > len(self.keys):
            checked(self.highs.deleteCols(int(idle.sum()), np.flatnonzero(idle).astype(np.int32)), "deleting columns")
            self.keys, self.costs, self.upper, wanted = (a[~idle] for a in (self.keys, self.costs, self.upper, wanted))

        held_upper = np.append(upper, 0.0)[wanted]
        held_costs = np.where(wanted >= 0, np.append(costs, 0.0)[wanted], self.costs)
        if len(changed := np.flatnonzero(held_upper != self.upper).astype(np.int32)):
            status = self.highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), held_upper[changed])
            checked(status, "changing bounds")
        if len(changed := np.flatnonzero(held_costs != self.costs).astype(np.int32)):
            checked(self.highs.changeColsCost(len(changed), changed, held_costs[changed]), "changing costs")

        places = np.full(len(keys), -1)
        places[wanted[wanted >= 0]] = np.flatnonzero(wanted >= 0)
        new = np.flatnonzero(places < 0)
        places[new] = len(self.keys) + np.arange(len(new))
        new_columns = new[new >= len(slack)] - len(slack)
        add_columns(self.highs, slack.take(new[new < len(slack)]), np.inf)
        add_columns(self.highs, program.columns.take(new_columns), program.upper[new_columns])
        self.keys = np.concatenate([self.keys, keys[new]])
        self.costs = np.concatenate([held_costs, costs[new]])
        self.upper = np.concatenate([held_upper, upper[new]])
        self.values = np.zeros(len(self.keys))
        return places[len(slack) :], kept_solution

    def _restore(self, saved: _Basis) -> None:
        """HiGHS completes an "alien" basis in which columns are missing."""
        assert self.rows is not None
        columns = [HighsBasisStatus.kLower] * len(self.keys)
        rows = [
            HighsBasisStatus.kLower if bounded else HighsBasisStatus.kUpper for bounded in self.rows.lower > -np.inf
        ]
        places = positions_in(self.keys, saved.keys)
        for place in places[places >= 0].tolist():
            columns[place] = HighsBasisStatus.kBasic
        for row in saved.rows.tolist():
            rows[row] = HighsBasisStatus.kBasic
        basis = HighsBasis()
        basis.col_status, basis.row_status, basis.alien = columns, rows, bool(np.any(places < 0))
        checked(self.highs.setBasis(basis), "restoring a basis")

    def _optimise(self, algorithm: str, deadline: Deadline) -> None:
        """A warm start can fail; then each algorithm is tried cold."""
        for attempt in (algorithm, "dual", "primal"):
            set_options(self.highs, simplex_strategy=_STRATEGY[attempt])
            status, seconds = HighsModelStatus.kTimeLimit, _SLICE_SECONDS
            while status == HighsModelStatus.kTimeLimit:
                deadline.check()
                status = run_for(self.highs, min(deadline.remaining, seconds))
                iterations = max(0, self.highs.getInfoValue("simplex_iteration_count")[1])
                self.run.counts.update(lp_iterations=iterations, simplex_iterations=iterations)
                # Each slice starts by factorising, so a slice too short for that must not be repeated for ever.
                seconds *= 1.2
            if status == HighsModelStatus.kOptimal:
                return
            self.highs.clearSolver()
        raise HighsError(f"the simplex method ended with: {self.highs.modelStatusToString(status)}")
