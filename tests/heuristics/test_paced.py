"""The heuristics that dive at a pace: `paced_diving`, `rolling_horizon` and `finishing`."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest

import crewlab
from crewlab.plugin import Observer, build
from crewlab.runtime.deadline import Clock
from tests.heuristics.test_each_alone import PAIRINGS, alone, by_rounding

pytestmark = pytest.mark.slow

MONTH = build("instance", "airline", legs=600, rules="pay_credit", seed=1).load()


@cache
def lp_value():
    return crewlab.solve(MONTH, branching="none", gap=1e-4, threads=1).lp_value


@pytest.mark.parametrize("pricing", ["pareto", "leg_labels"])
def test_a_paced_dive_beats_rounding_and_ends_near_the_lp(pricing):
    result = alone(PAIRINGS, "paced_diving", pricing=pricing, gap=1e-3)

    assert result.counts["paced_steps"] > 3
    assert result.objective < min(by_rounding().objective, 1.05 * result.lp_value)


@dataclass(frozen=True)
class BeforeRoot(Observer):
    def on_incumbent(self, columns, run):
        if not run.counts["major_iterations"]:
            run.counts["before_root"] = round(run.objective)


@pytest.mark.parametrize("stabilisation", ["boxstep", "trust_region", "penalty", "smoothing"])
def test_a_rolling_horizon_has_a_schedule_before_the_root_and_leaves_its_bound_true(stabilisation):
    horizon = build("heuristics", "rolling_horizon", days=4, step_share=0.2)
    result = alone(MONTH, horizon, stabilisation=stabilisation, observers=[BeforeRoot()], gap=0.01)

    assert result.counts["horizon_windows"] >= 3
    assert result.counts["before_root"] < 1.1 * lp_value()
    assert 0.98 * lp_value() < result.lower_bound <= 1.0002 * lp_value()


@dataclass
class ByRows(Clock):
    """Time passes only in pricing, by a second for each row that is open."""

    seconds: float = 0.0

    def now(self):
        return self.seconds


@dataclass(frozen=True)
class Timed:
    clock: ByRows

    def start(self, network, run):
        return TimedPricer(self.clock, build("pricing", "pareto").start(network, run))


@dataclass
class TimedPricer:
    clock: ByRows
    pricer: object

    def price(self, duals, restrictions, deadline):
        self.clock.seconds += np.count_nonzero(restrictions.open_rows)
        return self.pricer.price(duals, restrictions, deadline)


def within_rounds(rounds, heuristics):
    clock = ByRows()
    choices = {"pricing": Timed(clock), "heuristics": heuristics, "gap": 0.05, "threads": 1}
    return crewlab.solve(MONTH, time_limit=600 * rounds, clock=clock, **choices)


def test_a_run_that_ends_in_the_root_has_a_good_schedule_only_with_finishing():
    finished, rounded = within_rounds(16, ["rounding", "finishing"]), within_rounds(16, ["rounding"])

    assert finished.objective < 1.1 * lp_value() < rounded.objective
    assert finished.lower_bound <= 1.0002 * lp_value()
    assert any("The time limit steered this run" in note for note in finished.notes)


def test_with_ample_time_finishing_changes_nothing():
    with_it, without = (within_rounds(10_000, [*first, "diving"]) for first in (["finishing"], []))

    assert (with_it.objective, with_it.counts, with_it.notes) == (without.objective, without.counts, without.notes)


@pytest.mark.parametrize("pricing", ["pareto", "leg_labels"])
def test_any_duals_that_a_heuristic_hands_in_give_a_true_bound(pricing):
    @dataclass(frozen=True)
    class Proving:
        def at_start(self, search):
            steps = search.master.steps
            minutes = (steps.ends - steps.starts)[: steps.tasks]
            search.prove(minutes * search.run.random.uniform(0.5, 2, steps.tasks))
            search.run.counts["proven_at_start"] = round(search.run.lower_bound)
            raise crewlab.plugin.OutOfTime

    result = alone(MONTH, Proving(), pricing=pricing)

    assert 0 < result.counts["proven_at_start"] <= lp_value()
