"""Duals for a set covering problem without its LP, and the few columns that are promising at them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from crewlab.heuristics.parts.smoothed_duals import balance, by_rows, shares_of
from crewlab.model.columns import Columns
from crewlab.runtime.arrays import Floats, Ints, distinct
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import kernel

_JOINING_PER_ROW = 10
_SWEEPS = 20


def cooled_duals(pool: Columns, duals: Floats, temperatures: Iterable[float], deadline: Deadline) -> Floats:
    """Balance the duals at each temperature in turn, on the columns that have been among the best of some row.

    None of those leaves again. Otherwise the duals would swing between the columns that they last saw and the others.
    """
    duals, has_joined = duals.copy(), np.zeros(len(pool), np.bool_)
    for temperature in temperatures:
        deadline.check()
        reduced_costs = pool.reduced_costs(duals)
        has_joined[core_of(pool, reduced_costs, _JOINING_PER_ROW)] = True
        core = np.flatnonzero(has_joined).astype(np.uint32)
        row_starts, members = by_rows(pool.starts, pool.rows, core, pool.row_count)
        balance(row_starts, members, shares_of(reduced_costs[core], temperature), duals, 0.0, temperature, _SWEEPS)
    return duals


def core_of(pool: Columns, scores: Floats, per_row: int) -> Ints:
    """The positions of the columns that are among those of least score in some row."""
    least = least_of_rows(pool.starts, pool.rows, scores, pool.row_count, per_row)
    return distinct(least[least >= 0])


@kernel
def least_of_rows(starts: Ints, rows: Ints, scores: Floats, row_count: int, count: int) -> Ints:
    """For each row, so many of its columns in ascending order of score, and -1 where it has no more."""
    columns, least = np.full((row_count, count), -1), np.full((row_count, count), np.inf)
    for column, score in enumerate(scores):
        for row in rows[starts[column] : starts[column + 1]]:
            place = count - 1
            if score < least[row, place]:
                while place and score < least[row, place - 1]:
                    columns[row, place], least[row, place] = columns[row, place - 1], least[row, place - 1]
                    place -= 1
                columns[row, place], least[row, place] = column, score
    return columns
