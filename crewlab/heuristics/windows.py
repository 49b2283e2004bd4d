"""`heuristics=[windows]`: a large neighbourhood search."""

from __future__ import annotations

from dataclasses import dataclass

from crewlab.heuristics.parts.neighbourhoods import Neighbourhoods
from crewlab.heuristics.parts.time_windows import TimeWindows
from crewlab.model.errors import require
from crewlab.model.node import SolvedNode
from crewlab.registry import register
from crewlab.search.context import Search
from crewlab.search.dive import DiveSettings

# A tree that ends within so many nodes needs no help with a list of columns.
_SHORT_SEARCH = 50


@register("heuristics", "windows")
@dataclass(frozen=True)
class Windows:
    """Solve a part of the best solution again, with the rest held fixed.

    Under pricing the part is a stretch of time. Of listed columns it is a few related ones.

    Attributes:
        after_nodes: they begin once there is a solution and the tree has so many nodes. None is 0 under pricing, and
            50 for listed columns.
        dead_ends: the dive in a part gives up after so many nodes that cannot beat the incumbent.
        margin: deadheads may be added this far outside a stretch of time, as a share of its width.
        widening: each failure at a time adds this share of the first width to the next stretch there.
        share: of listed columns, the first part frees this share of the solution.
        nodes: a part of a cover gets a tree search of so many nodes.
    """

    after_nodes: int | None = None
    dead_ends: int = 6
    margin: float = 0.15
    widening: float = 0.25
    share: float = 0.3
    nodes: int = 25

    def __post_init__(self) -> None:
        for name in ("after_nodes", "margin", "widening"):
            require((getattr(self, name) or 0) >= 0, f"{name} must not be negative, not {getattr(self, name)}")
        for name in ("dead_ends", "nodes"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        require(0 < self.share < 1, f"share must lie between 0 and 1, not {self.share}")

    def is_ready(self, search: Search) -> bool:
        is_priced = search.master.network is not None
        if is_priced and search.master.steps is None:
            search.run.has_no_effect(self, "the steps of this network have no times")
            return False
        usual_nodes = 0 if is_priced else _SHORT_SEARCH
        after_nodes = usual_nodes if self.after_nodes is None else self.after_nodes
        return search.best is not None and search.nodes >= after_nodes

    def when_idle(self, search: Search) -> None:
        if self not in search.memory:
            if search.master.network is None:
                search.memory[self] = Neighbourhoods(search, self.share, self.nodes, self.dead_ends)
            else:
                search.memory[self] = TimeWindows(search, self.margin, self.widening, self._dive)
        run, before = search.run, search.run.objective
        run.work.units += 1
        run.counts["windows"] += 1
        with run.phase("windows"):
            search.memory[self].try_one()
        run.counts["better_windows"] += run.objective < before

    def _dive(self, part: Search, node: SolvedNode) -> None:
        part.dive(node, DiveSettings(self.dead_ends))
