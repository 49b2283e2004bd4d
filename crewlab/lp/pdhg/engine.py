"""`lp=pdhg`: the primal-dual hybrid gradient method, in the restarted Halpern form of Lu and Yang (2024)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crewlab.lp.approximation import dual_scale, measure
from crewlab.lp.pdhg.steps import Point, Saddle, distance, halpern_steps
from crewlab.lp.protocol import LinearProgram, LpSolution
from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.rows import Rows
from crewlab.registry import register
from crewlab.runtime.arrays import Floats, Ints, Mask, positions_in
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from crewlab.runtime.threads import thread_count

_BLOCK = 40
# A second thread pays from about this many entries.
_ENTRIES_PER_THREAD = 10_000


@register("lp", "pdhg")
@dataclass(frozen=True)
class Pdhg:
    """A first-order method: two sparse products a step and no factorisation, so it scales and warm-starts well.

    Attributes:
        steps: the most that one subproblem gets; the next one goes on from there.
        adaptation: how far each restart moves the primal weight, on a log scale, to the ratio of dual to primal travel.
    """

    steps: int = 400
    adaptation: float = 0.3

    def __post_init__(self) -> None:
        require(self.steps >= 1, f"steps must be at least 1, not {self.steps}")
        require(0 <= self.adaptation <= 1, f"adaptation must lie between 0 and 1, not {self.adaptation}")

    def start(self, run: Run) -> PdhgSolver:
        return PdhgSolver(self, run)


class PdhgStart(NamedTuple):
    """Where a solve begins: the values of the columns with these keys, the duals, and the primal weight."""

    keys: Ints
    values: Floats
    duals: Floats
    weight: float

    def on_rows(self, kept: Mask, pool: Columns) -> PdhgStart:
        return self._replace(duals=np.pad(self.duals[kept], (0, pool.row_count - int(kept.sum()))))


class PdhgSolver:
    def __init__(self, parameters: Pdhg, run: Run) -> None:
        self.parameters = parameters
        self.run = run
        self.latest: PdhgStart | None = None

    def solve(self, program: LinearProgram, deadline: Deadline) -> LpSolution:
        deadline.check()
        rows = program.rows
        warm = program.warm if isinstance(program.warm, PdhgStart) else self.latest
        values = np.zeros(len(program.columns))
        if warm is not None:
            values = np.append(warm.values, 0.0)[positions_in(warm.keys, program.columns.keys)]
        threads = max(1, min(thread_count(), len(program.columns.rows) // _ENTRIES_PER_THREAD))
        order, cuts = _arrange(program.columns, values > 0, threads)
        columns = replace(program.columns, owners=None, routes=None).take(order)
        counts = replace(columns, values=np.empty(0)).activity()
        saddle = _saddle(rows, columns, counts, program.upper[order], cuts)

        duals = rows.clip(np.zeros(len(rows)) if warm is None else warm.duals)
        # A row without columns takes its best dual at once.
        bare = counts == 0
        duals[bare] = np.where(rows.lower > 0, saddle.greatest, np.where(rows.upper < 0, saddle.least, 0.0))[bare]
        weight = warm.weight if warm is not None and len(warm.keys) else dual_scale(columns)
        image, weight = self._iterate(saddle, rows, columns, Point(values[order], duals), weight, program, deadline)

        objective, error = measure(rows, columns, *image)
        values[order] = image.x
        used = values > 0
        self.latest = PdhgStart(program.columns.keys[used], values[used], image.y, weight)
        return LpSolution(values, image.y, objective, used, error, self.latest)

    def _iterate(
        self,
        saddle: Saddle,
        rows: Rows,
        columns: Columns,
        point: Point,
        weight: float,
        program: LinearProgram,
        deadline: Deadline,
    ) -> tuple[Point, float]:
        """Restart when the residual has fallen to a fifth, has stopped falling, or has had its share of the steps."""
        anchor, image = _copy(point), _copy(point)
        total = done = 0
        first_residual = last_residual = math.inf
        while total < self.parameters.steps and not deadline.passed:
            halpern_steps(saddle, weight, anchor, point, image, done, _BLOCK)
            total, done = total + _BLOCK, done + _BLOCK
            primal, dual = _distances(saddle, point, image)
            residual = math.sqrt(weight * primal**2 + dual**2 / weight)
            first_residual = residual if done == _BLOCK else first_residual
            stalled = last_residual < residual <= 0.8 * first_residual
            last_residual = residual
            if residual <= 0.2 * first_residual or stalled or done >= max(0.36 * total, self.parameters.steps / 2):
                primal, dual = _distances(saddle, anchor, image)
                if primal > 1e-9 and dual > 1e-9:
                    weight *= np.clip(dual / primal / weight, 0.1, 10) ** self.parameters.adaptation
                if measure(rows, columns, *image)[1] <= program.accuracy:
                    break
                anchor, point, done = _copy(image), _copy(image), 0
        self.run.counts["lp_iterations"] += total
        return image, weight


def _copy(point: Point) -> Point:
    return Point(point.x.copy(), point.y.copy())


def _distances(saddle: Saddle, one: Point, other: Point) -> tuple[float, float]:
    """Primal and dual distance, in the norms that the steps define."""
    return distance(one.x, other.x, saddle.primal_step), distance(one.y, other.y, saddle.dual_step)


def _arrange(columns: Columns, used: Mask, threads: int) -> tuple[Ints, Ints]:
    """Deal the columns out evenly, alike ones side by side so that the processor predicts the kernel's branches."""
    alike = np.argsort((np.minimum(columns.lengths, 127) * 2 + used).astype(np.uint8), kind="stable")
    hands = [alike[thread::threads] for thread in range(threads)]
    return np.concatenate(hands), np.cumsum([0, *map(len, hands)])


def _saddle(rows: Rows, columns: Columns, counts: Floats, most: Floats, cuts: Ints) -> Saddle:
    """The diagonal steps of Pock and Chambolle, after scaling each row to a mean entry of 1. `counts` is per row."""
    row_sums = counts = np.maximum(counts, 1)
    column_sums = columns.lengths.astype(np.float64)
    if len(columns.values):
        sizes = replace(columns, costs=np.zeros(len(columns)), values=np.abs(columns.values))
        row_sums = sizes.activity()
        row_sums[row_sums == 0] = 1
        column_sums = -sizes.reduced_costs(counts / row_sums)
    steps = 0.99 / np.maximum(column_sums, 1), counts / row_sums**2
    entries = columns.starts, columns.rows, columns.values, columns.costs
    return Saddle(*entries, most, cuts, rows.lower, rows.upper, *rows.dual_range(), *steps)
