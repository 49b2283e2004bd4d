"""The acyclic network with resources in which pricers look for columns (Galia and Hjorring, 2.3 and 3.1)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.restrictions import Restrictions
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.kernels import kernel, lean_kernel
from crewlab.runtime.run import Run

NO_ROW = -1


class Graph(NamedTuple):
    """The network of one owner at one dual vector. Kernels take it whole, so keep to the stated types.

    Nodes are numbered so that every arc leads to a higher number. A path runs from a source to one of that source's
    sinks. Its *modelled* reduced cost is the sum of its arc and node costs, its sink's cost and the penalties on its
    total resource use; it is *within limits* if that total is. Use may be negative, which is how a minimum is written.

    Attributes:
        owner: the crew member or base that flies these paths.
        first_arc: int64; the arcs out of node v are `first_arc[v]` to `first_arc[v + 1]`.
        head: int32, per arc.
        arc_cost: the additive reduced cost; infinite closes the arc.
        arc_use: (arcs, resources).
        step_starts, steps: int64 and int32; what a crew does on each arc, as a ragged list.
        node_cost: paid at every node of a path, the source too; infinite closes the node.
        sources: int64 nodes.
        sink_starts, sinks, sink_cost: int64, int64, float; per source, its sinks and their arcs to the master sink.
        limits: per resource; may be infinite.
        penalties: rows of (resource, threshold, jump, slope). Use above the threshold costs the jump, and the slope
            for each unit above. Jump and slope are not negative, so the non-additive cost never decreases.
    """

    owner: int
    first_arc: Ints
    head: Ints
    arc_cost: Floats
    arc_use: Floats
    step_starts: Ints
    steps: Ints
    node_cost: Floats
    sources: Ints
    sink_starts: Ints
    sinks: Ints
    sink_cost: Floats
    limits: Floats
    penalties: Floats


class Network(Protocol):
    """What a problem gives the pricers.

    A route is a list of steps. Step t < `tasks` covers row t; higher steps, such as deadheads, are the problem's own.
    Every column must cover a row that holds one column at most, or else never be attractive.

    A network that can learn from the oracle also has `refine(routes, run)`; see `pricing/paths/refinement.py`.

    It may also have `node_rows`, an int64 array by owner and node: the row in which a column has one more for each time
    that its path leaves the node, or `NO_ROW`. Such rows, like those of tasks, can be members of subset rows.
    """

    @property
    def tasks(self) -> int: ...

    @property
    def cost_ceiling(self) -> float:
        """No column costs more. It lets a bound prove infeasibility, and may be infinite."""

    def most_columns(self, restrictions: Restrictions) -> float:
        """No solution adds more columns than this to the taken ones."""

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        """Graphs in which every allowed, legal column is a path within limits, modelled at no more than its price.

        One exception keeps graphs small: a column may be missing if some path within limits is modelled at least
        `margin` cheaper. Graphs may hold further paths; the oracle and `Restrictions.allows` weed those out.
        """

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        """The oracle: one column per route, with owners, routes and `route_keys`, at infinite cost if illegal."""


def node_rows_of(network: Network, graph: Graph) -> Ints:
    """The network's `node_rows` for one of its graphs."""
    return network.node_rows[graph.owner] if hasattr(network, "node_rows") else np.full(len(graph.node_cost), NO_ROW)


def route_keys(owners: Ints, routes: Ragged) -> Ints:
    """A 63-bit hash of each owner and route, by which duplicates and banned columns are recognised."""
    keys: Ints = _hash_routes(np.ascontiguousarray(owners, np.int32), routes.starts, routes.items)
    return keys


@kernel
def _hash_routes(owners: Ints, starts: Ints, steps: Ints) -> Ints:
    keys = np.empty(len(owners), np.int64)
    for route in range(len(owners)):
        state = _scramble(np.uint64(owners[route] + 2))
        for position in range(starts[route], starts[route + 1]):
            state = _scramble(state + np.uint64(steps[position] + 1))
        keys[route] = state >> np.uint64(1)
    return keys


@lean_kernel
def _scramble(state: np.uint64) -> np.uint64:
    """The SplitMix64 mixing function."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))
