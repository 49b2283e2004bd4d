"""`heuristics=[beam_search]`: for set partitioning with few, long columns in a solution, as in vehicle routing.

There the LP lies far below the optimum, since its columns seldom fit together, and that shows only deep in the tree.
This search gets there with bit sets and a few passes over the columns that still fit, and solves no LP.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crewlab.heuristics.parts.beam import Beam
from crewlab.heuristics.parts.partial_partitions import Partitions
from crewlab.model.errors import require
from crewlab.registry import register
from crewlab.runtime.arrays import smallest
from crewlab.runtime.run import relative_gap
from crewlab.search.context import Search

# So many visits to an entry take about as long as one unit of the tree's work.
_ENTRIES_PER_UNIT = 1000
_LEVELS_PER_COLUMN = 2
# A turn visits so many entries, whatever the size of the pool.
_ENTRIES_PER_TURN = 100_000_000
# Of a larger pool it takes the columns of least reduced cost at the root, so that each node stays short.
_LARGEST_POOL = 250_000
# A tree that is about to end needs no help, and the narrower the gap, the more likely that is.
_WIDE_GAP = 0.2
_GLARING_GAP = 0.5
# Where nodes are slow, so much work counts as one.
_UNITS_PER_NODE = 6000


@register("heuristics", "beam_search")
@dataclass(frozen=True)
class BeamSearch:
    """Build many partitions side by side, column by column, and go on with those whose smoothed duals promise most.

    Attributes:
        after_nodes: it begins once the tree has so many nodes, if there is no solution or the gap is 20% or more. A gap
            of half that waits twice as long, and so on; one of 50% does not wait. Slow nodes count as several.
        most_columns: it stays out if the root's LP values add up to more, since its search would be too deep.
        temperature: of the smoothing, as a share of the mean cost of a column in the root's LP solution.
        sweeps: each partial partition moves the dual of every open row so many times.
    """

    after_nodes: int = 50
    most_columns: int = 30
    temperature: float = 0.02
    sweeps: int = 3

    def __post_init__(self) -> None:
        require(self.after_nodes >= 0, f"after_nodes must not be negative, not {self.after_nodes}")
        for name in ("most_columns", "sweeps"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        require(1e-4 <= self.temperature <= 1, f"temperature must lie between 0.0001 and 1, not {self.temperature}")

    def is_ready(self, search: Search) -> bool:
        if self in search.memory:
            beam = search.memory[self]
            return beam is not None and not beam.is_exhausted
        if not self._is_due(search):
            return False
        obstacle = self._obstacle(search)
        if obstacle:
            search.run.has_no_effect(self, obstacle)
            search.memory[self] = None
        return not obstacle

    def when_idle(self, search: Search) -> None:
        run = search.run
        with run.phase("beam_search"):
            if self not in search.memory:
                search.memory[self] = self._first_beam(search)
            beam: Beam = search.memory[self]
            began = beam.effort
            while beam.effort < began + _ENTRIES_PER_TURN and not (beam.is_exhausted or run.deadline.passed):
                partition = beam.step(run.objective - search.master.offset)
                run.counts["beam_steps"] += 1
                if partition is not None:
                    search.offer(beam.partitions.pool.take(partition))
        run.work.units += 1 + (beam.effort - began) // _ENTRIES_PER_UNIT

    def _is_due(self, search: Search) -> bool:
        gap = relative_gap(search.run.objective, search.run.lower_bound) if search.best is not None else None
        nodes = max(search.nodes, search.run.work.units / _UNITS_PER_NODE)
        if gap is None:
            return nodes >= self.after_nodes
        return gap >= _GLARING_GAP or nodes * min(gap / _WIDE_GAP, 1.0) >= self.after_nodes

    def _obstacle(self, search: Search) -> str:
        if not search.master.has_unit_rows(upper=1):
            return "it needs listed columns, and rows that each hold exactly one"
        if search.root.values.sum() > self.most_columns:
            return f"the root's LP solution adds up to more than most_columns={self.most_columns}"
        return ""

    def _first_beam(self, search: Search) -> Beam:
        root, pool = search.root, search.master.columns
        duals = root.duals[: pool.row_count]
        core = pool.take(np.sort(smallest(pool.reduced_costs(duals), _LARGEST_POOL)))
        count = max(1.0, float(root.values.sum()))
        mean_cost = float(abs(root.columns.costs) @ root.values) / count
        partitions = Partitions(core, self.temperature * (mean_cost or pool.dearest_cost or 1.0), self.sweeps)
        return Beam(partitions, partitions.root(duals), round(_LEVELS_PER_COLUMN * count))
