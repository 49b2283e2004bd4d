"""The generalised set partitioning model (Ryan, section 2; Zhao, section II).

Rows come in this order: one per trip, one per owner, then one per minimum or maximum of a qualification.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import astuple
from functools import cached_property

import numpy as np

from crewlab.model.columns import Columns, row_type
from crewlab.model.errors import require
from crewlab.model.network import route_keys
from crewlab.model.rows import Rows
from crewlab.problems.rostering.choice_tables import qualification_numbers
from crewlab.problems.rostering.lines import LastChoices, fill_line_costs
from crewlab.problems.rostering.period import Period
from crewlab.problems.rostering.rules import Line, RosterRules
from crewlab.problems.rostering.skeletons import Skeletons
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, starts_of
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import lean_kernel

# With more pairs of owner and trip, a ceiling on costs is not worth a look at each.
_MOST_PAIRS_FOR_CEILINGS = 2**22


class RosterModel(Skeletons):
    """Rows, and the columns that lines of work make in them.

    Attributes:
        quota_rows, quota_trips: the qualification rows, and the trip of each.
        quota_starts: where each trip's begin among them.
        quota_skills: the qualification that each counts, as a column of `terms.holds`.
        bare_extras: by owner, what the `line_callbacks` charge for the line that has only its requests.
    """

    def __init__(self, period: Period, rules: RosterRules) -> None:
        super().__init__(period, rules)
        self.trip_count = len(period.trips)
        self.owner_rows: Ints = self.trip_count + np.arange(len(self.owners))
        quotas = [
            (position, skill, bounds)
            for position, trip in enumerate(period.trips)
            for skill, bounds in [
                *((skill, (least, np.inf)) for skill, least in sorted(trip.at_least.items())),
                *((skill, (-np.inf, most)) for skill, most in sorted(trip.at_most.items())),
            ]
        ]
        self.quota_rows: Ints = self.trip_count + len(self.owners) + np.arange(len(quotas))
        self.quota_trips: Ints = np.array([position for position, _, _ in quotas], np.int64)
        self.quota_starts = starts_of(np.bincount(self.quota_trips, minlength=self.trip_count))
        skills = qualification_numbers(period)
        self.quota_skills: Ints = np.array([skills[skill] for _, skill, _ in quotas], np.int64)
        least, most = np.array([bounds for _, _, bounds in quotas], np.float64).reshape(-1, 2).T
        quota_side = Rows.of(
            len(quotas), least, most, np.where(np.isinf(least), np.inf, rules.costs.missing_qualification)
        )
        self.rows = Rows.join([self._trip_side(), self._owner_side(), quota_side])
        self.bare_extras = self._checked_bare_extras()

    @property
    def cost_step(self) -> float:
        whole = all(float(price or 0).is_integer() for price in astuple(self.rules.costs))
        return 1.0 if whole and not self.rules.callbacks else 0.0

    @cached_property
    def longest_line(self) -> int:
        """The most trips that fit one after another."""
        count, free = 0, -math.inf
        for ready, starts in sorted(zip(self.trips["ready"].tolist(), self.trips["starts"].tolist(), strict=True)):
            if starts >= free:
                count, free = count + 1, ready
        return count

    def counts_towards(self, owner: int) -> Mask:
        """By qualification row, whether the owner holds that qualification."""
        return self.terms.holds[owner, self.quota_skills]

    def quotas_of(self, trips: Ints) -> Ints:
        """The positions of these trips' qualification rows among all of them, in order."""
        return np.flatnonzero(np.isin(self.quota_trips, trips))

    def _trip_side(self) -> Rows:
        rules, trips = self.rules, self.period.trips
        crews = np.array([trip.crews for trip in trips], np.float64)
        surplus = np.array([rules.costs.overcover if rules.may_overcover(trip) else np.inf for trip in trips])
        return Rows.of(len(trips), crews, crews, np.array([rules.open_price(trip) for trip in trips]), surplus)

    def _owner_side(self) -> Rows:
        """Several who share an owner may all be idle, so their empty line is the row's slack, not a binary column."""
        sizes = self.sizes.astype(np.float64)
        return Rows.of(len(sizes), sizes, sizes, np.where(sizes > 1, self.owners["empty_price"], np.inf))

    def _checked_bare_extras(self) -> Floats:
        owners = np.arange(len(self.owners))
        lines = [self.requests(owner).tolist() for owner in owners.tolist()]
        costs = self.costs_without_line_callbacks(owners, Ragged.of(lines))
        extras = np.zeros(len(owners))
        for owner, (member, *_) in enumerate(self.members):
            if math.isfinite(costs[owner]):
                extras[owner] = self.line_callback_cost(owner, lines[owner])
            require(
                math.isfinite(costs[owner] + extras[owner]),
                f"{member.name} cannot fly the requested {', '.join(member.requests)}: check the base, "
                "qualifications, rest, limits and other pre-assignments",
            )
        return extras

    def costs(self, owners: Ints, lines: Ragged, deadline: Deadline | None = None) -> Floats:
        """Infinite for an illegal line.

        Raises:
            OutOfTime: if the deadline passes while the callbacks are asked.
        """
        costs = self.costs_without_line_callbacks(owners, lines)
        if not self.line_callbacks:
            return costs
        with out_of_time_at(deadline) if deadline else nullcontext():
            for number in np.flatnonzero(np.isfinite(costs)).tolist():
                costs[number] += self.line_callback_cost(owners[number], lines.at(number).tolist())
        return costs

    def costs_without_line_callbacks(self, owners: Ints, lines: Ragged) -> Floats:
        owners, steps = np.ascontiguousarray(owners, np.int32), np.ascontiguousarray(lines.items, np.int32)
        tables = self.terms, self.fatigue, self.owners, LastChoices.none(len(self.trips))
        costs = np.empty(len(owners))
        fill_line_costs(*tables, owners, lines.starts, steps, costs)
        return costs

    def line_callback_cost(self, owner: int, trips: Sequence[int]) -> float:
        """What they add to a line that holds the owner's requests; infinite if one rejects it.

        Those of scope `chain` are not asked about a line that adds nothing to its skeleton.
        """
        member = self.members[owner][0]
        flown = tuple(self.period.trips[trip] for trip in trips)
        cost = 0.0
        for callback in self.line_callbacks:
            if callback.scope == "trip":
                cost += sum(callback.cost(Line(member, (trip,))) for trip in flown)
            elif len(flown) > len(member.requests):
                cost += callback.cost(Line(member, flown))
            if math.isinf(cost):
                break
        return cost

    def columns(self, owners: Ints, lines: Ragged, deadline: Deadline | None = None) -> Columns:
        """At infinite cost if illegal, as is the empty line of an owner whose row has slack for it."""
        return self.columns_at_costs(owners, lines, self.costs(owners, lines, deadline))

    def columns_at_costs(self, owners: Ints, lines: Ragged, costs: Floats) -> Columns:
        """The same for lines whose costs are known, so that the callbacks are not asked again."""
        owners = np.ascontiguousarray(owners, np.int32)
        lines = Ragged(lines.starts, np.ascontiguousarray(lines.items, np.int32))
        room = len(owners) + len(lines.items) + int(np.diff(self.quota_starts)[lines.items].sum())
        starts, rows = np.zeros(len(owners) + 1, np.int64), np.empty(room, np.int32)
        _fill_rows(owners, *lines, self.quota_starts, self.quota_skills, self.terms.holds, starts, rows)
        narrow = rows[: starts[-1]].astype(row_type(len(self.rows)))
        costs = np.where((lines.lengths == 0) & (self.sizes[owners] > 1), np.inf, costs)
        keys = route_keys(owners, lines)
        return Columns(len(self.rows), starts, narrow, costs, owners=owners, routes=lines, identities=keys)

    def lines(self, columns: Columns) -> Ragged:
        """The trips of each column."""
        is_trip = columns.rows < self.trip_count
        trips_before = np.concatenate([[0], np.cumsum(is_trip)])
        return Ragged(trips_before[columns.starts], columns.rows[is_trip].astype(np.int32))

    def cost_ceilings(self) -> Floats:
        """For each owner, a cost that no line exceeds."""
        if self.line_callbacks:
            return np.full(len(self.owners), np.inf)
        owners = self.owners
        if len(owners) * self.trip_count <= _MOST_PAIRS_FOR_CEILINGS:
            cost, credit, count = np.array([self._heaviest_line(owner) for owner in range(len(owners))]).T
        else:
            cost, credit, count = self._heaviest_line_of_anybody()
        credit = np.minimum(owners["most_credit"], credit)
        steps = np.maximum(owners["credit_share"], credit - owners["credit_share"]) / owners["credit_step"]
        ceilings: Floats = cost + owners["line_price"] + owners["credit_price"] * steps**2
        ceilings += owners["day_price"] * owners["most_days"]
        ceilings += owners["trip_price"] * np.maximum(count, owners["trips_share"])
        return ceilings

    def _heaviest_line(self, owner: int) -> tuple[float, float, int]:
        """The most that the trips of one of the owner's lines can cost, their most credit, and their most in number."""
        costs = self.choices(owner)["cost"] + self.rules.costs.history_day * self.trips["separation"]
        fit = np.isfinite(costs)
        dearest = np.sort(costs[fit])[-self.longest_line :]
        return dearest.sum(), np.sort(self.trips["credit"][fit])[-self.longest_line :].sum(), len(dearest)

    def _heaviest_line_of_anybody(self) -> tuple[float, float, int]:
        prices, asked = self.rules.costs, self.terms.callback_costs
        dearest = 2 * prices.preference + prices.history_day * float(self.trips["separation"].max())
        dearest += asked.max(initial=0, where=np.isfinite(asked))
        return self.longest_line * dearest, self.longest_line * self.trips["credit"].max(), self.longest_line


@lean_kernel
def _fill_rows(
    owners: Ints,
    line_starts: Ints,
    steps: Ints,
    quota_starts: Ints,
    quota_skills: Ints,
    holds: Mask,
    starts: Ints,
    rows: Ints,
) -> None:
    """The rows of each line. The qualification rows of trip t are `quota_starts[t]` to `quota_starts[t + 1]`."""
    trip_count, owner_count = len(quota_starts) - 1, len(holds)
    filled = 0
    for line, owner in enumerate(owners):
        rows[filled] = trip_count + owner
        filled += 1
        for trip in steps[line_starts[line] : line_starts[line + 1]]:
            rows[filled] = trip
            filled += 1
            for quota in range(quota_starts[trip], quota_starts[trip + 1]):
                if holds[owner, quota_skills[quota]]:
                    rows[filled] = trip_count + owner_count + quota
                    filled += 1
        starts[line + 1] = filled
