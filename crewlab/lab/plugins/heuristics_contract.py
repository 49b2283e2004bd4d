"""Watches a heuristic: what it offers must be true columns, it must find something, and it must stop in time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from crewlab.heuristics.protocol import MOMENTS
from crewlab.lab.plugins.breach import close, expect
from crewlab.lab.plugins.limit import current_limit
from crewlab.lab.plugins.read_only import read_only
from crewlab.lab.plugins.samples import Sample, short_searches
from crewlab.lab.plugins.trials import true_result, unless_all_refused
from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.master import Master
from crewlab.model.node import SolvedNode
from crewlab.model.problem import Problem
from crewlab.runtime.arrays import Floats, positions_in
from crewlab.runtime.run import Run
from crewlab.search.context import Search

# After the deadline a heuristic may go on for this share of the test's time limit, and ask for so many more LPs.
_GRACE_SHARE = 1 / 30
_MOST_LATE_SOLVES = 10
# A run seems short of time once its clock has skipped this share of a limit that it would never reach.
_LONG_LIMIT, _SKIPPED_SHARE = 1e6, 0.9
# An offer may lower the objective, and nothing else.
_CLAIMS = ("lower_bound", "lp_value", "gap", "bounds_hold")


def offers_true_solutions(strategy: Any) -> None:
    """It gets each matrix twice: with no solution, and with a poor one that it could improve."""
    expect(_moments_of(strategy), f"it would never run; give it one of the methods {', '.join(MOMENTS)}")
    watchers, results = [], []
    for sample in short_searches():
        for start in [None] if sample.poor_solution is None else [None, sample.poor_solution]:
            watchers.append(_WatchedHeuristic(strategy, sample))
            results.append(true_result(sample, True, heuristics=[watchers[-1]], start=start))
    unless_all_refused(results)
    if not any(watcher.found_solution for watcher in watchers):
        # It may be one that waits until time is short.
        for sample in short_searches():
            watchers.append(_WatchedHeuristic(strategy, sample, seconds_to_skip=_SKIPPED_SHARE * _LONG_LIMIT))
            true_result(sample, False, time_limit=_LONG_LIMIT, heuristics=[watchers[-1]])
    expect(any(watcher.found_solution for watcher in watchers), "it never offered a solution, on any problem")


def obeys_the_deadline(strategy: Any) -> None:
    for moment in _moments_of(strategy):
        for sample in short_searches():
            watcher = _WatchedHeuristic(strategy, sample, last_moment=moment)
            true_result(sample, False, heuristics=[watcher], start=sample.poor_solution)


def _moments_of(strategy: object) -> list[str]:
    return [moment for moment in MOMENTS if hasattr(strategy, moment)]


@dataclass(eq=False)
class _WatchedHeuristic:
    """Has the same moments as the strategy.

    Attributes:
        last_moment: the deadline passes just as the strategy is first called at this one.
        seconds_to_skip: the run's clock jumps ahead by so much after the strategy's first call.
        claims: what the run must still say when the present call ends.
    """

    strategy: Any
    sample: Sample
    last_moment: str | None = None
    seconds_to_skip: float = 0.0
    found_solution: bool = False
    late_solves: int = 0
    claims: dict[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for moment in _moments_of(self.strategy):
            setattr(self, moment, self._before_master if moment == "before_master" else partial(self._call, moment))

    def is_ready(self, search: Search) -> bool:
        return not hasattr(self.strategy, "is_ready") or self.strategy.is_ready(search)

    def _before_master(self, problem: Problem, run: Run) -> Columns | None:
        with self._timed("before_master", run), read_only(run, _CLAIMS):
            columns = self.strategy.before_master(problem, run)
        if columns is not None:
            expect(isinstance(columns, Columns), f"`before_master` must return Columns or None, not {columns!r:.80}")
            verdict = problem.check(problem.solution(columns))
            expect(not verdict.faults, f"an illegal solution: {'; '.join(verdict.faults[:3])}")
            cost = self.sample.listed.objective(columns)
            expect(close(cost, verdict.objective), f"a miscosted solution: {cost:.10g}, not {verdict.objective:.10g}")
            self.found_solution = True
        return columns

    def _call(self, moment: str, search: Search, *shown: object) -> None:
        run, before = search.run, search.run.objective
        arguments = dict(zip(["lp" if moment == "in_root_round" else "node"], shown, strict=False))
        guard = read_only(run, _CLAIMS, master=search.master, best=search.best, **arguments)
        with self._timed(moment, run), guard as self.claims:
            getattr(self.strategy, moment)(_WatchedSearch(search, self), *shown)
        run.deadline.clock.began -= self.seconds_to_skip
        self.seconds_to_skip = 0.0
        if run.objective != before:
            is_offered = search.best is not None and close(run.objective, search.master.objective(search.best))
            expect(is_offered, "it changed run.objective; give solutions to `search.offer`")
            self.found_solution = True

    @contextmanager
    def _timed(self, moment: str, run: Run) -> Iterator[None]:
        if moment != self.last_moment:
            yield
            return
        clock = run.deadline.clock
        clock.interrupted = True
        passed_at = clock.now()
        try:
            yield
        finally:
            late = clock.now() - passed_at
            is_in_time = late <= _GRACE_SHARE * current_limit().seconds
            expect(is_in_time, f"it ignores the deadline: `{moment}` went on for {late:.1f} s; check `run.deadline`")


@dataclass(frozen=True, eq=False)
class _WatchedSearch:
    search: Search
    watcher: _WatchedHeuristic

    def __getattr__(self, name: str) -> Any:
        return getattr(self.search, name)

    def below(self, decisions: Sequence[Decision], known: Columns | None = None) -> _WatchedSearch:
        return _WatchedSearch(self.search.below(decisions, known), self.watcher)

    def solve(self, decisions: Sequence[Decision], near: SolvedNode | None = None) -> SolvedNode:
        self.watcher.late_solves += self.search.run.deadline.passed
        expect(self.watcher.late_solves <= _MOST_LATE_SOLVES, "it ignores the deadline: let `OutOfTime` pass")
        return self.search.solve(decisions, near)

    def prove(self, duals: Floats) -> None:
        """The one way in which the bound may rise during a heuristic's turn."""
        run, claims = self.search.run, self.watcher.claims
        expect(run.lower_bound == claims["lower_bound"], "it changed run.lower_bound, which belongs to the search")
        self.search.prove(duals)
        claims["lower_bound"] = run.lower_bound

    def offer(self, columns: Columns) -> bool:
        """A choice that breaks a row is no breach, since the search turns it down. It trusts the columns, though."""
        expect(isinstance(columns, Columns), f"`offer` takes Columns, not {columns!r:.80}")
        master = self.search.master
        chosen = columns.on_first_rows(len(master.rows))
        if len(chosen):
            _expect_true_columns(chosen, master, self.watcher.sample)
            self.watcher.found_solution |= master.objective(chosen) < math.inf
        return self.search.offer(columns)


def _expect_true_columns(chosen: Columns, master: Master, sample: Sample) -> None:
    expect(len(np.unique(chosen.keys)) == len(chosen), "an illegal solution: it holds a column twice")
    legal = sample.all_columns(master)
    positions = positions_in(legal.keys, chosen.keys)
    expect(np.all(positions >= 0), "an illegal solution: a column has the key of no legal one")
    true = legal.take(positions)
    same_rows = (chosen.matrix() != true.matrix()).nnz == 0
    expect(same_rows, "an illegal solution: a column covers other rows than the one with its key")
    expect(np.allclose(chosen.costs, true.costs), "a miscosted solution: a column's cost is not its true one")
