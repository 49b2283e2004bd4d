"""The nodes of a search that builds a partition column by column, with smoothed duals in place of an LP."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from crewlab.heuristics.parts.smoothed_duals import balance, by_rows, shares_of
from crewlab.model.columns import Columns
from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import kernel, lean_kernel

# The root begins far from balance, while a child inherits its parent's.
_ROOT_SWEEPS = 30


@dataclass(frozen=True, eq=False, slots=True)
class PartialPartition:
    """Some columns that do not overlap, and those that may join them.

    Attributes:
        taken: positions in the pool.
        open_rows: how many rows they leave.
        bound: their cost, plus the duals of the open rows. No share exceeds 1, so no completion costs less.
        columns, shares: the positions of the columns that fit, and their shares at those duals.
        choices: the places in `columns` of those that cover the row to branch on, largest share first.
    """

    taken: tuple[int, ...]
    open_rows: int
    bound: float
    columns: Ints
    shares: Floats
    choices: Ints


class Partitions:
    """Makes the nodes for one pool at one temperature.

    Attributes:
        effort: how many entries of the matrix it has visited.
    """

    def __init__(self, pool: Columns, temperature: float, sweeps: int) -> None:
        self.pool = pool
        self.temperature = temperature
        self.sweeps = sweeps
        self.row_sets = _row_sets(pool.starts, pool.rows, pool.row_count)
        self.effort = 0

    def root(self, duals: Floats) -> PartialPartition | None:
        """From any duals, which are lowered until no reduced cost is negative. None if a row has no column."""
        pool = self.pool
        duals = duals + min(0.0, float(np.min(pool.reduced_costs(duals) / np.maximum(pool.lengths, 1))))
        columns = np.flatnonzero(pool.lengths).astype(np.uint32)
        shares = shares_of(pool.reduced_costs(duals)[columns], self.temperature)
        return self._balanced((), pool.row_count, float(duals.sum()), columns, shares, _ROOT_SWEEPS)

    def bound_with(self, node: PartialPartition, choice: int) -> float:
        """The node's bound, plus the reduced cost of that choice."""
        share = node.shares[node.choices[choice]]
        return node.bound - self.temperature * math.log(share) if share > 0 else math.inf

    def child(self, node: PartialPartition, choice: int, cutoff: float) -> PartialPartition | None:
        """The node with that choice taken. None if it cannot be completed for less than the cutoff."""
        column, bound = int(node.columns[node.choices[choice]]), self.bound_with(node, choice)
        least_share = math.exp(min(bound - cutoff, 0.0) / self.temperature)
        columns, shares = _beside(self.row_sets, column, node.columns, node.shares, least_share)
        self.effort += len(node.columns) * self.row_sets.shape[1]
        open_rows = node.open_rows - len(self.pool.rows_of(column))
        child = self._balanced((*node.taken, column), open_rows, bound, columns, shares, self.sweeps)
        return child if child is not None and child.bound < cutoff else None

    def _balanced(
        self, taken: tuple[int, ...], open_rows: int, bound: float, columns: Ints, shares: Floats, sweeps: int
    ) -> PartialPartition | None:
        pool = self.pool
        row_starts, members = by_rows(pool.starts, pool.rows, columns, pool.row_count)
        self.effort += 2 * len(members)
        if np.count_nonzero(row_starts[1:] - row_starts[:-1]) < open_rows:
            return None
        rises = np.zeros(pool.row_count)
        balance(row_starts, members, shares, rises, -math.inf, self.temperature, sweeps)
        self.effort += 2 * sweeps * len(members)
        row = _most_decided_row(row_starts, members, shares)
        choices = members[row_starts[row] : row_starts[row + 1]]
        choices = choices[(-shares[choices]).argsort(kind="stable")]
        return PartialPartition(taken, open_rows, bound + float(rises.sum()), columns, shares, choices)


@kernel
def _row_sets(starts: Ints, rows: Ints, row_count: int) -> Ints:
    """For each column, a bit for each of its rows."""
    row_sets = np.zeros((len(starts) - 1, (row_count + 63) // 64), np.int64)
    for column in range(len(starts) - 1):
        for row in rows[starts[column] : starts[column + 1]]:
            row_sets[column, row // 64] |= 1 << (row % 64)
    return row_sets


@kernel
def _beside(row_sets: Ints, taken: int, columns: Ints, shares: Floats, least_share: float) -> tuple[Ints, Floats]:
    """The columns that have no row of the taken one and more than the least share, and their shares."""
    kept, kept_shares, count = np.empty_like(columns), np.empty_like(shares), 0
    for place, column in enumerate(columns):
        overlap = 0
        for word in range(row_sets.shape[1]):
            overlap |= row_sets[column, word] & row_sets[taken, word]
        # Writing always, and counting only sometimes, spares the processor a jump that it cannot foresee.
        kept[count], kept_shares[count] = column, shares[place]
        count += (overlap == 0) & (shares[place] > least_share)
    return kept[:count].copy(), kept_shares[:count].copy()


@lean_kernel
def _most_decided_row(row_starts: Ints, members: Ints, shares: Floats) -> int:
    """The row whose share lies in the fewest columns, by the sum of the squares."""
    best_row, best = 0, 0.0
    for row in range(len(row_starts) - 1):
        total, squares = 0.0, 0.0
        for column in members[row_starts[row] : row_starts[row + 1]]:
            total += shares[column]
            squares += shares[column] ** 2
        if squares > best * total**2:
            best_row, best = row, squares / total**2
    return best_row
