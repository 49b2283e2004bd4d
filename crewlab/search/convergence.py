"""When the master loop may end at a node, and what is tried before it does."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from functools import partial

from crewlab.model.node import SolvedNode
from crewlab.model.round import NodeSetting, RestrictedLp, Round
from crewlab.partial_pricing.protocol import Part
from crewlab.runtime.arrays import Floats
from crewlab.search.engines import HANDOVER_ACCURACY, Engines
from crewlab.search.lower_bound import LowerBound
from crewlab.search.relaxation import Request
from crewlab.search.restricted_master import RestrictedMaster
from crewlab.search.source import Effort, Found, NodeColumns
from crewlab.search.stalling import Patience, Remedy, StallWatch

# After so many rounds in a row that are nearly done but cannot end the node, the next is one that can.
_INCONCLUSIVE_ROUNDS = 12
# So it is after this many that cannot end the node and come no closer, as with an engine that stays inexact.
_FRUITLESS_ROUNDS = 30
# The share of the remaining time that a slow root gets if a search is waiting for it.
_SLOW_ROOT_SHARE = 0.5
# The share of the run's gap that may lie between an approximate LP and a bound that the pricer has repaired.
_BOUND_SHARE_OF_GAP = 0.45
# The objective of an approximate solution with a greater error is kept out of the trace. Under pricing it may be
# rougher, since the columns that are still missing make the restricted master dearer by far more.
_TRACED_ERROR_LISTED = 0.003
_TRACED_ERROR_PRICED = 0.05


class Convergence:
    """Follows the rounds of one node.

    Attributes:
        bound: the best that is proven for the node.
        effort: how the next round is to be solved.
        overrules_strategies: the next round does without the stabiliser and the partial pricer, so that it can end
            the node.
        has_repaired_bound: a pricer has lowered the duals for its bound. That is too dear to do twice without need.
        converged: the last LP was exact, and a full round found no further column.
    """

    def __init__(
        self, node: NodeSetting, request: Request, columns: NodeColumns, engines: Engines, lower_bound: LowerBound
    ) -> None:
        self.node = node
        self.request = request
        self.columns = columns
        self.engines = engines
        self.lower_bound = lower_bound
        self.run = run = node.run
        self._round_numbers = itertools.count()
        self.bound = -math.inf
        # A listed master is solved to the accuracy from the start, and selection strategies keep its columns unasked.
        self.watch = StallWatch(
            engines.exact_finish, run, Remedy.TIGHTEN_ENGINE if columns.is_complete else Remedy.NONE
        )
        self.effort = Effort(
            solver=engines.chosen,
            accuracy=request.accuracy or HANDOVER_ACCURACY,
            artificial_price=columns.artificial_price,
            remedy=self.watch.remedy,
            deadline=request.deadline,
            on_subproblem=partial(_report_root, lower_bound, True) if request.is_root and columns.is_complete else None,
        )
        self.patience = Patience(columns.patience)
        self.inconclusive_rounds = 0
        self.inconclusive_patience = Patience(_FRUITLESS_ROUNDS)
        self.overrules_strategies = False
        self.had_full_round = False
        self.priced = False
        self.has_repaired_bound = False
        self.is_close = False
        self.converged = False

    def record_lp(self) -> None:
        self.converged = False
        if self.request.is_root:
            _report_root(self.lower_bound, self.columns.is_complete, self.columns.master)

    def needs_pricing(self, lp: RestrictedLp) -> bool:
        """Not if the engine failed, or if the LP is as low as a heuristic wants. A pass over a list costs nothing."""
        if self.columns.is_complete:
            return True
        meets_target = lp.objective <= self.request.target and lp.error <= 10 * self.request.accuracy
        return not (self.columns.master.failed or (meets_target and not lp.altered))

    def raise_bound(self, proven: float, is_repaired: bool = False) -> None:
        self.priced = True
        self.has_repaired_bound = self.has_repaired_bound or is_repaired
        self.bound = max(self.bound, proven)
        if self.request.is_root:
            self.lower_bound.raise_to(self.bound)

    def round_of(self, lp: RestrictedLp, point: Floats, part: Part | None, found: Found) -> Round:
        """The record of the round that has just been priced."""
        return Round(
            node=self.node,
            number=next(self._round_numbers),
            lp=lp,
            point=point,
            partial=part is not None,
            priced=found.priced,
            new_columns=found.new_columns,
            improvement=found.improvement,
            bound=self.bound,
            nearly_done=not found.new_columns or self._distance(lp, found.improvement) <= self.effort.accuracy,
        )

    def has_settled(self, round: Round) -> bool:
        """Whether the node is cut off, has converged or is tailing off."""
        if self.bound >= self.request.cutoff:
            return True
        lp = round.lp
        if self.has_repaired_bound and lp.error > 0 and not lp.altered and self._is_within_gap(lp):
            return True
        # A heuristic's node needs no proof, so one full round is enough for it.
        saw_enough = not round.partial or (self.had_full_round and not self.request.proving)
        is_conclusive = saw_enough and round.at_lp_duals and not lp.altered
        self.had_full_round = self.had_full_round or not round.partial
        distance = self._distance(lp, round.improvement)
        self._watch_strategies(is_conclusive, round.nearly_done, distance)
        if not is_conclusive:
            return lp.error == 0 and not lp.altered and self._bound_is_close()

        self.is_close = distance <= self.effort.accuracy
        if lp.error == 0 and not round.new_columns:
            self.converged = not round.partial
            return True
        if lp.error == 0 and self.request.proving:
            return self._exact_lp_is_proven()
        if not (self.is_close or self.patience.exhausted(distance)):
            return False
        if self.request.proving:
            self._repair_bound(min(self.request.accuracy, self.effort.accuracy))
        return True

    def _watch_strategies(self, is_conclusive: bool, nearly_done: bool, distance: float) -> None:
        """A stabiliser or a partial pricer that never makes way must not keep a node from ending."""
        self.inconclusive_rounds = self.inconclusive_rounds + 1 if nearly_done and not is_conclusive else 0
        if is_conclusive:
            self.inconclusive_patience = Patience(_FRUITLESS_ROUNDS)
        is_fruitless = not is_conclusive and self.inconclusive_patience.exhausted(distance)
        self.overrules_strategies = is_fruitless or self.inconclusive_rounds >= _INCONCLUSIVE_ROUNDS

    def finds_remedy(self) -> bool:
        """For a node that has settled: whether it goes on all the same, with more `effort`."""
        master = self.columns.master
        if self.bound >= self.request.cutoff or self.columns.proves_infeasible(self.bound):
            return False
        self.patience = Patience(self.columns.patience)
        if not master.solution.exact and (self._gives_root_more_time() or self._hands_over_to_simplex()):
            return True
        # Beyond this price the LP's tolerances drown the real costs.
        highest_price = max(1e12, 100 * self.columns.first_artificial_price)
        if self.effort.artificial_price < highest_price and master.needs_artificials():
            self.effort = replace(self.effort, artificial_price=10 * self.effort.artificial_price)
            return True
        return False

    def solved_node(self) -> SolvedNode:
        node, request, master = self.node, self.request, self.columns.master
        if self.bound < request.cutoff and self.columns.proves_infeasible(self.bound):
            return SolvedNode.infeasible(node.master, request.decisions, node.restrictions)
        ending = self.columns.ending(self.bound, self.effort)
        self.bound = ending.bound
        if request.is_root:
            self.run.root = master.as_root()
        columns, values = master.restricted_lp().in_use()
        return SolvedNode(
            master=node.master,
            decisions=tuple(request.decisions),
            restrictions=node.restrictions,
            columns=columns,
            values=values,
            duals=master.subproblem.duals,
            pool=master.columns,
            objective=master.objective,
            bound=self.bound,
            exact=self.converged or master.failed or request.accuracy == 0,
            depth=request.depth,
            lp=master.for_branching(request.decisions),
            warm_start=ending.warm_start,
            certificate=master.certificate,
            priced=self.priced,
            stalled=request.is_root and not self._root_is_finished(),
            doubtful=ending.doubtful,
        )

    @property
    def _scale(self) -> float:
        return max(1.0, self.run.avoidable(self.columns.master.objective))

    def _distance(self, lp: RestrictedLp, improvement: float) -> float:
        """An estimate of how far the LP is from its optimum over all columns, as a share."""
        return max(improvement / self._scale, lp.error)

    def _is_within_gap(self, lp: RestrictedLp) -> bool:
        """Whether an approximate LP is accurate enough, and so well proven that a dive can close the run's gap."""
        if self.request.is_root and not self._root_is_finished():
            return False
        return max((lp.objective - self.bound) / self._scale, lp.error) <= _BOUND_SHARE_OF_GAP * self.run.gap

    def _bound_is_close(self) -> bool:
        """Whether the bound proves the value of an exact LP as closely as is asked."""
        master = self.columns.master
        if master.objective - self.bound > min(self.request.accuracy, self.run.gap) * self._scale:
            return False
        return not self.request.is_root or master.needs_artificials() or self._root_is_finished()

    def _exact_lp_is_proven(self) -> bool:
        """An exact engine does not tail off at a node that proves: it goes on until the bound is close."""
        allowed = min(self.request.accuracy, self.run.gap)
        if self.is_close and allowed > 0 and not self._bound_is_close():
            self._repair_bound(allowed)
            self.effort = replace(self.effort, accuracy=self.effort.accuracy / 2)
        return self._bound_is_close()

    def _repair_bound(self, share: float) -> None:
        self.raise_bound(self.columns.repaired_bound(self.bound, share * self._scale, self.effort))

    def _root_is_finished(self) -> bool:
        self.columns.find_unavoidable()
        return self.columns.master.is_finished(max(self.bound, self.lower_bound.value), self.request.estimate_within)

    def _gives_root_more_time(self) -> bool:
        """For an approximate root that has slowed down: whether it is unfinished, and its engine should carry on."""
        request, master = self.request, self.columns.master
        if not request.is_root or self._simplex_is_due() or not master.trusts_estimates:
            return False
        if master.needs_artificials() or self._root_is_finished() or not self.columns.is_provable:
            return False
        if not request.lp_only and self.effort.deadline is request.deadline:
            self.effort = replace(self.effort, deadline=request.deadline.share(_SLOW_ROOT_SHARE))
        goes_on = self.watch.goes_on(master.objective, max(self.bound, self.lower_bound.value), self.effort.accuracy)
        # If the distance seemed small enough, its estimate was too hopeful.
        accuracy = self.effort.accuracy / 2 if self.is_close else self.effort.accuracy
        self.effort = replace(self.effort, remedy=self.watch.remedy, accuracy=accuracy)
        return goes_on and self.watch.remedy != Remedy.SIMPLEX

    def _simplex_is_due(self) -> bool:
        is_misleading = self.request.is_root and not self.columns.master.trusts_estimates
        is_wanted = self.request.accuracy == 0 or self.watch.remedy == Remedy.SIMPLEX or is_misleading
        return is_wanted and self.engines.exact_finish

    def _hands_over_to_simplex(self) -> bool:
        if not self._simplex_is_due() or self.effort.solver is not self.engines.chosen:
            return False
        self.effort = replace(self.effort, solver=self.engines.exact)
        return True


def _report_root(lower_bound: LowerBound, is_complete: bool, master: RestrictedMaster) -> None:
    if is_complete:
        lower_bound.raise_to(master.certificate.bound)
    if master.is_solved_to(_TRACED_ERROR_LISTED if is_complete else _TRACED_ERROR_PRICED):
        master.run.lp_value = master.objective
    master.run.report()
