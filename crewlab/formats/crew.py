"""A roster period from the user's tables of trips, crew and pre-assignments."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path

from crewlab.formats.roster_cells import (
    BASE,
    CREDIT,
    TIMES,
    TableClock,
    blaming,
    credit_minutes,
    labelled_counts,
    labels,
)
from crewlab.formats.table import Field, Table, header_key
from crewlab.formats.trips import read_trips
from crewlab.model.errors import InputError, require
from crewlab.problems.rostering.period import DAY, MOST_DAYS, Activity, CrewMember, Period, Trip
from crewlab.problems.rostering.rules import RosterRules

_IDS = ["crew", "crew id", "crew member", "employee id", "employee no", "employee number", "emp no", "staff number"]
_WHO = Field([*_IDS, "staff id", "id", "crew name", "name", "full name", "pilot", "employee"], required=True)
CREW_FIELDS = {
    "crew": _WHO,
    "base": BASE,
    "rank": Field(["position"]),
    "qualifications": Field(["qualification", "skills", "quals"]),
    "history": Field(),
    "likes": Field(["prefers", "preferences"]),
    "dislikes": Field(["avoids"]),
}
PREASSIGNMENT_FIELDS = {
    "crew": _WHO,
    "activity": Field(["kind", "type", "reason"]),
    "trip": Field(["pairing", "requested trip"]),
    **TIMES,
    **CREDIT,
}
_ACTIVITIES = {
    header_key(word): kind
    for kind, words in {
        "carry_over": ["carry in"],
        "training": ["simulator", "sim", "drill", "course", "call", "standby", "reserve", "office"],
        "leave": ["vacation", "holiday", "annual leave", "sick"],
        "day_off": ["days off", "off", "requested day off"],
        "trip": ["request", "requested trip"],
    }.items()
    for word in (kind, *words)
}


def read_period(
    trips_table: Table,
    crew_table: Table,
    preassignments: Table | None,
    rules: RosterRules,
    first_day: date | None = None,
    days: int | None = None,
    date_order: str | None = None,
) -> Period:
    """Unless given, the period runs from the first trip's day to the day on which the last one ends."""
    clock = TableClock(date_order)
    dated = read_trips(trips_table, clock, rules)
    first_day = first_day or date.fromordinal(min(trip.days.start for _, trip in dated))
    shift = first_day.toordinal() * DAY
    days = days or min(MOST_DAYS, max(1, *(trip.days.stop - first_day.toordinal() for _, trip in dated)))
    for row, trip in dated:
        if not 0 <= trip.starts - shift < days * DAY:
            raise trips_table.error(row, f"trip {trip.name} starts outside the {days} days from {first_day}")
    trips = [replace(trip, starts=trip.starts - shift, ends=trip.ends - shift) for _, trip in dated]
    crew = _read_crew(crew_table)
    if preassignments:
        _preassign(preassignments, crew, {trip.name for trip in trips}, clock, shift)
    trips, members = _with_bases(trips_table, trips, crew_table, list(crew.values()))

    notes = [note for table in (trips_table, crew_table, preassignments) if table for note in table.notes]
    zone = "as written" if clock.offset is None else f"at UTC{clock.offset / 60:+g}"
    notes.append(
        f"The roster has {days} days from {first_day}, with times {zone}; "
        f"a crew member works on at most {rules.most_days_worked(days)} of them."
    )
    notes += _idle_labels(trips, members, crew_table)
    name, start = Path(trips_table.path).stem, datetime.combine(first_day, time())
    try:
        return Period(name, start, days, tuple(trips), tuple(members), tuple(notes))
    except InputError as error:
        raise InputError(f"{(preassignments or trips_table).path}: {error}") from None


def _read_crew(table: Table) -> dict[str, CrewMember]:
    """A rank counts as a qualification."""
    crew: dict[str, CrewMember] = {}
    columns = zip(*(table.column(name) for name in CREW_FIELDS), labelled_counts(table, "history"), strict=True)
    for row, (name, base, rank, qualifications, _, likes, dislikes, history) in enumerate(columns):
        with blaming(table, row):
            require(name not in crew, f"crew member {name} is listed twice")
            held = labels(f"{rank};{qualifications}")
            crew[name] = CrewMember(name, base, held, history=history, likes=labels(likes), dislikes=labels(dislikes))
    return crew


def _preassign(table: Table, crew: dict[str, CrewMember], trips: set[str], clock: TableClock, shift: int) -> None:
    texts = zip(*(table.column(name) for name in ("crew", "activity", "trip")), strict=True)
    rows = zip(texts, clock.span_of_rows(table, end_of_day=DAY), credit_minutes(table), strict=True)
    for row, ((name, word, trip), span, credit) in enumerate(rows):
        with blaming(table, row):
            require(name in crew, f"{name} is not in the crew list")
            member, kind = crew[name], _ACTIVITIES.get(header_key(word or "trip" * bool(trip)))
            if kind is None:
                raise InputError(
                    f"the activity {word[:60]!r} is none of {', '.join(dict.fromkeys(_ACTIVITIES.values()))}"
                )
            if kind == "trip":
                require(trip in trips, f"the requested trip {trip!r} is not in the table of trips")
                crew[name] = replace(member, requests=(*member.requests, trip))
            elif span is None:
                raise InputError(f"{kind} needs a start")
            else:
                activity = Activity(kind, span[0] - shift, span[1] - shift, credit or 0.0)
                crew[name] = replace(member, activities=(*member.activities, activity))


def _with_bases(
    trips_table: Table, trips: list[Trip], crew_table: Table, crew: list[CrewMember]
) -> tuple[list[Trip], list[CrewMember]]:
    """A table may leave out the base where the other names just one."""
    trip_bases, crew_bases = {trip.base for trip in trips}, {member.base for member in crew}
    named = sorted((trip_bases | crew_bases) - {""})
    if len(named) <= 1:
        base = "".join(named)
        return [replace(trip, base=base) for trip in trips], [replace(member, base=base) for member in crew]
    spelling: dict[str, str] = {}
    for table in (trips_table, crew_table):
        for row, base in enumerate(table.column("base")):
            if not base:
                raise table.error(row, f"the base is missing; it must be one of {', '.join(named[:20])}")
            if spelling.setdefault(base.casefold(), base) != base:
                raise table.error(row, f"the base {base} is spelt {spelling[base.casefold()]} elsewhere", "base")
    if trip_bases.isdisjoint(crew_bases):
        raise crew_table.error(0, f"nobody is at a base of the trips ({', '.join(sorted(trip_bases)[:20])})", "base")
    return trips, crew


def _idle_labels(trips: list[Trip], crew: list[CrewMember], table: Table) -> Iterator[str]:
    """Notes on labels that have no effect, which are often misspelt."""
    tags = {"short", "long", *(trip.name for trip in trips), *(trip.kind for trip in trips)}
    unknown = sorted({tag for member in crew for tag in (*member.likes, *member.dislikes, *member.history)} - tags)
    if unknown:
        yield f"No trip has the kind or name {', '.join(unknown[:20])}, which preferences or history mention."
    ranks = set(table.column("rank")) - {""}
    if len(ranks) > 1 and ranks.isdisjoint(
        s for trip in trips for s in (*trip.requires, *trip.at_least, *trip.at_most)
    ):
        yield "No trip asks for a rank, so all ranks are rostered as one."
