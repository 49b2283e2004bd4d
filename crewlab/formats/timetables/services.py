"""What a timetable file says, before dates are unrolled and clocks are settled."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, tzinfo
from typing import NamedTuple

from crewlab.model.errors import InputError

EVERY_DAY = frozenset(range(7))


class Days(NamedTuple):
    """When a service departs. An end that is None is open; weekdays count from Monday, 0.

    Attributes:
        number: instead of a date, the day of the planning period, from 1.
    """

    first: date | None = None
    last: date | None = None
    weekdays: frozenset[int] = EVERY_DAY
    fortnightly: bool = False
    number: int | None = None

    @property
    def repeat(self) -> bool:
        return self.number is None and (self.first is None or self.first != self.last)


class Service(NamedTuple):
    """One row of a timetable: a flight on one day or on many. Times are minutes from midnight.

    Attributes:
        arrives: None if only the block time is given.
        days_later: the arrival's date less the departure's, where the file states it.
        departure_zone: the clock of the departure time, where the file states it; `arrival_zone` likewise.
    """

    line: int
    flight: str
    origin: str
    destination: str
    days: Days
    departs: int
    arrives: int | None
    days_later: int | None = None
    block: int | None = None
    departure_zone: tzinfo | None = None
    arrival_zone: tzinfo | None = None


class Listing(NamedTuple):
    """The services of one file.

    Attributes:
        says_local: the headers say that times are local.
        omits_arrival_day: the format has no need to mark an arrival on the next day, however long the flight.
    """

    path: str
    services: Sequence[Service]
    notes: list[str]
    says_local: bool = False
    omits_arrival_day: bool = False

    def error(self, service: Service, cause: str) -> InputError:
        return InputError(f"{self.path}, line {service.line}: {cause}")
