"""What keeps memory from growing with crew times trips loses no line, and makes no bound wrong."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import crewlab
from crewlab.heuristics.annealing import Annealing
from crewlab.model.decisions import Link, Requires
from crewlab.problems.callbacks import Callback
from crewlab.problems.rostering import annealing, direct_arcs, generator, skeletons
from crewlab.problems.rostering import model as roster_model
from crewlab.problems.rostering.problem import RosterProblem
from crewlab.problems.rostering.rules import RosterRules
from crewlab.runtime.arrays import Ragged
from crewlab.runtime.run import Run
from tests.problems.rostering.busy_periods import busy_month
from tests.problems.rostering.regulated_periods import regulated_case
from tests.problems.rostering.small_periods import legal_lines, optimum, random_case


def legal_columns(problem):
    model = problem._model
    lines = [
        (owner, list(line), cost)
        for owner, members in enumerate(model.members)
        for line, cost in legal_lines(problem.period, problem.rules, members[0]).items()
        if line or len(members) == 1
    ]
    owners, routes, costs = zip(*lines, strict=True)
    return model.columns_at_costs(np.array(owners), Ragged.of(routes), np.array(costs))


@pytest.mark.parametrize("most_arcs", [-1, 12])
@pytest.mark.parametrize("seed", range(20))
def test_a_graph_with_less_detail_prices_as_enumeration_does(seed, most_arcs, monkeypatch):
    monkeypatch.setattr(direct_arcs, "_MOST_ARCS", most_arcs)
    case, rules = random_case(seed) if seed % 4 else regulated_case("all_together", seed)
    problem, run, draw = RosterProblem(case, rules, annealing=False), Run(), np.random.default_rng(seed)
    master, pool = problem.master(True, run), legal_columns(problem)
    master.network.settled = pool.take([])
    pricer, decisions = crewlab.build("pricing", "pareto").start(master.network, run), []
    for _ in range(5):
        duals, restrictions = draw.normal(8, 15, len(master.rows)), master.restrictions(decisions)
        least = pool.reduced_costs(duals)[restrictions.allows(pool)].min(initial=0)
        priced = pricer.price(duals, restrictions, run.deadline)
        assert priced.bound <= least + 1e-6
        assert bool(len(priced.columns)) == (least < -1e-6)
        first, later = sorted(draw.choice(len(case.trips), 2, False).tolist())
        kinds = (
            Requires(int(draw.choice(master.owner_rows)), first),
            Link(first, later, True),
            Link(first, later, False),
        )
        decisions.append(kinds[draw.integers(len(kinds))])


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_is_proven_with_the_least_detail_and_the_roughest_ceiling(seed, monkeypatch):
    monkeypatch.setattr(direct_arcs, "_MOST_ARCS", -1)
    monkeypatch.setattr(roster_model, "_MOST_PAIRS_FOR_CEILINGS", 0)
    case, rules = random_case(seed)
    problem = RosterProblem(case, rules, annealing=False)
    result = crewlab.solve(problem, gap=0, threads=1, time_limit=None)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(case, rules)))
    pool = legal_columns(problem)
    assert (pool.costs <= problem._model.cost_ceilings()[pool.owners]).all()


def test_memory_grows_with_crew_and_trips_and_not_with_their_pairs(monkeypatch):
    monkeypatch.setattr(annealing, "_MOVES_PER_SEAT", ())
    monkeypatch.setattr(annealing, "_QUICK_MOVES_PER_SEAT", (10,))
    monkeypatch.setattr(direct_arcs, "_MOST_ARCS", 2**12)
    monkeypatch.setattr(roster_model, "_MOST_PAIRS_FOR_CEILINGS", 0)

    def peak(people):
        problem = RosterProblem(busy_month(people, 4 * people))
        tracemalloc.start()
        try:
            master = problem.master_from(problem.annealed(Run(), Annealing(team_size=20)), True, Run())
            next(master.network.graphs(np.zeros(len(master.rows)), master.restrictions([]), 0.0, Run()))
            assert math.isfinite(master.network.cost_ceiling)
            solution = problem.solution(master.start)
            assert problem.check(solution).uncovered == 0
            problem.schedule_view(solution)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(25)
    assert peak(400) < 5 * peak(100)


@pytest.mark.parametrize("method", ["colgen", "subproblem"])
@pytest.mark.parametrize("seed", range(8))
def test_a_trip_rule_that_is_asked_line_by_line_gives_the_same_optimum(seed, method, monkeypatch):
    monkeypatch.setattr(skeletons, "_MOST_ASKED_PAIRS", 0)
    monkeypatch.setattr(annealing, "_MOVES_PER_SEAT", ())

    def charge(line):
        (own,) = line.trips
        is_barred = own.legs == 2 and own.name not in line.member.requests
        return False if is_barred else own.legs / 2

    case, rules = random_case(seed)
    rules = replace(rules, callbacks=(*rules.callbacks, Callback(charge, "trip")))
    result = crewlab.solve(RosterProblem(case, rules), method=method, gap=0, threads=1, time_limit=None)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(case, rules)))


def test_a_trip_rule_is_not_asked_about_every_pair_of_a_large_base(monkeypatch):
    monkeypatch.setattr(skeletons, "_MOST_ASKED_PAIRS", 1000)
    asked = set()

    def not_odd_with_odd(line):
        asked.add((line.member.name, line.trips[0].name))
        return not (int(line.member.name[1:]) % 2 and int(line.trips[0].name[1:]) % 2)

    problem = RosterProblem(busy_month(100, 300), RosterRules(callbacks=(Callback(not_odd_with_odd, "trip"),)))
    verdict = problem.check(problem.solution(problem.filled_greedily(Run())))
    assert (verdict.faults, verdict.uncovered) == ([], 0)
    assert len(asked) < 100 * 300 / 4


def test_listing_lines_is_refused_where_the_pairs_are_too_many(monkeypatch):
    monkeypatch.setattr(generator, "_MOST_PAIRS", 100)
    with pytest.raises(crewlab.Refusal, match="over 100 pairs; use method=colgen"):
        RosterProblem(busy_month(6, 20), annealing=False).master(False, Run())
