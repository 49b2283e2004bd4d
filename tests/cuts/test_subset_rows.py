"""Subset rows under pricing, against all pairings listed by the checker and a model that is written out by hand."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

import crewlab
from crewlab.model.subset_rows import SubsetRow
from crewlab.plugin import Count, Ragged, Run, build
from crewlab.problems.pairing.problem import PairingProblem
from crewlab.problems.pairing.timetable import BaseLimits
from crewlab.search.bounds import Bounds
from tests.problems.pairing import brute_force
from tests.search.engine import priced_loop, solved

# Of the first few hundred, some whose LP solution breaks a subset row.
SEEDS = [5, 32, 46, 123, 141, 227]


@cache
def case(seed):
    """A problem with tight daily limits, and all its pairings: as brute force lists them, and as columns."""
    random = np.random.default_rng(seed)
    timetable, rules = brute_force.random_timetable(random, 14), brute_force.random_rules(random)
    duties = {(base, day): int(random.integers(3)) for base in "AB" for day in range(3)}
    timetable = replace(timetable, bases=("A", "B"), base_limits=BaseLimits(duties, {"A": 700.0}))
    problem = PairingProblem(timetable, replace(rules, callbacks=()))
    pairings = brute_force.legal_pairings(problem)
    owners = np.array([pairing.base for pairing in pairings], np.int32)
    return problem, pairings, problem.network.columns(owners, Ragged.of([each.route for each in pairings]), Run())


def lp_with(problem, columns, added):
    """The LP over all columns. Each row has a slack variable, and that of a soft limit also eases its cuts."""
    rows, legs, matrix = problem.network.rows, len(problem.legs), columns.matrix().toarray()
    whole = np.hstack([matrix, np.diag([1] * legs + [-1] * (len(rows) - legs))])
    costs = np.concatenate([columns.costs, rows.shortfall_price[:legs], rows.excess_price[legs:]])
    further = [
        np.floor(whole[list(row.rows)].sum(axis=0) / 2)
        if isinstance(row, SubsetRow)
        else np.pad(row.entries(columns), (0, len(rows)))
        for row in added
    ]
    limits = [*rows.upper[legs:], *(row.upper for row in added)]
    return linprog(costs, np.vstack([whole[legs:], *further]), limits, whole[:legs], np.ones(legs)).fun


def separated(node, run):
    return build("cuts", "subset_rows", least_violation=0.01).separate(node, run)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_priced_lp_with_cuts_is_that_over_all_pairings(seed):
    problem, pairings, columns = case(seed)
    loop = priced_loop(problem, lp=["simplex", "dense", "pdhg"][seed % 3])
    root = solved(loop)
    cuts = separated(root, loop.run)
    assert cuts
    assert all(root.total(cut) > cut.upper for cut in cuts)

    node = solved(loop, cuts, root)
    truth = lp_with(problem, columns, cuts)
    assert (node.objective, node.bound) == pytest.approx((truth, truth))
    assert root.objective - 1e-6 <= node.bound <= brute_force.least_objective(problem, pairings) + 1e-6

    mixed = [cuts[0], Count(per_column=1, owners=[0], upper=1), *cuts[1:]]
    node = solved(loop, mixed, node)
    assert node.bound == pytest.approx(lp_with(problem, columns, mixed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_pricer_finds_the_least_reduced_cost_under_any_cuts(seed):
    problem, _, columns = case(seed)
    random, loop, rows = np.random.default_rng(seed), priced_loop(problem), problem.network.rows
    countable = np.setdiff1d(np.arange(len(rows)), problem.network.base_rows.credit)
    # More than a word of bits.
    cuts = [SubsetRow.of(random.choice(countable, size, replace=False).tolist(), rows) for size in [3, 5] * 40]
    formulation = loop.formulation.under(cuts, None)
    matrix = columns.matrix().toarray()
    matrix = np.vstack([matrix, *(matrix[list(cut.rows)].sum(axis=0) // 2 for cut in cuts)])
    assert np.array_equal(formulation.lifted(columns).matrix().toarray(), matrix)

    for _ in range(5):
        duals = np.append(random.uniform(0, 2500, len(problem.legs)), -random.uniform(0, 2, len(rows) - 14))
        duals = np.append(duals, -random.uniform(0, 200, len(cuts)) * (random.random(len(cuts)) < 0.9))
        priced = formulation.pricer.price(duals, formulation.restrictions(cuts), loop.run.deadline)
        least = min(0, (columns.costs - duals @ matrix).min())
        assert priced.bound == pytest.approx(least, abs=1e-6)
        assert priced.columns.reduced_costs(duals).min(initial=0) == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_no_cut_removes_a_solution_that_has_the_taken_pairing(seed):
    problem, pairings, columns = case(seed)
    random, rows = np.random.default_rng(seed), problem.network.rows
    countable = np.setdiff1d(np.arange(len(rows)), problem.network.base_rows.credit).tolist()
    sets = list(combinations(countable, 3))
    for _ in range(8):
        chosen = brute_force.disjoint(random, pairings, len(problem.legs))
        taken, rest = columns.take(chosen[:1]), columns.take(chosen[1:])
        for number in random.choice(len(sets), 60):
            for cut in (SubsetRow.of(sets[number], rows), SubsetRow.of(sets[number], rows, [taken])):
                assert cut.total([taken], rest, np.ones(len(rest))) <= cut.upper


@pytest.mark.parametrize("seed", SEEDS)
def test_the_defaults_prove_the_optimum(seed):
    problem, pairings, _ = case(seed)

    result = crewlab.solve(problem, gap=0, threads=1)

    optimum = brute_force.least_objective(problem, pairings)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    assert result.lp_value == pytest.approx(brute_force.least_objective(problem, pairings, whole=False), rel=1e-3)


def test_duals_at_which_excess_would_pay_prove_nothing():
    problem, _, _ = case(SEEDS[0])
    rows, day = problem.network.rows, len(problem.legs)
    cuts = [SubsetRow.of([0, 1, day], rows)]
    formulation = priced_loop(problem).formulation.under(cuts, None)

    def bound(share):
        duals = np.zeros(len(rows) + 1)
        duals[[day, -1]] = -share * rows.excess_price[day]
        return Bounds(formulation.master).priced(formulation.restrictions(cuts), duals, 0.0)

    assert bound(0.6) == -np.inf < bound(0.4)


def test_too_large_a_network_gets_no_cuts():
    problem, _, _ = case(SEEDS[0])
    result = crewlab.solve(problem, cuts=[build("cuts", "subset_rows", most_arcs=5)], heuristics=[], gap=0)
    assert not result.counts.get("cuts")
    assert "the network has more than 5 arcs" in result.no_effect[0]


@pytest.mark.parametrize("wrong", [{"most_rows": 2}, {"per_round": 0}, {"least_violation": 0.5}])
def test_wrong_parameters_are_refused(wrong):
    with pytest.raises(crewlab.InputError, match=next(iter(wrong))):
        build("cuts", "subset_rows", **wrong)
