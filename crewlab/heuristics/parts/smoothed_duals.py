"""Duals of a set partitioning or covering LP that is smoothed by entropy, found one row at a time.

At the temperature T, a column's *share* is exp(-reduced cost / T). The smoothed LP is solved when the shares of each
row add up to 1, and moving one row's dual scales all of its shares alike. This is Bregman's method of balancing. As T
falls, the duals approach the centre of the LP's optimal ones; the simplex method gives a corner, at which many columns
of a degenerate LP look as good as the best.
"""

from __future__ import annotations

import math

import numpy as np

from crewlab.runtime.arrays import Floats, Ints
from crewlab.runtime.kernels import kernel, lean_kernel

# Shares are kept so far from the ends of a double's range.
_LARGEST_EXPONENT = 200.0


def shares_of(reduced_costs: Floats, temperature: float) -> Floats:
    return np.exp(np.clip(-reduced_costs / temperature, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))


@kernel
def by_rows(starts: Ints, rows: Ints, columns: Ints, row_count: int) -> tuple[Ints, Ints]:
    """For each row, the places in `columns` of those that cover it: where its list starts, and the lists."""
    row_starts = np.zeros(row_count + 1, np.int64)
    for column in columns:
        for row in rows[starts[column] : starts[column + 1]]:
            row_starts[row + 1] += 1
    for row in range(row_count):
        row_starts[row + 1] += row_starts[row]
    ends, members = row_starts.copy(), np.empty(row_starts[row_count], np.uint32)
    for place, column in enumerate(columns):
        for row in rows[starts[column] : starts[column + 1]]:
            members[np.uint64(ends[row])] = place
            ends[row] += 1
    return row_starts, members


@lean_kernel
def balance(
    row_starts: Ints, members: Ints, shares: Floats, duals: Floats, least_dual: float, temperature: float, sweeps: int
) -> None:
    """Move each row's dual in turn until its shares add up to 1, or the dual is `least_dual`. The shares follow."""
    for _ in range(sweeps):
        for row in range(len(duals)):
            columns = members[row_starts[row] : row_starts[row + 1]]
            total = 0.0
            for column in columns:
                total += shares[column]
            if total < 1e-300:
                continue
            step, factor = -temperature * math.log(total), 1 / total
            if duals[row] + step < least_dual:
                step = least_dual - duals[row]
                factor = math.exp(step / temperature)
            if step != 0:
                duals[row] += step
                for column in columns:
                    shares[column] *= factor
