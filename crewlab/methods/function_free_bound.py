"""A bound from the rules without the users' functions, which holds however little can be proven with them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from crewlab.methods.protocol import Strategies
from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.pricing.pareto import Pareto
from crewlab.runtime.deadline import OutOfTime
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
# Of the time that is left, for the second try. The search has a schedule by then, and no other way to a bound.
_LATER_SHARE = 0.75


class FunctionFreeBound:
    """Solves the root LP of `master.without_functions`, in a run of its own since its values are not the problem's.

    It is tried before the root. If time runs out and the root then stalls, the scheduler gives it a second try, as it
    gives a turn to an idle heuristic. It prices by exact labelling, since the run's own pricer may prove nothing.
    """

    def __init__(self, source: PricedColumns, strategies: Strategies) -> None:
        self.source = source
        self.strategies = strategies
        self.lower_bound = source.lower_bound
        self.is_over = False

    def solve(self, share: float) -> None:
        """Raise the run's bound to what can be proven in a share of the time that is left."""
        run, strategies = self.lower_bound.run, self.strategies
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

    def is_ready(self, search: Search) -> bool:
        return search.run.stalled and not self.is_over

    def when_idle(self, search: Search) -> None:
        self.solve(_LATER_SHARE)
        self.is_over = True

    def _master(self, run: Run) -> Master:
        """It begins with the columns that the search knows, at their cost without the functions."""
        assert self.source.master.without_functions is not None
        master, known = self.source.master.without_functions(), self.source.pool.columns
        if master.network is None or known.owners is None or known.routes is None:
            return master
        columns = Columns.join([master.columns, master.network.columns(known.owners, known.routes, run)])
        return replace(master, columns=columns)
