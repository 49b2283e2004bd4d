"""Tables by report time that would explain the duty functions' rejections.

Most duty rules limit length and flying, by the time of report and the number of legs. Such a rule may reject many more
duties than could ever be asked about, but a few answers show where its limits lie. The tables are a guess: they may bar
legal duties and admit others, so they only steer searches that prove nothing.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from crewlab.problems.pairing.duty_tables import UNLIMITED, ReportTables, even_legs
from crewlab.problems.pairing.flights import Flights
from crewlab.problems.pairing.timetable import LocalLeg
from crewlab.runtime.arrays import Ints, Mask, Ragged

# What is measured of a duty. The first two are the limited amounts.
SPAN, FLYING, GROUP, OPERATED = range(4)
# Duties with more operated legs share the tables' last column.
_LEAST_COLUMNS = 8
# If so many rejections lie this factor beyond all that was accepted, no group is taken to allow as much.
_MANY, _HEADROOM = 100, 1.05


class GuessedLimits:
    """Duties form a group if they begin at the same airport and local time, as those of a daily flight do.

    Attributes:
        group: by first leg.
        own: the rules' own limits, by amount, group and operated legs.
        accepted: likewise, the most of any accepted duty of the group with so many operated legs or more.
        suspects: the measures of the rejected duties that have more span or flying than that; only the mildest.
    """

    def __init__(self, flights: Flights, steps: Sequence[LocalLeg]) -> None:
        self.flights = flights
        tables = flights.tables
        clocks = [60 * leg.departs_local.hour + leg.departs_local.minute for leg in steps[: len(flights.departs)]]
        groups, group = np.unique(np.column_stack([tables.band, flights.origin, clocks]), axis=0, return_inverse=True)
        self.group = group.ravel().astype(np.int64)
        more_columns = max(0, _LEAST_COLUMNS - tables.span.shape[1])
        own = np.stack([tables.span, tables.flying])[:, groups[:, 0]]
        self.own = np.pad(own, ((0, 0), (0, 0), (0, more_columns)), "edge")
        self.accepted = np.zeros_like(self.own)
        self.suspects: Ints = np.empty((0, 4), np.int64)

    def learn(self, duties: Ragged, is_rejected: Mask) -> None:
        measures = self._measured(duties)
        legal = measures[~is_rejected]
        for amount in (SPAN, FLYING):
            np.maximum.at(self.accepted[amount], (legal[:, GROUP], legal[:, OPERATED]), legal[:, amount])
        self.accepted = np.maximum.accumulate(self.accepted[:, :, ::-1], axis=2)[:, :, ::-1]
        suspects = np.concatenate([self.suspects, measures[is_rejected]])
        self.suspects = self._mildest(suspects[self._excess(suspects).max(axis=0) > 0])

    def tables(self) -> ReportTables:
        """A rejection is blamed on an amount that no accepted duty like it reaches, and the limit is set just below.

        If that is true of both amounts, the accepted duties of all groups decide: flying is blamed if none has as much,
        and the span unless flying alone is without example. A group without such rejections still keeps near to what
        some group has accepted.
        """
        suspects = self.suspects
        is_high = self._excess(suspects) > 0
        highest = self.accepted.max(axis=(1, 2))
        is_highest = highest[:, None] < suspects[:, :GROUP].T
        blames_flying = is_high[FLYING] & (is_highest[FLYING] | ~is_high[SPAN])
        blames_span = is_high[SPAN] & (is_highest[SPAN] | ~blames_flying)
        limits = self.own.copy()
        for amount, blamed in ((SPAN, suspects[blames_span]), (FLYING, suspects[blames_flying])):
            np.minimum.at(limits[amount], (blamed[:, GROUP], blamed[:, OPERATED]), blamed[:, amount] - 1)
            ceiling = int(_HEADROOM * highest[amount])
            if ceiling and np.count_nonzero(blamed[:, amount] > ceiling) >= _MANY:
                limits[amount] = np.minimum(limits[amount], ceiling)
        span, flying = np.minimum.accumulate(limits, axis=2)
        return self.flights.tables._replace(
            band=self.group, span=span, flying=flying, even_legs=even_legs(span, flying)
        )

    def _mildest(self, measures: Ints) -> Ints:
        """Without those that have as much span and flying as another of the same group and operated legs."""
        cell = measures[:, GROUP] * self.own.shape[2] + measures[:, OPERATED]
        order = np.lexsort((measures[:, FLYING], measures[:, SPAN], cell))
        # Each cell lies below all before it, so that the running minimum begins anew there.
        flying = (measures[:, FLYING] - UNLIMITED * cell)[order]
        is_mildest = np.ones(len(order), np.bool_)
        is_mildest[1:] = flying[1:] < np.minimum.accumulate(flying)[:-1]
        return measures[order[is_mildest]]

    def _excess(self, measures: Ints) -> Ints:
        """By amount and duty, how much more it has than any accepted duty like it."""
        return measures[:, :GROUP].T - self.accepted[:, measures[:, GROUP], measures[:, OPERATED]]

    def _measured(self, duties: Ragged) -> Ints:
        flights, firsts = self.flights, duties.starts[:-1]
        legs, is_operated = duties.items % len(flights.departs), duties.items < len(flights.departs)
        counts_in_span = is_operated | flights.tables.deadheads_count
        ends = np.maximum.reduceat(np.where(counts_in_span, flights.arrives[legs], 0), firsts)
        return np.column_stack(
            [
                ends - flights.departs[legs[firsts]],
                np.add.reduceat(is_operated * (flights.arrives[legs] - flights.departs[legs]), firsts),
                self.group[legs[firsts]],
                np.minimum(np.add.reduceat(is_operated.astype(np.int64), firsts), self.own.shape[2] - 1),
            ]
        )
