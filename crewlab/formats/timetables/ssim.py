"""IATA SSIM chapter 7: records of 200 characters, of which type 2 gives the clock and type 3 a flight leg."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import UTC, date, tzinfo
from pathlib import Path

from crewlab.formats.moments import parse_moment, parse_offset
from crewlab.formats.timetables.airports import fixed_zone
from crewlab.formats.timetables.services import Days, Listing, Service
from crewlab.model.errors import InputError

_RECORD = 200
_OPENING = re.compile(
    rb"(?m)^\W{0,4}(1AIRLINE STANDARD SCHEDULE|2[UL][\w ]{12}\d\d[A-Z]{3}\d\d|3[\w ]{13}\d\d[A-Z]{3}\d{4}[A-Z]{3})"
)
_DAY_VARIATIONS = {"A": -1} | {str(days): days for days in range(10)}


def is_ssim(content: bytes) -> bool:
    # Dropping zero bytes is enough to recognise UTF-16.
    return bool(_OPENING.search(content[:4000].replace(b"\0", b"")))


def parse_ssim(path: str | Path, text: str) -> Listing:
    services = []
    modes = []
    kind = ""
    for line, record in _records(text):
        if not record.strip("0 "):
            continue
        kind = record[0]
        try:
            if kind == "2":
                modes.append(_field(record, 2, 2, "[UL]", "the time mode, U or L"))
            elif kind == "3":
                services.append(_service(line, record.ljust(_RECORD), in_utc=modes[-1:] == ["U"]))
            elif kind not in "145":
                raise InputError(f"an SSIM record begins with a digit from 1 to 5, not with {record[:10]!r}")
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    if not services:
        raise InputError(f"{path}: the SSIM file has no flight leg records (type 3)")
    name = Path(path).name
    notes = [f"{name} was read as IATA SSIM chapter 7, with {len(services):,} flight leg records"]
    if not modes:
        notes.append(f"{name} has no carrier record (type 2) to give the time mode, so times were taken as local")
    if kind != "5":
        notes.append(f"{name} does not end with a trailer record (type 5), so it may be cut short")
    return Listing(str(path), services, notes, omits_arrival_day=True)


def _records(text: str) -> Iterator[tuple[int, str]]:
    """Some files hold blocks of records on a line, or have no line breaks at all."""
    lines = text.rstrip("\n").split("\n")
    for number, line in enumerate(lines, 1):
        for start in range(0, len(line), _RECORD):
            yield number if len(lines) > 1 else start // _RECORD + 1, line[start : start + _RECORD]


def _field(record: str, first: int, last: int, pattern: str, meaning: str) -> str:
    """Positions count from 1, as in the standard."""
    text = record[first - 1 : last]
    if not re.fullmatch(pattern, text, re.A):
        raise InputError(f"characters {first} to {last} should be {meaning}, not {text!r}")
    return text


def _service(line: int, record: str, in_utc: bool) -> Service:
    carrier = _field(record, 3, 5, r"\w\w[\w ]", "the airline").strip()
    number = int(_field(record, 6, 9, r" *\d+ *", "the flight number"))
    first, last = _date(record, 15), _date(record, 22)
    if first and last and last < first:
        raise InputError(f"the period ends on {last}, before it begins on {first}")
    mask = _field(record, 29, 35, r"(?=.*[1-7])[1 ][2 ][3 ][4 ][5 ][6 ][7 ]", "the days of operation")
    fortnightly = _field(record, 36, 36, "[ 12]" if first else "[ 1]", "the frequency rate") == "2"
    leaves, lands = (_DAY_VARIATIONS.get(mark) for mark in _field(record, 193, 194, r"[\dA ]{2}", "the date variation"))
    return Service(
        line=line,
        flight=f"{carrier}{number}{record[1].strip()}",
        origin=_field(record, 37, 39, r"\w{3}", "the departure station"),
        destination=_field(record, 55, 57, r"\w{3}", "the arrival station"),
        days=Days(first, last, frozenset(int(day) - 1 for day in mask.replace(" ", "")), fortnightly),
        # Crews work to the aircraft's times; the passengers' times stand beside them.
        departs=_minute(record, 44 if record[43:47].strip() else 40),
        arrives=_minute(record, 58 if record[57:61].strip() else 62),
        days_later=None if lands is None else lands - (leaves or 0),
        departure_zone=UTC if in_utc else _zone(record, 48),
        arrival_zone=UTC if in_utc else _zone(record, 66),
    )


def _date(record: str, first: int) -> date | None:
    text = _field(record, first, first + 6, r"\d\d[A-Za-z]{3}\d\d", "a date such as 09JUN27")
    moment = parse_moment(text, "dmy")
    if moment is None and text != "00XXX00":
        raise InputError(f"there is no date {text}")
    return moment.day if moment else None


def _minute(record: str, first: int) -> int:
    text = _field(record, first, first + 3, r"([01]\d|2[0-3])[0-5]\d|2400", "a time such as 0830")
    return 60 * int(text[:2]) + int(text[2:])


def _zone(record: str, first: int) -> tzinfo:
    text = _field(record, first, first + 4, r"[-+](0\d|1[0-4])[0-5]\d", "a UTC offset such as +0200")
    return fixed_zone(parse_offset(text) or 0)
