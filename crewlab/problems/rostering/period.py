"""One roster period: the trips to fly, the crew, and what is fixed for them in advance."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from crewlab.model.errors import require
from crewlab.problems.rostering.clocks import DAY as DAY
from crewlab.problems.rostering.clocks import PERIOD_CLOCK, Clock
from crewlab.problems.rostering.duties import Duty, TripLeg

WORK = ("carry_over", "training")
TIME_OFF = ("leave", "day_off")

MOST_DAYS = 732
_LARGEST_COUNT = 10_000
_MOST_CREDIT = MOST_DAYS * DAY


def _half_minutes(credit: float) -> float:
    """Sums of half minutes are exact, so a line's credit does not depend on the order of adding."""
    require(0 <= credit <= _MOST_CREDIT, f"credit must be 0 to {_MOST_CREDIT} minutes, not {credit}")
    return round(2 * credit) / 2


@dataclass(frozen=True)
class Trip:
    """A pairing, with times in minutes from `Period.start`.

    Attributes:
        starts, ends: its first departure and its last arrival, if it has duties; else its report and its release.
        credit: minutes, kept to the nearest half.
        legs: how many it operates. The legs themselves are its `flights`.
        crews: how many crew members it needs.
        kind: Ryan's type, such as the destination; trips of one kind should lie far apart in a line.
        requires: qualifications that everyone on it must hold.
        at_least, at_most: by qualification, how many of its crew may hold it (Zhao, section II).
        duties: none for a trip that is known only as a whole.
        clock: that of its base, by which its days are counted.
    """

    name: str
    base: str
    starts: int
    ends: int
    credit: float = 0.0
    legs: int = 1
    crews: int = 1
    kind: str = ""
    requires: tuple[str, ...] = ()
    at_least: Mapping[str, int] = field(default_factory=dict)
    at_most: Mapping[str, int] = field(default_factory=dict)
    duties: tuple[Duty, ...] = ()
    clock: Clock = PERIOD_CLOCK

    def __post_init__(self) -> None:
        require(self.ends > self.starts, f"trip {self.name} must end after it starts")
        require(1 <= self.crews <= _LARGEST_COUNT, f"trip {self.name} must need 1 to {_LARGEST_COUNT} crews")
        require(0 <= self.legs <= _LARGEST_COUNT, f"trip {self.name} must have 0 to {_LARGEST_COUNT} legs")
        for skill, count in (*self.at_least.items(), *self.at_most.items()):
            require(0 <= count <= _LARGEST_COUNT, f"trip {self.name} cannot have {count} crews with {skill}")
        for skill, least in self.at_least.items():
            most = min(self.crews, self.at_most.get(skill, self.crews))
            require(least <= most, f"trip {self.name} needs {least} crews with {skill}, but takes at most {most}")
        if self.duties:
            spanned = (self.duties[0].legs[0].departs, self.duties[-1].legs[-1].arrives) == (self.starts, self.ends)
            require(spanned, f"trip {self.name} must start and end with its legs")
            apart = all(before.release <= duty.report for before, duty in pairwise(self.duties))
            require(apart, f"the duties of trip {self.name} overlap")
            briefed = self.starts - self.report <= DAY and self.release - self.ends <= DAY
            require(briefed, f"the report or release of trip {self.name} is over a day away from its legs")
        object.__setattr__(self, "credit", _half_minutes(self.credit))

    @cached_property
    def days(self) -> range:
        """The calendar days that it touches at its base, from `starts` to `ends`."""
        first = self.clock.day(self.starts)
        return range(first, max(first, self.clock.day(self.ends)) + 1)

    @property
    def report(self) -> int:
        return self.duties[0].report if self.duties else self.starts

    @property
    def release(self) -> int:
        return self.duties[-1].release if self.duties else self.ends

    @property
    def report_local(self) -> int:
        return self.clock.local(self.report)

    @property
    def release_local(self) -> int:
        return self.clock.local(self.release)

    @property
    def flights(self) -> tuple[TripLeg, ...]:
        """The legs of all its duties, deadheads too."""
        return tuple(leg for duty in self.duties for leg in duty.legs)

    def moved(self, minutes: int) -> Trip:
        """The same trip, with so many minutes added to all its times."""
        return replace(
            self,
            starts=self.starts + minutes,
            ends=self.ends + minutes,
            duties=tuple(duty.moved(minutes) for duty in self.duties),
            clock=self.clock.moved(minutes),
        )


@dataclass(frozen=True)
class Activity:
    """A pre-assignment: `carry_over` and `training` are work, `leave` and `day_off` are not.

    Attributes:
        duty_minutes, flying_minutes: what work adds to the rolling limits, counted as its last minutes. By default
            all of it is duty, and the credit of a carry-over is flying.
        clock: that of the crew member's base.
    """

    kind: str
    starts: int
    ends: int
    credit: float = 0.0
    duty_minutes: int | None = None
    flying_minutes: int | None = None
    clock: Clock = PERIOD_CLOCK

    def __post_init__(self) -> None:
        require(self.kind in WORK + TIME_OFF, f"an activity is one of {', '.join(WORK + TIME_OFF)}, not {self.kind!r}")
        require(self.ends > self.starts, f"{self.kind} must end after it starts")
        require(self.ends - self.starts <= 10 * MOST_DAYS * DAY, f"{self.kind} lasts over {10 * MOST_DAYS} days")
        for what, minutes in (("duty", self.duty_minutes), ("flying", self.flying_minutes)):
            require(0 <= (minutes or 0) <= self.ends - self.starts, f"{self.kind} has more {what} than it lasts")
            require(not minutes or self.kind in WORK, f"{self.kind} is not work, so it holds no {what}")
        object.__setattr__(self, "credit", _half_minutes(self.credit))

    @cached_property
    def days(self) -> range:
        """The calendar days that it touches; one that ends at midnight leaves the next day free."""
        first = self.clock.day(self.starts)
        return range(first, max(first, self.clock.day(self.ends - 1)) + 1)

    @property
    def on_duty(self) -> int:
        """The minutes of duty in work."""
        return self.ends - self.starts if self.duty_minutes is None else self.duty_minutes

    @property
    def flown(self) -> int:
        """The minutes of flying in work."""
        if self.flying_minutes is not None:
            return self.flying_minutes
        return min(math.ceil(self.credit), self.on_duty) if self.kind == "carry_over" else 0


@dataclass(frozen=True)
class CrewMember:
    """One person. `activities` and `requests` make Ryan's skeleton, which every line of theirs contains.

    Attributes:
        requests: names of trips that are granted in advance.
        history: by kind of trip, how many days before the period the last one began.
        likes, dislikes: kinds or names of trips, `short` or `long`.
        fictitious: stands for a person who would have to be found.
    """

    name: str
    base: str
    qualifications: tuple[str, ...] = ()
    activities: tuple[Activity, ...] = ()
    requests: tuple[str, ...] = ()
    history: Mapping[str, int] = field(default_factory=dict)
    likes: tuple[str, ...] = ()
    dislikes: tuple[str, ...] = ()
    fictitious: bool = False

    def __post_init__(self) -> None:
        for kind, days in self.history.items():
            require(0 <= days <= 10 * _LARGEST_COUNT, f"{self.name} cannot have last flown {kind} {days} days ago")
        require(len(set(self.requests)) == len(self.requests), f"{self.name} requests a trip twice")


@dataclass(frozen=True)
class Period:
    """`days` calendar days from `start`, a midnight. Trips start within them, and are kept in order of report.

    All times are on one clock. Days are counted on the clock of each base, from the date of `start`.
    """

    name: str
    start: datetime
    days: int
    trips: tuple[Trip, ...]
    crew: tuple[CrewMember, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require(1 <= self.days <= MOST_DAYS, f"a roster period has 1 to {MOST_DAYS} days, not {self.days}")
        require(bool(self.trips), "there are no trips")
        require(bool(self.crew), "there are no crew members")
        for what, things in (("trip", self.trips), ("crew member", self.crew)):
            name, count = Counter(thing.name for thing in things).most_common(1)[0]
            require(count == 1, f"{what} {name} is listed {count} times")
        for trip in self.trips:
            require(0 <= trip.days.start < self.days, f"trip {trip.name} starts outside the roster period")
            require(len(trip.days) <= MOST_DAYS, f"trip {trip.name} lasts over {MOST_DAYS} days")
        self._check_requests()
        self._check_clocks()
        object.__setattr__(self, "trips", tuple(sorted(self.trips, key=lambda t: (t.report, t.release, t.name))))

    def _check_clocks(self) -> None:
        clocks = {(trip.base, trip.clock) for trip in self.trips}
        clocks |= {(member.base, activity.clock) for member in self.crew for activity in member.activities}
        base, count = Counter(base for base, _ in clocks).most_common(1)[0]
        require(count == 1, f"the trips and pre-assignments of base {base} must all have the same clock")

    def _check_requests(self) -> None:
        asking: dict[str, list[CrewMember]] = {trip.name: [] for trip in self.trips}
        for member in self.crew:
            for name in member.requests:
                require(name in asking, f"{member.name} requests trip {name}, which does not exist")
                asking[name].append(member)
        for trip in self.trips:
            members = asking[trip.name]
            names = ", ".join(member.name for member in members)
            require(len(members) <= trip.crews, f"trip {trip.name} takes {trip.crews}, but is requested by {names}")
            for skill, most in trip.at_most.items():
                holders = sum(skill in member.qualifications for member in members)
                require(holders <= most, f"trip {trip.name} takes {most} with {skill}, but is requested by {names}")

    def moment(self, minutes: float) -> datetime:
        return self.start + timedelta(minutes=math.floor(minutes))

    def with_fictitious(self, count: int) -> Period:
        """With `count` fictitious crew members at each base, who hold the qualifications that its trips ask for."""
        require(0 <= count <= _LARGEST_COUNT, f"fictitious must be 0 to {_LARGEST_COUNT}, not {count}")
        extra = []
        for base in sorted({trip.base for trip in self.trips}):
            wanted = {skill for t in self.trips if t.base == base for skill in (*t.requires, *t.at_least)}
            for number in range(1, count + 1):
                name = " ".join(filter(None, ("fictitious", base, str(number))))
                extra.append(CrewMember(name, base, tuple(sorted(wanted)), fictitious=True))
        return replace(self, crew=(*self.crew, *extra))
