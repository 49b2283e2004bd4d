"""What a heuristic may do: solve under decisions, dive, and offer solutions. It cannot falsify the bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from crewlab.branching.protocol import Branching
from crewlab.branching.variable import Variable
from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.errors import require
from crewlab.model.master import Master
from crewlab.model.node import SolvedNode
from crewlab.model.round import Guess
from crewlab.node_order.dive import DiveThenBest
from crewlab.partial_pricing.protocol import PartialPricing
from crewlab.pricing.protocol import Pricing
from crewlab.runtime.arrays import Floats
from crewlab.runtime.run import Run
from crewlab.search.dive import Dive, DiveSettings
from crewlab.search.greedy import rounded
from crewlab.search.incumbent import Incumbent
from crewlab.search.loop import MasterLoop
from crewlab.search.priced import PricedColumns
from crewlab.search.relaxation import Request
from crewlab.search.tree import Tree


class PartResult(NamedTuple):
    """The best solution of a part, if one was found, and whether its search came to an end."""

    columns: Columns | None
    finished: bool


@dataclass
class SearchState:
    """What all contexts of one run share."""

    guess: Guess | None = None
    root: SolvedNode | None = None
    nodes: int = 0
    dives: int = 0
    memory: dict[object, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Search:
    """A heuristic's view of the running search. Its methods may raise `OutOfTime`: let that pass.

    Attributes:
        master: the problem's, without cuts.
    """

    master: Master
    run: Run
    _loop: MasterLoop
    _branching: Branching
    _incumbent: Incumbent
    _accuracy: float
    _heuristics: Sequence[Any]
    _state: SearchState = field(default_factory=SearchState)

    @property
    def best(self) -> Columns | None:
        """The incumbent. Its cost is `run.objective`."""
        return self._incumbent.columns

    @property
    def root(self) -> SolvedNode:
        """With its cuts. It is not there yet at the start and in the root's rounds."""
        if self._state.root is None:
            raise AttributeError("the root is not solved yet")
        return self._state.root

    @property
    def nodes(self) -> int:
        """How many nodes the tree has solved below the root."""
        return self._state.nodes

    @property
    def is_over(self) -> bool:
        """Whether the bound already proves the incumbent, to within the run's gap."""
        return self._loop.lower_bound.value >= self._incumbent.cutoff(self.run.gap)

    @property
    def accuracy(self) -> float:
        """The relative error to which an approximate engine solves a node."""
        return self._accuracy

    @property
    def memory(self) -> dict[object, Any]:
        """A place for what a heuristic keeps from one call to the next. It is emptied when the search ends."""
        return self._state.memory

    @property
    def pricing(self) -> Pricing:
        """The run's, for a heuristic that starts a pricer of its own. Only a master with a network has one."""
        return self._priced_columns.pricing

    @property
    def partial_pricing(self) -> PartialPricing:
        """The run's."""
        return self._loop.partial_pricing

    @property
    def pool(self) -> Columns:
        """The priced columns that are known by now."""
        return self._priced_columns.pool.columns

    @property
    def _priced_columns(self) -> PricedColumns:
        if not isinstance(self._loop.source, PricedColumns):
            raise AttributeError("the columns of this master are listed, not priced")
        return self._loop.source

    def suggest(self, columns: Columns, values: Floats, duals: Floats) -> None:
        """At the start: where a priced root should begin. A poor guess can slow it down, but not change its value."""
        require(np.shape(values) == (len(columns),), f"a guess needs a value for each of its {len(columns)} columns")
        rows = self.master.rows
        has_duals = np.shape(duals) == (len(rows),) and bool(np.isfinite(duals).all())
        require(has_duals, f"a guess needs a finite dual for each of {len(rows)} rows")
        self._state.guess = Guess(columns, np.asarray(values, np.float64), rows.clip(np.asarray(duals, np.float64)))

    def prove(self, duals: Floats) -> None:
        """Have the run's pricer make a bound of these duals, one for each row of `master`. Any give a true one."""
        rows = len(self.master.rows)
        require(np.shape(duals) == (rows,) and bool(np.isfinite(duals).all()), f"a proof needs {rows} finite duals")
        self._priced_columns.prove(np.asarray(duals, np.float64), self.run.deadline)

    def offer(self, columns: Columns) -> bool:
        """Keep a choice of columns, taken ones included, if it is a solution and better than the best. True if so."""
        return self._incumbent.offer(columns)

    def solve(self, decisions: Sequence[Decision], near: SolvedNode | None = None) -> SolvedNode:
        """The LP under these decisions, counted from the root. An integer solution is offered on the way.

        Args:
            near: a node whose decisions are among them, to start from; by default the root.
        """
        self.run.deadline.check()
        near = near or self._state.root
        # Any object marks the request as not the root's, whose bound would count.
        warm_start = object() if near is None or near.warm_start is None else near.warm_start
        node = self._loop.solve(
            Request(decisions, self.run.deadline, warm_start, accuracy=self._accuracy, proving=False)
        )
        self._incumbent.offer_if_integer(node)
        return node

    def dive(self, node: SolvedNode, settings: DiveSettings | None = None) -> bool:
        """Follow the run's branching strategy down from a node. True if that reached an integer LP solution."""
        settings = settings or DiveSettings()
        settings = replace(settings, accuracy=max(settings.accuracy, self._accuracy))
        self._state.dives += 1
        dive = Dive(self._loop, self._branching, self._incumbent, settings, self._state.dives, self.show_fractional)
        return dive.descend(node)

    def below(self, decisions: Sequence[Decision], known: Columns | None = None) -> Search:
        """A view for the nodes below these decisions, whose priced columns stay out of the tree's pool.

        It starts with the columns of this one's pool that the decisions allow, and with the `known` ones.
        """
        return replace(self, _loop=self._loop.below(decisions, known))

    def search_part(self, part: Master, below: float, most_nodes: int) -> PartResult:
        """A short tree search on a listed master of its own, for a solution that costs less than `below`."""
        # A run of its own, since the part's bounds and pseudo-costs say nothing of the whole.
        seed = int(self.run.random.integers(2**31))
        run = Run(self.run.deadline, seed=seed, counts=self.run.counts, work=self.run.work)
        loop, best = self._loop.for_part(part, run), Incumbent(part, run)
        # A stand-in sets the cutoff.
        best.columns = stand_in = part.columns.take([])
        best.objective = below
        run.objective = below

        def round_off(node: SolvedNode) -> None:
            if node.bound < best.cutoff(0) and not node.is_integer:
                best.offer(rounded(node.restrictions, node.columns, node.values))

        tree = Tree(loop, Variable(prefer=1.0, probes=0), DiveThenBest(), best, on_node=round_off)
        tree.plant(loop.solve(Request((), run.deadline)))
        while not tree.finished and tree.nodes < most_nodes:
            tree.step()
        return PartResult(None if best.columns is stand_in else best.columns, tree.finished)

    def show_fractional(self, node: SolvedNode) -> None:
        """Let the heuristics that look at every LP solution, such as rounding, see this one."""
        for heuristic in self._heuristics:
            if hasattr(heuristic, "on_fractional"):
                heuristic.on_fractional(self, node)
