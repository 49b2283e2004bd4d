"""The benchmark's JSON files."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from crewlab.plugin import InputError, read_text, require

from .timetable import Timetable

# Labels hold sums of minutes in 32 bits.
_LARGEST = 10**7


def read_timetable(path: Path) -> Timetable:
    """Raises `InputError` with the file, the place in it and the cause."""
    text = read_text(path)
    try:
        return _timetable(json.loads(text, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: it is nested too deeply, or a number in it is too long") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        require(key not in entries, f"the key {key!r} is given twice in one object")
        entries[key] = value
    return entries


def _timetable(content: object) -> Timetable:
    legs, distances, extra = (_entry(content, key, "the file") for key in ("legs", "distances", "extra"))
    require(isinstance(legs, list) and len(legs) > 0, "`legs` must be a list of at least one leg")
    require(isinstance(distances, dict), "`distances` must be an object with a key for each stop")
    stops = [str(stop) for stop in range(len(distances))]
    rows = {stop: _entry(distances, stop, "`distances`, whose stops are numbered from 0,") for stop in stops}
    distance = [[_number(rows[stop], other, f"`distances` of stop {stop}") for other in stops] for stop in stops]
    start_work, end_work = (
        [_number(_entry(extra, stop, "`extra`"), key, f"`extra` of stop {stop}") for stop in stops]
        for key in ("startWork", "endWork")
    )
    records: list[list[int]] = []
    for number, leg in enumerate(legs, 1):
        record = [_number(leg, key, f"leg {number}") for key in ("tour", "start", "end", "startPos", "endPos")]
        _, start, end, *places = record
        require(start < end, f"leg {number} must end after its start, but runs from {start} to {end}")
        require(max(places) < len(stops), f"leg {number}: `distances` has no stop {max(places)}")
        is_in_order = not records or records[-1][1] <= start
        require(is_in_order, f"leg {number} starts before leg {number - 1}; the legs must be in order of start")
        records.append(record)
    parts = (*zip(*records, strict=True), distance, start_work, end_work)
    return Timetable(*(np.array(part, np.int64) for part in parts))


def _entry(holder: object, key: str, place: str) -> Any:
    if not isinstance(holder, dict):
        raise InputError(f"{place} must be an object with the key {key!r}, not {json.dumps(holder):.40}")
    require(key in holder, f"{place} lacks the key {key!r}")
    return holder[key]


def _number(holder: object, key: str, place: str) -> int:
    value = _entry(holder, key, place)
    if type(value) not in (int, float) or not 0 <= value <= _LARGEST or value % 1:
        raise InputError(f"{place}: {key!r} must be a whole number from 0 to {_LARGEST:,}, not {json.dumps(value):.40}")
    return int(value)
