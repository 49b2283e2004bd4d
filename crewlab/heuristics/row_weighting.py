"""`heuristics=[row_weighting]`: a local search for set covering, which needs no LP."""

from __future__ import annotations

import math
from dataclasses import dataclass

from crewlab.heuristics.parts.cover_refinement import CANDIDATES_PER_ROW, Refinement
from crewlab.model.errors import require
from crewlab.model.master import Master
from crewlab.registry import register
from crewlab.search.context import Search

# So many steps of the local search take about as long as one unit of the tree's work.
_STEPS_PER_UNIT = 2
# With fewer columns the root is solved about as soon as a turn would end, and it often settles the problem.
_LARGE_POOL = 10_000
# The search adds and subtracts costs, so the least must not vanish beside the greatest.
_WIDEST_COST_RATIO = 1e9


@register("heuristics", "row_weighting")
@dataclass(frozen=True)
class RowWeighting:
    """Solve the most wasteful part of a cover again and again, by a local search that weighs the rows it leaves open.

    Attributes:
        parts: a turn solves so many.
        per_row: the search in a part has so many columns of each row, those of least reduced cost.
        steps_per_row: and makes so many steps for each row.
    """

    parts: int = 10
    per_row: int = 5
    steps_per_row: int = 50

    def __post_init__(self) -> None:
        for name in ("parts", "per_row", "steps_per_row"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        require(self.per_row <= CANDIDATES_PER_ROW, f"per_row must be at most {CANDIDATES_PER_ROW}, not {self.per_row}")

    def at_start(self, search: Search) -> None:
        obstacle = _obstacle(search.master)
        if obstacle:
            search.run.has_no_effect(self, obstacle)
            search.memory[self] = None
        elif len(search.master.columns) >= _LARGE_POOL:
            self.when_idle(search)

    def is_ready(self, search: Search) -> bool:
        return self not in search.memory or search.memory[self] is not None

    def when_idle(self, search: Search) -> None:
        run = search.run
        with run.phase("row_weighting"):
            if self not in search.memory:
                search.memory[self] = Refinement(search.master, self.per_row, self.steps_per_row, run)
            refinement: Refinement = search.memory[self]
            if search.best is not None:
                refinement.adopt_if_best(search.best)
            began = refinement.steps
            for _ in range(self.parts):
                cover = refinement.next_cover()
                run.counts["cover_parts"] += 1
                if cover is not None and search.offer(cover) and search.is_over:
                    break
        run.work.units += 1 + (refinement.steps - began) // _STEPS_PER_UNIT


def _obstacle(master: Master) -> str:
    pool = master.columns
    if not master.has_unit_rows(upper=math.inf):
        return "it needs listed columns, and rows that each need at least one"
    if not pool.costs.min() * _WIDEST_COST_RATIO > pool.dearest_cost:
        return "it needs positive costs that span fewer than nine digits"
    if not pool.covered_rows().all():
        return "a row has no column"
    return ""
