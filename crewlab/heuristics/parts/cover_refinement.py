"""A cover that is improved part by part, each on a core of columns that is chosen by duals of its own."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from crewlab.heuristics.parts.cover_cores import cooled_duals, core_of, least_of_rows
from crewlab.heuristics.parts.weighted_rows import cheapest_cover
from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.run import Run

# Temperatures and noise are shares of the cost of a typical good column.
_FIRST_TEMPERATURES = np.geomspace(0.3, 0.015, 11)
_PART_TEMPERATURES = np.array([0.04, 0.02, 0.015])
_CORE_NOISE = 0.035
_WASTE_NOISE = 0.2
# The parts choose among so many columns of each row, so that they need no pass over the whole pool.
CANDIDATES_PER_ROW = 60
# A part frees a share of the cover that is drawn from this range.
_FREED_SHARES = 0.5, 0.8
# These keep a part of a very large problem short.
_MOST_FREED = 300
_MOST_ROWS_PAID = 2000
# After so many parts in a row that did not lower its cost, the cover is given up for a new one.
_STALE_PARTS = 30


class Refinement:
    """Holds one cover, which may be dearer than the run's best. Costs must be positive, and each row have a column.

    Attributes:
        steps: of the local search so far.
        least_cost: of all covers that it has held.
    """

    def __init__(self, master: Master, per_row: int, steps_per_row: int, run: Run) -> None:
        pool = master.columns
        self.run = run
        self.per_row = per_row
        self.steps_per_row = steps_per_row
        self.steps = 0
        ratios = pool.costs / np.maximum(pool.lengths, 1)
        cheapest = least_of_rows(pool.starts, pool.rows, ratios, pool.row_count, 1)[:, 0]
        self.typical_cost = float(pool.costs[cheapest].mean())
        # Costs that differ by less count as equal.
        self.resolution = max(master.cost_step / 2, 1e-6 * self.typical_cost)
        self.duals = cooled_duals(pool, ratios[cheapest], self.typical_cost * _FIRST_TEMPERATURES, run.deadline)
        candidates = core_of(pool, pool.reduced_costs(self.duals), CANDIDATES_PER_ROW)
        self.candidates = pool.take(candidates[np.argsort(pool.costs[candidates], kind="stable")])
        self.cover: Columns | None = None
        self.least_cost = math.inf
        self.stale_parts = 0

    def adopt_if_best(self, cover: Columns) -> None:
        if cover.costs.sum() < self.least_cost - self.resolution:
            self._hold(cover)
            self.stale_parts = 0

    def next_cover(self) -> Columns | None:
        """Solve one part again. A new solution of equal cost is taken too, so that the search moves along a plateau."""
        if self.cover is None or self.stale_parts >= _STALE_PARTS:
            kept, cost = self.candidates.take([]), math.inf
        else:
            kept, cost = self._least_wasteful(self.cover), float(self.cover.costs.sum())
        self.stale_parts += 1
        cover = self._completed(kept, cost + self.resolution)
        if cover is not None:
            self._hold(cover)
            if cover.costs.sum() < cost - self.resolution:
                self.stale_parts = 0
        return cover

    def _hold(self, cover: Columns) -> None:
        self.cover = cover
        self.least_cost = min(self.least_cost, float(cover.costs.sum()))

    def _least_wasteful(self, cover: Columns) -> Columns:
        """The columns to hold fixed. The gap between a cover and the duals' bound is shared out as their waste.

        That is a column's reduced cost, plus its share of the duals of the rows that are covered more than once.
        """
        random, counts = self.run.random, cover.activity()
        waste = cover.reduced_costs(self.duals / counts)
        waste += _WASTE_NOISE * self.typical_cost * random.random(len(cover))
        freed = min(math.ceil(random.uniform(*_FREED_SHARES) * len(cover)), _MOST_FREED)
        return cover.take(np.argsort(-waste)[freed:])

    def _completed(self, kept: Columns, cutoff: float) -> Columns | None:
        """The best cover below the cutoff that the local search finds with these columns in it."""
        is_open = kept.activity() == 0
        if not is_open.any():
            return kept
        part = self._distinct_on(is_open)
        core = part.take(self._core(part, self.duals[is_open]))
        steps = core.row_count + self.steps_per_row * min(core.row_count, _MOST_ROWS_PAID)
        self.steps += steps
        left = cutoff - float(kept.costs.sum())
        found = cheapest_cover(core, left, self.resolution, steps, self.run.random, self.run.deadline)
        return None if found is None else Columns.join([kept, self.candidates.take(core.keys[found])])

    def _distinct_on(self, is_open: Mask) -> Columns:
        """The candidates on the open rows, with their positions as keys. Of those that are alike, the cheapest."""
        part = replace(self.candidates, identities=None).on_rows(is_open)
        # Only equal sets of rows have equal sums of random numbers. The candidates are in ascending order of cost.
        signatures = part.at_costs(np.zeros(len(part))).reduced_costs(self.run.random.random(part.row_count))
        _, firsts = np.unique(signatures, return_index=True)
        return part.take(firsts[part.lengths[firsts] > 0])

    def _core(self, part: Columns, duals: Floats) -> Ints:
        """The noise gives a part that comes up again other columns."""
        duals = cooled_duals(part, duals, self.typical_cost * _PART_TEMPERATURES, self.run.deadline)
        noise = _CORE_NOISE * self.typical_cost * self.run.random.random(len(part))
        return core_of(part, part.reduced_costs(duals) + noise, self.per_row)
