"""From the root LP to the end of the search: the part that `subproblem` and `colgen` share."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from crewlab.branching.highs import HighsCore
from crewlab.branching.none import NoBranching
from crewlab.branching.protocol import Branching
from crewlab.methods.core import solve_core
from crewlab.methods.heuristics import Heuristics
from crewlab.methods.incumbent import Incumbent
from crewlab.methods.node_lp import NodeLp
from crewlab.methods.relaxation import Relaxation, Relaxed, Request
from crewlab.methods.search import ORDERS, TreeSearch
from crewlab.model.deadline import OutOfTime
from crewlab.model.errors import require
from crewlab.model.run import Run
from crewlab.model.tolerances import INTEGRALITY


class PoolRelaxation(Relaxation, Protocol):
    """A relaxation over a pool; `lp` is that of the node solved last."""

    lp: NodeLp


@dataclass(frozen=True)
class BranchAndBound:
    """Parameters of the search.

    Attributes:
        search: the order of nodes: `dive`, `depth_first` or `best_first`.
        first_solution: stop at the first integer LP solution, as Ryan does.
        rounding: round each LP solution greedily.
        accuracy: the relative error to which an approximate LP engine solves a node, unless `gap` allows more.
        exact_finish: let the simplex method finish an approximate LP where a proof needs it.
    """

    search: str = "dive"
    first_solution: bool = False
    rounding: bool = True
    accuracy: float = 1e-4
    exact_finish: bool = True

    def __post_init__(self) -> None:
        require(self.search in ORDERS, f"search must be one of {', '.join(ORDERS)}, not {self.search!r}")
        require(0 < self.accuracy < 1, f"accuracy must lie between 0 and 1, not {self.accuracy}")

    def _search(self, relaxation: PoolRelaxation, branching: Branching, incumbent: Incumbent, run: Run) -> None:
        """Leaves the solution in `incumbent`, and the bound and the LP value in `run`."""
        run.bounds_hold = incumbent.master.complete
        lp_only = isinstance(branching, NoBranching)
        if incumbent.master.start is not None and not lp_only:
            incumbent.offer(incumbent.master.start)
        accuracy = run.gap if lp_only else max(self.accuracy, run.gap / 40)
        with suppress(OutOfTime):
            root = _solve_root(relaxation, accuracy, incumbent, run)
            if lp_only or root.bound == math.inf:
                return
            if not isinstance(branching, HighsCore):
                root = self._tightened(relaxation, root, incumbent)
            tree = TreeSearch(relaxation, branching, incumbent, run, self.search, accuracy, self.rounding)
            run.lower_bound = max(run.lower_bound, incumbent.rounded_up(root.bound))
            heuristics = self._heuristics(root, tree)
            tree.plant(root)
            _publish(tree, run)
            if not isinstance(branching, HighsCore):
                self._explore(tree, heuristics, run)
            elif tree.bound < incumbent.cutoff(run.gap):
                solve_core(branching, relaxation.lp, incumbent, run)

    def _tightened(self, relaxation: PoolRelaxation, root: Relaxed, incumbent: Incumbent) -> Relaxed:
        return root

    def _heuristics(self, root: Relaxed, tree: TreeSearch) -> Heuristics:
        return Heuristics(tree, lambda _: tree.relaxation, None)

    def _explore(self, tree: TreeSearch, heuristics: Heuristics, run: Run) -> None:
        while not (tree.finished or (self.first_solution and tree.leaves)):
            run.deadline.check()
            heuristics.advance()
            _publish(tree, run)


def _solve_root(relaxation: Relaxation, accuracy: float, incumbent: Incumbent, run: Run) -> Relaxed:
    try:
        with run.phase("root"):
            root = relaxation.solve(Request((), run.deadline, accuracy=accuracy))
    except OutOfTime:
        # The value of an unfinished restricted LP is not the LP's.
        run.lp_value = math.inf
        raise
    run.lp_value, run.lower_bound = root.objective, max(run.lower_bound, root.bound)
    run.counts["root_lp_iterations"] = run.counts["lp_iterations"]
    if incumbent.master.owner_rows is not None and root.columns.owners is not None:
        fractional = len(np.unique(root.columns.owners[root.values < 1 - INTEGRALITY]))
        run.counts["root_fractional_owners"] = fractional
        run.counts["root_whole_owners"] = len(incumbent.master.owner_rows) - fractional
    run.report()
    return root


def _publish(tree: TreeSearch, run: Run) -> None:
    run.lower_bound = max(run.lower_bound, tree.bound)
    run.report()
