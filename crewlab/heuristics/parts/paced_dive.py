"""A dive that never turns back, and takes steps as large as its time demands."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np

from crewlab.heuristics.parts.shrinking_lp import ShrinkingLp, tasks_covered
from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.node import SolvedNode
from crewlab.model.round import RestrictedLp
from crewlab.runtime.arrays import Mask
from crewlab.runtime.deadline import Deadline
from crewlab.search.context import Search

# Of the rounds before the first step, one in so many prices on the whole network.
_WHOLE_EVERY = 6
# Until one has been timed, a whole round is taken to last as long as this many partial ones.
_WHOLE_COST = 2.0
# The time that is kept for the steps, in partial rounds; and for mopping up, in whole ones.
_STEP_ROUNDS = 4.0
_MOPPING_ROUNDS = 1.0
# No step covers less than this share of the tasks that were open at first. When no more is left, mopping up begins.
_LEAST_SHARE = 0.0025
# However many columns have reached the threshold, a step covers at most this many times its share.
_MOST_STEP = 2.0
# An LP that can fall by this share is improved before the first step, if there is time.
_FAR_FROM_OPTIMAL = 0.02
# One that can fall by this share leaves the steps only the time of so many partial rounds.
_VERY_FAR_FROM_OPTIMAL, _FEWEST_STEP_ROUNDS = 0.1, 1.0
# The pace goes by the time of so many steps, of which about this part does not shrink with the open tasks.
_STEPS_TIMED = 4
_FIXED_PART = 0.12
# A column with less is not in use, as far as an approximate LP can tell.
_LEAST_VALUE = 0.02


@dataclass(frozen=True)
class Pace:
    """How a paced dive goes while it has time enough.

    Attributes:
        engine_steps: of `lp=pdhg`, for each LP.
        alpha: before a step, columns are rewarded by alpha x^2 times the mean cost of their rows.
        threshold: a step takes the columns from this value on, up to twice its share.
        step_share: it goes on to lesser values until it has covered this share of the open tasks.
        whole_every: after one step in so many, pricing is on the whole network, and else partial.
        mending_rounds: a step may be followed by so many further rounds, unless the dive is in a hurry.
        accuracy: rounds end once the LP can fall by no more than about this share.
    """

    engine_steps: int = 200
    alpha: float = 0.007
    threshold: float = 0.95
    step_share: float = 0.03
    whole_every: int = 12
    mending_rounds: int = 2
    accuracy: float = 0.003

    def __post_init__(self) -> None:
        for name in ("engine_steps", "whole_every"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        require(self.mending_rounds >= 0, f"mending_rounds must not be negative, not {self.mending_rounds}")
        for name in ("alpha", "accuracy"):
            require(0 <= getattr(self, name) < 1, f"{name} must be at least 0 and below 1, not {getattr(self, name)}")
        for name in ("threshold", "step_share"):
            require(0 < getattr(self, name) <= 1, f"{name} must be above 0 and at most 1, not {getattr(self, name)}")


class PacedDive:
    """First `converge`, then `cover`. The deadlines that they are given only set the pace: the run's own ends them."""

    def __init__(self, lp: ShrinkingLp, pace: Pace, round_seconds: float = 0.0) -> None:
        self.lp = lp
        self.pace = pace
        self.clock = lp.run.deadline.clock
        self.round_seconds = round_seconds
        self.whole_seconds: float | None = None
        self.step_seconds: list[float] = []
        self.was_hurried = False

    def complete(self, search: Search, start: RestrictedLp | SolvedNode, deadline: Deadline) -> None:
        """Dive from an LP solution of the search, and offer what comes of it, also if time runs out."""
        lp = self.lp
        lp.start_from(search.pool, start.columns, start.values, start.duals)
        for taken in start.restrictions.taken:
            lp.take(taken.on_first_rows(len(search.master.rows)))
        try:
            if isinstance(start, RestrictedLp):
                self._catch_up(deadline)
            self.cover(lp.lacking, deadline)
        finally:
            search.offer(lp.rounded())

    def converge(self, rounds: int, deadline: Deadline) -> None:
        """Generate columns until the LP is about optimal, or the rest of the time is needed to cover the tasks."""
        for number in range(1, rounds + 1):
            whole = number % _WHOLE_EVERY == 0
            needed = (self._whole_round if whole else self.round_seconds) + _STEP_ROUNDS * self.round_seconds
            if self._spare_seconds(deadline) < needed:
                self.was_hurried = True
                return
            if self._round(whole) <= self.pace.accuracy and whole:
                return

    def cover(self, due: Mask, deadline: Deadline) -> None:
        """Take columns, and price on what they leave, until no column that is left pays for any of the due tasks."""
        lp = self.lp
        tasks = int(np.count_nonzero(lp.lacking & due))
        few = _LEAST_SHARE * tasks
        for number in itertools.count(1):
            lacking = lp.lacking & due
            covered = float(np.sum(1 - np.minimum(lp.unmet()[lacking], 1)))
            if covered <= few:
                break
            began = self.clock.now()
            share = self._share(deadline, covered / max(few, 1.0))
            if number == 1:
                # In a hurry, the many small steps at the end would take the time from the large ones.
                few *= min(share, 1.0) / self.pace.step_share
            if not len(columns := self._step(lacking, max(share * covered, few))):
                break
            lp.take(columns)
            # However few the steps are, tasks that need a rare deadhead get it while there is still a choice.
            enters_last_third = covered > tasks / 3 >= covered - len(columns.rows)
            whole = number % self.pace.whole_every == 0 or enters_last_third
            lp.solve()
            improvement = self._round(whole)
            if not whole:
                self.step_seconds.append(self.clock.now() - began)
            for _ in range(self.pace.mending_rounds if share == self.pace.step_share else 0):
                if improvement > self.pace.accuracy:
                    improvement = self._round(whole=False)
        self.mop_up(due, deadline)

    def _catch_up(self, deadline: Deadline) -> None:
        """Columns taken from an LP that is far from optimal cost more than large steps do."""
        improvement = 1.0
        while improvement > _FAR_FROM_OPTIMAL:
            step_rounds = _FEWEST_STEP_ROUNDS if improvement > _VERY_FAR_FROM_OPTIMAL else _STEP_ROUNDS
            if self._spare_seconds(deadline) <= (1 + step_rounds) * self.round_seconds:
                return
            improvement = self._round(whole=False)

    def _share(self, deadline: Deadline, most_steps: float) -> float:
        """Of the open tasks, for the next step.

        If a step's time were in proportion to what is open, steps of a share s would last 1 / s times the latest. But
        a part of that time is fixed, and is paid in each of about log(most_steps) / s steps.
        """
        latest = self.step_seconds[-_STEPS_TIMED:] or [self.round_seconds]
        needed = float(np.mean(latest)) * (1 + _FIXED_PART * math.log(max(most_steps, 1.0)))
        share = needed / max(self._spare_seconds(deadline), 1e-9)
        self.was_hurried = self.was_hurried or share > self.pace.step_share
        return max(self.pace.step_share, share)

    def mop_up(self, due: Mask, deadline: Deadline) -> None:
        """The last tasks need whatever deadheads there are, at whatever cost up to the price of slack."""
        lp = self.lp
        while (lacking := lp.lacking & due).any():
            lp.insist_on(lacking)
            self._round(whole=True)
            is_hurried = deadline.remaining < 2 * _MOPPING_ROUNDS * self._whole_round
            columns = self._step(lacking, np.count_nonzero(lacking) * (1.0 if is_hurried else 0.7))
            if not len(columns) and not len(columns := lp.paying(lacking)):
                return
            lp.take(columns)
            lp.solve()

    def _round(self, whole: bool) -> float:
        began = self.clock.now()
        improvement = self.lp.price(whole)
        self.lp.solve()
        if whole:
            self.whole_seconds = self.clock.now() - began
        else:
            self.round_seconds = self.clock.now() - began
        return improvement

    def _step(self, lacking: Mask, wanted: float) -> Columns:
        """Columns on the lacking tasks that fit together, largest values first, which cover about `wanted` of them."""
        lp = self.lp
        lp.sharpen(self.pace.alpha)
        candidates = np.flatnonzero((lp.values > _LEAST_VALUE) & (tasks_covered(lp.columns, lacking) > 0))
        order = lp.fitting(candidates[np.argsort(-lp.values[candidates], kind="stable")])
        columns = lp.columns.take(order)
        covered = np.cumsum(tasks_covered(columns, lacking))
        at_threshold = int(np.count_nonzero(lp.values[order] >= self.pace.threshold))
        least, most = np.searchsorted(covered, [wanted, _MOST_STEP * wanted]).tolist()
        count = max(min(at_threshold, most), least + 1)
        lp.run.counts["paced_steps"] += 1
        return columns.take(np.arange(min(count, len(columns))))

    @property
    def _whole_round(self) -> float:
        return _WHOLE_COST * self.round_seconds if self.whole_seconds is None else self.whole_seconds

    def _spare_seconds(self, deadline: Deadline) -> float:
        return deadline.remaining - _MOPPING_ROUNDS * self._whole_round
