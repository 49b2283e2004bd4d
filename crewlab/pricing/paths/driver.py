"""What all pricers do around their search: sources in parallel, varied columns, the oracle, and the proof."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.network import Graph, Network
from crewlab.model.restrictions import Restrictions
from crewlab.pricing.paths.completion_bounds import ResourceBounds
from crewlab.pricing.paths.refinement import Refinement
from crewlab.pricing.protocol import Priced
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, starts_of
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.kernels import kernel
from crewlab.runtime.run import Run
from crewlab.runtime.threads import in_parallel
from crewlab.runtime.tolerances import REDUCED_COST

# Searches look for paths modelled below this. It is far inside REDUCED_COST, as the bound loses it once per column.
ATTRACTIVE = -1e-9
# A search that has put this many paths of one source to the oracle in vain gives up, without a proof.
_MOST_PATHS = 2**18
# With fewer arcs a search is over before another thread could take it.
_THREADED_ARCS = 50_000
_NO_PATHS, _NO_ESTIMATES = Ragged.of([]), np.empty(0)


class Effort(NamedTuple):
    """How hard to search. The driver raises it for as long as the oracle leaves no column.

    Attributes:
        level: 0 for the first pass of a round, which is after many good paths. From 1 on, heuristics must be off.
        paths: the most to return for a source.
        margin: a path may be left out for one that is within limits and modelled at least this much cheaper.
    """

    level: int
    paths: int
    margin: float


class Found(NamedTuple):
    """The result of searching one source.

    Attributes:
        paths: lists of int32 arcs, within limits, with their modelled reduced costs in `estimates`.
        floor: no path within limits is modelled below min(floor, ATTRACTIVE).
        exhaustive: each path within limits that is modelled below ATTRACTIVE is here, or left out by the margin.
    """

    paths: Ragged
    estimates: Floats
    floor: float
    exhaustive: bool

    @staticmethod
    def nothing(floor: float, exhaustive: bool) -> Found:
        return Found(_NO_PATHS, _NO_ESTIMATES, floor, exhaustive)


Search = Callable[[Graph, ResourceBounds, int, Effort], Found]


@dataclass(frozen=True)
class Diversification:
    """How many columns a round of pricing returns, and how much they may overlap. All built-in pricers share these.

    Attributes:
        paths: the most that a source contributes to a round.
        overlap: each task is in at most this many of a round's columns, for each crew that it needs.
        refine: the network learns which duties the users' functions reject or charge, and offers their rivals.
        guess_limits: with `refine`, searches that need not prove anything keep to limits guessed from the rejections.
        ask_ahead: with both, a proof begins by asking about every duty beyond those limits that could be attractive.
    """

    paths: int = 2000
    overlap: int = 40
    refine: bool = field(default=True, kw_only=True)
    guess_limits: bool = field(default=True, kw_only=True)
    ask_ahead: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        require(self.paths >= 1, f"paths must be at least 1, not {self.paths}")
        require(self.overlap >= 1, f"overlap must be at least 1, not {self.overlap}")


class _Pass(NamedTuple):
    owners: Ints
    routes: Ragged
    estimates: Floats
    best_of_source: Mask
    floor: float
    exhaustive: bool

    def corrected(self, surcharges: Floats) -> _Pass:
        """With these added to the estimates, and without the paths that are then no longer attractive."""
        estimates = self.estimates + surcharges
        kept = np.flatnonzero((estimates < ATTRACTIVE) | (surcharges == 0))
        owners, routes, best_of_source = self.owners[kept], self.routes.take(kept), self.best_of_source[kept]
        return self._replace(owners=owners, routes=routes, estimates=estimates[kept], best_of_source=best_of_source)


@dataclass
class Driver:
    """A `Pricer` made from a search of one source.

    It searches all sources of the network's graphs in parallel, picks varied paths, has the oracle cost them, drops
    those that the branching decisions rule out, and works out the bound.

    The oracle's costs are never below the modelled ones, so the searches' floor is always a bound. If the oracle
    rejects all that was found, a path left out may still be attractive, unless its margin makes up for the floor.
    So the margin grows to that, and the number of paths until the searches are exhaustive. A network that can be
    refined is first told of its errors and searched again, which is far cheaper.

    Attributes:
        search: `search(graph, resource_bounds, source, effort) -> Found`, where `source` is a position in
            `graph.sources`. It is called on several threads at once.
        heuristic: level 0 may miss the best path, so level 1 repeats it exactly before any margin is tried.
        persistent: False for a search that more effort does not change.
    """

    search: Search
    diversification: Diversification
    network: Network
    run: Run
    heuristic: bool = False
    persistent: bool = True

    def __post_init__(self) -> None:
        options = self.diversification
        self.refine = getattr(self.network, "refine", None) if options.refine else None
        self.refinement = Refinement(self.network, self.run, options.guess_limits, options.ask_ahead)

    def price(self, duals: Floats, restrictions: Restrictions, deadline: Deadline) -> Priced:
        if self.refine is None:
            return self._price(duals, restrictions, deadline)
        return self.refinement.round(partial(self._price, duals, deadline=deadline), duals, restrictions, deadline)

    def _price(self, duals: Floats, restrictions: Restrictions, deadline: Deadline) -> Priced:
        effort, floor = Effort(0, self.diversification.paths, 0.0), -math.inf
        while True:
            found = self._search_refined(duals, restrictions, effort, deadline)
            floor = max(floor, found.floor)
            # At first only a varied choice is put to the oracle, which may be slow; later every path is.
            asked: Ints = np.arange(len(found.owners))
            if effort.level == 0:
                asked = self._varied(found.routes, found.estimates, found.best_of_source, restrictions)
            columns, reduced = self._ask_oracle(found, asked, duals, restrictions, deadline)
            if found.exhaustive and len(asked) == len(found.owners) and effort.margin >= -floor:
                floor = max(floor, reduced.min(initial=ATTRACTIVE))
            attractive = np.flatnonzero(reduced < -REDUCED_COST)
            if effort.level > 0:
                routes, best_of_source = found.routes.take(attractive), np.zeros(len(attractive), np.bool_)
                attractive = attractive[self._varied(routes, reduced[attractive], best_of_source, restrictions)]
            gives_up = not self.persistent or effort.paths >= _MOST_PATHS or self.refinement.gave_up
            if len(attractive) or floor >= -REDUCED_COST or gives_up:
                return Priced(columns.take(attractive), floor if floor > -math.inf else None)
            effort = self._raised(effort, floor)

    def _raised(self, effort: Effort, floor: float) -> Effort:
        if self.heuristic and effort.level == 0:
            return effort._replace(level=1)
        self.run.counts["refinements"] += 1
        return Effort(effort.level + 1, 4 * effort.paths, min(-floor, max(4 * effort.margin, -floor / 16)))

    def _search_refined(self, duals: Floats, restrictions: Restrictions, effort: Effort, deadline: Deadline) -> _Pass:
        """Search, and refine the network with the paths found, for as long as that is worth another search."""
        while True:
            found = self._search_all(duals, restrictions, effort, deadline)
            if self.refine is None:
                return found
            with self.run.phase("oracle"):
                surcharges = self.refine(found.routes, self.run)
            rejected = int(np.count_nonzero(np.isinf(surcharges)))
            self.run.counts.update(oracle_calls=rejected, oracle_rejections=rejected)
            if not self.refinement.searches_again(found.estimates, surcharges):
                return found.corrected(surcharges)
            self.run.counts["refined_searches"] += 1

    def _search_all(self, duals: Floats, restrictions: Restrictions, effort: Effort, deadline: Deadline) -> _Pass:
        def search(job: tuple[Graph, ResourceBounds, int]) -> tuple[int, Ragged, Found]:
            deadline.check()
            graph = job[0]
            found = self.search(*job, effort)
            routes = routes_of(graph, found.paths) if len(found.estimates) else _NO_PATHS
            # A path may wait along thousands of arcs, so only its route is kept until all sources are searched.
            return graph.owner, routes, found._replace(paths=_NO_PATHS)

        results: list[tuple[int, Ragged, Found]] = []
        waiting: list[Graph] = []

        def search_waiting() -> None:
            threaded = sum(len(graph.head) for graph in waiting) >= _THREADED_ARCS
            bounded = zip(waiting, in_parallel(ResourceBounds.of, waiting, threaded), strict=True)
            jobs = [
                (graph, resource_bounds, source)
                for graph, resource_bounds in bounded
                for source in range(len(graph.sources))
            ]
            results.extend(in_parallel(search, jobs, threaded))
            waiting.clear()

        # Graphs are searched in batches: enough of them to keep all threads busy, few enough to bound memory.
        for graph in self.network.graphs(duals, restrictions, effort.margin, self.run):
            deadline.check()
            waiting.append(graph)
            if sum(len(graph.head) for graph in waiting) > 5_000_000 or len(waiting) >= 64:
                search_waiting()
        search_waiting()

        fruitful = [(owner, routes, found.estimates) for owner, routes, found in results if len(found.estimates)]
        counts = [len(estimates) for _, _, estimates in fruitful]
        best_of_source = np.zeros(sum(counts), np.bool_)
        best_of_source[
            starts_of(counts)[:-1] + np.array([estimates.argmin() for _, _, estimates in fruitful], np.int64)
        ] = True
        return _Pass(
            np.repeat([owner for owner, _, _ in fruitful], counts).astype(np.int32),
            Ragged.join([_NO_PATHS, *(routes for _, routes, _ in fruitful)]),
            np.concatenate([_NO_ESTIMATES, *(estimates for _, _, estimates in fruitful)]),
            best_of_source,
            min([ATTRACTIVE, *(found.floor for _, _, found in results)]),
            all(found.exhaustive for _, _, found in results),
        )

    def _ask_oracle(
        self, found: _Pass, asked: Ints, duals: Floats, restrictions: Restrictions, deadline: Deadline
    ) -> tuple[Columns, Floats]:
        """The columns of the asked paths and their true reduced costs, infinite for those rejected."""
        batches = []
        with self.run.phase("oracle"):
            for batch in np.array_split(asked, 1 + len(asked) // 5000):
                deadline.check()
                batches.append(self.network.columns(found.owners[batch], found.routes.take(batch), self.run))
        columns = Columns.join(batches)
        reduced = np.where(restrictions.allows(columns), columns.reduced_costs(duals), np.inf)
        self.run.counts.update(oracle_calls=len(asked), oracle_rejections=int(np.count_nonzero(np.isinf(reduced))))
        return columns, reduced

    def _varied(self, routes: Ragged, reduced: Floats, best_of_source: Mask, restrictions: Restrictions) -> Ints:
        demand = np.maximum(restrictions.rows.lower[: self.network.tasks], 1)
        room = (self.diversification.overlap * demand).astype(np.int64)
        return np.flatnonzero(pick_varied(*routes, np.argsort(reduced, kind="stable"), best_of_source, room))


def routes_of(graph: Graph, paths: Ragged) -> Ragged:
    """The steps along paths of arcs."""
    return Ragged(*_routes(*paths, graph.step_starts, graph.steps))


@kernel
def _routes(starts: Ints, arcs: Ints, step_starts: Ints, steps: Ints) -> tuple[Ints, Ints]:
    size = 0
    for position in range(starts[-1]):
        size += step_starts[arcs[position] + 1] - step_starts[arcs[position]]
    route_starts, route_steps = np.zeros(len(starts), np.int64), np.empty(size, np.int32)
    filled = 0
    for path in range(len(starts) - 1):
        for position in range(starts[path], starts[path + 1]):
            for entry in range(step_starts[arcs[position]], step_starts[arcs[position] + 1]):
                route_steps[filled] = steps[entry]
                filled += 1
        route_starts[path + 1] = filled
    return route_starts, route_steps


@kernel
def pick_varied(starts: Ints, steps: Ints, order: Ints, best_of_source: Mask, room: Ints) -> Mask:
    """Take routes in order while their tasks have room. The best of each source is always taken."""
    picked = np.zeros(len(order), np.bool_)
    for route in order:
        fits = True
        for entry in range(starts[route], starts[route + 1]):
            fits &= steps[entry] >= len(room) or room[steps[entry]] > 0
        if fits or best_of_source[route]:
            picked[route] = True
            for entry in range(starts[route], starts[route + 1]):
                if steps[entry] < len(room):
                    room[steps[entry]] -= 1
    return picked
