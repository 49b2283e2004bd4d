"""The services of a timetable that is kept as a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import UTC, date, tzinfo
from pathlib import Path

from crewlab.formats.dates import Dates
from crewlab.formats.moments import Moment, parse_moment
from crewlab.formats.quantities import BLANKS, durations
from crewlab.formats.table import ColumnChoice, Table, header_key, read_table
from crewlab.formats.timetables.airports import fixed_zone, parse_zone
from crewlab.formats.timetables.headers import FIELDS, stated_clock
from crewlab.formats.timetables.services import EVERY_DAY, Days, Listing, Service
from crewlab.formats.timetables.weekdays import NAMES, parse_weekdays
from crewlab.model.errors import InputError

_YES, _NO = {"1", "x", "y", "yes", "true", "✓", "✔"}, {"0", "n", "no", "false", ".", *BLANKS}
_DAYS_LATER = dict.fromkeys(_NO, 0) | dict.fromkeys(_YES, 1) | {"+0": 0, "+1": 1, "2": 2, "+2": 2, "-1": -1}


def read_flight_table(
    path: str | Path, columns: ColumnChoice, date_order: str | None, sheet: str | None, encoding: str | None
) -> Listing:
    table = read_table(path, FIELDS, columns, sheet=sheet, encoding=encoding)
    if "arrival" not in table and "block" not in table:
        raise InputError(f"{table.header_place}: no column for arrival; set instance.columns={{arrival:HEADER}}")
    periods = "valid_from" in table or "valid_to" in table
    dated = ("date", "departure", "arrival_date", "arrival", "valid_from", "valid_to")
    dates = Dates(table, dated, date_order, within_days=None if periods else 3, hint=lambda: _hinted_order(table))
    departures, arrivals = _times(table, dates, "departure"), _times(table, dates, "arrival")
    days = _days(table, dates, departures)
    later = _days_later(table, dates, days, arrivals)
    blocks = _blocks(table)
    origins, destinations = _airports(table)
    zones = _zones(table, departures, arrivals, origins, destinations)
    services = []
    for row, flight in enumerate(_flights(table)):
        departs, arrives = departures[row].minute, arrivals[row].minute
        if departs is None or departures[row].shift:
            raise table.error(row, "expected a time of day, without +1; write a UTC offset as +01:00", "departure")
        if arrives is None and not blocks[row]:
            raise table.error(row, "the arrival is missing", "arrival" if "arrival" in table else "block")
        route = (table.lines[row], flight, origins[row], destinations[row])
        services.append(Service(*route, days[row], departs, arrives, later[row], blocks[row], *zones[row]))
    says_local = "local" in (stated_clock(table.headers.get(name, "")) for name in ("departure", "arrival"))
    return Listing(table.path, services, table.notes, says_local)


def _hinted_order(table: Table) -> str | None:
    """The headers of the US Bureau of Transportation Statistics, or named weekdays beside the dates."""
    if header_key(table.headers.get("departure", "")).startswith("crsdeptime"):
        return "mdy"
    cells = table.column("date" if "date" in table else "departure")
    rows = {(cell, _named_weekdays(days)) for cell, days in zip(cells, table.column("weekdays"), strict=True)}
    orders = [
        order
        for order in ("dmy", "mdy")
        if all(
            days and (at := parse_moment(cell, order)) and at.day and {at.day.weekday()} == days for cell, days in rows
        )
    ]
    return orders[0] if len(orders) == 1 else None


def _named_weekdays(cell: str) -> frozenset[int] | None:
    """Numbers are no evidence: some count from Monday, some from Sunday."""
    return parse_weekdays(cell) if cell[:2].isalpha() else None


def _times(table: Table, dates: Dates, name: str) -> list[Moment]:
    moments = dates.column(name)
    for row, moment in enumerate(moments):
        if moment and moment.minute is None:
            raise table.error(row, f"{table.cells[name][row]!r} has no time of day", name)
    return [moment or Moment() for moment in moments]


def _without_decimals(cells: Sequence[str]) -> list[str]:
    """Data frames write 12 as 12.0 in a column that has gaps."""
    return [re.sub(r"^(\d+)\.0$", r"\1", cell) for cell in cells]


def _flights(table: Table) -> list[str]:
    """A bare number gets its carrier's code."""
    numbers = _without_decimals(table.column("flight"))
    return [
        carrier + number if re.fullmatch(r"\d+[A-Z]?", number) else number
        for carrier, number in zip(table.column("carrier"), numbers, strict=True)
    ]


def _airports(table: Table) -> list[list[str]]:
    """Spellings that differ only in case or a final stop are one airport; codes are upper case."""
    ends = {name: [cell.rstrip(".") for cell in table.cells[name]] for name in ("origin", "destination")}
    spelling: dict[str, str] = {}
    for name, cells in ends.items():
        for row, cell in enumerate(cells):
            if cell.lower() in BLANKS or cell in ("nan", "NaN", "#N/A", "#REF!", "#VALUE!"):
                raise table.error(row, f"{table.cells[name][row]!r} is not an airport", name)
            spelling.setdefault(cell.casefold(), cell.upper() if len(cell) == 3 else cell)
    return [[spelling[cell.casefold()] for cell in cells] for cells in ends.values()]


def _days(table: Table, dates: Dates, departures: Sequence[Moment]) -> list[Days]:
    listed = _listed_dates(table, dates)
    dated = [moment.day or day for moment, day in zip(departures, listed, strict=True)]
    if "day" in table and not any(dated):
        return [Days(number=_whole(table, row, "day", 400)) for row in range(len(table))]
    weekdays = _weekdays(table, strict=not all(dated))
    firsts, lasts = dates.days("valid_from"), dates.days("valid_to")
    any_dated = any(dated) or "date" in table
    spelt = table.column("weekdays")
    days = []
    for row, (day, first, last, pattern) in enumerate(zip(dated, firsts, lasts, weekdays, strict=True)):
        if day and not last:
            if pattern and day.weekday() not in pattern and _named_weekdays(spelt[row]):
                raise table.error(row, f"{day} is a {day:%A}, which is not among the row's days of operation")
            days.append(Days(day, day))
            continue
        if any_dated and not (day or first or pattern):
            raise table.error(row, "the date is missing", "date" if "date" in table else "departure")
        if not pattern and any(name in table for name in ("weekdays", *NAMES)):
            raise table.error(row, "the days of operation are missing", "weekdays")
        first = first or day
        if first and last and last < first:
            raise table.error(row, f"the period ends on {last}, before it begins on {first}")
        days.append(Days(first, last, pattern or EVERY_DAY))
    if any(
        day and not last and len(pattern or ()) > 1 for day, last, pattern in zip(dated, lasts, weekdays, strict=True)
    ):
        table.notes.append(
            "a row with a date is one flight, whatever its days of operation; valid_from makes it repeat"
        )
    return days


def _listed_dates(table: Table, dates: Dates) -> list[date | None]:
    if "date" in table or not ("day" in table and "month" in table):
        return dates.days("date")
    if "year" not in table:
        raise InputError(f"{table.header_place}: there are columns for day and month, but none for the year")
    listed: list[date | None] = []
    for row, parts in enumerate(zip(*(table.cells[name] for name in ("day", "month", "year")), strict=True)):
        moment = parse_moment("/".join(parts), "dmy")
        if moment is None or moment.day is None:
            raise table.error(row, f"day, month and year {'/'.join(parts)!r} are not a date")
        listed.append(moment.day)
    return listed


def _whole(table: Table, row: int, name: str, most: int) -> int:
    cell = table.cells[name][row]
    if not (re.fullmatch("[0-9]{1,4}", cell) and 1 <= int(cell) <= most):
        raise table.error(row, f"{cell!r} is not a day from 1 to {most}", name)
    return int(cell)


def _weekdays(table: Table, strict: bool) -> list[frozenset[int] | None]:
    """Unless `strict`, the column only repeats what the dates say, and need not be understood."""
    if "weekdays" not in table:
        return (
            [_ticked(table, row) for row in range(len(table))]
            if any(day in table for day in NAMES)
            else [None] * len(table)
        )
    cells = _without_decimals(table.cells["weekdays"])
    # A spreadsheet turns the mask 0000011 into the number 11.
    if all(re.fullmatch("[01]{1,7}", cell) for cell in cells) and any(len(cell) > 1 for cell in cells):
        cells = [cell.zfill(7) for cell in cells]
    patterns = {cell: parse_weekdays(cell) for cell in set(cells)}
    for row, cell in enumerate(cells):
        if cell and not patterns[cell] and (strict or "valid_to" in table):
            cause = f"{cell!r} is not understood as days of the week, such as Daily, 1.3.5.., Mon-Fri or Except Sat"
            raise table.error(row, cause, "weekdays")
    return [patterns[cell] for cell in cells]


def _ticked(table: Table, row: int) -> frozenset[int]:
    """From a column for each day of the week."""
    days = set()
    for day, name in enumerate(NAMES):
        mark = table.cells[name][row].lower() if name in table else ""
        if mark in _YES or mark == str(day + 1) or (mark and name.startswith(mark)):
            days.add(day)
        elif mark not in _NO:
            raise table.error(row, f"expected X, 1 or yes for a day of operation, not {mark!r}", name)
    return frozenset(days)


def _days_later(table: Table, dates: Dates, days: Sequence[Days], arrivals: Sequence[Moment]) -> list[int | None]:
    later = []
    marks = table.column("days_later")
    for row, (own, arrival, listed) in enumerate(zip(days, arrivals, dates.days("arrival_date"), strict=True)):
        stated = set() if arrival.shift is None else {arrival.shift}
        for day in filter(None, (arrival.day, listed)):
            if own.first is None:
                raise table.error(row, "the arrival has a date, but the departure has none")
            stated.add((day - own.first).days)
        if marks[row]:
            stated.add(_marked_later(table, row, own))
        if len(stated) > 1:
            raise table.error(row, "the row gives two different days for the arrival")
        later.append(stated.pop() if stated else None)
    return later


def _marked_later(table: Table, row: int, own: Days) -> int:
    """A column called "arrival day" may count or name days as the departure's column does."""
    cell = table.cells["days_later"][row].lower().removesuffix(".0")
    if own.number and re.fullmatch(r"arr[a-z]*day|dayarr[a-z]*", header_key(table.headers["days_later"])):
        return _whole(table, row, "days_later", 401) - own.number
    if cell in _DAYS_LATER:
        return _DAYS_LATER[cell]
    leaves = own.weekdays if own.repeat or not own.first else {own.first.weekday()}
    lands = _named_weekdays(cell) or ()
    if len(leaves) != 1 or len(lands) != 1:
        raise table.error(row, f"expected 0, +1, +2 or -1, not {cell!r}", "days_later")
    return (min(lands) - min(leaves) + 1) % 7 - 1


def _blocks(table: Table) -> list[int | None]:
    """Beside arrival times the block time is only evidence for the clock, so it is dropped if it cannot be read."""
    in_hours = re.search("hours|hrs|h$", header_key(table.headers.get("block", "")))
    try:
        minutes = durations(table, "block", unit=60 if in_hours else 1)
    except InputError as error:
        if not all(table.column("arrival")):
            raise
        table.notes.append(f"block times were not used: {error}")
        return [None] * len(table)
    if "arrival" not in table and all(block is None or block < 15 for block in minutes):
        raise table.error(0, "block times must be minutes or h:mm, unless the header says hours", "block")
    return [None if block is None else round(block) for block in minutes]


def _zones(
    table: Table,
    departures: Sequence[Moment],
    arrivals: Sequence[Moment],
    origins: Sequence[str],
    destinations: Sequence[str],
) -> list[tuple[tzinfo | None, tzinfo | None]]:
    leaving, landing = _stated_zones(table, "departure", departures), _stated_zones(table, "arrival", arrivals)
    if "departure_zone" in table and not any(landing):
        # One column serves both ends: an airport has the zone that its departures have.
        known: dict[str, set[tzinfo | None]] = {}
        for origin, zone in zip(origins, leaving, strict=True):
            known.setdefault(origin, set()).add(zone)
        sole = {airport: next(iter(zones)) for airport, zones in known.items() if len(zones) == 1}
        everywhere = leaving[0] if len(set(leaving)) == 1 else None
        landing = [sole.get(destination, everywhere) for destination in destinations]
    return list(zip(leaving, landing, strict=True))


def _stated_zones(table: Table, name: str, moments: Sequence[Moment]) -> list[tzinfo | None]:
    """A time's own offset comes first, then a header that says UTC, then a column of zones."""
    clocks = [stated_clock(table.headers.get(end, "")) for end in (name, "departure", "arrival")]
    in_utc = next(filter(None, clocks), None) == "utc"
    zones: list[tzinfo | None] = []
    for row, (moment, cell) in enumerate(zip(moments, table.column(f"{name}_zone"), strict=True)):
        if moment.offset is not None:
            zones.append(fixed_zone(moment.offset))
        elif in_utc or not cell:
            zones.append(UTC if in_utc else None)
        elif zone := parse_zone(cell):
            zones.append(zone)
        else:
            raise table.error(
                row, f"{cell!r} is neither a zone such as Europe/Paris nor an offset such as +02:00", f"{name}_zone"
            )
    return zones
