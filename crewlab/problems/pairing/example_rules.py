"""Two rules from the papers, written as a user would write a callback. The presets of the same names use them."""

from itertools import pairwise

from crewlab.problems.pairing.timetable import Leg


def deadheads_shorten_duty(duty: tuple[Leg, ...], minutes: float = 720, factor: float = 0.85) -> bool:
    """Each deadhead shrinks the permitted duty time by a factor.

    Borndörfer et al. (section 3) mention a nonlinear rule that reduces resources in the presence of deadheads, but
    give no formula; this one is ours.
    """
    deadheads = sum(leg.deadhead for leg in duty)
    return duty[-1].arrives - duty[0].departs <= minutes * factor**deadheads


def short_stops_and_long_flying(
    chain: tuple[tuple[Leg, ...], ...],
    short_stop: int = 360,
    stop_penalty: float = 500,
    long_flying: int = 480,
    flying_penalty: float = 4000,
) -> float:
    """The penalties of Galia and Hjorring 3.1: for two or more short night stops, and for a long flight time."""
    short_stops = sum(after[0].departs - before[-1].arrives < short_stop for before, after in pairwise(chain))
    flying = sum(leg.minutes for duty in chain for leg in duty if not leg.deadhead)
    return stop_penalty * (short_stops >= 2) + flying_penalty * (flying > long_flying)
