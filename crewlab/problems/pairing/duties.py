"""The best duties between each first and last leg: the arcs of Hjorring and Hansen's relaxed duty network.

A month can have many millions of duties, so they are never stored; each round finds the best ones for its duals.

The network is refined by a trie of the duties that the users' functions are known to reject or charge. A label that
may still become such a duty dominates no other. Without a trie, Numba compiles all that concerns it away.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.restrictions import link_allowed
from crewlab.problems.pairing.duty_tables import within_tables
from crewlab.problems.pairing.duty_trie import NO_NODE, ROOT, DutyTrie, known_charge, towards_fault
from crewlab.problems.pairing.flights import Flights, can_connect, same_aircraft
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.kernels import inlined

NONE = -1
# The columns of `Duties.state`; the tracked resources follow. CHANGE is what it would cost to operate the next leg on
# another aircraft.
COST, CREDIT, CHANGE, FLYING, OPERATED, LEGS, TRACKED = range(7)
# The columns of `Duties.ties`. TRIE_NODE is NO_NODE unless a known fault begins with the label's duty.
STEP, PARENT, SIBLING, TRIE_NODE = range(4)
TIES = 4
# The label of the duty without legs, from which all others descend.
EMPTY = 0

# A kernel cannot see the deadline, so it pauses when its work is spent and is called again. An array `progress` holds:
WORK_LEFT = 0  # the comparisons and steps until the next pause;
NODES_DONE, ARCS = 1, 2  # how many nodes have all their arcs, and how many arcs are written;
LABELS = 3  # how many labels the node in hand has, which is 0 until it is begun;
LEGS_REACHED = 4  # how much of `Duties.reached` is filled;
CHAIN, NEXT_LABEL = 5, 6  # the chain being extended, of which each leg reached has two, and the label to extend next.
PROGRESS_SIZE = 7
# Why such a kernel returns.
DONE, PAUSED, NO_ROOM_FOR_LABELS, NO_ROOM_FOR_ARCS = range(4)


class DutyLimits(NamedTuple):
    minutes: int
    flying_minutes: int
    operated_legs: int
    legs: int


class Allowance(NamedTuple):
    """What the limits and the tables leave to the duties of one first leg.

    Attributes:
        departs, band: of that leg.
        latest: no such duty has an arrival after this.
        sure_flying, sure_operated: up to these amounts, having more makes no step illegal.
    """

    departs: int
    band: int
    latest: int
    sure_flying: int
    sure_operated: int


class Links(NamedTuple):
    """The branching decisions on follow-ons.

    Attributes:
        decided_before, decided_after: per step, whether some decision concerns what comes before it, or after it.
        opens, closes: per step, the step that stands for it at the start, or the end, of a duty. Operating a leg
            and deadheading on it share a node, that of the deadhead, unless a decision tells them apart.
    """

    forced_next: Ints
    forced_previous: Ints
    banned: Ints
    decided_before: Mask
    decided_after: Mask
    opens: Ints
    closes: Ints


class Duties(NamedTuple):
    """Duties from one first leg, as labels. Those that no other dominates are chained from `first`, by closing step.

    Attributes:
        reached: the legs that fit in such a duty, in order.
        onward: per leg, how many more could follow it; NONE unless it is reached.
    """

    state: Floats
    ties: Ints
    first: Ints
    reached: Ints
    onward: Ints


@inlined
def may_follow(links: Links, before: int, after: int) -> bool:
    if (before >= 0 and links.decided_after[before]) or (after >= 0 and links.decided_before[after]):
        return link_allowed(np.int64(before), np.int64(after), links.forced_next, links.forced_previous, links.banned)
    return True


@inlined
def allowance_of(flights: Flights, limits: DutyLimits, first_leg: int) -> Allowance:
    tables, departs = flights.tables, flights.departs[first_leg]
    band, span = tables.band[first_leg], limits.minutes - flights.overhead
    if tables.deadheads_count:
        span = min(span, tables.span[band, 0])
    sure_flying = min(limits.flying_minutes, tables.flying[band, -1])
    return Allowance(departs, band, departs + span, sure_flying, min(limits.operated_legs, tables.even_legs[band]))


@inlined
def reach_legs(flights: Flights, first_leg: int, latest: int, reached: Ints, onward: Ints) -> int:
    """Fill `reached` and `onward` for the duties that must be over by `latest`. Returns how many legs they reach."""
    onward[first_leg], count, leg, last = 0, 0, first_leg, first_leg
    while leg <= last:
        if onward[leg] != NONE:
            reached[count], count = leg, count + 1
            for position in range(flights.connections[leg, 0], flights.connections[leg, 1]):
                following = flights.by_airport[position]
                if flights.departs[following] >= latest:
                    break
                if flights.arrives[following] <= latest:
                    onward[following], last = 0, max(last, following)
        leg += 1
    for place in range(count - 1, -1, -1):
        leg = reached[place]
        for position in range(flights.connections[leg, 0], flights.connections[leg, 1]):
            following = flights.by_airport[position]
            if following > last:
                break
            onward[leg] = max(onward[leg], onward[following] + 1)
    return count


@inlined
def begin_duties(
    flights: Flights,
    limits: DutyLimits,
    links: Links,
    step_cost: Floats,
    opening: int,
    margin: float,
    trie: DutyTrie | None,
    duties: Duties,
    progress: Ints,
) -> None:
    """Label the empty duty and those of one leg that `opening` opens, for `extend_duties` to go on from.

    `duties.first` and `duties.onward` must hold NONE throughout.
    """
    first_leg = opening % len(flights.departs)
    allowance = allowance_of(flights, limits, first_leg)
    reach = reach_legs(flights, first_leg, allowance.latest, duties.reached, duties.onward)
    duties.state[EMPTY, :] = 0.0
    duties.ties[EMPTY, :] = NONE
    duties.ties[EMPTY, TRIE_NODE] = ROOT
    empty, count = int(np.int64(EMPTY)), int(np.int64(1))
    fits = limits.legs > 0 and flights.arrives[first_leg] <= allowance.latest
    for step in range(first_leg, len(step_cost), len(flights.departs)):
        if not fits or links.opens[step] != opening:
            continue
        if _write_label(flights, limits, step_cost, duties, empty, first_leg, step, 0.0, allowance, count):
            is_kept, _ = _insert(duties, links.closes[step], count, flights.credit_rate, margin, trie)
            if is_kept:
                count += 1
    progress[LEGS_REACHED] = reach
    progress[LABELS] = count
    progress[CHAIN] = 0
    progress[NEXT_LABEL] = duties.first[first_leg]
    progress[WORK_LEFT] -= reach


@inlined
def extend_duties(
    flights: Flights,
    limits: DutyLimits,
    links: Links,
    step_cost: Floats,
    margin: float,
    trie: DutyTrie | None,
    duties: Duties,
    progress: Ints,
) -> int:
    """Extend the labels of each leg reached, operated and then deadheaded, by each leg that may follow.

    Returns DONE, or else PAUSED or NO_ROOM_FOR_LABELS with `progress` at the first label that is not extended.
    """
    state, ties, first, reached, _ = duties
    departs, arrives, legs = flights.departs, flights.arrives, len(flights.departs)
    allowance = allowance_of(flights, limits, reached[0])
    latest = allowance.latest
    chain, label = progress[CHAIN], progress[NEXT_LABEL]
    count, work_left = progress[LABELS], progress[WORK_LEFT]
    outcome = DONE
    chains = 2 * progress[LEGS_REACHED]
    while chain < chains:
        if label == NONE:
            chain += 1
            if chain < chains:
                label = first[reached[chain // 2] + chain % 2 * legs]
            continue
        leg = reached[chain // 2]
        begin, stop = flights.connections[leg, 0], flights.connections[leg, 1]
        if work_left <= 0 or count + 2 * (stop - begin) > len(state):
            outcome = PAUSED if work_left <= 0 else NO_ROOM_FOR_LABELS
            break
        if state[label, LEGS] >= limits.legs:
            stop = begin
        work_left -= stop - begin
        for position in range(begin, stop):
            following = flights.by_airport[position]
            if departs[following] >= latest:
                break
            if arrives[following] > latest or not can_connect(flights, leg, following):
                continue
            waited = state[label, COST] + flights.gap_cost[departs[following] - arrives[leg]]
            for role in range(2):
                step, cost = following + role * legs, waited
                if step == following and state[label, CHANGE] > 0 and not same_aircraft(flights, leg, following):
                    cost += state[label, CHANGE]
                if not _write_label(flights, limits, step_cost, duties, label, following, step, cost, allowance, count):
                    continue
                if may_follow(links, ties[label, STEP], step):
                    is_kept, comparisons = _insert(duties, links.closes[step], count, flights.credit_rate, margin, trie)
                    work_left -= comparisons
                    if is_kept:
                        count += 1
        label = ties[label, SIBLING]
    progress[CHAIN], progress[NEXT_LABEL] = chain, label
    progress[LABELS], progress[WORK_LEFT] = count, work_left
    return outcome


@inlined
def _write_label(
    flights: Flights,
    limits: DutyLimits,
    step_cost: Floats,
    duties: Duties,
    parent: int,
    leg: int,
    step: int,
    cost_before: float,
    allowance: Allowance,
    label: int,
) -> bool:
    """Write the parent's duty with one more step, on `leg`, as `label`. False if that breaks a limit.

    `cost_before` is that of the parent and the gap after it. A limit that can no longer be reached in the time left is
    no reason to keep a label, so use is counted as at least the limit less what could still be added.
    """
    state = duties.state
    flying, operated = state[parent, FLYING], state[parent, OPERATED]
    if step == leg:
        flying += flights.arrives[leg] - flights.departs[leg]
        operated += 1
    if step_cost[step] == np.inf or flying > limits.flying_minutes or operated > limits.operated_legs:
        return False
    span = flights.arrives[leg] - allowance.departs
    if not within_tables(flights.tables, allowance.band, span, flying, operated, step != leg):
        return False
    more_legs = duties.onward[leg]
    more_flying = allowance.latest - flights.arrives[leg] - flights.min_connection if more_legs else 0
    state[label, COST] = cost_before + step_cost[step]
    state[label, CREDIT] = state[parent, CREDIT] + flights.step_credit[step]
    state[label, CHANGE] = flights.aircraft_change if step == leg and more_legs else 0.0
    state[label, FLYING] = max(flying, allowance.sure_flying - more_flying)
    state[label, OPERATED] = max(operated, allowance.sure_operated - more_legs)
    state[label, LEGS] = max(state[parent, LEGS] + 1, limits.legs - more_legs)
    for resource in range(len(flights.tracked.limits)):
        state[label, TRACKED + resource] = state[parent, TRACKED + resource] + flights.tracked.step_use[step, resource]
    duties.ties[label, STEP], duties.ties[label, PARENT] = step, parent
    return True


@inlined
def _insert(
    duties: Duties, closing: int, label: int, rate: float, margin: float, trie: DutyTrie | None
) -> tuple[bool, int]:
    """Chain a label in unless it is dominated, and unchain those that it dominates.

    Returns whether it is chained in, and with how many rivals it was compared.
    """
    state, ties, first = duties.state, duties.ties, duties.first
    comparisons = 0
    # At an infinite margin no label dominates another.
    if margin == np.inf:
        _find_in_trie(ties, label, trie)
        ties[label, SIBLING], first[closing] = first[closing], label
        return True, comparisons
    rival = first[closing]
    while rival != NONE:
        comparisons += 1
        if _may_dominate(ties, rival, trie) and _dominates(state, rival, label, rate, margin):
            return False, comparisons
        rival = ties[np.uint32(rival), SIBLING]
    _find_in_trie(ties, label, trie)
    if not _may_dominate(ties, label, trie):
        ties[label, SIBLING], first[closing] = first[closing], label
        return True, comparisons
    rival, last = first[closing], label
    while rival != NONE:
        if not _dominates(state, label, rival, rate, margin):
            ties[last, SIBLING], last = rival, rival
        rival = ties[np.uint32(rival), SIBLING]
    ties[last, SIBLING], first[closing] = NONE, label
    return True, comparisons


@inlined
def _find_in_trie(ties: Ints, label: int, trie: DutyTrie | None) -> None:
    if trie is not None:
        ties[label, TRIE_NODE] = towards_fault(trie, ties[ties[label, PARENT], TRIE_NODE], ties[label, STEP])


@inlined
def _may_dominate(ties: Ints, label: int, trie: DutyTrie | None) -> bool:
    """Only if each duty that begins with this one is modelled without a charge."""
    if trie is None:
        return True
    return ties[label, TRIE_NODE] == NO_NODE


@inlined
def charged_cost(duties: Duties, label: int, trie: DutyTrie | None) -> float:
    """The cost of a duty that ends here, without its pay; infinite if the functions are known to reject it."""
    if trie is None:
        return duties.state[label, COST]
    return duties.state[label, COST] + known_charge(trie, duties.ties[label, TRIE_NODE])


@inlined
def _dominates(state: Floats, p: int, q: int, credit_rate: float, margin: float) -> bool:
    """More credit is no bar, since it raises the pay by its rate at most; nor is a change of aircraft to come."""
    # Unsigned indices spare the compiler the test for negative ones.
    one, other = state[np.uint32(p)], state[np.uint32(q)]
    still_to_pay = credit_rate * max(0.0, one[CREDIT] - other[CREDIT]) + max(0.0, one[CHANGE] - other[CHANGE])
    if one[COST] + margin + still_to_pay > other[COST]:
        return False
    for column in range(FLYING, state.shape[1]):  # noqa: SIM110 (Numba has no generator expressions)
        if one[column] > other[column]:
            return False
    return True
