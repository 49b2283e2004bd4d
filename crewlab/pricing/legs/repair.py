"""Lowering the duals of legs until given routes are no longer attractive, by as little as may be in all."""

from __future__ import annotations

import numpy as np

from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.kernels import kernel


def reductions_for(routes: Ragged, reduced: Floats, legs: int, power: float) -> Floats:
    """By leg. One dual that is too high makes many routes attractive, so the legs that they share bear the most.

    A leg's *blame* is the attraction of all routes that operate it. Its part is in proportion to a power of that.
    """
    is_operated = routes.items < legs
    attraction = np.repeat(-reduced, routes.lengths)
    blame = np.bincount(routes.items[is_operated], attraction[is_operated], minlength=legs)
    reductions: Floats = _spread(*routes, reduced, np.argsort(reduced, kind="stable"), blame**power)
    return reductions


@kernel
def _spread(starts: Ints, steps: Ints, reduced: Floats, order: Ints, weights: Floats) -> Floats:
    """Each route in turn spreads over its legs what the earlier ones' reductions have left of its attraction."""
    legs = len(weights)
    reductions = np.zeros(legs)
    for route in order:
        left, weight = -reduced[route], 0.0
        for entry in range(starts[route], starts[route + 1]):
            if steps[entry] < legs:
                left -= reductions[steps[entry]]
                weight += weights[steps[entry]]
        for entry in range(starts[route], starts[route + 1]):
            if left > 0 and steps[entry] < legs:
                reductions[steps[entry]] += left * weights[steps[entry]] / weight
    return reductions
