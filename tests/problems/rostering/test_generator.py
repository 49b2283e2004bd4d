"""Limited subsequence, as section 3 of Ryan has it."""

from itertools import pairwise

import numpy as np
import pytest

import crewlab
from crewlab.problems.rostering.generator import LineFilter, _share_out
from crewlab.problems.rostering.problem import RosterProblem
from crewlab.problems.rostering.rules import RosterRules
from crewlab.runtime.run import Run
from tests.problems.rostering.small_periods import period, random_case, trip


def lines_of(problem):
    pool = problem.master(False, Run()).columns
    routes = problem._model.lines(pool)
    lines = [(int(owner), *routes.at(column).tolist()) for column, owner in enumerate(pool.owners)]
    assert len(set(lines)) == len(lines)
    return set(lines)


def spelt(line_filter):
    """One person's lines over four trips, a to d, of which any may follow an earlier one."""
    case = period([trip(name, 2 * place) for place, name in enumerate("abcd")], ["ann"])
    lines = lines_of(RosterProblem(case, RosterRules(), line_filter, annealing=False))
    return {"".join("abcd"[place] for place in line[1:]) for line in lines}


def test_any_trip_may_be_first_and_only_those_of_least_idle_time_follow_it():
    one = spelt(LineFilter(subsequences=1, ranking="idle"))
    assert one == {"", "a", "b", "c", "d", "ab", "bc", "cd", "abc", "bcd", "abcd"}
    assert spelt(LineFilter(subsequences=2, ranking="idle")) - one == {"ac", "bd", "abd", "acd"}


def test_a_pool_takes_every_line_of_a_narrower_limit_before_any_other():
    one, two = (spelt(LineFilter(subsequences=limit, ranking="idle")) for limit in (1, 2))
    between = spelt(LineFilter(subsequences=20, lines=len(one) + 2, ranking="idle"))
    assert one < between < two


def test_the_limit_binds_what_follows_each_partial_line_of_a_rank():
    problem = crewlab.build("instance", "ryan", subsequences=2, spare_days=None).load()
    model, followers = problem._model, {}
    for line in lines_of(problem):
        if len(line) > 1 and line[-1] not in model.requests(line[0]):
            followers.setdefault(line[:-1], set()).add(line[-1])
    assert max(len(trips) for before, trips in followers.items() if len(before) > 1) == 2
    assert max(len(trips) for before, trips in followers.items() if len(before) == 1) > 100


@pytest.mark.parametrize("subsequences", [None, 20])
def test_a_larger_pool_of_a_rank_holds_the_smaller_ones(subsequences):
    sizes = [500, 501, 1500, 4000]
    pools = [lines_of(crewlab.build("instance", "ryan", subsequences=subsequences, lines=n).load()) for n in sizes]
    assert list(map(len, pools)) == sizes
    assert all(smaller < larger for smaller, larger in pairwise(pools))


@pytest.mark.parametrize("seed", range(6))
def test_pools_are_nested_under_any_rules(seed):
    case, rules = random_case(seed)
    pools = [lines_of(RosterProblem(case, rules, LineFilter(lines=n), annealing=False)) for n in (5, 6, 9, 14, 20, 999)]
    assert all(smaller <= larger for smaller, larger in pairwise(pools))
    assert pools[-1] == lines_of(RosterProblem(case, rules, annealing=False))


def test_a_budget_is_shared_by_head_and_no_part_shrinks_as_it_grows():
    sizes, most = np.array([1, 3, 1]), np.array([2, 30, 9])
    parts = np.array([_share_out(budget, sizes, most) for budget in range(45)])
    assert parts[18].tolist() == [2, 12, 4]
    assert parts.sum(axis=1).tolist() == [min(budget, 41) for budget in range(45)]
    assert np.diff(parts, axis=0).min() == 0


def test_the_line_factor_scales_the_lines_of_his_table():
    assert crewlab.build("instance", "ryan", size="PU2", line_factor=2).load().line_filter.lines == 2 * 23_192


def test_a_part_of_a_rank_has_that_part_of_its_crew_trips_and_lines():
    half = crewlab.build("instance", "ryan", size="CH1", part=0.5).load()
    assert (len(half.period.crew), len(half.period.trips), half.line_filter.lines) == (28, 58, 10_913)


@pytest.mark.parametrize(
    "wrong",
    [
        {"ranking": "best"},
        {"part": 2},
        {"line_factor": 0},
        {"line_factor": float("nan")},
        {"line_factor": 2, "lines": 9},
    ],
)
def test_a_bad_filter_is_refused(wrong):
    with pytest.raises(crewlab.InputError, match=next(iter(wrong))):
        crewlab.build("instance", "ryan", **wrong)
