"""Completion bounds: the least that the rest of a shift can cost, by one backward pass under relaxed rules.

The pass knows the time on duty so far, without splits; the unpaid breaks so far; and whether there was a long one. It
rounds each in the shift's favour, takes every break for unpaid up to the cap, and ignores driving times and the span.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from crewlab.plugin import inlined, kernel

from ..rules import BREAK, LEAST_PAID, LONG_BREAK, MOST_UNPAID, MOST_WORK, SPLIT, WORK_PRICE, WORK_WITHOUT_REST
from ..timetable import Timetable
from .connections import OpenArrivals
from .labels import free_time

# By leg, state and point of the grid. Single precision doubles the speed of the pass.
Table = NDArray[np.float32]

# The grid is fixed to the clock, so that time on duty is rounded at splits only, and not at every leg.
_GRID = 8
_POINTS = 88
# State 2 u + 1 has u steps of unpaid time and has had a long break; state 2 u has had none.
_UNPAID_STEP = 15
_MOST_STEPS = MOST_UNPAID // _UNPAID_STEP
_STATES = 2 * (_MOST_STEPS + 1)
# After a short leg, rounding can put the time on duty so many points before the first.
_OVERHANG = 2


def completion_bounds(day: Timetable, arrivals: OpenArrivals, most_legs: int) -> Table:
    """All are lowered by the most that single precision can be off along one shift."""
    costs = np.concatenate([arrivals.last_cost, [arrivals.cost.min(initial=0), arrivals.cost.max(initial=0)]])
    terms = most_legs + 1
    largest_sum = terms * np.abs(costs[np.isfinite(costs)]).max() + WORK_PRICE * MOST_WORK
    return _backward_pass(day, arrivals, terms * largest_sum * float(np.finfo(np.float32).eps))


@inlined
def completion_bound(table: Table, leg: int, now: int, on_duty: int, unpaid: int, had_long_break: bool) -> float:
    """For a label of the leg that ends `now`. `unpaid` is capped."""
    state = 2 * _steps(unpaid, _UNPAID_STEP) + had_long_break
    return table[np.uint64(leg), np.uint64(state), np.uint64(_steps(now, _GRID) - _steps(now - on_duty, _GRID))]


@inlined
def _steps(minutes: int, step: int) -> int:
    """Rounded up."""
    return (minutes + step - 1) // step


@kernel
def _backward_pass(day: Timetable, arrivals: OpenArrivals, margin: float) -> Table:
    """When a leg has its turn, all later ones have passed their bounds on to it."""
    table = np.empty((len(day.start), _STATES, _POINTS), np.float32)
    for leg in range(len(table)):
        _end_here(table, day, leg, arrivals.last_cost[leg] - margin)
    # With room on both sides, every row is passed on by a loop of one length, which becomes vector instructions.
    padded = np.full((_STATES, _OVERHANG + 2 * _POINTS), np.inf, np.float32)
    for leg in range(len(table) - 1, -1, -1):
        for state in range(_STATES):
            for point in range(_OVERHANG + _POINTS):
                padded[state, point] = table[leg, state, max(point - _OVERHANG, 0)]
        for at in range(arrivals.starts[leg], arrivals.starts[leg + 1]):
            before, cost = np.int64(arrivals.before[at]), np.float32(arrivals.cost[at])
            free = free_time(day, before, leg)
            elapsed = _steps(day.end[leg], _GRID) - _steps(day.end[before], _GRID)
            off_duty = _steps(free, _GRID) if free >= SPLIT else 0
            shift = np.uint64(_OVERHANG + min(elapsed - off_duty, _POINTS))
            for state in range(_STATES):
                next_state = _after_gap(state, free)
                for point in range(np.uint64(_POINTS)):
                    onward = cost + padded[np.uint64(next_state), shift + point]
                    known = table[np.uint64(before), np.uint64(state), point]
                    table[np.uint64(before), np.uint64(state), point] = onward if onward < known else known
    return table


@inlined
def _end_here(table: Table, day: Timetable, leg: int, cost: float) -> None:
    ends = day.end[leg] + day.end_work[day.destination[leg]]
    for state in range(_STATES):
        is_rested = state % 2 == 1
        unpaid = state // 2 * _UNPAID_STEP if is_rested else 0
        most_work = MOST_WORK if is_rested else WORK_WITHOUT_REST - 1
        for point in range(_POINTS):
            work = ends - _GRID * (_steps(day.end[leg], _GRID) - point) - unpaid
            table[leg, state, point] = cost + WORK_PRICE * max(work - LEAST_PAID, 0) if work <= most_work else np.inf


@inlined
def _after_gap(state: int, free: int) -> int:
    if not BREAK <= free < SPLIT:
        return state
    unpaid_steps = min(state // 2 + _steps(free, _UNPAID_STEP), _MOST_STEPS)
    return 2 * unpaid_steps + (1 if free >= LONG_BREAK else state % 2)
