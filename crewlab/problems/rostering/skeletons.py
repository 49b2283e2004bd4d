"""Ryan's skeletons: what each crew member's pre-assignments leave of the rules, as records that kernels read."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from crewlab.problems.callbacks import Callback
from crewlab.problems.rostering.choice_tables import choice_terms
from crewlab.problems.rostering.choices import CHOICE, choose_all
from crewlab.problems.rostering.fatigue_tables import fatigue_tables
from crewlab.problems.rostering.period import WORK, CrewMember, Period
from crewlab.problems.rostering.records import Records, record_type
from crewlab.problems.rostering.rules import Line, RosterRules
from crewlab.runtime.arrays import Floats, Ints, Mask

NO_KIND = -1
NO_LIMIT = 2**30
# Callbacks of scope `trip` are asked in advance about so many pairs of owner and trip at most, which takes seconds.
_MOST_ASKED_PAIRS = 2**21

# `starts` is its report, and `ready` the end of the rest that follows.
# `separation` is the ideal number of days between trips of its kind.
TRIP = record_type(
    starts=np.int64,
    ready=np.int64,
    credit=np.float64,
    first_day=np.int32,
    last_day=np.int32,
    kind=np.int32,
    separation=np.int32,
)

# Limits and fair shares are for trips alone: the skeleton's other work is already taken off. Prices follow.
OWNER = record_type(
    most_credit=np.float64,
    most_days=np.int64,
    most_in_row=np.int64,
    requests=np.int64,
    credit_share=np.float64,
    days_share=np.int64,
    trips_share=np.int64,
    credit_step=np.float64,
    credit_price=np.float64,
    day_price=np.float64,
    trip_price=np.float64,
    history_price=np.float64,
    line_price=np.float64,
    empty_price=np.float64,
)


class Skeletons:
    """An *owner* is a crew member, or several who cannot be told apart and never fly the same trip.

    Attributes:
        members: those of each owner.
        trips, owners: TRIP records and OWNER records.
        terms: what the choices of each owner follow from.
        fatigue: the tables of the fatigue rules, if there are any.
        line_callbacks: those that `terms` know nothing of, so that each line must be put to them. They are the
            callbacks of scope `chain`, after those of scope `trip` if there are too many pairs to ask about.
    """

    def __init__(self, period: Period, rules: RosterRules) -> None:
        self.period = period
        self.rules = rules
        self.members = _interchangeable(period, rules)
        self.sizes: Ints = np.array([len(members) for members in self.members])
        self.trips = _trip_records(period, rules)
        self._totals = _base_totals(period)
        firsts = [members[0] for members in self.members]
        positions = {trip.name: position for position, trip in enumerate(period.trips)}
        self._requests = [sorted(positions[name] for name in member.requests) for member in firsts]
        self.owners: Records = np.array([self._owner(member) for member in firsts], OWNER)
        self.fatigue = fatigue_tables(period, rules, firsts, self.trips)
        self.terms = choice_terms(period, rules, firsts, self._requests, self.trips)
        self.line_callbacks = [callback for callback in rules.callbacks if callback.scope == "chain"]
        trip_callbacks = [callback for callback in rules.callbacks if callback.scope == "trip"]
        pairs = int(self.terms.of_owners["first_callback_cost"][-1]) + len(self.base_trips(len(firsts) - 1))
        if pairs > _MOST_ASKED_PAIRS:
            self.line_callbacks = trip_callbacks + self.line_callbacks
        elif trip_callbacks:
            self.terms = self.terms._replace(callback_costs=self._costs_of_pairs(trip_callbacks, pairs))

    def requests(self, owner: int) -> Ints:
        """The trips of the owner's barest line."""
        return np.array(self._requests[owner], np.int64)

    def base_trips(self, owner: int) -> Ints:
        """The trips of the owner's base."""
        return np.flatnonzero(self.terms.of_trips["home"] == self.terms.of_owners["home"][owner])

    def choices(self, owner: int) -> Records:
        """The owner's CHOICE records, by trip."""
        choices: Records = self.choices_among(np.array([owner]), self.terms.numbers)[0]
        return choices

    def choices_among(self, owners: Ints, trips: Ints) -> Records:
        """CHOICE records, with a row for each of these owners and a column for each of these trips."""
        choices = np.empty((len(owners), len(trips)), CHOICE)
        numbers = np.ascontiguousarray(owners, np.int64), np.ascontiguousarray(trips, np.int64)
        choose_all(self.terms, self.fatigue, *numbers, choices)
        return choices

    def may_fly(self, owners: Ints, trips: Ints) -> Mask:
        """For each of these owners and each of these trips; false if no legal line of the owner has the trip."""
        choices, limits = self.choices_among(owners, trips), self.owners[owners, None]
        able: Mask = np.isfinite(choices["cost"])
        able &= choices["days"] <= limits["most_days"]
        able &= choices["streak_to"] - choices["streak_from"] < limits["most_in_row"]
        able &= self.trips["credit"][trips] <= limits["most_credit"]
        return able

    def _owner(self, member: CrewMember) -> tuple[float, ...]:
        period, rules, costs = self.period, self.rules, self.rules.costs
        work = [activity for activity in member.activities if activity.kind in WORK]
        worked = {day for activity in work for day in activity.days if 0 <= day < period.days}
        credited = sum(a.credit for a in member.activities if a.days.stop > 0 and a.days.start < period.days)
        most_credit = max(0.0, rules.most_credit(period.days) - credited)
        most_days = max(0, rules.most_days_worked(period.days) - len(worked))
        *totals, base_days = self._totals[member.base]
        own_days = _available_days(member, period)
        credit, days, trips = (math.floor(total * own_days / max(base_days, 1) + 0.5) for total in totals)
        credit, days = min(credit, most_credit), min(days, most_days)
        fair = not member.fictitious
        prices = (fair * costs.credit_from_share, fair * costs.day_from_share, fair * costs.trip_from_share)
        credit_steps = max(0, math.ceil(credit / costs.credit_step_minutes) - 1)
        idle = prices[0] * credit_steps**2 + prices[1] * days + prices[2] * trips
        return (
            *(most_credit, most_days, rules.max_days_in_row or NO_LIMIT, len(member.requests)),
            *(credit, days, trips, costs.credit_step_minutes),
            *(*prices, costs.history_day),
            costs.crew_used if fair else costs.fictitious_used,
            0.0 if costs.crew_used else idle,
        )

    def _costs_of_pairs(self, callbacks: Sequence[Callback], pairs: int) -> Floats:
        """The callbacks are asked about each trip that an owner might fly without them."""
        firsts = self.terms.of_owners["first_callback_cost"]
        costs = np.zeros(pairs)
        for owner, (member, *_) in enumerate(self.members):
            trips = self.base_trips(owner)
            fits = np.isfinite(self.choices_among(np.array([owner]), trips)["cost"][0])
            for place, trip in zip(np.flatnonzero(fits).tolist(), trips[fits].tolist(), strict=True):
                line, cost = Line(member, (self.period.trips[trip],)), 0.0
                for callback in callbacks:
                    if math.isfinite(cost):
                        cost += callback.cost(line)
                costs[firsts[owner] + place] = cost
        return costs


def _interchangeable(period: Period, rules: RosterRules) -> list[list[CrewMember]]:
    """Sharing an owner removes symmetry. Columns are binary, so no two who share one may want the same line."""
    shared_trips = {trip.base for trip in period.trips if trip.crews > 1 or rules.may_overcover(trip)}
    groups: dict[object, list[CrewMember]] = {}
    for member in period.crew:
        personal = member.activities or member.requests or member.history or member.likes or member.dislikes
        alone = personal or rules.callbacks or member.base in shared_trips
        traits = member.name if alone else (member.base, frozenset(member.qualifications), member.fictitious)
        groups.setdefault(traits, []).append(member)
    return list(groups.values())


def _trip_records(period: Period, rules: RosterRules) -> Records:
    crew = Counter(member.base for member in period.crew if not member.fictitious)
    seats: Counter[tuple[str, str]] = Counter()
    for trip in period.trips:
        seats[trip.base, trip.kind] += trip.crews
    kinds = {kind: number for number, kind in enumerate(seats)}
    records = [
        (
            *(trip.report, rules.rested_after(trip), trip.credit),
            *(trip.days[0], trip.days[-1], kinds[trip.base, trip.kind] if trip.kind else NO_KIND),
            period.days * crew[trip.base] // seats[trip.base, trip.kind] if trip.kind else 0,
        )
        for trip in period.trips
    ]
    return np.array(records, TRIP)


def _available_days(member: CrewMember, period: Period) -> int:
    """The days by which work is shared out. A requested day off does not lighten anyone's share."""
    away = {day for activity in member.activities if activity.kind != "day_off" for day in activity.days}
    return 0 if member.fictitious else len(set(range(period.days)) - away)


def _base_totals(period: Period) -> dict[str, Floats]:
    """The credit, days and trips to be flown from each base, and the days that its crew have available."""
    totals = {member.base: np.zeros(4) for member in period.crew}
    for member in period.crew:
        totals[member.base][3] += _available_days(member, period)
    for trip in period.trips:
        if trip.base in totals:
            days = min(trip.days.stop, period.days) - trip.days.start
            totals[trip.base][:3] += trip.crews * np.array([trip.credit, days, 1])
    return totals
