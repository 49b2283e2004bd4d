"""From a period and its rules to the `Terms` that the kernels of `choices.py` read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from crewlab.problems.rostering.choices import (
    BLOCK,
    CALENDAR_DAY,
    NO_HISTORY,
    OPINION,
    OWNER_TERMS,
    TRIP_TERMS,
    Terms,
)
from crewlab.problems.rostering.period import WORK, CrewMember, Period, Trip
from crewlab.problems.rostering.records import NO_TRIP, Records
from crewlab.problems.rostering.rules import RosterRules
from crewlab.runtime.arrays import Ints, starts_of


def qualification_numbers(period: Period) -> dict[str, int]:
    """The columns of `Terms.holds`: those that trips require or count."""
    return _numbered(skill for trip in period.trips for skill in (*trip.requires, *trip.at_least, *trip.at_most))


def choice_terms(
    period: Period, rules: RosterRules, owners: Sequence[CrewMember], requests: Sequence[Sequence[int]], trips: Records
) -> Terms:
    """Without the costs of callbacks. `owners` are one member of each owner, and `trips` the TRIP records."""
    bases = _numbered([trip.base for trip in period.trips] + [member.base for member in owners])
    labels = _numbered(label for trip in period.trips for label in _labels(trip, rules))
    skills = qualification_numbers(period)
    blocks = [list(_blocks(member, own, rules, trips)) for member, own in zip(owners, requests, strict=True)]
    opinions = [list(_opinions(member, labels)) for member in owners]
    worked = [frozenset(day for own in member.activities if own.kind in WORK for day in own.days) for member in owners]
    calendars = {days: number for number, days in enumerate(dict.fromkeys(worked))}

    trips_at = Counter(trip.base for trip in period.trips)
    of_owners = np.zeros(len(owners), OWNER_TERMS)
    of_owners["first_callback_cost"] = starts_of([trips_at[member.base] for member in owners])[:-1]
    of_owners["home"] = [bases[member.base] for member in owners]
    of_owners["calendar"] = [calendars[days] for days in worked]
    of_owners["first_block"], of_owners["end_block"] = _ranges(map(len, blocks))
    of_owners["first_opinion"], of_owners["end_opinion"] = _ranges(map(len, opinions))
    of_owners["has_likes"] = [bool(member.likes) for member in owners]
    holds = np.zeros((len(owners), len(skills)), np.bool_)
    for own, member in zip(holds, owners, strict=True):
        own[[skills[skill] for skill in member.qualifications if skill in skills]] = True

    days_touched = int(trips["last_day"].max()) + 1
    return Terms(
        trips=trips,
        numbers=np.arange(len(trips), dtype=np.int32),
        of_trips=_trip_terms(period.trips, rules, bases, labels),
        of_owners=of_owners,
        needs=np.array([skills[skill] for trip in period.trips for skill in trip.requires], np.int64),
        holds=holds,
        blocks=np.array([block for own in blocks for block in own], BLOCK),
        opinions=np.array([opinion for own in opinions for opinion in own], OPINION),
        calendars=_calendars(list(calendars), days_touched, period.days),
        preference_price=float(rules.costs.preference),
        callback_costs=np.empty(0),
    )


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _ranges(lengths: Iterable[int]) -> tuple[Ints, Ints]:
    """Where lists of these lengths begin and end, if they stand side by side."""
    starts = starts_of(list(lengths))
    return starts[:-1], starts[1:]


def _labels(trip: Trip, rules: RosterRules) -> tuple[str, str, str]:
    return trip.name, trip.kind, "short" if rules.is_short(trip) else "long"


def _trip_terms(
    trips: Sequence[Trip], rules: RosterRules, bases: Mapping[str, int], labels: Mapping[str, int]
) -> Records:
    earlier: Counter[str] = Counter()
    records = []
    for trip, needs in zip(trips, pairwise(starts_of([len(trip.requires) for trip in trips]).tolist()), strict=True):
        name, kind, length = _labels(trip, rules)
        place = earlier[trip.base]
        records.append((trip.release, bases[trip.base], place, labels[name], labels[kind], labels[length], *needs))
        earlier[trip.base] += 1
    return np.array(records, TRIP_TERMS)


def _blocks(
    member: CrewMember, requests: Sequence[int], rules: RosterRules, trips: Records
) -> Iterator[tuple[int, int, int, bool]]:
    for activity in member.activities:
        is_work = activity.kind in WORK
        yield activity.starts, rules.rested_after(activity) if is_work else activity.ends, NO_TRIP, is_work
    for trip in requests:
        yield trips["starts"][trip], trips["ready"][trip], trip, True


def _opinions(member: CrewMember, labels: Mapping[str, int]) -> Iterator[tuple[int, int, bool, bool]]:
    likes, dislikes = set(member.likes), set(member.dislikes)
    for label in dict.fromkeys([*member.history, *member.likes, *member.dislikes]):
        if label in labels:
            yield labels[label], member.history.get(label, NO_HISTORY), label in likes, label in dislikes


def _calendars(working_days: Sequence[frozenset[int]], days_touched: int, period_days: int) -> Records:
    days = np.arange(days_touched)
    calendars = np.zeros((len(working_days), days_touched), CALENDAR_DAY)
    for calendar, worked in zip(calendars, map(sorted, working_days), strict=True):
        streak_from, streak_to = days.copy(), days.copy()
        for day in reversed(worked):
            streak_from[streak_from == day + 1] = day
        for day in worked:
            streak_to[streak_to == day - 1] = day
        counted = days < period_days
        counted[[day for day in worked if 0 <= day < days_touched]] = False
        calendar["streak_from"], calendar["streak_to"] = streak_from, streak_to
        calendar["counted"], calendar["counted_before"] = counted, starts_of(counted)[:-1]
    return calendars
