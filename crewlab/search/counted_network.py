"""A network whose master has gained counts. Their duals go on its arcs, so every pricer works as it is."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crewlab.model.added_rows import Count
from crewlab.model.columns import Columns
from crewlab.model.errors import Refusal
from crewlab.model.master import Master
from crewlab.model.network import Graph
from crewlab.model.restrictions import Restrictions
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.run import Run

# Stands for all owners that no count names.
_OTHER_OWNER = -1


class CountedNetwork:
    """A `Network` on the master's own rows and then one for each count."""

    def __init__(self, master: Master, counts: Sequence[Count]) -> None:
        assert master.network is not None
        self.network = master.network
        self.refine = getattr(master.network, "refine", None)
        self.own_rows = len(master.rows)
        self.has_owner_rows = master.owner_rows is not None
        self.counts = counts
        self.gave_problem = False
        self.gave_graphs = False

    @property
    def tasks(self) -> int:
        return self.network.tasks

    @property
    def cost_ceiling(self) -> float:
        return self.network.cost_ceiling

    @property
    def node_rows(self) -> Ints:
        """Missing if the network itself has none."""
        return self.network.node_rows  # type: ignore[attr-defined]

    @property
    def problem(self) -> Any:
        """That of a `PricedProblem`'s network, whose data its own pricer may need."""
        self.gave_problem = True
        return self.network.problem  # type: ignore[attr-defined]

    def check_pricer(self) -> None:
        """After a pricer has run. One that searched the problem's data in place of the graphs has a false bound."""
        if self.gave_problem and not self.gave_graphs:
            raise Refusal(
                "this pricer does not search the network's graphs, so it cannot know the duals of a Count; "
                "use pricing=pareto, or no cuts or branches on counts"
            )

    def most_columns(self, restrictions: Restrictions) -> float:
        return self.network.most_columns(self._on_own_rows(restrictions))

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        """A route without a task is never needed for a best solution, so it must not fill a count either."""
        columns = self.network.columns(owners, routes, run)
        if not self.has_owner_rows:
            on_route = np.repeat(np.arange(len(columns)), routes.lengths)
            has_task = np.bincount(on_route[routes.items < self.tasks], minlength=len(columns)) > 0
            columns = columns.at_costs(np.where(has_task, columns.costs, np.inf))
        return columns.with_entries(count.entries(columns) for count in self.counts)

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        """A network may leave out what is dominated at its duals, so it is asked once for each set of them."""
        self.gave_graphs = True
        count_duals = duals[self.own_rows :]
        named_owners = {owner for count in self.counts for owner in (() if count.owners is None else count.owners)}
        groups = {self._counts_on_steps(owner, count_duals) for owner in (_OTHER_OWNER, *named_owners)}
        for group in sorted(groups):
            row_duals, shared_duals = self._folded(duals, group)
            for graph in self._graphs_at(row_duals, shared_duals, self._on_own_rows(restrictions), margin, run):
                if self._counts_on_steps(graph.owner, count_duals) == group:
                    per_column = [count.per_column if count.includes(graph.owner) else 0.0 for count in self.counts]
                    yield graph._replace(sink_cost=graph.sink_cost - float(np.sum(count_duals * per_column)))

    def _graphs_at(
        self, row_duals: Floats, shared_duals: Floats, restrictions: Restrictions, margin: float, run: Run
    ) -> Iterator[Graph]:
        if not shared_duals.any():
            return self.network.graphs(row_duals, restrictions, margin, run)
        if hasattr(self.network, "graphs_at_step_duals"):
            return self.network.graphs_at_step_duals(row_duals, shared_duals, restrictions, margin, run)
        # What is dominated at the network's own costs may be best once its shared steps are charged, so none may go.
        return (_charged(graph, shared_duals) for graph in self.network.graphs(row_duals, restrictions, math.inf, run))

    def _on_own_rows(self, restrictions: Restrictions) -> Restrictions:
        is_own = np.arange(len(restrictions.rows)) < self.own_rows
        return replace(restrictions, rows=restrictions.rows.take(is_own), capacity=restrictions.capacity[is_own])

    def _counts_on_steps(self, owner: int, count_duals: Floats) -> tuple[int, ...]:
        """The numbers of the counts that change what this owner's steps are worth."""
        return tuple(
            number
            for number, count in enumerate(self.counts)
            if count_duals[number] != 0 and count.includes(owner) and len(count.steps) + len(count.rows) > 0
        )

    def _folded(self, duals: Floats, group: Sequence[int]) -> tuple[Floats, Floats]:
        """The duals of the master's own rows with those of these counts added, and what is left for shared steps."""
        row_duals = duals[: self.own_rows].copy()
        last_step = max((int(self.counts[number].step_terms.numbers.max(initial=0)) for number in group), default=0)
        step_duals = np.zeros(max(self.tasks, last_step + 1))
        for number in group:
            dual, count = duals[self.own_rows + number], self.counts[number]
            row_duals += dual * count.row_terms.dense(self.own_rows)
            step_duals += dual * count.step_terms.dense(len(step_duals))
        row_duals[: self.tasks] += step_duals[: self.tasks]
        step_duals[: self.tasks] = 0.0
        return row_duals, step_duals


def _charged(graph: Graph, step_duals: Floats) -> Graph:
    earned = np.append(step_duals, 0.0)[np.minimum(graph.steps, len(step_duals))]
    on_arc = np.repeat(np.arange(len(graph.head)), np.diff(graph.step_starts))
    return graph._replace(arc_cost=graph.arc_cost - np.bincount(on_arc, earned[: len(on_arc)], len(graph.head)))
