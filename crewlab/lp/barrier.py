"""`lp=barrier`: HiGHS's interior point method, the rival of the bundle method in Borndörfer et al.'s Table 2."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from highspy import HighsBasisStatus, HighsModelStatus

from crewlab.lp.highs import add_columns, interrupt_at, new_highs, run_for, slack_columns
from crewlab.lp.protocol import LinearProgram, LpSolution
from crewlab.lp.simplex import Simplex
from crewlab.model.arrays import Mask
from crewlab.model.deadline import Deadline
from crewlab.model.run import Run
from crewlab.registry import register

# HiGHS's default for the relative gap at which the interior point method stops.
_TOLERANCE = 1e-8
# In an interior solution a smaller value stands for zero.
_TRACE = 1e-6


@register("lp", "barrier")
@dataclass(frozen=True)
class Barrier:
    """HiGHS's interior point method. It has no warm start, so each subproblem costs as much as the first.

    Attributes:
        crossover: go on to an optimal basis. Without it the duals are central, and the solution counts as approximate.
    """

    crossover: bool = True

    def start(self, run: Run) -> BarrierSolver:
        return BarrierSolver(self.crossover, run)


class BarrierSolver:
    def __init__(self, crossover: bool, run: Run) -> None:
        self.crossover = crossover
        self.run = run

    def solve(self, program: LinearProgram, deadline: Deadline) -> LpSolution:
        deadline.check()
        count = len(program.columns)
        if not count:
            return Simplex().start(self.run).solve(program, deadline)
        # Presolve cannot be interrupted, and its duals are no longer central.
        highs = new_highs(program.rows, solver="ipm", presolve="off", run_crossover="on" if self.crossover else "off")
        add_columns(highs, program.columns, program.upper)
        add_columns(highs, slack_columns(program.rows), np.inf)
        interrupt_at(deadline, highs.cbIpmInterrupt, highs.cbSimplexInterrupt)
        status = run_for(highs, deadline.remaining)
        info = highs.getInfo()
        steps, pivots = max(0, info.ipm_iteration_count), max(0, info.simplex_iteration_count)
        self.run.counts.update(lp_iterations=steps + pivots, barrier_iterations=steps, simplex_iterations=pivots)
        if status != HighsModelStatus.kOptimal:
            deadline.check()
            self.run.counts["barrier_failures"] += 1
            return Simplex().start(self.run).solve(program, deadline)

        solution = highs.getSolution()
        values, duals = np.array(solution.col_value)[:count], np.array(solution.row_dual)
        objective = info.objective_function_value
        if self.crossover:
            return LpSolution(values, duals, objective, (values > 0) | _basic(highs)[:count])
        return LpSolution(np.where(values > _TRACE, values, 0.0), duals, objective, values > _TRACE, _TOLERANCE)


def _basic(highs: Any) -> Mask:
    """From the statuses: `getBasicVariables` crashes when no simplex iteration has factorised the basis."""
    return np.array([status == HighsBasisStatus.kBasic for status in highs.getBasis().col_status])
