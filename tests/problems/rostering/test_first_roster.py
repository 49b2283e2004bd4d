"""The roster that a run starts from, against the checker, brute force, and a greedy pass by the checker alone."""

from dataclasses import replace

import numpy as np
import pytest

import crewlab
from crewlab.heuristics.annealing import Annealing
from crewlab.heuristics.greedy import Greedy
from crewlab.problems.callbacks import Callback
from crewlab.problems.rostering import annealing
from crewlab.problems.rostering.checker import Checker
from crewlab.problems.rostering.drafts import Draft
from crewlab.problems.rostering.example_rules import credit_within
from crewlab.problems.rostering.greedy import fill_greedily
from crewlab.problems.rostering.problem import RosterProblem
from crewlab.problems.rostering.rules import Line, RosterRules
from crewlab.problems.rostering.synthetic import zhao_period
from crewlab.problems.rostering.teams import Split
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from crewlab.runtime.threads import using_threads
from tests.problems.rostering.busy_periods import busy_month
from tests.problems.rostering.regulated_periods import regulated_case
from tests.problems.rostering.small_periods import optimum, period, random_case, roster, trip

WEEKLY_CREDIT = Callback(credit_within, parameters={"hours": 25, "days": 7})


@pytest.fixture(autouse=True)
def short_coolings(monkeypatch):
    monkeypatch.setattr(annealing, "_MOVES_PER_SEAT", (1_000,))


def greedy_roster(case, rules):
    checker, lines = Checker(case, rules), {member.name: () for member in case.crew}
    for own in case.trips:
        by_load = sorted(case.crew, key=lambda member: sum(flown.credit + 1 for flown in lines[member.name]))
        legal = (member for member in by_load if not any(checker.faults(Line(member, (*lines[member.name], own)))))
        if taker := next(legal, None):
            lines[taker.name] += (own,)
    return roster(*(f"{name}:{own.name}" for name, trips in lines.items() for own in trips))


def annealed(case, rules, **parameters):
    """The checker's verdict, once it has confirmed the roster and the solver's price for it."""
    problem = RosterProblem(case, rules)
    columns = problem.annealed(Run(), Annealing(**parameters))
    verdict = problem.check(problem.solution(columns))
    assert verdict.faults == []
    assert verdict.objective == pytest.approx(problem.master_from(columns, True, Run()).objective(columns))
    return verdict


@pytest.mark.parametrize("callbacks", [(), (WEEKLY_CREDIT,)], ids=["plain", "callback"])
def test_the_greedy_pass_gives_each_trip_to_the_least_loaded_person_who_may_fly_it(callbacks):
    case, rules = busy_month(12, 100), RosterRules(callbacks=callbacks)
    problem = RosterProblem(case, rules)
    solution = problem.solution(Greedy().before_master(problem, Run()))

    given = set(zip(*map(solution.column, ("crew", "base", "trip")), strict=True))
    assert given == set(greedy_roster(case, rules).records)
    assert 0 < len(given) < 100


@pytest.mark.parametrize("method", ["colgen", "subproblem"])
@pytest.mark.parametrize("seed", range(6))
def test_a_run_from_the_greedy_pass_proves_the_optimum(seed, method):
    case, rules = random_case(seed)
    result = crewlab.solve(
        RosterProblem(case, rules), method=method, heuristics=["greedy"], gap=0, threads=1, time_limit=None
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(case, rules)))
    assert "greedy" in result.seconds
    assert "annealing" not in result.seconds


@pytest.mark.parametrize("callbacks", [(), (WEEKLY_CREDIT,)], ids=["plain", "callback"])
@pytest.mark.parametrize("team_size", [None, 8])
def test_a_tight_base_is_rostered_better_than_by_a_greedy_pass(team_size, callbacks):
    case, rules = busy_month(24, 150), RosterRules(callbacks=callbacks)
    greedy = Checker(case, rules).check(greedy_roster(case, rules))
    verdict = annealed(case, rules, team_size=team_size)
    assert verdict.uncovered < greedy.uncovered
    assert verdict.objective < greedy.objective


def test_without_repair_a_callback_only_takes_trips_away():
    case, rules = busy_month(24, 150), RosterRules(callbacks=(WEEKLY_CREDIT,))
    assert annealed(case, rules, repair=False).uncovered > annealed(case, rules).uncovered


@pytest.mark.parametrize("price", [50, 5000])
def test_annealing_steers_by_what_a_callback_charges(price, monkeypatch):
    monkeypatch.setattr(annealing, "_MOVES_PER_SEAT", (1_000, 4_000, 16_000))

    def same_weekday(line):
        return price * (len({own.days.start % 7 for own in line.trips}) - 1)

    case = period([trip(f"T{day}", day) for day in range(28) if day % 7 < 4], ["ann", "bob", "eve", "joe"])
    assert annealed(case, RosterRules(callbacks=(Callback(same_weekday),))).objective == 0


@pytest.mark.parametrize("seed", range(25))
def test_teams_keep_every_rule_and_are_no_worse_than_the_greedy_pass(seed):
    case, rules = random_case(seed)
    problem = RosterProblem(case, rules)
    greedy = problem.check(problem.solution(problem.filled_greedily(Run())))
    assert greedy.faults == []
    assert optimum(case, rules) - 1e-6 <= annealed(case, rules, team_size=2).objective <= greedy.objective + 1e-6


def test_teams_keep_the_fatigue_rules():
    for seed in range(4):
        case, rules = regulated_case("all_together", seed)
        twins = tuple(replace(member, name=f"{member.name}'s twin", requests=()) for member in case.crew)
        assert annealed(replace(case, crew=case.crew + twins), rules, team_size=2).uncovered < len(case.trips)


def test_the_teams_rows_add_up_to_those_of_the_base():
    model = RosterProblem(zhao_period(1, 0, 0.1))._model
    draft = Draft.bare(model, "HOME")
    fill_greedily(draft, Deadline())
    draft.lines.lengths[::3] = 0
    split, sides = Split.of(draft, 4, np.random.default_rng(0)), np.zeros((2, len(model.rows)))
    for number in range(4):
        team, _ = split.team(number)
        rows = np.concatenate([team.trip_numbers, model.quota_rows[model.quotas_of(team.trip_numbers)]])
        sides[:, rows] += team.lower, team.upper

    assert len(model.quota_rows)
    expected = np.array([model.rows.lower, model.rows.upper])
    expected[:, model.owner_rows] = 0
    np.testing.assert_equal(sides, expected)


def test_threads_do_not_change_the_roster_of_teams():
    def keys(threads):
        with using_threads(threads):
            return RosterProblem(busy_month(24, 120)).annealed(Run(), Annealing(team_size=6)).keys.tolist()

    assert keys(1) == keys(2)


def test_a_team_needs_two_people():
    with pytest.raises(crewlab.InputError, match="team_size must be at least 2"):
        Annealing(team_size=1)
