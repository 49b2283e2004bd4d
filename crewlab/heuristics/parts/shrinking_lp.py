"""The LP over what a growing partial solution leaves open. It guides heuristics, and proves nothing."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from crewlab.branching.batches import compatible_columns
from crewlab.lp.approximation import dual_scale
from crewlab.lp.pdhg.engine import Pdhg, PdhgStart
from crewlab.model.columns import Columns
from crewlab.model.decisions import Avoid, Take
from crewlab.model.round import NodeSetting, RestrictedLp, columns_in_use
from crewlab.runtime.arrays import Floats, Ints, Mask, positions_in, smallest
from crewlab.runtime.run import Run
from crewlab.runtime.tolerances import FEASIBILITY
from crewlab.search.context import Search
from crewlab.search.dual_repair import repaired
from crewlab.search.greedy import rounded
from crewlab.search.programs import program_of, solution_of

# For each open row, the columns that the LP holds beside those in use and those just priced, and that the pool holds.
_LP_COLUMNS = 1.0
_POOL_COLUMNS = 10.0
# A dual may first move this many times the mean cost per row. A side of its box that binds moves out by the factor.
_ROOM = 1.0
_GROWTH = 1.5
_ACCURACY = 1e-3


class ShrinkingLp:
    """Column generation on the open tasks of a window, in which columns can be taken for good between two rounds.

    The engine sees only the open rows, so a round costs in proportion to them. It is `pdhg` whatever the run's is,
    since a heuristic that keeps to a timetable needs solves of bounded work. The duals are boxed as in
    `stabilisation=boxstep`, or each taken column would send those of its neighbours to the price of slack.

    Attributes:
        run: has a generator and a work meter of its own, so that the search goes on as if this had not run.
        taken: the partial solution.
        duals: for all rows. Those of closed rows stay as they last were.
        columns, values: of the last solve.
        inside: the steps of the window.
    """

    def __init__(self, search: Search, engine_steps: int) -> None:
        self.master = master = search.master
        assert master.network is not None
        self.tasks = master.network.tasks
        outer = search.run
        self.run = Run(outer.deadline, seed=outer.seed, counts=outer.counts, seconds=outer.seconds, memory=outer.memory)
        self.pricer = search.pricing.start(master.network, self.run)
        self.partial_pricing = search.partial_pricing
        self.engine = Pdhg(engine_steps)
        ceiling = master.network.cost_ceiling
        self.prices = master.rows.softened(4 * abs(ceiling) + 1 if ceiling < np.inf else 1e6).shortfall_price
        self.taken = self.pool = self.columns = master.columns.take([])
        self.values = np.empty(0)
        self.duals = np.zeros(len(master.rows))
        self.greatest = self.prices.copy()
        self.least = -master.rows.excess_price
        self.scale = self.weight = 1.0
        self.inside: Mask | None = None
        self._fresh_columns = 0
        self._restrict()

    def start_from(self, pool: Columns, columns: Columns, values: Floats, duals: Floats) -> None:
        """Take up another LP, which may have further rows."""
        count = len(self.master.rows)
        self.columns, self.values = columns.on_first_rows(count), values
        self._add(self.columns)
        self._add(pool.on_first_rows(count))
        self._fresh_columns = 0
        self.duals = duals[:count].copy()
        self.scale = self.weight = dual_scale(self.pool)
        self.estimate(np.arange(self.tasks), self.duals[: self.tasks])

    def start_cold(self) -> None:
        """The first columns, priced as if every task were open, tell how large the duals will be."""
        self.duals[: self.tasks] = self.prices[: self.tasks]
        self.price(whole=False)
        self.scale = self.weight = dual_scale(self.pool)
        self.estimate(np.arange(self.tasks), np.zeros(self.tasks))
        self.solve()

    def estimate(self, tasks: Ints, duals: Floats) -> None:
        """Begin these tasks' duals here, in a narrow box."""
        rows, room = self.master.rows, _ROOM * self.scale
        self.duals[tasks] = duals
        self.greatest[tasks] = np.minimum(np.maximum(duals, 0) + room, self.prices[tasks])
        self.least[tasks] = np.maximum(np.minimum(duals, 0) - room, -rows.excess_price[tasks])

    def insist_on(self, tasks: Mask) -> None:
        """From now on these tasks are worth their full price of slack."""
        rows = np.flatnonzero(tasks)
        self.greatest[rows] = self.prices[rows]
        self.duals[rows] = np.where(self.unmet()[rows] > 0.1, self.prices[rows], self.duals[rows])

    def move_to(self, inside: Mask | None) -> None:
        """Keep to these steps; None is all."""
        self.inside = inside
        self._restrict()

    def take(self, columns: Columns) -> None:
        self.taken = Columns.join([self.taken, columns])
        self._restrict()

    @property
    def lacking(self) -> Mask:
        """The tasks of the window that need more cover than the taken columns give, and pay for the lack."""
        restrictions = self.restrictions
        is_lacking = (restrictions.rows.lower > FEASIBILITY) & (self.prices > 0) & restrictions.open_rows
        return is_lacking[: self.tasks]

    def unmet(self) -> Floats:
        """For each task, the cover that the LP solution leaves to slack."""
        return np.maximum(self.restrictions.rows.lower - self.columns.activity(self.values), 0)[: self.tasks]

    def price(self, whole: bool) -> float:
        """On the whole window, or on the part that the run's partial pricer picks.

        Returns an estimate of the share by which the new columns can lower the LP's value.
        """
        restrictions = self.restrictions
        duals = np.where(self._is_live, restrictions.rows.clip(self.duals), 0.0)
        if not whole:
            node = NodeSetting(self.master, restrictions, is_root=False, proving=False, run=self.run)
            lp = RestrictedLp(restrictions, self.columns, self.values, duals, np.inf, np.inf, altered=True)
            if (part := self.partial_pricing.start(node).part(lp)) is not None:
                restrictions = part.within(restrictions)
                self.run.counts["partial_rounds"] += 1
        with self.run.phase("pricing"):
            priced = self.pricer.price(duals, restrictions, self.run.deadline).columns
        self.run.counts.update(pricing_rounds=1, columns=self._add(priced))
        improvement = float(np.sum(duals - repaired(duals, priced, self.tasks)))
        return improvement / (self.scale * max(1, int(np.count_nonzero(self._is_live))))

    def solve(self) -> None:
        """One turn of the engine, on the columns in use and those of least reduced cost."""
        reduced = self.pool.reduced_costs(self.duals)
        used = self.values > 0
        reduced[positions_in(self.columns.keys[used], self.pool.keys) >= 0] = -np.inf
        open_rows = int(np.count_nonzero(self._is_live))
        kept = int(np.count_nonzero(used)) + self._fresh_columns
        columns = self.pool.take(smallest(reduced, kept + round(_LP_COLUMNS * open_rows) + 100))
        if len(self.pool) > kept + 1.5 * _POOL_COLUMNS * open_rows + 1000:
            self.pool = self.pool.take(smallest(reduced, kept + round(_POOL_COLUMNS * open_rows) + 1000))
        self._fresh_columns = 0
        self.run.work.units += len(columns)
        self.values, self.duals[self._is_live] = self._solution(columns, self.columns.keys[used], self.values[used])
        self.columns = columns

        is_high = self._is_live & (self.duals > 0.99 * self.greatest)
        is_low = self._is_live & (self.duals < 0.99 * self.least)
        self.greatest[is_high] = np.minimum(_GROWTH * self.greatest[is_high], self.prices[is_high])
        self.least[is_low] = np.maximum(_GROWTH * self.least[is_low], -self.master.rows.excess_price[is_low])

    def sharpen(self, alpha: float) -> None:
        """Solve again with a reward of alpha x^2, so that the values part into large ones and none.

        This is the perturbation of `branching=rapid`. The reward is a share of what a column's rows cost on average,
        since a column may cost next to nothing itself. The duals stay those of the true costs.
        """
        if alpha > 0:
            rewards = alpha * self.scale * self.columns.lengths * self.values**2
            perturbed = self.columns.at_costs(self.columns.costs - rewards)
            self.values, _ = self._solution(perturbed, self.columns.keys, self.values)

    def fitting(self, order: Ints) -> Ints:
        """Those of the LP's columns that fit together, if they are tried in this order."""
        return compatible_columns(self.columns, order, self.restrictions)

    def paying(self, tasks: Mask) -> Columns:
        """Whatever the LP says: known columns on these tasks that fit together, and cost less than the slack."""
        worth = np.zeros(len(self.duals))
        worth[: self.tasks] = np.where(self.lacking, self.prices[: self.tasks], 0.0)
        columns = self.pool.take(np.flatnonzero(tasks_covered(self.pool, tasks)))
        return rounded(replace(self.restrictions, taken=()), columns, -columns.reduced_costs(worth))

    def rounded(self) -> Columns:
        """The taken columns, and what greedy rounding adds to them."""
        return rounded(self.restrictions, *columns_in_use(self.columns, self.values))

    def _solution(self, columns: Columns, keys: Ints, values: Floats) -> tuple[Floats, Floats]:
        """Values and the duals of the live rows. At the start, the columns with these keys have these values."""
        live = self._is_live
        rows = replace(self.restrictions.rows, shortfall_price=self.greatest, excess_price=-self.least)
        program = program_of(self.master, self.restrictions, rows, columns, _ACCURACY, None)
        program = replace(
            program,
            rows=rows.take(live),
            columns=replace(columns, owners=None, routes=None).on_rows(live),
            warm=PdhgStart(keys, values, self.duals[live], self.weight),
        )
        with self.run.phase("subproblem"):
            solution = solution_of(program, self.engine.start(self.run), self.run.deadline, self.run)
        if isinstance(solution.warm, PdhgStart):
            self.weight = solution.warm.weight
        return solution.values, solution.duals

    def _add(self, columns: Columns) -> int:
        is_new = positions_in(self.pool.keys, columns.keys) < 0
        is_new &= positions_in(columns.keys, columns.keys) == np.arange(len(columns))
        new = columns.take(np.flatnonzero(is_new))
        self.pool = Columns.join([self.pool, new])
        self._fresh_columns += len(new)
        return len(new)

    def _restrict(self) -> None:
        """Work out what is open, and drop the columns that no longer fit."""
        if self.inside is None:
            restrictions = self.master.restrictions([Take(self.taken)])
        else:
            far_shared_steps = self.tasks + np.flatnonzero(~self.inside[self.tasks :])
            restrictions = self.master.restrictions([Take(self.taken), Avoid(far_shared_steps)])
            capacity = restrictions.capacity.copy()
            capacity[: self.tasks][~self.inside[: self.tasks]] = 0
            restrictions = replace(restrictions, capacity=capacity)
        self.restrictions = restrictions = replace(restrictions, wants_proof=False)
        self._is_live = restrictions.open_rows
        self._is_live[self.tasks :] = True
        self.pool = self.pool.take(np.flatnonzero(restrictions.allows(self.pool)))
        staying = np.flatnonzero(restrictions.allows(self.columns))
        self.columns, self.values = self.columns.take(staying), self.values[staying]


def tasks_covered(columns: Columns, tasks: Mask) -> Floats:
    """How many of these tasks each column covers."""
    marks = np.zeros(columns.row_count)
    marks[: len(tasks)] = tasks
    return -columns.at_costs(np.zeros(len(columns))).reduced_costs(marks)
