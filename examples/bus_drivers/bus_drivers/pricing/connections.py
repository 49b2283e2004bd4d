"""The connections that one round of pricing may use, listed by the leg to which they lead."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.plugin import TERMINAL, Floats, Graph, GraphBuilder, Ints, Ragged, kernel


class Arrivals(NamedTuple):
    """All connections. Those into leg j have the places from `starts[j]` to `starts[j + 1]`, in order of `before`.

    Attributes:
        arcs: the graph's arc at each place.
        nodes, first_arcs, last_arcs: for each leg, its node, and the arcs by which a shift begins and ends with it.
    """

    starts: Ints
    before: Ints
    arcs: Ints
    nodes: Ints
    first_arcs: Ints
    last_arcs: Ints


class OpenArrivals(NamedTuple):
    """Some of them, with reduced costs that include the leg to which they lead.

    Attributes:
        places: of each among all arrivals.
        first_cost, last_cost: for each leg, of beginning with it and of ending after it; infinite if that is ruled out.
    """

    starts: Ints
    before: Ints
    places: Ints
    cost: Floats
    first_cost: Floats
    last_cost: Floats


def arrivals_of(builder: GraphBuilder) -> Arrivals:
    before, after = builder.before, builder.after
    arcs = np.flatnonzero((before != TERMINAL) & (after != TERMINAL))
    arcs = arcs[np.lexsort((before[arcs], after[arcs]))]
    first_arcs, last_arcs = np.flatnonzero(before == TERMINAL), np.flatnonzero(after == TERMINAL)
    return Arrivals(
        starts=np.searchsorted(after[arcs], np.arange(len(builder.steps) + 1)),
        before=before[arcs].astype(np.int32),
        arcs=arcs.astype(np.int32),
        nodes=builder.step_nodes,
        first_arcs=first_arcs[np.argsort(after[first_arcs])],
        last_arcs=last_arcs[np.argsort(before[last_arcs])],
    )


def open_arrivals(every: Arrivals, graph: Graph, regret: Floats, around: Ragged | None, drawn: int) -> OpenArrivals:
    """All that the graph leaves open; or those of the routes `around`, and for each leg `drawn` of least regret."""
    leg_cost = graph.node_cost[every.nodes]
    if around is None:
        chosen = _open_places(every, graph.arc_cost, leg_cost)
    else:
        known = _places_on(every, around.starts, around.items)
        chosen = _narrow_places(every, graph.arc_cost, leg_cost, regret, known, drawn)
    first_cost = graph.node_cost[graph.sources[0]] + graph.arc_cost[every.first_arcs] + leg_cost
    last_cost = graph.arc_cost[every.last_arcs] + graph.sink_cost[0]
    starts, before, cost = _at_places(every, graph.arc_cost, leg_cost, chosen)
    return OpenArrivals(starts, before, chosen, cost, first_cost, last_cost)


@kernel
def _open_places(every: Arrivals, arc_cost: Floats, leg_cost: Floats) -> Ints:
    chosen, count = np.empty(len(every.before), np.int32), 0
    for leg in range(len(leg_cost)):
        if leg_cost[leg] < np.inf:
            for place in range(every.starts[leg], every.starts[leg + 1]):
                if leg_cost[every.before[place]] < np.inf and arc_cost[every.arcs[place]] < np.inf:
                    chosen[count] = place
                    count += 1
    return chosen[:count]


@kernel
def _places_on(every: Arrivals, starts: Ints, legs: Ints) -> Ints:
    """For each place, 1 if one of the routes uses its connection."""
    is_used = np.zeros(len(every.before), np.uint8)
    for route in range(len(starts) - 1):
        for at in range(starts[route] + 1, starts[route + 1]):
            first, end = every.starts[legs[at]], every.starts[legs[at] + 1]
            place = first + np.searchsorted(every.before[first:end], legs[at - 1])
            if place < end and every.before[place] == legs[at - 1]:
                is_used[place] = 1
    return is_used


@kernel
def _narrow_places(
    every: Arrivals, arc_cost: Floats, leg_cost: Floats, regret: Floats, known: Ints, drawn: int
) -> Ints:
    """Each leg's shortlist is kept sorted by regret. Short gaps are tried first, as they mostly stay on it."""
    chosen, count = np.empty(len(every.before), np.int32), 0
    shortlist = np.empty(drawn + 1, np.int32)
    for leg in range(len(leg_cost)):
        if leg_cost[leg] == np.inf:
            continue
        listed, worst = 0, np.inf if drawn else -np.inf
        for place in range(every.starts[leg + 1] - 1, every.starts[leg] - 1, -1):
            if not known[place] and regret[place] >= worst:
                continue
            if leg_cost[every.before[place]] == np.inf or arc_cost[every.arcs[place]] == np.inf:
                continue
            if known[place]:
                chosen[count] = place
                count += 1
                continue
            rank = listed
            while rank > 0 and regret[shortlist[rank - 1]] > regret[place]:
                shortlist[rank] = shortlist[rank - 1]
                rank -= 1
            shortlist[rank] = place
            listed = min(listed + 1, drawn)
            if listed == drawn:
                worst = regret[shortlist[drawn - 1]]
        for rank in range(listed):
            chosen[count] = shortlist[rank]
            count += 1
    return chosen[:count]


@kernel
def _at_places(every: Arrivals, arc_cost: Floats, leg_cost: Floats, places: Ints) -> tuple[Ints, Ints, Floats]:
    """The places come leg by leg."""
    starts = np.zeros(len(leg_cost) + 1, np.int64)
    before, cost = np.empty(len(places), np.int32), np.empty(len(places))
    at = 0
    for leg in range(len(leg_cost)):
        while at < len(places) and places[at] < every.starts[leg + 1]:
            before[at] = every.before[places[at]]
            cost[at] = arc_cost[every.arcs[places[at]]] + leg_cost[leg]
            at += 1
        starts[leg + 1] = at
    return starts, before, cost
