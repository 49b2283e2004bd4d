"""`method=colgen`: branch and price."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from crewlab import registry
from crewlab.methods.column_method import ColumnMethod
from crewlab.methods.function_free_bound import FunctionFreeBound
from crewlab.methods.protocol import Strategies
from crewlab.methods.released_keys import switched
from crewlab.model.errors import Refusal, require
from crewlab.model.problem import Problem, Solution
from crewlab.registry import register
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from crewlab.search.lower_bound import LowerBound
from crewlab.search.priced import PoolSettings, PricedColumns

# After a root that the time limit cut short, finding what is unavoidable may take this long.
_GRACE_SECONDS = 0.5


@register("method", "colgen")
@dataclass(frozen=True)
class ColumnGeneration(ColumnMethod):
    """Columns are priced as paths in a network, at the root and at every node of the search.

    Attributes:
        lp_columns: per row, the columns that stay in the LP from one round to the next beside those in use.
        pool_columns: per row, the pool's capacity.
        repairs: rounds of pricing at repaired duals, for a better bound from duals that are not quite optimal.
        smoothing: above 0, the same as `stabilisation=smoothing` with this alpha and no adjustment.
        boxstep: true is `stabilisation=boxstep`, and false takes that away.
        narrowing: true is `partial_pricing=narrowing`, and false takes that away.
        without_functions: under rules with functions, the share of the time that a first try at the LP without them
            may take, for its bound; 0 leaves that LP out.
    """

    lp_columns: float = 2.0
    pool_columns: float = 25.0
    repairs: int = 8
    smoothing: float | None = None
    boxstep: bool | None = None
    narrowing: bool | None = None
    without_functions: float = field(default=0.1, kw_only=True)

    families = (
        "selection",
        "pricing",
        "lp",
        "branching",
        "stabilisation",
        "partial_pricing",
        "heuristics",
        "cuts",
        "node_order",
        "observers",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 <= (self.smoothing or 0) < 1, f"smoothing must be at least 0 and below 1, not {self.smoothing}")
        require(0 < self.lp_columns <= self.pool_columns, "lp_columns must be positive and at most pool_columns")
        require(self.repairs >= 0, f"repairs must not be negative, not {self.repairs}")
        share = self.without_functions
        require(0 <= share < 1, f"without_functions must be at least 0 and below 1, not {share}")

    def with_released_keys(self, strategies: Strategies) -> Strategies:
        """A run has one stabiliser, so smoothing takes the place of the box if both are asked for."""
        strategies = super().with_released_keys(strategies)
        strategies = switched(strategies, "partial_pricing", "narrowing", self.narrowing)
        key = f"smoothing={self.smoothing}"
        if self.smoothing:
            return switched(strategies, "stabilisation", "smoothing", True, key, alpha=self.smoothing, adjustment=0.0)
        if self.smoothing == 0:
            strategies = switched(strategies, "stabilisation", "smoothing", False, key)
        return switched(strategies, "stabilisation", "boxstep", self.boxstep)

    def solve(self, problem: Problem, strategies: Strategies, run: Run) -> Solution | None:
        strategies = _without_listed_cuts(self.with_released_keys(strategies))
        master = self._master(problem, True, strategies, run)
        lower_bound = LowerBound(run)
        settings = PoolSettings(self.lp_columns, self.pool_columns, self.repairs)
        source = PricedColumns(master, strategies.pricing, settings, lower_bound)
        if master.without_functions is not None and self.without_functions:
            free_bound = FunctionFreeBound(source, strategies, self.without_functions)
            free_bound.before_root()
            best = self._search(master, source, free_bound.among(strategies), lower_bound)
            free_bound.after_search()
        else:
            best = self._search(master, source, strategies, lower_bound)
        if not run.deadline.clock.interrupted:
            source.find_unavoidable(Deadline(run.deadline.clock.now() + _GRACE_SECONDS, run.deadline.clock))
        return None if best is None else problem.solution(best)


def _without_listed_cuts(strategies: Strategies) -> Strategies:
    """Those of a recipe are passed over, and those that the user named are refused."""
    unfit = [cuts for cuts in strategies.cuts if getattr(cuts, "needs_listed_columns", False)]
    if unfit and "cuts" in strategies.asked:
        raise Refusal(
            f"cuts={registry.name_of('cuts', unfit[0])} names its columns one by one, so a pricer cannot know its "
            "entries; use method=subproblem, or cuts that are sums over steps or owners"
        )
    return replace(strategies, cuts=tuple(cuts for cuts in strategies.cuts if cuts not in unfit))
