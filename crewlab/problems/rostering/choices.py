"""What a trip means to an owner, worked out when it is asked for.

A table of all pairs of owner and trip would outgrow memory on a large base. `Terms` grow only with the trips and with
the crew, and a CHOICE record follows from them in a few steps.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from crewlab.problems.rostering.fatigue import Fatigue, fits_alone
from crewlab.problems.rostering.records import Records, record_type
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.kernels import inlined, lean_kernel

NO_HISTORY = -1

# One trip for one owner. Its cost is infinite if it clashes with the skeleton. Together with the skeleton's work next
# to it, it fills the days `streak_from` to `streak_to`, of which `days` are new, the first one if `new_first_day`.
# `history` is the days violated if it is the first of its kind in a line.
CHOICE = record_type(
    cost=np.float64,
    history=np.int32,
    streak_from=np.int16,
    streak_to=np.int16,
    days=np.int16,
    new_first_day=np.bool_,
    requested=np.bool_,
)

# What a trip has beside its TRIP record. `home` is its base; NumPy's records have a `base` of their own. `place` counts
# the earlier trips of that base. Its name, its kind and its length are the labels by which it can be liked.
TRIP_TERMS = record_type(
    release=np.int64,
    home=np.int32,
    place=np.int32,
    name=np.int32,
    kind=np.int32,
    length=np.int32,
    first_need=np.int32,
    end_need=np.int32,
)
# Where an owner's entries lie in the other tables of `Terms`.
OWNER_TERMS = record_type(
    first_callback_cost=np.int64,
    home=np.int32,
    calendar=np.int32,
    first_block=np.int32,
    end_block=np.int32,
    first_opinion=np.int32,
    end_opinion=np.int32,
    has_likes=np.bool_,
)
# A stretch of time that the skeleton takes, with the rest after it if it is work. `trip` is a request, or NO_TRIP.
BLOCK = record_type(begins=np.int64, ends=np.int64, trip=np.int32, is_work=np.bool_)
# What an owner has to do with a label. `days_ago` is since the last trip of that kind, or NO_HISTORY.
OPINION = record_type(label=np.int32, days_ago=np.int32, liked=np.bool_, disliked=np.bool_)
# A day among the skeleton's work: how far the working days just before and just after it reach, whether a trip on it
# would add a working day to the period, and on how many earlier days one would.
CALENDAR_DAY = record_type(streak_from=np.int16, streak_to=np.int16, counted_before=np.int16, counted=np.bool_)


class Terms(NamedTuple):
    """All that a choice depends on, the fatigue rules apart.

    Attributes:
        trips: TRIP records.
        numbers: 0, 1, 2 and so on, from which a line of one trip is cut.
        needs: the qualifications that trips require.
        holds: by owner and qualification.
        calendars: CALENDAR_DAY records by calendar and day. Owners who work on the same days share a calendar.
        callback_costs: of the callbacks of scope `trip`, by owner and trip of its base; empty unless they were asked.
    """

    trips: Records
    numbers: Ints
    of_trips: Records
    of_owners: Records
    needs: Ints
    holds: Mask
    blocks: Records
    opinions: Records
    calendars: Records
    preference_price: float
    callback_costs: Floats


@inlined
def choose(terms: Terms, fatigue: Fatigue | None, owner: int, trip: int, choice: Any) -> None:
    """Fill in the CHOICE record."""
    times, traits, own = terms.trips[trip], terms.of_trips[trip], terms.of_owners[owner]
    first, last = terms.calendars[own.calendar, times.first_day], terms.calendars[own.calendar, times.last_day]
    choice.streak_from, choice.streak_to = first.streak_from, last.streak_to
    choice.days = last.counted_before + last.counted - first.counted_before
    choice.new_first_day = first.counted

    fits, requested = traits.home == own.home, False
    for need in range(traits.first_need, traits.end_need):
        fits &= terms.holds[owner, terms.needs[need]]
    for number in range(own.first_block, own.end_block):
        block = terms.blocks[number]
        if block.trip == trip:
            requested = True
        elif times.starts < block.ends:
            fits &= times.ready <= block.begins if block.is_work else traits.release < block.begins
    choice.requested = requested

    history, liked, disliked = 0, False, False
    for number in range(own.first_opinion, own.end_opinion):
        opinion = terms.opinions[number]
        if opinion.label == traits.kind and opinion.days_ago != NO_HISTORY and not requested:
            history = max(0, times.separation - times.first_day - opinion.days_ago)
        applies = (opinion.label == traits.kind) | (opinion.label == traits.name) | (opinion.label == traits.length)
        liked |= applies & opinion.liked
        disliked |= applies & opinion.disliked
    choice.history = history

    cost = terms.preference_price if disliked else 0.0
    if own.has_likes and not liked:
        cost += terms.preference_price
    if fits and len(terms.callback_costs):
        cost += terms.callback_costs[own.first_callback_cost + traits.place]
    if fatigue is not None:
        fits = fits and fits_alone(fatigue, owner, terms.numbers[trip : trip + 1])
    choice.cost = cost if fits else np.inf


@lean_kernel
def choose_all(terms: Terms, fatigue: Fatigue | None, owners: Ints, trips: Ints, choices: Records) -> None:
    """Fill in a table of CHOICE records, with a row for each of the owners and a column for each of the trips."""
    for row in range(len(owners)):
        for column in range(len(trips)):
            choose(terms, fatigue, owners[row], trips[column], choices[row, column])
