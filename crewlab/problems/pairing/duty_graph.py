"""Builds the arcs of the pairing network for one dual vector, a stretch of nodes on each thread."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crewlab.model.decisions import TERMINAL
from crewlab.model.errors import Refusal
from crewlab.model.restrictions import FREE, Restrictions
from crewlab.problems.pairing.arcs import Arcs, write_arcs
from crewlab.problems.pairing.duties import (
    ARCS,
    DONE,
    LABELS,
    NO_ROOM_FOR_ARCS,
    NO_ROOM_FOR_LABELS,
    NONE,
    PROGRESS_SIZE,
    TIES,
    TRACKED,
    WORK_LEFT,
    Duties,
    DutyLimits,
    Links,
)
from crewlab.problems.pairing.duty_trie import DutyTrie
from crewlab.problems.pairing.flights import Flights
from crewlab.problems.pairing.nodes import Nodes
from crewlab.runtime.arrays import Floats, Ints, Mask, starts_of
from crewlab.runtime.cgroups import memory_limit
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import lean_kernel
from crewlab.runtime.threads import in_parallel

MOST_ARCS = 120_000_000
MOST_LABELS = 2**24
_FIRST_ROOM = 2**14
# Comparisons of labels and the like: some hundredths of a second.
_WORK_BETWEEN_POLLS = 2**22
# Enough stretches to keep the threads busy.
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
    """Remembers how much room each stretch needed, so that its arcs are rarely moved."""

    def __init__(self, flights: Flights, nodes: Nodes) -> None:
        self.flights = flights
        self.nodes = nodes
        self.resources = flights.tracked.first + len(flights.tracked.limits)
        size = min(_MOST_NODES_PER_STRETCH, 1 + len(nodes.kind) // _LEAST_STRETCHES)
        self.stretches = list(pairwise([*range(0, len(nodes.kind), size), len(nodes.kind)]))
        self.room = dict.fromkeys(self.stretches, _FIRST_ROOM)
        self.memory = memory_limit()

    def build(
        self,
        flights: Flights,
        limits: DutyLimits,
        links: Links,
        step_cost: Floats,
        live: Mask,
        margin: float,
        deadline: Deadline,
        trie: DutyTrie | None = None,
    ) -> DutyArcs:
        # Per stretch, the bytes that it needs so far.
        needed = dict.fromkeys(self.stretches, 0)

        def stretch(span: tuple[int, int]) -> tuple[Arcs, int]:
            duties, arcs = self._no_duties(), self._no_arcs(span)
            progress = np.zeros(PROGRESS_SIZE, np.int64)
            setting = flights, self.nodes, limits, links, step_cost, live, margin, trie, span[0]
            while True:
                deadline.check()
                progress[WORK_LEFT] = _WORK_BETWEEN_POLLS
                outcome = write_arcs(*setting, duties, arcs, progress)
                count = int(progress[ARCS])
                # Arcs are held twice when the stretches are joined, and labels when they get more room.
                held = [*_filled_part(arcs, count), duties.state[: progress[LABELS]], duties.ties[: progress[LABELS]]]
                needed[span] = 2 * sum(array.nbytes for array in held)
                self._require_memory(sum(needed.values()))
                if outcome == DONE:
                    return arcs, count
                if outcome == NO_ROOM_FOR_LABELS:
                    duties = _with_more_room_for_labels(duties, int(progress[LABELS]))
                elif outcome == NO_ROOM_FOR_ARCS:
                    arcs = self._with_more_room(span, arcs, count)

        def copy(part: int) -> None:
            deadline.check()
            _copy(*parts[part], joined, arc_starts[part], step_starts[part])

        parts = in_parallel(stretch, self.stretches)
        arc_starts = starts_of([count for _, count in parts])
        step_starts = starts_of([arcs.step_ends[count] for arcs, count in parts])
        joined = DutyArcs(
            np.concatenate([[0], *(start + arcs.ends for (arcs, _), start in zip(parts, arc_starts, strict=False))]),
            np.empty(arc_starts[-1], np.int32),
            np.empty(arc_starts[-1]),
            np.empty((arc_starts[-1], self.resources)),
            np.empty(arc_starts[-1] + 1, np.int64),
            np.empty(step_starts[-1], np.int32),
        )
        joined.step_starts[0] = 0
        in_parallel(copy, range(len(parts)), arc_starts[-1] >= _THREADED_ARCS)
        return joined

    def _no_duties(self) -> Duties:
        return Duties(
            np.empty((_FIRST_ROOM, TRACKED + len(self.flights.tracked.limits))),
            np.empty((_FIRST_ROOM, TIES), np.int32),
            np.full(len(self.flights.step_cost), NONE, np.int32),
            np.empty(len(self.flights.departs), np.int32),
            np.full(len(self.flights.departs), NONE, np.int32),
        )

    def _no_arcs(self, span: tuple[int, int]) -> Arcs:
        room = self.room[span]
        return Arcs(
            np.empty(span[1] - span[0], np.int64),
            np.empty(room, np.int32),
            np.empty(room),
            np.empty((room, self.resources)),
            np.empty(room + 1, np.int64),
            np.empty(4 * room, np.int32),
        )

    def _with_more_room(self, span: tuple[int, int], arcs: Arcs, count: int) -> Arcs:
        if 2 * self.room[span] * len(self.stretches) > 4 * MOST_ARCS:
            raise Refusal(f"the network needs over {MOST_ARCS:,} arcs; tighten the rules' limits")
        self.room[span] *= 2
        larger = self._no_arcs(span)
        for target, source in zip(larger, _filled_part(arcs, count), strict=True):
            target[: len(source)] = source
        return larger

    def _require_memory(self, needed: int) -> None:
        """Better a refusal than to be killed."""
        if needed > self.memory:
            raise Refusal(
                f"the network needs more than the {self.memory / 2**30:.1f} GB of memory that this process may use; "
                "tighten the rules' limits"
            )


def _filled_part(arcs: Arcs, count: int) -> Arcs:
    steps = arcs.steps[: arcs.step_ends[count]]
    return Arcs(arcs.ends, arcs.head[:count], arcs.cost[:count], arcs.use[:count], arcs.step_ends[: count + 1], steps)


def _with_more_room_for_labels(duties: Duties, count: int) -> Duties:
    room = 2 * len(duties.state)
    if room > MOST_LABELS:
        raise Refusal(f"over {MOST_LABELS:,} duties begin with the same leg; tighten the rules' limits")
    state, ties = np.empty((room, duties.state.shape[1])), np.empty((room, TIES), np.int32)
    state[:count] = duties.state[:count]
    ties[:count] = duties.ties[:count]
    return duties._replace(state=state, ties=ties)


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
