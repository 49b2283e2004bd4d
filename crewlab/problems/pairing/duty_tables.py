"""What the local time of a duty's report decides, as arrays by its first leg: its limits, and when its night begins."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crewlab.problems.pairing.local_rules import Band
from crewlab.problems.pairing.rules import PairingRules
from crewlab.problems.pairing.timetable import DAY, Timetable
from crewlab.runtime.arrays import Ints
from crewlab.runtime.kernels import inlined

UNLIMITED = 10**7


class ReportTables(NamedTuple):
    """The rules' two tables, cut into common bands of report time.

    Attributes:
        band: by first leg.
        span, flying: by band and operated legs, from 0; the last column holds for more. The span is the flight duty
            period less the briefing, and so runs from the first departure.
        even_legs: by band, up to how many operated legs both limits stay as they are for one.
        deadheads_count: whether a deadhead after the last operated leg lengthens the span.
        night_after: by first leg; a duty whose last arrival is later is a night duty.
    """

    band: Ints
    span: Ints
    flying: Ints
    even_legs: Ints
    deadheads_count: bool
    night_after: Ints


def report_tables(timetable: Timetable, departs: Ints, rules: PairingRules) -> ReportTables:
    tables, reports = rules.tables, departs - rules.briefing
    clocks = reports % DAY
    if rules.reads_local_clock:
        origins = (leg.origin for leg in timetable.by_departure)
        moments = map(timetable.local_time, reports.tolist(), origins)
        clocks = np.array([60 * moment.hour + moment.minute for moment in moments], np.int64)

    bands = (*tables.period, *tables.flying)
    starts = sorted({0, *(band.start for band in bands)})
    columns = 1 + max((len(band.minutes) for band in bands), default=1)
    span = _spread_out(tables.period, starts, columns) - rules.briefing
    flying = _spread_out(tables.flying, starts, columns)

    # The first night that is not over at report.
    night_ends = reports + (rules.night.begins + rules.night.minutes - clocks - 1) % DAY + 1
    return ReportTables(
        band=np.searchsorted(starts, clocks, "right") - 1,
        span=span,
        flying=flying,
        even_legs=even_legs(span, flying),
        deadheads_count=tables.period_ends == "last_arrival",
        night_after=night_ends - rules.night.minutes,
    )


def even_legs(span: Ints, flying: Ints) -> Ints:
    """`ReportTables.even_legs` for these limits."""
    is_even = (span == span[:, :1]) & (flying == flying[:, :1])
    return np.where(is_even.all(axis=1), UNLIMITED, is_even.sum(axis=1) - 1)


def _spread_out(table: Sequence[Band], starts: Sequence[int], columns: int) -> Ints:
    """A row for each of the given starts, and a column for each number of operated legs."""
    if not table:
        return np.full((len(starts), columns), UNLIMITED, np.int64)
    # Before the first band, -1 picks the last.
    rows = np.searchsorted([band.start for band in table], starts, "right") - 1
    padded = [np.pad(band.minutes, (1, columns - 1 - len(band.minutes)), "edge") for band in table]
    return np.array(padded, np.int64)[rows]


@inlined
def within_tables(tables: ReportTables, band: int, span: int, flying: float, operated: float, deadhead: bool) -> bool:
    """Whether a duty keeps to the tables as it takes one more step. It must have kept to them at each step before."""
    column = min(int(operated), tables.span.shape[1] - 1)
    if deadhead and not tables.deadheads_count:
        return True
    return span <= tables.span[band, column] and flying <= tables.flying[band, column]
