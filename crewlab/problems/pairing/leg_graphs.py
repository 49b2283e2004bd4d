"""Builds the networks of legs for one dual vector."""

from __future__ import annotations

import math

import numpy as np

from crewlab.model.leg_graph import DEADHEAD, OPERATE, ROLES, WAIT, DutyRules, LegArcs, Pay, Uses
from crewlab.problems.pairing.duties import Links
from crewlab.problems.pairing.flights import Flights, Tracked
from crewlab.problems.pairing.leg_arcs import TimeLine, connection_arcs, reach_of, rest_arcs
from crewlab.problems.pairing.rules import Limits, PairingRules
from crewlab.runtime.arrays import Floats, Ints, Mask, starts_of


class LegGraphParts:
    """What the networks of legs share from round to round, and the making of their arcs."""

    def __init__(self, flights: Flights, rules: PairingRules, limits: list[Limits]) -> None:
        self.flights = flights
        self.resting = _resting(flights, rules, max(each.duty_minutes for each in limits))
        self.sitting = _sitting(flights, rules)
        reach = reach_of(flights)
        self.rules = [_duty_rules(flights, each, *reach) for each in limits]
        credit = by_node(flights.credit_rate * flights.step_credit, 0.0)
        self.pay = Pay(credit, flights.credit_rate * flights.duty_guarantee, flights.away_rate)
        self.uses = _uses(flights.tracked)

    def arcs(self, links: Links, is_open: Mask) -> tuple[LegArcs, LegArcs, LegArcs]:
        """Between the open steps: the connections, the relaxed connections and the rests."""
        flights, legs = self.flights, len(self.flights.departs)
        is_kept = (is_open[:legs] | is_open[legs:])[flights.by_airport]
        by_airport, places = flights.by_airport[is_kept], starts_of(is_kept)
        flights = flights._replace(
            by_airport=by_airport, connections=places[flights.connections], rests=places[flights.rests]
        )
        next_departure = np.full(legs, -1)
        stays = flights.origin[by_airport[:-1]] == flights.origin[by_airport[1:]]
        next_departure[by_airport[:-1][stays]] = by_airport[1:][stays]

        # A time line forgets which step a crew came from, so a step that a link concerns never joins one.
        is_linked = links.decided_after.copy()
        is_linked[links.forced_previous[links.forced_previous >= 0]] = True
        never = np.full(2 * legs, len(flights.gap_cost))
        sits_from = np.where(is_linked, never, self.sitting.settled_gap)
        rests_from = np.where(is_linked, never, self.resting.settled_gap)
        return (
            connection_arcs(flights, links, is_open, next_departure, self.resting, never),
            connection_arcs(flights, links, is_open, next_departure, self.sitting, sits_from),
            rest_arcs(flights, links, is_open, rests_from),
        )


def by_node(by_step: Floats, at_wait: float) -> Floats:
    """Amounts, or rows of amounts, by node in place of by step."""
    legs = len(by_step) // 2
    spread = np.empty((ROLES * legs, *by_step.shape[1:]))
    spread[WAIT::ROLES] = at_wait
    spread[OPERATE::ROLES] = by_step[:legs]
    spread[DEADHEAD::ROLES] = by_step[legs:]
    return spread


def _resting(flights: Flights, rules: PairingRules, longest_duty: int) -> TimeLine:
    longest_earned = flights.overhead + math.ceil(flights.rest_per_duty_minute * longest_duty)
    linear_from, minute_cost = _last_piece(rules, rules.max_gap)
    short_rests = [resource.shorter_than for resource in rules.resources]
    return TimeLine(max(flights.rest_gap, longest_earned, linear_from, *short_rests), minute_cost, rules.max_gap, 0.0)


def _sitting(flights: Flights, rules: PairingRules) -> TimeLine:
    return TimeLine(*_last_piece(rules, flights.max_connection), flights.max_connection, flights.aircraft_change)


def _last_piece(rules: PairingRules, longest_gap: int) -> tuple[int, float]:
    """From which gap on the cost is linear up to the longest one, and its slope."""
    pieces = [piece for piece in rules.costs.gaps if piece.start <= longest_gap]
    return (pieces[-1].start, float(pieces[-1].per_minute)) if pieces else (0, 0.0)


def _duty_rules(flights: Flights, limits: Limits, last_arrival: Ints, onward: Ints) -> DutyRules:
    tables, departs = flights.tables, flights.departs[:, None].astype(np.float64)
    longest = limits.duty_minutes - flights.overhead
    deadline = departs + np.minimum(tables.span, longest)[tables.band]
    return DutyRules(
        deadline=deadline,
        ride_deadline=deadline if tables.deadheads_count else departs + np.full(deadline.shape, longest),
        most_flying=np.minimum(tables.flying, limits.duty_flying_minutes)[tables.band].astype(np.float64),
        rides_count=tables.deadheads_count,
        night_after=tables.night_after,
        last_arrival=last_arrival,
        onward=onward,
        most_operated=limits.duty_operated_legs,
        most_legs=limits.duty_legs,
        most_duties=limits.duties,
        overhead=flights.overhead,
        rest_per_duty_minute=flights.rest_per_duty_minute,
        longest_rest=len(flights.gap_cost) - 1,
    )


def _uses(tracked: Tracked) -> Uses:
    amounts = np.vstack([tracked.step_use, tracked.gap_use, tracked.duty_use, tracked.night_use])
    grows = np.all(amounts >= 0, axis=0)
    free = tracked.limits.copy()
    np.minimum.at(free, tracked.penalties[:, 0].astype(np.int64), tracked.penalties[:, 1])
    only_by_duties = grows & ~tracked.step_use.any(axis=0) & ~tracked.gap_use.any(axis=0)
    return Uses(
        step=by_node(tracked.step_use, 0.0),
        rest=tracked.gap_use,
        duty=tracked.duty_use,
        night=tracked.night_use,
        limits=tracked.limits,
        penalties=tracked.penalties,
        grows=grows,
        free=np.where(only_by_duties, free, -np.inf),
    )
