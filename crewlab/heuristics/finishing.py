"""`heuristics=[finishing]`: a run plans for its time limit."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from crewlab.heuristics.parts.paced_dive import Pace, PacedDive
from crewlab.heuristics.parts.shrinking_lp import ShrinkingLp
from crewlab.model.errors import require
from crewlab.model.node import SolvedNode
from crewlab.model.round import RestrictedLp
from crewlab.registry import register
from crewlab.runtime.deadline import Deadline
from crewlab.search.context import Search

# With no more time left than so many rounds take, the root and a dive after it cannot both end.
_LEAST_ROUNDS = 12
# The early schedule may take as long as so many of the root's rounds.
_EARLY_ROUNDS = 12
# However little a dive has left open, mopping up takes this share of the reserve.
_LEAST_OPEN_SHARE = 0.25
# The last dive aims to end when this share of its time is used up; or the second, if that leaves it so many of the
# root's rounds. The rest then goes into a bound.
_AIM = 0.92
_AIM_BEFORE_PROOF = 0.55
_ROUNDS_BEFORE_PROOF = 14
_STEERED = "The time limit steered this run: heuristics=finishing {}, so a rerun may differ."


@dataclass
class _Watch:
    """How long the root's rounds take, and what has been done about it."""

    began: float
    first_remaining: float
    rounds: int = 0
    round_seconds: float = 0.0
    has_early_schedule: bool = False
    has_finished: bool = False
    has_proven: bool = False


@register("heuristics", "finishing")
@dataclass(frozen=True)
class Finishing(Pace):
    """When time runs short and there is no good schedule, dive from the present LP at a pace that ends in time.

    If the root was cut short, its duals then give a bound. The search goes on where it was.
    Without a time limit, or with an ample one, this does nothing.

    Attributes:
        reserve: time is short when less is left than so many of the root's rounds take.
        reserve_share: and less than this share of the time that the search had.
        early: a root that has used this share of the time limit is interrupted once before that, for a quick
            schedule; with 1 it is not.
        good_enough: a schedule that costs at most this share more than the present LP needs no other.
    """

    reserve: float = 70.0
    reserve_share: float = 0.55
    early: float = 0.25
    good_enough: float = 0.02

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.reserve < math.inf, f"reserve must be positive, not {self.reserve}")
        for name in ("reserve_share", "early"):
            require(0 <= getattr(self, name) <= 1, f"{name} must lie between 0 and 1, not {getattr(self, name)}")
        require(self.good_enough >= 0, f"good_enough must not be negative, not {self.good_enough}")

    def in_root_round(self, search: Search, lp: RestrictedLp) -> None:
        deadline = search.run.deadline
        if search.master.network is None or deadline.at == math.inf:
            reason = "the columns are listed" if search.master.network is None else "there is no time limit"
            search.run.has_no_effect(self, reason)
            return
        now = deadline.clock.now()
        if self not in search.memory:
            search.memory[self] = _Watch(now, deadline.remaining)
            return
        watch = search.memory[self]
        watch.rounds += 1
        watch.round_seconds = (now - watch.began) / watch.rounds
        is_short = deadline.remaining < max(self._reserve(watch), _LEAST_ROUNDS * watch.round_seconds)
        if not watch.has_finished and self._is_needed(search, lp.objective):
            if is_short:
                is_roomy = _AIM_BEFORE_PROOF * deadline.remaining > _ROUNDS_BEFORE_PROOF * watch.round_seconds
                self._finish(search, lp, watch, _AIM_BEFORE_PROOF if is_roomy else _AIM)
            elif not watch.has_early_schedule and now >= self.early * deadline.at:
                self._build_early(search, lp, watch)
        is_last_chance = watch.has_finished or deadline.remaining < (1 - _AIM_BEFORE_PROOF) * self._reserve(watch)
        if is_last_chance and not watch.has_proven and not self._is_proven(search, lp.objective):
            watch.has_proven = True
            search.run.notes.append(_STEERED.format("worked for a bound when time ran short"))
            search.prove(lp.duals[: len(search.master.rows)])

    def on_fractional(self, search: Search, node: SolvedNode) -> None:
        """A dive that has less left to cover needs less time."""
        watch = search.memory.get(self)
        if watch is None or watch.has_finished or not self._is_needed(search, node.objective):
            return
        open_share = max(float(np.mean(node.restrictions.open_rows)), _LEAST_OPEN_SHARE)
        if search.run.deadline.remaining < open_share * self._reserve(watch) / 2:
            self._finish(search, node, watch, _AIM)

    def _is_needed(self, search: Search, lp_value: float) -> bool:
        return search.run.objective > lp_value + self.good_enough * search.run.avoidable(lp_value)

    def _is_proven(self, search: Search, lp_value: float) -> bool:
        run = search.run
        return search.is_over or lp_value - run.lower_bound <= run.gap * run.avoidable(lp_value)

    def _build_early(self, search: Search, lp: RestrictedLp, watch: _Watch) -> None:
        """Not if the last dive is due soon anyway."""
        deadline = search.run.deadline
        watch.has_early_schedule = True
        if deadline.remaining > self._reserve(watch) + 2 * _EARLY_ROUNDS * watch.round_seconds:
            began = deadline.clock.now()
            search.run.notes.append(_STEERED.format("built a schedule during a long root"))
            self._dive(search, lp, watch, deadline.within(_EARLY_ROUNDS * watch.round_seconds))
            watch.began += deadline.clock.now() - began

    def _reserve(self, watch: _Watch) -> float:
        return min(self.reserve * watch.round_seconds, self.reserve_share * watch.first_remaining)

    def _finish(self, search: Search, start: RestrictedLp | SolvedNode, watch: _Watch, aim: float) -> None:
        watch.has_finished = True
        search.run.notes.append(_STEERED.format("built a schedule when time ran short"))
        self._dive(search, start, watch, search.run.deadline.share(aim))

    def _dive(self, search: Search, start: RestrictedLp | SolvedNode, watch: _Watch, deadline: Deadline) -> None:
        search.run.counts["finishes"] += 1
        with search.run.phase("finishing"):
            # Its rounds are lighter than the root's.
            dive = PacedDive(ShrinkingLp(search, self.engine_steps), self, watch.round_seconds / 2)
            dive.complete(search, start, deadline)
