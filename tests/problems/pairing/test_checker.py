"""The checker on schedules small enough to cost by eye."""

from datetime import datetime

import pytest

from crewlab.formats.rules import read_rules
from crewlab.model.errors import InputError
from crewlab.model.problem import Solution
from crewlab.problems.callbacks import Callback
from crewlab.problems.pairing.problem import PairingProblem
from crewlab.problems.pairing.rules import PairingRules
from crewlab.problems.pairing.timetable import BaseLimits, Leg, Timetable

LEGS = (
    Leg("out", "A", 480, "B", 600),
    Leg("back", "B", 720, "A", 840),
    Leg("again", "A", 1560, "B", 1680),
    Leg("late", "B", 1800, "A", 1920),
)


def check(rows, base_limits=None, preset="gerad", **changes):
    rules = read_rules(PairingRules, {"defaults": [preset], **changes})
    problem = PairingProblem(Timetable("four", datetime(2027, 1, 1), LEGS, ("A",), base_limits), rules)
    records = [row.split() for row in rows.split(",")]
    return problem.check(Solution("pairings.csv", ("pairing", "base", "leg", "role"), records))


def test_gaps_deadheads_and_open_legs_are_charged():
    verdict = check("1 A out operate, 1 A back deadhead")
    assert verdict.cost == pytest.approx(5 / 3 * 30 + 400 + 5 / 3 * 120)
    assert (verdict.faults, verdict.uncovered, verdict.objective) == ([], 3, pytest.approx(verdict.cost + 30_000))


def test_pay_is_the_larger_of_time_away_and_the_duties_credit():
    overnight = "1 A out operate, 1 A late operate"
    assert check(overnight, preset="pay_credit").cost == 2 * 240 + 60
    assert check(overnight, preset="pay_credit", costs={"away_minute": 1}).cost == 1440 + 60


def test_base_limits_are_charged_beyond_the_cost():
    verdict = check("1 A out operate, 1 A back operate", BaseLimits({("A", 0): 0}, {"A": 200}))
    assert verdict.objective - verdict.cost == pytest.approx(20_000 + 1000 + 10 * 40)


@pytest.mark.parametrize(
    ("rows", "changes", "fault"),
    [
        ("1 A out operate", {}, "does not start and end at its base"),
        ("1 B back operate, 1 B again operate", {}, "B is not a base"),
        ("1 A out operate, 1 A nope operate", {}, "there is no leg nope"),
        ("1 A out fly", {}, "the role must be"),
        ("1 A out operate, 1 B back operate", {}, "has two bases"),
        ("1 A out operate, 1 A again operate, 1 A late operate", {}, "again does not leave from where out arrives"),
        ("1 A out operate, 1 A back operate, 2 A out operate, 2 A late operate", {}, "out is operated 2 times"),
        ("1 A out operate, 1 A back operate, 1 A again operate, 1 A late operate", {}, "rests at its own base"),
        ("1 A out operate, 1 A back operate", {"min_connection": 121}, "a gap of 120 minutes"),
        ("1 A out operate, 1 A back operate", {"max_connection": 119}, "too long for a connection"),
        ("1 A out operate, 1 A back deadhead", {"deadheads": False}, "has a deadhead"),
        ("1 A out operate, 1 A back operate", {"briefing": 361}, "duty_minutes is 721"),
        ("1 A out operate, 1 A back operate", {"limits": {"duty_flying_minutes": 239}}, "duty_flying_minutes is 240"),
        ("1 A out operate, 1 A late operate", {"limits": {"days": 1}}, "days is 2"),
        ("1 A out operate, 1 A late operate", {"resources": [{"measure": "duties", "at_most": 1}]}, "above 1"),
        ("1 A out operate, 1 A late operate", {"callbacks": [{"function": lambda _: False}]}, "rejected by"),
    ],
)
def test_a_broken_rule_is_named(rows, changes, fault):
    assert any(fault in found for found in check(rows, **changes).faults)


@pytest.mark.parametrize("answer", [-1, float("nan"), None, "yes"])
def test_a_rule_that_could_falsify_a_bound_is_refused(answer):
    with pytest.raises(InputError, match="must return True, False or a cost of 0 or more"):
        Callback(lambda _: answer).cost(())


def test_editing_a_rule_changes_the_fingerprint(tmp_path):
    texts = []
    for limit in (2, 3):
        (tmp_path / "own.py").write_text(f"def short(chain):\n    return len(chain) <= {limit}\n")
        texts.append(repr(Callback(f"{tmp_path}/own.py:short")))
    assert texts[0] != texts[1]
