"""Labels the network of legs from one source, with at most so many labels at a node.

Invariant: each attractive path to a finished node has a label there, or one dominates it, or no pairing that begins
with it costs less than the `cutoff` of a node on its way.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.model.leg_graph import ROLES, WAIT, LegArcs, LegGraph, LegSource
from crewlab.pricing.legs.completion_bounds import BY_CREDIT, BY_GUARANTEE, LegBounds, least_onward
from crewlab.pricing.legs.labels import DEADLINE, ESTIMATE, PARENT, can_reach, dominates, estimate, extend, write_source
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import inlined, lean_kernel

DONE, PAUSED, NO_ROOM = range(3)
# Where a search stands: the next place, which is -1 before it begins; the rows in use; the work until the next pause.
PLACE, ROWS, WORK_LEFT = range(3)
# The rows that belong to no node.
SOURCE, SCRATCH, FIRST_FREE = range(3)


class Labels(NamedTuple):
    """A node's labels are the `held` rows from `first` on, where there is `room` for so many. Arrays are by place.

    Attributes:
        cutoff: a label needs an estimate below this. Once a node is full, it falls to that of its worst label.
        width: the most labels that a node keeps.
    """

    rows: Floats
    first: Ints
    held: Ints
    room: Ints
    cutoff: Floats
    width: int


@lean_kernel
def label_nodes(graph: LegGraph, source: LegSource, bounds: LegBounds, labels: Labels, progress: Ints) -> int:
    """Go on from where `progress` stands. Returns DONE, PAUSED, or NO_ROOM if more rows are needed.

    Call it again after either: to extend a label twice does no harm.
    """
    origin = ROLES * source.first_leg
    if progress[PLACE] < 0:
        write_source(graph, labels.rows[SOURCE])
        for node in range(origin, ROLES * source.next_day_leg):
            if not graph.may_begin[node] or bounds.opening[BY_CREDIT, node - origin] >= labels.cutoff[node - origin]:
                continue
            if not _offer(graph, source, bounds, labels, int(np.int64(SOURCE)), node, 0.0, False, progress):
                return NO_ROOM
        progress[PLACE] = 0
    for place in range(progress[PLACE], ROLES * source.end_leg - origin):
        if labels.held[place] == 0:
            continue
        progress[PLACE] = place
        if progress[WORK_LEFT] <= 0:
            return PAUSED
        for rests in (False, True):
            if rests and not graph.may_rest[(origin + place) // ROLES]:
                continue
            arcs = graph.rests if rests else graph.connections
            if not _extend_along(graph, source, bounds, labels, place, arcs, rests, progress):
                return NO_ROOM
    return DONE


@inlined
def _extend_along(
    graph: LegGraph,
    source: LegSource,
    bounds: LegBounds,
    labels: Labels,
    place: int,
    arcs: LegArcs,
    rests: bool,
    progress: Ints,
) -> bool:
    """False if the rows ran out."""
    origin, end = ROLES * source.first_leg, ROLES * source.end_leg
    rows, begin, stop = labels.rows, labels.first[place], labels.first[place] + labels.held[place]
    form = BY_GUARANTEE if rests else BY_CREDIT
    is_on_duty = not rests and place % ROLES != WAIT
    onward = bounds.entering[BY_CREDIT] if is_on_duty else bounds.opening[BY_CREDIT]
    cheapest = np.inf
    for label in range(begin, stop):
        cheapest = min(cheapest, rows[label, form])
    for arc in range(np.uint64(arcs.first[origin + place]), np.uint64(arcs.first[origin + place + 1])):
        node = np.int64(arcs.head[arc])
        if node >= end:
            break
        target = np.uint64(node - origin)
        least_more = arcs.cost[arc] + onward[target]
        if cheapest + least_more >= labels.cutoff[target]:
            continue
        for label in range(begin, stop):
            if is_on_duty:
                if not can_reach(graph, rows[label], node):
                    continue
                least_more = arcs.cost[arc] + least_onward(graph, bounds, node, node - origin, rows[label, DEADLINE])
            if rows[label, form] + least_more >= labels.cutoff[target]:
                continue
            if not _offer(graph, source, bounds, labels, label, node, arcs.cost[arc], rests, progress):
                return False
    return True


@inlined
def _offer(
    graph: LegGraph,
    source: LegSource,
    bounds: LegBounds,
    labels: Labels,
    parent: int,
    node: int,
    cost: float,
    rests: bool,
    progress: Ints,
) -> bool:
    """Extend a label by an arc, and keep the result if it is worth it. False if the rows ran out."""
    rows, place = labels.rows, node - ROLES * source.first_leg
    new = rows[SCRATCH]
    if not extend(graph, source, rows[parent], node, cost, rests, new):
        return True
    new[ESTIMATE], new[PARENT] = estimate(graph, bounds, place, new), parent
    if new[ESTIMATE] >= labels.cutoff[place]:
        return True
    begin = labels.first[place]
    stop = begin + labels.held[place]
    progress[WORK_LEFT] -= 1 + stop - begin
    for rival in range(begin, stop):
        if rows[rival, ESTIMATE] <= new[ESTIMATE] and dominates(graph, rows[rival], new):
            return True
    for rival in range(stop - 1, begin - 1, -1):
        if new[ESTIMATE] <= rows[rival, ESTIMATE] and dominates(graph, new, rows[rival]):
            stop -= 1
            _copy(rows, stop, rival)
    count = labels.held[place] = stop - begin

    if count == labels.width:
        # Its estimate is at least the cutoff, and so above that of the new label.
        _copy(rows, stop - 1, _worst(rows, begin, stop))
        count -= 1
    if count == labels.room[place]:
        room = min(max(2, 2 * count), labels.width)
        if progress[ROWS] + room > len(rows):
            return False
        for label in range(count):
            _copy(rows, begin + label, progress[ROWS] + label)
        labels.first[place], labels.room[place] = progress[ROWS], room
        progress[ROWS] += room
    _copy(rows, int(np.int64(SCRATCH)), labels.first[place] + count)
    labels.held[place] = count + 1
    if count + 1 == labels.width:
        worst = _worst(rows, labels.first[place], labels.first[place] + labels.width)
        labels.cutoff[place] = min(labels.cutoff[place], rows[worst, ESTIMATE])
    return True


@inlined
def _worst(rows: Floats, begin: int, stop: int) -> int:
    worst = begin
    for label in range(begin + 1, stop):
        if rows[label, ESTIMATE] > rows[worst, ESTIMATE]:
            worst = label
    return worst


@inlined
def _copy(rows: Floats, label: int, to: int) -> None:
    for column in range(rows.shape[1]):
        rows[np.uint64(to), column] = rows[np.uint64(label), column]
