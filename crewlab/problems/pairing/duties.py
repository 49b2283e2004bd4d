"""The best duties between each first and last leg: the arcs of Hjorring and Hansen's relaxed duty network.

A month can have many millions of duties, so they are never stored; each round finds the best ones for its duals.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.arrays import Floats, Ints, Mask
from crewlab.model.kernels import inlined
from crewlab.model.restrictions import link_allowed
from crewlab.problems.pairing.flights import Flights

NONE = -1
# The columns of `Duties.state`; the tracked resources follow.
COST, CREDIT, FLYING, OPERATED, LEGS, TRACKED = 0, 1, 2, 3, 4, 5
# The columns of `Duties.ties`.
STEP, PARENT, SIBLING = 0, 1, 2


class DutyLimits(NamedTuple):
    minutes: int
    flying_minutes: int
    operated_legs: int
    legs: int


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
def _reach(flights: Flights, first_leg: int, latest: int, reached: Ints, onward: Ints) -> int:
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
def label_duties(
    flights: Flights, limits: DutyLimits, links: Links, step_cost: Floats, opening: int, margin: float, duties: Duties
) -> int:
    """Label the duties that `opening` opens. Returns how many legs they reach, or NONE if out of room.

    `duties.first` and `duties.onward` must hold NONE throughout. A limit that can no longer be reached in the time left
    is no reason to keep a label, so use is counted as at least the limit less what could still be added.
    """
    state, ties, first, reached, onward = duties
    departs, arrives, step_use, step_credit = flights.departs, flights.arrives, flights.step_use, flights.step_credit
    legs, tracked = len(departs), len(flights.duty_use)
    first_leg = opening % legs
    latest = departs[first_leg] + limits.minutes - flights.overhead
    state[0, :], ties[0, :], count = 0.0, NONE, int(np.int64(1))
    reach = _reach(flights, first_leg, latest, reached, onward)

    # Turn -1 extends the empty duty by the first leg; the others extend the labels of each leg and role.
    for turn in range(-1, 2 * reach):
        leg = reached[max(turn, 0) // 2]
        label = 0 if turn < 0 else first[leg + turn % 2 * legs]
        begin, stop = (0, 1) if turn < 0 else (flights.connections[leg, 0], flights.connections[leg, 1])
        while label != NONE:
            for position in range(begin, stop if state[label, LEGS] < limits.legs else begin):
                following = first_leg if turn < 0 else flights.by_airport[position]
                if departs[following] >= latest:
                    break
                if arrives[following] > latest:
                    continue
                cost = state[label, COST] + (0.0 if turn < 0 else flights.gap_cost[departs[following] - arrives[leg]])
                more_legs = onward[following]
                more_flying = latest - arrives[following] - flights.min_connection if more_legs else 0
                for deadhead in range(2):
                    step = following + deadhead * legs
                    flying = state[label, FLYING] + (0 if deadhead else arrives[following] - departs[following])
                    operated = state[label, OPERATED] + 1 - deadhead
                    if step_cost[step] == np.inf or flying > limits.flying_minutes or operated > limits.operated_legs:
                        continue
                    if not (links.opens[step] == opening if turn < 0 else may_follow(links, ties[label, STEP], step)):
                        continue
                    if count == len(state):
                        return NONE
                    state[count, COST] = cost + step_cost[step]
                    state[count, CREDIT] = state[label, CREDIT] + step_credit[step]
                    state[count, FLYING] = max(flying, limits.flying_minutes - more_flying)
                    state[count, OPERATED] = max(operated, limits.operated_legs - more_legs)
                    state[count, LEGS] = max(state[label, LEGS] + 1, limits.legs - more_legs)
                    for resource in range(tracked):
                        state[count, TRACKED + resource] = state[label, TRACKED + resource] + step_use[step, resource]
                    if _insert(state, ties, first, links.closes[step], count, flights.credit_rate, margin):
                        ties[count, STEP], ties[count, PARENT] = step, label
                        count += 1
            label = ties[label, SIBLING]
    return reach


@inlined
def _insert(state: Floats, ties: Ints, first: Ints, closing: int, label: int, rate: float, margin: float) -> bool:
    """Chain a label in unless it is dominated, and unchain those that it dominates."""
    rival = first[closing]
    while rival != NONE:
        if _dominates(state, rival, label, rate, margin):
            return False
        rival = ties[rival, SIBLING]
    rival, last = first[closing], label
    while rival != NONE:
        if not _dominates(state, label, rival, rate, margin):
            ties[last, SIBLING], last = rival, rival
        rival = ties[rival, SIBLING]
    ties[last, SIBLING], first[closing] = NONE, label
    return True


@inlined
def _dominates(state: Floats, p: int, q: int, credit_rate: float, margin: float) -> bool:
    """More credit is no bar, since it raises the pay by its rate at most."""
    if state[p, COST] + margin + credit_rate * max(0.0, state[p, CREDIT] - state[q, CREDIT]) > state[q, COST]:
        return False
    for column in range(FLYING, state.shape[1]):  # noqa: SIM110 (Numba has no generator expressions)
        if state[p, column] > state[q, column]:
            return False
    return True
