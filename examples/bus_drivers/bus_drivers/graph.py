"""What adds up along a shift. Every legal shift is a path of this graph, and costs at least as much as that path."""

from __future__ import annotations

import numpy as np

from crewlab.plugin import Amounts, GraphBuilder, Resource, Steps

from . import rules
from .timetable import Timetable


def shift_graph(day: Timetable) -> GraphBuilder:
    """Arcs and nodes cost all but the pay for work above the minimum."""
    stays = day.destination[:, np.newaxis] == day.origin
    changes = day.tour[:, np.newaxis] != day.tour
    distance = day.distance[np.ix_(day.destination, day.origin)]
    is_reached = day.start - day.end[:, np.newaxis] >= np.where(stays & ~changes, 0, distance)
    pairs = before, after = np.nonzero(is_reached & (day.end - day.start[:, np.newaxis] <= rules.MOST_SPAN))

    gap = day.start[after] - day.end[before]
    ride = np.where(stays[pairs], 0, distance[pairs])
    is_split = gap - ride >= rules.SPLIT
    driving, first, last = day.end - day.start, day.start_work[day.origin], day.end_work[day.destination]
    extras = ride + rules.CHANGE_PRICE * changes[pairs] + rules.SPLIT_PRICE * is_split
    # The graph cannot tell which breaks are unpaid, so it grants every shift the most.
    work_and_breaks = Resource(
        Amounts(driving, np.where(is_split, ride, gap), first, last),
        limit=rules.MOST_WORK + rules.MOST_UNPAID,
        above=rules.LEAST_PAID + rules.MOST_UNPAID,
        per_unit=rules.WORK_PRICE,
    )
    origins, destinations = ([f"stop {stop}" for stop in stops] for stops in (day.origin, day.destination))
    return GraphBuilder(
        Steps.of([str(leg + 1) for leg in range(len(driving))], day.start, day.end, origins, destinations),
        (before, after),
        cost=Amounts(driving, gap + extras, first + rules.WORK_PRICE * rules.LEAST_PAID, last),
        resources=[work_and_breaks, Resource(Amounts(driving, gap, first, last), limit=rules.MOST_SPAN)],
    )


def most_legs(day: Timetable) -> int:
    """No shift has more."""
    return int(np.searchsorted(np.cumsum(np.sort(day.end - day.start)), rules.MOST_DRIVING, "right"))
