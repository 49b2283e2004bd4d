"""A user's file as a `Timetable`: named legs on one clock, bases, and notes on how the file was read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, tzinfo
from pathlib import Path

from crewlab.formats.files import decode, read_bytes
from crewlab.formats.sheets import MAX_BYTES
from crewlab.formats.table import ColumnChoice
from crewlab.formats.timetables.airports import fixed_zone
from crewlab.formats.timetables.clocks import offset_at_noon, with_zones
from crewlab.formats.timetables.flight_table import read_flight_table
from crewlab.formats.timetables.services import Listing
from crewlab.formats.timetables.ssim import is_ssim, parse_ssim
from crewlab.formats.timetables.unrolling import Flight, Period, planning_period, unroll
from crewlab.model.errors import InputError
from crewlab.problems.pairing.timetable import DAY, Leg, Timetable


def read_listing(
    path: str | Path, columns: ColumnChoice, date_order: str | None, sheet: str | None, encoding: str | None
) -> Listing:
    """The content, not the file's name, tells SSIM from a table."""
    content = read_bytes(path, MAX_BYTES)
    if is_ssim(content):
        return parse_ssim(path, decode(path, content, encoding)[0])
    return read_flight_table(path, columns, date_order, sheet, encoding)


def to_timetable(
    listing: Listing,
    bases: Sequence[str],
    start: date | None,
    days: int | None,
    clock: str,
    time_zones: Mapping[str, tzinfo],
) -> Timetable:
    """On the clock that the first base has on the first day, so that calendar days are those of its crews."""
    period = planning_period(listing, start, days)
    services, zoned = with_zones(listing, clock, time_zones, period.start)
    flights = sorted(unroll(listing, services, period), key=_order)
    _refuse_duplicates(listing, flights)
    found = _bases(listing, flights, bases, period)
    offset = _offset_at(found[0], flights)
    first_day = min(period.start.toordinal(), (flights[0].departs + offset) // DAY)
    zero = first_day * DAY - offset
    legs = tuple(
        Leg(name, flight.service.origin, flight.departs - zero, flight.service.destination, flight.arrives - zero)
        for name, flight in zip(_names(flights), flights, strict=True)
    )
    notes = [*listing.notes, _extent(listing, legs, period, chosen=start is not None or days is not None)]
    if zoned:
        notes.append(f"times in the results are in {fixed_zone(offset)}, the clock of the first flight at {found[0]}")
    midnight = datetime.combine(date.fromordinal(first_day), time())
    return Timetable(Path(listing.path).name, midnight, legs, found, notes=(*notes, *_oddities(legs)))


def _order(flight: Flight) -> tuple[int, str, str, int, str]:
    """The order of the rows in the file has no effect on the solution."""
    service = flight.service
    return flight.departs, service.origin, service.destination, flight.arrives, service.flight


def _refuse_duplicates(listing: Listing, flights: Sequence[Flight]) -> None:
    lines: dict[tuple[object, ...], int] = {}
    for flight in flights:
        service = flight.service
        key = (service.flight or (service.destination, flight.arrives), service.origin, flight.departs)
        if key in lines:
            first, second = sorted((lines[key], service.line))
            leg = f"{service.flight} from {service.origin} on {flight.day}".strip()
            raise InputError(f"{listing.path}, line {second}: a duplicate of the leg on line {first} ({leg})")
        lines[key] = service.line


def _bases(listing: Listing, flights: Sequence[Flight], bases: Sequence[str], period: Period) -> tuple[str, ...]:
    traffic = Counter(airport for flight in flights for airport in (flight.service.origin, flight.service.destination))
    spelling = {airport.casefold(): airport for airport in traffic}
    busiest = [airport for airport, _ in traffic.most_common(5)]
    advice = f"the busiest airports are {', '.join(busiest)}"
    if not bases:
        raise InputError(f"{listing.path}: name the crew bases, as in instance.bases=[{busiest[0]}]; {advice}")
    for base in bases:
        if base.casefold() not in spelling:
            raise InputError(
                f"{listing.path}: no flight from {period.start} to {period.end} touches the base {base}; {advice}"
            )
    return tuple(dict.fromkeys(spelling[base.casefold()] for base in bases))


def _offset_at(base: str, flights: Sequence[Flight]) -> int:
    flight = next(flight for flight in flights if base in (flight.service.origin, flight.service.destination))
    service = flight.service
    return offset_at_noon(service.departure_zone if service.origin == base else service.arrival_zone, flight.day)


def _names(flights: Sequence[Flight]) -> list[str]:
    """The flight number; where that repeats, with the date, then the origin, then the time."""
    names = [flight.service.flight or f"{flight.service.origin}-{flight.service.destination}" for flight in flights]
    if len(set(names)) < len(names) and len({flight.day for flight in flights}) > 1:
        names = [f"{name}/{flight.day}" for name, flight in zip(names, flights, strict=True)]
    details: tuple[Callable[[Flight], str], ...] = (
        lambda flight: f"/{flight.service.origin}" if flight.service.flight else "",
        lambda flight: "/{:02}{:02}".format(*divmod(flight.service.departs, 60)),
    )
    for detail in details:
        uses = Counter(names)
        names = [name + detail(flight) if uses[name] > 1 else name for name, flight in zip(names, flights, strict=True)]
    while len(uses := Counter(names)) < len(names):
        names = [f"{name}/{number}" if uses[name] > 1 else name for number, name in enumerate(names, 1)]
    return names


def _extent(listing: Listing, legs: Sequence[Leg], period: Period, chosen: bool) -> str:
    airports = len({airport for leg in legs for airport in (leg.origin, leg.destination)})
    extent = (
        f"{_counted(len(listing.services), 'row')} gave {_counted(len(legs), 'leg')} between {airports} airports, "
        f"departing from {period.start} ({period.start:%A}) to {period.end}"
    )
    repeats = any(service.days.repeat or service.days.number for service in listing.services)
    return extent + "; instance.start and instance.days choose another period" * (repeats and not chosen)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def _oddities(legs: Sequence[Leg]) -> list[str]:
    """Signs of a misspelt airport."""
    origins, destinations = {leg.origin for leg in legs}, {leg.destination for leg in legs}
    oddities = {
        "airports with departures but no arrivals": origins - destinations,
        "airports with arrivals but no departures": destinations - origins,
        "legs that land where they took off": {leg.name for leg in legs if leg.origin == leg.destination},
    }
    return [f"{oddity}: {', '.join(sorted(names)[:10])}" for oddity, names in oddities.items() if names]
