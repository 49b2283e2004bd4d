"""From chosen columns to people's lines, with overcover taken out (Ryan, section 2), and back."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.problem import Solution
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.roster_file import released_crew
from crewlab.runtime.arrays import Ragged


def lines_and_releases(model: RosterModel, chosen: Columns) -> tuple[dict[str, list[int]], dict[int, list[str]]]:
    """The trips of each crew member, and who was released from each overcovered trip.

    The surplus crew is the one furthest above a fair share of days, of those whose line stays legal without the trip.
    """
    assert chosen.owners is not None
    routes = model.lines(chosen)
    unused = [iter(members) for members in model.members]
    planned = sorted((int(owner), routes.at(column).tolist()) for column, owner in enumerate(chosen.owners))
    people = [(next(unused[owner]).name, owner, line) for owner, line in planned]

    def overwork(person: tuple[str, int, list[int]]) -> int:
        _, owner, line = person
        days = model.choices_among(np.array([owner]), np.array(line))["days"].sum()
        return int(days - model.owners[owner]["days_share"])

    released: dict[int, list[str]] = {}
    surplus = (chosen.activity() - model.rows.upper)[: model.trip_count]
    for trip in np.flatnonzero(surplus > 0).tolist():
        for name, owner, line in sorted((person for person in people if trip in person[2]), key=overwork, reverse=True):
            shorter = Ragged.of([[other for other in line if other != trip]])
            if surplus[trip] > 0 and math.isfinite(model.costs(np.array([owner]), shorter)[0]):
                line.remove(trip)
                released.setdefault(trip, []).append(name)
                surplus[trip] -= 1
    return {name: line for name, _, line in people}, released


def planned_columns(model: RosterModel, solution: Solution) -> Columns:
    """The lines of a legal roster as they were planned, with the trips from which crew were released.

    A released person does not count towards the maximum of a qualification, but their column would. Where that breaks
    the maximum, the lines are taken as they are flown.
    """
    flown = list(zip(solution.column("crew"), solution.column("trip"), strict=True))
    planned = _columns_of_assignments(model, [*flown, *released_crew(solution)])
    if math.isfinite(model.rows.penalty(planned.activity())):
        return planned
    return _columns_of_assignments(model, flown)


def _columns_of_assignments(model: RosterModel, assignments: Iterable[tuple[str, str]]) -> Columns:
    """From pairs of crew member and trip. Idle people who share an owner are the slack of its row, and no column."""
    trip_numbers = {trip.name: number for number, trip in enumerate(model.period.trips)}
    trips_of: defaultdict[str, list[int]] = defaultdict(list)
    for name, trip in assignments:
        trips_of[name].append(trip_numbers[trip])
    owners, lines = [], []
    for owner, members in enumerate(model.members):
        for member in members:
            if trips_of[member.name] or len(members) == 1:
                owners.append(owner)
                lines.append(sorted(trips_of[member.name]))
    return model.columns(np.array(owners, np.int32), Ragged.of(lines))
