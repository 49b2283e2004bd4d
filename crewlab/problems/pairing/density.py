"""Whether a timetable has so many duties that a search leg by leg is the quicker one."""

from __future__ import annotations

import numpy as np

from crewlab.problems.pairing.rules import PairingRules
from crewlab.problems.pairing.timetable import Timetable

# Pairs of legs that may follow one another in a duty. Around this many, the two searches are about as quick.
DENSE_CONNECTIONS = 200_000


def is_dense(timetable: Timetable, rules: PairingRules) -> bool:
    """Only the network of duties learns from the users' functions, so with those it is never worth leaving."""
    if any(callback.scope != "leg" for callback in rules.callbacks):
        return False
    return count_connections(timetable, rules) >= DENSE_CONNECTIONS


def count_connections(timetable: Timetable, rules: PairingRules) -> int:
    """By the usual least connection, whatever an airport or a shared aircraft allows."""
    legs = timetable.legs
    numbers: dict[str, int] = {}
    origins = np.array([numbers.setdefault(leg.origin, len(numbers)) for leg in legs])
    destinations = np.array([numbers.setdefault(leg.destination, len(numbers)) for leg in legs])
    departs, arrives = np.array([(leg.departs, leg.arrives) for leg in legs]).T
    longest = min(rules.rest_gap - 1, rules.max_gap if rules.max_connection is None else rules.max_connection)
    # One axis holds the times of all airports, end to end.
    horizon = int(arrives.max()) + max(longest, rules.min_connection) + 1
    departures, ready = np.sort(origins * horizon + departs), destinations * horizon + arrives
    first, end = (
        np.searchsorted(departures, ready + rules.min_connection),
        np.searchsorted(departures, ready + longest + 1),
    )
    return int(np.maximum(end - first, 0).sum())
