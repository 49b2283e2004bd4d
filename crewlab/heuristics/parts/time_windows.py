"""Improves a schedule by solving again what happens in one stretch of time, while the rest is held fixed."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from crewlab.model.added_rows import AddedRow
from crewlab.model.columns import Columns
from crewlab.model.decisions import TERMINAL, Avoid, Decision, Link, Take
from crewlab.model.node import SolvedNode
from crewlab.runtime.arrays import Floats, Mask
from crewlab.search.context import Search

# Looks for a solution below a solved node of a part.
Dive = Callable[[Search, SolvedNode], object]


class TimeWindows:
    """Windows are drawn where the incumbent loses most against the root LP, and widen when they bring nothing.

    At the root's duals, the incumbent's excess over the LP value is the sum of its columns' reduced costs and of what
    its slack costs beyond the duals. That regret, spread over each column's tasks, says where to look.
    """

    def __init__(self, search: Search, margin: float, widening: float, dive: Dive, width: float = 1.0) -> None:
        self.master = search.master
        assert self.master.steps is not None
        self.times, self.shared_times = np.split(self.master.steps.starts, [self.master.steps.tasks])
        # The pool as it is now, since the tree's own goes on to age with its nodes.
        self.search = search.below(())
        self.run = search.run
        self.duals = search.root.duals
        self.margin = margin
        self.widening = widening
        self.dive = dive
        self.width = width
        self.failures = np.zeros(len(self.times))

    def try_one(self) -> None:
        chosen, before = self.search.best, self.run.objective
        assert chosen is not None
        inside = self._window(chosen)
        decisions = [*self.search.root.decisions, *_holding(chosen, inside), self._narrowing(chosen, inside)]
        part = self.search.below(decisions, chosen)
        node = part.solve(decisions)
        if node.objective < before - part.accuracy * abs(before) / 4:
            self.dive(part, node)
        if self.run.objective < before:
            self.failures[inside] /= 2
        else:
            self.failures[inside] += 1

    def _window(self, chosen: Columns) -> Mask:
        """The tasks near one drawn by regret. The unit of width is the length of a long column."""
        weights = (self._regret(chosen) + 1e-9) / (1 + self.failures) ** 2
        centre = self.run.random.choice(len(weights), p=weights / weights.sum())
        horizon = np.ptp(self.times)
        tasks_of_columns = [rows[rows < len(self.times)] for rows in map(chosen.rows_of, range(len(chosen)))]
        spans = [np.ptp(self.times[tasks]) for tasks in tasks_of_columns if len(tasks)]
        unit = max(np.quantile(spans, 0.9) if spans else 0.0, horizon / 32)
        width = unit * (self.width + self.widening * self.failures[centre]) * self.run.random.uniform(0.8, 1.25)
        width = min(width, 0.75 * horizon)
        start = np.clip(self.times[centre] - width / 2, self.times.min(), self.times.max() - width)
        inside = (start <= self.times) & (self.times <= start + width)
        inside[centre] = True
        return inside

    def _narrowing(self, chosen: Columns, inside: Mask) -> Avoid:
        """Shared steps, such as deadheads, would keep the network as wide as ever, so far ones are left out."""
        assert chosen.routes is not None
        first, last = self.times[inside].min(), self.times[inside].max()
        margin = self.margin * (last - first)
        far = (self.shared_times < first - margin) | (self.shared_times > last + margin)
        avoided = np.concatenate([np.zeros(len(self.times), np.bool_), far])
        avoided[chosen.routes.items] = False
        return Avoid(np.flatnonzero(avoided))

    def _regret(self, chosen: Columns) -> Floats:
        rows, tasks = self.master.rows, len(self.times)
        shares = np.maximum(self._with_cuts(chosen).reduced_costs(self.duals), 0) / np.maximum(chosen.lengths, 1)
        regret = np.bincount(chosen.rows, np.repeat(shares, chosen.lengths), len(rows)).astype(np.float64)
        shortfall, _ = rows.slack(chosen.activity())
        short = np.flatnonzero((shortfall > 0) & np.isfinite(rows.shortfall_price))
        regret[short] += shortfall[short] * np.maximum(rows.shortfall_price[short] - self.duals[short], 0)
        return regret[:tasks]

    def _with_cuts(self, chosen: Columns) -> Columns:
        """With their entries in the root's cuts, whose duals are a part of their reduced costs."""
        cuts = [decision for decision in self.search.root.decisions if isinstance(decision, AddedRow)]
        return chosen.with_entries(cut.entries(chosen) for cut in cuts) if cuts else chosen


def _holding(chosen: Columns, inside: Mask) -> list[Decision]:
    """Columns outside the window are taken. The others keep their links outside it, but may swap ends within it."""
    assert chosen.routes is not None
    links: list[Decision] = []
    untouched = []
    for column in range(len(chosen)):
        route = chosen.routes.at(column).tolist()
        # A crew member with an empty line is free to take a trip in the window.
        if route and not any(inside[step] for step in route if step < len(inside)):
            untouched.append(column)
            continue
        for before, after in pairwise([TERMINAL, *route, TERMINAL]):
            tasks = [step for step in (before, after) if 0 <= step < len(inside)]
            if tasks and not inside[tasks].any():
                links.append(Link(before, after, forced=True))
    return [Take(chosen.take(untouched)), *links]
