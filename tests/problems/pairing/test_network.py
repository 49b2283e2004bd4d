"""The oracle, the enumeration and every pricer on random timetables, against chains tried one by one."""

from dataclasses import replace

import numpy as np
import pytest

from crewlab.model.decisions import TERMINAL, Apart, Ban, Link, Requires, Take
from crewlab.model.errors import Refusal
from crewlab.problems.pairing import enumeration
from crewlab.problems.pairing.reachability import reachable
from crewlab.registry import build
from crewlab.runtime.arrays import Ragged
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from crewlab.runtime.threads import using_threads
from tests.problems.pairing.brute_force import coin, disjoint, legal_pairings, random_problem
from tests.problems.pairing.real_rules import KINDS, real_problems

PRICERS = ["shortest_path", "ksp", "lagrangian", "pareto", "pareto_merged", "leg_labels"]


def listed(problem):
    pairings = legal_pairings(problem)
    owners, routes = np.array([p.base for p in pairings], np.int32), Ragged.of([p.route for p in pairings])
    return pairings, problem.network.columns(owners, routes, Run())


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_the_network_holds_exactly_the_legal_pairings_at_their_cost(seed):
    problem = random_problem(np.random.default_rng(seed))
    assert_holds_the_legal_pairings(problem, *listed(problem))


def assert_holds_the_legal_pairings(problem, pairings, columns):
    assert columns.costs.tolist() == pytest.approx([pairing.cost for pairing in pairings])
    assert sorted(problem.master(False, Run()).columns.keys) == sorted(columns.keys)


def random_decisions(random, columns, reduced, legs):
    """They aim at the best columns, as a search does."""
    decisions = []
    for position in np.argsort(reduced)[: int(random.integers(0, 5))]:
        route = [TERMINAL, *columns.routes.at(position).tolist(), TERMINAL]
        place, (row, other) = int(random.integers(len(route) - 1)), random.choice(legs, 2, replace=False).tolist()
        link = Link(route[place], route[place + 1], forced=coin(random))
        options = [link, link, link, Ban(int(columns.keys[position])), Requires(row, other), Apart(row, other)]
        options += [] if decisions else [Take(columns.take([position]))]
        decisions.append(options[random.integers(len(options))])
    return decisions


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_every_pricer_agrees_with_enumeration(seed):
    random = np.random.default_rng(1000 + seed)
    problem = random_problem(random)
    _, columns = listed(problem)
    assert_pricers_agree(problem, columns, random, threads=1 + seed % 2)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_real_rule_is_priced_exactly(kind):
    changed = 0
    for seed in range(12):
        without, problem = real_problems(kind, seed)
        pairings, columns = listed(problem)
        assert_holds_the_legal_pairings(problem, pairings, columns)
        assert_pricers_agree(problem, columns, np.random.default_rng(seed), threads=1)
        if changed < 3:
            changed += pairings != legal_pairings(without)
    assert changed == 3, "the rule should bind"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_price_on_changes_is_priced_exactly(seed):
    random = np.random.default_rng(3000 + seed)
    problem = random_problem(random)
    problem = replace(problem, rules=replace(problem.rules, costs=replace(problem.rules.costs, changed_pairing=400)))
    pairings, columns = listed(problem)
    problem, _ = problem.replanned(problem.solution(columns.take(disjoint(random, pairings, len(problem.legs)))), None)
    network = problem.master(True, Run()).network
    columns = network.columns(columns.owners, columns.routes, Run())
    assert sorted(problem.master(False, Run()).columns.keys) == sorted(columns.keys)
    assert_pricers_agree(problem, columns, random, threads=1)


def assert_pricers_agree(problem, columns, random, threads):
    master, legs, run = problem.master(True, Run()), len(problem.legs), Run()
    pricers = {name: build("pricing", name).start(master.network, run) for name in PRICERS}
    # With no gap to aim for, it lowers the duals for its bound however attractive the routes are.
    pricers["leg_labels, proving"] = build("pricing", "leg_labels").start(master.network, Run(gap=np.inf))
    for turn in range(4):
        duals = np.concatenate([random.uniform(-200, 700, legs), -random.uniform(0, 1, len(master.rows) - legs)])
        # The rows of standing pairings come last, and reward them.
        duals[len(problem.network.rows) :] *= -400
        restrictions = master.restrictions(random_decisions(random, columns, columns.reduced_costs(duals), legs))
        allowed = restrictions.allows(columns)
        if turn % 2:
            # Near the end of column generation few columns are attractive, and the proof is what is hard.
            slack = columns.reduced_costs(duals)[allowed] / columns.lengths[allowed]
            duals[:legs] += slack.min(initial=0) + random.choice([-1, 5])
        reduced = np.where(allowed, columns.reduced_costs(duals), np.inf)
        best, true = reduced.min(initial=0), dict(zip(columns.keys.tolist(), reduced, strict=True))
        for name, pricer in pricers.items():
            with using_threads(threads):
                priced = pricer.price(duals, restrictions, Deadline())
            given = priced.columns.reduced_costs(duals).tolist()
            assert given == pytest.approx([true[key] for key in priced.columns.keys.tolist()]), name
            assert all(cost < 0 for cost in given), name
            bound_at = duals if priced.bound_at is None else priced.bound_at
            best_there = columns.reduced_costs(bound_at)[allowed].min(initial=0)
            assert priced.bound is None or priced.bound <= best_there + 1e-7, name
            assert np.all(bound_at <= duals), name
            if name != "shortest_path":
                assert bool(given) == (best < -1e-6), name
                assert given or priced.bound >= -1e-6, name


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.slow
def test_a_leg_is_reachable_if_a_legal_pairing_operates_it(seed):
    problem = random_problem(np.random.default_rng(2000 + seed))
    operated = {step for pairing in legal_pairings(problem) for step in pairing.route}
    legs = np.arange(len(problem.legs))
    for leg_by_leg in (False, True):
        assert reachable(problem.network, legs, leg_by_leg, Deadline()) == {leg: leg in operated for leg in legs}


def test_listing_too_many_pairings_is_refused(monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_PAIRINGS", 100)
    with pytest.raises(Refusal, match="use method=colgen"):
        build("instance", "airline", legs=100).load().master(False, Run())
