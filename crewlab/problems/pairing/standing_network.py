"""A price on changes, which the pricers handle exactly.

Each standing pairing gets a row that only it covers, at the price of a change if nothing does. The pairing network
knows nothing of those rows' duals, so the standing pairings come a second time in a small graph that does.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crewlab.model.columns import Columns, row_type
from crewlab.model.network import Graph
from crewlab.model.restrictions import Restrictions
from crewlab.model.rows import Rows
from crewlab.problems.pairing.network import PairingNetwork
from crewlab.runtime.arrays import Floats, Ints, Ragged, positions_in, starts_of
from crewlab.runtime.run import Run


class StandingNetwork:
    """A `Network` on the rows of a pairing network, and then one for each of the `standing` columns of that network."""

    cost_ceiling = np.inf

    def __init__(self, network: PairingNetwork, standing: Columns, change_cost: float) -> None:
        self.network = network
        self.tasks = network.tasks
        self.refine = network.refine
        self.standing_keys = standing.keys
        self.rows = Rows.join([network.rows, Rows.of(len(standing), upper=np.inf, shortfall_price=change_cost)])
        self.standing = self._with_own_rows(standing)

    def most_columns(self, restrictions: Restrictions) -> float:
        return self.network.most_columns(restrictions)

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        return self._with_own_rows(self.network.columns(owners, routes, run))

    def _with_own_rows(self, columns: Columns) -> Columns:
        which = positions_in(self.standing_keys, columns.keys)
        is_standing, count = which >= 0, len(self.rows)
        ends = columns.starts[1:][is_standing]
        return replace(
            columns,
            row_count=count,
            starts=columns.starts + starts_of(is_standing.astype(np.int64)),
            rows=np.insert(columns.rows.astype(row_type(count)), ends, columns.row_count + which[is_standing]),
            values=np.insert(columns.values, ends, 1.0) if len(columns.values) else columns.values,
        )

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        return self.graphs_at_step_duals(duals, np.empty(0), restrictions, margin, run)

    def graphs_at_step_duals(
        self, duals: Floats, step_duals: Floats, restrictions: Restrictions, margin: float, run: Run
    ) -> Iterator[Graph]:
        standing = self.standing
        assert standing.routes is not None
        assert standing.owners is not None
        yield from self.network.graphs_at_step_duals(duals, step_duals, restrictions, margin, run)

        earned = np.append(step_duals, 0.0)[np.minimum(standing.routes.items, len(step_duals))]
        on_route = np.repeat(np.arange(len(standing)), standing.routes.lengths)
        reduced = standing.reduced_costs(duals) - np.bincount(on_route, earned, len(standing))
        is_allowed = restrictions.allows(standing)
        for base in np.unique(standing.owners[is_allowed]).tolist():
            own = np.flatnonzero(is_allowed & (standing.owners == base))
            yield _star(base, standing.routes.take(own), reduced[own])


def _star(base: int, routes: Ragged, reduced: Floats) -> Graph:
    """One source, with an arc to a sink of its own for each route."""
    count = len(reduced)
    return Graph(
        owner=base,
        first_arc=np.concatenate([[0], np.full(count + 1, count)]),
        head=np.arange(1, count + 1, dtype=np.int32),
        arc_cost=reduced,
        arc_use=np.empty((count, 0)),
        step_starts=routes.starts,
        steps=np.ascontiguousarray(routes.items, np.int32),
        node_cost=np.zeros(count + 1),
        sources=np.zeros(1, np.int64),
        sink_starts=np.array([0, count]),
        sinks=np.arange(1, count + 1),
        sink_cost=np.zeros(count),
        limits=np.empty(0),
        penalties=np.empty((0, 4)),
    )
