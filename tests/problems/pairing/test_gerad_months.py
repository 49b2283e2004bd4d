"""Against the published LP values and the independent checker."""

import pytest

import crewlab
from crewlab.formats.solutions import write_solution


@pytest.mark.parametrize(
    ("month", "rules", "lp_value"),
    [(1, "gerad", 176_910.116), (1, "pay_credit", 127_626.922), (2, "gerad", 199_848.0), (2, "pay_credit", 128_123.75)],
)
def test_the_lp_value_is_proven(data, month, rules, lp_value):
    instance = crewlab.build("instance", "gerad", path=str(data / f"gerad/instance{month}"), rules=rules)
    result = crewlab.solve(instance, branching="none", gap=0, threads=1)
    assert result.status == "lp_optimal"
    assert (result.lp_value, result.lower_bound) == pytest.approx((lp_value, lp_value), rel=1e-6)


def assert_verified(verify, folder, result, month, rules, base_limits, days=None):
    """The checker reads the whole month, so it charges for the legs after the last day too."""
    report = verify(
        "pairings", month, write_solution(folder, result.solution), "--rules", rules, *["--base-limits"] * base_limits
    )
    later = report["uncovered"] - result.uncovered
    assert days or not later
    assert report["objective"] - 10_000 * later == pytest.approx(result.objective)


@pytest.mark.parametrize("base_limits", [False, True])
@pytest.mark.parametrize("branching", ["variable", "ryan_foster"])
@pytest.mark.parametrize("pricing", ["shortest_path", "ksp", "pareto", "pareto_merged", "lagrangian"])
def test_every_pricer_schedules_the_first_week(data, verify, tmp_path, pricing, branching, base_limits):
    month = data / "gerad/instance1"
    instance = crewlab.build("instance", "gerad", path=str(month), days=7, base_limits=base_limits)
    method = crewlab.build("method", "colgen", first_solution=True)
    result = crewlab.solve(instance, method=method, pricing=pricing, branching=branching, gap=0.02, threads=1)
    assert result.cost > 0
    assert_verified(verify, tmp_path, result, month, "gerad", base_limits, days=7)


@pytest.mark.parametrize(("rules", "lp_value"), [("gerad", 176_910.116), ("pay_credit", 127_626.922)])
def test_the_defaults_cover_a_month(data, verify, tmp_path, rules, lp_value):
    month = data / "gerad/instance1"
    result = crewlab.solve(crewlab.build("instance", "gerad", path=str(month), rules=rules), gap=0.02, threads=1)
    assert (result.stopped_by, result.uncovered) == ("gap", 0)
    assert result.lower_bound <= result.objective <= 1.025 * lp_value
    assert_verified(verify, tmp_path, result, month, rules, base_limits=False)


def test_the_same_penalties_as_resources_and_as_a_black_box_give_the_same_lp(data):
    month = str(data / "gerad/instance1")
    results = [
        crewlab.solve(crewlab.build("instance", "gerad", path=month, days=5, rules=rules), branching="none", gap=0)
        for rules in ("galia_resources", "galia_black_box", "gerad")
    ]
    assert [result.status for result in results] == ["lp_optimal"] * 3
    assert results[0].lp_value == pytest.approx(results[1].lp_value)
    assert results[0].lp_value > results[2].lp_value + 1
    assert "callbacks" in results[1].counts
    assert "callbacks" not in results[0].counts


def test_the_deadhead_rule_rejects_pairings(data):
    instance = crewlab.build("instance", "gerad", path=str(data / "gerad/instance1"), days=5, rules="borndoerfer")
    counts = crewlab.solve(instance, gap=0.05).counts
    assert 0 < counts["callback_rejections"] <= counts["oracle_rejections"] < counts["oracle_calls"]
