from dataclasses import replace

import pytest

import crewlab
from crewlab.lab.plugins.samples import least_cost
from crewlab.lp.solvers import cft
from crewlab.model.errors import Refusal
from crewlab.plugin import build
from tests.cuts.test_cliques import odd_cycles
from tests.heuristics.test_row_weighting import COSTS, random_cover

CFT = build("method", "direct", solver="cft")


@pytest.mark.parametrize("costs", ["whole", "tiny"])
def test_its_cover_is_checked_and_timed_and_proves_nothing(costs):
    problem = replace(random_cover(1, COSTS[costs]), offset=7.0)
    result = crewlab.solve(problem, method=CFT)
    optimum = least_cost(problem.rows, problem.columns, integer=True)
    assert result.status == "feasible"
    assert result.objective - 7 == pytest.approx(optimum, rel=0.03)
    first = next(point for point in result.trace if point.objective is not None)
    assert first.objective == result.objective
    assert result.seconds["handover"] < first.seconds < result.seconds["total"]


def test_the_costs_in_the_log_get_back_those_of_the_fixed_columns():
    lines = [
        "HEUR>    0: Improved solution 30.00",
        "3PHS> Fixed cost:         10.00",
        "3PHS> Best solution:      30.00",
        "HEUR>   12: Improved solution 19.00",
        "REFN>  0: Best solution 29.00, lb 20.50, gap 29.31%",
        "REFN>  0: Fixed cost 8.00, free rows 70%, time 0.10s",
        "HEUR>    3: Improved solution 20.00",
        "3PHS> Fixed cost:         5.00",
        "HEUR>    3: Improved solution 14.50",
        "3PHS> Best solution: 19.50, time: 0.20s",
    ]
    costs = dict(cft.logged_costs(enumerate(lines)))
    assert costs == {0: 30, 2: 30, 3: 29, 4: 29, 6: 28, 8: 27.5, 9: 27.5}


def test_what_is_no_set_covering_is_refused():
    with pytest.raises(Refusal, match="only set covering"):
        crewlab.solve(odd_cycles(0), method=CFT)
    with pytest.raises(Refusal, match="not branching=none"):
        crewlab.solve(random_cover(1, COSTS["whole"]), method=CFT, branching="none")


def test_without_pycft_the_extra_is_named(monkeypatch):
    monkeypatch.setattr(cft, "find_spec", lambda name: None)
    with pytest.raises(Refusal, match=r"crewlab\[cft\]"):
        crewlab.solve(random_cover(1, COSTS["whole"]), method=CFT)
