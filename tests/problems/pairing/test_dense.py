"""The recipe for dense networks, on timetables small enough to list all their pairings."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import crewlab
from crewlab.plugin import Ragged, Recipe, Run, build
from crewlab.pricing.legs.repair import reductions_for
from crewlab.problems.pairing import density
from crewlab.runtime.deadline import Deadline
from tests.problems.pairing.brute_force import random_problem
from tests.problems.pairing.test_network import listed
from tests.problems.pairing.test_solving import FRACTIONAL_SEEDS, case

AIRLINE = build("instance", "airline", legs=300, rules="pay_credit", seed=2).load()


@pytest.mark.slow
@pytest.mark.parametrize("gap", [0.3, 0.01])
@pytest.mark.parametrize("seed", FRACTIONAL_SEEDS[:5])
def test_the_gap_is_proven_and_no_bound_is_above_the_optimum(seed, gap):
    problem, _, optimum = case(seed)
    result = crewlab.solve(problem, recipe="dense_pairing", gap=gap, threads=1)

    assert all(point.lower_bound is None or point.lower_bound <= optimum + 1e-6 for point in result.trace)
    assert result.objective >= optimum - 1e-6
    assert result.net_gap <= gap + 1e-9


@pytest.mark.slow
def test_a_bound_from_lowered_duals_lies_just_below_the_lp_value_of_the_pricer_on_duties():
    exact = crewlab.solve(AIRLINE, pricing="pareto", lp="simplex", branching="none", gap=0, threads=1)
    results = [crewlab.solve(AIRLINE, recipe="dense_pairing", branching="none", threads=count) for count in (1, 2)]

    for result in results:
        assert exact.lp_value - 0.01 * (exact.lp_value - result.unavoidable) <= result.lower_bound <= exact.lp_value


@pytest.mark.slow
def test_a_partial_round_gives_attractive_legal_columns_and_no_bound():
    found = 0
    for seed in range(10):
        problem = random_problem(np.random.default_rng(seed))
        _, legal = listed(problem)
        master = problem.master(True, Run())
        duals = np.where(np.arange(len(master.rows)) < len(problem.legs), 900.0, 0.0)
        partial = replace(master.restrictions(()), around=Ragged.of([]))

        priced = build("pricing", "leg_labels").start(master.network, Run(seed=seed)).price(duals, partial, Deadline())

        assert priced.bound is None
        assert set(priced.columns.keys) <= set(legal.keys[legal.reduced_costs(duals) < 0])
        found += len(priced.columns)
    assert found > 10


def test_the_leg_that_attractive_routes_share_takes_the_blame():
    """Step 9 is a deadhead."""
    routes, reduced = Ragged.of([[0, 1, 9], [0, 2], [0, 3]]), np.array([-6.0, -6.0, -6.0])

    blamed, even = (reductions_for(routes, reduced, 4, power) for power in (4.0, 0.0))

    for reductions in (blamed, even):
        assert all(reductions[0] + reductions[leg] >= 6 - 1e-9 for leg in (1, 2, 3))
    assert blamed.sum() < 6.2 < 7 < even.sum()


@pytest.mark.parametrize("seed", range(5))
def test_connections_are_counted_as_pair_by_pair(seed):
    problem = random_problem(np.random.default_rng(seed))
    rules = problem.rules
    longest = min(rules.rest_gap - 1, rules.max_gap, rules.max_connection or np.inf)
    pairs = [
        one.destination == other.origin and rules.min_connection <= other.departs - one.arrives <= longest
        for one, other in product(problem.legs, repeat=2)
    ]
    assert density.count_connections(problem.timetable, rules) == sum(pairs)


def test_a_dense_timetable_has_its_own_default_unless_a_rule_is_a_function(monkeypatch):
    assert replace(AIRLINE).defaults(None) == Recipe.named("pairing")
    monkeypatch.setattr(density, "DENSE_CONNECTIONS", 10)
    black_box = build("instance", "airline", legs=300, rules="galia_black_box").load()

    assert replace(AIRLINE).defaults(None) == Recipe.named("dense_pairing")
    assert black_box.defaults(None) == Recipe.named("pairing")
