"""The forward search: leg by leg, the labels that may still lead to an attractive shift.

A leg's labels are sorted into cells, by their work and by whether they have had a long break. Labels of one cell are
compared for dominance, and each cell keeps only the `width` best estimates. The least estimate that was dropped for
lack of room bounds all that the search has missed, so a narrow search is a heuristic that still gives a true bound, and
a search that dropped nothing is exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.plugin import Deadline, Floats, Ints, Ragged, inlined, kernel, lean_kernel

from ..rules import BREAK, LONG_BREAK, MOST_UNPAID, MOST_WORK, PAID_MARGIN, SPLIT
from ..timetable import Timetable
from .completions import Table, completion_bound
from .connections import OpenArrivals
from .labels import NO_LABEL, Labels, begin, dominates, extend, free_time, least_work, new_labels, overtime_pay

_CELL_MINUTES = 40
_CELLS = 2 * (MOST_WORK // _CELL_MINUTES + 1)
# The kernel returns after about so many extensions and comparisons, so that the deadline is seen.
_STEPS_PER_CALL = 10_000_000


class Searched(NamedTuple):
    """What a search has left.

    Attributes:
        reduced_costs: for each label, of the shift that ends with it; infinite if that is illegal.
        missed: no shift that the search did not see has a lower reduced cost, unless it saw one as good. At most 0.
        estimates: for each connection, the least estimate of a label that took it.
    """

    labels: Labels
    reduced_costs: Floats
    missed: float
    estimates: Floats


class _Cells(NamedTuple):
    """The labels of the leg that has its turn. Cell c begins at `c * width`, and the last label is the candidate.

    Attributes:
        limits: a label enters a cell only with an estimate below this: 0, or the worst in it if it is full.
        missed: one number; see `Searched`.
    """

    labels: Labels
    sizes: Ints
    limits: Floats
    missed: Floats
    width: int
    uses_dominance: bool


def search(
    day: Timetable, arrivals: OpenArrivals, table: Table, width: int, uses_dominance: bool, deadline: Deadline
) -> Searched:
    legs, room = len(day.start), _CELLS * width
    sizes = np.zeros(_CELLS, np.int64)
    cells = _Cells(new_labels(room + 1), sizes, np.zeros(_CELLS), np.zeros(1), width, uses_dominance)
    labels, starts = new_labels(2 * room + 16 * legs), np.zeros(legs + 1, np.int64)
    estimates = np.empty(len(arrivals.cost))
    leg = 0
    while leg < legs:
        deadline.check()
        if starts[leg] + room > len(labels):
            labels, full = new_labels(2 * len(labels)), labels
            labels[: starts[leg]] = full[: starts[leg]]
        leg = _label_legs(day, arrivals, table, cells, labels, starts, estimates, leg)
    labels = labels[: starts[-1]]
    return Searched(labels, _reduced_costs(day, arrivals.last_cost, labels), float(cells.missed[0]), estimates)


@lean_kernel
def _label_legs(
    day: Timetable,
    arrivals: OpenArrivals,
    table: Table,
    cells: _Cells,
    labels: Labels,
    starts: Ints,
    estimates: Floats,
    leg: int,
) -> int:
    """From `leg` on, while there is room in `labels`. Those of leg j begin at `starts[j]`. Returns the next leg."""
    steps = 0
    while leg < len(day.start) and steps < _STEPS_PER_CALL and starts[leg] + len(cells.labels) - 1 <= len(labels):
        for cell in range(_CELLS):
            cells.sizes[cell] = 0
            cells.limits[cell] = 0.0
        _begin_shift(day, table, cells, labels, leg, arrivals.first_cost[leg])
        # Short gaps come first: their labels are mostly the best, and keep the others out.
        for at in range(arrivals.starts[leg + 1] - 1, arrivals.starts[leg] - 1, -1):
            before = np.int64(arrivals.before[at])
            estimates[at], spent = _connect(day, table, cells, labels, starts, before, leg, arrivals.cost[at])
            steps += spent
        count = starts[leg]
        for cell in range(_CELLS):
            for place in range(cell * cells.width, cell * cells.width + cells.sizes[cell]):
                labels[count] = cells.labels[place]
                count += 1
        leg += 1
        starts[leg] = count
    return leg


@inlined
def _begin_shift(day: Timetable, table: Table, cells: _Cells, labels: Labels, leg: int, cost: float) -> None:
    candidate, now = cells.labels[-1], day.end[leg]
    begin(candidate, day, leg)
    work = least_work(candidate, now)
    if work <= MOST_WORK:
        candidate.cost = cost
        candidate.estimate = cost + completion_bound(table, leg, now, work, 0, False)
        if candidate.estimate < 0:
            _admit(cells, _cell_of(work, False), labels, now)


@inlined
def _connect(
    day: Timetable, table: Table, cells: _Cells, labels: Labels, starts: Ints, before: int, leg: int, cost: float
) -> tuple[float, int]:
    """Extend the labels of `before` to `leg`. Returns their least estimate, and the steps taken.

    Nearly all fail by their estimate, so that is worked out first, from no more of `extend` than it needs.
    """
    now, arrived, free = day.end[leg], day.end[before], free_time(day, before, leg)
    split_time = free if free >= SPLIT else 0
    break_time = free - split_time
    least, steps = np.inf, starts[before + 1] - starts[before]
    for parent in range(starts[before], starts[before + 1]):
        label = labels[np.uint64(parent)]
        counted = arrived + break_time - max(arrived, label.begins + PAID_MARGIN)
        unpaid = min(label.unpaid + (counted if counted >= BREAK else 0), MOST_UNPAID)
        on_duty = now - label.begins - label.split_time - split_time
        work = on_duty - unpaid
        if work > MOST_WORK:
            continue
        had_long_break = label.had_long_break | (break_time >= LONG_BREAK)
        estimate = label.cost + cost + completion_bound(table, leg, now, on_duty, unpaid, had_long_break)
        least = min(least, estimate)
        if estimate >= 0:
            continue
        cell = _cell_of(work, had_long_break)
        if estimate >= cells.limits[cell]:
            cells.missed[0] = min(cells.missed[0], estimate)
            continue
        cells.labels[-1] = label
        candidate = cells.labels[-1]
        if extend(candidate, parent, day, leg):
            candidate.cost += cost
            candidate.estimate = estimate
            steps += cells.sizes[cell]
            _admit(cells, cell, labels, now)
    return least, steps


@inlined
def _cell_of(work: int, had_long_break: bool) -> int:
    return 2 * (work // _CELL_MINUTES) + had_long_break


@lean_kernel
def _admit(cells: _Cells, cell: int, labels: Labels, now: int) -> None:
    """Put the candidate, whose estimate is below the cell's limit, into it, unless a label there dominates it."""
    members, candidate = cells.labels, cells.labels[-1]
    first = cell * cells.width
    end = first + cells.sizes[cell]
    if cells.uses_dominance:
        for place in range(first, end):
            if dominates(members[np.uint64(place)], candidate, labels, now):
                return
        for place in range(end - 1, first - 1, -1):
            if dominates(candidate, members[np.uint64(place)], labels, now):
                end -= 1
                members[place] = members[end]
    if end - first == cells.width:
        worst = _worst(members, first, end)
        cells.missed[0] = min(cells.missed[0], members[worst].estimate)
        members[worst] = candidate
    else:
        members[end] = candidate
        end += 1
    cells.sizes[cell] = end - first
    cells.limits[cell] = members[_worst(members, first, end)].estimate if end - first == cells.width else 0.0


@inlined
def _worst(members: Labels, first: int, end: int) -> int:
    worst = first
    for place in range(first + 1, end):
        if members[place].estimate > members[worst].estimate:
            worst = place
    return worst


@kernel
def _reduced_costs(day: Timetable, last_cost: Floats, labels: Labels) -> Floats:
    reduced = np.empty(len(labels))
    for number in range(len(labels)):
        label = labels[number]
        reduced[number] = label.cost + last_cost[label.leg] + overtime_pay(label, labels, day)
    return reduced


def diverse_shifts(labels: Labels, order: Ints, leg_count: int, per_leg: int) -> tuple[Ints, Ragged]:
    """Of the shifts that end with the labels in `order`, each that has a leg which fewer than `per_leg` before it have.

    The best shifts are mostly variants of a few, of which the LP could use only one. Returns the labels and the routes.
    """
    chosen, starts, legs = _diverse_shifts(labels, order, leg_count, per_leg)
    return chosen, Ragged(starts, legs)


@kernel
def _diverse_shifts(labels: Labels, order: Ints, leg_count: int, per_leg: int) -> tuple[Ints, Ints, Ints]:
    uses = np.zeros(leg_count, np.int64)
    chosen, starts = np.empty(len(order), np.int64), np.zeros(len(order) + 1, np.int64)
    count = 0
    for last in order:
        link, length, is_needed = last, 0, False
        while link != NO_LABEL:
            is_needed |= uses[labels[link].leg] < per_leg
            link = labels[link].parent
            length += 1
        if is_needed:
            link = last
            while link != NO_LABEL:
                uses[labels[link].leg] += 1
                link = labels[link].parent
            chosen[count] = last
            starts[count + 1] = starts[count] + length
            count += 1
    legs = np.empty(starts[count], np.int32)
    for route in range(count):
        link = chosen[route]
        for place in range(starts[route + 1] - 1, starts[route] - 1, -1):
            legs[place] = labels[link].leg
            link = labels[link].parent
    return chosen[:count], starts[: count + 1], legs
