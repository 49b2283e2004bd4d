"""Shares the work between the tree, which proves, and plunges and windows, which only look for solutions.

Work is counted in the columns handed to the LP engine, not in seconds, so that a run can be repeated exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from crewlab.branching.protocol import Plunging
from crewlab.methods.plunge import Plunge
from crewlab.methods.relaxation import Relaxation, Relaxed
from crewlab.methods.search import TreeSearch
from crewlab.model.decisions import Decision

_DEAD_ENDS = 8
_COLUMNS_PER_PROBE_PIVOT = 50
# For each unit that a heuristic spends the tree gets this much, times the heuristic's failures in a row, up to a limit.
_TREE_SHARE, _MOST_TREE_SHARE = 0.1, 3.0


class Heuristics:
    """Plunges start from the tree's nodes. Once there is a solution they take turns with windows, if there are any.

    Attributes:
        fork: gives the relaxation in which to plunge below some decisions.
        improve: tries one window, and tells whether the incumbent got better.
        after_nodes: windows wait for so many nodes of the tree; None has them wait for an integer LP solution.
    """

    def __init__(
        self,
        tree: TreeSearch,
        fork: Callable[[Sequence[Decision]], Relaxation],
        improve: Callable[[], bool] | None,
        after_nodes: int | None = None,
    ) -> None:
        self.tree, self.run, self.fork, self.improve = tree, tree.run, fork, improve
        self.after_nodes, self.failures = after_nodes, 0
        self.owed_to_tree = self.owed_to_plunges = 0.0
        if isinstance(tree.branching, Plunging):
            tree.on_fractional = self._plunge_if_due
            self.owed_to_tree = -self._work / 10

    def advance(self) -> None:
        """One window or one node."""
        began = self._work
        if self.improve is not None and self._windows_turn and self.owed_to_tree <= 0:
            with self.run.phase("windows"):
                self._account(began, self.improve())
            # Windows cannot leave a schedule whose flaw runs through the month, so plunges get what they waste.
            self.owed_to_plunges += (self._work - began) * (self.failures > 0)
            self.tree.update_bound()
        else:
            self.tree.step(self.run.deadline)
            self.owed_to_tree -= self._work - began

    @property
    def _work(self) -> int:
        counts = self.run.counts
        columns = counts["subproblem_columns"] + _COLUMNS_PER_PROBE_PIVOT * counts["probe_iterations"]
        return columns + counts["nodes"] + counts["windows"]

    @property
    def _has_solution(self) -> bool:
        """A better one than the rounding of an early LP solution."""
        mature = self.tree.leaves > 0 if self.after_nodes is None else self.tree.nodes >= self.after_nodes
        return mature and self.tree.incumbent.columns is not None

    @property
    def _windows_turn(self) -> bool:
        plunging = self.tree.on_fractional is not None
        return self.improve is not None and self._has_solution and (self.owed_to_plunges <= 0 or not plunging)

    def _plunge_if_due(self, decisions: Sequence[Decision], relaxed: Relaxed) -> None:
        if self.owed_to_tree > 0 or self._windows_turn:
            return
        began, incumbent, before = self._work, self.tree.incumbent, self.tree.incumbent.objective
        with self.run.phase("plunge"):
            Plunge(self.fork(decisions), self.tree, _DEAD_ENDS).descend(decisions, relaxed)
        self._account(began, incumbent.objective < before)
        self.owed_to_plunges = min(self.owed_to_plunges, self._work - began) - (self._work - began)
        # The node that this plunge belongs to is charged for it too.
        self.owed_to_tree += (self._work - began) * bool(decisions)
        if incumbent.columns is not None:
            self.tree.leaves += 1
            # Solutions come from the heuristics from now on, so the tree can work on the bound.
            self.tree.order = "best_first" if self.tree.order == "dive" else self.tree.order

    def _account(self, began: int, improved: bool) -> None:
        self.failures = 0 if improved else self.failures + 1
        self.owed_to_tree += (self._work - began) * min(_MOST_TREE_SHARE, _TREE_SHARE * self.failures)
