"""Columns that are all listed. The selection strategy's passes over them are the pricing, and give the bound."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crewlab.model.added_rows import AddedRow
from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.node import DualCertificate
from crewlab.model.restrictions import Restrictions
from crewlab.model.round import RestrictedLp
from crewlab.partial_pricing.protocol import Part
from crewlab.runtime.arrays import Floats, Ints, distinct, positions_in, smallest
from crewlab.runtime.tolerances import objective_tolerance
from crewlab.search.formulation import Formulation
from crewlab.search.relaxation import Request
from crewlab.search.restricted_master import RestrictedMaster
from crewlab.search.source import Effort, Ending, Found
from crewlab.search.warm_starts import on_other_rows
from crewlab.selection.protocol import Selection
from crewlab.stabilisation.protocol import DualBox

# Subproblems without progress after which an approximate engine is done; few if no bound rests on it.
_PATIENCE = 30
_SHORT_PATIENCE = 6
_FIRST_COLUMNS_PER_ROW = 8
# Duals above this multiple of the LP value count as huge.
_COST_CAP = 1000


@dataclass(frozen=True, eq=False)
class _WarmStart:
    """What a node leaves to its children.

    Attributes:
        pool: all columns of use below the node. It is replaced only when it has halved, to bound memory.
        certificates: the root's, and then the node's own.
    """

    formulation: Formulation
    pool: Columns
    basic_keys: Ints
    certificates: tuple[DualCertificate, ...]
    artificial_price: float
    engine: object = None

    def moved_to(self, formulation: Formulation) -> _WarmStart:
        if formulation is self.formulation:
            return self
        is_whole = self.pool is self.formulation.master.columns
        pool = formulation.master.columns if is_whole else formulation.lifted(self.pool)
        kept = formulation.rows_kept_from(self.formulation)
        if kept is None:
            return _WarmStart(formulation, pool, self.basic_keys, (), self.artificial_price)
        certificates = []
        for duals, bound in self.certificates:
            moved = np.zeros(pool.row_count)
            moved[: kept.sum()] = duals[kept]
            certificates.append(DualCertificate(moved, -math.inf if duals[~kept].any() else bound))
        engine = on_other_rows(self.engine, kept, pool)
        return _WarmStart(formulation, pool, self.basic_keys, tuple(certificates), self.artificial_price, engine)


class ListedColumns:
    """A `ColumnSource`. All that it learns goes from parent to child, so it has no state beside the first price."""

    def __init__(self, columns: Columns) -> None:
        self.first_artificial_price = 4 * columns.dearest_cost + 1

    def formulation_of(self, warm_start: object) -> Formulation | None:
        return warm_start.formulation if isinstance(warm_start, _WarmStart) else None

    def at_node(self, request: Request, formulation: Formulation, restrictions: Restrictions) -> _ListedAtNode:
        parent = request.warm_start
        if not isinstance(parent, _WarmStart):
            no_keys = np.empty(0, np.int64)
            parent = _WarmStart(formulation, formulation.master.columns, no_keys, (), self.first_artificial_price)
        return _ListedAtNode(request, parent.moved_to(formulation), restrictions, self.first_artificial_price)

    def below(self, formulation: Formulation, decisions: Sequence[Decision], known: Columns | None) -> ListedColumns:
        return self


class _ListedAtNode:
    """Implements `NodeColumns`."""

    is_complete = True
    is_provable = True
    # The restricted master has the patience here, since it is the whole LP.
    patience = 0

    def __init__(self, request: Request, parent: _WarmStart, restrictions: Restrictions, first_price: float) -> None:
        self.request = request
        self.parent = parent
        self.formulation = parent.formulation
        self.restrictions = restrictions
        self.artificial_price = parent.artificial_price
        self.first_artificial_price = first_price
        self.columns = self._useful_columns()
        self.last: RestrictedMaster | None = None

    def solve_restricted_master(self, selection: Selection, box: DualBox | None, effort: Effort) -> RestrictedLp:
        last = self.last
        start = self._first_subproblem() if last is None else last.start
        master = RestrictedMaster(self.formulation, self.restrictions, self.columns, start, effort, box)
        master.cutoff = self.request.cutoff
        # A basis with artificials in it is a poor start at a higher price.
        goes_on = last is not None and last.effort.artificial_price == effort.artificial_price
        master.warm = last.warm if last is not None and goes_on else self.parent.engine
        if last is not None:
            master.certificate = last.certificate
        simplex_follows = self.request.accuracy == 0 and self.formulation.engines.exact_finish
        master.optimise(selection, _PATIENCE if self.request.proving and not simplex_follows else _SHORT_PATIENCE)
        self.master = self.last = master
        self.selection = selection
        return master.restricted_lp()

    def price(self, point: Floats, part: Part | None, effort: Effort) -> Found:
        if point is not self.master.subproblem.duals:
            self.master.reduced_costs(self.restrictions.rows.clip(point))
        return Found(self.formulation.no_columns, 0, 0.0, self.master.certificate.bound)

    def repaired_bound(self, bound: float, tolerance: float, effort: Effort) -> float:
        """A bound over listed columns charges each one's error only once, so there is nothing to repair."""
        return bound

    def proves_infeasible(self, bound: float) -> bool:
        master = self.master
        if not master.needs_artificials():
            return False
        return master.bounds.proves_infeasible(self.restrictions, master.subproblem.duals, self.columns)

    def find_unavoidable(self) -> None:
        """That was read off the list before the root."""

    def ending(self, bound: float, effort: Effort) -> Ending:
        master, parent, cutoff = self.master, self.parent, self.request.cutoff
        if master.solution.exact and bound < min(cutoff, master.objective - objective_tolerance(master.objective)):
            self._tame_duals(effort)
            bound = max(bound, master.certificate.bound)
        is_below_root = any(not isinstance(decision, AddedRow) for decision in self.request.decisions)
        from_root = parent.certificates[:1] if is_below_root else ()
        warm_start = _WarmStart(
            formulation=self.formulation,
            pool=self.columns if 2 * len(self.columns) < len(parent.pool) else parent.pool,
            basic_keys=self.columns.keys[master.subproblem.basic],
            certificates=(*from_root, master.certificate),
            artificial_price=effort.artificial_price,
            engine=master.solution.warm,
        )
        if not len(self.columns):
            # One solution is left, whose cost needs no LP and no allowance for rounding.
            bound = self.formulation.master.objective(Columns.join([*self.restrictions.taken, self.columns]))
        return Ending(bound, warm_start, self._doubtful_column() if bound < cutoff else None)

    def _useful_columns(self) -> Columns:
        """The allowed columns, less those that would lift the root's or the parent's bound to the cutoff."""
        pool, cutoff = self.parent.pool, self.request.cutoff
        useful = self.restrictions.allows(pool)
        if cutoff < math.inf:
            for certificate in self.parent.certificates:
                useful &= pool.reduced_costs(certificate.duals) < cutoff - certificate.bound
        return pool if useful.all() else pool.take(np.flatnonzero(useful))

    def _first_subproblem(self) -> Ints:
        """The parent's basis and the columns of least reduced cost at its duals, which are often all that is needed."""
        if not self.parent.certificates:
            return np.empty(0, np.int64)
        reduced = self.columns.reduced_costs(self.parent.certificates[-1].duals)
        basic = np.flatnonzero(positions_in(self.parent.basic_keys, self.columns.keys) >= 0)
        count = _FIRST_COLUMNS_PER_ROW * max(1, int(np.count_nonzero(self.restrictions.open_rows)))
        return distinct(np.concatenate([basic, smallest(reduced, count)]))

    def _tame_duals(self, effort: Effort) -> None:
        """Huge duals prove little, since their rounding errors are huge too. Capped costs give modest ones.

        A column of huge cost that is basic at zero is enough to cause them. A bound for lower costs holds all the more.
        """
        master = self.master
        cap = _COST_CAP * (1 + abs(master.solution.objective))
        if np.abs(master.subproblem.duals).max(initial=0) <= cap:
            return
        columns = self.columns.at_costs(np.minimum(self.columns.costs, cap))
        effort = replace(effort, artificial_price=cap, on_subproblem=None, deadline=self.request.deadline)
        capped = RestrictedMaster(self.formulation, self.restrictions, columns, master.start, effort)
        capped.optimise(self.selection, _SHORT_PATIENCE)
        master.reduced_costs(capped.certificate.duals)

    def _doubtful_column(self) -> Columns | None:
        """The dearest basic column, since it is what makes the duals large. None for an LP that is only approximate."""
        master = self.master
        if not len(self.columns) or not (master.solution.exact or master.failed):
            return None
        suspects = master.subproblem.basic if len(master.subproblem.basic) else np.arange(len(self.columns))
        return self.columns.take([suspects[np.abs(self.columns.costs[suspects]).argmax()]])
