"""The network refined by duty functions that follow no pattern, against chains tried one by one."""

import zlib
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import crewlab
from crewlab.formats.rules import read_rules
from crewlab.methods import function_free_bound
from crewlab.model.restrictions import Learnt
from crewlab.pricing.paths import refinement
from crewlab.pricing.paths.driver import routes_of
from crewlab.problems.callbacks import Callback
from crewlab.problems.pairing import duty_answers
from crewlab.problems.pairing.duty_answers import duties_of
from crewlab.problems.pairing.example_rules import within_far117_tables
from crewlab.problems.pairing.judge import Judge
from crewlab.problems.pairing.problem import PairingProblem
from crewlab.problems.pairing.rules import PairingRules
from crewlab.registry import build
from crewlab.runtime.arrays import Ragged
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from tests.problems.pairing.brute_force import least_objective, legal_pairings, random_rules, random_timetable
from tests.problems.pairing.real_rules import busy_timetable, real_problems
from tests.problems.pairing.test_network import PRICERS, assert_pricers_agree, listed
from tests.problems.pairing.test_regulations import duty

pytestmark = pytest.mark.slow


def arbitrary(duty, salt):
    """A duty's answer says nothing of those that begin with it, or of any other."""
    draw = zlib.crc32(repr((salt, [(leg.name, leg.deadhead) for leg in duty])).encode()) % 100
    return False if draw < 35 else 9.0 * draw if draw < 60 else True


def under(problem, *callbacks):
    return replace(problem, rules=replace(problem.rules, callbacks=callbacks))


def arbitrary_problem(seed):
    """Every other one has tables, aircraft and the like too."""
    random = np.random.default_rng([19, seed])
    problem = PairingProblem((busy_timetable if seed % 4 else random_timetable)(random, 11), random_rules(random))
    if seed % 2:
        problem, _ = real_problems("function", seed)
    return under(problem, *problem.rules.callbacks, Callback(arbitrary, "duty", {"salt": seed})), random


@pytest.mark.parametrize("seed", range(10))
def test_every_pricer_agrees_with_enumeration(seed):
    problem, random = arbitrary_problem(seed)
    pairings, columns = listed(problem)
    assert columns.costs.tolist() == pytest.approx([pairing.cost for pairing in pairings])
    assert_pricers_agree(problem, columns, random, threads=1 + seed % 2)


@pytest.mark.parametrize("seed", range(4))
def test_bounds_stay_true_when_refining_gives_up_and_answers_are_forgotten(monkeypatch, seed):
    monkeypatch.setattr(refinement, "_PATIENCE", 0)
    monkeypatch.setattr(refinement, "_MANY_WRONG", 1 + 1000 * (seed % 2))
    monkeypatch.setattr(duty_answers, "MOST_NODES", 60)
    problem, random = arbitrary_problem(4 * seed + 2)
    _, columns = listed(problem)
    everything = problem.master(True, Run()).restrictions([])
    for name in PRICERS:
        pricer = build("pricing", name).start(problem.network, Run())
        for _ in range(5):
            duals = np.zeros(len(everything.rows))
            duals[: len(problem.legs)] = random.uniform(0, 700, len(problem.legs))
            true = dict(zip(columns.keys.tolist(), columns.reduced_costs(duals), strict=True))
            priced = pricer.price(duals, everything, Deadline())
            given = priced.columns.reduced_costs(duals).tolist()
            assert given == pytest.approx([true[key] for key in priced.columns.keys.tolist()]), name
            assert priced.bound is None or priced.bound <= min([0, *true.values()]) + 1e-7, name

    best = least_objective(problem, legal_pairings(problem), whole=True)
    result = crewlab.solve(problem, method=build("method", "colgen", most_nodes=10), heuristics=[], gap=0)
    assert result.lower_bound <= best + 1e-6


def test_a_known_fault_is_no_arc_and_hides_no_rival():
    faults = 0
    for seed in range(2, 26, 4):
        problem, random = arbitrary_problem(seed)
        problem = under(problem, problem.rules.callbacks[-1])
        _, columns = listed(problem)
        network, run = problem.network, Run()
        network.refine(Ragged.of([pairing.route for pairing in legal_pairings(under(problem))]), run)
        faults += run.counts["duties_rejected"]
        duals = np.zeros(len(network.rows))
        duals[: len(problem.legs)] = random.uniform(300, 900, len(problem.legs))

        priced = build("pricing", "pareto").start(network, run)
        bound = priced.price(duals, problem.master(True, run).restrictions([]), Deadline()).bound
        assert bound == pytest.approx(columns.reduced_costs(duals).min(initial=0), abs=1e-6)
        assert run.counts["refinements"] == run.counts["refined_searches"] == 0
    assert faults > 100


def short(duty, minutes=420):
    return duty[-1].arrives - duty[0].departs <= minutes


def airline(*functions, legs=60):
    callbacks = [{"function": function, "scope": "duty"} for function in functions]
    return build("instance", "airline", legs=legs, rules={"defaults": ["pay_credit"], "callbacks": callbacks})


def duties_in(network, routes):
    steps = duties_of(network.flights, routes)
    return {tuple(steps.at(number).tolist()) for number in range(len(steps.lengths))}


def duties_on_arcs(problem, learnt, run):
    """At an infinite margin, no duty is left out for a better one."""
    network, restrictions = problem.network, replace(problem.master(True, run).restrictions([]), learnt=learnt)
    duties = set()
    for graph in network.graphs(np.zeros(len(network.rows)), restrictions, np.inf, run):
        each_arc = Ragged(np.arange(len(graph.head) + 1), np.arange(len(graph.head), dtype=np.int32))
        duties |= duties_in(network, routes_of(graph, each_arc))
    return duties


def test_asking_ahead_leaves_no_attractive_pairing_with_one_doubtful_duty():
    needed = spared = 0
    for seed in range(1, 17):
        asked = set()

        def recording(duty, asked=asked):
            asked.add(duty)
            return short(duty, 200)

        problem, random = arbitrary_problem(seed)
        _, columns = listed(under(problem))
        problem, run = under(problem, Callback(recording, "duty")), Run()
        network, every = problem.network, duties_on_arcs(problem, Learnt.NOTHING, run)
        network.refine(Ragged.of(sorted(every)[::4]), run)
        doubtful = every - duties_on_arcs(problem, Learnt.GUESSES, run)
        known = set(asked)

        duals = np.zeros(len(network.rows))
        duals[: len(problem.legs)] = random.uniform(0, 700, len(problem.legs))
        doubting = replace(problem.master(True, run).restrictions([]), learnt=Learnt.DOUBTS)
        list(network.graphs(duals, doubting, 0.0, run))

        as_legs = {steps: tuple(network.black_box.steps[step] for step in steps) for steps in doubtful}
        for column in np.flatnonzero(columns.reduced_costs(duals) < -0.01):
            own = [as_legs[steps] for steps in duties_in(network, columns.routes.take([column])) & doubtful]
            if len(own) == 1 and own[0] not in known:
                assert own[0] in asked
                needed += 1
        spared += len(set(as_legs.values()) - asked)
    assert min(needed, spared) > 20


def test_guessed_limits_bar_what_was_rejected_and_nothing_that_was_accepted():
    problem, run = airline(short).load(), Run()
    network, duties = problem.network, partial(duties_on_arcs, problem, run=run)
    every = duties(Learnt.NOTHING)
    legal = {steps for steps in every if short([network.black_box.steps[step] for step in steps])}
    shown = sorted(every)[::3]
    network.refine(Ragged.of(shown), run)
    assert duties(Learnt.ANSWERS) == legal | (every - set(shown))
    guessed = duties(Learnt.GUESSES)
    assert guessed >= legal & set(shown)
    assert len(guessed - legal) < len(duties(Learnt.ANSWERS) - legal) / 3


def test_each_duty_is_asked_about_once_in_a_run_and_runs_share_nothing():
    asked = Counter()

    def counting(duty):
        asked[duty] += 1
        return short(duty)

    problem, counts = airline(counting).load(), []
    for _ in range(2):
        run = Run()
        asked.clear()
        pricer = build("pricing", "pareto").start(problem.network, run)
        for dual in (900.0, 300.0, 900.0):
            pricer.price(np.full(len(problem.legs), dual), problem.master(True, run).restrictions([]), Deadline())
        assert set(asked.values()) == {1}
        assert run.counts["duties_asked"] == len(asked)
        counts.append(run.counts)
    assert counts[0] == counts[1]


@pytest.mark.parametrize("switches", [{}, {"ask_ahead": False}, {"guess_limits": False}, {"refine": False}])
def test_a_limit_as_a_function_has_the_lp_value_of_the_same_limit_as_data(monkeypatch, switches):
    monkeypatch.setattr(refinement, "_MANY_WRONG", 1)
    rules = {"defaults": ["pay_credit"], "limits": {"duty_minutes": 420}}
    as_data = crewlab.solve(build("instance", "airline", legs=40, rules=rules), branching="none", gap=0)
    pricing = build("pricing", "pareto", **switches)
    result = crewlab.solve(airline(short, legs=40), pricing=pricing, branching="none", gap=0)
    assert (result.status, result.lp_value) == ("lp_optimal", pytest.approx(as_data.lp_value))
    assert ("refined_searches" in result.counts) == switches.get("refine", True)
    assert ("without_functions" in result.seconds) == ("refine" in switches)
    assert ("doubts" in result.seconds) == (not switches)


@pytest.mark.parametrize("recipe", ["galia", "borndoerfer", "textbook"])
def test_the_papers_recipes_learn_nothing(recipe):
    result = crewlab.solve(arbitrary_problem(2)[0], recipe=recipe, lp="simplex", branching="none")
    assert result.counts["callbacks"] > 0
    assert not {"duties_asked", "rounds_without_functions"} & set(result.counts)


@pytest.mark.parametrize(("refine", "overdue"), [(False, 0.25), (True, 0.25), (True, 0.0)])
def test_a_pricer_that_proves_nothing_keeps_the_bound_without_the_function(monkeypatch, refine, overdue):
    """It is found before the root, after it, and in it."""
    monkeypatch.setattr(function_free_bound, "_OVERDUE_TIME", overdue)
    problem, _ = arbitrary_problem(2)
    free = least_objective(under(problem), legal_pairings(under(problem)), whole=False)
    best = least_objective(problem, legal_pairings(problem), whole=False)
    assert free < 0.99 * best

    def bound(share):
        method = build("method", "colgen", without_functions=share)
        pricing = build("pricing", "shortest_path", refine=refine)
        return crewlab.solve(problem, method=method, pricing=pricing, branching="none").lower_bound

    assert bound(0) < 0.99 * free <= bound(0.25) <= best


def test_the_far117_function_agrees_with_the_tables():
    random, outcomes = np.random.default_rng(0), Counter()
    timetable = random_timetable(random, 4)
    judge = Judge(timetable, read_rules(PairingRules, "far117"))
    for _ in range(1500):
        report, sectors = int(random.integers(24)) * 60 + int(random.choice([0, 59])), int(random.integers(1, 7))
        period = int(random.integers(17, 30)) * 30 + int(random.integers(2))
        legs = duty(report, period, sectors, flying=int(random.choice([300, 480, 481, 540, 541])))
        legs = [leg._replace(deadhead=bool(random.random() < 0.15)) for leg in legs]
        if len(judge.duties(legs)) == 1 and min(np.diff([leg.departs for leg in legs]), default=1) > 0:
            by_tables = not any("for a report at" in fault for fault in judge.pairing("A", legs).broken)
            assert within_far117_tables(tuple(map(timetable.localised, legs))) == by_tables
            outcomes[by_tables] += 1
    assert min(outcomes[True], outcomes[False]) > 200


def test_the_jetblue_slice_has_its_known_optimum_under_the_function(data):
    path = str(data / "bts" / "jetblue-slice.csv")
    result = crewlab.solve(
        build("instance", "timetable", path=path, bases=["JFK", "LGB"], rules="far117_black_box"), gap=0
    )
    assert (result.status, result.objective, result.uncovered) == ("optimal", 93_142.5, 7)
