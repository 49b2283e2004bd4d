"""Exact labelling under subset rows: a label also holds the cuts that it has visited an odd number of times."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.network import Graph
from crewlab.pricing.paths.completion_bounds import Completions, ResourceBounds, completions, resource_cost
from crewlab.pricing.paths.driver import ATTRACTIVE, Effort, Found
from crewlab.pricing.paths.parities import Bits, Parities, dominates, price_of
from crewlab.runtime.arrays import Floats, Ints, Ragged, smallest
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import inlined, kernel, lean_kernel

_FIRST_ROOM = 2**12
# A source that needs more labels is given up, and has only its completion bound for a floor.
_MOST_LABELS = 2**20
# The deadline is polled after so many comparisons of labels.
_STRIDE = 2**22
_NONE = -1
# How a call of the kernel ends.
_DONE, _PAUSED, _NO_ROOM = range(3)


class _Labels(NamedTuple):
    """Partial paths from the source; label 0 is the empty one.

    Attributes:
        cost: with the cuts' charges so far, and without the cost of the node that it has reached.
        parent, arc: the label that it extends, and the arc by which.
        next_waiting: the next label at the same node that is neither extended nor dominated.
        finished_cost: the modelled reduced cost of the path if it ends here; infinite if it cannot.
    """

    cost: Floats
    use: Floats
    odd: Bits
    parent: Ints
    arc: Ints
    next_waiting: Ints
    finished_cost: Floats

    @staticmethod
    def of(resources: int, words: int) -> _Labels:
        labels = _Labels(
            cost=np.empty(_FIRST_ROOM),
            use=np.empty((_FIRST_ROOM, resources)),
            odd=np.empty((_FIRST_ROOM, words), np.uint64),
            parent=np.empty(_FIRST_ROOM, np.int64),
            arc=np.empty(_FIRST_ROOM, np.int64),
            next_waiting=np.empty(_FIRST_ROOM, np.int64),
            finished_cost=np.empty(_FIRST_ROOM),
        )
        labels.cost[0], labels.use[0], labels.odd[0], labels.next_waiting[0] = 0.0, 0.0, 0, _NONE
        return labels


def parity_paths(
    graph: Graph, parities: Parities, resource_bounds: ResourceBounds, source: int, effort: Effort, deadline: Deadline
) -> Found:
    """The cheapest attractive paths of one source. Completion bounds ignore the cuts, which only add to a cost."""
    onward = completions(graph, source, graph.arc_cost)
    if onward.cost[0] >= ATTRACTIVE:
        return Found.nothing(float(onward.cost[0]), exhaustive=True)
    labels = _Labels.of(len(graph.limits), parities.odd.shape[1])
    first_waiting = np.full(len(onward.cost), _NONE)
    first_waiting[0] = 0
    setting = graph, parities, onward, resource_bounds.least_use, int(graph.sources[source]), effort.margin
    count, ending = 1, _PAUSED
    while ending != _DONE and count < _MOST_LABELS:
        deadline.check()
        if ending == _NO_ROOM:
            labels = _Labels._make(np.concatenate([array, array]) for array in labels)
        count, ending = _extend_labels(*setting, labels, first_waiting, count)

    costs = labels.finished_cost[:count]
    attractive = np.flatnonzero(costs < ATTRACTIVE)
    best = attractive[smallest(costs[attractive], effort.paths)]
    floor = costs[attractive].min(initial=ATTRACTIVE) if ending == _DONE else onward.cost[0]
    paths = Ragged(*_trace(labels.parent, labels.arc, best))
    return Found(paths, costs[best], float(floor), exhaustive=ending == _DONE and len(best) == len(attractive))


@lean_kernel
def _extend_labels(
    graph: Graph,
    parities: Parities,
    onward: Completions,
    least_use: Floats,
    origin: int,
    margin: float,
    labels: _Labels,
    first_waiting: Ints,
    count: int,
) -> tuple[int, int]:
    """Extend the waiting labels, node by node. Returns how many labels there are, and why the call ended.

    Invariant: each attractive path is finished, begins with a waiting label, or is dominated by one of those.
    """
    cost, use, odd, parent, last_arc, next_waiting, finished_cost = labels
    first_arc, head, arc_cost, arc_use = graph.first_arc, graph.head, graph.arc_cost, graph.arc_use
    limits, penalties, byte_prices = graph.limits, graph.penalties, parities.byte_prices
    if count == 1:
        finished_cost[0] = graph.node_cost[origin] + onward.exit_cost[0] + resource_cost(limits, penalties, use[0])
    comparisons = 0
    for place in range(len(first_waiting)):
        node = origin + place
        while first_waiting[place] != _NONE:
            if count + first_arc[node + 1] - first_arc[node] > len(cost):
                return count, _NO_ROOM
            if comparisons > _STRIDE:
                return count, _PAUSED
            label = first_waiting[place]
            first_waiting[place] = next_waiting[label]
            for arc in range(first_arc[node], first_arc[node + 1]):
                there = head[arc]
                if there - origin >= len(first_waiting):
                    continue
                reached, rest = cost[label] + graph.node_cost[node] + arc_cost[arc], onward.cost[there - origin]
                if reached + rest >= ATTRACTIVE:
                    continue
                for word in range(odd.shape[1]):
                    reached += price_of(byte_prices, word, odd[label, word] & parities.odd[arc, word])
                    odd[count, word] = (odd[label, word] ^ parities.odd[arc, word]) & parities.ahead[there, word]
                for resource in range(len(limits)):
                    use[count, resource] = use[label, resource] + arc_use[arc, resource] + least_use[there, resource]
                if reached + rest + resource_cost(limits, penalties, use[count]) >= ATTRACTIVE:
                    continue
                for resource in range(len(limits)):
                    use[count, resource] = use[label, resource] + arc_use[arc, resource]
                cost[count], parent[count], last_arc[count] = reached, label, arc

                # A label that can go nowhere does not wait, and so all paths that reach a sink become columns.
                if first_arc[there + 1] > first_arc[there]:
                    is_kept, compared = _joins(count, there - origin, labels, first_waiting, byte_prices, margin)
                    comparisons += compared
                    if not is_kept:
                        continue
                leaving = graph.node_cost[there] + onward.exit_cost[there - origin]
                finished_cost[count] = reached + leaving + resource_cost(limits, penalties, use[count])
                count += 1
    return count, _DONE


@inlined
def _joins(
    new: int, place: int, labels: _Labels, first_waiting: Ints, byte_prices: Floats, margin: float
) -> tuple[bool, int]:
    """Let a label wait at its node unless one there dominates it, and drop those that it dominates.

    The list is in the order of cost. Returns whether it joined, and how many labels it was compared with.
    """
    cost, use, odd, next_waiting = labels.cost, labels.use, labels.odd, labels.next_waiting
    before, rival, compared = _NONE, first_waiting[place], 0
    while rival != _NONE and cost[rival] <= cost[new]:
        compared += 1
        if dominates(rival, new, cost, use, odd, byte_prices, margin):
            return False, compared
        before, rival = rival, next_waiting[rival]
    if before == _NONE:
        first_waiting[place] = new
    else:
        next_waiting[before] = new

    before = new
    while rival != _NONE:
        compared += 1
        if not dominates(new, rival, cost, use, odd, byte_prices, margin):
            next_waiting[before], before = rival, rival
        rival = next_waiting[rival]
    next_waiting[before] = _NONE
    return True, compared


@kernel
def _trace(parent: Ints, last_arc: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """The arcs of the paths of some labels, as a ragged list."""
    starts = np.zeros(len(ends) + 1, np.int64)
    for path in range(len(ends)):
        starts[path + 1], label = starts[path], ends[path]
        while label > 0:
            starts[path + 1], label = starts[path + 1] + 1, parent[label]
    arcs = np.empty(starts[-1], np.int32)
    for path in range(len(ends)):
        label = ends[path]
        for position in range(starts[path + 1] - 1, starts[path] - 1, -1):
            arcs[position], label = last_arc[label], parent[label]
    return starts, arcs
