"""The base class for new problems and its graph builder, against brute force."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

import crewlab
from crewlab.model.decisions import Avoid
from crewlab.plugin import (
    TERMINAL,
    Amounts,
    GraphBuilder,
    InputError,
    Link,
    Refusal,
    Resource,
    Run,
    Solution,
    Steps,
    Take,
)
from crewlab.problems.priced import enumeration
from crewlab.search.bounds import Bounds
from tests.pricing.random_graphs import paths_of, route_of
from tests.problems.priced.small_routes import STEPS, Routes, legal_routes, optimum, random_routes


def by_route(columns, numbers):
    return {tuple(columns.routes.at(column).tolist()): numbers[column] for column in range(len(columns))}


@pytest.mark.parametrize("seed", range(20))
def test_the_listed_master_holds_exactly_the_legal_routes(seed):
    problem = random_routes(seed)
    columns = problem.master(False, Run()).columns
    assert by_route(columns, columns.costs) == legal_routes(problem)


@pytest.mark.parametrize(
    "choices",
    [{}, {"method": "subproblem"}, {"method": "direct"}, {"recipe": "priced_duties"}],
    ids=["default", "subproblem", "direct", "plain colgen"],
)
@pytest.mark.slow
def test_every_method_proves_the_optimum(choices):
    statuses = set()
    for seed in range(30):
        problem = random_routes(seed)
        result = crewlab.solve(problem, **choices, threads=1)
        statuses.add(result.status)
        assert (math.inf if result.status == "infeasible" else result.objective) == pytest.approx(optimum(problem))
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("seed", range(30))
def test_a_graph_holds_the_routes_that_the_decisions_allow_at_their_reduced_cost(seed):
    class GraphOnly(Routes):
        def route_cost(self, route, graph_cost):
            return graph_cost

    random = np.random.default_rng(seed)
    given = random_routes(seed)
    problem = GraphOnly(**vars(given))
    master, columns = problem.master(True, Run()), problem.master(False, Run()).columns
    decisions = [Avoid(random.integers(STEPS, size=seed % 2))]
    for forced in (True, False, False):
        route = [TERMINAL, *columns.routes.at(random.integers(len(columns))).tolist(), TERMINAL]
        place = random.integers(len(route) - 1)
        decisions.append(Link(route[place], route[place + 1], forced))
    if seed % 3 == 0:
        decisions.append(Take(columns.take([0])))
    restrictions, duals = master.restrictions(decisions), random.uniform(-20, 40, len(master.rows))

    in_graphs = {
        route_of(graph, arcs): cost
        for graph in master.network.graphs(duals, restrictions, 0.0, Run())
        for source in range(len(graph.sources))
        for arcs, cost in paths_of(graph, source).items()
    }

    allowed = columns.take(np.flatnonzero(restrictions.allows(columns)))
    with_tasks = {route: cost for route, cost in in_graphs.items() if min(route) < master.network.tasks}
    assert with_tasks == pytest.approx(by_route(allowed, allowed.reduced_costs(duals)))


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"route_cost": lambda self, route, cost: cost - 1}, "the graph must never cost more"),
        ({"route_cost": lambda self, route, cost: None}, "a cost must be a number"),
        ({"route_costs": lambda self, routes, costs: costs[:1]}, "route_costs gave 1 costs"),
        ({"cost_ceiling": 5}, "above the cost_ceiling 5"),
        ({"cost_floor": 500}, "below the cost_floor 500"),
        ({"cost_step": 35}, "no multiple of the cost_step 35"),
        ({"cost_step": 3}, "uncovered_cost 70 is no multiple"),
        ({"graph": lambda self: None}, "must return a GraphBuilder"),
    ],
)
def test_a_broken_promise_ends_the_run(members, message):
    problem = type("Broken", (Routes,), members)(**vars(random_routes(1)))
    with pytest.raises(InputError, match=message):
        crewlab.solve(problem)


def test_a_cost_floor_sharpens_the_bound_and_keeps_it_true():
    sharper = 0
    for seed in range(1, 40):
        plain = random_routes(seed)
        floor = min(legal_routes(plain).values())
        floored = type("Floored", (Routes,), {"cost_floor": floor})(**vars(plain))
        master, columns = floored.master(True, Run()), plain.master(False, Run()).columns
        best, random = optimum(plain), np.random.default_rng(seed)
        for highest in (10, 20, 40, 80):
            duals = master.rows.clip(random.uniform(-highest / 4, highest, len(master.rows)))
            arguments = master.restrictions([]), duals, columns.reduced_costs(duals).min()
            with_floor, without = (Bounds(each).priced(*arguments) for each in (master, plain.master(True, Run())))
            assert without <= with_floor <= best
            sharper += with_floor > without
    assert sharper > 20


def test_the_greedy_pass_gives_a_legal_solution_or_none():
    found = []
    for seed in range(60):
        problem = random_routes(seed)
        if (columns := problem.filled_greedily(Run())) is None:
            assert problem.uncovered_cost == math.inf
            continue
        verdict = problem.check(problem.solution(columns))
        assert verdict.faults == []
        assert verdict.cost == pytest.approx(columns.costs.sum())
        found.append(columns.routes.lengths.max(initial=0))
    assert 40 <= len(found) < 60
    assert max(found) >= 3


TWO = Steps.of(["a", "b"], [0, 10], [5, 15])


@pytest.mark.parametrize(
    ("building", "message"),
    [
        (lambda: Steps.of(["a", "a"], [0, 1], [1, 2]), "2 steps have the id a"),
        (lambda: Steps.of(["a", "b"], [0, 3], [1, 2]), "step b runs from 3 to 2"),
        (lambda: Steps.of(["a", "b"], [0], [1]), "needs a start and an end"),
        (lambda: GraphBuilder(TWO, ([1], [0]), Amounts()), "from b to a does not go forward"),
        (lambda: GraphBuilder(TWO, ([0, 0], [1, 1]), Amounts()), "from a to b is given twice"),
        (lambda: GraphBuilder(TWO, ([0], [2]), Amounts()), "from 0 to 1"),
        (lambda: GraphBuilder(TWO, ([0], [1]), Amounts(connection=[1, 2])), "must be one number or 1, not 2"),
        (lambda: GraphBuilder(TWO, ([0], [1]), Amounts(step=[1, math.nan])), "`step` holds NaN"),
        (lambda: GraphBuilder(TWO, ([], []), Amounts(), [Resource(Amounts(), per_unit=-1)]), "not negative"),
    ],
)
def test_bad_data_is_named(building, message):
    with pytest.raises(InputError, match=re.escape(message)):
        building()


def test_too_many_routes_to_list_are_refused(monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_ROUTES", 10)
    with pytest.raises(Refusal, match="use method=colgen"):
        random_routes(0).master(False, Run())


def test_the_fingerprint_follows_the_data_whether_or_not_the_graph_shows_it():
    class Unseen(Routes):
        def graph(self):
            return random_routes(1).graph()

    problem = Unseen(**vars(random_routes(1)))
    assert problem.fingerprint() == Unseen(**vars(random_routes(1))).fingerprint()
    assert problem.fingerprint() != replace(problem, loads=problem.loads + 1).fingerprint()


def test_a_solution_is_drawn_and_an_unknown_step_is_named():
    problem = random_routes(1)
    solution = Solution("routes.csv", ("route", "step"), [("x", "s0"), ("x", "s8"), ("y", "s1")])
    bars = [(bar.line, bar.label, bar.kind, bar.start) for bar in problem.bars(solution)]
    starts = problem.starts
    assert bars == [
        ("route 1", "s0", "task", starts[0]),
        ("route 1", "s8", "deadhead", starts[8]),
        ("route 2", "s1", "task", starts[1]),
    ]
    with pytest.raises(InputError, match="route x: there is no step s99"):
        problem.routes_in(replace(solution, records=[("x", "s99")]))
