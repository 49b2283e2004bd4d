"""From the labels of a network of legs to varied routes.

The labels that end a pairing are few and much alike. So the best label of every leg is also completed greedily, by the
legal arc of least estimate, around the legs that have their fill of routes.
"""

from __future__ import annotations

import numpy as np

from crewlab.model.leg_graph import DEADHEAD, OPERATE, ROLES, WAIT, LegGraph, LegSource
from crewlab.pricing.legs.completion_bounds import BY_CREDIT, BY_GUARANTEE, LegBounds, least_onward
from crewlab.pricing.legs.labelling import Labels
from crewlab.pricing.legs.labels import DEADLINE, ESTIMATE, NODE, NONE, PARENT, can_reach, estimate, extend, final_cost
from crewlab.pricing.paths.driver import ATTRACTIVE
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import kernel, lean_kernel


@kernel
def candidates(graph: LegGraph, source: LegSource, labels: Labels, unfinished: bool) -> tuple[Ints, Floats, float]:
    """The labels to make routes of, what they promise, and the least reduced cost of a label that ends a pairing.

    Each step gives its best label that ends an attractive pairing. With `unfinished`, an operated leg also gives its
    label of least estimate. The best finished label of all promises minus infinity, so that it comes first.
    """
    rows, places = labels.rows, ROLES * (source.end_leg - source.first_leg)
    found, promised, filled = np.empty(places, np.int64), np.empty(places), 0
    least, least_at = ATTRACTIVE, NONE
    for place in range(places):
        if labels.held[place] == 0 or place % ROLES == WAIT:
            continue
        best, finished, finished_cost = labels.first[place], NONE, ATTRACTIVE
        for label in range(labels.first[place], labels.first[place] + labels.held[place]):
            if rows[label, ESTIMATE] < rows[best, ESTIMATE]:
                best = label
            cost = final_cost(graph, source, rows[label])
            if cost < finished_cost:
                finished, finished_cost = label, cost
        if finished != NONE:
            if finished_cost < least:
                least, least_at = finished_cost, filled
            found[filled], promised[filled] = finished, finished_cost
            filled += 1
        if unfinished and place % ROLES == OPERATE:
            found[filled], promised[filled] = best, rows[best, ESTIMATE]
            filled += 1
    if least_at != NONE:
        promised[least_at] = -np.inf
    return found[:filled], promised[:filled], least


@kernel
def complete(
    graph: LegGraph, source: LegSource, bounds: LegBounds, rows: Floats, found: Ints, most: int, overlap: int
) -> tuple[Ints, Ints, Floats]:
    """The starts, steps and reduced costs of at most `most` routes, in which no leg is operated over `overlap` times.

    A label is passed over if its own leg is in a route by then.
    """
    legs, size = len(graph.departs), source.end_leg - source.first_leg
    taken = np.zeros(size, np.int64)
    starts, costs = np.zeros(most + 1, np.int64), np.empty(most)
    steps = np.empty(2 * size, np.int32)
    nodes, scratch = np.empty(size + 1, np.int64), np.empty((3, rows.shape[1]))
    routes = attempts = 0
    for label in found:
        if routes == most or attempts == 4 * most:
            break
        if taken[int(rows[label, NODE]) // ROLES - source.first_leg] > 0:
            continue
        length, has_room, earlier = 0, True, label
        while has_room and rows[earlier, NODE] != NONE:
            node, earlier = int(rows[earlier, NODE]), int(rows[earlier, PARENT])
            if node % ROLES != WAIT:
                has_room = node % ROLES == DEADHEAD or taken[node // ROLES - source.first_leg] < overlap
                nodes[length] = node
                length += 1
        if not has_room:
            continue
        attempts += 1
        for position in range(length // 2):
            nodes[position], nodes[length - 1 - position] = nodes[length - 1 - position], nodes[position]
        length, cost = _greedy_end(graph, source, bounds, rows[label], taken, overlap, nodes, length, scratch)
        if cost >= ATTRACTIVE:
            continue
        if starts[routes] + length > len(steps):
            steps = np.concatenate((steps, steps))
        for position in range(length):
            leg, role = divmod(nodes[position], ROLES)
            steps[starts[routes] + position] = leg if role == OPERATE else leg + legs
            if role == OPERATE:
                taken[leg - source.first_leg] += 1
        starts[routes + 1], costs[routes] = starts[routes] + length, cost
        routes += 1
    return starts[: routes + 1], steps[: starts[routes]].copy(), costs[:routes]


@lean_kernel
def _greedy_end(
    graph: LegGraph,
    source: LegSource,
    bounds: LegBounds,
    label: Floats,
    taken: Ints,
    overlap: int,
    nodes: Ints,
    length: int,
    scratch: Floats,
) -> tuple[int, float]:
    """Append to the first `length` nodes. Returns the length and the cost of the best pairing on the way."""
    origin, end = ROLES * source.first_leg, ROLES * source.end_leg
    current, trial, chosen = scratch[0], scratch[1], scratch[2]
    for column in range(len(label)):
        current[column] = label[column]
    best_length, best_cost = 0, ATTRACTIVE
    while True:
        tail = int(current[NODE])
        cost = final_cost(graph, source, current)
        if cost < best_cost:
            best_length, best_cost = length, cost
        chosen[ESTIMATE] = best_cost
        for rests in (False, True):
            if rests and not graph.may_rest[tail // ROLES]:
                continue
            arcs = graph.rests if rests else graph.connections
            so_far = current[BY_GUARANTEE if rests else BY_CREDIT]
            is_on_duty = not rests and tail % ROLES != WAIT
            onward = bounds.entering[BY_CREDIT] if is_on_duty else bounds.opening[BY_CREDIT]
            arc, last_arc, waited = arcs.first[tail], arcs.first[tail + 1], 0.0
            while arc < last_arc:
                node, price = np.int64(arcs.head[arc]), waited + arcs.cost[arc]
                arc += 1
                if node >= end or so_far + price + onward[node - origin] >= chosen[ESTIMATE]:
                    continue
                if node % ROLES == WAIT and not rests:
                    # All departures along the time line compete at once. This was the last arc of its node.
                    arc, last_arc, waited = arcs.first[node], arcs.first[node + 1], price
                    continue
                if node % ROLES == OPERATE and taken[node // ROLES - source.first_leg] >= overlap:
                    continue
                if is_on_duty:
                    least = so_far + price + least_onward(graph, bounds, node, node - origin, current[DEADLINE])
                    if least >= chosen[ESTIMATE] or not can_reach(graph, current, node):
                        continue
                if extend(graph, source, current, node, price, rests, trial):
                    trial[ESTIMATE] = estimate(graph, bounds, node - origin, trial)
                    if trial[ESTIMATE] < chosen[ESTIMATE]:
                        trial, chosen = chosen, trial
        if chosen[ESTIMATE] == best_cost:
            return best_length, best_cost
        current, chosen = chosen, current
        if int(current[NODE]) % ROLES != WAIT:
            nodes[length] = int(current[NODE])
            length += 1
