"""The duties beyond the guessed limits that would make a path attractive, were they legal.

A proof needs the functions' answer on each of them. A search meets only one for each node, and the next best after it
is rejected, so it would take hundreds of searches to meet them all. Here they are listed at once, by a bound on the
best path through each. The list only says what to ask: no proof rests on its being complete.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crewlab.model.network import Graph
from crewlab.problems.pairing.duties import NONE, DutyLimits, allowance_of, reach_legs
from crewlab.problems.pairing.duty_tables import ReportTables, within_tables
from crewlab.problems.pairing.flights import DUTIES, UNPAID_AWAY, Flights, can_connect, same_aircraft
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, starts_of
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import inlined, lean_kernel

# Pay is the larger of that for the duties and that for time away, and so at least any blend of them. Each of these
# shares of the second gives an additive bound.
_BLENDS = (0.0, 0.5, 1.0)
# A higher limit on a pairing's duties seldom binds, and is left out of the bounds.
_MOST_COUNTED_DUTIES = 6
# A batch of first legs ends when it has used half of the labels. A leg that needs more than the rest is cut short.
_LABELS, _LEGS_PER_BATCH = 2**18, 256
# The columns of `Labels.state`. BARRED is 1 from the step on at which a duty leaves the guessed tables.
STEP, PARENT, LEGS, OPERATED, FLYING, BARRED = range(6)


class Ways(NamedTuple):
    """Bounds on the rest of a path, for the nodes from each source to its last sink.

    Attributes:
        origins, starts: by source, its own node, and the row of `before` and `after` that stands for it.
        before, after: by row, blend and k, the least cost up to the node or on from it with at most k duties.
        opens, closes: by leg, the nodes at which a duty begins and ends with it.
    """

    blends: Floats
    origins: Ints
    starts: Ints
    before: Floats
    after: Floats
    opens: Ints
    closes: Ints


class Labels(NamedTuple):
    """Duties as a tree, and the bounds for those of one first leg.

    Attributes:
        cost: by label and blend.
        is_doubtful: by label, whether it is to be listed.
        reached, onward: as in `Duties`.
        ending, going_on: by leg and blend, the least that a path adds to a duty that ends there, or that may go on.
    """

    state: Ints
    cost: Floats
    is_doubtful: Mask
    reached: Ints
    onward: Ints
    ending: Floats
    going_on: Floats


def doubtful_duties(
    graph: Graph,
    opens: Ints,
    closes: Ints,
    flights: Flights,
    guessed: ReportTables,
    limits: DutyLimits,
    step_cost: Floats,
    deadline: Deadline,
) -> Iterator[Ragged]:
    """In batches. `graph` keeps to the `guessed` tables, and `flights` has the rules' own."""
    legs = len(flights.departs)
    ways = _ways(graph, np.array(_BLENDS if flights.away_rate > 0 else _BLENDS[:1]), opens, closes, deadline)
    blended = step_cost[:, None] + flights.credit_rate * np.outer(flights.step_credit, 1 - ways.blends)
    labels = Labels(
        state=np.empty((_LABELS, BARRED + 1), np.int64),
        cost=np.empty((_LABELS, len(ways.blends))),
        is_doubtful=np.empty(_LABELS, np.bool_),
        reached=np.empty(legs, np.int32),
        onward=np.full(legs, NONE, np.int32),
        ending=np.empty((legs, len(ways.blends))),
        going_on=np.empty((legs, len(ways.blends))),
    )
    first_leg = 0
    while first_leg < legs:
        deadline.check()
        first_leg, count = _label_batch(flights, guessed, limits, ways, blended, first_leg, labels)
        listed = np.flatnonzero(labels.is_doubtful[:count])
        if len(listed):
            starts = starts_of(labels.state[listed, LEGS])
            steps = np.empty(starts[-1], np.int32)
            _write_steps(labels.state, listed, starts, steps)
            yield Ragged(starts, steps)


def _ways(graph: Graph, blends: Floats, opens: Ints, closes: Ints, deadline: Deadline) -> Ways:
    last_sinks = np.maximum.reduceat(graph.sinks, graph.sink_starts[:-1]) if len(graph.sources) else graph.sources
    starts = starts_of(last_sinks + 1 - graph.sources)
    is_counted = bool(1 <= graph.limits[DUTIES] <= _MOST_COUNTED_DUTIES)
    shape = starts[-1], len(blends), int(graph.limits[DUTIES]) if is_counted else 1
    before, after = np.full(shape, np.inf, np.float32), np.full(shape, np.inf, np.float32)
    for source in range(len(graph.sources)):
        deadline.check()
        rows = slice(starts[source], starts[source + 1])
        _fill_ways(graph, source, blends, is_counted, before[rows], after[rows])
    return Ways(blends, graph.sources, starts, before, after, opens, closes)


@lean_kernel
def _fill_ways(graph: Graph, source: int, blends: Floats, is_counted: bool, before: Floats, after: Floats) -> None:
    """Shortest paths from the source and to its sinks. Both count the cost of the node itself."""
    origin, size = graph.sources[source], len(before)
    before[0] = graph.node_cost[origin]
    for place in range(size):
        if before[place, 0, -1] < np.inf:
            for arc in range(graph.first_arc[origin + place], graph.first_arc[origin + place + 1]):
                head = graph.head[arc]
                if head - origin < size:
                    _relax(graph, arc, graph.node_cost[head], blends, is_counted, before, place, head - origin)
    for sink in range(graph.sink_starts[source], graph.sink_starts[source + 1]):
        after[graph.sinks[sink] - origin] = graph.sink_cost[sink] + graph.node_cost[graph.sinks[sink]]
    for place in range(size - 1, -1, -1):
        for arc in range(graph.first_arc[origin + place], graph.first_arc[origin + place + 1]):
            head = graph.head[arc]
            if head - origin < size:
                _relax(graph, arc, graph.node_cost[origin + place], blends, is_counted, after, head - origin, place)


@inlined
def _relax(
    graph: Graph, arc: int, node_cost: float, blends: Floats, is_counted: bool, least: Floats, known: int, other: int
) -> None:
    duties = int(graph.arc_use[arc, DUTIES]) if is_counted else 0
    unpaid_away = graph.arc_use[arc, UNPAID_AWAY] if len(blends) > 1 else 0.0
    for blend in range(len(blends)):
        cost = node_cost + graph.arc_cost[arc] + blends[blend] * unpaid_away
        for most in range(duties, least.shape[2]):
            least[other, blend, most] = min(least[other, blend, most], least[known, blend, most - duties] + cost)


@lean_kernel
def _label_batch(
    flights: Flights,
    guessed: ReportTables,
    limits: DutyLimits,
    ways: Ways,
    step_cost: Floats,
    first_leg: int,
    labels: Labels,
) -> tuple[int, int]:
    """Label the duties of the legs from `first_leg` on. Returns the next leg to label, and the number of labels."""
    count, stop = int(np.int64(0)), min(first_leg + _LEGS_PER_BATCH, len(flights.departs))
    while first_leg < stop and 2 * count < _LABELS:
        latest = allowance_of(flights, limits, first_leg).latest
        reached = labels.reached[: reach_legs(flights, first_leg, latest, labels.reached, labels.onward)]
        _bound_endings(flights, ways, reached, labels.ending)
        _bound_going_on(flights, step_cost, reached, labels)
        count = _label_duties(flights, guessed, limits, step_cost, first_leg, labels, count)
        for leg in reached:
            labels.onward[leg] = NONE
        first_leg += 1
    return first_leg, count


@inlined
def _bound_endings(flights: Flights, ways: Ways, reached: Ints, ending: Floats) -> None:
    """The best ways before the first leg and after each last one, of one source, and the duty's own time away."""
    first_leg, counts = reached[0], ways.before.shape[2]
    for leg in reached:
        ending[leg] = np.inf
    for source in range(len(ways.origins)):
        offset = ways.starts[source] - ways.origins[source]
        opening = offset + ways.opens[first_leg]
        if not ways.starts[source] <= opening < ways.starts[source + 1]:
            continue
        for leg in reached:
            closing = offset + ways.closes[leg]
            if closing >= ways.starts[source + 1]:
                continue
            away = flights.away_rate * (flights.arrives[leg] - flights.departs[first_leg] + flights.overhead)
            for blend in range(len(ways.blends)):
                for earlier in range(counts):
                    around = ways.before[opening, blend, earlier] + ways.after[closing, blend, counts - 1 - earlier]
                    ending[leg, blend] = min(ending[leg, blend], around + ways.blends[blend] * away)


@inlined
def _bound_going_on(flights: Flights, step_cost: Floats, reached: Ints, labels: Labels) -> None:
    """Shortest paths over the legs reached, without the duty's limits."""
    legs, going_on = len(flights.departs), labels.going_on
    for place in range(len(reached) - 1, -1, -1):
        leg = reached[place]
        for blend in range(going_on.shape[1]):
            going_on[leg, blend] = labels.ending[leg, blend]
        for position in range(flights.connections[leg, 0], flights.connections[leg, 1]):
            following = flights.by_airport[position]
            if following > reached[-1]:
                break
            if labels.onward[following] != NONE:
                gap_cost = flights.gap_cost[flights.departs[following] - flights.arrives[leg]]
                for blend in range(going_on.shape[1]):
                    cost = gap_cost + min(step_cost[following, blend], step_cost[following + legs, blend])
                    going_on[leg, blend] = min(going_on[leg, blend], cost + going_on[following, blend])


@inlined
def _label_duties(
    flights: Flights,
    guessed: ReportTables,
    limits: DutyLimits,
    step_cost: Floats,
    first_leg: int,
    labels: Labels,
    count: int,
) -> int:
    """Breadth first and without dominance, since the functions may tell any two duties apart."""
    legs, label, no_parent = len(flights.departs), count, int(np.int64(NONE))
    for step in (first_leg, first_leg + legs):
        count = _add_label(flights, guessed, limits, step_cost, first_leg, labels, count, no_parent, step, 0.0)
    while label < count:
        last_step = labels.state[label, STEP]
        leg = last_step % legs
        for position in range(flights.connections[leg, 0], flights.connections[leg, 1]):
            following = int(np.int64(flights.by_airport[position]))
            if labels.onward[following] == NONE or not can_connect(flights, leg, following):
                continue
            for step in (following, following + legs):
                cost = flights.gap_cost[flights.departs[following] - flights.arrives[leg]]
                if last_step == leg and step == following and not same_aircraft(flights, leg, following):
                    cost += flights.aircraft_change
                count = _add_label(flights, guessed, limits, step_cost, first_leg, labels, count, label, step, cost)
        label += 1
    return count


@inlined
def _add_label(
    flights: Flights,
    guessed: ReportTables,
    limits: DutyLimits,
    step_cost: Floats,
    first_leg: int,
    labels: Labels,
    count: int,
    parent: int,
    step: int,
    gap_cost: float,
) -> int:
    """The parent's duty and one more step, if that keeps to the limits and is attractive under every blend."""
    if count == _LABELS:
        return count
    state = labels.state
    leg = step if step < len(flights.departs) else step - len(flights.departs)
    may_end = True
    for blend in range(step_cost.shape[1]):
        cost = gap_cost + step_cost[step, blend] + (0.0 if parent == NONE else labels.cost[parent, blend])
        if not cost + labels.going_on[leg, blend] < 0:
            return count
        labels.cost[count, blend] = cost
        may_end &= cost + labels.ending[leg, blend] < 0

    duty_legs = operated = flying = 0
    if parent != NONE:
        duty_legs, operated, flying = state[parent, LEGS], state[parent, OPERATED], state[parent, FLYING]
    if step == leg:
        operated += 1
        flying += flights.arrives[leg] - flights.departs[leg]
    if duty_legs >= limits.legs or operated > limits.operated_legs or flying > limits.flying_minutes:
        return count
    span = flights.arrives[leg] - flights.departs[first_leg]
    if not within_tables(flights.tables, flights.tables.band[first_leg], span, flying, operated, step != leg):
        return count
    state[count, STEP], state[count, PARENT] = step, parent
    state[count, LEGS], state[count, OPERATED], state[count, FLYING] = duty_legs + 1, operated, flying
    was_barred = parent != NONE and state[parent, BARRED] == 1
    is_barred = was_barred or not within_tables(guessed, guessed.band[first_leg], span, flying, operated, step != leg)
    state[count, BARRED] = 1 if is_barred else 0
    labels.is_doubtful[count] = may_end and is_barred
    return count + 1


@lean_kernel
def _write_steps(state: Ints, listed: Ints, starts: Ints, steps: Ints) -> None:
    for duty in range(len(listed)):
        label = listed[duty]
        for position in range(starts[duty + 1] - 1, starts[duty] - 1, -1):
            steps[position], label = state[label, STEP], state[label, PARENT]
