"""From services to dated flights in UTC, across midnight and changes of the clocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta, tzinfo
from typing import NamedTuple

from crewlab.formats.timetables.airports import usual_block
from crewlab.formats.timetables.clocks import offset_at_noon
from crewlab.formats.timetables.services import Days, Listing, Service
from crewlab.model.errors import InputError
from crewlab.problems.pairing.timetable import DAY

MAX_DAYS = 400
MAX_LEGS = 200_000

_MONDAY = date(2024, 1, 1)
_IN_UTC = "if times are not local, set instance.clock=utc"
# An arrival time before the departure time means the next day, unless that makes the flight longer than this.
_LONGEST_UNMARKED = 12 * 60


class Period(NamedTuple):
    start: date
    days: int

    @property
    def end(self) -> date:
        return self.start + timedelta(self.days - 1)


class Flight(NamedTuple):
    """A service on one day, with times in UTC minutes from the start of the calendar."""

    service: Service
    day: date
    departs: int
    arrives: int


def planning_period(listing: Listing, start: date | None, days: int | None) -> Period:
    """What is not given is the whole file; where the file has no end, a week."""
    all_days = [service.days for service in listing.services]
    firsts = [own.first for own in all_days if own.first]
    lasts = [own.last for own in all_days if own.last]
    if start is None:
        start = min(firsts) if firsts else min(lasts) - timedelta(6) if lasts else _MONDAY
    if days is None:
        ends = [(day - start).days + 1 for day in firsts + lasts] + [own.number or 1 for own in all_days]
        days = max(*ends, 7 if any(own.repeat and own.last is None for own in all_days) else 1)
    period = Period(start, days)
    if days > MAX_DAYS:
        lines = [
            next((f" (line {service.line})" for service in listing.services if day in service.days[:2]), "")
            for day in (start, period.end)
        ]
        raise InputError(
            f"{listing.path}: the flights run from {start}{lines[0]} to {period.end}{lines[1]}, over the limit of "
            f"{MAX_DAYS} days; correct the date, or choose a part with instance.start and instance.days"
        )
    return period


def unroll(listing: Listing, services: Sequence[Service], period: Period) -> list[Flight]:
    """The flights that depart within the period, by the date in the file."""
    legs = 0
    for service in services:
        legs += sum(map(len, _day_ranges(service.days, period)))
        if legs > MAX_LEGS:
            raise InputError(f"{listing.path}: more than the limit of {MAX_LEGS:,} legs; lower instance.days")
    if not legs:
        known = [day for service in services for day in (service.days.first, service.days.last) if day]
        extent = f"; the file's dates run from {min(known)} to {max(known)}" if known else ""
        raise InputError(f"{listing.path}: no flight departs from {period.start} to {period.end}{extent}")
    timer = _Timer(listing)
    flights = [
        timer.flight(service, date.fromordinal(day))
        for service in services
        for days in _day_ranges(service.days, period)
        for day in days
    ]
    listing.notes.extend(timer.notes())
    return flights


def _day_ranges(days: Days, period: Period) -> list[range]:
    """Ordinals of the dates, a range for each weekday."""
    start, end = period.start.toordinal(), period.end.toordinal()
    if days.number:
        return [range(start + days.number - 1, min(start + days.number, end + 1))]
    first = days.first.toordinal() if days.first else start
    last = min(end, days.last.toordinal()) if days.last else end
    step = 14 if days.fortnightly else 7
    # The ordinal 1 is a Monday.
    earliest = (first + (weekday + 1 - first) % 7 for weekday in sorted(days.weekdays))
    return [range(day if day >= start else start + (day - start) % step, last + 1, step) for day in earliest]


def _instants(zone: tzinfo | None, day: date, minute: int) -> list[int]:
    """The UTC minutes at which the zone's clocks show this time: none in a skipped hour, two in a repeated one."""
    shown = datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(minutes=minute)
    before, after = (
        day.toordinal() * DAY + minute - (shown.replace(fold=fold).utcoffset() or timedelta()) // timedelta(minutes=1)
        for fold in (0, 1)
    )
    return [] if before > after else sorted({before, after})


class _Timer:
    """Gives flights their times, and remembers the lines on which it had to assume something."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._assumed: dict[str, list[int]] = {}

    def notes(self) -> Iterator[str]:
        for assumption, lines in self._assumed.items():
            yield f"{assumption} ({len(lines):,} {'leg' if len(lines) == 1 else 'legs'}, first on line {lines[0]})"

    def flight(self, service: Service, day: date) -> Flight:
        leaving = _instants(service.departure_zone, day, service.departs)
        if service.arrives is None:
            nominal, landing = service.block or 0, [departs + (service.block or 0) for departs in leaving]
        else:
            nominal, landing = self._landing(service, service.arrives, day, repeated_hour=len(leaving) > 1)
        options = [(departs, arrives) for departs in leaving for arrives in landing if arrives > departs]
        if len(options) > 1 and service.block:
            options.sort(key=lambda option: abs(option[1] - option[0] - (service.block or 0)))
        if len(options) > 1 and not (service.block and service.arrives is not None):
            self._assume(service, "a time that occurs twice when the clocks go back was taken as the earlier one")
        if not options and nominal > 0 and service.days.repeat:
            self._assume(service, "a repeating flight that meets a change of the clocks keeps its usual duration")
            eve = offset_at_noon(service.departure_zone, day - timedelta(1))
            departs = leaving[0] if leaving else day.toordinal() * DAY + service.departs - eve
            options = [(departs, departs + nominal)]
        if not leaving or not landing:
            self._require(bool(options), service, f"has a local time that the clocks skip on {day}; {_IN_UTC}")
        self._require(bool(options), service, "arrives before it departs" if nominal else "arrives when it departs")
        departs, arrives = options[0]
        self._require(arrives - departs <= DAY, service, "arrives more than 24 hours after it departs")
        self._check_overnight(service, arrives - departs)
        if service.block and abs(arrives - departs - service.block) > 5:
            self._assume(service, "departure and arrival were used where the block time differs from them")
        return Flight(service, day, departs, arrives)

    def _landing(self, service: Service, arrives: int, day: date, repeated_hour: bool) -> tuple[int, list[int]]:
        """The flight's minutes if no clock changed, and the instants that its arrival time can mean."""
        ahead = offset_at_noon(service.arrival_zone, day) - offset_at_noon(service.departure_zone, day)
        minutes = arrives - service.departs - ahead
        later = -(minutes // DAY) if service.days_later is None else service.days_later
        self._require(later >= -2, service, "arrives before it departs")
        self._require(later <= 3, service, "arrives more than 24 hours after it departs")
        landing = _instants(service.arrival_zone, day, arrives + DAY * later)
        if repeated_hour and service.days_later is None:
            landing = _instants(service.arrival_zone, day, arrives + DAY * (later - 1)) + landing
            landing = [instant for instant in landing if instant < landing[0] + DAY / 2 or minutes % DAY < DAY - 60]
        return minutes + DAY * later, landing

    def _check_overnight(self, service: Service, minutes: int) -> None:
        """Swapped times look like a very long flight that lands the next day."""
        if service.arrives is None or service.days_later is not None or self._listing.omits_arrival_day:
            return
        ahead = offset_at_noon(service.arrival_zone, _MONDAY) - offset_at_noon(service.departure_zone, _MONDAY)
        if service.departs + minutes + ahead - service.arrives < DAY / 2:
            return
        if minutes > _LONGEST_UNMARKED:
            expected = service.block or usual_block(service.origin, service.destination) or 0
            cause = (
                f"arrives before it departs; if it takes {minutes // 60}:{minutes % 60:02}, write +1 after the arrival"
            )
            self._require(minutes <= min(1.25 * expected + 60, 21 * 60), service, cause)
        self._assume(service, "an arrival with no date that must lie after midnight was put on the next day")

    def _assume(self, service: Service, assumption: str) -> None:
        self._assumed.setdefault(assumption, []).append(service.line)

    def _require(self, holds: bool, service: Service, fault: str) -> None:
        if not holds:
            flight = f"flight {service.flight}" if service.flight else "the flight"
            raise self._listing.error(service, f"{flight} from {service.origin} to {service.destination} {fault}")
