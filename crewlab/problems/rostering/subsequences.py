"""Limited subsequence (Ryan, section 3): which trips may follow a partial line, and the walk through all such lines."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from crewlab.problems.rostering.fatigue import Fatigue, line_excess
from crewlab.problems.rostering.lines import days_added, streak_with, trip_cost
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.period import DAY
from crewlab.problems.rostering.records import NO_TRIP, Records, record_type
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.kernels import inlined, kernel

# Partial lines visited between looks at the deadline.
_VISITS_PER_BATCH = 2**17
# So many crew members for each seat count as suiting a trip best.
_CANDIDATES_PER_SEAT = 8
# The dearest unit of unfairness, this many times over, delays a trip as much as chance can.
_COST_SCALE = 2.0

# A partial line: its totals, its cost beyond the usual, the narrowest filter that passes it, how many trips may follow
# it, and how many of those were tried.
_LEVEL = record_type(
    streak=np.int64,
    days=np.int64,
    requests=np.int64,
    width=np.int64,
    followers=np.int64,
    tried=np.int64,
    credit=np.float64,
    excess=np.float64,
)
_STATE = record_type(length=np.int64, entered=np.bool_, narrowed=np.bool_, idle=np.bool_)


class Ranking(NamedTuple):
    """The trips that take their turn first may follow a partial line.

    A trip's turn is its start, so that the least idle time comes first. A delay may be added: a part for what the trip
    costs in that line, and a part drawn for each crew member so that they do not all choose the same trips. Requested
    trips are outside the ranking and the limit.

    Attributes:
        choices: the owner's CHOICE records.
        offered, turns: the trips that the owner may add, in order of time, and their turns as the first of a line.
        resume: for each trip, the place in `offered` of the first that starts after its rest.
        usual: for each trip, what it costs the crew who suit it best. Somebody must pay that, so it is held against
            nobody.
    """

    choices: Records
    offered: Ints
    turns: Floats
    resume: Ints
    requests: Ints
    usual: Floats
    minutes_per_cost: float


class Widening(NamedTuple):
    """What a filter of width w passes. Whatever it passes, a wider one does too.

    After a trip, the first w in turn may follow.

    Attributes:
        first_trips: a line begins with one of the first w times this many trips in turn.
        tolerance: a line costs at most w times this beyond the usual costs of its trips.
    """

    first_trips: int
    tolerance: float


def rankings(model: RosterModel, delayed: bool) -> Iterator[Ranking]:
    """One for each owner. Unless turns are `delayed`, they go by idle time alone."""
    table = model.choices_among(np.arange(len(model.owners)), np.arange(model.trip_count))
    costs = table["cost"] + model.rules.costs.history_day * table["history"]
    ranked = np.sort(costs, axis=0)
    seats = model.rows.lower[: model.trip_count].astype(np.int64)
    last_suited = np.minimum(_CANDIDATES_PER_SEAT * seats, np.isfinite(ranked).sum(axis=0)) - 1
    usual = ranked[last_suited, np.arange(model.trip_count)]
    for owner, (record, choices) in enumerate(zip(model.owners, table, strict=True)):
        fit = np.flatnonzero(np.isfinite(costs[owner]) & ~choices["requested"])
        longest_delay = _longest_delay(model.trips[fit], record) if len(fit) else DAY
        if not delayed:
            longest_delay = 0.0
        minutes_per_cost = longest_delay / (_COST_SCALE * max(model.rules.costs.unit_prices))
        turns = model.trips["starts"][fit] + longest_delay * np.random.default_rng(owner).random(len(fit))
        turns += minutes_per_cost * np.maximum(costs[owner, fit] - usual[fit], 0)
        resume = np.searchsorted(model.trips["starts"][fit], model.trips["ready"])
        yield Ranking(choices, fit, turns, resume, model.requests(owner), usual, minutes_per_cost)


def _longest_delay(trips: Records, owner: Any) -> float:
    """Minutes of delay that leave about the idle time of a fair share between trips, so that lines span the period.

    With r trips starting per minute and delays up to D, the first four in turn start sqrt(8 D / r) / 3 later on
    average.
    """
    span = float(trips["ready"].max() - trips["starts"].min())
    busy = owner["trips_share"] * float((trips["ready"] - trips["starts"]).mean())
    idle = max(0.0, span - busy) / (owner["trips_share"] + 1)
    return float(max(DAY, min(9 / 8 * idle**2 * len(trips) / span, 10 * span)))


class Walk:
    """The depth-first enumeration of one owner's lines, a batch at a time.

    Args:
        width: of the filter; see `Widening`.
        fewest: the trips and the days of a line that is listed.
    """

    def __init__(
        self, model: RosterModel, owner: int, ranking: Ranking, widening: Widening, width: int, fewest: tuple[int, int]
    ) -> None:
        most_trips = max(1, len(ranking.offered))
        limits = min(width * widening.first_trips, most_trips), min(width, most_trips)
        records = model.trips, model.owners[owner], ranking.choices, model.fatigue, owner
        self._setting = *records, ranking, limits, widening, width, fewest
        depth = model.longest_line + 1
        self._state = np.zeros(1, _STATE)[0]
        self._stack = np.empty(depth, np.int32), np.zeros(depth, _LEVEL), np.empty((depth, limits[0] + 1), np.int32)

    @property
    def finished(self) -> bool:
        return bool(self._state["length"] < 0)

    @property
    def narrowed(self) -> bool:
        """The limit or the tolerance may have passed a legal line over."""
        return bool(self._state["narrowed"])

    @property
    def filtered(self) -> bool:
        """Those, or the fewest days, may have."""
        return self.narrowed or bool(self._state["idle"])

    def next_lines(self, most: int) -> tuple[Ragged, Ints]:
        """The lines, and for each the width of the narrowest filter that passes it."""
        starts, steps = np.empty(most + 1, np.int64), np.empty(8 * most + len(self._stack[0]), np.int32)
        widths = np.empty(most, np.int64)
        found = _enumerate(*self._setting, self._state, *self._stack, starts, steps, widths)
        return Ragged(starts[: found + 1], steps[: starts[found]]), widths[:found]


@kernel
def _enumerate(
    trips: Records,
    owner: Any,
    choices: Records,
    fatigue: Fatigue | None,
    owner_number: int,
    ranking: Ranking,
    limits: tuple[int, int],
    widening: Widening,
    width: int,
    fewest: tuple[int, int],
    state: Any,
    line: Ints,
    levels: Records,
    followers: Ints,
    starts: Ints,
    steps: Ints,
    widths: Ints,
) -> int:
    """Go on with the walk, and write the lines met to `starts`, `steps` and `widths`. Returns how many.

    `line[:state.length]` is legal and skips no request. `levels[n]` describes its first n trips, and `followers[n]`
    holds the trips that may come after those. The walk is over at length -1.
    """
    found, length, turns = 0, state.length, np.empty(followers.shape[1])
    starts[0] = 0
    for _ in range(_VISITS_PER_BATCH):
        if length < 0 or found + 1 == len(starts) or starts[found] + length >= len(steps):
            break
        level = levels[length]
        if not state.entered:
            limit = limits[1] if length else limits[0]
            _choose_followers(
                trips,
                owner,
                choices,
                fatigue,
                owner_number,
                ranking,
                limit,
                state,
                line,
                length,
                level,
                followers,
                turns,
            )
            state.entered = True
        if level.tried == level.followers:
            length -= 1
            continue

        before, trip = line[length - 1] if length else NO_TRIP, followers[length, level.tried]
        rank = level.tried if length else level.tried // widening.first_trips
        level.tried += 1
        line[length] = trip
        excess, least_width = level.excess, max(level.width, 1)
        if not choices[trip].requested:
            excess += max(0.0, trip_cost(trips, owner, choices, line, length) - ranking.usual[trip])
            if excess / widening.tolerance > width:
                state.narrowed = True
                continue
            least_width = max(least_width, rank + 1, math.ceil(excess / widening.tolerance))
        length += 1
        longer, state.entered = levels[length], False
        longer.excess, longer.width = excess, least_width
        longer.streak = streak_with(choices, level.streak, before, trip)
        longer.days = level.days + days_added(trips, choices, before, trip)
        longer.credit, longer.requests = level.credit + trips[trip].credit, level.requests + choices[trip].requested
        if longer.requests == owner.requests and length >= fewest[0]:
            if longer.days < fewest[1]:
                state.idle = True
                continue
            for position in range(length):
                steps[starts[found] + position] = line[position]
            starts[found + 1] = starts[found] + length
            widths[found] = least_width
            found += 1
    state.length = length
    return found


@inlined
def _may_follow(trips: Records, owner: Any, choices: Records, level: Any, before: int, trip: int) -> bool:
    rested = before == NO_TRIP or trips[trip].starts >= trips[before].ready
    within_credit = level.credit + trips[trip].credit <= owner.most_credit
    within_days = level.days + days_added(trips, choices, before, trip) <= owner.most_days
    return (
        rested & within_credit & within_days & (streak_with(choices, level.streak, before, trip) <= owner.most_in_row)
    )


@inlined
def _choose_followers(
    trips: Records,
    owner: Any,
    choices: Records,
    fatigue: Fatigue | None,
    owner_number: int,
    ranking: Ranking,
    limit: int,
    state: Any,
    line: Ints,
    length: int,
    level: Any,
    followers: Ints,
    turns: Floats,
) -> None:
    """Write to `followers[length]` the `limit` legal next trips of earliest turn, and the next request.

    No turn is earlier than the trip's start, or than its turn as the first of a line.
    """
    _, offered, first_turns, resume, requests, _, minutes_per_cost = ranking
    before = line[length - 1] if length else NO_TRIP
    next_request = requests[level.requests] if level.requests < len(requests) else len(trips)
    count = 0
    for place in range(resume[before] if length else 0, len(offered)):
        trip = offered[place]
        if trip > next_request:
            break
        if count == limit and state.narrowed and first_turns[place] >= turns[count - 1]:
            if trips[trip].starts >= turns[count - 1]:
                break
            continue
        if not _may_follow(trips, owner, choices, level, before, trip):
            continue
        line[length] = trip
        if fatigue is not None and line_excess(fatigue, owner_number, line, length + 1, np.bool_(False)) > 0:
            continue
        state.narrowed |= count == limit
        as_first = choices[trip].cost + owner.history_price * choices[trip].history
        cost = trip_cost(trips, owner, choices, line, length)
        turn = first_turns[place] + minutes_per_cost * (cost - as_first)
        slot = count
        while slot and turns[slot - 1] > turn:
            turns[slot], followers[length, slot] = turns[slot - 1], followers[length, slot - 1]
            slot -= 1
        turns[slot], followers[length, slot] = turn, trip
        count = min(count + 1, limit)
    if next_request < len(trips) and _may_follow(trips, owner, choices, level, before, next_request):
        followers[length, count] = next_request
        count += 1
    level.followers, level.tried = count, 0
