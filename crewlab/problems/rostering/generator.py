"""Ryan's generator (section 3): lines of work by enumeration, with limited subsequence filtering."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numba import njit

from crewlab.model.arrays import Floats, Ints, Ragged
from crewlab.model.columns import Columns
from crewlab.model.deadline import Deadline
from crewlab.model.errors import Refusal, require
from crewlab.model.threads import in_parallel
from crewlab.problems.rostering.lines import NO_TRIP, days_added, streak_with
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.period import DAY
from crewlab.problems.rostering.skeletons import Records

MOST_LINES = 50_000_000
# Work between looks at the deadline: trips tried in the kernel, and lines put to callbacks.
_TRIES_PER_BATCH = 2_000_000
_LINES_PER_BATCH = 2**15
_LINES_PER_CALLBACK_BATCH = 2**9
# An enumeration that overshoots its quota this many times over is cut off.
_OVERSHOOT = 100

# A partial line: its totals, where the scan for the next trip stands, and how many next trips it has had.
_LEVEL = np.dtype(
    [(name, np.int64) for name in ("streak", "days", "requests", "cursor", "followers")] + [("credit", np.float64)]
)
_WALK = np.dtype([("length", np.int64), ("filtered", np.bool_)], align=True)


@dataclass(frozen=True)
class LineFilter:
    """Which lines of work are listed; None does not filter.

    Attributes:
        subsequences: Ryan's limit on the trips that may follow a partial line.
        lines: the size of the pool. Each crew member gets the narrowest subsequence limit that fills an equal part of
            it, and what is over is thinned evenly.
        spare_days: the most days off that a line may have beyond those of a fair share.
        single_trips: keep every line that adds just one trip to its skeleton, as Zhao's first subproblem needs.
    """

    subsequences: int | None = None
    lines: int | None = None
    spare_days: int | None = None
    single_trips: bool = False

    def __post_init__(self) -> None:
        require(self.subsequences is None or self.subsequences >= 1, "subsequences must be at least 1")
        require(self.lines is None or 1 <= self.lines <= MOST_LINES, f"lines must be 1 to {MOST_LINES:,}")
        require(self.spare_days is None or self.spare_days >= 0, "spare_days must not be negative")


class _Enumeration:
    """The lines of one owner, beyond those that no filter removes.

    Attributes:
        count: how many there are at the subsequence limit `limit`, once `widen` has been called.
        filtered: a legal line is not among them.
        widest: no wider limit is allowed, or would bring more.
    """

    def __init__(self, model: RosterModel, owner: int, line_filter: LineFilter, deadline: Deadline) -> None:
        self.model, self.owner, self.filter, self.deadline = model, owner, line_filter, deadline
        self.limit, self.count, self.filtered, self.widest = 0, 0, False, False
        self.order, turns = _preferred_order(model, owner)
        self.resume = np.searchsorted(turns, model.trips["ready"])

    def widen(self, quota: int) -> None:
        widest = min(self.filter.subsequences or len(self.order), max(1, len(self.order)))
        self.limit = max(1, min(widest, self.limit + 1 + self.limit // 8) if self.filter.lines else widest)
        self.count, self.widest = 0, self.limit >= widest
        for number, batch in enumerate(self._batches()):
            self.count += len(batch.lengths)
            overshoot = max(self.count, number * _LINES_PER_BATCH) > _OVERSHOOT * max(quota, _LINES_PER_BATCH)
            if overshoot or self.count > MOST_LINES:
                self.filtered = self.widest = True
                break
        self.widest |= not self.filtered

    def lines(self, quota: int) -> Iterator[Ragged]:
        """`quota` of the `count` lines, evenly spaced."""
        wanted = np.arange(quota) * self.count // max(quota, 1)
        seen = 0
        for batch in self._batches() if quota else ():
            first, last = np.searchsorted(wanted, [seen, seen + len(batch.lengths)])
            yield batch.take(wanted[first:last] - seen)
            seen += len(batch.lengths)
            if last == quota:
                return

    def _batches(self) -> Iterator[Ragged]:
        model, record = self.model, self.model.owners[self.owner]
        spare = self.filter.spare_days
        fewest = record["requests"] + 1 + self.filter.single_trips, 0 if spare is None else record["days_share"] - spare
        limits = self.limit * int(model.sizes[self.owner]), self.limit
        setting = model.trips, record, model.choices[self.owner], self.order, self.resume, limits, fewest
        line, levels = np.empty(len(self.order) + 1, np.int32), np.zeros(len(self.order) + 1, _LEVEL)
        walk = np.zeros(1, _WALK)[0]
        size = _LINES_PER_CALLBACK_BATCH if model.chain_callbacks else _LINES_PER_BATCH
        while walk["length"] >= 0:
            self.deadline.check()
            starts, steps = np.empty(size + 1, np.int64), np.empty(8 * size + len(line), np.int32)
            found = _enumerate(*setting, walk, line, levels, starts, steps)
            yield Ragged(starts[: found + 1], steps[: starts[found]])
        self.filtered = bool(walk["filtered"])


def generate(model: RosterModel, line_filter: LineFilter, deadline: Deadline) -> tuple[list[Columns], bool]:
    """The pool in parts, and whether it holds every legal line."""
    owners = range(len(model.owners))
    parts = [_unfiltered_lines(model, owner, line_filter.single_trips, deadline) for owner in owners]
    enumerations = [_Enumeration(model, owner, line_filter, deadline) for owner in owners]
    budget = max(0, line_filter.lines - sum(map(len, parts))) if line_filter.lines else None
    quotas = _fit_to_budget(enumerations, model.sizes, budget) if budget is not None else _count_all(enumerations)
    complete = all(not own.filtered and quota == own.count for own, quota in zip(enumerations, quotas, strict=True))
    complete &= all(own.widest for own in enumerations)

    def build(owner: int) -> list[Columns]:
        return [_legal_columns(model, owner, lines) for lines in enumerations[owner].lines(int(quotas[owner]))]

    built = [build(owner) for owner in owners] if model.chain_callbacks else in_parallel(build, owners)
    return [part for owner in owners for part in (parts[owner], *built[owner])], complete


def _count_all(enumerations: list[_Enumeration]) -> Ints:
    total = 0
    for enumeration in enumerations:
        enumeration.widen(MOST_LINES)
        total += enumeration.count
        if total > MOST_LINES:
            raise Refusal(
                f"there are over {MOST_LINES:,} lines of work; set instance.lines, lower instance.subsequences, "
                "or use method=colgen"
            )
    return np.array([enumeration.count for enumeration in enumerations])


def _fit_to_budget(enumerations: list[_Enumeration], sizes: Ints, budget: int) -> Ints:
    """Widen limits until every owner fills its quota. What one cannot fill goes to the others."""
    while True:
        quotas = _share_out(budget, sizes, np.array([own.count if own.widest else budget for own in enumerations]))
        pairs = zip(enumerations, quotas.tolist(), strict=True)
        short = [(own, quota) for own, quota in pairs if not own.widest and own.count <= quota]
        if not short:
            return quotas
        in_parallel(lambda pair: pair[0].widen(pair[1]), short)


def _share_out(budget: int, sizes: Ints, most: Ints) -> Ints:
    """Parts of the budget in proportion to `sizes`, none above `most`."""
    parts, people = np.zeros(len(sizes), np.int64), int(sizes.sum())
    for owner in np.argsort(most / sizes, kind="stable"):
        parts[owner] = min(most[owner], budget * sizes[owner] // people)
        budget, people = budget - parts[owner], people - sizes[owner]
    return parts


def _unfiltered_lines(model: RosterModel, owner: int, single_trips: bool, deadline: Deadline) -> Columns:
    deadline.check()
    choices, requests = model.choices[owner], model.requests(owner).tolist()
    extra = np.flatnonzero(np.isfinite(choices["cost"]) & ~choices["requested"]).tolist() if single_trips else []
    return _legal_columns(model, owner, Ragged.of([requests, *(sorted([*requests, trip]) for trip in extra)]))


def _legal_columns(model: RosterModel, owner: int, lines: Ragged) -> Columns:
    """Routes are kept only for follow-on branching, which owners of several crew members need."""
    columns = model.columns(np.full(len(lines.lengths), owner), lines)
    legal = np.isfinite(columns.costs)
    columns = columns if legal.all() else columns.take(np.flatnonzero(legal))
    return replace(columns, routes=columns.routes if model.sizes.max() > 1 else None, identities=None)


def _preferred_order(model: RosterModel, owner: int) -> tuple[Ints, Floats]:
    """The owner's trips in the order in which they are tried as the next one, and the time that ranks each.

    That time is the trip's start plus a delay: a part for its cost, and a part drawn for each crew member so that they
    do not all choose the same trips. Requested trips come last; they are outside the limit.
    """
    record, choices = model.owners[owner], model.choices[owner]
    fit = np.flatnonzero(np.isfinite(choices["cost"]))
    if not len(fit):
        return fit, np.empty(0)
    trips, choices = model.trips[fit], choices[fit]
    costs = choices["cost"] + record["history_price"] * choices["history"]
    delays = np.random.default_rng(owner).random(len(fit)) + costs / (costs + (costs.mean() or 1))
    turns = np.where(choices["requested"], np.inf, trips["starts"] + delays * _delay_scale(trips, record))
    order = np.argsort(turns, kind="stable")
    return fit[order], turns[order]


def _delay_scale(trips: Records, owner: Any) -> float:
    """Minutes of delay that leave about the idle time of a fair share between trips, so that lines span the period.

    With r trips starting per minute and delays up to D, the first four in turn start sqrt(8 D / r) / 3 later on average.
    """
    span = float(trips["ready"].max() - trips["starts"].min())
    busy = owner["trips_share"] * float((trips["ready"] - trips["starts"]).mean())
    idle = max(0.0, span - busy) / (owner["trips_share"] + 1)
    return max(DAY, min(9 / 8 * math.pow(idle, 2) * len(trips) / span, 10 * span))


@njit(cache=True, nogil=True)
def _enumerate(
    trips: Records,
    owner: Any,
    choices: Records,
    order: Ints,
    resume: Ints,
    limits: tuple[int, int],
    fewest: tuple[int, int],
    walk: Any,
    line: Ints,
    levels: Records,
    starts: Ints,
    steps: Ints,
) -> int:
    """Go on with the depth-first walk, and write the lines met to `starts` and `steps`. Returns how many.

    `line[:walk.length]` is legal and skips no request; `levels[n]` describes its first n trips. The walk is over at
    length -1. `limits` are those on the first trip and on later ones; `fewest` are the trips and days of a listed line.
    """
    found, tries, length, requests_from = 0, 0, walk.length, len(order) - owner.requests
    starts[0] = 0
    while length >= 0 and tries < _TRIES_PER_BATCH and found + 1 < len(starts) and starts[found] + length < len(steps):
        level = levels[length]
        before = line[length - 1] if length else NO_TRIP
        next_request = order[requests_from + level.requests] if level.requests < owner.requests else len(trips)
        limit, trip = limits[1] if length else limits[0], NO_TRIP
        streak, days, credit = 0, 0, 0.0
        while trip == NO_TRIP and level.cursor < len(order):
            candidate = order[level.cursor]
            level.cursor += 1
            tries += 1
            if candidate > next_request or (length and trips[candidate].starts < trips[before].ready):
                continue
            days = level.days + days_added(trips, choices, before, candidate)
            credit = level.credit + trips[candidate].credit
            if days > owner.most_days or credit > owner.most_credit:
                continue
            streak = streak_with(choices, level.streak, before, candidate)
            if streak > owner.most_in_row:
                continue
            if candidate == next_request or level.followers < limit:
                trip = candidate
            else:
                walk.filtered = True
                level.cursor = requests_from
        if trip == NO_TRIP:
            length -= 1
            continue

        level.followers += 1
        line[length] = trip
        length += 1
        longer = levels[length]
        longer.streak, longer.days, longer.credit = streak, days, credit
        longer.requests, longer.cursor, longer.followers = level.requests + (trip == next_request), resume[trip], 0
        if longer.requests == owner.requests and length >= fewest[0]:
            if days < fewest[1]:
                walk.filtered = True
                continue
            for position in range(length):
                steps[starts[found] + position] = line[position]
            starts[found + 1] = starts[found] + length
            found += 1
    walk.length = length
    return found
