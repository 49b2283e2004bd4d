"""`heuristics=[rolling_horizon]`: overlapping windows of days, after Saddoune, Desaulniers and Soumis."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from crewlab.heuristics.parts.paced_dive import Pace, PacedDive
from crewlab.heuristics.parts.shrinking_lp import ShrinkingLp
from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.steps import Steps
from crewlab.registry import register
from crewlab.runtime.arrays import Floats, Ints, Mask, positions_in
from crewlab.runtime.deadline import Deadline
from crewlab.search.context import Search

_DAY = 1440.0
# Crews cannot get home from the tasks of a window's last day, so the duals of those say little.
_EDGE = _DAY
# A guessed dual is at most this many times the mean cost per row.
_MOST_GUESS = 5.0
_STEERED = "The time limit steered this run: heuristics=rolling_horizon had to hurry, so a rerun may differ."


@register("heuristics", "rolling_horizon")
@dataclass(frozen=True)
class RollingHorizon(Pace):
    """Before the root, build a schedule window by window. Its columns and the windows' duals are the root's start.

    Each window's LP is solved by column generation, and a dive covers the tasks of its first days for good. The rest
    of the window only looks ahead, and is solved again with the next one.

    Attributes:
        days: a window settles so many.
        overlap: it holds so many further days, which should be enough for a long column.
        lead_in: deadheads may begin so many days before it.
        rounds: of column generation before a window's dive, at most.
        time_share: the windows hurry if they would take more than this share of the time that is left.
        suggest: start the root from the windows' columns and duals.
    """

    days: float = 4.0
    overlap: float = 4.0
    lead_in: float = 1.0
    rounds: int = 40
    time_share: float = 0.6
    suggest: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.days < math.inf, f"days must be positive, not {self.days}")
        for name in ("overlap", "lead_in"):
            require(0 <= getattr(self, name) < math.inf, f"{name} must not be negative, not {getattr(self, name)}")
        require(self.rounds >= 0, f"rounds must not be negative, not {self.rounds}")
        require(0 < self.time_share <= 1, f"time_share must be above 0 and at most 1, not {self.time_share}")

    def at_start(self, search: Search) -> None:
        master = search.master
        if master.network is None or master.steps is None:
            reason = "the columns are listed" if master.network is None else "the steps of this network have no times"
            search.run.has_no_effect(self, reason)
            return
        with search.run.phase("rolling_horizon"):
            sweep = _Sweep(self, search, master.steps)
            try:
                sweep.roll(search.run.deadline.share(self.time_share))
            finally:
                search.offer(sweep.lp.rounded())
            if sweep.dive.was_hurried:
                search.run.notes.append(_STEERED)
            if self.suggest:
                search.suggest(*sweep.guess())


class _Sweep:
    """One pass over the period.

    Attributes:
        duals: of each row, from the last window that held it open, before that window's dive.
        seen: the columns that the windows' LPs held at that point.
    """

    def __init__(self, parameters: RollingHorizon, search: Search, steps: Steps) -> None:
        self.parameters = parameters
        self.steps = steps
        self.times = steps.starts[: steps.tasks]
        self.lp = ShrinkingLp(search, parameters.engine_steps)
        self.dive = PacedDive(self.lp, parameters)
        self.duals = np.zeros(len(search.master.rows))
        self.seen: list[Columns] = []
        # A crew member has one column for the whole period, so no part of it can be settled alone.
        self.is_one_window = search.master.owner_rows is not None
        places = zip(steps.origins[: steps.tasks], steps.destinations, strict=False)
        numbers: dict[tuple[str, str], int] = {}
        self.routes = np.array([numbers.setdefault(pair, len(numbers)) for pair in places])

    def roll(self, deadline: Deadline) -> None:
        parameters, times, lp = self.parameters, self.times, self.lp
        settled_until = trusted_until = -math.inf
        while (waiting := times >= settled_until).any():
            begin = float(times[waiting].min())
            settled_until = begin + parameters.days * _DAY
            end = settled_until + parameters.overlap * _DAY
            if self.is_one_window or end > times.max():
                settled_until = end = math.inf
            starts = self.steps.starts
            inside = (starts >= begin - parameters.lead_in * _DAY) & (starts < end)
            inside[: len(times)] &= waiting
            lp.move_to(inside)
            self._estimate_duals(trusted_until, end)
            trusted_until = end - _EDGE
            due = waiting & (times < settled_until)
            self._settle(due, deadline.share(np.count_nonzero(due) / np.count_nonzero(waiting)))
        # A task that no window could cover may have a column that is longer than the overlap.
        lp.move_to(None)
        self.dive.mop_up(lp.lacking, deadline)

    def guess(self) -> tuple[Columns, Floats, Floats]:
        columns = Columns.join([self.lp.taken, *self.seen])
        columns = columns.take(np.unique(columns.keys, return_index=True)[1])
        return columns, (positions_in(self.lp.taken.keys, columns.keys) >= 0).astype(np.float64), self.duals

    def _settle(self, due: Mask, deadline: Deadline) -> None:
        lp = self.lp
        lp.run.counts["horizon_windows"] += 1
        self.dive.converge(self.parameters.rounds, deadline)
        is_open = lp.restrictions.open_rows
        self.duals[is_open] = lp.duals[is_open]
        self.seen.append(lp.columns)
        self.dive.cover(due, deadline)

    def _estimate_duals(self, trusted_until: float, end: float) -> None:
        """Timetables repeat, so a new task starts from the dual of the same flight on an earlier day."""
        lp = self.lp
        known = np.flatnonzero(self.times < trusted_until)
        if not len(known):
            lp.start_cold()
            return
        new = np.flatnonzero((self.times >= trusted_until) & (self.times < end))
        twins = _twins(self.routes, self.times, known, new)
        most = _MOST_GUESS * lp.scale
        lp.estimate(new, np.where(twins >= 0, np.clip(self.duals[twins], -most, most), lp.scale))
        self.duals[new] = lp.duals[new]
        lp.price(whole=False)
        lp.solve()


def _twins(routes: Ints, times: Floats, known: Ints, new: Ints) -> Ints:
    """For each new task, the known one between the same places that is nearest in the time of day; else -1.

    Of several at the same time of day, it is the latest.
    """
    slots = routes * 4 * _DAY + times % _DAY
    latest_first = known[np.argsort(-times[known], kind="stable")]
    known_slots, firsts = np.unique(slots[latest_first], return_index=True)
    above = np.minimum(np.searchsorted(known_slots, slots[new]), len(known_slots) - 1)
    below = np.maximum(above - 1, 0)
    is_below = np.abs(known_slots[below] - slots[new]) < np.abs(known_slots[above] - slots[new])
    twins = latest_first[firsts[np.where(is_below, below, above)]]
    return np.where(routes[twins] == routes[new], twins, -1)
