"""A network whose master has gained subset rows, and its pricer. Their duals cannot go on arcs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from crewlab.model.added_rows import AddedRow, Count
from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.model.network import Graph, node_rows_of
from crewlab.model.restrictions import Restrictions
from crewlab.model.subset_rows import SubsetRow, SubsetRows
from crewlab.pricing.paths.completion_bounds import ResourceBounds
from crewlab.pricing.paths.driver import Diversification, Driver, Effort, Found
from crewlab.pricing.paths.parities import Charges, Parities, with_parities
from crewlab.pricing.paths.parity_labels import parity_paths
from crewlab.pricing.protocol import Priced
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from crewlab.search.counted_network import CountedNetwork
from crewlab.search.lifting import Lifting

_DIVERSIFICATION = Diversification(paths=2000, overlap=40)


class SubsetRowNetwork:
    """A `Network` on the master's own rows and then the added ones, which are counts and subset rows in any order.

    Its graphs leave the subset rows out. Their duals are not positive, so no path is modelled above its price.
    """

    def __init__(self, master: Master, added: Sequence[AddedRow]) -> None:
        self.counted = CountedNetwork(master, [row for row in added if isinstance(row, Count)])
        self.lifting = Lifting(len(master.rows), added)
        self.cuts = SubsetRows([row for row in added if isinstance(row, SubsetRow)], len(master.rows))
        self.is_cut = np.array([False] * len(master.rows) + [isinstance(row, SubsetRow) for row in added])

    @property
    def node_rows(self) -> Ints:
        return self.counted.node_rows

    @property
    def tasks(self) -> int:
        return self.counted.tasks

    @property
    def cost_ceiling(self) -> float:
        return self.counted.cost_ceiling

    def most_columns(self, restrictions: Restrictions) -> float:
        return self.counted.most_columns(restrictions)

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        return self.lifting.lifted(self.counted.columns(owners, routes, run))

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        """What is dominated without the subset rows may be best with them, so no path may be left out."""
        return self.counted.graphs(duals[~self.is_cut], restrictions, math.inf, run)


@dataclass(frozen=True, eq=False)
class SubsetRowPricer:
    """A `Pricer`. It stands in for the run's own, which sees only what is on the arcs."""

    network: SubsetRowNetwork
    run: Run

    def price(self, duals: Floats, restrictions: Restrictions, deadline: Deadline) -> Priced:
        charged = _ChargedNetwork(self.network, deadline)
        return Driver(charged.search, _DIVERSIFICATION, charged, self.run).price(duals, restrictions, deadline)


@dataclass(eq=False)
class _ChargedNetwork:
    """The network as the driver sees it in one round: arcs are charged for the cuts that they complete alone.

    Attributes:
        parities: what else the search must know of each graph, by the identity of the graph, which is kept with it.
    """

    network: SubsetRowNetwork
    deadline: Deadline
    parities: dict[int, tuple[Graph, Parities]] = field(default_factory=dict)

    @property
    def tasks(self) -> int:
        return self.network.tasks

    @property
    def cost_ceiling(self) -> float:
        return self.network.cost_ceiling

    def most_columns(self, restrictions: Restrictions) -> float:
        return self.network.most_columns(restrictions)

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        return self.network.columns(owners, routes, run)

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        network = self.network
        charges = Charges.of(network.cuts.of_row, -duals[network.is_cut])
        self.parities.clear()
        for plain in network.graphs(duals, restrictions, margin, run):
            node_rows = node_rows_of(network, plain)
            graph, parities = with_parities(plain, node_rows, network.tasks, charges, margin)
            self.parities[id(graph)] = graph, parities
            yield graph

    def search(self, graph: Graph, resource_bounds: ResourceBounds, source: int, effort: Effort) -> Found:
        _, parities = self.parities[id(graph)]
        return parity_paths(graph, parities, resource_bounds, source, effort, self.deadline)
