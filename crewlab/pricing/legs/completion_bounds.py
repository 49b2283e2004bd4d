"""Lower bounds on what it costs to finish a pairing from each node of a network of legs.

They keep to the deadline of every duty, in steps of some minutes, and ignore all other limits. A pairing is paid at
least its credit, at least its time away, and for the duty in hand at least the guarantee. Each of these *forms* of the
pay is additive, and gives a bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.leg_graph import OPERATE, ROLES, WAIT, LegGraph, LegSource
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import inlined, lean_kernel

BY_CREDIT, BY_GUARANTEE, BY_AWAY = range(3)
# The longest duty is cut into this many periods.
PERIODS = 16


class LegBounds(NamedTuple):
    """Indexed by form and by *place*, which is the node less the source's first.

    Attributes:
        after: and by k. From a step's arrival on, if its duty's deadline is k periods after the period of that arrival.
            For a WAIT node, the same of a crew that sits there within its duty.
        entering: the least from a step's departure on, if it goes on with a duty.
        opening: the same if it opens a duty; for a WAIT node, from there on. Only BY_CREDIT and BY_AWAY.
        period: by place, that of the arrival.
        per_minute: the periods in a minute.
    """

    after: Floats
    entering: Floats
    opening: Floats
    period: Ints
    per_minute: float


@inlined
def least_onward(graph: LegGraph, bounds: LegBounds, node: int, place: int, deadline: float) -> float:
    """By credit, from the departure of a step on, if it goes on with a duty that has this deadline."""
    after = bounds.after[BY_CREDIT, np.uint64(place), np.uint64(periods_until(bounds, place, deadline))]
    return graph.node_cost[np.uint64(node)] + graph.pay.credit[np.uint64(node)] + after


@inlined
def exit_cost(graph: LegGraph, source: LegSource, node: int) -> float:
    """Of ending the pairing with this node; infinite if it may not."""
    later = graph.arrival_day[node // ROLES] - source.day
    return graph.length_cost[later] if graph.may_end[node] and later < len(graph.length_cost) else np.inf


@inlined
def periods_until(bounds: LegBounds, place: int, deadline: float) -> int:
    """The last index of `after`."""
    return max(0, min(int(deadline * bounds.per_minute) - bounds.period[place], PERIODS - 1))


@lean_kernel
def fill_bounds(graph: LegGraph, source: LegSource, bounds: LegBounds) -> None:
    """Backwards through the nodes. `bounds.after` must have a period for every deadline of a duty."""
    origin, end = ROLES * source.first_leg, ROLES * source.end_leg
    after, entering, opening = bounds.after, bounds.entering, bounds.opening
    forms = len(after)
    for node in range(end - 1, origin - 1, -1):
        place, leg = node - origin, node // ROLES
        for form in range(forms):
            entering[form, place] = np.inf
        opening[BY_CREDIT, place] = opening[BY_AWAY, place] = np.inf
        if node % ROLES == WAIT:
            if graph.connections.first[node] == graph.connections.first[node + 1]:
                continue
            _best_opening(graph.connections, node, origin, end, opening)
            bounds.period[place] = int(graph.departs[leg] * bounds.per_minute)
            for form in range(forms):
                _fill_after(graph, node, origin, end, form, np.inf, bounds)
            continue
        if graph.node_cost[node] == np.inf:
            continue

        # The duty may end here; `opening` holds what follows a rest for the moment.
        if graph.may_rest[leg]:
            _best_opening(graph.rests, node, origin, end, opening)
        leaving = exit_cost(graph, source, node)
        ending = min(leaving, opening[BY_CREDIT, place])
        ending_away = min(leaving + graph.pay.away_rate * graph.arrives[leg], opening[BY_AWAY, place])
        bounds.period[place] = int(graph.arrives[leg] * bounds.per_minute)
        for form in range(forms):
            _fill_after(graph, node, origin, end, form, ending_away if form == BY_AWAY else ending, bounds)

        operated = 1 if node % ROLES == OPERATE else 0
        periods = periods_until(bounds, place, graph.rules.deadline[leg, operated])
        cost = graph.node_cost[node] + graph.duty_cost[leg]
        paid = graph.pay.credit[node] + after[BY_CREDIT, place, periods]
        if forms > BY_GUARANTEE:
            paid = max(paid, graph.pay.guarantee + after[BY_GUARANTEE, place, periods])
        opening[BY_CREDIT, place] = cost + paid
        opening[BY_AWAY, place] = cost + after[BY_AWAY, place, periods] if forms > BY_AWAY else -np.inf


@inlined
def _best_opening(arcs: tuple[Ints, Ints, Floats], node: int, origin: int, end: int, opening: Floats) -> None:
    first, head, cost = arcs
    by_credit = by_away = np.inf
    for arc in range(np.uint64(first[node]), np.uint64(first[node + 1])):
        if head[arc] >= end:
            break
        target = np.uint64(head[arc] - origin)
        by_credit = min(by_credit, cost[arc] + opening[BY_CREDIT, target])
        by_away = min(by_away, cost[arc] + opening[BY_AWAY, target])
    opening[BY_CREDIT, node - origin] = by_credit
    opening[BY_AWAY, node - origin] = by_away


@inlined
def _fill_after(graph: LegGraph, node: int, origin: int, end: int, form: int, ending: float, bounds: LegBounds) -> None:
    """A later deadline never costs more, so an arc that does not help at the first one it meets helps at none."""
    first, head, cost = graph.relaxed_connections
    after, entering = bounds.after[form], bounds.entering[form]
    place = np.uint64(node - origin)
    own = after[place]
    for index in range(PERIODS):
        own[index] = ending
    for arc in range(np.uint64(first[node]), np.uint64(first[node + 1])):
        if head[arc] >= end:
            break
        target = np.uint64(head[arc] - origin)
        shift = bounds.period[target] - bounds.period[place]
        ignores_deadline = not graph.rules.rides_count and head[arc] % ROLES != OPERATE
        earliest = 0 if ignores_deadline else shift
        if cost[arc] + entering[target] == np.inf or earliest >= PERIODS:
            continue
        if cost[arc] + entering[target] >= own[np.uint64(earliest)]:
            continue
        through = cost[arc] + graph.node_cost[head[arc]] + (graph.pay.credit[head[arc]] if form == BY_CREDIT else 0.0)
        theirs = after[target]
        # A loop of fixed length, without branches, is several times faster.
        for index in range(PERIODS):
            candidate = theirs[np.uint64(max(index - shift, 0))] + (through if index >= earliest else np.inf)
            own[index] = candidate if candidate < own[index] else own[index]
    entering[place] = graph.node_cost[node] + (graph.pay.credit[node] if form == BY_CREDIT else 0.0) + own[PERIODS - 1]
