"""The arcs of the network of legs, which is described in `model/leg_graph.py`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.decisions import TERMINAL
from crewlab.model.leg_graph import DEADHEAD, OPERATE, ROLES, WAIT, LegArcs
from crewlab.model.restrictions import FREE
from crewlab.problems.pairing.duties import Links, may_follow
from crewlab.problems.pairing.flights import Flights, can_connect, same_aircraft
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.kernels import inlined, kernel


class TimeLine(NamedTuple):
    """How crews wait at an airport, in a rest or within a duty.

    Attributes:
        settled_gap: from so many minutes on, a crew is free to leave, and each minute costs `minute_cost` alone.
        longest_gap: no crew waits longer.
        operating_cost: of leaving the line to operate a leg.
    """

    settled_gap: int
    minute_cost: float
    longest_gap: int
    operating_cost: float


@inlined
def _node_of(step: int, legs: int) -> int:
    return ROLES * step + OPERATE if step < legs else ROLES * (step - legs) + DEADHEAD


@inlined
def _add(head: Ints, cost: Floats, count: int, node: int, price: float) -> int:
    """Arcs are first only counted, with arrays that are empty."""
    if len(head):
        head[count], cost[count] = node, price
    return count + 1


@kernel
def connection_arcs(
    flights: Flights, links: Links, is_open: Mask, next_departure: Ints, line: TimeLine, joins_at: Ints
) -> LegArcs:
    """The arcs within duties, and those of a time line.

    Args:
        is_open: by step.
        next_departure: by leg, the next from its airport that has an open step, or -1.
        joins_at: by step, the gap from which on it leads to the time line in place of each departure.
    """
    legs = len(flights.departs)
    first = np.zeros(ROLES * legs + 1, np.int64)
    head, cost = np.empty(0, np.int32), np.empty(0)
    for is_writing in (False, True):
        if is_writing:
            head, cost = np.empty(first[-1], np.int32), np.empty(first[-1])
        count = int(np.int64(0))
        for leg in range(legs):
            if is_open[leg] and links.forced_previous[leg] == FREE:
                count = _add(head, cost, count, ROLES * leg + OPERATE, line.operating_cost)
            if is_open[leg + legs]:
                count = _add(head, cost, count, ROLES * leg + DEADHEAD, 0.0)
            waited = flights.departs[next_departure[leg]] - flights.departs[leg]
            if next_departure[leg] >= 0 and waited <= line.longest_gap:
                count = _add(head, cost, count, ROLES * next_departure[leg] + WAIT, line.minute_cost * waited)
            first[ROLES * leg + WAIT + 1] = count
            for step in (leg, leg + legs):
                if is_open[step]:
                    count = _add_connections(flights, links, is_open, step, joins_at[step], head, cost, count)
                first[_node_of(step, legs) + 1] = count
    return LegArcs(first, head, cost)


@inlined
def _add_connections(
    flights: Flights, links: Links, is_open: Mask, step: int, joins_at: int, head: Ints, cost: Floats, count: int
) -> int:
    """The time line charges for a change of aircraft, so the legs of the same aircraft keep arcs of their own."""
    legs = len(flights.departs)
    leg, has_joined = step % legs, False
    for position in range(flights.connections[leg, 0], flights.connections[leg, 1]):
        following = flights.by_airport[position]
        gap = flights.departs[following] - flights.arrives[leg]
        price = flights.gap_cost[gap]
        if not has_joined and gap >= max(joins_at, flights.least_connection[leg]):
            has_joined = True
            refund = 0.0 if step == leg else flights.aircraft_change
            count = _add(head, cost, count, ROLES * following + WAIT, price - refund)
        stays_on_board = step == leg and same_aircraft(flights, leg, following)
        if (has_joined and not stays_on_board) or not can_connect(flights, leg, following):
            continue
        if is_open[following] and may_follow(links, step, following):
            change_cost = flights.aircraft_change if step == leg and not stays_on_board else 0.0
            count = _add(head, cost, count, ROLES * following + OPERATE, price + change_cost)
        if not has_joined and is_open[following + legs] and may_follow(links, step, following + legs):
            count = _add(head, cost, count, ROLES * following + DEADHEAD, price)
    return count


@kernel
def rest_arcs(flights: Flights, links: Links, is_open: Mask, joins_at: Ints) -> LegArcs:
    """`is_open` and `joins_at` are as in `connection_arcs`."""
    legs = len(flights.departs)
    first = np.zeros(ROLES * legs + 1, np.int64)
    head, cost = np.empty(0, np.int32), np.empty(0)
    for is_writing in (False, True):
        if is_writing:
            head, cost = np.empty(first[-1], np.int32), np.empty(first[-1])
        count = int(np.int64(0))
        for leg in range(legs):
            first[ROLES * leg + WAIT + 1] = count
            for step in (leg, leg + legs):
                if is_open[step]:
                    count = _add_rests(flights, links, is_open, step, joins_at[step], head, cost, count)
                first[_node_of(step, legs) + 1] = count
    return LegArcs(first, head, cost)


@inlined
def _add_rests(
    flights: Flights, links: Links, is_open: Mask, step: int, joins_at: int, head: Ints, cost: Floats, count: int
) -> int:
    """To each departure until the rest has lasted `joins_at` minutes, and then to the time line."""
    legs = len(flights.departs)
    leg = step % legs
    for position in range(flights.rests[leg, 0], flights.rests[leg, 1]):
        following = flights.by_airport[position]
        gap = flights.departs[following] - flights.arrives[leg]
        price = flights.gap_cost[gap] + flights.hotel[leg]
        if gap >= joins_at:
            return _add(head, cost, count, ROLES * following + WAIT, price)
        for next_step in (following, following + legs):
            if is_open[next_step] and may_follow(links, step, next_step):
                count = _add(head, cost, count, _node_of(next_step, legs), price)
    return count


@kernel
def terminal_links(links: Links) -> tuple[Mask, Mask]:
    """By node, whether the links let a pairing begin with it, and end with it."""
    legs = len(links.forced_next)
    may_begin, may_end = np.zeros(ROLES * legs, np.bool_), np.zeros(ROLES * legs, np.bool_)
    terminal = int(np.int64(TERMINAL))
    for step in range(2 * legs):
        may_begin[_node_of(step, legs)] = may_follow(links, terminal, step)
        may_end[_node_of(step, legs)] = may_follow(links, step, terminal)
    return may_begin, may_end


@kernel
def reach_of(flights: Flights) -> tuple[Ints, Ints]:
    """By leg, the latest arrival and the most legs that connections lead on to."""
    last_arrival, onward = flights.arrives.copy(), np.zeros(len(flights.arrives), np.int64)
    for leg in range(len(onward) - 1, -1, -1):
        for position in range(flights.connections[leg, 0], flights.connections[leg, 1]):
            following = flights.by_airport[position]
            last_arrival[leg] = max(last_arrival[leg], last_arrival[following])
            onward[leg] = max(onward[leg], onward[following] + 1)
    return last_arrival, onward
