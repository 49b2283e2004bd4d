"""The fatigue rules as kernels: rolling limits, days off in a month, recurring rest, and night duties in a row.

A line is a list of trips in order of time, which keep their rest from each other and from the owner's skeleton. What
the skeleton breaks by itself is held against nobody: a window, stretch or row counts only if a trip has a part in it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.problems.rostering.records import NO_TRIP, Records, record_type
from crewlab.runtime.arrays import Ints
from crewlab.runtime.kernels import inlined, kernel, lean_kernel

NEVER = 2**60
NO_WINDOW = -1
# In an excess, a day, a night, and this many minutes weigh the same.
MINUTES_PER_EXCESS = 240

# `due` is the report or release that must come within the longest stretch. A duty that reports at `recovered_at` or
# later follows a recurring rest, and one at `row_ends_at` or later begins a new row of nights.
DUTY = record_type(report=np.int64, due=np.int64, recovered_at=np.int64, row_ends_at=np.int64, night=np.bool_)
# `measure` is a row of `Fatigue.first_span`.
ROLLING_LIMIT = record_type(measure=np.int64, most=np.int64, within=np.int64)


class Fatigue(NamedTuple):
    """All that the rules need to know. An *item* is a trip, or after the trips the skeleton of an owner.

    Attributes:
        first_duty: by item, where its DUTY records begin in `duties`.
        longest_stretch: the minutes from the end of a recurring rest to the last `due` before the next.
        first_span: by measure and item, where its rows of start and end begin in `spans`; `totals` are their minutes.
        months: rows of first day and end, for the months in which a line could lack days off.
        month_room: by owner and month, the days that trips may add.
        free_before: by owner and day, how many days before it the skeleton leaves without work.
    """

    trips: Records
    duties: Records
    first_duty: Ints
    longest_stretch: int
    most_nights: int
    rolling_limits: Records
    spans: Ints
    first_span: Ints
    totals: Ints
    months: Ints
    month_room: Ints
    free_before: Ints


class Stretch(NamedTuple):
    """The work since the last recurring rest. Nothing else of the past bears on that rule, or on night duties.

    Attributes:
        first_duty: the one that ended the rest.
        nights: the night duties in a row up to now.
        has_trip, row_has_trip: whether a trip has a part in the stretch, and in that row.
        excess: by how much the two rules were broken so far.
    """

    first_duty: int
    nights: int
    recovered_at: int
    row_ends_at: int
    has_trip: bool
    row_has_trip: bool
    excess: float


@inlined
def rested() -> Stretch:
    """The time before all known work is free."""
    return Stretch(0, 0, -NEVER, -NEVER, False, False, 0.0)


@lean_kernel
def _after_duties(fatigue: Fatigue, stretch: Stretch, item: int, since: int, until: int) -> Stretch:
    """The stretch after those duties of an item that report from `since` to before `until`."""
    first_duty, nights, recovered_at, row_ends_at, has_trip, row_has_trip, excess = stretch
    is_trip = item < len(fatigue.trips)
    for number in range(fatigue.first_duty[item], fatigue.first_duty[item + 1]):
        duty = fatigue.duties[number]
        if duty.report < since or duty.report >= until:
            continue
        if duty.report >= recovered_at:
            first_duty, has_trip = number, False
        has_trip |= is_trip
        overdue = duty.due - fatigue.duties[first_duty].report - fatigue.longest_stretch
        if has_trip and overdue > 0:
            excess += overdue / MINUTES_PER_EXCESS

        if not duty.night or duty.report >= row_ends_at:
            nights, row_has_trip = 0, False
        if duty.night:
            nights += 1
            row_has_trip |= is_trip
        if row_has_trip and nights > fatigue.most_nights:
            excess += 1
        recovered_at, row_ends_at = duty.recovered_at, duty.row_ends_at
    return Stretch(first_duty, nights, recovered_at, row_ends_at, has_trip, row_has_trip, excess)


@lean_kernel
def stretch_with(fatigue: Fatigue, owner: int, stretch: Stretch, before: int, after: int) -> Stretch:
    """From the stretch at the end of trip `before` to that at the end of `after`, through the skeleton between them.

    NO_TRIP stands for the beginning and for the end of a line.
    """
    since = -NEVER if before == NO_TRIP else fatigue.trips[before].starts
    until = NEVER if after == NO_TRIP else fatigue.trips[after].starts
    stretch = _after_duties(fatigue, stretch, len(fatigue.trips) + owner, since, until)
    if after == NO_TRIP:
        return stretch
    return _after_duties(fatigue, stretch, after, until, NEVER)


@inlined
def _minutes_within(fatigue: Fatigue, measure: int, item: int, begins: int, ends: int) -> int:
    first, end = fatigue.first_span[measure, item], fatigue.first_span[measure, item + 1]
    if first == end or fatigue.spans[first, 0] >= ends or fatigue.spans[end - 1, 1] <= begins:
        return 0
    if fatigue.spans[first, 0] >= begins and fatigue.spans[end - 1, 1] <= ends:
        return fatigue.totals[measure, item]
    minutes = 0
    for span in range(first, end):
        minutes += max(0, min(ends, fatigue.spans[span, 1]) - max(begins, fatigue.spans[span, 0]))
    return minutes


@lean_kernel
def _fullest_window(fatigue: Fatigue, limit: int, owner: int, line: Ints, length: int) -> tuple[int, int]:
    """The most minutes by which a window exceeds a rolling limit, and where it begins; 0 minutes if none does.

    A window can be slid to the start of a span without losing minutes. On the way it could lose its last minute of a
    trip only where the skeleton alone fills it, and no owner is offered such a trip; see `fits_alone`.
    """
    rule, skeleton = fatigue.rolling_limits[limit], len(fatigue.trips) + owner
    total = fatigue.totals[rule.measure, skeleton]
    for position in range(length):
        total += fatigue.totals[rule.measure, line[position]]
    worst, worst_begins = 0, 0
    if total <= rule.most:
        return worst, worst_begins
    for anchor in range(length + 1):
        item = line[anchor] if anchor < length else skeleton
        for span in range(fatigue.first_span[rule.measure, item], fatigue.first_span[rule.measure, item + 1]):
            begins = fatigue.spans[span, 0]
            on_trips = 0
            for position in range(anchor if anchor < length else 0, length):
                on_trips += _minutes_within(fatigue, rule.measure, line[position], begins, begins + rule.within)
            over = on_trips + _minutes_within(fatigue, rule.measure, skeleton, begins, begins + rule.within) - rule.most
            if on_trips > 0 and over > worst:
                worst, worst_begins = over, begins
    return worst, worst_begins


@lean_kernel
def _excess_of_totals(fatigue: Fatigue, owner: int, line: Ints, length: int) -> float:
    """Over the rolling limits and the months. No further trip can lessen it."""
    excess = 0.0
    for limit in range(len(fatigue.rolling_limits)):
        excess += _fullest_window(fatigue, limit, owner, line, length)[0] / MINUTES_PER_EXCESS
    for month in range(len(fatigue.months)):
        days, uncounted = 0, fatigue.months[month, 0]
        for position in range(length):
            trip = fatigue.trips[line[position]]
            first, end = max(uncounted, trip.first_day), min(fatigue.months[month, 1], trip.last_day + 1)
            if first < end:
                days += fatigue.free_before[owner, end] - fatigue.free_before[owner, first]
                uncounted = end
        excess += max(0, days - fatigue.month_room[owner, month])
    return excess


@lean_kernel
def line_excess(fatigue: Fatigue, owner: int, line: Ints, length: int, whole: bool) -> float:
    """By how much `line[:length]` breaks the rules; 0 if it keeps them.

    Unless the line is `whole`, only what no later trip could mend counts. One can end a row of nights, for instance.
    """
    stretch, before = rested(), np.int64(NO_TRIP)
    for position in range(length):
        stretch = stretch_with(fatigue, owner, stretch, before, np.int64(line[position]))
        before = np.int64(line[position])
    if whole:
        stretch = stretch_with(fatigue, owner, stretch, before, np.int64(NO_TRIP))
    return stretch.excess + _excess_of_totals(fatigue, owner, line, length)


@lean_kernel
def fits_alone(fatigue: Fatigue, owner: int, line: Ints) -> bool:
    """For a line of one trip; false if that trip breaks a rule in every line of the owner."""
    trip, skeleton = np.int64(line[0]), len(fatigue.trips) + owner
    by_itself = _after_duties(fatigue, rested(), trip, fatigue.trips[trip].starts, NEVER)
    fits = by_itself.excess + _excess_of_totals(fatigue, owner, line, len(line)) == 0
    for rule in fatigue.rolling_limits:
        first, end = fatigue.first_span[rule.measure, trip], fatigue.first_span[rule.measure, trip + 1]
        if first < end:
            # The windows that hold just the trip's first minute, and just its last.
            for begins in (fatigue.spans[first, 0] + 1 - rule.within, fatigue.spans[end - 1, 1] - 1):
                if _minutes_within(fatigue, rule.measure, skeleton, begins, begins + rule.within) >= rule.most:
                    fits = False
    return fits


@kernel
def overfull_windows(fatigue: Fatigue, owners: Ints, starts: Ints, steps: Ints) -> Ints:
    """For each line of a ragged list, the rolling limit that it exceeds most or NO_WINDOW, and that window's start."""
    windows = np.empty((len(owners), 2), np.int64)
    for number in range(len(owners)):
        line, worst = steps[starts[number] : starts[number + 1]], 0
        windows[number, 0], windows[number, 1] = NO_WINDOW, 0
        for limit in range(len(fatigue.rolling_limits)):
            over, begins = _fullest_window(fatigue, limit, np.int64(owners[number]), line, len(line))
            if over > worst:
                worst, windows[number, 0], windows[number, 1] = over, limit, begins
    return windows
