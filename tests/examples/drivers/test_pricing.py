"""The model and the pricer of the bus drivers, against all shifts that the checker accepts."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linprog, milp

import crewlab
from crewlab.plugin import TERMINAL, Ban, Deadline, Link, Ragged, Run, Take
from tests.examples.drivers.days import DriverProblem, bus_drivers, edgy_day, legal_shifts

pytestmark = pytest.mark.slow
EXACT = {"proof_within": np.inf}


@cache
def enumerated(seed):
    """The problem, its shifts, their costs, and the matrix of legs by shifts."""
    day = edgy_day(seed)
    shifts = legal_shifts(day)
    matrix = np.array([[leg in shift for shift in shifts] for leg in range(len(day.start))], float)
    return DriverProblem(f"edgy {seed}", day), list(shifts), np.array(list(shifts.values()), float), matrix


def some_duals(seed):
    """Near the LP's, where many shifts are about equal; and high ones, under which the longest shifts win."""
    problem, _, costs, matrix = enumerated(seed)
    random, legs = np.random.default_rng(seed), problem.leg_count
    optimal = linprog(costs, A_eq=matrix, b_eq=np.ones(legs)).eqlin.marginals
    yield from (optimal + random.normal(0, noise, legs) for noise in (0, 5, 50))
    yield from (random.uniform(-highest / 3, highest, legs) for highest in (300, 500, 1500) for _ in range(3))


@pytest.mark.parametrize("seed", range(30))
def test_the_listed_shifts_are_those_of_the_checker(seed):
    problem, shifts, costs, _ = enumerated(seed)
    columns = problem.master(False, Run()).columns
    listed = {tuple(columns.routes.at(column).tolist()): columns.costs[column] for column in range(len(columns))}
    assert listed == dict(zip(shifts, costs, strict=True))


@pytest.mark.parametrize("seed", range(30))
def test_the_pricer_finds_the_least_reduced_cost(seed):
    problem, _, costs, matrix = enumerated(seed)
    master = problem.master(True, Run())
    pricer = bus_drivers.ShiftLabels(width=1, **EXACT).start(master.network, Run())
    for duals in some_duals(seed):
        least = min(0.0, (costs - duals @ matrix).min())
        priced = pricer.price(duals, master.restrictions([]), Deadline())
        assert priced.columns.reduced_costs(duals).min(initial=0) == pytest.approx(least, abs=1e-4)
        assert priced.bound == pytest.approx(least, abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_the_pricer_finds_a_shift_that_is_barely_attractive(seed):
    """A completion bound that is too high, or dominance by a rival that cannot end as it does, would hide it."""
    problem, shifts, costs, matrix = enumerated(seed)
    master, random = problem.master(True, Run()), np.random.default_rng(seed)
    pricer = bus_drivers.ShiftLabels(**EXACT).start(master.network, Run())
    for target in random.choice(len(shifts), 60, p=costs**6 / np.sum(costs**6)):
        legs = list(shifts[target])
        duals = np.full(problem.leg_count, -1000.0)
        duals[legs] = 30
        duals[random.integers(problem.leg_count, size=2)] = random.uniform(0, 100, 2)
        duals[[legs[0], legs[-1]]] += (costs[target] + 0.5 - duals[legs].sum()) / min(len(legs), 2)
        least = (costs - duals @ matrix).min()
        assert pricer.price(duals, master.restrictions([]), Deadline()).bound == pytest.approx(least, abs=1e-4)


def test_a_search_that_is_too_narrow_still_gives_a_true_bound():
    weaker = 0
    for seed in range(30):
        problem, _, costs, matrix = enumerated(seed)
        master = problem.master(True, Run())
        pricer = bus_drivers.ShiftLabels(width=1, proof_width=1).start(master.network, Run())
        for duals in some_duals(seed):
            least = (costs - duals @ matrix).min()
            bound = pricer.price(duals, master.restrictions([]), Deadline()).bound
            assert bound <= least + 1e-9
            weaker += bound < min(least, 0) - 1
    assert weaker


@pytest.mark.parametrize("seed", range(30))
def test_the_pricer_obeys_decisions_against_its_best_shifts(seed):
    problem, shifts, costs, matrix = enumerated(seed)
    master, random = problem.master(True, Run()), np.random.default_rng(seed)
    columns = problem.network.columns_of_routes(Ragged.of(shifts), Run())
    pricer = bus_drivers.ShiftLabels(**EXACT).start(master.network, Run())
    for duals in some_duals(seed):
        reduced = costs - duals @ matrix
        best, second, third = np.argsort(reduced)[:3]
        route = [TERMINAL, *shifts[second], TERMINAL]
        place = random.integers(len(route) - 1)
        decisions = [Ban(int(columns.keys[best])), Link(route[place], route[place + 1], bool(random.integers(2)))]
        if random.random() < 0.2:
            decisions = [Take(columns.take([third]))]
        restrictions = master.restrictions(decisions)
        least = reduced[restrictions.allows(columns)].min(initial=0)
        priced = pricer.price(duals, restrictions, Deadline())
        assert restrictions.allows(priced.columns).all()
        assert priced.columns.reduced_costs(duals).min(initial=0) == pytest.approx(least, abs=1e-4)
        assert priced.bound == pytest.approx(least, abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_the_proven_optimum_is_that_of_all_shifts(seed):
    problem, _, costs, matrix = enumerated(seed)
    optimum = milp(costs, constraints=LinearConstraint(matrix, 1, 1), integrality=1, options={"mip_rel_gap": 0}).fun
    result = crewlab.solve(problem, threads=1, time_limit=None)
    assert (result.status, result.objective) == ("optimal", round(optimum))
