"""The rules of a shift, from the timetable alone. It shares neither code nor constants with the graph or the pricer."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from crewlab.plugin import Verdict

from .timetable import Timetable


class Gap(NamedTuple):
    """Between two legs: free time from `begins` to `leaves`, and then a ride to the next stop until `ends`."""

    begins: int
    leaves: int
    ends: int
    changes_bus: bool
    needed: int

    @property
    def free(self) -> int:
        return self.leaves - self.begins

    @property
    def is_split(self) -> bool:
        return self.free >= 180

    @property
    def is_break(self) -> bool:
        return self.free >= 15 and not self.is_split


@dataclass(frozen=True, eq=False)
class Shift:
    """One driver's legs, in order of time."""

    timetable: Timetable
    legs: list[int]

    @cached_property
    def begins(self) -> int:
        first = self.legs[0]
        return int(self.timetable.start[first] - self.timetable.start_work[self.timetable.origin[first]])

    @cached_property
    def ends(self) -> int:
        last = self.legs[-1]
        return int(self.timetable.end[last] + self.timetable.end_work[self.timetable.destination[last]])

    @cached_property
    def gaps(self) -> list[Gap]:
        day, gaps = self.timetable, []
        for before, after in pairwise(self.legs):
            here, there = day.destination[before], day.origin[after]
            way = int(day.distance[here, there])
            changes_bus = bool(day.tour[before] != day.tour[after])
            ride = way if here != there else 0
            arrives, departs = int(day.end[before]), int(day.start[after])
            gaps.append(Gap(arrives, departs - ride, departs, changes_bus, way if changes_bus else ride))
        return gaps

    @cached_property
    def breaks(self) -> list[Gap]:
        return [gap for gap in self.gaps if gap.is_break]

    @cached_property
    def splits(self) -> list[Gap]:
        return [gap for gap in self.gaps if gap.is_split]

    @cached_property
    def blocks(self) -> list[int]:
        """The driving time of each block. One gap of 30 minutes ends a block; so do two of 20, or three of 15."""
        drives = [int(self.timetable.end[leg] - self.timetable.start[leg]) for leg in self.legs]
        blocks = drives[:1]
        lengths: list[int] = []
        for gap, drive in zip(self.gaps, drives[1:], strict=True):
            lengths = sorted([*lengths, gap.ends - gap.begins], reverse=True)
            if any(length >= enough for length, enough in zip(lengths, (30, 20, 15), strict=False)):
                blocks.append(0)
                lengths = []
            blocks[-1] += drive
        return blocks

    @cached_property
    def is_rested(self) -> bool:
        """One break has 30 minutes, and the first begins within six hours, not counting splits."""
        if not any(gap.free >= 30 for gap in self.breaks):
            return False
        first = self.breaks[0].begins
        return first - self.begins - sum(gap.free for gap in self.splits if gap.begins < first) <= 360

    @cached_property
    def unpaid(self) -> int:
        """Breaks of 15 minutes that keep two hours from both ends: up to 60 minutes, or 90 with one in the middle."""
        if not self.is_rested:
            return 0
        cap = 90 if max(self.breaks_inside(180)) >= 30 else 60
        return min(cap, sum(minutes for minutes in self.breaks_inside(120) if minutes >= 15))

    def breaks_inside(self, margin: int) -> list[int]:
        return [min(gap.leaves, self.ends - margin) - max(gap.begins, self.begins + margin) for gap in self.breaks]

    @cached_property
    def work(self) -> int:
        return self.ends - self.begins - sum(gap.free for gap in self.splits) - self.unpaid

    def costs(self) -> dict[str, float]:
        return {
            "pay": 2 * max(self.work, 390),
            "span": self.ends - self.begins,
            "rides": sum(gap.ends - gap.leaves for gap in self.gaps),
            "changes": 30 * sum(gap.changes_bus for gap in self.gaps),
            "splits": 180 * len(self.splits),
        }

    def faults(self) -> list[str]:
        faults = [
            f"leg {after + 1} cannot be reached from leg {before + 1}"
            for (before, after), gap in zip(pairwise(self.legs), self.gaps, strict=True)
            if gap.ends - gap.begins < gap.needed
        ]
        limits = {
            "minutes of driving in one block": (max(self.blocks), 240),
            "minutes of driving": (sum(self.blocks), 540),
            "minutes from start to end": (self.ends - self.begins, 840),
            "minutes of work": (self.work, 600),
            "splits": (len(self.splits), 2),
        }
        faults += [f"{amount} {what}, over {limit}" for what, (amount, limit) in limits.items() if amount > limit]
        if self.work >= 360 and not self.is_rested:
            faults.append(f"{self.work} minutes of work need a break of 30 minutes, and one within six hours")
        if self.work > 540 and sum(gap.free for gap in self.breaks) < 45:
            faults.append(f"{self.work} minutes of work need 45 minutes of breaks")
        return faults


def verdict_on(timetable: Timetable, legs_by_shift: dict[str, list[int]]) -> Verdict:
    shifts = {name: Shift(timetable, legs) for name, legs in legs_by_shift.items()}
    driven = Counter(leg for shift in shifts.values() for leg in shift.legs)
    every_leg = range(len(timetable.start))
    faults = [f"leg {leg + 1} is driven {driven[leg]} times" for leg in every_leg if driven[leg] != 1]
    faults += [f"shift {name}: {fault}" for name, shift in shifts.items() for fault in shift.faults()]
    cost = sum(sum(shift.costs().values()) for shift in shifts.values())
    measures = {
        "shifts": len(shifts),
        "changes": sum(gap.changes_bus for shift in shifts.values() for gap in shift.gaps),
        "splits": sum(len(shift.splits) for shift in shifts.values()),
    }
    return Verdict(cost, cost, len(every_leg) - len(driven), faults, measures)
