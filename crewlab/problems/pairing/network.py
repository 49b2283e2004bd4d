"""The pairing problem as master rows and a `Network`. Columns are owned by their base."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from functools import cached_property
from itertools import product

import numpy as np

from crewlab.model.arcs import spread
from crewlab.model.columns import Columns, row_type
from crewlab.model.decisions import TERMINAL
from crewlab.model.leg_graph import ROLES, LegGraph
from crewlab.model.network import NO_ROW, Graph, route_keys
from crewlab.model.restrictions import FREE, Learnt, Restrictions
from crewlab.model.rows import Rows
from crewlab.model.steps import Connections
from crewlab.problems.pairing.duties import NONE, DutyLimits, Links
from crewlab.problems.pairing.duty_graph import ArcBuilder, DutyArcs, links_of
from crewlab.problems.pairing.flights import DUTIES, NO_TAIL, UNPAID_AWAY, tabulate
from crewlab.problems.pairing.leg_arcs import terminal_links
from crewlab.problems.pairing.leg_graphs import LegGraphParts, by_node
from crewlab.problems.pairing.nodes import REST, number_nodes
from crewlab.problems.pairing.oracle import BaseRows, BlackBox, Kinds, cost_routes, cover_rows
from crewlab.problems.pairing.rules import Limits, PairingRules
from crewlab.problems.pairing.thinning import thinned
from crewlab.problems.pairing.timetable import BaseLimits, Timetable
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, starts_of
from crewlab.runtime.run import Run


class PairingNetwork:
    """A row for each leg, whose slack is Borndörfer's slack pairing; then a soft row for each base limit."""

    cost_ceiling = np.inf

    def __init__(self, timetable: Timetable, rules: PairingRules) -> None:
        bases = timetable.bases
        self.rules = rules
        self.tasks = len(timetable.legs)
        self.flights = tabulate(timetable, rules)
        self.days = self.flights.calendar.days
        self.limits = [rules.limits_of(kind) for kind in rules.types]
        self.nodes = number_nodes(self.flights, max(limits.duty_minutes for limits in self.limits))
        self.step_days = np.tile(self.flights.calendar.departure_day, 2)
        self.rungs = np.flatnonzero(self.nodes.kind == REST)
        self.rung_steps = self.nodes.subject[self.rungs]
        rests_at = self.nodes.base_at[self.flights.destination[self.rung_steps % self.tasks]]
        rests_at = np.where(rules.rest_at_base, NONE, rests_at)
        self.barred_rests = [self.rungs[rests_at == base] for base in range(len(bases))]
        self.builder = ArcBuilder(self.flights, self.nodes)
        self.black_box = BlackBox(timetable, rules, self.flights)
        self.refine = self.black_box.refine if self.black_box.duty_rules else None
        by_days = rules.costs.by_days or (0.0,)
        self.kinds = Kinds(
            np.array([astuple(limits) for limits in self.limits], np.int64),
            np.array(
                [[k.cost if base in (k.bases or bases) else np.inf for base in bases] for k in rules.types], float
            ),
            np.array([by_days[min(day, len(by_days) - 1)] for day in range(self.days)], np.float64),
            rules.rest_at_base,
        )
        self.rows, self.base_rows = self._rows(timetable, rules)

    def _rows(self, timetable: Timetable, rules: PairingRules) -> tuple[Rows, BaseRows]:
        bases, limits = timetable.bases, timetable.base_limits or BaseLimits()
        base_rows = BaseRows(np.full((len(bases), self.days), NO_ROW), np.full(len(bases), NO_ROW))
        upper: list[float] = []
        prices: list[float] = []
        for number, base in enumerate(bases):
            for day in range(self.days):
                if (most := limits.duties.get((base, self.flights.calendar.first_day + day))) is not None:
                    base_rows.duties[number, day] = self.tasks + len(upper)
                    upper.append(most)
                    prices.append(rules.costs.excess_duty)
            if base in limits.credit_minutes:
                base_rows.credit[number] = self.tasks + len(upper)
                upper.append(limits.credit_minutes[base])
                prices.append(rules.costs.excess_credit_minute)
        needs_crew = np.array([timetable.needs_crew(leg) for leg in timetable.by_departure])
        legs = Rows.of(self.tasks, shortfall_price=np.where(needs_crew, rules.costs.uncovered_leg, 0.0))
        return Rows.join([legs, Rows.of(len(upper), -np.inf, np.array(upper), np.inf, np.array(prices))]), base_rows

    @cached_property
    def node_rows(self) -> Ints:
        """By base, each start of a duty counts in the row of its day."""
        rows = np.full((len(self.step_days), len(self.nodes.kind)), NO_ROW)
        rows[:, self.nodes.starts] = np.take_along_axis(self.base_rows.duties, self.step_days, axis=1)
        return rows

    def connections(self) -> Connections:
        """Within a duty or across a rest, in every allowed mixture of operating and deadheading."""
        flights, legs = self.flights, self.tasks
        ranges = np.concatenate([flights.connections, flights.rests])
        range_numbers, places = spread(ranges[:, 0], ranges[:, 1])
        arriving = (range_numbers % legs).astype(np.int32)
        departing = flights.by_airport[places].astype(np.int32)
        gap = flights.departs[departing] - flights.arrives[arriving]
        same_tail = (flights.tail[arriving] == flights.tail[departing]) & (flights.tail[arriving] != NO_TAIL)
        has_time = same_tail | (gap >= np.minimum(flights.least_connection[arriving], flights.rest_gap))
        is_allowed = np.isfinite(flights.step_cost)
        befores, afters = [], []
        for before, after in product((arriving, arriving + legs), (departing, departing + legs)):
            allowed = has_time & is_allowed[before] & is_allowed[after]
            befores.append(before[allowed])
            afters.append(after[allowed])
        return Connections(np.concatenate(befores), np.concatenate(afters))

    def most_columns(self, restrictions: Restrictions) -> float:
        """A useful pairing operates a leg, and has a first such leg that no forced link puts after another."""
        previous = restrictions.forced_previous
        return float(
            np.count_nonzero(restrictions.open_rows[: self.tasks] & ((previous < 0) | (previous >= self.tasks)))
        )

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        owners = np.ascontiguousarray(owners, np.int32)
        costs = cost_routes(self.flights, self.kinds, owners, *routes)
        self.black_box.add_costs(routes, costs, run)
        starts, rows, values = cover_rows(self.flights, self.base_rows, owners, *routes)
        count = len(self.rows)
        values = values if count > self.tasks else np.empty(0)
        return Columns(
            count, starts, rows.astype(row_type(count)), costs, values, owners, routes, route_keys(owners, routes)
        )

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        return self.graphs_at_step_duals(duals, np.empty(0), restrictions, margin, run)

    def graphs_at_step_duals(
        self, duals: Floats, step_duals: Floats, restrictions: Restrictions, margin: float, run: Run
    ) -> Iterator[Graph]:
        """One for each pairing type and base. They share their arcs unless the bases' credit has different duals.

        `step_duals` is what each of the first steps earns beside the dual of its row.
        """
        links = links_of(restrictions, self.tasks)
        is_open = restrictions.open_rows[: self.tasks]
        step_cost = self._step_costs(duals, step_duals, restrictions)
        flights, trie = self.black_box.as_learnt(restrictions.learnt, run)
        if restrictions.around is not None:
            usable = np.isfinite(np.minimum(step_cost[: self.tasks], step_cost[self.tasks :]))
            flights = thinned(flights, usable, restrictions.around, restrictions.drawn, run.random)
        base_duals = np.append(duals, 0.0)
        for kind, limits in enumerate(self.limits):
            first_days = [self._first_days(base, is_open, limits.days) for base in range(len(self.barred_rests))]
            live = self._live(links, np.isfinite(step_cost), first_days, limits.days)
            credit_duals = base_duals[self.base_rows.credit]
            flown_by = np.isfinite(self.kinds.cost[kind])
            for credit_dual in np.unique(credit_duals[flown_by]):
                with run.phase("duties"):
                    costs = step_cost - credit_dual * self.flights.step_credit
                    duty_limits = DutyLimits(*astuple(limits)[:4])
                    arcs = self.builder.build(flights, duty_limits, links, costs, live, margin, run.deadline, trie)
                for base in np.flatnonzero(flown_by & (credit_duals == credit_dual)).tolist():
                    node_cost = self._node_cost(base, base_duals[self.base_rows.duties[base]], live)
                    graph = self._graph(arcs, node_cost, base, kind, limits, first_days[base])
                    if restrictions.learnt is Learnt.DOUBTS:
                        self.black_box.settle_doubts(graph, self.nodes, links, flights.tables, duty_limits, costs, run)
                    yield graph

    def leg_graphs(self, duals: Floats, restrictions: Restrictions) -> Iterator[tuple[LegGraph, Ints]]:
        """One for each pairing type and base. They share their arcs."""
        flights, parts, legs = self.flights, self._leg_graph_parts, self.tasks
        links = links_of(restrictions, legs)
        step_cost = self._step_costs(duals, np.empty(0), restrictions)
        is_open = np.isfinite(step_cost)
        connections, relaxed_connections, rests = parts.arcs(links, is_open)
        may_begin, may_end = terminal_links(links)
        base_duals = np.append(duals, 0.0)
        for base, home in enumerate(flights.base_airports.tolist()):
            node_cost = by_node(step_cost - base_duals[self.base_rows.credit[base]] * flights.step_credit, 0.0)
            for kind, limits in enumerate(self.limits):
                if not np.isfinite(self.kinds.cost[kind, base]):
                    continue
                graph = LegGraph(
                    owner=base,
                    departs=flights.departs,
                    arrives=flights.arrives,
                    connections=connections,
                    relaxed_connections=relaxed_connections,
                    rests=rests,
                    node_cost=node_cost,
                    duty_cost=-base_duals[self.base_rows.duties[base]][flights.calendar.departure_day[base]],
                    may_begin=may_begin & np.repeat(flights.origin == home, ROLES),
                    may_end=may_end & np.repeat(flights.destination == home, ROLES),
                    may_rest=(flights.destination != home) | self.kinds.rest_at_base,
                    arrival_day=flights.calendar.arrival_day[base],
                    midnights=flights.calendar.midnights[base],
                    length_cost=self.kinds.length_cost[: limits.days] + self.kinds.cost[kind, base],
                    rules=parts.rules[kind],
                    pay=parts.pay,
                    uses=parts.uses,
                )
                yield graph, self._first_days(base, is_open[:legs], limits.days)

    @cached_property
    def _leg_graph_parts(self) -> LegGraphParts:
        return LegGraphParts(self.flights, self.rules, self.limits)

    def _step_costs(self, duals: Floats, step_duals: Floats, restrictions: Restrictions) -> Floats:
        """Reduced costs without the pay; infinite for a step that is closed."""
        is_open = restrictions.open_rows[: self.tasks]
        step_cost = self.flights.step_cost.copy()
        step_cost[: len(step_duals)] -= step_duals[: len(step_cost)]
        step_cost[: self.tasks] = np.where(is_open, step_cost[: self.tasks] - duals[: self.tasks], np.inf)
        step_cost[restrictions.avoided] = np.inf
        return step_cost

    def _first_days(self, base: int, is_open: Mask, length: int) -> Ints:
        """The days on which a pairing of this base can start that operates an open leg."""
        open_days = self.flights.calendar.departure_day[base, is_open]
        open_by_day = starts_of(np.bincount(open_days, minlength=self.days))
        days = np.arange(self.days)
        return days[open_by_day[np.minimum(days + length, self.days)] > open_by_day[days]]

    def _live(self, links: Links, usable: Mask, first_days: Sequence[Ints], length: int) -> Mask:
        """The nodes that a pairing can pass: on a day that one reaches, and not barred by a link within a duty."""
        flights, nodes, legs = self.flights, self.nodes, self.tasks
        live = np.zeros(len(nodes.kind), np.bool_)
        live[nodes.sinks] = True
        in_reach = np.zeros(len(usable), np.bool_)
        for base, days in enumerate(first_days):
            live[nodes.sources[base, days]] = True
            reached = np.zeros(self.days, np.bool_)
            for day in days:
                reached[day : day + length] = True
            in_reach |= reached[self.step_days[base]]

        may_open, may_close = usable & in_reach, usable & in_reach
        previous, following = links.forced_previous, links.forced_next
        rested_before = flights.departs - flights.arrives[previous % legs] >= flights.rest_gap
        rests_after = flights.departs[following % legs] - flights.arrives >= flights.rest_gap
        may_open[:legs] &= (previous == FREE) | (previous == TERMINAL) | rested_before
        may_close[:legs] &= (following == FREE) | (following == TERMINAL) | rests_after
        live[nodes.starts[links.opens[may_open]]] = True
        live[nodes.ends[links.closes[may_close]]] = True
        live[self.rungs] = live[nodes.ends[self.rung_steps]]
        return live

    def _node_cost(self, base: int, duty_duals: Floats, live: Mask) -> Floats:
        node_cost = np.where(live, 0.0, np.inf)
        if duty_duals.any():
            node_cost[self.nodes.starts] -= duty_duals[self.step_days[base]]
        node_cost[self.barred_rests[base]] = np.inf
        return node_cost

    def _graph(
        self, arcs: DutyArcs, node_cost: Floats, base: int, kind: int, limits: Limits, first_days: Ints
    ) -> Graph:
        lengths = np.minimum(limits.days, self.days - first_days)
        sink_starts = starts_of(lengths)
        later = np.arange(sink_starts[-1]) - np.repeat(sink_starts[:-1], lengths)
        resource_limits, penalties = self._resources(limits)
        return Graph(
            base,
            *arcs,
            node_cost=node_cost,
            sources=self.nodes.sources[base, first_days],
            sink_starts=sink_starts,
            sinks=self.nodes.sinks[base, np.repeat(first_days, lengths) + later],
            sink_cost=self.kinds.length_cost[later] + self.kinds.cost[kind, base],
            limits=resource_limits,
            penalties=penalties,
        )

    def _resources(self, limits: Limits) -> tuple[Floats, Floats]:
        """`Graph.limits` and `Graph.penalties`."""
        tracked = self.flights.tracked
        resource_limits = np.concatenate([np.full(tracked.first, np.inf), tracked.limits])
        resource_limits[DUTIES] = limits.duties
        penalties = tracked.penalties.copy()
        penalties[:, 0] += tracked.first
        if self.flights.away_rate > 0:
            # The pay for time away counts as far as it exceeds the duties' pay.
            threshold, jump, slope = 0.0, 0.0, 1.0
            penalties = np.vstack([(UNPAID_AWAY, threshold, jump, slope), penalties])
        return resource_limits, penalties
