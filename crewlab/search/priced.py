"""Columns that a pricer generates. They land in a pool, and the selection strategy decides which the LP sees."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crewlab.lp.approximation import dual_scale
from crewlab.lp.pdhg.engine import PdhgStart
from crewlab.model.added_rows import AddedRow
from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.errors import InputError
from crewlab.model.master import Master
from crewlab.model.restrictions import Restrictions
from crewlab.model.round import Guess, RestrictedLp
from crewlab.partial_pricing.protocol import Part, fault_in
from crewlab.pricing.protocol import Pricing
from crewlab.runtime.arrays import Floats, Ints, positions_in, smallest
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.tolerances import REDUCED_COST
from crewlab.search.bounds import Bounds, dearest_solution
from crewlab.search.counted_network import CountedNetwork
from crewlab.search.dual_repair import repaired
from crewlab.search.formulation import Formulation
from crewlab.search.lower_bound import LowerBound
from crewlab.search.next_subproblem import next_subproblem
from crewlab.search.pool import AgeingPool
from crewlab.search.relaxation import Request
from crewlab.search.restricted_master import RestrictedMaster
from crewlab.search.source import Effort, Ending, Found
from crewlab.search.stalling import Remedy
from crewlab.search.unavoidable import UNAVOIDABLE_SHARE, record_unavoidable
from crewlab.search.warm_starts import on_other_rows
from crewlab.selection.protocol import Selection
from crewlab.stabilisation.protocol import DualBox

# Rounds in which an approximate LP may come no closer: at the root, at a node that proves, and at any other.
_ROOT_PATIENCE = 20
_NODE_PATIENCE = 8
_HEURISTIC_PATIENCE = 4
# Turns of the engine in which a restricted master may come no closer, when it is to be solved to the accuracy.
_ENGINE_PATIENCE = 5
# Of the time for a proof, this share may go into finding what is unavoidable.
_UNAVOIDABLE_SHARE_OF_PROOF = 0.3


@dataclass(frozen=True)
class PoolSettings:
    """See `method=colgen`."""

    lp_columns: float
    pool_columns: float
    repairs: int


@dataclass(frozen=True, eq=False)
class _WarmStart:
    """What a node leaves to its children: the keys of the columns with which their LP begins."""

    formulation: Formulation
    keys: Ints
    artificial_price: float
    engine: object = None


class PricedColumns:
    """A `ColumnSource`. Its pool holds the columns on the problem's own rows."""

    def __init__(self, master: Master, pricing: Pricing, settings: PoolSettings, lower_bound: LowerBound) -> None:
        assert master.network is not None
        self.master = master
        self.pricing = pricing
        self.settings = settings
        self.lower_bound = lower_bound
        self.pool = AgeingPool(master.columns, max(1000, round(settings.pool_columns * len(master.rows))))
        if master.start is not None:
            self.pool.add(master.start)
        ceiling = master.network.cost_ceiling
        self.first_artificial_price = 4 * abs(ceiling) + 1 if ceiling < math.inf else 1e4
        self.first_keys = self.pool.columns.keys
        self.knows_unavoidable = False

    def formulation_of(self, warm_start: object) -> Formulation | None:
        return warm_start.formulation if isinstance(warm_start, _WarmStart) else None

    def at_node(self, request: Request, formulation: Formulation, restrictions: Restrictions) -> _PricedAtNode:
        parent = request.warm_start
        if request.guess is not None:
            parent = self._start_at(request.guess, formulation)
        elif not isinstance(parent, _WarmStart):
            parent = _WarmStart(formulation, self.first_keys, self.first_artificial_price)
        if parent.formulation is not formulation:
            kept = formulation.rows_kept_from(parent.formulation)
            engine = None if kept is None else on_other_rows(parent.engine, kept, formulation.lifted(self.pool.columns))
            parent = _WarmStart(formulation, parent.keys, parent.artificial_price, engine)
        return _PricedAtNode(self, request, parent, restrictions)

    def _start_at(self, guess: Guess, formulation: Formulation) -> _WarmStart:
        """An engine other than `pdhg` takes only the columns."""
        columns = guess.columns
        self.pool.add(columns)
        engine = PdhgStart(columns.keys, guess.values, guess.duals, dual_scale(columns))
        keys = np.concatenate([self.first_keys, columns.keys])
        return _WarmStart(formulation, keys, self.first_artificial_price, engine)

    def below(self, formulation: Formulation, decisions: Sequence[Decision], known: Columns | None) -> PricedColumns:
        """The new source has a small pool that ages apart from this one."""
        restrictions = formulation.restrictions([each for each in decisions if not isinstance(each, AddedRow)])
        source = copy.copy(self)
        source.pool = AgeingPool(self.pool.columns.take([]), self.pool.capacity)
        for columns in (self.pool.columns, known):
            if columns is not None:
                own = formulation.stripped(columns)
                source.pool.add(own.take(np.flatnonzero(restrictions.allows(own))))
        return source

    def find_unavoidable(self, deadline: Deadline) -> None:
        """Once in a run, and late: by then the pool covers nearly every row that can be covered."""
        if not self.knows_unavoidable:
            self.knows_unavoidable = True
            with self.lower_bound.run.phase("unavoidable"):
                record_unavoidable(self.master, self.pool.columns, self.lower_bound, deadline)

    def prove(self, duals: Floats, deadline: Deadline) -> None:
        """Raise the run's bound by pricing at these duals, and at repaired ones, however far they are from optimal."""
        master, run = self.master, self.lower_bound.run
        assert master.network is not None
        self.find_unavoidable(deadline.share(_UNAVOIDABLE_SHARE_OF_PROOF))
        restrictions, bounds = master.restrictions([]), Bounds(master)
        # With no gap to aim for, a pricer has no reason to put its proof off.
        pricer = self.pricing.start(master.network, replace(run, gap=math.inf))
        for _ in range(1 + self.settings.repairs):
            duals = master.rows.clip(repaired(duals, self.pool.columns, master.network.tasks))
            with run.phase("pricing"):
                priced = pricer.price(duals, restrictions, deadline)
            run.counts["pricing_rounds"] += 1
            self.pool.add(priced.columns)
            if priced.bound is not None:
                bound_at = duals if priced.bound_at is None else priced.bound_at
                self.lower_bound.raise_to(bounds.priced(restrictions, bound_at, priced.bound))
                run.report()
            if priced.bound is None or priced.bound_at is not None or not len(priced.columns):
                return


class _PricedAtNode:
    """Implements `NodeColumns`.

    Attributes:
        keys: of the columns with which the next restricted master begins.
        least_objective: of the restricted masters so far.
        is_repaired: as in `Found`, for the last round of pricing.
    """

    is_complete = False
    is_provable = True

    def __init__(self, source: PricedColumns, request: Request, parent: _WarmStart, restrictions: Restrictions) -> None:
        self.source = source
        self.pool = source.pool
        self.request = request
        self.formulation = parent.formulation
        self.restrictions = restrictions
        self.run = source.lower_bound.run
        self.keys = parent.keys
        self.warm = parent.engine
        self.artificial_price = parent.artificial_price
        self.first_artificial_price = source.first_artificial_price
        self.patience = _ROOT_PATIENCE if request.is_root else _NODE_PATIENCE
        if not request.proving:
            self.patience = _HEURISTIC_PATIENCE
        self.least_objective = math.inf
        self.is_repaired = False
        network = self.formulation.master.network
        assert network is not None
        self.tasks = network.tasks
        if self.formulation.pricer is None:
            self.formulation.pricer = source.pricing.start(network, self.run)
        self.pricer = self.formulation.pricer

    def solve_restricted_master(self, selection: Selection, box: DualBox | None, effort: Effort) -> RestrictedLp:
        """An exact engine is taken to the optimum over the pool. An approximate one gets one turn, until it stalls."""
        if effort.artificial_price != self.artificial_price:
            self.artificial_price = effort.artificial_price
            self.least_objective = math.inf
        allowed = self.restrictions.allows(self.pool.columns)
        columns = self.pool.columns if allowed.all() else self.pool.columns.take(np.flatnonzero(allowed))
        columns = self.formulation.lifted(columns)
        start = np.flatnonzero(positions_in(self.keys, columns.keys) >= 0)
        master = RestrictedMaster(self.formulation, self.restrictions, columns, start, effort, box)
        master.warm = self.warm
        master.wanted = round(self.source.settings.lp_columns * np.count_nonzero(self.restrictions.open_rows))
        master.optimise(selection, _ENGINE_PATIENCE if effort.remedy >= Remedy.TIGHTEN_ENGINE else 0)
        self.master = master
        self.selection = selection
        self.warm = master.warm
        self.keys = columns.keys[master.start]
        return master.restricted_lp()

    def price(self, point: Floats, part: Part | None, effort: Effort) -> Found:
        master = self.master
        duals = master.subproblem.duals
        priced, bound = self._priced_at(point if point is duals else master.rows.clip(point), part, effort.deadline)
        new_columns = int(np.count_nonzero(positions_in(master.program.columns.keys, priced.keys) < 0))
        self.run.counts["columns"] += new_columns
        self.keys = (
            self._keys_after_exact(priced)
            if master.solution.exact
            else self._keys_selected(priced, new_columns, effort)
        )
        self.pool.add(self.formulation.stripped(priced))
        self.pool.age(np.concatenate([self.keys, priced.keys]))
        self.last_priced = priced
        # What it would cost to repair the duals estimates how far the LP value can still fall.
        improvement = float(np.sum(duals - repaired(duals, priced, self.tasks)))
        return Found(priced, new_columns, improvement, bound, self.is_repaired)

    def _priced_at(self, duals: Floats, part: Part | None, deadline: Deadline) -> tuple[Columns, float]:
        """Exact pricing at any duals gives a Lagrangian bound, unless it keeps to a part of the network."""
        if part is not None and (fault := fault_in(part, self.formulation.master.steps)):
            raise InputError(f"the partial pricer gave a malformed part: {fault}")
        restrictions = self.restrictions if part is None else part.within(self.restrictions)
        if part is not None or not self.request.proving:
            restrictions = replace(restrictions, wants_proof=False)
        with self.run.phase("pricing"):
            priced = self.pricer.price(duals, restrictions, deadline)
        if isinstance(network := self.formulation.master.network, CountedNetwork):
            network.check_pricer()
        self.is_provable = priced.provable
        self.is_repaired = part is None and priced.bound_at is not None
        self.run.counts["pricing_rounds"] += 1
        if part is not None:
            self.run.counts["partial_rounds"] += 1
        if priced.bound is None or part is not None:
            return priced.columns, -math.inf
        bound_at = duals if priced.bound_at is None else priced.bound_at
        return priced.columns, self.master.bounds.priced(self.restrictions, bound_at, priced.bound)

    def _keys_after_exact(self, priced: Columns) -> Ints:
        """The selection strategy will run to its end again, so this is only where it starts."""
        master = self.master
        # Dropping columns while the objective stands still can cycle.
        may_drop = master.objective < self.least_objective - REDUCED_COST
        if not master.is_altered:
            self.least_objective = min(self.least_objective, master.objective)
        if not may_drop:
            return np.concatenate([self.keys, priced.keys])
        reduced = master.program.columns.reduced_costs(master.subproblem.duals)
        reduced[master.solution.basic] = np.inf
        staying = np.concatenate([master.subproblem.basic, master.start[smallest(reduced, master.wanted or 0)]])
        return np.concatenate([master.columns.keys[staying], priced.keys])

    def _keys_selected(self, priced: Columns, new_columns: int, effort: Effort) -> Ints:
        """An approximate engine sees what the selection strategy picks from the pool and the priced columns."""
        master = self.master
        unknown = priced.take(np.flatnonzero(positions_in(master.columns.keys, priced.keys) < 0))
        pool = Columns.join([master.columns, unknown])
        chosen = next_subproblem(self.selection, master, pool, (master.wanted or 0) + new_columns)
        if effort.remedy >= Remedy.KEEP_COLUMNS:
            chosen = np.concatenate([chosen, master.subproblem.columns])
        return pool.keys[chosen]

    def repaired_bound(self, bound: float, tolerance: float, effort: Effort) -> float:
        master, rows = self.master, self.restrictions.rows
        duals, priced = master.subproblem.duals, self.last_priced
        for _ in range(self.source.settings.repairs):
            if not self.is_provable:
                break
            duals = rows.clip(repaired(duals, Columns.join([master.columns, priced]), self.tasks))
            priced, proven = self._priced_at(duals, None, effort.deadline)
            self.pool.add(self.formulation.stripped(priced))
            bound = max(bound, proven)
            if self.request.is_root:
                self.source.lower_bound.raise_to(bound)
            if self.is_repaired or master.constant + rows.dual_value(duals) - bound <= tolerance:
                break
        return bound

    def proves_infeasible(self, bound: float) -> bool:
        return bound > dearest_solution(self.formulation.master, self.restrictions)

    def find_unavoidable(self) -> None:
        self.source.find_unavoidable(self.request.deadline.share(UNAVOIDABLE_SHARE))

    def ending(self, bound: float, effort: Effort) -> Ending:
        return Ending(bound, _WarmStart(self.formulation, self.keys, effort.artificial_price, self.warm))
