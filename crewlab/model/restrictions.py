"""The decisions on the way to a node, in the form that pools and networks test columns against."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache, cached_property
from typing import Any, cast, get_args

import numpy as np
from numba.extending import register_jitable

from crewlab.model.added_rows import AddedRow
from crewlab.model.columns import Columns
from crewlab.model.decisions import TERMINAL, Apart, Avoid, Ban, Decision, Link, Requires, Take
from crewlab.model.errors import InputError, Refusal
from crewlab.model.rows import Rows
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, positions_in, starts_of
from crewlab.runtime.kernels import inlined, kernel, lean_kernel
from crewlab.runtime.threads import in_slices
from crewlab.runtime.tolerances import FEASIBILITY

# In `forced_next` and `forced_previous`: no decision, and two that contradict each other.
FREE = -2
IMPOSSIBLE = -3


class Learnt(Enum):
    """How much a network's graphs are to use of what the oracle has answered in this run."""

    NOTHING = 0
    # The answers themselves, with which the graphs still hold every legal column.
    ANSWERS = 1
    # Also the limits that the answers suggest. No proof is wanted.
    GUESSES = 2
    # The same, and the oracle is asked about all that the guesses bar and that could make a path attractive.
    DOUBTS = 3


@dataclass(frozen=True, eq=False)
class Restrictions:
    """What a node's decisions leave open.

    Attributes:
        rows: what remains to be covered beside the taken columns.
        capacity: the most that a further column may put in each row; infinite if entries can be negative.
        excluded: sorted keys of the columns that are taken or banned.
        requires, apart: row pairs, of shape (n, 2).
        single_tasks: the tasks that take one crew, and so are bound by forced links.
        forced_next, forced_previous: for each task, the step that a forced link gives it, or FREE.
        banned_links: sorted `link_code`s.
        avoided: the steps that no route may take.
        around: if given, no proof is wanted, and a network may keep to the connections that these routes use.
        drawn: with `around`, about so many further connections are drawn at random for each step.
        learnt: is set by a pricer, for a network that can be refined.
        wants_proof: False where nothing will rest on the pricer's bound, so that it need not work for one.
    """

    rows: Rows
    taken: tuple[Columns, ...]
    capacity: Floats
    excluded: Ints
    requires: Ints
    apart: Ints
    single_tasks: Mask
    forced_next: Ints
    forced_previous: Ints
    banned_links: Ints
    avoided: Ints
    around: Ragged | None = None
    drawn: int = 4
    learnt: Learnt = Learnt.NOTHING
    wants_proof: bool = True

    @staticmethod
    def of(rows: Rows, decisions: Sequence[Decision] = (), tasks: int = 0, packing: bool = True) -> Restrictions:
        """`tasks` counts the steps that cover the row of the same number; `packing` says no entry is negative."""
        by_kind: defaultdict[type, list[Any]] = defaultdict(list)
        for decision in decisions:
            by_kind[_kind_of(cast(type, type(decision)))].append(decision)
        if by_kind[AddedRow]:
            raise Refusal("this method cannot branch on a Count or a ColumnRow; use method=subproblem or colgen")
        taken = tuple(decision.columns for decision in by_kind[Take])
        left = rows.less(Columns.join(taken).activity()) if taken else rows
        banned = np.array([decision.key for decision in by_kind[Ban]], np.int64)
        links = np.array([(link.before, link.after, link.forced) for link in by_kind[Link]], np.int64).reshape(-1, 3)
        before, after, forced = links[:, 0], links[:, 1], links[:, 2] > 0
        single = rows.exclusive[:tasks]
        return Restrictions(
            left,
            taken,
            left.capacity if packing else np.full(len(rows), np.inf),
            np.sort(np.concatenate([banned, *(columns.keys for columns in taken)])),
            _row_pairs(by_kind[Requires]),
            _row_pairs(by_kind[Apart]),
            single,
            _partners(before[forced], after[forced], single),
            _partners(after[forced], before[forced], single),
            np.sort(link_code(before[~forced], after[~forced])),
            np.concatenate([np.empty(0, np.int64), *(decision.steps for decision in by_kind[Avoid])]),
        )

    @cached_property
    def taken_cost(self) -> float:
        return math.fsum(cost for columns in self.taken for cost in columns.costs.tolist())

    @property
    def contradictory(self) -> bool:
        """The taken columns overfill a row."""
        return bool(self.capacity.min(initial=0) < -FEASIBILITY)

    @property
    def open_rows(self) -> Mask:
        """Rows that a further column may still cover."""
        return self.capacity > 1 - FEASIBILITY

    @property
    def has_links(self) -> bool:
        forced = (self.forced_next != FREE) | (self.forced_previous != FREE)
        return bool(len(self.banned_links) or forced.any())

    @cached_property
    def _is_avoided(self) -> Mask:
        """Per step, up to the last that is."""
        return np.bincount(self.avoided) > 0

    def allows(self, columns: Columns) -> Mask:
        """Which columns may join the taken ones."""
        allowed = np.ones(len(columns), np.bool_)
        pairs = np.concatenate([self.requires, self.apart])
        wanted = np.arange(len(pairs)) < len(self.requires)
        order = np.argsort(pairs[:, 0], kind="stable")
        pair_starts = starts_of(np.bincount(pairs[:, 0], minlength=len(self.rows)))
        others, wanted = pairs[order, 1], wanted[order]
        entries = columns.starts, columns.rows, columns.values
        in_slices(
            len(columns),
            lambda first, last: _test_rows(*entries, self.capacity, pair_starts, others, wanted, first, last, allowed),
        )
        if len(self.excluded):
            allowed &= positions_in(self.excluded, columns.keys) < 0
        if columns.routes is not None and self.has_links:
            _test_links(*columns.routes, self.forced_next, self.forced_previous, self.banned_links, allowed)
        if columns.routes is not None and len(self.avoided):
            _test_steps(*columns.routes, self._is_avoided, allowed)
        return allowed


@cache
def _kind_of(subclass: type) -> type:
    """A decision of any other class would change nothing, and its node would be branched on for ever."""
    for kind in get_args(Decision):
        if issubclass(subclass, kind):
            return kind
    raise InputError(f"a decision must be a Take, Ban, Requires, Apart, Link or Count, not {subclass.__name__}")


def _row_pairs(decisions: Sequence[Requires | Apart]) -> Ints:
    return np.array([(decision.row, decision.other) for decision in decisions], np.int64).reshape(-1, 2)


def _partners(steps: Ints, others: Ints, single: Mask) -> Ints:
    partners = np.full(len(single), FREE, np.int32)
    if len(steps):
        _pair_up(steps, others, single, partners)
    return partners


@lean_kernel
def _pair_up(steps: Ints, others: Ints, single: Mask, partners: Ints) -> None:
    for link, step in enumerate(steps):
        if 0 <= step < len(single) and single[step]:
            partners[step] = others[link] if partners[step] == FREE or partners[step] == others[link] else IMPOSSIBLE


@register_jitable
def link_code(before: Any, after: Any) -> Any:
    """Of two steps in a kernel, or of two int64 arrays of them in Python."""
    return (before + 1) * 2**32 + after + 1


@inlined
def link_allowed(before: int, after: int, forced_next: Ints, forced_previous: Ints, banned_links: Ints) -> bool:
    if 0 <= before < len(forced_next) and forced_next[before] != FREE and forced_next[before] != after:
        return False
    if 0 <= after < len(forced_previous) and forced_previous[after] != FREE and forced_previous[after] != before:
        return False
    code = link_code(before, after)
    low, high = 0, len(banned_links)
    while low < high:
        middle = (low + high) // 2
        if banned_links[middle] == code:
            return False
        if banned_links[middle] < code:
            low = middle + 1
        else:
            high = middle
    return True


@lean_kernel
def _test_links(
    starts: Ints, steps: Ints, forced_next: Ints, forced_previous: Ints, banned_links: Ints, allowed: Mask
) -> None:
    for column in range(len(allowed)):
        before = int(np.int64(TERMINAL))
        for position in range(starts[column], starts[column + 1] + 1):
            if not allowed[column]:
                break
            after = steps[position] if position < starts[column + 1] else TERMINAL
            allowed[column] = link_allowed(before, after, forced_next, forced_previous, banned_links)
            before = after


@lean_kernel
def _test_steps(starts: Ints, steps: Ints, is_avoided: Mask, allowed: Mask) -> None:
    for column in range(len(allowed)):
        for step in steps[starts[column] : starts[column + 1]]:
            allowed[column] &= step >= len(is_avoided) or not is_avoided[step]


@kernel
def _test_rows(
    starts: Ints,
    rows: Ints,
    values: Floats,
    capacity: Floats,
    pair_starts: Ints,
    others: Ints,
    wanted: Mask,
    first: int,
    last: int,
    allowed: Mask,
) -> None:
    """Rule out columns that overfill a row, or that have a row without its wanted or with its unwanted partner."""
    covered_by = np.full(len(capacity), -1, np.int64)
    for column in range(first, last):
        for entry in range(starts[column], starts[column + 1]):
            covered_by[rows[entry]] = column
        for entry in range(starts[column], starts[column + 1]):
            row = rows[entry]
            if (values[entry] if len(values) else 1.0) > capacity[row] + FEASIBILITY:
                allowed[column] = False
                break
            for pair in range(pair_starts[row], pair_starts[row + 1]):
                if (covered_by[others[pair]] == column) != wanted[pair]:
                    allowed[column] = False
