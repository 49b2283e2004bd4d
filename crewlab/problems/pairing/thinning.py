"""A timetable with few connections, for rounds of pricing that need not prove anything."""

from __future__ import annotations

import numpy as np
from numba import njit

from crewlab.model.arrays import Floats, Ints, Ragged
from crewlab.problems.pairing.flights import Flights

# Beside the known ones, a leg keeps about so many connections within a duty, and as many after a rest.
_DRAWN = 4


def thinned(flights: Flights, known: Ragged, random: np.random.Generator) -> Flights:
    """Keeps the connections of the known routes, and draws others, the cheap ones more often."""
    legs = len(flights.departs)
    ranges = np.concatenate([flights.connections, flights.rests])
    gap_price = flights.gap_cost + flights.away_rate * np.arange(len(flights.gap_cost))
    times = flights.departs, flights.arrives
    following, kept = _thin(*times, flights.by_airport, ranges, gap_price, *known, random.random(len(ranges)))
    return flights._replace(by_airport=following, connections=kept[:legs], rests=kept[legs:])


@njit(cache=True, nogil=True)
def _thin(
    departs: Ints,
    arrives: Ints,
    by_airport: Ints,
    ranges: Ints,
    gap_price: Floats,
    starts: Ints,
    steps: Ints,
    offsets: Floats,
) -> tuple[Ints, Ints]:
    """`ranges` has each leg twice. Systematic sampling needs only one random offset for each."""
    legs = len(departs)
    position_of = np.empty(legs, np.int64)
    for position in range(legs):
        position_of[by_airport[position]] = position
    bases = np.zeros(len(ranges) + 1, np.int64)
    for row in range(len(ranges)):
        bases[row + 1] = bases[row] + ranges[row, 1] - ranges[row, 0]
    known = np.zeros(bases[-1], np.bool_)
    for route in range(len(starts) - 1):
        for entry in range(starts[route], starts[route + 1] - 1):
            position = position_of[steps[entry + 1] % legs]
            for row in range(steps[entry] % legs, 2 * legs, legs):
                if ranges[row, 0] <= position < ranges[row, 1]:
                    known[bases[row] + position - ranges[row, 0]] = True

    following = np.empty(len(steps) + len(ranges) * (_DRAWN + 2), np.int64)
    kept, weights, count = np.empty_like(ranges), np.empty(legs), 0
    for row in range(len(ranges)):
        first, size = ranges[row, 0], ranges[row, 1] - ranges[row, 0]
        least, total, weight = np.inf, 0.0, 0.0
        for place in range(size):
            weights[place] = gap_price[departs[by_airport[first + place]] - arrives[row % legs]]
            least, total = min(least, weights[place]), total + weights[place]
        # A tenth of the mean excess keeps the cheapest connection from taking every draw.
        for place in range(size):
            weights[place] = 1 / (weights[place] - least + 0.1 * (total / size - least) + 1e-6)
            weight += weights[place]
        kept[row, 0], due = count, offsets[row]
        for place in range(size):
            due += _DRAWN * weights[place] / weight
            if due >= 1 or size <= _DRAWN or known[bases[row] + place]:
                following[count] = by_airport[first + place]
                count += 1
            due -= due >= 1
        kept[row, 1] = count
    return following[:count], kept
