"""The search of one source of a network of legs."""

from __future__ import annotations

import math
import threading
from typing import NamedTuple

import numpy as np

from crewlab.model.leg_graph import ROLES, LegGraph, LegSource
from crewlab.pricing.legs.completion_bounds import BY_AWAY, BY_CREDIT, BY_GUARANTEE, PERIODS, LegBounds, fill_bounds
from crewlab.pricing.legs.labelling import DONE, FIRST_FREE, NO_ROOM, WORK_LEFT, Labels, label_nodes
from crewlab.pricing.legs.labels import USE
from crewlab.pricing.legs.routes import candidates, complete
from crewlab.pricing.paths.driver import ATTRACTIVE
from crewlab.runtime.arrays import Floats, Ragged
from crewlab.runtime.deadline import Deadline

# Comparisons of labels: some hundredths of a second.
_WORK_BETWEEN_POLLS = 2**22
# A search that needs more rows of labels gives up, and keeps only its completion bound. They take some 600 MB.
_MOST_ROWS = 2**22
_FIRST_ROWS = 2**12
# A wider search is after the last few routes, which greedy completion does not find.
_WIDEST_COMPLETED = 8


class Routes(NamedTuple):
    """The result of searching one source.

    Attributes:
        estimates: the routes' modelled reduced costs.
        floor: no path is modelled below this.
        is_exact: no label was dropped that could have led to a better path than the best of the routes.
    """

    routes: Ragged
    estimates: Floats
    floor: float
    is_exact: bool


class LegSearch:
    """Each thread keeps its large arrays from one source to the next."""

    def __init__(self, paths: int, overlap: int) -> None:
        self.paths = paths
        self.overlap = overlap
        self.arrays = threading.local()

    def __call__(self, graph: LegGraph, source: LegSource, width: int, is_rough: bool, deadline: Deadline) -> Routes:
        """A rough search does without the completion bound of the time away, which seldom decides the pay."""
        deadline.check()
        last_form = BY_GUARANTEE if graph.pay.guarantee else BY_CREDIT
        if graph.pay.away_rate and not is_rough:
            last_form = BY_AWAY
        bounds = self._bounds(graph, source, last_form + 1)
        first_day = slice(ROLES * source.first_leg, ROLES * source.next_day_leg)
        may_begin = graph.may_begin[first_day]
        floor = float(bounds.opening[BY_CREDIT, : len(may_begin)][may_begin].min(initial=math.inf))
        labels = self._labels(graph, source, bounds, width, deadline) if floor < ATTRACTIVE else None
        if labels is None:
            return Routes(Ragged.of([]), np.empty(0), floor, floor >= ATTRACTIVE)

        found, estimates, least = candidates(graph, source, labels, width <= _WIDEST_COMPLETED)
        in_order = found[np.argsort(estimates, kind="stable")]
        starts, steps, costs = complete(graph, source, bounds, labels.rows, in_order, self.paths, self.overlap)
        dropped = float(labels.cutoff.min())
        floor = max(floor, min(least, dropped))
        return Routes(Ragged(starts, steps), costs, floor, dropped >= least)

    def _bounds(self, graph: LegGraph, source: LegSource, forms: int) -> LegBounds:
        places, legs = ROLES * (source.end_leg - source.first_leg), slice(source.first_leg, source.end_leg)
        longest_duty = float((graph.rules.deadline[legs, 0] - graph.departs[legs]).max(initial=0))
        minutes = 1 + int(longest_duty) // (PERIODS - 1)
        bounds = LegBounds(
            after=self._array("after", forms * places * PERIODS).reshape(forms, places, PERIODS),
            entering=self._array("entering", forms * places).reshape(forms, places),
            opening=self._array("opening", 3 * places).reshape(3, places),
            period=np.zeros(places, np.int32),
            per_minute=1 / minutes,
        )
        fill_bounds(graph, source, bounds)
        return bounds

    def _labels(
        self, graph: LegGraph, source: LegSource, bounds: LegBounds, width: int, deadline: Deadline
    ) -> Labels | None:
        """None if they are too many."""
        places, columns = len(bounds.period), USE + len(graph.uses.limits)
        first, held, room = np.zeros((3, places), np.int64)
        labels = Labels(self._rows(_FIRST_ROWS, columns), first, held, room, np.full(places, ATTRACTIVE), width)
        progress = np.array([-1, FIRST_FREE, _WORK_BETWEEN_POLLS])
        while (outcome := label_nodes(graph, source, bounds, labels, progress)) != DONE:
            deadline.check()
            progress[WORK_LEFT] = _WORK_BETWEEN_POLLS
            if outcome == NO_ROOM:
                if len(labels.rows) >= _MOST_ROWS:
                    return None
                rows = self._rows(2 * len(labels.rows), columns)
                rows[: len(labels.rows)] = labels.rows
                labels = labels._replace(rows=rows)
        return labels

    def _rows(self, least: int, columns: int) -> Floats:
        self._array("rows", least * columns)
        rows: Floats = self.arrays.rows
        return rows[: len(rows) // columns * columns].reshape(-1, columns)

    def _array(self, name: str, size: int) -> Floats:
        if len(getattr(self.arrays, name, ())) <= size:
            setattr(self.arrays, name, np.empty(size + 1))
        array: Floats = getattr(self.arrays, name)
        return array[:size]
