"""Random days of buses, for trying the plugin without the benchmark's files."""

import numpy as np

from .timetable import NO_WAY, Timetable

_STOPS = 4
_LEGS_PER_TOUR = 10


def random_timetable(legs: int, seed: int) -> Timetable:
    """Each bus leaves the depot, stop 0, between 5:00 and 14:00, and runs legs with short and long waits between."""
    random = np.random.default_rng(seed)
    records = []
    for tour, its_legs in enumerate(np.array_split(np.arange(legs), -(-legs // _LEGS_PER_TOUR)), 1):
        start, origin = random.integers(300, 841), 0
        for _ in its_legs:
            end, destination = start + random.integers(20, 71), int(random.integers(_STOPS))
            records.append((tour, start, end, origin, destination))
            start, origin = end + random.integers(2, random.choice([12, 40])), destination
    records.sort(key=lambda record: record[1])

    distance = random.integers(10, 60, (_STOPS, _STOPS))
    distance[random.random(distance.shape) < 0.1] = NO_WAY
    np.fill_diagonal(distance, 10)
    is_depot = np.arange(_STOPS) == 0
    parts = (*zip(*records, strict=True), distance, 15 * is_depot, 10 * is_depot)
    return Timetable(*(np.array(part, np.int64) for part in parts))
