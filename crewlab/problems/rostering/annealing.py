"""Simulated annealing of draft rosters, in coolings that grow longer. It is in neither paper, and proves nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from crewlab.problems.rostering.answers import Answers
from crewlab.problems.rostering.drafts import Draft, Lines
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.moves import Heat, Proposals, walk
from crewlab.problems.rostering.teams import Split, Team
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.threads import in_parallel

# The lengths of the coolings. From the decisive length on, one that gains less than this part is the last.
_MOVES_PER_SEAT = (1_000, 4_000, 16_000, 64_000)
_DECISIVE_LENGTH = 4_000
_WORTHWHILE_GAIN = 0.01
# A cooling that is cut short gains little, so where even the first would take seconds, shorter ones come before it.
_QUICK_MOVES_PER_SEAT = (60, 250)
_STAGES = 100
_MOVES_PER_CALL = 500_000
# A move that is put to the callbacks counts as so many.
_MOVES_PER_PROPOSAL = 32
# There are so many people for each move that may wait for the callbacks, so that most of them are free to move.
_PEOPLE_PER_PROPOSAL = 4


class _Job(NamedTuple):
    split: Split
    team: int
    random: np.random.Generator


def team_count(draft: Draft, team_size: int | None) -> int:
    return 1 if team_size is None else math.ceil(len(draft.people) / team_size)


def anneal(
    drafts: Sequence[Draft], team_size: int | None, seed: int, deadline: Deadline, answers: Answers | None = None
) -> None:
    """Improve the drafts in place. Every base has each cooling before any has the next.

    Args:
        team_size: a base with more people is dealt out to teams, anew for each cooling.
        answers: without them, the model's `line_callbacks` are not asked.
    """
    randoms = {draft: np.random.default_rng(seed) for draft in drafts}
    objectives = {draft: draft.objective() for draft in drafts if draft.seats}
    for length in (*_QUICK_MOVES_PER_SEAT, *_MOVES_PER_SEAT):
        if deadline.passed:
            return
        due = [
            draft
            for draft in objectives
            if length in _MOVES_PER_SEAT or answers is not None or team_count(draft, team_size) > 1
        ]
        jobs = [job for draft in due for job in _jobs(draft, team_count(draft, team_size), randoms[draft])]
        # Callbacks hold the interpreter's lock, and need not be safe in threads.
        in_parallel(partial(_cool, length, deadline, answers), jobs, answers is None)
        for draft in due:
            before, after = objectives[draft], draft.objective()
            objectives[draft] = after
            if after == 0 or (length >= _DECISIVE_LENGTH and after > (1 - _WORTHWHILE_GAIN) * before):
                del objectives[draft]


def _jobs(draft: Draft, teams: int, random: np.random.Generator) -> Iterator[_Job]:
    """Each has random numbers of its own, so that threads change nothing."""
    split = Split.of(draft, teams, random)
    for team in range(teams):
        yield _Job(split, team, random if teams == 1 else np.random.default_rng(random.integers(2**63)))


def _cool(moves_per_seat: int, deadline: Deadline, answers: Answers | None, job: _Job) -> None:
    """One cooling of a team, which takes the best legal lines that it meets back to the draft."""
    if deadline.passed:
        return
    model = job.split.draft.model
    team, best = job.split.team(job.team)
    moves = moves_per_seat * int(team.lower[: len(team.trips)].sum())
    if not moves:
        return
    room = 0 if answers is None else max(1, len(team.people) // _PEOPLE_PER_PROPOSAL)
    proposals, proposed = Proposals.room_for(room, model.longest_line), 0
    current, objective = best.copy(), math.inf
    stages = max(_STAGES, moves // _MOVES_PER_CALL)
    with suppress(OutOfTime):
        for heat in _heats(model, team, stages):
            left = max(1, moves // stages)
            while left > 0 and objective > 0:
                deadline.check()
                if answers is not None and proposed:
                    with out_of_time_at(deadline):
                        _ask(answers, team, proposals, proposed)
                setting = left, heat, proposals, proposed, job.random
                objective, drawn, proposed = walk(team, model.fatigue, current, best, objective, *setting)
                left -= drawn + _MOVES_PER_PROPOSAL * proposed
    job.split.take_back(job.team, team, best)


def _heats(model: RosterModel, team: Team, stages: int) -> Iterator[Heat]:
    """The limits on days and credit, and the fatigue rules, may be broken under a pressure that rises until it
    outweighs any open trip. That lets a trip in before there is room for it, which tight bases need.
    """
    scale = model.rules.costs.unit_prices
    hot, cold = 10 * max(scale), 0.1 * min(scale)
    crushing = 100 * max(hot, float(team.shortfall_price[: len(team.trips)].max()))
    for progress in np.linspace(0, 1, stages):
        yield Heat(float(hot * (cold / hot) ** progress), float(hot * (crushing / hot) ** (progress**4)))


def _ask(answers: Answers, team: Team, proposals: Proposals, count: int) -> None:
    """Fill in the extras. A giver's line is not asked about if the taker's is rejected."""
    lines: Lines = proposals.lines
    trips, lengths = team.trip_numbers[lines.trips[: 2 * count]].tolist(), lines.lengths.tolist()
    for move, (taker, giver, *_) in enumerate(proposals.moves[:count].tolist()):
        for line, person in ((2 * move, taker), (2 * move + 1, giver)):
            if person == len(team.people):
                break
            owner = int(team.owner_numbers[team.people[person]])
            lines.extras[line] = extra = answers.extra(owner, trips[line][: lengths[line]])
            if math.isinf(extra):
                break
