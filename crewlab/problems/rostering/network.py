"""Lines of work as paths, so that the pairing pricers price rosters too.

Each owner has a graph. A trip has one node for each count of working days in a row with which it can end, and a node
in a chain of waiting before it. A trip is linked straight to those that follow soon enough for it to matter which came
before, and to the rest through the chain. History is exact for neighbours in a line and under-estimated otherwise.
`direct_arcs.py` keeps the graph of a large base small, and `fatigue_graph.py` adds the fatigue rules.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.decisions import TERMINAL
from crewlab.model.network import Graph
from crewlab.model.restrictions import FREE, Restrictions, link_allowed
from crewlab.problems.rostering.direct_arcs import Detail, DirectArcs, Links, direct_arcs
from crewlab.problems.rostering.fatigue_graph import FatigueGraph
from crewlab.problems.rostering.lines import days_added, history_violated, streak_with
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.records import NO_TRIP, Records, record_type
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, starts_of
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import inlined, lean_kernel
from crewlab.runtime.run import Run

_ARC = record_type(tail=np.int32, head=np.int32, trip=np.int32, days=np.int32, history=np.int32)
# The squared cost of credit is exact up to this many steps from the fair share, and coarser beyond.
_EXACT_STEPS = 16
# A graph is laid in stretches of nodes that cannot have many more arcs than this, with a look at the deadline between.
_ARCS_PER_STRETCH = 2**22


class _Arcs(NamedTuple):
    """The arcs out of a stretch of nodes. `counts` is per node, and `trips` per arc that `flies` one."""

    counts: Ints
    head: Ints
    cost: Floats
    use: Floats
    flies: Mask
    trips: Ints


class RosterNetwork:
    """`settled` are lines of bases whose roster costs nothing. It cannot be beaten, so their owners get no others."""

    def __init__(self, model: RosterModel, settled: Columns) -> None:
        self.model = model
        self.settled = settled
        self._fatigue = None if model.fatigue is None else FatigueGraph(model.fatigue)

    @property
    def tasks(self) -> int:
        return self.model.trip_count

    @cached_property
    def cost_ceiling(self) -> float:
        return float(self.model.cost_ceilings().max())

    def most_columns(self, restrictions: Restrictions) -> float:
        return float(restrictions.capacity[self.model.owner_rows].sum())

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        if self._fatigue is not None:
            self._fatigue.learn(owners, routes)
        return self.model.columns(owners, routes, run.deadline)

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        model, open_rows = self.model, restrictions.open_rows
        for owner in np.flatnonzero(open_rows[model.owner_rows]).tolist():
            own = np.flatnonzero(self.settled.owners == owner)
            if len(own):
                lines = self.settled.take(own)
                yield _graph_of_lines(owner, lines.take(np.flatnonzero(restrictions.allows(lines))), duals, model)
            else:
                yield self._graph(owner, duals, restrictions, open_rows, run.deadline)

    def _graph(
        self, owner: int, duals: Floats, restrictions: Restrictions, open_rows: Mask, deadline: Deadline
    ) -> Graph:
        model, record, choices = self.model, self.model.owners[owner], self.model.choices(owner)
        allowed, required = self._trips_left(owner, choices, restrictions, open_rows)
        offered = np.flatnonzero(allowed)
        links = Links(restrictions.forced_next, restrictions.forced_previous, restrictions.banned_links)
        if not len(restrictions.forced_next):
            links = Links(np.full(self.tasks, FREE, np.int32), np.full(self.tasks, FREE, np.int32), links.banned_links)
        states = min(int(record["most_in_row"]), model.period.days + 1) if model.rules.max_days_in_row else 1
        remembered = model.trips["ready"] if self._fatigue is None else self._fatigue.remembered_until(owner)
        direct = direct_arcs(model.trips, choices, remembered, offered, required[offered], states, links)
        reached = np.zeros(2 + len(offered) * (direct.states + 1), np.bool_)
        reached[0] = not (required & ~allowed).any()
        spans = direct.states, direct.first, direct.until
        setting = model.trips, record, choices, offered, required[offered], *spans, *links, reached

        counted = model.counts_towards(owner)
        from_quotas = np.bincount(model.quota_trips[counted], duals[model.quota_rows[counted]], self.tasks)
        trip_costs = choices["cost"] - (duals[: self.tasks] + from_quotas)
        resources, signs, limits, penalties = _resources(record, model)
        parts, fatigue_limits = [], np.empty(0)
        for first, end in _stretches(direct):
            deadline.check()
            arcs = np.empty(_lay_arcs(*setting, first, end, np.empty(0, _ARC)), _ARC)
            _lay_arcs(*setting, first, end, arcs)
            flies = arcs["trip"] != NO_TRIP
            cost, use = self._cost_and_use(owner, arcs, flies, trip_costs)
            counts = np.bincount(arcs["tail"] - first, minlength=end - first)
            tracked = np.ascontiguousarray(use[:, resources] * signs)
            if self._fatigue is not None:
                shares_day = choices["days"][arcs["trip"]] - arcs["days"]
                fatigue_use, fatigue_limits = self._fatigue.resources(owner, arcs["trip"], shares_day)
                tracked = np.ascontiguousarray(np.hstack([tracked, fatigue_use]))
            parts.append(_Arcs(counts, arcs["head"].copy(), cost, tracked, flies, arcs["trip"][flies]))
        whole = _joined(parts, deadline)
        if direct.detail >= Detail.STREAKS:
            whole = self._unfolded(owner, whole, deadline)
        limits = np.concatenate([limits, fatigue_limits])

        node_cost = np.zeros(len(whole.counts) + 1)
        node_cost[0] = -duals[model.owner_rows[owner]]
        first_arc = starts_of(np.append(whole.counts, 0))
        steps = Ragged(starts_of(whole.flies), whole.trips)
        return _one_source(owner, first_arc, whole.head, whole.cost, whole.use, steps, node_cost, limits, penalties)

    def _unfolded(self, owner: int, arcs: _Arcs, deadline: Deadline) -> _Arcs:
        """With the nodes that recurring rest and night duties need."""
        if self._fatigue is None:
            return arcs
        trips = np.full(len(arcs.head), NO_TRIP, np.int32)
        trips[arcs.flies] = arcs.trips
        unfolded = self._fatigue.unfolded(owner, starts_of(np.append(arcs.counts, 0)), arcs.head, trips, deadline)
        if unfolded is None:
            return arcs
        counts, head, original = unfolded
        flies = arcs.flies[original]
        return _Arcs(counts, head, arcs.cost[original], arcs.use[original], flies, trips[original[flies]])

    def _cost_and_use(self, owner: int, arcs: Records, flies: Mask, trip_costs: Floats) -> tuple[Floats, Floats]:
        """Each arc's reduced cost, and its credit, days and trips."""
        model, record = self.model, self.model.owners[owner]
        cost = np.where(flies, trip_costs[arcs["trip"]], 0) + record["history_price"] * arcs["history"]
        cost[arcs["tail"] == 0] += record["line_price"]
        use = np.column_stack([flies * model.trips["credit"][arcs["trip"]], arcs["days"], flies])
        # The empty line has its own price, so it is given the fair share, which draws no penalty.
        empty = (arcs["tail"] == 0) & ~flies
        cost[empty] = record["empty_price"] if model.sizes[owner] == 1 else np.inf
        use[empty] = record["credit_share"], record["days_share"], record["trips_share"]
        return cost, use

    def _trips_left(
        self, owner: int, choices: Records, restrictions: Restrictions, open_rows: Mask
    ) -> tuple[Mask, Mask]:
        """The trips that the owner may fly at this node, and those that it must."""
        model, row = self.model, self.model.owner_rows[owner]
        allowed = np.isfinite(choices["cost"]) & open_rows[: self.tasks]
        allowed[model.quota_trips[model.counts_towards(owner) & ~open_rows[model.quota_rows]]] = False
        allowed[restrictions.avoided] = False
        apart = np.concatenate([restrictions.apart, restrictions.apart[:, ::-1]])
        allowed[apart[(apart[:, 0] == row) & (apart[:, 1] < self.tasks), 1]] = False
        covered, wanted = restrictions.requires.T
        allowed[covered[(covered < self.tasks) & np.isin(wanted, model.owner_rows) & (wanted != row)]] = False
        required = choices["requested"].copy()
        required[wanted[(covered == row) & (wanted < self.tasks)]] = True
        return allowed, required


def _stretches(direct: DirectArcs) -> Iterator[tuple[int, int]]:
    """Ranges of all nodes but the sink. All after the first begin at a waiting node."""
    nodes_per_trip = direct.states + 1
    most_arcs = nodes_per_trip * (2 + int((direct.until - direct.first).max(initial=0)))
    nodes = nodes_per_trip * max(1, _ARCS_PER_STRETCH // most_arcs)
    sink = 1 + len(direct.first) * nodes_per_trip
    return pairwise([0, *range(1 + nodes, sink, nodes), sink])


def _joined(parts: list[_Arcs], deadline: Deadline) -> _Arcs:
    """Empties `parts` as it copies them, so that memory never holds a large graph twice."""
    if len(parts) == 1:
        return parts.pop()
    sizes = np.sum([[len(array) for array in part] for part in parts], axis=0)
    whole = [np.empty((size, *array.shape[1:]), array.dtype) for size, array in zip(sizes, parts[0], strict=True)]
    while parts:
        deadline.check()
        for field, array in enumerate(parts.pop()):
            whole[field][sizes[field] - len(array) : sizes[field]] = array
            sizes[field] -= len(array)
    return _Arcs(*whole)


def _resources(owner: Any, model: RosterModel) -> tuple[Ints, Floats, Floats, Floats]:
    """Which of credit, days and trips each resource counts, and with which sign; then limits and penalties.

    Falling short of a fair share is an excess of the negative amount.
    """
    shares = owner["credit_share"], owner["days_share"], owner["trips_share"]
    prices = owner["credit_price"], owner["day_price"], owner["trip_price"]
    resources: list[tuple[int, int, float]] = []
    penalties = []
    for measure, limit in enumerate((owner["most_credit"], owner["most_days"], math.inf)):
        for sign in (1, -1) if prices[measure] else (1,) if math.isfinite(limit) else ():
            if measure == 0 and prices[0]:
                most = min(limit, float(model.trips["credit"].max()) * model.longest_line)
                for beyond, jump in _square_steps((most - shares[0] if sign > 0 else shares[0]) / owner["credit_step"]):
                    threshold = sign * shares[0] + beyond * owner["credit_step"]
                    penalties.append((len(resources), threshold, prices[0] * jump, 0))
            elif prices[measure]:
                penalties.append((len(resources), sign * shares[measure], 0, prices[measure]))
            resources.append((measure, sign, limit if sign > 0 else math.inf))
    measures, signs, limits = np.array(resources, np.float64).T
    return measures.astype(np.int64), signs, limits.copy(), np.array(penalties, np.float64).reshape(-1, 4)


def _square_steps(reach: float) -> Iterator[tuple[int, int]]:
    """Steps below `reach`, each with the rise of its square over that of the one before."""
    before, steps = 0, 1
    while steps < reach:
        yield steps, steps**2 - before**2
        before, steps = steps, steps + 1 + steps // _EXACT_STEPS


def _graph_of_lines(owner: int, lines: Columns, duals: Floats, model: RosterModel) -> Graph:
    """One arc per line."""
    count = len(lines)
    arcs = np.array([0, count, count]), np.ones(count, np.int32), lines.reduced_costs(duals), np.zeros((count, 1))
    return _one_source(owner, *arcs, model.lines(lines), np.zeros(2), np.full(1, np.inf), np.empty((0, 4)))


def _one_source(
    owner: int,
    first_arc: Ints,
    head: Ints,
    cost: Floats,
    use: Floats,
    steps: Ragged,
    node_cost: Floats,
    limits: Floats,
    penalties: Floats,
) -> Graph:
    """The first node is the source and the last one the sink."""
    ends: tuple[Ints, Ints, Ints] = np.array([0]), np.array([0, 1]), np.array([len(node_cost) - 1])
    return Graph(owner, first_arc, head, cost, use, *steps, node_cost, *ends, np.zeros(1), limits, penalties)


@inlined
def _put(arcs: Records, count: int, tail: int, head: int, trip: int, days: int, history: int) -> int:
    if count < len(arcs):
        arc = arcs[count]
        arc.tail, arc.head, arc.trip, arc.days, arc.history = tail, head, trip, days, history
    return count + 1


@lean_kernel
def _lay_arcs(
    trips: Records,
    owner: Any,
    choices: Records,
    offered: Ints,
    required: Mask,
    states: int,
    direct_first: Ints,
    direct_until: Ints,
    forced_next: Ints,
    forced_previous: Ints,
    banned_links: Ints,
    reached: Mask,
    first_tail: int,
    end_tail: int,
    arcs: Records,
) -> int:
    """Write as many arcs out of a stretch of nodes as fit, in order of tail, and count them all.

    Only `reached` nodes get arcs, and their heads are marked in turn. No arc passes a required trip by.

    Node 0 is the source. The trip at position p of `offered` has the waiting node 1 + p (states + 1), followed by
    one node for each streak from 1 to `states`. The waiting node after the last trip's is the sink.
    """
    end, count = len(offered), 0
    for tail in range(first_tail, end_tail):
        if not reached[tail]:
            continue
        position, streak = divmod(tail - 1, states + 1)
        waiting = tail > 0 and streak == 0
        before = NO_TRIP if waiting or tail == 0 else offered[position]
        if tail == 0:
            first, chain_entry = 0, end + 1
        elif waiting:
            first, chain_entry = position, position + 1
        else:
            first = direct_first[position]
            chain_entry = direct_until[position] if forced_next[before] == FREE else end + 1
        for later in range(first, end + 1):
            wait_node = 1 + later * (states + 1)
            after = offered[later] if later < end else TERMINAL
            if waiting:
                linked = later < end and forced_previous[after] == FREE
            else:
                linked = link_allowed(before, after, forced_next, forced_previous, banned_links)
            if later == chain_entry or (later == end and linked):
                count = _put(arcs, count, tail, wait_node, NO_TRIP, 0, 0)
                reached[wait_node] = True
            if later in (chain_entry, end):
                break
            longer = streak_with(choices, streak, before, after)
            rested = before == NO_TRIP or trips[after].starts >= trips[before].ready
            if linked and rested and longer <= owner.most_in_row:
                same_kind = before != NO_TRIP and trips[before].kind == trips[after].kind
                history = history_violated(trips, choices, before if same_kind else NO_TRIP, after)
                head = wait_node + min(longer, states)
                count = _put(arcs, count, tail, head, after, days_added(trips, choices, before, after), history)
                reached[head] = True
            if required[later]:
                break
    return count
