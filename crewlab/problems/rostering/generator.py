"""Ryan's generator (section 3): lines of work by enumeration, with limited subsequence filtering."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crewlab.model.columns import Columns, row_type
from crewlab.model.errors import Refusal, require
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.subsequences import Ranking, Walk, Widening, rankings
from crewlab.runtime.arrays import Ints, Ragged
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.threads import in_parallel, thread_count

MOST_LINES = 50_000_000
RANKINGS = ("spread", "idle")
# The rankings hold an entry for each pair of owner and trip.
_MOST_PAIRS = 50_000_000
# Work between looks at the deadline.
_LINES_PER_BATCH = 2**15
_LINES_PER_CALLBACK_BATCH = 2**9
# An enumeration that overshoots its quota this many times over is cut off.
_OVERSHOOT = 100
_OWNERS_PER_THREAD = 4
# Steps of this share of a circle's length leave the most even gaps, wherever they stop.
_GOLDEN_SECTION = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class LineFilter:
    """Which lines of work are listed; None does not filter.

    Attributes:
        subsequences: Ryan's limit on the trips that may follow a trip. Any trip may be the first of a line.
        lines: the size of the pool, which then holds every smaller one. Each crew member fills an equal part of it
            with the lines of the narrowest limits. Without `subsequences`, the limit binds the first trip too, and a
            tolerance on cost grows with it.
        spare_days: the most days off that a line may have beyond those of a fair share.
        single_trips: keep every line that adds just one trip to its skeleton, as Zhao's first subproblem needs.
        ranking: which trips come first under a limit: those of least `idle` time; or `spread`, which delays each by
            its cost and by a time drawn for each crew member.
    """

    subsequences: int | None = None
    lines: int | None = None
    spare_days: int | None = None
    single_trips: bool = False
    ranking: str = "spread"

    def __post_init__(self) -> None:
        require(self.subsequences is None or self.subsequences >= 1, "subsequences must be at least 1")
        require(self.lines is None or 1 <= self.lines <= MOST_LINES, f"lines must be 1 to {MOST_LINES:,}")
        require(self.spare_days is None or self.spare_days >= 0, "spare_days must not be negative")
        require(self.ranking in RANKINGS, f"ranking must be {' or '.join(RANKINGS)}, not {self.ranking!r}")


class _Enumeration:
    """The lines of one owner, beyond those that no filter removes.

    Attributes:
        width: the subsequence limit; it also scales the tolerance on cost.
        count: how many there are at that width, once `widen` has been called.
        narrower, narrower_count: the same before the last step. All of those lines are listed before any other.
        filtered: a legal line may be missing.
        widest: no wider limit is allowed, or would bring more.
    """

    def __init__(
        self, model: RosterModel, owner: int, ranking: Ranking, wanted: LineFilter, deadline: Deadline
    ) -> None:
        self.model, self.owner, self.ranking, self.filter, self.deadline = model, owner, ranking, wanted, deadline
        self.width = self.count = self.narrower = self.narrower_count = 0
        self.filtered = self.widest = False

    def widen(self, quota: int) -> None:
        """One step towards a quota, or without one all the way. The steps are the same whatever the quota is."""
        widest = self.filter.subsequences or (math.inf if self.filter.lines else self.model.trip_count)
        self.narrower, self.narrower_count = self.width, self.count
        self.width = int(min(widest, self.width + 1 + self.width // 8) if self.filter.lines else widest)
        self.count = 0
        walk, most = self._walk(), _OVERSHOOT * max(quota, _LINES_PER_BATCH)
        for number, (_, widths) in enumerate(self._batches(walk)):
            self.count += len(widths)
            if max(self.count, number * _LINES_PER_BATCH) > most or self.count > MOST_LINES:
                break
        if not walk.finished:
            # The walk never came to some of the narrower lines.
            self.narrower = self.narrower_count = 0
        self.filtered = walk.filtered or not walk.finished
        self.widest = self.width >= widest or not walk.narrowed or not walk.finished

    def lines(self, quota: int) -> Iterator[Ragged]:
        """`quota` of the `count` lines: those of the narrower filter, and an even sample of those that it excludes."""
        wanted = _nested_sample(self.count - self.narrower_count, quota - self.narrower_count)
        batches, listed, new_seen = self._batches(self._walk()), 0, 0
        while listed < quota:
            batch, widths = next(batches)
            kept = widths <= self.narrower
            new = np.flatnonzero(~kept)
            first, last = np.searchsorted(wanted, [new_seen, new_seen + len(new)])
            kept[new[wanted[first:last] - new_seen]] = True
            new_seen += len(new)
            listed += int(np.count_nonzero(kept))
            yield batch.take(np.flatnonzero(kept))

    def _walk(self) -> Walk:
        model, record, spare = self.model, self.model.owners[self.owner], self.filter.spare_days
        fewest = record["requests"] + 1 + self.filter.single_trips, 0 if spare is None else record["days_share"] - spare
        if self.filter.lines and not self.filter.subsequences:
            widening = Widening(int(model.sizes[self.owner]), float(max(model.rules.costs.unit_prices)))
        else:
            widening = Widening(max(1, model.trip_count), math.inf)
        return Walk(model, self.owner, self.ranking, widening, self.width, fewest)

    def _batches(self, walk: Walk) -> Iterator[tuple[Ragged, Ints]]:
        while not walk.finished:
            self.deadline.check()
            yield walk.next_lines(_LINES_PER_CALLBACK_BATCH if self.model.line_callbacks else _LINES_PER_BATCH)


def _nested_sample(count: int, size: int) -> Ints:
    """`size` of the positions below `count`, sorted and evenly spread. A larger sample holds every smaller one."""
    stride = max(1, round(_GOLDEN_SECTION * count))
    while math.gcd(stride, count) != 1:
        stride += 1
    return np.sort(np.arange(size) * stride % max(1, count))


class _GrowingPool:
    """Joins parts as they come, so that memory never holds a large pool twice."""

    def __init__(self, model: RosterModel, most: int) -> None:
        self.model, self.count = model, 0
        self.starts, self.costs, self.owners = np.zeros(most + 1, np.int64), np.empty(most), np.empty(most, np.int32)
        self.rows: Ints = np.empty(0, row_type(len(model.rows)))

    def append(self, part: Columns) -> None:
        assert part.owners is not None
        first, last, filled = self.count, self.count + len(part), int(self.starts[self.count])
        if filled + len(part.rows) > len(self.rows):
            self.rows.resize((filled + len(part.rows)) * 9 // 8, refcheck=False)
        self.rows[filled : filled + len(part.rows)] = part.rows
        self.starts[first : last + 1] = filled + part.starts
        self.costs[first:last], self.owners[first:last], self.count = part.costs, part.owners, last

    def columns(self) -> Columns:
        """Routes are kept only for follow-on branching, which owners of several crew members need."""
        self.rows.resize(self.starts[self.count], refcheck=False)
        starts, costs, owners = self.starts[: self.count + 1], self.costs[: self.count], self.owners[: self.count]
        pool = Columns(len(self.model.rows), starts, self.rows, costs, owners=owners)
        return replace(pool, routes=self.model.lines(pool)) if self.model.sizes.max() > 1 else pool


def generate(model: RosterModel, line_filter: LineFilter, first: Columns, deadline: Deadline) -> tuple[Columns, bool]:
    """The pool, which begins with `first` and has positions for keys, and whether it holds every legal line."""
    owners = range(len(model.owners))
    if len(owners) * model.trip_count > _MOST_PAIRS:
        raise Refusal(
            f"listing lines of work ranks every trip for every crew member, and here those are over {_MOST_PAIRS:,} "
            "pairs; use method=colgen, or roster each base or rank on its own"
        )
    parts = [_unfiltered_lines(model, owner, line_filter.single_trips, deadline) for owner in owners]
    ranked = rankings(model, delayed=line_filter.ranking == "spread")
    enumerations = [_Enumeration(model, owner, ranking, line_filter, deadline) for owner, ranking in enumerate(ranked)]
    budget = max(0, line_filter.lines - sum(map(len, parts))) if line_filter.lines else None
    quotas = _fit_to_budget(enumerations, model.sizes, budget) if budget is not None else _count_all(enumerations)
    complete = all(not own.filtered and quota == own.count for own, quota in zip(enumerations, quotas, strict=True))
    complete &= all(own.widest for own in enumerations)

    def build(owner: int) -> list[Columns]:
        batches = enumerations[owner].lines(int(quotas[owner]))
        return [_legal_columns(model, owner, lines, deadline) for lines in batches]

    pool = _GrowingPool(model, len(first) + sum(map(len, parts)) + int(quotas.sum()))
    pool.append(first)
    # Callbacks hold the interpreter's lock, and need not be safe in threads.
    at_once = 1 if model.line_callbacks else _OWNERS_PER_THREAD * thread_count()
    for group in (owners[begin : begin + at_once] for begin in owners[::at_once]):
        for owner, built in zip(group, in_parallel(build, group), strict=True):
            for part in (parts[owner], *built):
                pool.append(part)
    return pool.columns(), complete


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
    """Parts of the budget in proportion to `sizes`, none above `most`. No part shrinks when the budget grows."""
    too_many = bisect_right(range(budget + 1), budget, key=lambda each: int(np.minimum(most, each * sizes).sum()))
    parts = np.minimum(most, (too_many - 1) * sizes)
    # What is left cannot give everybody another line, so it goes to the first owners.
    room = np.minimum(most, too_many * sizes) - parts
    left = budget - parts.sum() - (np.cumsum(room) - room)
    return parts + np.clip(left, 0, room)


def _unfiltered_lines(model: RosterModel, owner: int, single_trips: bool, deadline: Deadline) -> Columns:
    deadline.check()
    choices, requests = model.choices(owner), model.requests(owner).tolist()
    extra = np.flatnonzero(np.isfinite(choices["cost"]) & ~choices["requested"]).tolist() if single_trips else []
    lines = Ragged.of([requests, *(sorted([*requests, trip]) for trip in extra)])
    return _legal_columns(model, owner, lines, deadline)


def _legal_columns(model: RosterModel, owner: int, lines: Ragged, deadline: Deadline) -> Columns:
    columns = model.columns(np.full(len(lines.lengths), owner), lines, deadline)
    legal = np.isfinite(columns.costs)
    return columns if legal.all() else columns.take(np.flatnonzero(legal))
