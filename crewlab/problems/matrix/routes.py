"""Generated routes of vehicles with a capacity: a set partitioning problem whose LP lies far below its optimum."""

from __future__ import annotations

import numpy as np

from crewlab.model.columns import Columns
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import kernel

_SIDE = 100.0
_LARGEST_DEMAND = 19
# The distances by which a route picks its customers are multiplied by a random number between 1 and this.
_MOST_DISTORTION = 3.0


def random_routes(customers: int, stops: int, plans: int, seed: int) -> Columns:
    """The distinct routes of so many greedy plans, each of which serves every customer once. A route costs its length.

    The customers lie in a square around the depot, and a vehicle holds the mean demand of `stops` of them.
    """
    random = np.random.default_rng(seed)
    places = np.vstack([random.uniform(0, _SIDE, (customers, 2)), [_SIDE / 2, _SIDE / 2]])
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    demands = random.integers(1, _LARGEST_DEMAND + 1, customers)
    capacity = max(stops * demands.mean(), demands.max())
    lengths: dict[tuple[int, ...], float] = {}
    for _ in range(plans):
        waiting = random.permutation(customers)
        while len(waiting):
            nearness = distances[waiting[0], waiting] * random.uniform(1, _MOST_DISTORTION, len(waiting))
            nearest = np.argsort(nearness, kind="stable")
            served = nearest[np.cumsum(demands[waiting[nearest]]) <= capacity]
            route = np.sort(waiting[served])
            lengths[tuple(route.tolist())] = round(_tour_length(distances, route), 2)
            waiting = np.delete(waiting, served)
    return Columns.of(customers, list(lengths), list(lengths.values()))


@kernel
def _tour_length(distances: Floats, customers: Ints) -> float:
    """From the depot, which is the last place, and back. Each customer in turn is put where it adds least."""
    depot = len(distances) - 1
    successors, length = np.full(len(distances), depot), 0.0
    for count, customer in enumerate(customers):
        best, least, place = depot, np.inf, depot
        for _ in range(count + 1):
            following = successors[place]
            detour = distances[place, customer] + distances[customer, following] - distances[place, following]
            if detour < least:
                best, least = place, detour
            place = following
        successors[customer], successors[best] = successors[best], customer
        length += least
    return length
