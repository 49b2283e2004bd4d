"""Runs of a strategy on the sample problems, and what must hold of every one of them."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from crewlab import registry
from crewlab.lab.plugins.breach import Breach, at_most, close, expect
from crewlab.lab.plugins.limit import within_limit
from crewlab.lab.plugins.samples import Sample
from crewlab.model.errors import Refusal, WrongAnswer
from crewlab.model.result import Result
from crewlab.solving import solve

Contract = Callable[[Any], object]


@contextmanager
def trying(problem: str) -> Iterator[None]:
    """Names the problem in a breach, and ends a strategy that never returns."""
    try:
        with within_limit():
            yield
    except (Breach, WrongAnswer) as breach:
        raise Breach(f"on '{problem}': {breach}") from None


def true_result(sample: Sample, proving: bool, **choices: Any) -> Result | None:
    """None if the strategy refuses the problem. With `proving`, the run must end with a proof."""
    with trying(sample.name), tempfile.TemporaryDirectory() as folder:
        try:
            choices = {"time_limit": None, **sample.choices, **choices}
            result = solve(sample.problem, **choices, gap=0, threads=1, folder=folder)
        except Refusal:
            return None
        _expect_truth(result, sample)
        proven = result.status in ("optimal", "infeasible", "lp_optimal")
        expect(proven or not proving, f"the search ended without a proof, as {result.status}")
        return result


def true_results(samples: Sequence[Sample], proving: bool, **choices: Any) -> list[Result]:
    """A strategy may refuse some problems, but not all."""
    return unless_all_refused([true_result(sample, proving, **choices) for sample in samples])


def unless_all_refused(outcomes: Sequence[Result | None]) -> list[Result]:
    results = [result for result in outcomes if result is not None]
    expect(results, "it refused every problem")
    return results


def on_each(samples: Callable[[], Sequence[Sample]], test: Callable[[Any, Sample], None]) -> Contract:
    def contract(strategy: Any) -> None:
        for sample in samples():
            with trying(sample.name):
                test(strategy, sample)

    return contract


def repeats_itself(family: str, samples: Callable[[], Sequence[Sample]], **others: Any) -> Contract:
    def contract(strategy: Any) -> None:
        before = _state(strategy)
        choices = others | {family: [strategy] if family in registry.LIST_FAMILIES else strategy}
        results = []
        for sample in samples():
            first, second = (true_result(sample, False, **choices) for _ in range(2))
            expect(_state(strategy) == before, "the strategy changed during a run; keep state in the run")
            is_repeated = (first and course_of(first)) == (second and course_of(second))
            expect(is_repeated, "two runs with one seed differ; draw random numbers from `run.random`")
            results.append(first)
        unless_all_refused(results)

    return contract


def course_of(result: Result) -> dict[str, object]:
    """All of a result that does not depend on the clock."""
    return {"counts": result.counts, "solution": result.solution, "trace": [point[1:] for point in result.trace]}


def _expect_truth(result: Result, sample: Sample) -> None:
    """Whatever a result claims must hold; a heuristic may claim little."""
    optimum = sample.optimum
    expect(result.status != "infeasible" or optimum == math.inf, f"called infeasible, but costs {optimum:.10g}")
    if result.lower_bound is not None:
        expect(at_most(result.lower_bound, optimum), f"a false bound: {result.lower_bound:.10g} > {optimum:.10g}")
    if result.status == "lp_optimal" and result.lp_value is not None:
        expect(close(result.lp_value, sample.lp_value), f"the LP value is {sample.lp_value}, not {result.lp_value}")


def _state(strategy: object) -> str:
    return repr((strategy, getattr(strategy, "__dict__", None)))
