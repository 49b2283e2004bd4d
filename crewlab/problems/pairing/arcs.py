"""The arcs of the pairing network, whose nodes are in `nodes.py`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.decisions import TERMINAL
from crewlab.problems.pairing.duties import (
    ARCS,
    CREDIT,
    DONE,
    EMPTY,
    LABELS,
    LEGS_REACHED,
    NO_ROOM_FOR_ARCS,
    NODES_DONE,
    NONE,
    PARENT,
    PAUSED,
    SIBLING,
    STEP,
    TRACKED,
    WORK_LEFT,
    Duties,
    DutyLimits,
    Links,
    begin_duties,
    charged_cost,
    extend_duties,
    may_follow,
)
from crewlab.problems.pairing.duty_trie import DutyTrie
from crewlab.problems.pairing.flights import DUTIES, UNPAID_AWAY, Flights, rested_at
from crewlab.problems.pairing.nodes import END, NEVER, REST, SOURCE, START, Nodes
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.kernels import inlined, lean_kernel


class Arcs(NamedTuple):
    """Arcs in the order of their tails. `ends` is where each node's arcs end; `step_ends[a + 1]`, arc a's steps."""

    ends: Ints
    head: Ints
    cost: Floats
    use: Floats
    step_ends: Ints
    steps: Ints


@lean_kernel
def write_arcs(
    flights: Flights,
    nodes: Nodes,
    limits: DutyLimits,
    links: Links,
    step_cost: Floats,
    live: Mask,
    margin: float,
    trie: DutyTrie | None,
    first_node: int,
    duties: Duties,
    arcs: Arcs,
    progress: Ints,
) -> int:
    """Go on writing the arcs out of the `live` ones of `len(arcs.ends)` nodes, from where `progress` stands.

    Returns DONE, or why it must be called again: PAUSED, NO_ROOM_FOR_LABELS or NO_ROOM_FOR_ARCS.
    """
    arcs.step_ends[0] = 0
    for place in range(progress[NODES_DONE], len(arcs.ends)):
        if progress[WORK_LEFT] <= 0:
            return PAUSED
        node, count = first_node + place, progress[ARCS]
        kind, subject = nodes.kind[node], nodes.subject[node]
        if live[node] and kind == START:
            if progress[LABELS] == 0:
                begin_duties(flights, limits, links, step_cost, subject, margin, trie, duties, progress)
            outcome = extend_duties(flights, limits, links, step_cost, margin, trie, duties, progress)
            if outcome == DONE:
                outcome = _write_labelled(flights, nodes, links, live, margin, trie, duties, arcs, progress)
            if outcome != DONE:
                return outcome
            count = progress[ARCS]
        elif live[node] and kind == END:
            sink = _sink_after(flights, nodes, links, subject)
            if sink != NONE:
                count = _write_arc(arcs, count, sink, 0.0)
            count = _write_arc(arcs, count, nodes.rests[subject], 0.0)
        elif live[node] and kind == REST:
            count = _write_rests(flights, nodes, links, live, node, arcs, count)
        elif live[node] and kind == SOURCE:
            count = _write_openings(flights, nodes, links, live, subject, arcs, count)
        if count == NONE:
            return NO_ROOM_FOR_ARCS
        progress[WORK_LEFT] -= count - progress[ARCS]
        progress[NODES_DONE] = place + 1
        progress[ARCS] = arcs.ends[place] = count
    return DONE


@inlined
def _sink_after(flights: Flights, nodes: Nodes, links: Links, step: int) -> int:
    """Where a pairing goes that ends with this step; NONE if none may."""
    leg = step % len(flights.departs)
    base = nodes.base_at[flights.destination[leg]]
    if base == NONE or not may_follow(links, step, TERMINAL):
        return NONE
    return nodes.sinks[base, flights.calendar.arrival_day[base, leg]]


@inlined
def _write_openings(
    flights: Flights, nodes: Nodes, links: Links, live: Mask, source: int, arcs: Arcs, count: int
) -> int:
    """From a source to the steps that leave its base on its day."""
    base, day = divmod(source, nodes.sources.shape[1])
    for first_step in (0, len(flights.departs)):
        for leg in range(nodes.first_legs[base, day], nodes.first_legs[base, day + 1]):
            step = first_step + leg
            leaves_base = flights.origin[leg] == flights.base_airports[base]
            if leaves_base and live[nodes.starts[step]] and may_follow(links, TERMINAL, step):
                count = _write_arc(arcs, count, nodes.starts[step], 0.0)
    return count


@inlined
def _write_rests(flights: Flights, nodes: Nodes, links: Links, live: Mask, node: int, arcs: Arcs, count: int) -> int:
    """From a REST node to the departures of its stretch of time, and to the next rung of its ladder."""
    legs, closing = len(flights.departs), nodes.subject[node]
    leg, tracked = closing % legs, flights.tracked.first
    for position in range(_first_rest_from(flights, leg, nodes.rested_from[node]), flights.rests[leg, 1]):
        following = flights.by_airport[position]
        if flights.departs[following] >= nodes.rested_until[node]:
            break
        gap = flights.departs[following] - flights.arrives[leg]
        for step in range(following, 2 * legs, legs):
            if live[nodes.starts[step]] and may_follow(links, closing, step):
                count = _write_arc(arcs, count, nodes.starts[step], flights.gap_cost[gap] + flights.hotel[leg])
                if count == NONE:
                    return NONE
                if flights.away_rate > 0:
                    arcs.use[count - 1, UNPAID_AWAY] = flights.away_rate * (gap - flights.overhead)
                for resource in range(len(flights.tracked.limits)):
                    arcs.use[count - 1, tracked + resource] = flights.tracked.gap_use[gap, resource]
    if nodes.rested_until[node] != NEVER:
        count = _write_arc(arcs, count, node + 1, 0.0)
    return count


@inlined
def _first_rest_from(flights: Flights, leg: int, minute: int) -> int:
    """The position of the first leg that may follow after a rest and departs at this minute or later."""
    low, high = flights.rests[leg, 0], flights.rests[leg, 1]
    if minute <= flights.arrives[leg] + flights.rest_gap:
        return low
    while low < high:
        middle = (low + high) // 2
        if flights.departs[flights.by_airport[middle]] < minute:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _write_labelled(
    flights: Flights,
    nodes: Nodes,
    links: Links,
    live: Mask,
    margin: float,
    trie: DutyTrie | None,
    duties: Duties,
    arcs: Arcs,
    progress: Ints,
) -> int:
    """Write the arcs of the labelled duties. Each chain is cleared once it is written, so a later call passes it by."""
    legs = len(flights.departs)
    for last_leg in duties.reached[: progress[LEGS_REACHED]]:
        duties.onward[last_leg] = NONE
        for closing in (np.int64(last_leg), last_leg + legs):
            if duties.first[closing] != NONE and live[nodes.ends[closing]]:
                if progress[WORK_LEFT] <= 0:
                    return PAUSED
                count = progress[ARCS]
                for head in _heads(flights, nodes, links, duties.reached[0], closing):
                    if head != NONE and count != NONE:
                        count = _write_duties(flights, duties, closing, head, margin, trie, arcs, count, progress)
                if count == NONE:
                    return NO_ROOM_FOR_ARCS
                progress[ARCS] = count
            duties.first[closing] = NONE
    progress[LABELS] = 0
    return DONE


@inlined
def _heads(flights: Flights, nodes: Nodes, links: Links, first_leg: int, closing: int) -> tuple[int, int]:
    """Where a duty leads: to its END alone or, if it misses a departure by its longer rest, to a rung and a sink."""
    rung = nodes.rests[closing]
    if nodes.rested_until[rung] != NEVER:
        rested = rested_at(flights, first_leg, closing % len(flights.departs))
        while nodes.rested_until[rung] <= rested:
            rung += 1
    if rung == nodes.rests[closing]:
        return nodes.ends[closing], int(np.int64(NONE))
    return rung, _sink_after(flights, nodes, links, closing)


@inlined
def _write_arc(arcs: Arcs, count: int, head: int, cost: float) -> int:
    """An arc without steps or use."""
    if count == NONE or count == len(arcs.head):
        return NONE
    arcs.head[count], arcs.cost[count], arcs.step_ends[count + 1] = head, cost, arcs.step_ends[count]
    for resource in range(arcs.use.shape[1]):
        arcs.use[count, resource] = 0.0
    return count + 1


@inlined
def _write_duties(
    flights: Flights,
    duties: Duties,
    closing: int,
    head: int,
    margin: float,
    trie: DutyTrie | None,
    arcs: Arcs,
    count: int,
    progress: Ints,
) -> int:
    """One arc for each duty that, once ended, no other dominates: the duty's own limits no longer matter.

    Returns how many arcs there are then, or NONE if they do not fit.
    """
    first_leg, last_leg = duties.reached[0], closing % len(flights.departs)
    is_night = flights.arrives[last_leg] > flights.tables.night_after[first_leg]
    count_before, comparisons = count, 0
    state, ties, first = duties.state, duties.ties, duties.first
    rate, guarantee, paid_away = flights.credit_rate, flights.duty_guarantee, flights.away_rate > 0
    label = first[closing]
    while label != NONE:
        cost, pay = charged_cost(duties, label, trie), rate * max(guarantee, state[label, CREDIT])
        if cost == np.inf:
            label = ties[label, SIBLING]
            continue
        # At an infinite margin no duty dominates another.
        rival, dominated = first[closing] if margin < np.inf else NONE, False
        while rival != NONE and not dominated:
            comparisons += 1
            extra_pay = rate * max(guarantee, state[rival, CREDIT]) - pay
            # Less pay for the duty saves nothing if the time away from base is what is paid.
            lead = cost - charged_cost(duties, rival, trie) - margin - (max(extra_pay, 0.0) if paid_away else extra_pay)
            dominated = lead > 0 or (lead == 0 and rival < label)
            for column in range(TRACKED, state.shape[1]):
                dominated &= state[rival, column] <= state[label, column]
            rival = ties[rival, SIBLING]
        if not dominated:
            count = _write_arc(arcs, count, head, cost + pay)
            size, earlier = 0, label
            while earlier != EMPTY:
                size, earlier = size + 1, ties[earlier, PARENT]
            if count == NONE or arcs.step_ends[count] + size > len(arcs.steps):
                return NONE
            arcs.step_ends[count] += size
            earlier = label
            for position in range(size):
                arcs.steps[arcs.step_ends[count] - 1 - position], earlier = ties[earlier, STEP], ties[earlier, PARENT]
            arcs.use[count - 1, DUTIES] = 1.0
            if paid_away:
                span = flights.arrives[last_leg] - flights.departs[first_leg] + flights.overhead
                arcs.use[count - 1, UNPAID_AWAY] = flights.away_rate * span - pay
            for resource in range(len(flights.tracked.limits)):
                total = state[label, TRACKED + resource] + flights.tracked.duty_use[resource]
                if is_night:
                    total += flights.tracked.night_use[resource]
                arcs.use[count - 1, flights.tracked.first + resource] = total
        label = ties[label, SIBLING]
    progress[WORK_LEFT] -= comparisons + count - count_before
    return count
