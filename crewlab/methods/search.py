"""The one tree search. A branching strategy says which decisions to take; a relaxation solves the nodes."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from crewlab.branching.protocol import Branching, Child, Node
from crewlab.methods.incumbent import Incumbent
from crewlab.methods.relaxation import Relaxation, Relaxed, Request
from crewlab.model.arrays import Floats
from crewlab.model.columns import Columns
from crewlab.model.deadline import Deadline
from crewlab.model.decisions import Decision
from crewlab.model.run import Run
from crewlab.model.tolerances import INTEGRALITY

ORDERS = ("dive", "depth_first", "best_first")
# A value of an approximate LP solution this close to 0 or 1 is taken for it.
_APPROXIMATE_INTEGRALITY = 0.01


@dataclass(frozen=True, eq=False)
class _Open:
    decisions: tuple[Decision, ...]
    bound: float
    inheritance: object = None
    depth: int = 0
    target: float = math.inf
    exact: bool = False


class _Frontier:
    """The open nodes, reachable both by age and by bound."""

    def __init__(self) -> None:
        self.nodes: dict[int, _Open] = {}
        self.by_bound: list[tuple[float, int]] = []
        self.numbers = count()

    def push(self, nodes: Sequence[_Open]) -> None:
        """The first of them becomes the newest."""
        for node in reversed(nodes):
            number = next(self.numbers)
            self.nodes[number] = node
            heapq.heappush(self.by_bound, (node.bound, -number))

    def least_bound(self) -> float:
        while self.by_bound and -self.by_bound[0][1] not in self.nodes:
            heapq.heappop(self.by_bound)
        return self.by_bound[0][0] if self.by_bound else math.inf

    def pop_newest(self) -> _Open:
        return self.nodes.popitem()[1]

    def pop_best(self) -> _Open:
        self.least_bound()
        return self.nodes.pop(-self.by_bound[0][1])


class TreeSearch:
    """Branch and bound below a solved root.

    Orders: `depth_first` always takes the newest node and `best_first` the one of least bound. `dive` follows first
    children down to a leaf, then starts again from the node of least bound (from the newest, until it has a solution).

    Attributes:
        bound: proven for all solutions below the root, at any time.
        rounding: try rounding each LP solution; only where every choice of columns that keeps to the rows is legal.
        leaves: how many integer LP solutions were met.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        branching: Branching,
        incumbent: Incumbent,
        run: Run,
        order: str = "dive",
        accuracy: float = 0.0,
        rounding: bool = True,
    ) -> None:
        self.relaxation = relaxation
        self.branching = branching
        self.incumbent = incumbent
        self.run = run
        self.order = order
        self.accuracy = accuracy
        self.rounding = rounding
        self.gap = run.gap
        self.frontier = _Frontier()
        self.family: list[_Open] = []
        self.bound = -math.inf
        self.undecided = math.inf
        self.leaves = 0
        self.nodes = 0

    def plant(self, root: Relaxed, decisions: Sequence[Decision] = ()) -> None:
        """`root` must be what the relaxation solved last."""
        self.bound = self.incumbent.rounded_up(root.bound)
        self.family = self._expand(_Open(tuple(decisions), root.bound), root)
        self._update_bound()

    @property
    def finished(self) -> bool:
        return not (self.family or self.frontier.nodes) or self.bound >= self.incumbent.cutoff(self.gap)

    def step(self, deadline: Deadline) -> None:
        """Solve one node. `family` holds it and its later siblings. May raise `OutOfTime`; `bound` still holds."""
        if not self.family:
            by_age = self.order == "depth_first" or (self.order == "dive" and self.incumbent.columns is None)
            self.family = [self.frontier.pop_newest() if by_age else self.frontier.pop_best()]
        node, siblings = self.family[0], self.family[1:]
        children: list[_Open] = []
        leaves = self.leaves
        if node.bound < self.incumbent.cutoff(self.gap):
            relaxed = self._solve(node, deadline)
            if relaxed.objective > node.target and siblings:
                self.frontier.push([replace(node, bound=max(node.bound, relaxed.bound), target=math.inf)])
                self.run.counts["backtracks"] += 1
            else:
                children = self._expand(node, relaxed)
        if children or self.leaves > leaves or self.order == "best_first":
            self.frontier.push(siblings)
            siblings = []
        if self.order == "best_first":
            self.frontier.push(children)
            children = []
        self.family = children or siblings
        self._update_bound()

    def _solve(self, node: _Open, deadline: Deadline) -> Relaxed:
        self.nodes += 1
        self.run.counts["nodes"] += 1
        target = node.target if node.target < math.inf else -math.inf
        cutoff, accuracy = self.incumbent.cutoff(self.gap), 0.0 if node.exact else self.accuracy
        return self.relaxation.solve(Request(node.decisions, deadline, node.inheritance, cutoff, target, accuracy))

    def _expand(self, node: _Open, relaxed: Relaxed) -> list[_Open]:
        """The children of a solved node; none if it is pruned or integer."""
        bound = max(node.bound, relaxed.bound)
        if bound >= self.incumbent.cutoff(self.gap):
            return []
        columns, values = _snapped(relaxed)
        whole = bool(np.all(values == 1))
        if whole:
            self.leaves += 1
            self.incumbent.offer(Columns.join([*relaxed.restrictions.taken, columns]))
        elif self.rounding:
            self.incumbent.offer_rounding(relaxed.restrictions, relaxed.columns, relaxed.values)
        if bound >= self.incumbent.cutoff(self.gap):
            return []
        if whole and not relaxed.exact:
            # Only the exact LP can tell whether this solution is the node's best; that can wait its turn.
            self.frontier.push([_Open(node.decisions, bound, relaxed.inheritance, node.depth, exact=True)])
            return []
        children: Sequence[Child] = ()
        if not whole:
            with self.run.phase("branching"):
                view = Node(
                    self.incumbent.master,
                    relaxed.restrictions,
                    columns,
                    values,
                    relaxed.objective,
                    node.depth,
                    self.run,
                    self.relaxation.reweigh,
                    self.relaxation.probe,
                )
                children = self.branching.children(view)
        if not children:
            self.undecided = min(self.undecided, bound)
        return [
            _Open((*node.decisions, *child.decisions), bound, relaxed.inheritance, node.depth + 1, child.target)
            for child in children
        ]

    def _update_bound(self) -> None:
        """Whatever was pruned or fixed away costs at least the cutoff, which only falls."""
        unsolved = min([self.frontier.least_bound(), self.undecided, *(node.bound for node in self.family)])
        least = self.incumbent.rounded_up(min(unsolved, self.incumbent.cutoff(self.gap)))
        self.bound = min(max(self.bound, least), self.incumbent.objective)


def _snapped(relaxed: Relaxed) -> tuple[Columns, Floats]:
    tolerance = INTEGRALITY if relaxed.exact else _APPROXIMATE_INTEGRALITY
    used = np.flatnonzero(relaxed.values > tolerance)
    return relaxed.columns.take(used), np.where(relaxed.values[used] < 1 - tolerance, relaxed.values[used], 1.0)
