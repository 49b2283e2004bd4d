"""Seeded months of any size at one base."""

import random

from crewlab.problems.rostering.period import DAY, Activity, CrewMember
from tests.problems.rostering.small_periods import period, trip


def busy_month(people, trips, seed=0):
    """Everybody has two days of leave. From seven trips a person on, the days off leave no room to spare."""
    draw = random.Random(seed)
    lengths = [draw.randint(1, 4) for _ in range(trips)]
    flights = [
        trip(f"T{number}", draw.randrange(25), days, credit=300 * days, kind=draw.choice("JKL"))
        for number, days in enumerate(lengths)
    ]
    leaves = [Activity("leave", day * DAY, (day + 2) * DAY) for day in draw.choices(range(26), k=people)]
    return period(flights, [CrewMember(f"C{number}", "A", activities=(own,)) for number, own in enumerate(leaves)])
