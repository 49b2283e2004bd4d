"""Builds the arcs of the pairing network for one dual vector, a stretch of nodes on each thread."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crewlab.model.arrays import Floats, Ints, Mask, starts_of
from crewlab.model.deadline import Deadline
from crewlab.model.decisions import TERMINAL
from crewlab.model.errors import Refusal
from crewlab.model.kernels import lean_kernel
from crewlab.model.restrictions import FREE, Restrictions
from crewlab.model.threads import in_parallel
from crewlab.problems.pairing.arcs import Arcs, Nodes, write_arcs
from crewlab.problems.pairing.duties import NONE, TRACKED, Duties, DutyLimits, Links
from crewlab.problems.pairing.flights import Flights

MOST_ARCS = 120_000_000
# Enough stretches to keep the threads busy, each short enough for the deadline to be seen.
_LEAST_STRETCHES, _MOST_NODES_PER_STRETCH = 4, 4000
_THREADED_ARCS = 100_000


class DutyArcs(NamedTuple):
    """The fields of a `Graph` that its owners share."""

    first_arc: Ints
    head: Ints
    arc_cost: Floats
    arc_use: Floats
    step_starts: Ints
    steps: Ints


def links_of(restrictions: Restrictions, legs: int) -> Links:
    banned = restrictions.banned_links
    sides = []
    for own, other, ends in (
        (restrictions.forced_previous, restrictions.forced_next, banned % 2**32 - 1),
        (restrictions.forced_next, restrictions.forced_previous, banned // 2**32 - 1),
    ):
        decided = np.zeros(2 * legs, np.bool_)
        decided[:legs] = own != FREE
        decided[ends[ends != TERMINAL]] = True
        told_apart = decided[:legs] | decided[legs:]
        told_apart[other[other >= 0] % legs] = True
        sides.append((decided, np.arange(2 * legs) + legs * np.concatenate([~told_apart, np.zeros(legs, np.bool_)])))
    (decided_before, opens), (decided_after, closes) = sides
    forced = restrictions.forced_next, restrictions.forced_previous
    return Links(*forced, banned, decided_before, decided_after, opens, closes)


class ArcBuilder:
    """Remembers how much room each stretch needed, so that it is rarely built twice."""

    def __init__(self, flights: Flights, nodes: Nodes) -> None:
        self.flights = flights
        self.nodes = nodes
        self.resources = 1 + (flights.away_rate > 0) + len(flights.duty_use)
        size = min(_MOST_NODES_PER_STRETCH, 1 + len(nodes.kind) // _LEAST_STRETCHES)
        self.stretches = list(pairwise([*range(0, len(nodes.kind), size), len(nodes.kind)]))
        self.room = dict.fromkeys(self.stretches, 2**14)

    def build(
        self,
        flights: Flights,
        limits: DutyLimits,
        links: Links,
        step_cost: Floats,
        live: Mask,
        margin: float,
        deadline: Deadline,
    ) -> DutyArcs:
        def stretch(span: tuple[int, int]) -> tuple[Arcs, int]:
            while True:
                deadline.check()
                room = self.room[span]
                if room * len(self.stretches) > 4 * MOST_ARCS:
                    raise Refusal(f"the network needs over {MOST_ARCS:,} arcs; tighten the rules' limits")
                duties, arcs = self._buffers(span[1] - span[0], room)
                count = write_arcs(flights, self.nodes, limits, links, step_cost, live, margin, span[0], duties, arcs)
                if count != NONE:
                    return arcs, count
                self.room[span] = 2 * room

        parts = in_parallel(stretch, self.stretches)
        arc_starts = starts_of([count for _, count in parts])
        step_starts = starts_of([arcs.step_ends[count] for arcs, count in parts])
        joined = DutyArcs(
            starts_of(np.concatenate([arcs.counts for arcs, _ in parts])),
            np.empty(arc_starts[-1], np.int32),
            np.empty(arc_starts[-1]),
            np.empty((arc_starts[-1], self.resources)),
            np.empty(arc_starts[-1] + 1, np.int64),
            np.empty(step_starts[-1], np.int32),
        )
        joined.step_starts[0] = 0
        places = list(zip(parts, arc_starts, step_starts, strict=False))
        in_parallel(lambda place: _copy(*place[0], joined, *place[1:]), places, arc_starts[-1] >= _THREADED_ARCS)
        return joined

    def _buffers(self, nodes: int, room: int) -> tuple[Duties, Arcs]:
        duties = Duties(
            np.empty((room, TRACKED + len(self.flights.duty_use))),
            np.empty((room, 3), np.int32),
            np.full(len(self.flights.step_cost), NONE, np.int32),
            np.empty(len(self.flights.departs), np.int32),
            np.full(len(self.flights.departs), NONE, np.int32),
        )
        arcs = Arcs(
            np.empty(nodes, np.int64),
            np.empty(room, np.int32),
            np.empty(room),
            np.empty((room, self.resources)),
            np.empty(room + 1, np.int64),
            np.empty(4 * room, np.int32),
        )
        return duties, arcs


@lean_kernel
def _copy(arcs: Arcs, count: int, joined: DutyArcs, first_arc: int, first_step: int) -> None:
    head, cost, use = joined.head[first_arc:], joined.arc_cost[first_arc:], joined.arc_use[first_arc:]
    step_ends, steps = joined.step_starts[first_arc + 1 :], joined.steps[first_step:]
    for arc in range(count):
        head[arc], cost[arc], step_ends[arc] = arcs.head[arc], arcs.cost[arc], first_step + arcs.step_ends[arc + 1]
    for resource in range(use.shape[1]):
        for arc in range(count):
            use[arc, resource] = arcs.use[arc, resource]
    for entry in range(arcs.step_ends[count]):
        steps[entry] = arcs.steps[entry]
