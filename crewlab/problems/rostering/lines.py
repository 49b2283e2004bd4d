"""The rules and cost of a line of work as kernels. A line is a list of trips in order of time.

`owner` is one OWNER record of `skeletons.py`, and `choices` are its CHOICE records by trip; see `choices.py`.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from crewlab.problems.rostering.choices import CHOICE, Terms, choose
from crewlab.problems.rostering.fatigue import Fatigue, line_excess
from crewlab.problems.rostering.records import NO_TRIP, Records
from crewlab.problems.rostering.skeletons import NO_KIND
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import inlined, lean_kernel


class LastChoices(NamedTuple):
    """By trip, the CHOICE record that was worked out last, and for which owner."""

    choices: Records
    owners: Ints

    @staticmethod
    def none(trips: int) -> LastChoices:
        return LastChoices(np.empty(trips, CHOICE), np.full(trips, -1, np.int32))


@inlined
def streak_with(choices: Records, streak: int, before: int, after: int) -> int:
    """Working days in a row at the end of `after`, if there were `streak` at the end of `before`."""
    if before != NO_TRIP and choices[after].streak_from <= choices[before].streak_to + 1:
        return streak + choices[after].streak_to - choices[before].streak_to
    return choices[after].streak_to - choices[after].streak_from + 1


@inlined
def days_added(trips: Records, choices: Records, before: int, after: int) -> int:
    """A day on which one trip ends and the next begins counts once."""
    shared = before != NO_TRIP and trips[before].last_day == trips[after].first_day and choices[after].new_first_day
    return choices[after].days - (1 if shared else 0)


@inlined
def history_violated(trips: Records, choices: Records, last_of_kind: int, trip: int) -> int:
    """Ryan's history days. A requested trip violates none."""
    if last_of_kind == NO_TRIP or choices[trip].requested:
        return choices[trip].history
    return max(0, trips[trip].separation - trips[trip].first_day + trips[last_of_kind].first_day)


@inlined
def trip_cost(trips: Records, owner: Any, choices: Records, line: Ints, position: int) -> float:
    """What the trip at `position` adds to the trips before it, the distance from the fair share apart."""
    trip, last_of_kind = line[position], NO_TRIP
    if trips[trip].kind != NO_KIND:
        for earlier in range(position):
            if trips[line[earlier]].kind == trips[trip].kind:
                last_of_kind = line[earlier]
    return choices[trip].cost + owner.history_price * history_violated(trips, choices, last_of_kind, trip)


@inlined
def workload_cost(owner: Any, trip_count: int, days: int, credit: float) -> float:
    """The cost of a line's distance from the fair share, and of using its owner at all."""
    if trip_count == 0:
        return owner.empty_price
    steps = max(0, math.ceil(abs(credit - owner.credit_share) / owner.credit_step) - 1)
    cost = owner.line_price + owner.credit_price * steps * steps
    return (
        cost + owner.day_price * abs(days - owner.days_share) + owner.trip_price * abs(trip_count - owner.trips_share)
    )


@inlined
def measure_line(trips: Records, owner: Any, choices: Records, line: Ints, length: int) -> tuple[float, int, float]:
    """The cost, days and credit of `line[:length]`. The cost is infinite if it lacks a request or rest, or has too many
    days in a row. The limits on days and credit, and the fatigue rules, are left to the caller.
    """
    cost, credit, days, streak, requests, before = 0.0, 0.0, 0, 0, 0, NO_TRIP
    for position in range(length):
        trip = line[position]
        streak = streak_with(choices, streak, before, trip)
        if streak > owner.most_in_row or (before != NO_TRIP and trips[trip].starts < trips[before].ready):
            cost = np.inf
            break
        cost += trip_cost(trips, owner, choices, line, position)
        credit += trips[trip].credit
        days += days_added(trips, choices, before, trip)
        requests += choices[trip].requested
        before = trip
    if requests < owner.requests:
        cost = np.inf
    return cost + workload_cost(owner, length, days, credit), days, credit


@inlined
def line_cost(
    terms: Terms, fatigue: Fatigue | None, owners: Records, last: LastChoices, owner: int, line: Ints, length: int
) -> float:
    """The cost of `line[:length]` for the owner of this number, infinite if it is illegal, callbacks apart."""
    for position in range(length):
        trip = np.int64(line[position])
        if last.owners[trip] != owner:
            choose(terms, fatigue, owner, trip, last.choices[trip])
            last.owners[trip] = owner
    cost, days, credit = measure_line(terms.trips, owners[owner], last.choices, line, length)
    legal = cost < np.inf and days <= owners[owner].most_days and credit <= owners[owner].most_credit
    if fatigue is not None:
        legal = legal and line_excess(fatigue, owner, line, length, np.bool_(True)) == 0
    return cost if legal else np.inf


@lean_kernel
def fill_line_costs(
    terms: Terms,
    fatigue: Fatigue | None,
    owners: Records,
    last: LastChoices,
    owner_of: Ints,
    starts: Ints,
    steps: Ints,
    costs: Floats,
) -> None:
    """Write the `line_cost` of each line of a ragged list."""
    for number in range(len(owner_of)):
        line = steps[starts[number] : starts[number + 1]]
        costs[number] = line_cost(terms, fatigue, owners, last, np.int64(owner_of[number]), line, len(line))


@inlined
def clashing(trips: Records, line: Ints, length: int, begins: int, ends: int) -> tuple[int, int]:
    """The positions of the line's trips that, with their rest, overlap a span of time."""
    first = 0
    while first < length and trips[line[first]].ready <= begins:
        first += 1
    last = first
    while last < length and trips[line[last]].starts < ends:
        last += 1
    return first, last


@inlined
def splice(line: Ints, length: int, cut: tuple[int, int], donor: Ints, gift: tuple[int, int], spliced: Ints) -> int:
    """Write the line without its positions `cut` and with the donor's `gift`, in order. Returns the length."""
    filled, given = 0, gift[0]
    for position in range(length):
        if position < cut[0] or position >= cut[1]:
            while given < gift[1] and donor[given] < line[position]:
                spliced[filled] = donor[given]
                filled, given = filled + 1, given + 1
            spliced[filled] = line[position]
            filled += 1
    for position in range(given, gift[1]):
        spliced[filled] = donor[position]
        filled += 1
    return filled
