"""Looks for sets of rows whose subset row an LP solution breaks.

Write each row as an equation with its slack. If the limits of a set add up to an odd number, its cut is broken by
(1 - weight) / 2, where the *weight* is the sum of the slacks and of the columns that visit the set an odd number of
times (Caprara and Fischetti 1996). So light sets are wanted, and they are grown from pairs of rows that share columns.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, diags_array, triu

from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.kernels import inlined, kernel

# Two rows that share less of the LP solution start no set.
_LEAST_SHARED = 0.08
# Two that share more are as good as one row, and would cancel each other in a set.
_MOST_SHARED = 0.9
# A set counts as this much heavier for each row, since a small one makes a sparse cut that is easy to price.
_WEIGHT_PER_ROW = 0.01


class _Visits(NamedTuple):
    """The odd entries of the columns in use, by row and by column, and the columns' values."""

    row_starts: Ints
    columns: Ints
    column_starts: Ints
    rows: Ints
    values: Floats


def light_odd_sets(
    odd_entries: csc_array, values: Floats, slack: Floats, has_odd_limit: Mask, most_rows: int, below: float
) -> list[tuple[int, ...]]:
    """Distinct sets of rows with an odd sum of limits and a weight under `below`, the lightest first.

    Args:
        odd_entries: 1 where a column in use has an odd entry in a row that may join a set.
        slack: of each row, below or above its limit.
    """
    by_row = odd_entries.tocsr()
    shared = triu(by_row @ diags_array(values) @ odd_entries.T, 1).tocoo()
    is_seed = (shared.data > _LEAST_SHARED) & (shared.data < _MOST_SHARED)
    seeds = np.column_stack([shared.row[is_seed], shared.col[is_seed]]).astype(np.int64)
    indices = by_row.indptr, by_row.indices, odd_entries.indptr, odd_entries.indices
    visits = _Visits._make([*(array.astype(np.int64) for array in indices), values])
    members, sizes, weights = _grow(visits, seeds, by_row @ values + slack, has_odd_limit, most_rows)
    order = np.argsort(weights, kind="stable")
    light = order[weights[order] < below]
    return list(dict.fromkeys(tuple(sorted(members[seed, : sizes[seed]].tolist())) for seed in light))


@kernel
def _grow(visits: _Visits, seeds: Ints, alone: Floats, has_odd_limit: Mask, most: int) -> tuple[Ints, Ints, Floats]:
    """For each seed, the rows in the order in which they joined, and the size and weight of the best odd beginning.

    The row that adds least weight joins next. That is its weight `alone`, less twice what it has `in_odd_columns`.
    """
    row_starts, columns, column_starts, rows, values = visits
    members, sizes = np.empty((len(seeds), most), np.int64), np.zeros(len(seeds), np.int64)
    weights = np.full(len(seeds), np.inf)
    in_odd_columns, is_odd = np.zeros(len(alone)), np.zeros(len(values), np.bool_)
    shared, barred_for = np.zeros(len(alone)), np.full(len(alone), -1)
    for seed in range(len(seeds)):
        row, size, weight, is_odd_set = seeds[seed, 0], 0, 0.0, False
        while row >= 0 and size < most:
            weight += alone[row] - 2 * in_odd_columns[row]
            is_odd_set ^= has_odd_limit[row]
            members[seed, size], barred_for[row] = row, seed
            size += 1
            if is_odd_set and weight + _WEIGHT_PER_ROW * size < weights[seed]:
                sizes[seed], weights[seed] = size, weight + _WEIGHT_PER_ROW * size
            _flip(visits, row, is_odd, in_odd_columns)
            _bar_twins(visits, row, shared, barred_for, seed)

            row, least = -1, np.inf
            for member in members[seed, :size]:
                for column in columns[row_starts[member] : row_starts[member + 1]]:
                    if is_odd[column]:
                        for other in rows[column_starts[column] : column_starts[column + 1]]:
                            if barred_for[other] != seed and alone[other] - 2 * in_odd_columns[other] < least:
                                row, least = other, alone[other] - 2 * in_odd_columns[other]
            if size == 1:
                row = seeds[seed, 1]
        for member in members[seed, :size]:
            _flip(visits, member, is_odd, in_odd_columns)
    return members, sizes, weights


@inlined
def _flip(visits: _Visits, row: int, is_odd: Mask, in_odd_columns: Floats) -> None:
    """A row joins the set, or leaves it."""
    for place in range(visits.row_starts[row], visits.row_starts[row + 1]):
        column = visits.columns[place]
        is_odd[column] = not is_odd[column]
        change = visits.values[column] if is_odd[column] else -visits.values[column]
        for entry in range(visits.column_starts[column], visits.column_starts[column + 1]):
            in_odd_columns[visits.rows[entry]] += change


@inlined
def _bar_twins(visits: _Visits, row: int, shared: Floats, barred_for: Ints, seed: int) -> None:
    """Keep the rows that share nearly a whole column with this one out of the set. `shared` is 0 before and after."""
    for place in range(visits.row_starts[row], visits.row_starts[row + 1]):
        column = visits.columns[place]
        for entry in range(visits.column_starts[column], visits.column_starts[column + 1]):
            shared[visits.rows[entry]] += visits.values[column]
    for place in range(visits.row_starts[row], visits.row_starts[row + 1]):
        column = visits.columns[place]
        for entry in range(visits.column_starts[column], visits.column_starts[column + 1]):
            if shared[visits.rows[entry]] > _MOST_SHARED:
                barred_for[visits.rows[entry]] = seed
            shared[visits.rows[entry]] = 0.0
