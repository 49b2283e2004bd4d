"""A label is the beginning of a shift, up to the end of a leg. Here is how it grows, ends, and makes another needless.

Which breaks are unpaid depends on when the shift ends. So a label counts them as if that were far off, and keeps a
chain of them, from which the count for any end follows.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from crewlab.plugin import Floats, Ints, inlined, kernel, lean_kernel

from ..rules import (
    ALL_BREAKS,
    BREAK,
    CENTRE_MARGIN,
    LEAST_PAID,
    LONG_BREAK,
    LONG_WORK,
    MEDIUM_GAP,
    MOST_BLOCK,
    MOST_DRIVING,
    MOST_SPAN,
    MOST_SPLITS,
    MOST_UNPAID,
    MOST_UNPAID_OFF_CENTRE,
    MOST_WORK,
    PAID_MARGIN,
    SPLIT,
    WORK_PRICE,
    WORK_WITHOUT_REST,
)
from ..timetable import Timetable

NO_LABEL = -1
_NEVER = 2**30

_FIELDS = np.dtype(
    [
        ("cost", np.float64),  # the reduced cost so far, in the graph
        ("estimate", np.float64),  # no shift that begins like this has a lower reduced cost
        ("leg", np.int32),
        ("parent", np.int32),
        ("begins", np.int32),  # when the shift does
        ("centred_from", np.int32),  # a shift that ends at this time or later has a long break in its centre
        ("break_begins", np.int32),  # the latest break that counts in `unpaid`, as far as it does
        ("break_ends", np.int32),
        ("before_break", np.int32),  # the label from which that break was taken
        ("unpaid", np.int16),  # before the cap, if the end is far off
        ("split_time", np.int16),
        ("driving", np.int16),
        ("block", np.int16),  # the driving since the block began
        ("gaps", np.int8),  # the block's gaps of BREAK or more
        ("medium_gaps", np.int8),  # those of MEDIUM_GAP or more
        ("splits", np.int8),
        ("breaks", np.int8),  # their minutes, up to ALL_BREAKS
        ("had_long_break", np.bool_),
        ("had_early_break", np.bool_),
    ],
    align=True,
)

# Numba's records, and arrays of them, have no type that a checker knows.
Label = Any
Labels = Any


def new_labels(count: int) -> Labels:
    return np.recarray(count, _FIELDS)


@inlined
def free_time(day: Timetable, before: int, after: int) -> int:
    """Between two legs, before any ride."""
    here, there = day.destination[before], day.origin[after]
    return day.start[after] - day.end[before] - (day.distance[here, there] if here != there else 0)


@lean_kernel
def begin(label: Label, day: Timetable, leg: int) -> None:
    """Make `label` that of a shift's first leg."""
    label.leg = leg
    label.parent = label.before_break = NO_LABEL
    label.begins = day.start[leg] - day.start_work[day.origin[leg]]
    label.centred_from = _NEVER
    label.break_begins = label.break_ends = -_NEVER
    label.driving = label.block = day.end[leg] - day.start[leg]
    label.unpaid = label.split_time = label.gaps = label.medium_gaps = label.splits = label.breaks = 0
    label.had_long_break = label.had_early_break = False


@inlined
def extend(label: Label, parent: int, day: Timetable, leg: int) -> bool:
    """Add a leg to `label`, which is a copy of the one numbered `parent`. False if no legal shift begins so."""
    arrived, ends = day.end[label.leg], day.end[leg]
    gap, free = day.start[leg] - arrived, free_time(day, label.leg, leg)
    label.leg = leg
    label.parent = parent

    label.gaps += gap >= BREAK
    label.medium_gaps += gap >= MEDIUM_GAP
    if gap >= LONG_BREAK or label.medium_gaps == 2 or label.gaps == 3:
        label.block = label.gaps = label.medium_gaps = 0
    label.block += ends - day.start[leg]
    label.driving += ends - day.start[leg]

    if free >= SPLIT:
        label.splits += 1
        label.split_time += free
    elif free >= BREAK:
        _take_break(label, arrived, arrived + free)

    if label.block > MOST_BLOCK or label.driving > MOST_DRIVING or label.splits > MOST_SPLITS:
        return False
    may_still_rest = label.had_early_break or ends - label.begins - label.split_time <= WORK_WITHOUT_REST
    return may_still_rest and ends - label.begins <= MOST_SPAN and least_work(label, ends) <= MOST_WORK


@inlined
def _take_break(label: Label, begins: int, ends: int) -> None:
    label.breaks = min(ALL_BREAKS, label.breaks + ends - begins)
    if ends - begins >= LONG_BREAK:
        label.had_long_break = True
    if begins - label.begins - label.split_time <= WORK_WITHOUT_REST:
        label.had_early_break = True

    long_enough_at = max(begins, label.begins + CENTRE_MARGIN) + LONG_BREAK
    if long_enough_at <= ends:
        label.centred_from = min(label.centred_from, long_enough_at + CENTRE_MARGIN)

    unpaid_from = max(begins, label.begins + PAID_MARGIN)
    if ends - unpaid_from >= BREAK and label.unpaid < MOST_UNPAID:
        # What lies beyond the cap is left off, so that it does not tell labels apart.
        counted = min(ends - unpaid_from, max(BREAK, MOST_UNPAID - label.unpaid))
        label.unpaid += counted
        label.break_begins = unpaid_from
        label.break_ends = unpaid_from + counted
        label.before_break = label.parent


@inlined
def least_work(label: Label, now: int) -> int:
    """The work so far, if as much of the breaks turns out unpaid as can."""
    return now - label.begins - label.split_time - min(label.unpaid, MOST_UNPAID)


@inlined
def _unpaid_until(label: Label, labels: Labels, moment: int) -> int:
    """The unpaid time before the cap, if breaks are paid from this moment on."""
    unpaid = int(np.int64(label.unpaid))
    while label.break_ends > moment:
        unpaid -= label.break_ends - label.break_begins
        if moment - label.break_begins >= BREAK:
            unpaid += moment - label.break_begins
        label = labels[label.before_break]
    return unpaid


@lean_kernel
def overtime_pay(label: Label, labels: Labels, day: Timetable) -> float:
    """The pay above the minimum, if the shift ends with this label; infinite if it must not."""
    ends = day.end[label.leg] + day.end_work[day.destination[label.leg]]
    work = ends - label.begins - label.split_time
    if label.had_long_break and label.had_early_break:
        cap = MOST_UNPAID if ends >= label.centred_from else MOST_UNPAID_OFF_CENTRE
        work -= min(cap, _unpaid_until(label, labels, ends - PAID_MARGIN))
    elif work >= WORK_WITHOUT_REST:
        return np.inf
    if ends - label.begins > MOST_SPAN or work > MOST_WORK or (work > LONG_WORK and label.breaks < ALL_BREAKS):
        return np.inf
    return WORK_PRICE * max(work - LEAST_PAID, 0)


@inlined
def dominates(one: Label, other: Label, labels: Labels, now: int) -> bool:
    """Of two labels of the leg that ends `now`: whatever legally completes `other` completes `one`, at no more cost.

    Less work is never worse. But `one` must lead by all that it might yet lose in unpaid time.
    """
    lead = one.begins + one.split_time - other.begins - other.split_time
    if one.cost > other.cost or lead < 0 or one.begins < other.begins or one.splits > other.splits:
        return False
    # More gaps are no advantage: the block then ends sooner, and so the next one has begun sooner too.
    if one.block > other.block or one.gaps != other.gaps or one.medium_gaps != other.medium_gaps:
        return False
    if one.breaks < other.breaks:
        return False
    if (other.had_long_break and not one.had_long_break) or (other.had_early_break and not one.had_early_break):
        return False
    if one.driving > other.driving and one.driving + MOST_WORK - least_work(other, now) > MOST_DRIVING:
        return False
    return lead >= MOST_UNPAID or lead >= _most_unpaid_lost(one, other, labels, now)


@lean_kernel
def _most_unpaid_lost(one: Label, other: Label, labels: Labels, now: int) -> int:
    """No completion leaves `one`, which begins no earlier, with less unpaid time than `other` by more than this."""
    # Of the past breaks. The difference peaks for the earliest end of the shift, where a break of `other` has just
    # come to count in full, or where one of `one` is a minute short of counting.
    earliest = now - PAID_MARGIN
    lost = max(0, _unpaid_until(other, labels, earliest) - _unpaid_until(one, labels, earliest))
    link = other
    while link.break_ends > earliest:
        lost = max(lost, link.unpaid - _unpaid_until(one, labels, np.int64(link.break_ends)))
        link = labels[link.before_break]
    link = one
    while link.break_ends > earliest:
        moment = max(earliest, link.break_begins + BREAK - 1)
        lost = max(lost, _unpaid_until(other, labels, moment) - _unpaid_until(one, labels, moment))
        link = labels[link.before_break]

    # Of the breaks to come, which count later for a shift that begins later.
    begins_later = one.begins > other.begins
    if begins_later and now < one.begins + PAID_MARGIN:
        lost += one.begins + PAID_MARGIN - max(now, other.begins + PAID_MARGIN) + BREAK - 1

    # By a lower cap.
    if one.centred_from > max(now, other.centred_from) or (begins_later and now < one.begins + CENTRE_MARGIN):
        lost += MOST_UNPAID - MOST_UNPAID_OFF_CENTRE
    return lost


@kernel
def further_pay_of_routes(day: Timetable, starts: Ints, legs: Ints, labels: Labels) -> Floats:
    """What paths of the graph cost beyond what it charges for them; infinite if illegal. `labels` is room for one."""
    further = np.full(len(starts) - 1, np.inf)
    for route in range(len(further)):
        first, last = starts[route], starts[route + 1] - starts[route] - 1
        begin(labels[0], day, np.int64(legs[first]))
        place, is_legal = 0, True
        while is_legal and place < last:
            labels[place + 1] = labels[place]
            is_legal = extend(labels[place + 1], place, day, np.int64(legs[first + place + 1]))
            place += 1
        if is_legal:
            label = labels[last]
            ends = day.end[label.leg] + day.end_work[day.destination[label.leg]]
            charged = WORK_PRICE * max(ends - label.begins - label.split_time - MOST_UNPAID - LEAST_PAID, 0)
            further[route] = overtime_pay(label, labels, day) - charged
    return further
