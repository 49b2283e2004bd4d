"""Trips to be rostered: a table with a row per trip or per leg, or the pairings of a GERAD month."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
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
from crewlab.formats.solutions import read_solution
from crewlab.formats.table import Field, Table
from crewlab.model.errors import InputError, require
from crewlab.problems.pairing.timetable import Leg, Timetable
from crewlab.problems.rostering.period import DAY, MOST_CREW_TRIP_PAIRS, CrewMember, Period, Trip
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
    "requires": Field(["qualification", "qualifications", "required qualification", "rank"]),
    "at_least": Field(),
    "at_most": Field(),
    "leg": Field(),
    "role": Field(),
}
_ROLES = {"operate": False, "deadhead": True}


def read_trips(table: Table, clock: TableClock, rules: RosterRules) -> list[tuple[int, Trip]]:
    """Each trip with its first row, timed from the start of the calendar. With a `leg` column, rows are legs."""
    for side in ("start", "end"):
        if side not in table and f"{side}_date" not in table and (side == "start" or "days" not in table):
            raise InputError(f"{table.path}: no column for the {side}; set instance.trip_columns={{{side}:HEADER}}")
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(table.column("trip")):
        if name in rows_of and "leg" not in table:
            raise table.error(row, f"trip {name} is already on line {table.lines[rows_of[name][0]]}")
        rows_of.setdefault(name, []).append(row)
    entries = list(_entries(table, clock))
    if "leg" in table:
        return [(rows[0], _joined(table, rows, entries, rules)) for rows in rows_of.values()]
    if not any(name in table for name in CREDIT):
        table.notes.append(f"{Path(table.path).name} gives no credit, so no limit on credit applies to its trips")
    return list(enumerate(entries))


def _entries(table: Table, clock: TableClock) -> Iterator[Trip]:
    spans, credits = clock.span_of_rows(table, end_of_day=DAY - 1), credit_minutes(table)
    legs, crews = counts(table, "legs", 1), counts(table, "crews", 1)
    at_least, at_most = labelled_counts(table, "at_least"), labelled_counts(table, "at_most")
    texts = zip(*(table.column(name) for name in ("trip", "base", "kind", "requires")), strict=True)
    endings = zip(*(table.column(name) for name in ("end", "end_date", "days")), strict=True)
    for row, ((name, base, kind, requires), span, ending) in enumerate(zip(texts, spans, endings, strict=True)):
        if span is None or not any(ending):
            raise table.error(row, f"trip {name} has no {'end' if span else 'start'}")
        if credits[row] is None and any(credits) and "leg" not in table:
            raise table.error(row, f"trip {name} has no credit; write 0 if it has none")
        with blaming(table, row):
            size = credits[row] or 0.0, legs[row] or 0, crews[row] or 0
            yield Trip(name, base, span[0], span[1], *size, kind, labels(requires), at_least[row], at_most[row])


def _joined(table: Table, rows: list[int], entries: list[Trip], rules: RosterRules) -> Trip:
    """The trip whose legs are these rows."""
    rows = sorted(rows, key=lambda row: entries[row].starts)
    first, legs = entries[rows[0]], []
    for before, row in pairwise(rows):
        if entries[row].base != first.base:
            raise table.error(row, f"trip {first.name} has the bases {first.base} and {entries[row].base}", "base")
        if entries[row].starts < entries[before].ends:
            raise table.error(row, f"this leg of trip {first.name} overlaps the one on line {table.lines[before]}")
    for row in rows:
        role = table.cells["role"][row].lower() if "role" in table else "operate"
        if role not in _ROLES:
            raise table.error(row, f"the role must be operate or deadhead, not {role[:60]!r}", "role")
        legs.append(Leg("", "", entries[row].starts, "", entries[row].ends, _ROLES[role]))
    with blaming(table, rows[0]):
        flown = _trip_of_legs(first.name, first.base, legs, rules)
        return replace(first, ends=flown.ends, credit=flown.credit, legs=flown.legs)


def _trip_of_legs(name: str, base: str, legs: Sequence[Leg], rules: RosterRules) -> Trip:
    credit = sum(leg.minutes * (rules.deadhead_credit if leg.deadhead else 1) for leg in legs)
    operated = sum(not leg.deadhead for leg in legs)
    return Trip(name, base, legs[0].departs, legs[-1].arrives, credit + rules.credit_per_trip_minutes, operated)


def read_gerad_period(folder: Path, pairings: Path, rules: RosterRules) -> Period:
    """The month's pilots, and as trips an `initialSolution.in` or a `pairings.csv` over the month's legs."""
    timetable, pilots = gerad.read_timetable(folder), gerad.read_pilots(folder)
    if pairings.name.lower().removesuffix(".gz").endswith(".csv"):
        flown, notes = _solved_pairings(pairings, timetable), list[str]()
    else:
        flown, notes = gerad.read_pairings(pairings, timetable)
    require(bool(flown), f"{pairings}: there are no pairings to roster")
    require(sum(pilots.values()) * len(flown) <= MOST_CREW_TRIP_PAIRS, f"{folder}: too many pilots and pairings")
    trips = tuple(_trip_of_legs(*pairing, rules) for pairing in flown)
    crew = tuple(CrewMember(f"{base}-{n + 1}", base) for base, count in pilots.items() for n in range(count))
    days = max(rules.period_days, *(trip.days.start + 1 for trip in trips))
    return Period(f"{timetable.name}-roster", timetable.start, days, trips, crew, tuple(notes))


def _solved_pairings(path: Path, timetable: Timetable) -> list[gerad.PublishedPairing]:
    solution, legs = read_solution(path), {leg.name: leg for leg in timetable.legs}
    wanted = ("pairing", "base", "leg", "role")
    require(set(wanted) <= set(solution.header), f"{path}, line 1: expected the columns {', '.join(wanted)}")
    flown: dict[tuple[str, str], list[Leg]] = {}
    for line, (name, base, leg, role) in enumerate(zip(*map(solution.column, wanted), strict=True), 2):
        place = f"{path}, line {line}"
        require(leg in legs, f"{place}: the month has no leg {leg}")
        require(base in timetable.bases, f"{place}: {base} is not a base")
        require(role in _ROLES, f"{place}: the role must be operate or deadhead, not {role!r}")
        earlier = flown.setdefault((name, base), [])
        require(not earlier or earlier[-1].arrives <= legs[leg].departs, f"{place}: {leg} is not in flying order")
        earlier.append(legs[leg]._replace(deadhead=_ROLES[role]))
    return [gerad.PublishedPairing(name, base, tuple(own)) for (name, base), own in flown.items()]
