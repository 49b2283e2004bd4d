"""Rules from the papers and the law, written as a user would write a callback. The presets use them."""

from itertools import pairwise

from crewlab.problems.pairing.timetable import DAY, Leg, LocalLeg

# Table B of 14 CFR Part 117: before this hour of report, the hours for 1, 2, ... 7 or more operated legs.
_FLIGHT_DUTY_PERIODS = (
    (4, (9, 9, 9, 9, 9, 9, 9)),
    (5, (10, 10, 10, 10, 9, 9, 9)),
    (6, (12, 12, 12, 12, 11.5, 11, 10.5)),
    (7, (13, 13, 12, 12, 11.5, 11, 10.5)),
    (12, (14, 14, 13, 13, 12.5, 12, 11.5)),
    (13, (13, 13, 13, 13, 12.5, 12, 11.5)),
    (17, (12, 12, 12, 12, 11.5, 11, 10.5)),
    (22, (12, 12, 11, 11, 10, 9, 9)),
    (23, (11, 11, 10, 10, 9, 9, 9)),
    (24, (10, 10, 10, 9, 9, 9, 9)),
)


def within_far117_tables(duty: tuple[LocalLeg, ...], briefing: int = 60) -> bool:
    """Table A limits a duty's flying, and Table B the time from its report to its last arrival."""
    leaves = duty[0].departs_local
    hour = (60 * leaves.hour + leaves.minute - briefing) // 60 % 24
    operated = [leg.minutes for leg in duty if not leg.deadhead]
    if sum(operated) > 60 * (9 if 5 <= hour < 20 else 8):
        return False
    periods = next(hours for before, hours in _FLIGHT_DUTY_PERIODS if hour < before)
    return briefing + duty[-1].arrives - duty[0].departs <= 60 * periods[min(max(len(operated), 1), 7) - 1]


def length_by_time_of_day(duty: tuple[Leg, ...]) -> bool:
    """Morning duties, which leave between 06:00 and 13:00, may last 12 hours and others 10. Four legs cost an hour."""
    hour = duty[0].departs % DAY // 60
    hours = 12 if 6 <= hour < 13 else 10
    if len(duty) >= 4:
        hours -= 1
    return duty[-1].arrives - duty[0].departs <= 60 * hours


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
