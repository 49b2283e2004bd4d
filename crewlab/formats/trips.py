"""Trips to be rostered: a table with a row per trip or per leg, or the pairings of a GERAD month."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from crewlab.formats import gerad
from crewlab.formats.roster_cells import (
    BASE,
    CREDIT,
    TIMES,
    TableClock,
    blaming,
    counts,
    credit_minutes,
    labelled_counts,
    labels,
)
from crewlab.formats.roster_rows import REPEATS, STANDING
from crewlab.formats.solutions import read_solution
from crewlab.formats.table import Field, Table
from crewlab.formats.trip_legs import ROLES, LegTable, trip_of_legs
from crewlab.model.errors import InputError, require
from crewlab.model.phrases import line_numbers
from crewlab.problems.pairing.timetable import Leg, Timetable
from crewlab.problems.rostering.duties import TripLeg
from crewlab.problems.rostering.period import DAY, CrewMember, Period, Trip
from crewlab.problems.rostering.rules import RosterRules

_NAMES = ["trip", "trip id", "trip name", "trip no", "trip number", "pairing", "pairing id", "rotation", "name", "id"]
TRIP_FIELDS = {
    "trip": Field(_NAMES, required=True),
    "base": BASE,
    **TIMES,
    **CREDIT,
    "crews": Field(["crew needed", "crews needed", "crew required", "crews required", "seats", "complement", "crew"]),
    "kind": Field(["type", "trip type", "category", "region"]),
    "legs": Field(["sectors"]),
    "requires": Field(
        ["qualification", "qualifications", "required qualification", "rank", "required rank", "crew rank"]
    ),
    "at_least": Field(),
    "at_most": Field(),
    "leg": Field(),
    "role": Field(),
    **STANDING,
    **REPEATS,
}
_MOST_PILOTS = 100_000


def read_trips(
    table: Table, clock: TableClock, rules: RosterRules, seats: Sequence[Mapping[str, int]]
) -> list[tuple[int, Trip]]:
    """Each trip with its first row, timed from the start of the calendar. With a `leg` column, rows are legs.

    Args:
        seats: for each row, how many of each rank it needs, where the table has a column for each.
    """
    for side in ("start", "end"):
        if side not in table and f"{side}_date" not in table and (side == "start" or "days" not in table):
            raise InputError(f"{table.path}: no column for the {side}; set instance.trip_columns={{{side}:HEADER}}")
    file = Path(table.path).name
    needed = "as many crew members as its ranks add up to" if any(seats) else "one crew member"
    if "crews" not in table:
        table.notes.append(f"{file} has no column for the crews, so each trip needs {needed}")
    elif blank := [line for line, cell in zip(table.lines, table.cells["crews"], strict=True) if not labels(cell)]:
        table.note(f"a trip with no number of crews needs {needed}, on line {line_numbers(blank)}")
    entries = _entries(table, clock, seats)
    if "leg" in table:
        return LegTable(table, entries, clock, rules).trips()
    if not any(name in table for name in CREDIT):
        table.notes.append(f"{file} gives no credit, so no limit on credit applies to its trips")
    first_rows: dict[str, int] = {}
    for row, trip in entries.items():
        first = first_rows.setdefault(trip.name, row)
        if first != row:
            table.reject(row, f"trip {trip.name} is already on line {table.lines[first]}")
    clock.note_written_offsets(entries)
    if not clock.airports:
        return list(entries.items())
    return [(row, replace(trip, clock=clock.of(trip.base))) for row, trip in entries.items()]


def _entries(table: Table, clock: TableClock, seats: Sequence[Mapping[str, int]]) -> dict[int, Trip]:
    """Each row as a trip, but for the bad rows."""
    spans = clock.span_of_rows(table, end_of_day=DAY - 1)
    credits = credit_minutes(table)
    needs_credit = any(credits) and "leg" not in table
    legs = counts(table, "legs", 1)
    crews = counts(table, "crews", None)
    at_least = labelled_counts(table, "at_least")
    at_most = labelled_counts(table, "at_most")
    texts = zip(*(table.column(name) for name in ("trip", "base", "kind", "requires")), strict=True)
    endings = zip(*(table.column(name) for name in ("end", "end_date", "days")), strict=True)
    entries = {}
    for row, ((name, base, kind, requires), span, ending) in enumerate(zip(texts, spans, endings, strict=True)):
        with blaming(table, row):
            if span is None or not any(ending):
                raise InputError(f"trip {name} has no {'end' if span else 'start'}")
            require(credits[row] is not None or not needs_credit, f"trip {name} has no credit; write 0 if it has none")
            for rank, count in seats[row].items():
                require(at_least[row].setdefault(rank, count) == count, f"trip {name} has two numbers for {rank}")
            stated_crews = crews[row]
            entries[row] = Trip(
                name=name,
                base=base,
                starts=span[0],
                ends=span[1],
                credit=credits[row] or 0.0,
                legs=legs[row] or 0,
                crews=max(1, sum(seats[row].values())) if stated_crews is None else stated_crews,
                kind=kind,
                requires=labels(requires),
                at_least=at_least[row],
                at_most=at_most[row],
            )
    return entries


def reject_broken_trips(table: Table) -> None:
    """While bad rows are gathered: the other legs of a trip go with its bad one, or the trip would be shortened."""
    if "leg" not in table or not table.faults:
        return
    broken = {name for line, name in zip(table.lines, table.column("trip"), strict=True) if line in table.faults}
    for row, name in enumerate(table.column("trip")):
        if name in broken:
            table.reject(row, f"another leg of trip {name} is bad")


def read_gerad_period(folder: Path, pairings: Path, rules: RosterRules) -> Period:
    """The month's pilots, and as trips an `initialSolution.in` or a `pairings.csv` over the month's legs."""
    timetable, pilots = gerad.read_timetable(folder), gerad.read_pilots(folder)
    if pairings.name.lower().removesuffix(".gz").endswith(".csv"):
        flown, notes = _solved_pairings(pairings, timetable), list[str]()
    else:
        flown, notes = gerad.read_pairings(pairings, timetable)
    require(bool(flown), f"{pairings}: there are no pairings to roster")
    require(sum(pilots.values()) <= _MOST_PILOTS, f"{folder}: too many pilots; the most is {_MOST_PILOTS:,}")
    trips = tuple(trip_of_legs(name, base, list(map(_trip_leg, legs)), rules) for name, base, legs in flown)
    crew = tuple(CrewMember(f"{base}-{n + 1}", base) for base, count in pilots.items() for n in range(count))
    days = max(rules.period_days, *(trip.days.start + 1 for trip in trips))
    return Period(f"{timetable.name}-roster", timetable.start, days, trips, crew, tuple(notes))


def _trip_leg(leg: Leg) -> TripLeg:
    return TripLeg(leg.name, leg.origin, leg.departs, leg.destination, leg.arrives, leg.deadhead)


def _solved_pairings(path: Path, timetable: Timetable) -> list[gerad.PublishedPairing]:
    solution, legs = read_solution(path), {leg.name: leg for leg in timetable.legs}
    wanted = ("pairing", "base", "leg", "role")
    require(set(wanted) <= set(solution.header), f"{path}, line 1: expected the columns {', '.join(wanted)}")
    flown: dict[tuple[str, str], list[Leg]] = {}
    for line, (name, base, leg, role) in enumerate(zip(*map(solution.column, wanted), strict=True), 2):
        place = f"{path}, line {line}"
        require(leg in legs, f"{place}: the month has no leg {leg}")
        require(base in timetable.bases, f"{place}: {base} is not a base")
        require(role in ROLES, f"{place}: the role must be operate or deadhead, not {role!r}")
        earlier = flown.setdefault((name, base), [])
        require(not earlier or earlier[-1].arrives <= legs[leg].departs, f"{place}: {leg} is not in flying order")
        earlier.append(legs[leg]._replace(deadhead=ROLES[role]))
    return [gerad.PublishedPairing(name, base, tuple(own)) for (name, base), own in flown.items()]
