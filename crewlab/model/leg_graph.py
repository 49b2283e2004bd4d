"""The network of legs, whose size grows with the connections where a network of duties grows with the duties.

    source -> STEP(leg) -connection-> STEP(leg) -rest-> WAIT(leg) -> WAIT(next leg from there) -> STEP(leg) ... -> exit

Each leg has three nodes. A crew at its WAIT node is rested, and stands at the leg's gate as it departs; these nodes
form a time line for each airport. At the other two, a crew has operated the leg or deadheaded on it. The limits of a
duty are not in the arcs, so the labels of a search must keep to them.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from crewlab.model.network import Network
from crewlab.model.restrictions import Restrictions
from crewlab.runtime.arrays import Floats, Ints, Mask

# Node ROLES * leg + role. Legs are numbered by departure, so every arc leads to a higher number.
WAIT, OPERATE, DEADHEAD = range(3)
ROLES = 3


class LegArcs(NamedTuple):
    """The arcs out of node v are `first[v]` to `first[v + 1]`, by rising head."""

    first: Ints
    head: Ints
    cost: Floats


class DutyRules(NamedTuple):
    """What one pairing type allows a duty.

    Attributes:
        deadline, most_flying: by the duty's first leg and its operated legs, from 0; the last column holds for more.
            No operated leg arrives after the deadline. Neither rises with the legs.
        ride_deadline: the same deadline for a deadhead.
        rides_count: whether the two deadlines are the same.
        night_after: by first leg; a duty whose last arrival is later is a night duty.
        last_arrival, onward: by leg, the latest arrival and the most legs that connections lead on to from it.
        overhead: briefing plus debriefing.
    """

    deadline: Floats
    ride_deadline: Floats
    most_flying: Floats
    rides_count: bool
    night_after: Ints
    last_arrival: Ints
    onward: Ints
    most_operated: int
    most_legs: int
    most_duties: int
    overhead: int
    rest_per_duty_minute: float
    longest_rest: int


class Pay(NamedTuple):
    """A pairing is paid for its duties or for its time away, whichever is more.

    Attributes:
        credit: by node, the pay for its step.
        guarantee: the least pay for a duty.
        away_rate: for each minute from the first report to the last release.
    """

    credit: Floats
    guarantee: float
    away_rate: float


class Uses(NamedTuple):
    """Resources over the whole pairing.

    Attributes:
        step, rest: by node, or by a rest's minutes, and by resource.
        duty, night: by resource, what any duty adds, and what a night duty adds beside that.
        limits, penalties: as in `Graph`.
        grows: by resource, whether no use of it is negative.
        free: by resource, the use up to which it costs nothing if only duties add to it; else minus infinity.
    """

    step: Floats
    rest: Floats
    duty: Floats
    night: Floats
    limits: Floats
    penalties: Floats
    grows: Mask
    free: Floats


class LegSource(NamedTuple):
    """The pairings that begin on one day.

    Attributes:
        first_leg, next_day_leg, end_leg: they begin with a leg before the second, and hold none from the third on.
        end: the minute by which they are over.
    """

    day: int
    first_leg: int
    next_day_leg: int
    end_leg: int
    end: int


class LegGraph(NamedTuple):
    """The network of one base and pairing type at one dual vector.

    Attributes:
        connections: within a duty; and from a WAIT node, to its leg's steps and along the time line.
        relaxed_connections: far fewer arcs, for completion bounds. Here a WAIT node stands for a crew that sits at the
            gate within its duty. Every connection is a path of these arcs that costs no more.
        rests: from a step to the time line, or straight to a step where the time line would not be exact.
        node_cost: the reduced cost of a step, without its pay; infinite closes the node.
        duty_cost: by leg, of beginning a duty with it.
        may_begin, may_end: by node, whether a pairing may.
        may_rest, arrival_day: by leg.
        midnights: by day, on the base's clock, and then the end of the last.
        length_cost: of a pairing, by the days that it touches, less 1. None touches more.
    """

    owner: int
    departs: Ints
    arrives: Ints
    connections: LegArcs
    relaxed_connections: LegArcs
    rests: LegArcs
    node_cost: Floats
    duty_cost: Floats
    may_begin: Mask
    may_end: Mask
    may_rest: Mask
    arrival_day: Ints
    midnights: Ints
    length_cost: Floats
    rules: DutyRules
    pay: Pay
    uses: Uses

    def source(self, day: int, days: int) -> LegSource:
        """The pairings that begin on this day, and whose legs depart within so many days."""
        last_day = len(self.midnights) - 1
        midnights = self.midnights[[day, day + 1, min(day + days, last_day)]]
        first_leg, next_day_leg, end_leg = np.searchsorted(self.departs, midnights).tolist()
        end = int(self.midnights[min(day + len(self.length_cost), last_day)])
        return LegSource(day, first_leg, next_day_leg, end_leg, end)


@runtime_checkable
class LegNetwork(Network, Protocol):
    """A `Network` that can also be searched leg by leg. With n legs, step l operates leg l and step n + l deadheads."""

    def leg_graphs(self, duals: Floats, restrictions: Restrictions) -> Iterator[tuple[LegGraph, Ints]]:
        """Graphs, each with the days on which its pairings may begin.

        Every allowed, legal column is a path in one of them, modelled at no more than its price.
        """
