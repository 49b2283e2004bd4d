"""`heuristics=[cut_diving]`: dives that tighten the LP with subset rows at every step."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crewlab.branching.follow_ons import follow_ons
from crewlab.cuts.subset_rows import SubsetRowCuts
from crewlab.heuristics.parts.time_windows import TimeWindows
from crewlab.model.added_rows import AddedRow
from crewlab.model.decisions import Decision, Link
from crewlab.model.errors import require
from crewlab.model.node import SolvedNode
from crewlab.model.subset_rows import SubsetRow
from crewlab.registry import register
from crewlab.runtime.run import Run
from crewlab.runtime.tolerances import REDUCED_COST
from crewlab.search.context import Search
from crewlab.search.dive import DiveSettings

_CUTS = SubsetRowCuts()
# A follow-on is as good as decided if its rivals have less flow, or if it has.
_SETTLED = 0.03
# Whatever the threshold, follow-ons with up to this much less flow than the best may be fixed with it.
_NEAR_BEST = 0.1
# Holding the rest of a schedule fixed changes the LP, so a window gets so many rounds of cuts before any fixing.
_WINDOW_CUT_ROUNDS = 2
# As in `heuristics=[windows]`.
_MARGIN = 0.15
_WIDENING = 0.25
# The run's branching strategy settles the little that is left at the end.
_FINISH = DiveSettings(dead_ends=2)


@dataclass
class _Progress:
    """Of one run. `failures` counts the windows in a row that brought nothing."""

    windows: TimeWindows | None = None
    failures: int = 0
    root_dives: int = 0


@register("heuristics", "cut_diving")
@dataclass(frozen=True)
class CutDiving:
    """Fix a few follow-ons, add the subset rows that the LP breaks, and go on: in windows of time, and from the root.

    It is for networks whose LP lies well below the optimum, as under base limits, where bold fixings lose too much.

    Attributes:
        threshold: follow-ons with this much flow may be fixed together, if no column in use joins their tasks.
        tasks_per_link: a step fixes one follow-on, and one more for each so many open tasks.
        rise: a step that lifts the LP value by more than this share is tried again with a third of its follow-ons.
        width: of the first windows, as a multiple of the length of a long column.
        noise: flows are shifted at random within a range of this size, so that dives differ.
        patience: after so many windows in a row without a gain it dives from the root. Each such dive doubles this.
    """

    threshold: float = 0.6
    tasks_per_link: int = 80
    rise: float = 0.0015
    width: float = 2.0
    noise: float = 0.2
    patience: int = 8

    def __post_init__(self) -> None:
        require(0 < self.threshold <= 1, f"threshold must be above 0 and at most 1, not {self.threshold}")
        for name in ("tasks_per_link", "patience"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        for name in ("rise", "width"):
            require(0 < getattr(self, name) < np.inf, f"{name} must be positive, not {getattr(self, name)}")
        require(0 <= self.noise <= 1, f"noise must lie between 0 and 1, not {self.noise}")

    def is_ready(self, search: Search) -> bool:
        if search.master.network is None:
            search.run.has_no_effect(self, "the columns are listed, not priced")
            return False
        return True

    def when_idle(self, search: Search) -> None:
        run, before = search.run, search.run.objective
        progress = search.memory.setdefault(self, _Progress())
        run.work.units += 1
        run.counts["cut_dives"] += 1
        has_windows = search.best is not None and search.master.steps is not None
        with run.phase("cut_diving"):
            if has_windows and progress.failures < self.patience * 2**progress.root_dives:
                if progress.windows is None:
                    progress.windows = TimeWindows(search, _MARGIN, _WIDENING, self._dive_in_window, self.width)
                progress.windows.try_one()
                progress.failures = 0 if run.objective < before else progress.failures + 1
            else:
                self._dive(search.below(()), search.root, self.noise if progress.root_dives else 0.0)
                progress.root_dives += 1
                progress.failures = 0

    def _dive_in_window(self, part: Search, node: SolvedNode) -> None:
        for _ in range(_WINDOW_CUT_ROUNDS):
            if _is_promising(part, node) and (cuts := _CUTS.separate(node, part.run)):
                node = part.solve([*_without_idle_cuts(node), *cuts], node)
        self._dive(part, node, self.noise)

    def _dive(self, search: Search, node: SolvedNode, noise: float) -> None:
        while _is_promising(search, node):
            links = self._links(node, noise, search.run)
            if not links:
                search.dive(node, _FINISH)
                return
            node = self._step(search, node, links)

    def _step(self, search: Search, node: SolvedNode, links: list[Link]) -> SolvedNode:
        """The node below, with new cuts and the first of the links. One that costs too much alone may be banned."""
        held = [*_without_idle_cuts(node), *_CUTS.separate(node, search.run)]
        tolerated = node.objective + self.rise * search.run.avoidable(node.objective)
        child = search.solve([*held, *links], node)
        while child.objective > tolerated and len(links) > 1:
            links = links[: max(1, len(links) // 3)]
            child = search.solve([*held, *links], node)
        if child.objective <= tolerated:
            return child
        banned = search.solve([*held, Link(links[0].before, links[0].after, forced=False)], node)
        return banned if banned.objective < child.objective else child

    def _links(self, node: SolvedNode, noise: float, run: Run) -> list[Link]:
        """The follow-ons to force, the surest first."""
        assert node.master.network is not None
        tasks = node.master.network.tasks
        columns, values = node.snapped()
        if not len(columns):
            return []
        links = follow_ons(columns, values, node.restrictions)
        undecided = np.flatnonzero((links.rival > _SETTLED) & (links.flow > _SETTLED))
        scores = links.flow[undecided] + noise * (run.random.random(len(undecided)) - 0.5)
        order = np.argsort(-scores, kind="stable")
        order = order[scores[order] >= min(self.threshold, scores.max(initial=-np.inf) - _NEAR_BEST)]

        most = 1 + np.count_nonzero(node.restrictions.open_rows[:tasks]) // self.tasks_per_link
        by_task = columns.on_first_rows(tasks).matrix().tocsr()
        is_disturbed = np.zeros(len(columns), np.bool_)
        chosen: list[Link] = []
        for position in undecided[order].tolist():
            link = links.link(position, forced=True)
            through = by_task[[step for step in (link.before, link.after) if 0 <= step < tasks]].indices
            if not is_disturbed[through].any():
                chosen.append(link)
                is_disturbed[through] = True
            if len(chosen) == most:
                break
        return chosen


def _is_promising(search: Search, node: SolvedNode) -> bool:
    """Whether the LP value lies below the incumbent by more than its error, and a better solution is still wanted."""
    return node.objective + search.accuracy * abs(node.objective) / 4 < search.run.objective and not search.is_over


def _without_idle_cuts(node: SolvedNode) -> list[Decision]:
    """The node's decisions, less the subset rows that have no dual."""
    added = [decision for decision in node.decisions if isinstance(decision, AddedRow)]
    duals = node.duals[len(node.duals) - len(added) :]
    idle = {row for row, dual in zip(added, duals, strict=True) if dual > -REDUCED_COST}
    return [decision for decision in node.decisions if not (isinstance(decision, SubsetRow) and decision in idle)]
