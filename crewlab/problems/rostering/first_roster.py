"""The roster that a run starts from: that of a greedy pass, or an annealed one that is no worse."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from crewlab.model.columns import Columns
from crewlab.problems.rostering.annealing import anneal, team_count
from crewlab.problems.rostering.answers import Answers
from crewlab.problems.rostering.drafts import Draft
from crewlab.problems.rostering.greedy import fill_greedily
from crewlab.problems.rostering.model import RosterModel
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Ragged
from crewlab.runtime.deadline import Deadline, OutOfTime

# The most of the time limit that goes to annealing. A base that needs teams gains nothing from a short time of pricing.
_ANNEALING_SHARE = 0.5
_ANNEALING_SHARE_WITH_TEAMS = 0.9
# If callbacks are to be asked afterwards, annealing without them gets this part of that.
_UNASKED_PART = 0.25
# The most of the time then left that goes to judging its lines, since the checker must ask the callbacks once more.
_JUDGING_SHARE = 0.5
# Seats that were hard to fill can take many questions each, which must leave time for a greedy pass from nothing.
_REFILLING_SHARE = 0.2
# Judging gets this much more, so that a run that is stopped while it anneals keeps its roster.
_GRACE_SECONDS = 0.5


def greedy_roster(model: RosterModel, deadline: Deadline) -> Columns:
    """The lines of one greedy pass, as `annealed_roster` gives them."""
    drafts = _bare_drafts(model)
    answers = Answers(model) if model.line_callbacks else None
    end = deadline if answers is None else deadline.share(_JUDGING_SHARE)
    for draft in drafts:
        fill_greedily(draft, end, answers)
    return _columns(model, drafts)


def annealed_roster(model: RosterModel, team_size: int | None, repair: bool, seed: int, deadline: Deadline) -> Columns:
    """A legal line for every crew member who flies or has an owner to themselves.

    Callbacks are far slower than the kernels, so the roster is annealed without them first. Only the bases where they
    then object are annealed with them.

    Args:
        team_size, repair: see `heuristics=[annealing]`.
    """
    drafts = _bare_drafts(model)
    large = [draft for draft in drafts if team_count(draft, team_size) > 1]
    for draft in large:
        fill_greedily(draft, deadline)
    share = _ANNEALING_SHARE_WITH_TEAMS if large else _ANNEALING_SHARE
    repairs = repair and bool(model.line_callbacks)
    anneal(drafts, team_size, seed, deadline.share(share * _UNASKED_PART if repairs else share))
    drafts = [draft if draft in large else _no_worse_than_greedy(draft, deadline) for draft in drafts]
    if not model.line_callbacks:
        return _columns(model, drafts)

    answers = Answers(model)
    began = deadline.clock.now()
    judged = _judged(drafts, answers, deadline)
    if not repairs:
        return _columns(model, judged)

    # The checker will take about as long as the judging did.
    judging_seconds = deadline.clock.now() - began
    end = deadline.within(min(share * deadline.remaining, deadline.remaining - judging_seconds))
    repaired = [_no_worse_than_greedy(draft, end, answers) for draft in judged]
    harmed = [draft for draft, unasked in zip(repaired, drafts, strict=True) if draft.objective() > unasked.objective()]
    anneal(harmed, team_size, seed, end, answers)
    return _columns(model, repaired)


def _bare_drafts(model: RosterModel) -> list[Draft]:
    return [Draft.bare(model, base) for base in sorted({members[0].base for members in model.members})]


def _no_worse_than_greedy(draft: Draft, deadline: Deadline, answers: Answers | None = None) -> Draft:
    """The best of the draft, of the draft with its open seats filled greedily, and of a greedy pass from nothing.

    Each is tried only while seats or qualifications are missing.
    """
    if not draft.penalty():
        return draft
    refilled = replace(draft, lines=draft.lines.copy())
    fill_greedily(refilled, deadline.share(_REFILLING_SHARE), answers)
    rivals = [draft, refilled]
    if refilled.penalty():
        rivals.append(Draft.bare(draft.model, draft.base))
        fill_greedily(rivals[-1], deadline, answers)
    return min(rivals, key=Draft.objective)


def _judged(drafts: Sequence[Draft], answers: Answers, deadline: Deadline) -> list[Draft]:
    """With lines that the callbacks accept. Those whose line they had no time to judge fly their requests only."""
    judged = [Draft.bare(draft.model, draft.base) for draft in drafts]
    people = [(place, person) for place, draft in enumerate(drafts) for person in range(len(draft.people))]
    accepted: list[tuple[list[int], float]] = []

    def judge_until(end: Deadline) -> None:
        with suppress(OutOfTime), out_of_time_at(end):
            for place, person in people[len(accepted) :]:
                accepted.append(_shortened(drafts[place], person, answers))

    judge_until(deadline.share(_JUDGING_SHARE))
    judge_until(Deadline(_GRACE_SECONDS))
    for (place, person), (trips, extra) in zip(people, accepted, strict=False):
        judged[place].lines.put(person, trips, extra)
    return judged


def _shortened(draft: Draft, person: int, answers: Answers) -> tuple[list[int], float]:
    """Drops the trip whose loss leaves the cheapest line, until the callbacks accept it. Gives their extra cost too."""
    model, owner, trips = draft.model, int(draft.people[person]), draft.lines.of(person)
    cost = answers.extra(owner, trips)
    while math.isinf(cost):
        droppable = np.setdiff1d(trips, model.requests(owner))
        shorter = [[trip for trip in trips if trip != dropped] for dropped in droppable]
        costs = model.costs_without_line_callbacks(np.full(len(shorter), owner), Ragged.of(shorter))
        for number in np.flatnonzero(np.isfinite(costs)):
            costs[number] += answers.extra(owner, shorter[number])
        trips, cost = shorter[int(costs.argmin())], costs.min()
    return trips, answers.extra(owner, trips)


def _columns(model: RosterModel, drafts: Sequence[Draft]) -> Columns:
    owners = np.concatenate([draft.people for draft in drafts])
    lines = Ragged.join([draft.lines.ragged() for draft in drafts])
    costs = np.concatenate([draft.costs() for draft in drafts])
    kept = np.flatnonzero((lines.lengths > 0) | (model.sizes[owners] == 1))
    return model.columns_at_costs(owners[kept], lines.take(kept), costs[kept])
