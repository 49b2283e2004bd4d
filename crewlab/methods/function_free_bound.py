"""A bound from the rules without the users' functions, which holds however little can be proven with them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from crewlab.methods.protocol import Strategies
from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.model.round import Round
from crewlab.observers.protocol import Observer
from crewlab.pricing.pareto import Pareto
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.run import Run
from crewlab.search.context import Search
from crewlab.search.engines import Engines
from crewlab.search.formulation import Formulation
from crewlab.search.loop import MasterLoop
from crewlab.search.lower_bound import LowerBound
from crewlab.search.priced import PricedColumns
from crewlab.search.relaxation import Request

# A function usually moves the LP value by far more than this, so a closer bound is not worth its rounds.
_ACCURACY = 1e-3
# Of the time that is left, for the try after a root that stalled. There is then no other way to a bound.
_LATER_SHARE = 0.75
# A root is overdue if, after this share of the time, its bound is still this share of its value away.
_OVERDUE_TIME, _OVERDUE_DISTANCE = 0.25, 0.1


class FunctionFreeBound(Observer):
    """Solves the root LP of `master.without_functions`, in a run of its own since its values are not the problem's.

    The first try comes before the root. A pricer that refines its network usually proves more, so for it the try waits
    until the root is overdue. If the root stalls, the scheduler gives a second try, as it gives a turn to an idle
    heuristic. The LP is priced by exact labelling, since the run's own pricer may prove nothing.

    Attributes:
        share: of the time that is left, for the first try.
        due: when the first try is to be made in the root; None once it was made.
        is_over: another try would prove no more.
    """

    def __init__(self, source: PricedColumns, strategies: Strategies, share: float) -> None:
        self.source = source
        self.strategies = strategies
        self.share = share
        self.lower_bound = source.lower_bound
        self.due: Deadline | None = self.lower_bound.run.deadline.share(_OVERDUE_TIME)
        self.is_over = False

    def among(self, strategies: Strategies) -> Strategies:
        """So that the search shows it the root's rounds, and gives it a turn."""
        return replace(strategies, heuristics=(*strategies.heuristics, self), observers=(*strategies.observers, self))

    def before_root(self) -> None:
        pricing, network = self.strategies.pricing, self.source.master.network
        if not (getattr(pricing, "refine", False) and getattr(network, "refine", None)):
            self._solve(self.share)

    def on_round(self, round: Round, run: Run) -> None:
        if self.due is None or not self.due.passed or not round.node.is_root:
            return
        if round.lp.objective - self.lower_bound.value > _OVERDUE_DISTANCE * run.avoidable(round.lp.objective):
            self._solve(self.share)

    def is_ready(self, search: Search) -> bool:
        return search.run.stalled and not self.is_over

    def when_idle(self, search: Search) -> None:
        self._solve(_LATER_SHARE)
        self.is_over = True

    def after_search(self) -> None:
        """The second try, if the search ended without a turn for it."""
        if self.lower_bound.run.stalled and not self.is_over:
            self._solve(_LATER_SHARE)

    def _solve(self, share: float) -> None:
        """Raise the run's bound to what can be proven in a share of the time that is left."""
        run, strategies = self.lower_bound.run, self.strategies
        self.due = None
        if run.deadline.passed:
            return
        own_run = Run(run.deadline.share(share), _ACCURACY, run.seed)
        own_bound = LowerBound(own_run)
        with run.phase("without_functions"), suppress(OutOfTime):
            master = self._master(own_run)
            loop = MasterLoop(
                formulation=Formulation(master, Engines(strategies.lp, False, own_run)),
                source=PricedColumns(master, Pareto(), self.source.settings, own_bound),
                selection=strategies.selection,
                stabilisation=strategies.stabilisation,
                partial_pricing=strategies.partial_pricing,
                observers=(),
                lower_bound=own_bound,
                run=own_run,
            )
            loop.solve(Request((), own_run.deadline, accuracy=_ACCURACY))
            self.is_over = not own_run.deadline.passed
        run.counts["rounds_without_functions"] += own_run.counts["pricing_rounds"]
        self.lower_bound.raise_to(own_bound.value)

    def _master(self, run: Run) -> Master:
        """It begins with the columns that the search knows, at their cost without the functions."""
        assert self.source.master.without_functions is not None
        master, known = self.source.master.without_functions(), self.source.pool.columns
        if master.network is None or known.owners is None or known.routes is None:
            return master
        columns = Columns.join([master.columns, master.network.columns(known.owners, known.routes, run)])
        return replace(master, columns=columns)
