"""A few pivots of the dual simplex method from an optimal basis, for strong branching.

All probes of a node start from one basis, so its inverse is written out once and each probe keeps only its own pivots,
in product form. That is several times faster than restarting HiGHS. The results steer the search and prove nothing.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.sparse.linalg import splu

from crewlab.lp.highs import slack_columns
from crewlab.lp.protocol import LinearProgram
from crewlab.lp.simplex import Basis
from crewlab.model.arrays import Floats, Ints, Mask, positions_in, smallest
from crewlab.model.columns import Columns, row_type
from crewlab.model.rows import Rows
from crewlab.model.tolerances import FEASIBILITY, REDUCED_COST

# Three dense matrices of this order take 150 MB.
MOST_ROWS = 2500
_COLUMNS_PER_ROW = 4
_LEAST_PIVOT = 1e-6


class _Vertex(NamedTuple):
    """A basis B of A x - s = 0. The variables are the columns, the priced slack, and then each row's s.

    Attributes:
        basic: the variable at each position of B.
        inverse, transposed, gram: the inverse of B, its transpose, and their product.
        right_side, amounts: what the other variables left to the basic ones last time, and the basic values then.
    """

    starts: Ints
    rows: Ints
    values: Floats
    costs: Floats
    reduced: Floats
    basic: Ints
    inverse: Floats
    transposed: Floats
    gram: Floats
    right_side: Floats
    amounts: Floats


class Prober:
    """`columns` are those of the program that a probe may use: the basic ones, and those of least reduced cost."""

    def __init__(self, program: LinearProgram, basis: Basis, duals: Floats) -> None:
        count = len(program.rows)
        near = positions_in(basis.columns.keys, program.columns.keys) >= 0
        open_rows = int(np.count_nonzero(program.rows.upper > 0))
        near[smallest(program.columns.reduced_costs(duals), _COLUMNS_PER_ROW * open_rows)] = True
        self.columns, self.upper = program.columns.take(np.flatnonzero(near)), program.upper[near]
        slack = slack_columns(program.rows)
        given = Columns.join([self.columns, slack])
        gone = basis.columns.take(np.flatnonzero(positions_in(given.keys, basis.columns.keys) < 0))
        self.further_upper = np.repeat([np.inf, 0.0], [len(slack), len(gone)])
        each_row = np.arange(count + 1)
        logicals = Columns(count, each_row, each_row[:-1].astype(row_type(count)), np.zeros(count), -np.ones(count))
        variables = Columns.join([given, gone, logicals])
        first_logical = len(variables) - count
        basic = np.append(positions_in(variables.keys[:first_logical], basis.columns.keys), first_logical + basis.rows)

        entries = variables.starts, variables.rows, variables.entries, variables.costs
        dense = _inverses(variables.take(basic))
        self.vertex = _Vertex(*entries, variables.reduced_costs(duals), basic, *dense, np.zeros(count), np.zeros(count))

    def estimate(self, rows: Rows, allowed: Mask, pivots: int, enough: float) -> tuple[float, int]:
        """The objective with these row bounds and the allowed `columns`, and the pivots made. It stops at `enough`."""
        upper = np.concatenate([np.where(allowed, self.upper, 0.0), self.further_upper, rows.upper])
        lower = np.concatenate([np.zeros(len(upper) - len(rows)), rows.lower])
        return _dual_simplex(self.vertex, lower, upper, pivots, enough)


def _inverses(basis: Columns) -> tuple[Floats, Floats, Floats]:
    """SuperLU's own solver takes one right side at a time, which is much slower than whole rows."""
    factors = splu(basis.matrix(), diag_pivot_thresh=0.1, relax=1, panel_size=1)
    triangles = (factors.L, range(len(basis))), (factors.U, range(len(basis) - 1, -1, -1))

    def solved(right_sides: Floats) -> Floats:
        sides = right_sides[np.argsort(factors.perm_r)]
        for triangle, order in triangles:
            _substitute(triangle.indptr, triangle.indices, triangle.data, triangle.diagonal(), np.array(order), sides)
        return sides[factors.perm_c]

    inverse = solved(np.eye(len(basis)))
    transposed = np.ascontiguousarray(inverse.T)
    return inverse, transposed, solved(transposed)


@njit(cache=True, nogil=True)
def _substitute(starts: Ints, rows: Ints, values: Floats, diagonal: Floats, order: Ints, sides: Floats) -> None:
    """Solve a triangular system, stored by columns, in place."""
    for column in order:
        solved, scale = sides[column], 1 / diagonal[column]
        for position in range(len(solved)):
            solved[position] *= scale
        for entry in range(starts[column], starts[column + 1]):
            if rows[entry] != column:
                _add(sides[rows[entry]], -values[entry], solved)


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _add(target: Floats, factor: float, source: Floats) -> None:
    for position in range(len(target)):
        target[position] += factor * source[position]


@njit(cache=True, nogil=True)
def _start(vertex: _Vertex, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The value of each variable, and the way it can move: 1 up, -1 down, 0 if it is basic or fixed."""
    x, way = np.zeros(len(lower)), np.ones(len(lower))
    for variable in vertex.basic:
        way[variable] = 0.0
    right_side = np.zeros(len(vertex.basic))
    for variable in range(len(x)):
        if way[variable] == 0:
            continue
        at_upper = upper[variable] < np.inf and (vertex.reduced[variable] < -REDUCED_COST or lower[variable] == -np.inf)
        x[variable] = upper[variable] if at_upper else lower[variable] if lower[variable] > -np.inf else 0.0
        way[variable] = 0.0 if lower[variable] == upper[variable] else -1.0 if at_upper else 1.0
        if x[variable] != 0:
            for entry in range(vertex.starts[variable], vertex.starts[variable + 1]):
                right_side[vertex.rows[entry]] -= x[variable] * vertex.values[entry]
    for row in range(len(right_side)):
        if right_side[row] != vertex.right_side[row]:
            _add(vertex.amounts, right_side[row] - vertex.right_side[row], vertex.transposed[row])
            vertex.right_side[row] = right_side[row]
    for position, variable in enumerate(vertex.basic):
        x[variable] = vertex.amounts[position]
    return x, way


@njit(cache=True, nogil=True)
def _leaving(x: Floats, lower: Floats, upper: Floats, basic: Ints, weights: Floats) -> tuple[int, float]:
    """The position of steepest edge, and by how much its variable is above (or below) its bounds; -1 if none is."""
    best, best_excess, best_score = -1, 0.0, 0.0
    for position, variable in enumerate(basic):
        excess = x[variable] - min(max(x[variable], lower[variable]), upper[variable])
        if abs(excess) > FEASIBILITY and excess**2 > best_score * weights[position]:
            best, best_excess, best_score = position, excess, excess**2 / weights[position]
    return best, best_excess


@njit(cache=True, nogil=True)
def _inverse_row(vertex: _Vertex, etas: Floats, places: Ints, done: int) -> tuple[Floats, Floats]:
    """Row `places[done]` of the inverse after `done` pivots, and the first inverse times that row.

    Both are mixtures of the first inverse's rows at the positions pivoted on. A repeated position's share is split.
    """
    shares = np.zeros(done + 1)
    shares[done] = 1.0
    for pivot in range(done - 1, -1, -1):
        for later in range(pivot + 1, done + 1):
            shares[pivot] += shares[later] * ((places[later] == places[pivot]) - etas[pivot, places[later]])
        shares[pivot] /= etas[pivot, places[pivot]]
    row, image = np.zeros(len(vertex.basic)), np.zeros(len(vertex.basic))
    for pivot in range(done + 1):
        if shares[pivot] != 0:
            _add(row, shares[pivot], vertex.inverse[places[pivot]])
            _add(image, shares[pivot], vertex.gram[places[pivot]])
    return row, image


@njit(cache=True, nogil=True)
def _apply_pivots(etas: Floats, places: Ints, done: int, vector: Floats) -> None:
    for pivot in range(done):
        amount = vector[places[pivot]] / etas[pivot, places[pivot]]
        if amount != 0:
            _add(vector, -amount, etas[pivot])
            vector[places[pivot]] = amount


@njit(cache=True, nogil=True)
def _entering(vertex: _Vertex, row: Floats, sign: float, reduced: Floats, way: Floats, slopes: Floats) -> int:
    """The ratio test; -1 if the dual is unbounded. `slopes` becomes the tableau's row. Near ties go to large pivots."""
    starts, rows, values = vertex.starts, vertex.rows, vertex.values
    best, best_ratio = -1, np.inf
    for variable in range(np.uint64(len(way))):
        slope = 0.0
        if way[variable] != 0:
            for entry in range(np.uint64(starts[variable]), np.uint64(starts[variable + np.uint64(1)])):
                slope += row[rows[entry]] * values[entry]
        slopes[variable] = slope
        fall, room = sign * way[variable] * slope, max(way[variable] * reduced[variable], 0.0) + REDUCED_COST
        if (fall > _LEAST_PIVOT) & (room < best_ratio * fall):
            best, best_ratio = int(np.int64(variable)), room / fall
    return best


@njit(cache=True, nogil=True)
def _dual_simplex(vertex: _Vertex, lower: Floats, upper: Floats, pivots: int, enough: float) -> tuple[float, int]:
    x, way = _start(vertex, lower, upper)
    basic, reduced, slopes = vertex.basic.copy(), vertex.reduced.copy(), np.empty(len(x))
    etas, places, weights = np.empty((pivots, len(basic))), np.empty(pivots, np.int64), np.empty(len(basic))
    for position in range(len(basic)):
        weights[position] = vertex.gram[position, position]
    objective = 0.0
    for variable in range(len(x)):
        objective += vertex.costs[variable] * x[variable]
    for done in range(pivots):
        place, excess = _leaving(x, lower, upper, basic, weights)
        if place < 0 or objective >= enough:
            return objective, done
        places[done] = place
        row, image = _inverse_row(vertex, etas, places, done)
        entering = _entering(vertex, row, 1.0 if excess > 0 else -1.0, reduced, way, slopes)
        if entering < 0:
            return np.inf, done
        column = etas[done]
        column[:] = 0.0
        for entry in range(vertex.starts[entering], vertex.starts[entering + 1]):
            _add(column, vertex.values[entry], vertex.transposed[vertex.rows[entry]])
        _apply_pivots(etas, places, done, column)
        _apply_pivots(etas, places, done, image)
        if abs(column[place]) < _LEAST_PIVOT / 2:
            return objective, done

        leaving, dual_step, step = basic[place], reduced[entering] / column[place], excess / column[place]
        objective += dual_step * excess
        _add(reduced, -dual_step, slopes)
        for position in range(len(basic)):
            x[basic[position]] -= step * column[position]
            ratio = column[position] / column[place]
            weights[position] = max(weights[position] + ratio * (ratio * image[place] - 2 * image[position]), 1e-4)
        x[entering] += step
        basic[place], weights[place], reduced[leaving] = entering, image[place] / column[place] ** 2, -dual_step
        way[entering], way[leaving] = 0.0, 0.0 if lower[leaving] == upper[leaving] else -1.0 if excess > 0 else 1.0
    return objective, pivots
