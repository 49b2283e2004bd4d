"""The moves of simulated annealing within one team, as a kernel. `annealing.py` has the schedule."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from crewlab.problems.rostering.drafts import Lines
from crewlab.problems.rostering.fatigue import MINUTES_PER_EXCESS, Fatigue, line_excess
from crewlab.problems.rostering.lines import clashing, measure_line, splice
from crewlab.problems.rostering.records import Records, record_type
from crewlab.problems.rostering.teams import Team
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import inlined, kernel, lean_kernel

# `offered` is the trip that the open trips give, and `tolerated` the most by which the move may raise the objective.
_MOVE = record_type(
    taker=np.int64,
    giver=np.int64,
    offered=np.int64,
    gift_from=np.int64,
    gift_to=np.int64,
    cut_from=np.int64,
    cut_to=np.int64,
    tolerated=np.float64,
)


class Proposals(NamedTuple):
    """Moves that wait for the word of the callbacks, which a kernel cannot call. No two have a person in common.

    Move m would give its taker the line 2m, and its giver the line 2m + 1. The caller fills in their `extras`.
    """

    moves: Records
    lines: Lines

    @staticmethod
    def room_for(count: int, longest_line: int) -> Proposals:
        """With room for none, moves are made without asking."""
        return Proposals(np.zeros(count, _MOVE), Lines.empty(2 * count, longest_line))


class Heat(NamedTuple):
    """`pressure` is the price of a day, or the like, by which a line is over its limits."""

    temperature: float
    pressure: float


@kernel
def walk(
    team: Team,
    fatigue: Fatigue | None,
    current: Lines,
    best: Lines,
    best_objective: float,
    moves: int,
    heat: Heat,
    proposals: Proposals,
    answered: int,
    random: np.random.Generator,
) -> tuple[float, int, int]:
    """Try moves on `current`, copying it to `best` whenever it is legal and cheaper.

    In a move a taker gets a run of trips and hands back those in the way, or one other. The giver is another person,
    or the open trips, which are the last row of `ratings` and have no cost.

    Callbacks can only make a line dearer. So a move is first judged as if they had nothing against it, and only if it
    passes is it proposed. The next call judges the `answered` proposals again, before it draws any move.

    Returns:
        The best objective, the moves drawn, and the number of proposals. It returns early when those fill their room.
    """
    trips, owners, choices, people = team.trips, team.owners, team.choices, team.people
    lines, lengths, extras = current
    nobody = len(people)
    taker_new, giver_new = np.empty(2 * lines.shape[1], np.int32), np.empty(2 * lines.shape[1], np.int32)
    renumbered, offered = np.empty(2 * lines.shape[1], np.int32), np.empty(1, np.int32)
    filled, ratings = np.zeros(len(team.lower)), np.zeros((nobody + 1, 3))
    objective, overworked = 0.0, 0
    for row in range(len(filled)):
        objective += team.lower[row] * team.shortfall_price[row] if team.lower[row] > 0 else 0.0
    for person, owner in enumerate(people):
        cost, slope, over = _rate(trips, owners[owner], choices[owner], lines[person], lengths[person])
        cost += extras[person]
        if fatigue is not None:
            over += _excess(team, fatigue, owner, lines[person], lengths[person], renumbered)
        ratings[person, 0], ratings[person, 1], ratings[person, 2] = cost, slope, over
        objective += cost + _seat(team, filled, owner, lines[person], 0, lengths[person], 1)
        overworked += over > 0
    room, proposed, drawn = len(proposals.moves), 0, 0
    waiting = np.zeros(nobody + 1, np.bool_)

    for step in range(answered + moves):
        if overworked == 0 and objective < best_objective - 1e-9:
            best_objective = objective if objective > 1e-9 else 0.0
            for person in range(nobody):
                _copy_line(best, person, lines[person], lengths[person], extras[person])
            if best_objective == 0:
                break

        is_answered = step < answered
        if is_answered:
            move = proposals.moves[step]
            taker, giver, offered[0] = move.taker, move.giver, move.offered
            gift, cut, tolerated = (move.gift_from, move.gift_to), (move.cut_from, move.cut_to), move.tolerated
            taker_extra, giver_extra = proposals.lines.extras[2 * step], proposals.lines.extras[2 * step + 1]
            own, donor = lines[taker], offered if giver == nobody else lines[giver]
        else:
            if room and proposed == room:
                break
            drawn += 1
            taker, giver = int(random.random() * nobody), int(random.random() * (nobody + 1))
            offered[0] = int(random.random() * len(trips))
            wanted = filled[offered[0]] < team.lower[offered[0]]
            if wanted and random.random() < 0.5:
                giver = nobody
            if giver == taker or (giver != nobody and lengths[giver] == 0) or waiting[taker] or waiting[giver]:
                continue
            own, donor = lines[taker], offered if giver == nobody else lines[giver]
            gift = 0, int(wanted)
            if giver != nobody:
                first = int(random.random() * lengths[giver])
                gift = first, first + 1 + int(random.random() ** 4 * (lengths[giver] - first))
            if gift[1] and random.random() < 0.7:
                cut = clashing(
                    trips, own, lengths[taker], trips[donor[gift[0]]].starts, trips[donor[gift[1] - 1]].ready
                )
            else:
                first = int(random.random() * lengths[taker])
                cut = first, min(first + 1, lengths[taker])
            taker_extra, giver_extra, tolerated = 0.0, 0.0, 0.0

        taking, giving = people[taker], people[giver] if giver != nobody else 0
        taker_length, giver_length = splice(own, lengths[taker], cut, donor, gift, taker_new), 0
        taker_cost, taker_slope, taker_over = _rate(trips, owners[taking], choices[taking], taker_new, taker_length)
        taker_cost += taker_extra
        if taker_cost == np.inf:
            continue
        giver_cost, giver_slope, giver_over = 0.0, 0.0, 0.0
        if giver != nobody:
            giver_length = splice(donor, lengths[giver], gift, own, cut, giver_new)
            giver_cost, giver_slope, giver_over = _rate(trips, owners[giving], choices[giving], giver_new, giver_length)
            giver_cost += giver_extra
        change = taker_cost + giver_cost - ratings[taker, 0] - ratings[giver, 0]
        guided = change + taker_slope + giver_slope - ratings[taker, 1] - ratings[giver, 1]
        guided += heat.pressure * (taker_over + giver_over - ratings[taker, 2] - ratings[giver, 2])
        if not is_answered:
            tolerated = -heat.temperature * math.log(1 - random.random())
        rows_change = giver == nobody or team.counts_towards.shape[1] > 0
        if guided == np.inf or (guided > tolerated and not rows_change):
            continue
        if fatigue is not None:
            # These rules take longest to check and only add to the price, so few moves get as far as them.
            taker_excess = _excess(team, fatigue, taking, taker_new, taker_length, renumbered)
            giver_excess = _excess(team, fatigue, giving, giver_new, giver_length, renumbered)
            taker_over += taker_excess
            giver_over += giver_excess
            guided += heat.pressure * (taker_excess + giver_excess)
            if guided > tolerated and not rows_change:
                continue
        must_ask = room > 0 and not is_answered
        if rows_change:
            penalty = _hand_over(team, filled, taking, own, cut, giving if giver != nobody else -1, donor, gift, 1)
            passes = guided + penalty <= tolerated
            if must_ask or not passes:
                _hand_over(team, filled, taking, own, cut, giving if giver != nobody else -1, donor, gift, -1)
            if not passes:
                continue
            change += penalty
        if must_ask:
            move = proposals.moves[proposed]
            move.taker, move.giver, move.offered, move.tolerated = taker, giver, offered[0], tolerated
            move.gift_from, move.gift_to, move.cut_from, move.cut_to = gift[0], gift[1], cut[0], cut[1]
            _copy_line(proposals.lines, 2 * proposed, taker_new, taker_length, 0.0)
            _copy_line(proposals.lines, 2 * proposed + 1, giver_new, giver_length, 0.0)
            waiting[taker], waiting[giver] = True, giver != nobody
            proposed += 1
            continue

        objective += change
        overworked += (taker_over > 0) + (giver_over > 0) - (ratings[taker, 2] > 0) - (ratings[giver, 2] > 0)
        ratings[taker, 0], ratings[taker, 1], ratings[taker, 2] = taker_cost, taker_slope, taker_over
        _copy_line(current, taker, taker_new, taker_length, taker_extra)
        if giver != nobody:
            ratings[giver, 0], ratings[giver, 1], ratings[giver, 2] = giver_cost, giver_slope, giver_over
            _copy_line(current, giver, giver_new, giver_length, giver_extra)
    return best_objective, drawn, proposed


@inlined
def _rate(trips: Records, owner: Any, choices: Records, line: Ints, length: int) -> tuple[float, float, float]:
    """A line's cost, a smooth slope that leads across the cost's steps, and how far it is over its limits."""
    cost, days, credit = measure_line(trips, owner, choices, line, length)
    slope = 0.5 * owner.credit_price * ((credit - owner.credit_share) / owner.credit_step) ** 2
    over = max(0, days - owner.most_days) + max(0.0, credit - owner.most_credit) / MINUTES_PER_EXCESS
    return cost, slope if length or owner.empty_price else 0.0, over


@inlined
def _excess(team: Team, fatigue: Fatigue, owner: int, line: Ints, length: int, renumbered: Ints) -> float:
    """Over the fatigue rules, whose tables go by the model's numbers."""
    for position in range(length):
        renumbered[position] = team.trip_numbers[line[position]]
    return line_excess(fatigue, team.owner_numbers[owner], renumbered, length, np.bool_(True))


@inlined
def _copy_line(lines: Lines, person: int, line: Ints, length: int, extra: float) -> None:
    lines.lengths[person], lines.extras[person] = length, extra
    for position in range(length):
        lines.trips[person, position] = line[position]


@inlined
def _seat(team: Team, filled: Floats, owner: int, moved: Ints, first: int, last: int, change: int) -> float:
    """Seat the owner on the trips `moved[first:last]`, or with change -1 unseat it. Returns the change in penalties."""
    penalty = 0.0
    for position in range(first, last):
        trip = moved[position]
        for quota in range(team.quota_starts[trip] - 1, team.quota_starts[trip + 1]):
            own_row = quota < team.quota_starts[trip]
            if own_row or team.counts_towards[owner, quota]:
                row = trip if own_row else len(team.trips) + quota
                if min(filled[row], filled[row] + change) < team.lower[row]:
                    penalty -= change * team.shortfall_price[row]
                filled[row] += change
                if filled[row] > team.upper[row]:
                    penalty = np.inf
    return penalty


@lean_kernel
def _hand_over(
    team: Team,
    filled: Floats,
    taker: int,
    own: Ints,
    cut: tuple[int, int],
    giver: int,
    donor: Ints,
    gift: tuple[int, int],
    direction: int,
) -> float:
    """Count a move in the rows, or with direction -1 undo it. A negative giver stands for the open trips."""
    penalty = _seat(team, filled, taker, own, cut[0], cut[1], -direction)
    if giver >= 0:
        penalty += _seat(team, filled, giver, donor, gift[0], gift[1], -direction)
        penalty += _seat(team, filled, giver, own, cut[0], cut[1], direction)
    return penalty + _seat(team, filled, taker, donor, gift[0], gift[1], direction)
