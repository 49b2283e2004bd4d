"""The bus driver package, small days that lie on the edges of its rules, and all their shifts by brute force."""

import importlib
import sys
from pathlib import Path
from unittest.mock import patch

import numpy as np

from tests.registries import forgetting_registrations

PROJECT = Path(__file__).parents[3] / "examples" / "bus_drivers"
PACKAGE = PROJECT / "bus_drivers"

# Other tests must not meet its strategies, so the import registers them with a copy.
with forgetting_registrations(), patch.object(sys, "path", [str(PROJECT), *sys.path]):
    bus_drivers = importlib.import_module("bus_drivers")

DriverProblem = bus_drivers.problem.DriverProblem
Shift = bus_drivers.checker.Shift
Timetable = bus_drivers.timetable.Timetable

# Each limit of the rules, and a minute to either side.
EDGY_GAPS = [0, 3, 14, 15, 16, 19, 20, 29, 30, 31, 44, 45, 60, 75, 90, 179, 180]


def edgy_day(seed, legs=14):
    """Two or three buses whose legs interleave, with a long way between some stops."""
    random = np.random.default_rng(seed)
    tours, longest = random.integers(2, 4), random.choice([40, 90, 130])
    records = []
    for tour, its_legs in enumerate(np.array_split(np.arange(legs), tours)):
        start, origin = 300 + random.integers(0, 150), random.integers(2)
        for _ in its_legs:
            end, destination = start + random.integers(10, longest), random.integers(2)
            records.append((tour, start, end, origin, destination))
            start, origin = end + random.choice(EDGY_GAPS[: random.choice([6, 11, 17])]), destination
    records.sort(key=lambda record: record[1])
    distance = random.choice([0, 2, 10, 25], (2, 2))
    parts = (*zip(*records, strict=True), distance, *random.choice([0, 10, 15], (2, 2)))
    return Timetable(*(np.array(part, np.int64) for part in parts))


def legal_shifts(day):
    """The cost of each, by the checker. Only legs that overlap end a search, so no other rule is taken on trust."""
    costs, waiting = {}, [(leg,) for leg in range(len(day.start))]
    while waiting:
        legs = waiting.pop()
        shift = Shift(day, list(legs))
        if not shift.faults():
            costs[legs] = sum(shift.costs().values())
        waiting += [(*legs, leg) for leg in np.flatnonzero(day.start >= day.end[legs[-1]]).tolist()]
    return costs


def as_json(day):
    """In the benchmark's format."""
    keys = ("tour", "start", "end", "startPos", "endPos")
    stops = range(len(day.distance))
    return {
        "legs": [dict(zip(keys, leg, strict=True)) for leg in np.column_stack(day[:5]).tolist()],
        "distances": {str(here): {str(there): int(day.distance[here, there]) for there in stops} for here in stops},
        "extra": {
            str(stop): {"startWork": int(day.start_work[stop]), "endWork": int(day.end_work[stop])} for stop in stops
        },
    }
