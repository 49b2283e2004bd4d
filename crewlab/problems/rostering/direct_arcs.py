"""Which trips a trip is linked to directly in an owner's graph, and not through the chain of waiting.

The chain forgets which trip came before. So a trip needs an arc of its own to every later one for which that matters,
and those arcs grow with the square of the trips. Where they would be too many, the graph forgets more:

| `Detail` | A trip is linked directly to those that |
|---|---|
| HISTORY | follow it sooner than the ideal separation of its kind, and to those below |
| STREAKS | continue its working days or its stretch of fatigue, and to those below |
| DAYS | start on the day on which it ends, or are tied to it by a branching decision |

What is forgotten only makes a path cheaper or lets more paths in. The oracle knows better, so the bound stays true.
"""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from crewlab.model.decisions import TERMINAL
from crewlab.model.restrictions import FREE, link_allowed
from crewlab.problems.rostering.lines import history_violated
from crewlab.problems.rostering.records import Records
from crewlab.problems.rostering.skeletons import NO_KIND
from crewlab.runtime.arrays import Ints, Mask
from crewlab.runtime.kernels import lean_kernel

# A graph keeps the most detail with which it cannot have more direct arcs than this.
_MOST_ARCS = 2**22


class Detail(IntEnum):
    DAYS = 0
    STREAKS = 1
    HISTORY = 2


class Links(NamedTuple):
    """The follow-on decisions at a node, with an entry of the first two for every trip."""

    forced_next: Ints
    forced_previous: Ints
    banned_links: Ints


class DirectArcs(NamedTuple):
    """The trip at position p of those offered is linked directly to the positions `first[p]` to before `until[p]`.

    The position after the last trip's is the end of the line.

    Attributes:
        states: how many counts of working days in a row are told apart.
    """

    detail: Detail
    states: int
    first: Ints
    until: Ints


def direct_arcs(
    trips: Records, choices: Records, remembered: Ints, offered: Ints, required: Mask, states: int, links: Links
) -> DirectArcs:
    """`required` is by position in `offered`. Rest and fatigue make a trip matter until the time in `remembered`."""
    own, chosen, positions = trips[offered], choices[offered], np.arange(len(offered))
    rested = np.searchsorted(own["starts"], own["ready"])
    # No arc passes a required trip by, even one that cannot be flown after this one.
    stops = np.append(np.flatnonzero(required), len(offered))
    first = np.minimum(rested, stops[np.searchsorted(stops, positions, side="right")])

    streaks = np.maximum(
        np.searchsorted(own["starts"], remembered[offered]),
        _after_last_up_to(chosen["streak_from"], chosen["streak_to"] + 1),
    )
    history = np.maximum(streaks, _after_last_up_to(own["first_day"], own["first_day"] + own["separation"] - 1))
    if states * int((history - first).sum()) <= _MOST_ARCS:
        detail, until = Detail.HISTORY, history
        _trim_to_history(trips, choices, offered, streaks, until)
    elif states * int((streaks - first).sum()) <= _MOST_ARCS:
        detail, until = Detail.STREAKS, streaks
    else:
        detail, until = Detail.DAYS, np.maximum(rested, _after_last_up_to(own["first_day"], own["last_day"]))
    if len(links.banned_links) or (links.forced_previous != FREE).any():
        _extend_to_links(offered, links, until)
    return DirectArcs(detail, states if detail >= Detail.STREAKS else 1, first, until)


def _after_last_up_to(days: Ints, limits: Ints) -> Ints:
    """For each limit, the position after the last of the days that does not exceed it."""
    return np.searchsorted(np.minimum.accumulate(days[::-1])[::-1], limits, side="right")


@lean_kernel
def _trim_to_history(trips: Records, choices: Records, offered: Ints, least: Ints, until: Ints) -> None:
    """Lower each of `until`, to no less than `least`, while the last trip before it violates no more history."""
    for position, trip in enumerate(offered):
        while until[position] > least[position]:
            after = offered[until[position] - 1]
            same_kind = trips[trip].kind != NO_KIND and trips[after].kind == trips[trip].kind
            if same_kind and history_violated(trips, choices, trip, after) > choices[after].history:
                break
            until[position] -= 1


@lean_kernel
def _extend_to_links(offered: Ints, links: Links, until: Ints) -> None:
    """Raise each of `until` beyond the last trip that is banned from following, or can follow no other."""
    unforced = links.forced_previous[:0]
    for position, trip in enumerate(offered):
        for later in range(until[position], len(offered) + 1):
            after = offered[later] if later < len(offered) else TERMINAL
            banned = not link_allowed(trip, after, unforced, unforced, links.banned_links)
            if banned or (after != TERMINAL and links.forced_previous[after] == trip):
                until[position] = later + 1
