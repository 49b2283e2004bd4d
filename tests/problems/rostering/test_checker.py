from dataclasses import replace

import pytest

from crewlab.model.problem import Solution
from crewlab.problems.callbacks import Callback
from crewlab.problems.rostering.checker import Checker
from crewlab.problems.rostering.period import DAY, Activity, CrewMember, Trip
from crewlab.problems.rostering.rules import RosterCosts, RosterRules
from tests.problems.rostering.small_periods import period, roster, trip

FREE = RosterCosts(history_day=0, day_from_share=0, credit_from_share=0, preference=0)


def ann(**traits):
    return CrewMember("ann", "A", **traits)


def flying_all(trips, member="ann", **rules):
    return Checker(period(trips, [member]), RosterRules(**rules)).check(roster(*(f"ann:{own.name}" for own in trips)))


def after_rest(minutes):
    return [trip("T1", 0), Trip("T2", "A", 1080 + minutes, 2 * DAY)]


def spaced(days):
    return [trip(f"T{day}", day + day // 5) for day in range(days)]


@pytest.mark.parametrize(
    ("at_limit", "beyond", "rules", "fault"),
    [
        (after_rest(600), after_rest(599), {}, "too little rest"),
        (after_rest(900), after_rest(899), {"rest_factor": 1.5}, "too little rest"),
        (spaced(18), spaced(19), {}, "too few days off"),
        ([trip("T1", 0, credit=6000)], [trip("T1", 0, credit=6000.5)], {}, "too much credit"),
        ([trip("T1", 0, 3), trip("T2", 3, 3)], [trip("T1", 0, 3), trip("T2", 3, 4)], {}, "6 working days in a row"),
        (spaced(2), spaced(3), {"callbacks": (Callback(lambda line: len(line.trips) < 3),)}, "is broken"),
    ],
)
def test_each_limit_may_be_reached_but_not_passed(at_limit, beyond, rules, fault):
    assert flying_all(at_limit, **rules).faults == []
    [found] = flying_all(beyond, **rules).faults
    assert fault in found


@pytest.mark.parametrize(
    ("member", "own", "fault"),
    [
        (ann(activities=(Activity("leave", DAY, 2 * DAY),)), trip("T", 0, 2), "clashes with leave"),
        (ann(activities=(Activity("carry_over", -DAY, 0),)), trip("T", 0), "clashes with carry_over"),
        (ann(activities=(Activity("training", DAY + 200, DAY + 400),)), trip("T", 0), "clashes with training"),
        (ann(activities=(Activity("carry_over", -5 * DAY, -600),)), trip("T", 0, 2), "in a row"),
        (ann(activities=(Activity("leave", 9 * DAY, 10 * DAY, 5900),)), trip("T", 0, credit=101), "too much credit"),
        (ann(), trip("T", 0, base="B"), "belongs to base B"),
        (ann(), trip("T", 0, requires=("captain",)), "requires captain"),
        (ann(qualifications=("new",)), trip("T", 0, at_most={"new": 0}), "more than 0 with new"),
    ],
)
def test_a_trip_must_suit_its_crew_member(member, own, fault):
    [found] = flying_all([own], member).faults
    assert fault in found


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        (["bob:T1"], "requested trip T1 is missing"),
        (["ann:T1", "bob:T1"], "given to 2 crews"),
        (["ann:T1", "ann:T1"], "too little rest"),
        (["ann:T1", "eve:T1"], "no crew member eve"),
        (["ann:T9"], "no trip T9"),
    ],
)
def test_a_tampered_roster_is_rejected(given, fault):
    checker = Checker(period([trip("T1", 0)], [ann(requests=("T1",)), "bob"]), RosterRules())
    assert fault in " ".join(checker.check(roster(*given)).faults)


def test_a_release_cannot_hide_an_open_trip():
    checker = Checker(period([trip("T1", 0, crews=2)], ["ann", "bob"]), RosterRules(costs=RosterCosts(overcover=0)))
    solution = Solution("rosters.csv", ("crew", "base", "trip", "released"), [("ann", "A", "T1", "bob")])
    assert "which is short" in checker.check(solution).faults[0]


def test_history_days_count_from_the_last_trip_of_the_kind():
    # One crew member and two trips in 28 days: they should lie 14 days apart.
    trips = [trip("T1", 2, kind="Japan"), trip("T2", 12, kind="Japan"), trip("T3", 5, kind="Europe")]
    verdict = flying_all(trips, ann(history={"Japan": 9}), costs=replace(FREE, history_day=2))
    assert (verdict.measures["history_violation"], verdict.objective) == (3 + 4, 14)
    assert flying_all(trips, ann(history={"Japan": 9}, requests=("T2",))).measures["history_violation"] == 3


def test_distance_from_the_fair_share_is_priced_for_the_busy_and_the_idle():
    case = period([trip("T1", 0, 3, credit=400), trip("T2", 9, credit=100)], ["ann", "bob"])
    costs = replace(FREE, day_from_share=100, trip_from_share=1000, credit_from_share=1)
    verdict = Checker(case, RosterRules(costs=costs)).check(roster("ann:T1", "ann:T2"))
    # Each is 2 days, 1 trip and 250 minutes, which is 4 whole hours, from the share.
    assert verdict.objective == 2 * (200 + 1000 + 4**2)
    assert verdict.measures["credit_hours_sd"] == pytest.approx(250 / 60)


def test_penalties_are_kept_apart_from_the_cost():
    case = period([trip("T1", 0, 2, crews=3, legs=4, at_least={"purser": 1})], [ann(dislikes=("short",))])
    verdict = Checker(case, RosterRules(costs=replace(FREE, preference=2, open_leg=5))).check(roster("ann:T1"))
    assert (verdict.cost, verdict.uncovered) == (2, 1)
    assert verdict.objective == 2 + 2 * (100_000 + 2 * 1000 + 4 * 5) + 50_000
