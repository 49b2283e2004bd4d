"""The roster of one base, while heuristics work on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crewlab.problems.rostering.model import RosterModel
from crewlab.runtime.arrays import Floats, Ints, Ragged, starts_of


class Lines(NamedTuple):
    """Person p flies `trips[p, :lengths[p]]`, for which the model's `line_callbacks` charge `extras[p]`."""

    trips: Ints
    lengths: Ints
    extras: Floats

    @staticmethod
    def empty(count: int, longest: int) -> Lines:
        return Lines(np.zeros((count, longest), np.int32), np.zeros(count, np.int64), np.zeros(count))

    def copy(self) -> Lines:
        return Lines(self.trips.copy(), self.lengths.copy(), self.extras.copy())

    def take(self, people: Ints) -> Lines:
        return Lines(self.trips[people], self.lengths[people], self.extras[people])

    def of(self, person: int) -> list[int]:
        trips: list[int] = self.trips[person, : self.lengths[person]].tolist()
        return trips

    def put(self, person: int, trips: Sequence[int], extra: float = 0.0) -> None:
        self.trips[person, : len(trips)] = trips
        self.lengths[person] = len(trips)
        self.extras[person] = extra

    def ragged(self) -> Ragged:
        return Ragged(starts_of(self.lengths), self.trips[np.arange(self.trips.shape[1]) < self.lengths[:, None]])


@dataclass(frozen=True, eq=False)
class Draft:
    """Bases share no rows, so each is rostered by itself. A draft has no overcover, and its lines change in place.

    Attributes:
        people: the owner of each person at the base.
        trips: those of the base.
    """

    model: RosterModel
    people: Ints
    trips: Ints
    lines: Lines

    @staticmethod
    def bare(model: RosterModel, base: str) -> Draft:
        """Everybody flies their requests and nothing else."""
        owners = np.flatnonzero([members[0].base == base for members in model.members])
        people = np.repeat(owners, model.sizes[owners])
        lines = Lines.empty(len(people), model.longest_line)
        for person, owner in enumerate(people.tolist()):
            lines.put(person, model.requests(owner).tolist(), model.bare_extras[owner])
        return Draft(model, people, model.base_trips(owners[0]), lines)

    @property
    def base(self) -> str:
        return self.model.members[self.people[0]][0].base

    @property
    def seats(self) -> int:
        return int(self.model.rows.lower[self.trips].sum())

    def filled(self) -> Floats:
        """By row of the master, what the lines put in it."""
        return self.model.columns_at_costs(self.people, self.lines.ragged(), self.lines.extras).activity()

    def costs(self) -> Floats:
        """Of each person's line."""
        return self.model.costs_without_line_callbacks(self.people, self.lines.ragged()) + self.lines.extras

    def penalty(self) -> float:
        """For open seats and missing qualifications."""
        model = self.model
        rows = np.concatenate([self.trips, model.quota_rows[model.quotas_of(self.trips)]])
        shortfall = (model.rows.lower - self.filled())[rows]
        return math.fsum((shortfall[shortfall > 0] * model.rows.shortfall_price[rows][shortfall > 0]).tolist())

    def objective(self) -> float:
        return math.fsum(self.costs().tolist()) + self.penalty()
