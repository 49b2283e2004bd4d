"""Paek's example, and random workloads of its kind."""

from __future__ import annotations

import numpy as np

from crewlab.problems.duties.workload import Task, Transfers, Workload

_DAY_STARTS, _LAST_DEPARTURE = 5 * 60, 22 * 60
_SHORTEST_FLIGHT, _LONGEST_FLIGHT = 40, 150


def paek_example() -> Workload:
    """Tables 1 and 2 of the paper."""
    a, b, c, d, e = range(5)
    flights = [
        Task(30, 120, a, c),
        Task(100, 150, a, b),
        Task(160, 200, b, c),
        Task(280, 330, c, d),
        Task(300, 450, c, e),
        Task(420, 570, d, a),
        Task(450, 600, e, d),
    ]
    minutes = [
        [0, 50, 90, 120, 100],
        [80, 0, 40, 60, 80],
        [100, 60, 0, 50, 150],
        [150, 70, 80, 0, 130],
        [120, 90, 110, 150, 0],
    ]
    costs = [
        [0, 60, 90, 110, 100],
        [80, 0, 50, 60, 90],
        [90, 70, 0, 70, 140],
        [130, 80, 60, 0, 150],
        [130, 80, 120, 140, 0],
    ]
    return Workload(flights, Transfers(minutes, costs), limit=300, crew_cost=50)


def random_day(flights: int, airports: int, seed: int) -> tuple[list[Task], Transfers]:
    """One day's flights in order of departure. As in the example, transfers are neither symmetric nor exact."""
    random = np.random.default_rng(seed)
    places = random.random((airports, 2))
    distance = np.linalg.norm(places[:, np.newaxis] - places, axis=2) / np.sqrt(2)
    typical = _SHORTEST_FLIGHT + (_LONGEST_FLIGHT - _SHORTEST_FLIGHT) * distance
    np.fill_diagonal(typical, 0)
    minutes, costs = np.rint(typical * random.uniform(0.8, 1.2, (2, airports, airports))).astype(int)
    origins = random.integers(airports, size=flights)
    destinations = (origins + random.integers(1, airports, flights)) % airports
    starts = np.sort(random.integers(_DAY_STARTS, _LAST_DEPARTURE, flights))
    finishes = starts + np.rint(typical[origins, destinations] * random.uniform(0.9, 1.3, flights)).astype(int)
    tasks = [Task(*flight) for flight in np.column_stack([starts, finishes, origins, destinations]).tolist()]
    return tasks, Transfers(minutes.tolist(), costs.tolist())
