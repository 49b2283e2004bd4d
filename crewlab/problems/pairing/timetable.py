"""The flights to cover, and the bases that crews fly from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

DAY = 1440


class Leg(NamedTuple):
    """A flight, with times in minutes from `Timetable.start`. In a pairing it may be taken as a deadhead."""

    name: str
    origin: str
    departs: int
    destination: str
    arrives: int
    deadhead: bool = False

    @property
    def minutes(self) -> int:
        return self.arrives - self.departs


@dataclass(frozen=True)
class BaseLimits:
    """Soft limits on what each base supplies.

    Attributes:
        duties: by base and day, counted from 0, how many duties may start; no entry means no limit.
        credit_minutes: by base, over the whole timetable.
    """

    duties: Mapping[tuple[str, int], int] = field(default_factory=dict)
    credit_minutes: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Timetable:
    """Legs in any order, with unique names. All times are on one clock, whose day 0 begins at `start`."""

    name: str
    start: datetime
    legs: tuple[Leg, ...]
    bases: tuple[str, ...]
    base_limits: BaseLimits | None = None
    notes: tuple[str, ...] = ()
