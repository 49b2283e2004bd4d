"""Seeded periods small enough for brute force, which knows only the checker's view of a line."""

import math
import random
from dataclasses import replace
from datetime import datetime
from itertools import combinations

from crewlab.model.problem import Solution
from crewlab.problems.callbacks import Callback
from crewlab.problems.rostering.checker import Checker
from crewlab.problems.rostering.period import DAY, Activity, CrewMember, Period, Trip
from crewlab.problems.rostering.rules import Line, RosterCosts, RosterRules

START = datetime(2030, 1, 7)


def trip(name, first_day, days=1, **more):
    """From 08:00 on its first day to 18:00 on its last."""
    return Trip(name, more.pop("base", "A"), first_day * DAY + 480, (first_day + days - 1) * DAY + 1080, **more)


def period(trips, crew, days=28):
    crew = [CrewMember(member, "A") if isinstance(member, str) else member for member in crew]
    return Period("small", START, days, tuple(trips), tuple(crew))


def roster(*given):
    """From words such as `ann:T1`."""
    return Solution("rosters.csv", ("crew", "base", "trip"), [(*pair.replace(":", " A ").split(),) for pair in given])


def not_three_trips(line):
    """Dropping a trip can make a line illegal, and a longer line can be legal again."""
    return len(line.trips) != 3


def dear_early_starts(line):
    return 1.5 * (line.trips[0].starts % DAY < 600)


def random_case(seed):
    draw = random.Random(seed)
    days, bases = draw.randint(7, 10), draw.choice(["A", "A", "AB"])
    plain = draw.random() < 0.3
    trips = [_random_trip(f"T{number}", draw, days, bases, plain) for number in range(draw.randint(5, 8))]
    crew = [CrewMember(f"C{number}", draw.choice(bases)) for number in range(draw.randint(2, 4))]
    if not plain:
        crew = [_personal(member, draw, days) for member in crew]
    rules = _random_rules(draw, days, plain)
    case = period(trips, crew, days).with_fictitious(draw.choice([0, 0, 0, 1, 2]))
    wish = draw.choice(trips)
    asking = replace(crew[0], requests=(wish.name,))
    if not plain and not wish.at_most and not any(Checker(case, rules).faults(Line(asking, (wish,)))):
        case = replace(case, crew=(asking, *case.crew[1:]))
    return case, rules


def _random_trip(name, draw, days, bases, plain):
    starts = draw.randrange(0, days * DAY, 120)
    crews = 1 if plain else draw.choice([1, 1, 2])
    return Trip(
        name,
        draw.choice(bases),
        starts,
        starts + draw.choice([240, 600, 1200, 2400]),
        credit=draw.randint(200, 1200) / 2,
        legs=draw.randint(1, 4),
        crews=crews,
        kind=draw.choice(["", "north", "north", "south"]),
        requires=("senior",) * (not plain and draw.random() < 0.1),
        at_least={"senior": 1} if not plain and draw.random() < 0.2 else {},
        at_most={"trainee": crews - 1} if not plain and draw.random() < 0.2 else {},
    )


def _personal(member, draw, days):
    activities = []
    if draw.random() < 0.3:
        activities.append(Activity("carry_over", -2 * DAY, draw.randrange(-600, DAY, 120), credit=100))
    if draw.random() < 0.5:
        starts = draw.randrange(DAY, days * DAY, 360)
        activities.append(
            Activity(draw.choice(["training", "leave", "day_off"]), starts, starts + draw.choice([360, DAY]))
        )
    return replace(
        member,
        qualifications=tuple(skill for skill in ("senior", "trainee") if draw.random() < 0.5),
        activities=tuple(activities),
        history={"north": draw.randint(0, 5)} if draw.random() < 0.5 else {},
        likes=draw.choice([(), (), ("south", "T1")]),
        dislikes=draw.choice([(), ("long",), ("north",)]),
    )


def _random_rules(draw, days, plain):
    costs = RosterCosts(
        history_day=draw.choice([0, 1, 3]),
        day_from_share=draw.choice([0, 1, 2.5]),
        trip_from_share=draw.choice([0, 2]),
        credit_from_share=draw.choice([0, 1]),
        credit_step_minutes=draw.choice([15, 120]),
        crew_used=draw.choice([0, 0, 30]),
        fictitious_used=80,
        open_trip=draw.choice([20, 1000]),
        open_day=10,
        open_leg=draw.choice([0, 3]),
        missing_qualification=50,
        overcover=None if plain else draw.choice([None, 0, 2]),
    )
    callbacks = [(), (), (), (Callback(not_three_trips),), (Callback(dear_early_starts, "trip"),)]
    return RosterRules(
        period_days=days,
        min_days_off=draw.randint(1, 4),
        max_credit_minutes=draw.choice([None, 900, 1400]),
        max_days_in_row=draw.choice([None, 2, 3, 4]),
        min_rest_minutes=draw.choice([0, 240, 720]),
        rest_factor=draw.choice([0, 0.5]),
        short_trip_days=1,
        costs=costs,
        callbacks=() if plain else draw.choice(callbacks),
    )


def legal_lines(case, rules, member):
    """The cost of each, by the positions of its trips."""
    checker, lines = Checker(case, rules), {}
    for size in range(len(case.trips) + 1):
        for positions in combinations(range(len(case.trips)), size):
            line = Line(member, tuple(case.trips[position] for position in positions))
            if not any(checker.faults(line)):
                lines[positions] = checker.cost(line)
    return lines


def optimum(case, rules):
    """Gives each crew member every line in turn, keeping the least cost of each way to fill seats and quotas."""
    counted = [(position, None) for position in range(len(case.trips))]
    counted += [(at, skill) for at, own in enumerate(case.trips) for skill in (*own.at_least, *own.at_most)]
    most = [_most(case.trips[position], skill, rules) for position, skill in counted]
    best = {(0,) * len(counted): 0.0}
    for member in case.crew:
        longer = {}
        for line, cost in legal_lines(case, rules, member).items():
            added = [position in line and skill in (None, *member.qualifications) for position, skill in counted]
            for filled, before in best.items():
                now = tuple(map(sum, zip(filled, added, strict=True)))
                if all(count <= limit for count, limit in zip(now, most, strict=True)):
                    longer[now] = min(longer.get(now, math.inf), before + cost)
        best = longer
    return min(
        cost
        + sum(_penalty(case.trips[at], skill, count, rules) for (at, skill), count in zip(counted, filled, strict=True))
        for filled, cost in best.items()
    )


def _most(own, skill, rules):
    if skill:
        return own.at_most.get(skill, math.inf)
    return math.inf if rules.may_overcover(own) else own.crews


def _penalty(own, skill, count, rules):
    costs = rules.costs
    if skill:
        return costs.missing_qualification * max(0, own.at_least.get(skill, 0) - count)
    if count > own.crews:
        return costs.overcover * (count - own.crews)
    return (own.crews - count) * (costs.open_trip + costs.open_day * len(own.days) + costs.open_leg * own.legs)
