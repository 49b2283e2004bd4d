"""A greedy pass: each open seat, in order of time, goes to the least loaded person who may fly it."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from crewlab.problems.rostering.answers import Answers
from crewlab.problems.rostering.choices import Terms
from crewlab.problems.rostering.drafts import Draft, Lines
from crewlab.problems.rostering.fatigue import Fatigue
from crewlab.problems.rostering.lines import LastChoices, clashing, line_cost, splice
from crewlab.problems.rostering.records import Records
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.kernels import lean_kernel

_NOBODY = -1
# More minutes than any line holds. A load that is shifted by this comes before or after all others.
_PRECEDENCE = 2.0**40
# Callbacks may turn many people down, so each look at the base finds this many times more candidates than the last.
_WIDENING = 8


def fill_greedily(draft: Draft, deadline: Deadline, answers: Answers | None = None) -> None:
    """Seats that the deadline leaves no time for stay open. Without `answers`, no callback is asked."""
    greedy = _GreedyPass(draft, deadline, answers)
    with suppress(OutOfTime):
        for trip in draft.trips.tolist():
            deadline.check()
            greedy.fill(trip)


class _GreedyPass:
    """A person's load is their credit, and a minute for each trip, since trips may have no credit.

    Those who hold a qualification that the trip lacks come first, and fictitious people last.
    """

    def __init__(self, draft: Draft, deadline: Deadline, answers: Answers | None) -> None:
        self.draft = draft
        self.model = model = draft.model
        self.deadline = deadline
        self.answers = answers
        self.filled = draft.filled()
        self.weights: Floats = model.trips["credit"] + 1
        self.loads = np.array([self.weights[draft.lines.of(person)].sum() for person in range(len(draft.people))])
        self.loads[[model.members[owner][0].fictitious for owner in draft.people]] += _PRECEDENCE
        self.tables = model.terms, model.fatigue, model.owners, LastChoices.none(model.trip_count)
        self.longer = np.empty(model.longest_line + 1, np.int32)
        self.candidates = np.empty(len(draft.people), np.int64)

    def fill(self, trip: int) -> None:
        model, draft = self.model, self.draft
        quotas = range(model.quota_starts[trip], model.quota_starts[trip + 1])
        while self.filled[trip] < model.rows.lower[trip]:
            person = self._seat_somebody(trip, self._loads_under(quotas))
            if person == _NOBODY:
                return
            self.loads[person] += self.weights[trip]
            self.filled[trip] += 1
            holds = model.terms.holds[draft.people[person]]
            for quota in quotas:
                if holds[model.quota_skills[quota]]:
                    self.filled[model.quota_rows[quota]] += 1

    def _loads_under(self, quotas: range) -> Floats:
        model, loads = self.model, self.loads.copy()
        for quota in quotas:
            row, holders = model.quota_rows[quota], model.terms.holds[self.draft.people, model.quota_skills[quota]]
            if self.filled[row] < model.rows.lower[row]:
                loads[holders] -= 2 * _PRECEDENCE
            if self.filled[row] >= model.rows.upper[row]:
                loads[holders] = np.inf
        return loads

    def _seat_somebody(self, trip: int, loads: Floats) -> int:
        people, lines = self.draft.people, self.draft.lines
        room = self.candidates[: 1 if self.answers is None else _WIDENING]
        while count := _least_loaded(*self.tables, people, lines, trip, loads, self.longer, room):
            candidates = room[:count]
            person, extra = self._first_accepted(trip, candidates.tolist())
            if person != _NOBODY:
                lines.put(person, self._line_with(person, trip), extra)
                return person
            loads[candidates] = np.inf
            room = self.candidates[: _WIDENING * len(room)]
        return _NOBODY

    def _first_accepted(self, trip: int, candidates: list[int]) -> tuple[int, float]:
        """The first to whom the callbacks allow the trip, and what they then charge for the line."""
        if self.answers is None:
            return candidates[0], 0.0
        with out_of_time_at(self.deadline):
            for person in candidates:
                extra = self.answers.extra(int(self.draft.people[person]), self._line_with(person, trip))
                if math.isfinite(extra):
                    return person, extra
        return _NOBODY, math.inf

    def _line_with(self, person: int, trip: int) -> list[int]:
        return sorted([*self.draft.lines.of(person), trip])


@lean_kernel
def _least_loaded(
    terms: Terms,
    fatigue: Fatigue | None,
    owners: Records,
    last: LastChoices,
    people: Ints,
    lines: Lines,
    trip: int,
    loads: Floats,
    longer: Ints,
    found: Ints,
) -> int:
    """Fill `found` with the people of least finite load whose line stays legal with the trip, and count them.

    `found[:count]` is always in order of load, and of number among equals. `longer` is scratch space.
    """
    trips, offered = terms.trips, terms.numbers[trip : trip + 1]
    count, too_loaded = 0, np.inf
    for person in range(len(people)):
        if loads[person] >= too_loaded:
            continue
        line, length = lines.trips[person], lines.lengths[person]
        cut = clashing(trips, line, length, trips[trip].starts, trips[trip].ready)
        if cut[0] < cut[1]:
            continue
        credit = trips[trip].credit
        for position in range(length):
            credit += trips[line[position]].credit
        if credit > owners[people[person]].most_credit:
            continue
        length = splice(line, length, cut, offered, (0, len(offered)), longer)
        if line_cost(terms, fatigue, owners, last, people[person], longer, length) == np.inf:
            continue
        count = min(count + 1, len(found))
        place = count - 1
        while place > 0 and loads[found[place - 1]] > loads[person]:
            found[place] = found[place - 1]
            place -= 1
        found[place] = person
        if count == len(found):
            too_loaded = loads[found[count - 1]]
    return count
