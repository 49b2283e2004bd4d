import math
from dataclasses import replace

import numpy as np
import pytest

import crewlab
from crewlab.heuristics.parts.beam import Beam
from crewlab.heuristics.parts.partial_partitions import Partitions
from crewlab.lab.plugins.samples import least_cost
from crewlab.plugin import Columns, MatrixProblem, Rows, build
from tests.heuristics.test_each_alone import alone
from tests.search.test_tree import cover

AT_ONCE = build("heuristics", "beam_search", after_nodes=0)
ROUTES = build("instance", "routes", customers=24, stops=5, plans=25, seed=1).load()


def least_by_beam(pool, duals):
    partitions = Partitions(pool, temperature=2.0, sweeps=2)
    beam, least = Beam(partitions, partitions.root(duals), levels=5), math.inf
    while not beam.is_exhausted:
        if (found := beam.step(least)) is not None:
            assert np.all(pool.take(found).activity() == 1)
            least = min(least, pool.take(found).costs.sum())
    return least


@pytest.mark.parametrize("rows_per_group", [1, 9], ids=["one word of bits", "two words"])
def test_a_beam_that_runs_out_has_met_the_optimum_from_any_duals(rows_per_group):
    optima = []
    for seed in range(12):
        random = np.random.default_rng(seed)
        groups = np.arange(10 * rows_per_group).reshape(10, -1)
        covers = [random.permutation(groups)[: random.integers(2, 5)].ravel() for _ in range(12 + 3 * seed)]
        pool = Columns.of(groups.size, covers, random.uniform(-10, 40, len(covers)))
        optima.append(least_cost(Rows.of(groups.size), pool, integer=True))
        assert least_by_beam(pool, random.normal(0, 3, groups.size)) == pytest.approx(optima[-1])
    assert min(optima) < max(optima) == math.inf


@pytest.mark.parametrize("offset", [0.0, -5000.0, 5000.0])
def test_it_finds_the_best_routes_without_the_tree_and_leaves_the_bound_alone(offset):
    problem = replace(ROUTES, offset=offset)
    result = alone(problem, AT_ONCE)
    assert result.objective == pytest.approx(offset + least_cost(ROUTES.rows, ROUTES.columns, integer=True))
    assert result.lower_bound == alone(problem).lower_bound < result.objective


def test_by_default_it_joins_a_long_tree_and_leaves_a_short_one_alone():
    long = build("instance", "routes", customers=60, stops=7, plans=100, seed=1)
    result = crewlab.solve(long, recipe={"method": {"most_nodes": 60}}, cuts=[], threads=1)
    assert result.counts["beam_steps"] > 0
    assert "beam_steps" not in crewlab.solve(ROUTES, threads=1).counts


@pytest.mark.parametrize(
    ("problem", "most_columns", "reason"),
    [
        (cover(0), 30, "rows that each hold exactly one"),
        (MatrixProblem("soft", Rows.of(24, shortfall_price=500.0), ROUTES.columns), 30, "hold exactly one"),
        (ROUTES, 2, "more than most_columns=2"),
    ],
)
def test_it_says_why_it_stays_out(problem, most_columns, reason):
    result = alone(problem, replace(AT_ONCE, most_columns=most_columns))
    assert reason in result.no_effect[0]
    assert result.objective is None
