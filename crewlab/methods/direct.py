"""`method=direct`: the whole master handed to HiGHS. It is the baseline for all other methods."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from highspy import HighsModelStatus

from crewlab.branching.none import NoBranching
from crewlab.branching.protocol import Branching, core_of, stops_at_lp
from crewlab.branching.variable import Variable
from crewlab.heuristics.rounding import Rounding
from crewlab.lp.simplex import Simplex
from crewlab.lp.solvers.cft import solve_with_cft
from crewlab.lp.solvers.highs import (
    HighsError,
    add_columns,
    interrupt_at,
    new_highs,
    run_for,
    slack_columns,
    solve_integer,
)
from crewlab.methods.protocol import Strategies
from crewlab.methods.starting import with_users_start
from crewlab.model.errors import InputError, Refusal, require
from crewlab.model.master import Master
from crewlab.model.problem import Problem, Solution
from crewlab.node_order.dive import DiveThenBest
from crewlab.registry import register
from crewlab.runtime.arrays import positions_in
from crewlab.runtime.run import Progress, Run
from crewlab.search.branch_and_bound import BranchAndBound
from crewlab.search.engines import Engines
from crewlab.search.incumbent import Incumbent
from crewlab.search.loop import plain_loop
from crewlab.search.lower_bound import LowerBound
from crewlab.search.mip import solve_mip, takes_proof_on_trust
from crewlab.search.unavoidable import UNAVOIDABLE_SHARE, record_unavoidable
from crewlab.selection.sprint import Sprint

_ALGORITHMS: dict[str, dict[str, str | int]] = {
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "barrier": {"solver": "ipm"},
}

_ON_TRUST = (
    "The numbers of this model span many digits, and its columns are not all 0 or 1. "
    "The bound is that of HiGHS, which holds only within its tolerances."
)


@register("method", "direct")
@dataclass(frozen=True)
class Direct:
    """HiGHS's MIP solver on all columns at once, on one thread; with `branching=none`, its LP solver.

    Attributes:
        algorithm: for `branching=none`: the `dual` or `primal` simplex method, or `barrier` with crossover.
        solver: `highs`; `scip` for integer solutions of binary columns; or `cft`, a heuristic for set covering.
    """

    algorithm: str = "dual"
    solver: str = "highs"

    families = ("branching",)

    def __post_init__(self) -> None:
        require(self.algorithm in _ALGORITHMS, f"algorithm must be dual, primal or barrier, not {self.algorithm!r}")
        require(self.solver in ("highs", "scip", "cft"), f"solver must be highs, scip or cft, not {self.solver!r}")

    def solve(self, problem: Problem, strategies: Strategies, run: Run) -> Solution | None:
        with run.phase("build"):
            master = with_users_start(problem, problem.master(False, run), run)
        run.counts.update(rows=len(master.rows), columns=len(master.columns))
        run.bounds_hold = master.complete
        record_unavoidable(master, master.columns, LowerBound(run), run.deadline.share(UNAVOIDABLE_SHARE))
        run.deadline.check()
        lp_only = stops_at_lp(strategies.branching)
        if not lp_only and core_of(strategies.branching) is None:
            run.has_no_effect(strategies.branching, "method=direct leaves the branching to its solver")
        if self.solver != "highs" and (lp_only or master.domains is not None):
            raise Refusal(f"method.solver={self.solver} takes only binary columns, and not branching=none; use highs")
        if master.domains is not None and not master.is_well_scaled:
            run.notes.append(_ON_TRUST)
        if lp_only:
            self._solve_lp(problem, master, run)
            return None
        if master.domains is not None:
            return _solve_general(problem, master, run)
        if self.solver == "cft":
            return _solve_cover(problem, master, run)
        return _solve_binary(problem, master, self.solver, run)

    def _solve_lp(self, problem: Problem, master: Master, run: Run) -> None:
        if not len(master.columns):
            run.lp_value = run.lower_bound = master.objective(master.columns)
            return
        if master.domains is None and not takes_proof_on_trust(master, run):
            _search_ourselves(Incumbent(master, run), NoBranching())
            return
        highs = new_highs(master.rows, random_seed=run.seed % 2**31, **_ALGORITHMS[self.algorithm])
        lower, upper = (0.0, 1.0) if master.domains is None else master.domains[:2]
        add_columns(highs, master.columns, upper, lower)
        add_columns(highs, slack_columns(master.rows), np.inf)
        interrupt_at(run.deadline, highs.cbSimplexInterrupt, highs.cbIpmInterrupt)
        with run.phase("subproblem"):
            status = run_for(highs, run.deadline.remaining)
        info = highs.getInfo()
        pivots = max(0, info.simplex_iteration_count)
        run.counts.update(
            major_iterations=1, simplex_iterations=pivots, lp_iterations=pivots + max(0, info.ipm_iteration_count)
        )
        if status == HighsModelStatus.kOptimal:
            run.lp_value = run.lower_bound = master.offset + info.objective_function_value
        elif status == HighsModelStatus.kInfeasible:
            run.lower_bound = math.inf
        elif status == HighsModelStatus.kUnbounded:
            raise _unbounded(problem)
        elif status not in (HighsModelStatus.kTimeLimit, HighsModelStatus.kInterrupt):
            raise HighsError(f"HiGHS ended with: {highs.modelStatusToString(status)}")


def _solve_binary(problem: Problem, master: Master, solver: str, run: Run) -> Solution | None:
    incumbent, start = Incumbent(master, run), None
    if master.start is not None and incumbent.offer(master.start):
        positions = positions_in(master.start.keys, master.columns.keys)
        start = np.flatnonzero(positions >= 0)
    proving = takes_proof_on_trust(master, run)
    with run.phase("mip"):
        found = solve_mip(master, master.columns, start, run, proving, solver)
    run.counts["nodes"] += found.nodes
    if found.values is not None:
        incumbent.offer(master.columns.take(np.flatnonzero(found.values > 0.5)))
    run.lower_bound = min(max(run.lower_bound, incumbent.rounded_up(found.bound)), incumbent.objective)
    if not proving:
        _search_ourselves(incumbent, Variable())
    return None if incumbent.columns is None else problem.solution(incumbent.columns)


def _solve_cover(problem: Problem, master: Master, run: Run) -> Solution | None:
    """The bound of pycft is computed in single precision, and is no proof."""
    found = solve_with_cft(master, run)
    if found is None:
        return None
    run.objective = master.objective(found.columns)
    run.trace.append(Progress(found.found_at, 0, None, None, run.objective))
    return problem.solution(found.columns)


def _search_ourselves(incumbent: Incumbent, branching: Branching) -> None:
    """Branch and bound with bounds that are safe at any scale."""
    run = incumbent.run
    loop = plain_loop(incumbent.master, Sprint(), Engines(Simplex(), True, run), LowerBound(run))
    BranchAndBound(loop, incumbent, branching, DiveThenBest(), [Rounding()]).solve()


def _solve_general(problem: Problem, master: Master, run: Run) -> Solution | None:
    rows, columns = master.rows, master.columns
    # HiGHS would measure its gap against another objective than ours.
    gap = 0.0 if master.offset or run.unavoidable else run.gap
    try:
        with run.phase("mip"):
            found = solve_integer(rows, columns, run.deadline, gap, run.seed, domains=master.domains)
    except HighsError as error:
        if "unbounded" not in str(error).lower():
            raise
        # HiGHS may not know which of "infeasible or unbounded" holds. Without costs only the first can.
        found = solve_integer(rows, columns.at_costs(np.zeros(len(columns))), run.deadline, domains=master.domains)
        if found.values is not None:
            raise _unbounded(problem) from None
        if found.bound == math.inf:
            run.lower_bound = math.inf
        return None
    run.counts["nodes"] += found.nodes
    run.lower_bound = max(run.lower_bound, master.offset + found.bound)
    if found.values is None:
        return None
    # Only noise is rounded away: a large entry would magnify any more into a broken row.
    values = np.where(np.abs(found.values - np.rint(found.values)) < 1e-11, np.rint(found.values), found.values)
    shortfall, excess = rows.slack(columns.activity(values))
    prices = np.nan_to_num([rows.shortfall_price, rows.excess_price], posinf=0.0)
    run.objective = master.offset + float(columns.costs @ values + shortfall @ prices[0] + excess @ prices[1])
    used = np.flatnonzero(values)
    return problem.solution(columns.take(used), values[used])


def _unbounded(problem: Problem) -> InputError:
    return InputError(f"{problem.name} is unbounded: its objective can fall without limit")
