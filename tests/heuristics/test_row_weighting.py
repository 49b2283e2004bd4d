from dataclasses import dataclass, replace

import numpy as np
import pytest

import crewlab
from crewlab.heuristics.parts.cover_cores import cooled_duals
from crewlab.lab.plugins.samples import least_cost
from crewlab.plugin import Columns, MatrixProblem, OutOfTime, Rows
from crewlab.runtime.deadline import Deadline
from tests.cuts.test_cliques import odd_cycles
from tests.heuristics.test_each_alone import alone
from tests.search.test_tree import cover


def random_cover(seed, cost_of, count=120):
    random = np.random.default_rng(seed)
    covers = [[], *(random.choice(25, random.integers(2, 6), replace=False) for _ in range(count))]
    return MatrixProblem("cover", Rows.of(25, upper=np.inf), Columns.of(25, covers, cost_of(random, count + 1)))


@dataclass(frozen=True)
class AfterParts:
    parts: int

    def is_ready(self, search):
        if search.run.counts["cover_parts"] >= self.parts:
            raise OutOfTime
        return False

    def when_idle(self, search):
        raise AssertionError("it is never ready")


COSTS = {
    "equal": lambda random, count: np.ones(count),
    "whole": lambda random, count: random.integers(10, 20, count),
    "tiny": lambda random, count: random.uniform(1e-3, 2e-3, count),
}


@pytest.mark.parametrize("cost_of", COSTS.values(), ids=COSTS)
def test_it_finds_the_best_cover_without_the_tree(cost_of):
    problem = random_cover(1, cost_of)
    result = alone(problem, "row_weighting", AfterParts(40))
    assert result.counts["cover_parts"] > 0
    assert result.objective == pytest.approx(least_cost(problem.rows, problem.columns, integer=True))
    assert result.lower_bound == alone(problem).lower_bound


def test_cooled_duals_come_close_to_the_lp_value():
    problem = random_cover(2, COSTS["whole"])
    duals = cooled_duals(problem.columns, np.zeros(25), np.geomspace(5, 0.05, 20), Deadline())
    bound = duals.sum() + np.minimum(problem.columns.reduced_costs(duals), 0).sum()
    assert duals.min() >= 0
    assert 0.98 <= bound / least_cost(problem.rows, problem.columns) <= 1


def test_by_default_a_large_pool_has_a_cover_before_its_first_lp():
    problem = random_cover(3, COSTS["equal"], count=10_000)
    result = crewlab.solve(problem, threads=1)
    # No column has more than 5 of the 25 rows.
    assert min(point.objective or np.inf for point in result.trace if point.iteration == 0) <= 6
    assert (result.status, result.objective) == ("optimal", 5)


def with_first_cost(cost):
    columns = cover(0).columns
    return replace(cover(0), columns=columns.at_costs(np.append(cost, columns.costs[1:])))


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (odd_cycles(0), "rows that each need at least one"),
        (replace(cover(0), rows=Rows.of(20, 2.0, np.inf)), "rows that each need at least one"),
        (with_first_cost(0.0), "positive costs"),
        (with_first_cost(1e12), "nine digits"),
        (MatrixProblem("bare row", Rows.of(2, upper=np.inf), Columns.of(2, [[0]], [1])), "a row has no column"),
    ],
)
def test_it_says_why_it_stays_out(problem, reason):
    result = alone(problem, "row_weighting")
    assert reason in result.no_effect[0]
    assert "cover_parts" not in result.counts
