"""The thinned timetable of narrow pricing rounds."""

import numpy as np
import pytest

from crewlab.model.arrays import Ragged
from crewlab.problems.pairing.flights import tabulate
from crewlab.problems.pairing.thinning import thinned
from tests.problems.pairing.brute_force import random_rules, random_timetable

LEGS = 150


def links(flights, ranges):
    return {(leg, int(after)) for leg, (first, end) in enumerate(ranges) for after in flights.by_airport[first:end]}


@pytest.mark.parametrize("seed", range(10))
def test_known_links_stay_and_the_others_are_a_small_sample(seed):
    random = np.random.default_rng(seed)
    legs = sorted(random_timetable(random, LEGS).legs, key=lambda leg: leg.departs)
    flights = tabulate(legs, {"A": 0, "B": 1, "C": 2}, random_rules(random))
    every = sorted(links(flights, flights.connections) | links(flights, flights.rests))
    known = [every[place] for place in random.choice(len(every), 20)]
    deadheading = [[before + LEGS * (before % 2), after + LEGS * (after % 2)] for before, after in known]

    thin = thinned(flights, Ragged.of(deadheading), random)

    within, after_rest = links(thin, thin.connections), links(thin, thin.rests)
    assert within <= links(flights, flights.connections)
    assert after_rest <= links(flights, flights.rests)
    assert set(known) < within | after_rest
    assert len(within | after_rest) <= len(known) + 10 * LEGS < len(every)
    for first, end in [*thin.connections, *thin.rests]:
        assert np.all(np.diff(flights.departs[thin.by_airport[first:end]]) >= 0)
