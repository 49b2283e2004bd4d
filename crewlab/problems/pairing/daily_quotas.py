"""Borndörfer et al.'s base constraints: for each day, soft limits on each base's duties and on long pairings.

They belong to the generated airline, whose airports all keep the timetable's clock.
"""

from __future__ import annotations

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.network import Graph
from crewlab.model.problem import Solution, Verdict
from crewlab.model.restrictions import Restrictions
from crewlab.model.rows import Rows
from crewlab.problems.pairing.earlier_plan import Pairing
from crewlab.problems.pairing.network import PairingNetwork
from crewlab.problems.pairing.problem import PairingProblem
from crewlab.problems.pairing.rules import PairingRules
from crewlab.problems.pairing.timetable import DAY, BaseLimits, Timetable
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.run import Run

# A pairing that touches so many calendar days, or more, is long.
LONG_DAYS = 3
# The share of a day's crews that may start one.
_LONG_SHARE = 0.05


def with_daily_quotas(timetable: Timetable, rules: PairingRules, legs_per_crew: float) -> QuotaProblem:
    """The bases have equal shares of each day's crews. The hubs differ in size, so crews must work away from home."""
    legs_by_day = Counter(leg.departs // DAY for leg in timetable.legs)
    crews = [legs_by_day[day] / legs_per_crew for day in range(max(legs_by_day) + 1)]
    bases = timetable.bases
    duties = {(base, day): math.ceil(count / len(bases)) for base in bases for day, count in enumerate(crews)}
    quotas = tuple(math.ceil(_LONG_SHARE * count) for count in crews)
    return QuotaProblem(replace(timetable, base_limits=BaseLimits(duties)), rules, quotas=quotas)


@dataclass(frozen=True)
class QuotaProblem(PairingProblem):
    """Each long pairing beyond the quota of its first day costs as much as a duty beyond a base's limit."""

    quotas: tuple[int, ...] = ()

    @cached_property
    def network(self) -> PairingNetwork:
        taken = _long_by_first_day(self.earlier.locked)
        left = [quota - taken[day] for day, quota in enumerate(self.quotas)]
        return _QuotaNetwork(self.earlier.left_to_plan(self._judge), self.rules, left)

    @property
    def _gains_from_cuts(self) -> bool:
        """The quotas can be members of no cut."""
        return False

    def fingerprint(self) -> str:
        return hashlib.sha256(repr((super().fingerprint(), self.quotas)).encode()).hexdigest()

    def check(self, solution: Solution) -> Verdict:
        verdict = super().check(solution)
        started = _long_by_first_day(self._pairings_in(solution))
        excess = self._excess(started)
        return replace(
            verdict,
            objective=verdict.objective + self.rules.costs.excess_duty * excess,
            measures={**verdict.measures, "long_pairings": started.total(), "excess_long_pairings": excess},
        )

    def totals(self, solution: Solution) -> Solution:
        """The quotas are no base's, so their penalty stands in the last row."""
        totals = super().totals(solution)
        penalty = self.rules.costs.excess_duty * self._excess(_long_by_first_day(self._pairings_in(solution)))
        *of_bases, last = totals.records
        cells = zip(totals.header, last, strict=True)
        charged = [float(cell) + penalty if name in ("excess_duties_cost", "total") else cell for name, cell in cells]
        return replace(totals, records=[*of_bases, charged])

    def _excess(self, started: Counter[int]) -> int:
        return sum(max(0, started[day] - quota) for day, quota in enumerate(self.quotas))


def _long_by_first_day(pairings: Iterable[Pairing]) -> Counter[int]:
    spans = [(legs[0].departs // DAY, legs[-1].arrives // DAY) for _, legs in pairings]
    return Counter(first for first, last in spans if last - first + 1 >= LONG_DAYS)


class _QuotaNetwork(PairingNetwork):
    """The last rows are the quotas. A source fixes the first day and a sink the last, so the duals go on the sinks."""

    def __init__(self, timetable: Timetable, rules: PairingRules, quotas: Sequence[int]) -> None:
        super().__init__(timetable, rules)
        legs = timetable.by_departure
        self.first_quota_row = len(self.rows)
        self.departure_days = np.array([leg.departs // DAY for leg in legs] * 2)
        self.arrival_days = np.array([leg.arrives // DAY for leg in legs] * 2)
        quota_rows = Rows.of(len(quotas), -np.inf, np.array(quotas, float), np.inf, rules.costs.excess_duty)
        self.rows = Rows.join([self.rows, quota_rows])

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        columns = super().columns(owners, routes, run).on_first_rows(self.first_quota_row)
        flown = np.flatnonzero(routes.lengths)
        first_days = self.departure_days[routes.items[routes.starts[flown]]]
        last_days = self.arrival_days[routes.items[routes.starts[flown + 1] - 1]]
        counted_on = np.full(len(columns), -1)
        counted_on[flown] = np.where(last_days - first_days + 1 >= LONG_DAYS, first_days, -1)
        days = range(len(self.rows) - self.first_quota_row)
        return columns.with_entries((counted_on == day).astype(np.float64) for day in days)

    def graphs_at_step_duals(
        self, duals: Floats, step_duals: Floats, restrictions: Restrictions, margin: float, run: Run
    ) -> Iterator[Graph]:
        quota_duals = duals[self.first_quota_row :]
        for graph in super().graphs_at_step_duals(duals, step_duals, restrictions, margin, run):
            sink_cost = graph.sink_cost.copy()
            first_days = np.searchsorted(self.nodes.sources[graph.owner], graph.sources)
            for source in np.flatnonzero(first_days < len(quota_duals)):
                # A source's sinks are listed by the length of the pairing, from one day on.
                long_sinks = slice(graph.sink_starts[source] + LONG_DAYS - 1, graph.sink_starts[source + 1])
                sink_cost[long_sinks] -= quota_duals[first_days[source]]
            yield graph._replace(sink_cost=sink_cost)
