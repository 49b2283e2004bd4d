"""Cut diving has to find its solutions by itself: the tree is cut off at its first node."""

from dataclasses import dataclass

import pytest

import crewlab
from crewlab.plugin import OutOfTime, build
from tests.cuts.test_subset_rows import SEEDS, case
from tests.heuristics.test_each_alone import alone
from tests.problems.pairing import brute_force
from tests.search.test_tree import cover


@dataclass(frozen=True)
class AfterDives:
    """Ends the run."""

    dives: int

    def is_ready(self, search):
        if search.run.counts["cut_dives"] >= self.dives:
            raise OutOfTime
        return False

    def when_idle(self, search):
        raise AssertionError("it is never ready")


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_it_comes_close_to_the_optimum_and_leaves_the_bound_alone(seed):
    problem, pairings, _ = case(seed)
    optimum, without = brute_force.least_objective(problem, pairings), alone(problem)

    result = alone(problem, "cut_diving", AfterDives(4))

    assert result.counts["cut_dives"] == 4
    assert optimum - 1e-6 <= result.objective <= 1.02 * optimum < without.objective
    assert result.lower_bound == without.lower_bound


def test_listed_columns_get_no_dive():
    result = crewlab.solve(cover(0), heuristics=["cut_diving"])
    assert result.no_effect == ["heuristics=cut_diving has no effect, since the columns are listed, not priced."]


@pytest.mark.parametrize("wrong", [{"threshold": 0}, {"tasks_per_link": 0}, {"rise": 0}, {"noise": 2}])
def test_wrong_parameters_are_refused(wrong):
    with pytest.raises(crewlab.InputError, match=next(iter(wrong))):
        build("heuristics", "cut_diving", **wrong)
