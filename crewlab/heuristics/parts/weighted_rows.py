"""A local search for a cover, which gives more weight to each row for as long as that row is open.

Rows that are hard to cover grow heavy, until the search gives up others for them. That leads it out of local optima.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.heuristics.parts.smoothed_duals import by_rows
from crewlab.model.columns import Columns
from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import inlined, lean_kernel

_STEPS_PER_CALL = 5000


class _Matrix(NamedTuple):
    starts: Ints
    rows: Ints
    row_starts: Ints
    members: Ints
    costs: Floats
    reciprocal_costs: Floats


class _Set(NamedTuple):
    """The first `size[0]` of `items` are in it, and `places` says where each of them stands."""

    items: Ints
    places: Ints
    size: Ints

    @staticmethod
    def below(limit: int, is_full: bool) -> _Set:
        numbers = np.arange(limit, dtype=np.uint32)
        return _Set(numbers, numbers.copy(), np.array([limit if is_full else 0]))


class _State(NamedTuple):
    """A choice of columns that need not be a cover.

    Attributes:
        counts, sums: for each row, how many chosen columns cover it, and the sum of their positions.
        scores: for a chosen column, the weight of the rows that it alone covers; for another, that of its open rows.
        moved_at: the step at which each column last came or went.
        may_enter: false for a column that left, until one of its rows is opened or covered by another.
    """

    chosen: _Set
    open_rows: _Set
    counts: Ints
    sums: Ints
    weights: Floats
    scores: Floats
    moved_at: Ints
    may_enter: Mask


def cheapest_cover(
    columns: Columns, cutoff: float, improvement: float, steps: int, random: np.random.Generator, deadline: Deadline
) -> Ints | None:
    """The positions of the best cover below the cutoff that is met within so many steps, or by the deadline.

    Costs must be positive, and each row must have a column. After each cover, the search looks for one that is cheaper
    by more than `improvement`.
    """
    count, row_count = len(columns), columns.row_count
    row_starts, members = by_rows(columns.starts, columns.rows, np.arange(count, dtype=np.uint32), row_count)
    matrix = _Matrix(columns.starts, columns.rows, row_starts, members, columns.costs, 1 / columns.costs)
    state = _State(
        chosen=_Set.below(count, is_full=False),
        open_rows=_Set.below(row_count, is_full=True),
        counts=np.zeros(row_count, np.int64),
        sums=np.zeros(row_count, np.int64),
        weights=np.ones(row_count),
        scores=columns.lengths.astype(np.float64),
        moved_at=np.zeros(count, np.int64),
        may_enter=np.ones(count, np.bool_),
    )
    best, step = None, 0
    while step < steps and not deadline.passed:
        last_step = min(steps, step + _STEPS_PER_CALL)
        step = _walk(matrix, state, cutoff, random.integers(2**31), step, last_step)
        if not state.open_rows.size[0]:
            best = state.chosen.items[: state.chosen.size[0]].astype(np.int64)
            cutoff = float(columns.costs[best].sum()) - improvement
    return best


@lean_kernel
def _walk(matrix: _Matrix, state: _State, cutoff: float, draw: int, step: int, last_step: int) -> int:
    """Each step covers a random open row, drops columns to get below the cutoff, and weighs the rows left open.

    It stops early at a cover. Returns the number of the step at which it stopped.
    """
    chosen, open_rows = state.chosen, state.open_rows
    cost = 0.0
    for column in chosen.items[: chosen.size[0]]:
        cost += matrix.costs[column]
    while step < last_step:
        step += 1
        entering = -1
        if open_rows.size[0]:
            # A linear congruential generator, whose high bits pick the row.
            draw = (draw * 1_103_515_245 + 12_345) % 2**31
            entering = _best_to_enter(matrix, state, open_rows.items[draw * open_rows.size[0] >> 31])
            _enter(matrix, state, entering, step)
            cost += matrix.costs[entering]
        while cost >= cutoff and chosen.size[0]:
            leaving = _best_to_leave(matrix, state, entering)
            _leave(matrix, state, leaving, step)
            cost -= matrix.costs[leaving]
        if not open_rows.size[0]:
            break
        for row in open_rows.items[: open_rows.size[0]]:
            state.weights[row] += 1
            for column in matrix.members[matrix.row_starts[row] : matrix.row_starts[row + 1]]:
                state.scores[column] += 1
    return step


@inlined
def _best_to_enter(matrix: _Matrix, state: _State, row: int) -> int:
    """Of the row's columns, that which covers most weight for its cost; of equals, that which has waited longest."""
    best, most = -1, -1.0
    for column in matrix.members[matrix.row_starts[row] : matrix.row_starts[row + 1]]:
        gain = state.scores[column] * matrix.reciprocal_costs[column] * state.may_enter[column]
        if gain >= most and (gain > most or state.moved_at[column] < state.moved_at[best]):
            best, most = int(np.int64(column)), gain
    return best


@inlined
def _best_to_leave(matrix: _Matrix, state: _State, spared: int) -> int:
    """The chosen column that opens least weight for its cost. The spared one leaves only if there is no other."""
    best, least = spared, np.inf
    for column in state.chosen.items[: state.chosen.size[0]]:
        loss = state.scores[column] * matrix.reciprocal_costs[column]
        if loss <= least and column != spared and (loss < least or state.moved_at[column] < state.moved_at[best]):
            best, least = int(np.int64(column)), loss
    return best


@inlined
def _enter(matrix: _Matrix, state: _State, column: int, step: int) -> None:
    score = state.scores[column]
    for row in matrix.rows[matrix.starts[column] : matrix.starts[column + 1]]:
        if state.counts[row] == 0:
            _discard(state.open_rows, row)
            _add_to_scores(matrix, state, row, -state.weights[row])
        elif state.counts[row] == 1:
            state.scores[state.sums[row]] -= state.weights[row]
        state.counts[row] += 1
        state.sums[row] += column
    _insert(state.chosen, column)
    state.scores[column], state.moved_at[column] = score, step


@inlined
def _leave(matrix: _Matrix, state: _State, column: int, step: int) -> None:
    score = state.scores[column]
    for row in matrix.rows[matrix.starts[column] : matrix.starts[column + 1]]:
        state.counts[row] -= 1
        state.sums[row] -= column
        if state.counts[row] == 0:
            _insert(state.open_rows, row)
            _add_to_scores(matrix, state, row, state.weights[row])
        elif state.counts[row] == 1:
            state.scores[state.sums[row]] += state.weights[row]
    _discard(state.chosen, column)
    state.scores[column], state.moved_at[column], state.may_enter[column] = score, step, False


@inlined
def _add_to_scores(matrix: _Matrix, state: _State, row: int, change: float) -> None:
    for column in matrix.members[matrix.row_starts[row] : matrix.row_starts[row + 1]]:
        state.scores[column] += change
        state.may_enter[column] = True


@inlined
def _insert(numbers: _Set, number: int) -> None:
    numbers.items[numbers.size[0]], numbers.places[number] = number, numbers.size[0]
    numbers.size[0] += 1


@inlined
def _discard(numbers: _Set, number: int) -> None:
    numbers.size[0] -= 1
    last, place = numbers.items[numbers.size[0]], numbers.places[number]
    numbers.items[place], numbers.places[last] = last, place
