"""Says whether routes are legal pairings, what they cost, and which rows they cover."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from crewlab.model.network import NO_ROW, Graph
from crewlab.model.restrictions import Learnt
from crewlab.pricing.paths.completion_bounds import resource_cost
from crewlab.problems.pairing.doubtful_duties import doubtful_duties
from crewlab.problems.pairing.duties import DutyLimits, Links
from crewlab.problems.pairing.duty_answers import DutyAnswers
from crewlab.problems.pairing.duty_tables import ReportTables, within_tables
from crewlab.problems.pairing.duty_trie import DutyTrie
from crewlab.problems.pairing.flights import Flights, can_connect, rested_at, same_aircraft
from crewlab.problems.pairing.nodes import Nodes
from crewlab.problems.pairing.rules import PairingRules
from crewlab.problems.pairing.timetable import LocalLeg, Timetable
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.kernels import inlined, kernel
from crewlab.runtime.run import Run

# The last two columns of `Kinds.limits`, after the four that limit a duty.
_DUTIES, _DAYS = 4, 5
# With more doubtful duties in one graph there is no hope of a proof.
_MOST_DOUBTS = 2**22


class Kinds(NamedTuple):
    """The pairing types.

    Attributes:
        limits: per type, the fields of `rules.Limits` in order.
        cost: by type and base; infinite where a base does not fly a type.
        length_cost: by calendar days, less 1.
    """

    limits: Ints
    cost: Floats
    length_cost: Floats
    rest_at_base: bool


class BaseRows(NamedTuple):
    """The row that limits duties, by base and day, and the one that limits credit, by base; or NO_ROW."""

    duties: Ints
    credit: Ints


@kernel
def cost_routes(flights: Flights, kinds: Kinds, owners: Ints, starts: Ints, steps: Ints) -> Floats:
    """The cost of each route as the cheapest type that allows it; infinite if none does."""
    costs = np.full(len(owners), np.inf)
    use, needs = np.empty(len(flights.tracked.limits)), np.empty(kinds.limits.shape[1], np.int64)
    for route in range(len(owners)):
        base = owners[route]
        cost = _cost_of_any_type(flights, kinds, base, steps[starts[route] : starts[route + 1]], use, needs)
        for kind in range(len(kinds.limits)):
            fits = True
            for limit in range(len(needs)):
                fits &= needs[limit] <= kinds.limits[kind, limit]
            if fits:
                costs[route] = min(costs[route], cost + kinds.cost[kind, base])
    return costs


@inlined
def _cost_of_any_type(flights: Flights, kinds: Kinds, base: int, route: Ints, use: Floats, needs: Ints) -> float:
    """Infinite if the route breaks a rule that all types share. `needs` is filled with the limits that it needs."""
    legs, home, tracked = len(flights.departs), flights.base_airports[base], flights.tracked
    use[:] = 0.0
    needs[:] = 0
    if len(route) == 0 or flights.origin[route[0] % legs] != home or flights.destination[route[-1] % legs] != home:
        return np.inf
    cost = pay = credit = 0.0
    flying = operated = duty_legs = 0
    first_leg = route[0] % legs
    for position, step in enumerate(route):
        leg = step % legs
        cost += flights.step_cost[step]
        credit += flights.step_credit[step]
        duty_legs += 1
        if step == leg:
            flying += flights.arrives[leg] - flights.departs[leg]
            operated += 1
        span = flights.arrives[leg] - flights.departs[first_leg]
        if not within_tables(flights.tables, flights.tables.band[first_leg], span, flying, operated, step != leg):
            return np.inf
        for resource in range(len(use)):
            use[resource] += tracked.step_use[step, resource]

        following, gap = leg, flights.rest_gap
        if position + 1 < len(route):
            following = route[position + 1] % legs
            gap = flights.departs[following] - flights.arrives[leg]
            cost += _cost_of_gap(flights, kinds, home, first_leg, step, route[position + 1])
            if cost == np.inf:
                return np.inf
            for resource in range(len(use)):
                use[resource] += tracked.gap_use[gap, resource]
        if gap < flights.rest_gap:
            continue

        pay += flights.credit_rate * max(flights.duty_guarantee, credit)
        for resource in range(len(use)):
            use[resource] += tracked.duty_use[resource]
            if flights.arrives[leg] > flights.tables.night_after[first_leg]:
                use[resource] += tracked.night_use[resource]
        for limit, amount in enumerate((span + flights.overhead, flying, operated, duty_legs)):
            needs[limit] = max(needs[limit], amount)
        needs[_DUTIES] += 1
        credit, first_leg = 0.0, following
        flying = operated = duty_legs = 0

    first_leg, last_leg = route[0] % legs, route[-1] % legs
    needs[_DAYS] = flights.calendar.arrival_day[base, last_leg] - flights.calendar.departure_day[base, first_leg] + 1
    cost += max(pay, flights.away_rate * (flights.arrives[last_leg] - flights.departs[first_leg] + flights.overhead))
    return cost + (kinds.length_cost[needs[_DAYS] - 1] + resource_cost(tracked.limits, tracked.penalties, use))


@inlined
def _cost_of_gap(flights: Flights, kinds: Kinds, home: int, first_leg: int, step: int, next_step: int) -> float:
    """Of a connection or a rest after the duty that began with `first_leg`; infinite if it is illegal."""
    legs = len(flights.departs)
    leg, following = step % legs, next_step % legs
    gap = flights.departs[following] - flights.arrives[leg]
    if flights.origin[following] != flights.destination[leg] or gap >= len(flights.gap_cost):
        return np.inf
    if gap >= flights.rest_gap:
        is_allowed_here = kinds.rest_at_base or flights.destination[leg] != home
        if not is_allowed_here or flights.departs[following] < rested_at(flights, first_leg, leg):
            return np.inf
        return flights.gap_cost[gap] + flights.hotel[leg]
    if gap > flights.max_connection or not can_connect(flights, leg, following):
        return np.inf
    if step == leg and next_step == following and not same_aircraft(flights, leg, following):
        return flights.gap_cost[gap] + flights.aircraft_change
    return flights.gap_cost[gap]


@kernel
def cover_rows(
    flights: Flights, base_rows: BaseRows, owners: Ints, starts: Ints, steps: Ints
) -> tuple[Ints, Ints, Floats]:
    """The starts, rows and entries of the routes' columns: legs operated, then duties by day, then credit."""
    legs = len(flights.departs)
    column_starts = np.zeros(len(starts), np.int64)
    rows, values = np.empty(2 * len(steps) + len(owners), np.int64), np.ones(2 * len(steps) + len(owners))
    filled = 0
    for route in range(len(owners)):
        credit = 0.0
        for position in range(starts[route], starts[route + 1]):
            credit += flights.step_credit[steps[position]]
            if steps[position] < legs:
                rows[filled], filled = steps[position], filled + 1
        last_row, arrived = NO_ROW, -flights.rest_gap
        for position in range(starts[route], starts[route + 1]):
            leg = steps[position] % legs
            row = base_rows.duties[owners[route], flights.calendar.departure_day[owners[route], leg]]
            if flights.departs[leg] - arrived >= flights.rest_gap and row != NO_ROW:
                if row == last_row:
                    values[filled - 1] += 1
                else:
                    rows[filled], filled, last_row = row, filled + 1, row
            arrived = flights.arrives[leg]
        if base_rows.credit[owners[route]] != NO_ROW and credit > 0:
            rows[filled], values[filled], filled = base_rows.credit[owners[route]], credit, filled + 1
        column_starts[route + 1] = filled
    return column_starts, rows[:filled], values[:filled]


class BlackBox:
    """The users' rules over duties and whole chains. Those over single legs are already in the steps' costs.

    What a refining pricer has learnt of duties is kept in the run, so that solving a problem twice gives the same
    result. For any other pricer the functions judge one pairing after another.
    """

    def __init__(self, timetable: Timetable, rules: PairingRules, flights: Flights) -> None:
        self.timetable = timetable
        self.flights = flights
        self.duty_rules = [callback for callback in rules.callbacks if callback.scope == "duty"]
        self.chain_rules = [callback for callback in rules.callbacks if callback.scope == "chain"]
        self.rules = self.duty_rules + self.chain_rules
        self.duty_cost = lru_cache(2**18)(self._duty_cost)

    @cached_property
    def steps(self) -> list[LocalLeg]:
        legs = self.timetable.by_departure
        return [self.timetable.localised(leg._replace(deadhead=role)) for role in (False, True) for leg in legs]

    def add_costs(self, routes: Ragged, costs: Floats, run: Run) -> None:
        """The functions see only the routes that keep to all other rules."""
        if not self.rules:
            return
        legal = np.flatnonzero(np.isfinite(costs))
        is_refined = self in run.memory.get("duty_answers", ())
        if is_refined and len(legal):
            charges, _ = self._answers(run).charges(routes.take(legal), run)
            costs[legal] += charges
        has_duties_to_ask = bool(self.duty_rules) and not is_refined
        if self.chain_rules or has_duties_to_ask:
            with out_of_time_at(run.deadline):
                for route in np.flatnonzero(np.isfinite(costs)).tolist():
                    run.deadline.check()
                    costs[route] += self._chain_cost(routes.at(route).tolist(), has_duties_to_ask)
        run.counts.update(callbacks=len(legal), callback_rejections=int(np.count_nonzero(np.isinf(costs[legal]))))

    def refine(self, routes: Ragged, run: Run) -> Floats:
        """Ask about the new duties of these paths. Returns by how much the refined network had each too cheap."""
        _, surcharges = self._answers(run).charges(routes, run)
        # The other paths are counted when they are costed.
        rejected = int(np.count_nonzero(np.isinf(surcharges)))
        run.counts.update(callbacks=rejected, callback_rejections=rejected)
        return surcharges

    def as_learnt(self, learnt: Learnt, run: Run) -> tuple[Flights, DutyTrie | None]:
        """What the duties of the network are to be built from."""
        if learnt is Learnt.NOTHING or not self.duty_rules:
            return self.flights, None
        answers = self._answers(run)
        if learnt is Learnt.ANSWERS:
            return self.flights, answers.trie
        return self.flights._replace(tables=answers.guess.tables()), answers.trie

    def settle_doubts(
        self,
        graph: Graph,
        nodes: Nodes,
        links: Links,
        guessed: ReportTables,
        limits: DutyLimits,
        step_cost: Floats,
        run: Run,
    ) -> None:
        """Ask about the duties that the guessed tables keep out of this graph, if a path could gain by them."""
        legs, listed = len(self.flights.departs), 0
        opens, closes = nodes.starts[links.opens[:legs]], nodes.ends[links.closes[:legs]]
        for duties in doubtful_duties(graph, opens, closes, self.flights, guessed, limits, step_cost, run.deadline):
            self._answers(run).charges(duties, run)
            listed += len(duties.lengths)
            if listed > _MOST_DOUBTS:
                return

    def _answers(self, run: Run) -> DutyAnswers:
        by_black_box: dict[BlackBox, DutyAnswers] = run.memory.setdefault("duty_answers", {})
        if self not in by_black_box:
            by_black_box[self] = DutyAnswers(self.flights, self.steps, self.duty_rules)
        return by_black_box[self]

    def _chain_cost(self, route: list[int], with_duties: bool) -> float:
        duties = [[route[0]]]
        for step in route[1:]:
            if self.steps[step].departs - self.steps[duties[-1][-1]].arrives >= self.flights.rest_gap:
                duties.append([])
            duties[-1].append(step)
        chain = tuple(tuple(self.steps[step] for step in duty) for duty in duties)
        cost = sum(self.duty_cost(duty) for duty in chain) if with_duties else 0.0
        return cost if cost == np.inf else cost + sum(rule.cost(chain) for rule in self.chain_rules)

    def _duty_cost(self, duty: tuple[LocalLeg, ...]) -> float:
        return sum(rule.cost(duty) for rule in self.duty_rules)
