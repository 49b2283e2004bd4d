"""A beam of partial partitions that widens for as long as it is given work."""

from __future__ import annotations

import heapq
import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

from crewlab.heuristics.parts.partial_partitions import PartialPartition, Partitions

# Making a node costs about as much as visiting so many entries, however small it is.
_NODE_EFFORT = 20_000
# All waiting nodes together list at most so many columns, which take 12 bytes each. A node itself counts as some.
_MOST_LISTED = 10_000_000
_LISTED_PER_NODE = 60


class _Waiting(NamedTuple):
    """A node's next choice, by its bound. The number breaks ties."""

    bound: float
    number: int
    node: PartialPartition
    choice: int


@dataclass
class _Level:
    """The nodes that leave about the same number of rows open, so that their bounds can be compared."""

    heap: list[_Waiting] = field(default_factory=list)
    listed: int = 0
    effort: int = 0

    def push(self, waiting: _Waiting, most_listed: int) -> None:
        """Beyond the limit, the worse half is forgotten."""
        heapq.heappush(self.heap, waiting)
        self.listed += _size(waiting)
        if self.listed > most_listed and len(self.heap) > 1:
            self.heap = sorted(self.heap)[: len(self.heap) // 2]
            self.listed = sum(map(_size, self.heap))

    def pop(self) -> _Waiting:
        waiting = heapq.heappop(self.heap)
        self.listed -= _size(waiting)
        return waiting


def _size(waiting: _Waiting) -> int:
    return _LISTED_PER_NODE + len(waiting.node.columns)


class Beam:
    """Cyclic best-first search. The level that has had least work takes the choice of least bound among its nodes.

    Deep nodes have few columns left and are cheap, so far more of them are tried. That is where most attempts fail.

    Attributes:
        effort: in entries of the matrix.
    """

    def __init__(self, partitions: Partitions, root: PartialPartition | None, levels: int) -> None:
        self.partitions = partitions
        self.levels = [_Level() for _ in range(levels)]
        self.nodes = 0
        self._numbers = itertools.count()
        self._last_effort = 0
        if root is not None:
            self._wait(root, 0)

    @property
    def effort(self) -> int:
        return self.partitions.effort + _NODE_EFFORT * self.nodes

    @property
    def is_exhausted(self) -> bool:
        return not any(level.heap for level in self.levels)

    def step(self, cutoff: float) -> tuple[int, ...] | None:
        """Make one node. Returns its columns if they are a whole partition."""
        level = min((level for level in self.levels if level.heap), key=lambda level: level.effort)
        bound, _, node, choice = level.pop()
        if bound >= cutoff:
            level.heap, level.listed = [], 0
            return None
        self._last_effort = level.effort
        before = self.effort
        self._wait(node, choice + 1)
        child = self.partitions.child(node, choice, cutoff)
        self.nodes += 1
        level.effort += self.effort - before
        if child is None:
            return None
        if not child.open_rows:
            return child.taken
        self._wait(child, 0)
        return None

    def _wait(self, node: PartialPartition, choice: int) -> None:
        if choice == len(node.choices):
            return
        row_count = self.partitions.pool.row_count
        level = self.levels[(row_count - node.open_rows) * len(self.levels) // row_count]
        # A level that had nothing to do has not saved up its turns.
        level.effort = max(level.effort, self._last_effort)
        waiting = _Waiting(self.partitions.bound_with(node, choice), next(self._numbers), node, choice)
        level.push(waiting, _MOST_LISTED // len(self.levels))
