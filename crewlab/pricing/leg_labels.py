"""`pricing=leg_labels`: labelling on the network of legs, for airlines whose duties are too many to be arcs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.leg_graph import OPERATE, ROLES, LegGraph, LegNetwork, LegSource
from crewlab.model.network import Network
from crewlab.model.restrictions import Restrictions
from crewlab.pricing.legs.repair import reductions_for
from crewlab.pricing.legs.search import LegSearch, Routes
from crewlab.pricing.pareto import Pareto
from crewlab.pricing.paths.driver import ATTRACTIVE, Diversification, pick_varied
from crewlab.pricing.protocol import Priced, Pricer
from crewlab.registry import register
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from crewlab.runtime.threads import in_parallel
from crewlab.runtime.tolerances import REDUCED_COST

# A proof that has not ended after so many passes makes do with the least reduced cost that it has shown.
_MOST_PASSES = 40
_WIDENING = 6
# The last passes find few routes among many that are alike. So that they end, each lowers the duals by at least this
# share of what the earlier ones did, but by no more than so many times its need.
_LEAST_SHARE = 0.02
_MOST_EXCESS = 30.0


@register("pricing", "leg_labels")
@dataclass(frozen=True)
class LegLabels(Diversification):
    """Pareto-optimal labels leg by leg, which carry the limits of their duty. A node keeps only its best few.

    For a proof, the duals of attractive routes are lowered and the labels widened, until no route is left.

    Attributes:
        paths: the most that a source contributes to a round.
        overlap: each leg is in at most this many of a round's columns.
        source_overlap: and in at most this many from one source.
        width: the labels that a node keeps, except in a proof.
        most_width: in a proof, they grow with each pass up to this many.
        sources: the share of the sources that a round of partial pricing searches.
        shortened: such a round also draws for each source how many days its pairings may last. While the duals are too
            high, the longest pairings would else hide the short ones that the LP needs.
        promising: a proof is put off while its first pass costs the bound more than this share of the run's gap.
        blame: in a proof, a leg's dual falls in proportion to this power of the attraction of its routes; with 0, all
            legs of a route fall alike.
    """

    paths: int = 4000
    overlap: int = 30
    source_overlap: int = 12
    width: int = 1
    most_width: int = 1024
    sources: float = 0.5
    shortened: bool = True
    promising: float = 0.1
    blame: float = 4.0

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("source_overlap", "width"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        require(self.most_width >= self.width, f"most_width must be at least the width, not {self.most_width}")
        require(0 < self.sources <= 1, f"sources must be above 0 and at most 1, not {self.sources}")
        require(self.promising > 0, f"promising must be positive, not {self.promising}")
        require(0 <= self.blame <= 10, f"blame must lie between 0 and 10, not {self.blame}")

    def start(self, network: Network, run: Run) -> Pricer:
        if not isinstance(network, LegNetwork):
            run.has_no_effect(self, "this network cannot be searched leg by leg; pricing=pareto stands in")
            return Pareto().start(network, run)
        return _LegPricer(self, network, run)


class _Job(NamedTuple):
    graph: LegGraph
    source: LegSource


class _Found(NamedTuple):
    """The routes of several sources, with their modelled reduced costs."""

    owners: Ints
    routes: Ragged
    estimates: Floats

    @staticmethod
    def of(jobs: list[_Job], searched: list[Routes]) -> _Found:
        counts = [len(each.estimates) for each in searched]
        return _Found(
            np.repeat([job.graph.owner for job in jobs], counts).astype(np.int32),
            Ragged.join([Ragged.of([]), *(each.routes for each in searched)]),
            np.concatenate([np.empty(0), *(each.estimates for each in searched)]),
        )


class _LegPricer:
    def __init__(self, parameters: LegLabels, network: LegNetwork, run: Run) -> None:
        self.parameters = parameters
        self.network = network
        self.run = run
        self.search = LegSearch(parameters.paths, parameters.source_overlap)

    def price(self, duals: Floats, restrictions: Restrictions, deadline: Deadline) -> Priced:
        is_partial = restrictions.around is not None
        with self.run.phase("arcs"):
            jobs = self._jobs(duals, restrictions, is_partial)
        searched = in_parallel(lambda job: self.search(*job, self.parameters.width, True, deadline), jobs)
        found = _Found.of(jobs, searched)
        columns = self._columns(found, duals, restrictions)
        if is_partial:
            return Priced(columns, None)
        if restrictions.wants_proof and (not len(columns) or self._is_promising(found, duals, restrictions)):
            return self._with_proof(jobs, searched, duals, restrictions, deadline)
        return Priced(columns, min([ATTRACTIVE, *(each.floor for each in searched)]))

    def _is_promising(self, found: _Found, duals: Floats, restrictions: Restrictions) -> bool:
        """Gaps are net of the legs that nothing can cover, whose duals stand at the price of slack."""
        legs = self.network.tasks
        is_counted = (duals < restrictions.rows.shortfall_price)[:legs] & restrictions.open_rows[:legs]
        avoidable = restrictions.taken_cost + float(np.sum(duals[:legs][is_counted]))
        loss = float(np.sum(reductions_for(found.routes, found.estimates, legs, self.parameters.blame)))
        return self.run.gap == math.inf or loss <= self.parameters.promising * self.run.gap * avoidable

    def _jobs(self, duals: Floats, restrictions: Restrictions, is_partial: bool) -> list[_Job]:
        jobs, random = [], self.run.random
        for graph, first_days in self.network.leg_graphs(duals, restrictions):
            longest = len(graph.length_cost)
            for day in first_days.tolist():
                if is_partial and random.random() >= self.parameters.sources:
                    continue
                days = int(random.integers(1, longest + 1)) if is_partial and self.parameters.shortened else longest
                jobs.append(_Job(graph, graph.source(day, days)))
        return jobs

    def _with_proof(
        self, jobs: list[_Job], searched: list[Routes], duals: Floats, restrictions: Restrictions, deadline: Deadline
    ) -> Priced:
        """Duals only fall, so a source that has no attractive route never gets one, and is not searched again."""
        parameters, legs = self.parameters, self.network.tasks
        reductions, columns = np.zeros(legs), []
        floors, widths = np.full(len(jobs), -np.inf), np.full(len(jobs), parameters.width)
        unfinished = np.arange(len(jobs))
        for number in range(_MOST_PASSES):
            open_jobs = [jobs[job] for job in unfinished]
            if number > 0:
                searched = self._search_again(open_jobs, reductions, widths[unfinished], deadline)
            found = _Found.of(open_jobs, searched)
            columns.append(self._columns(found, duals, restrictions))
            needed = reductions_for(found.routes, found.estimates, legs, parameters.blame)
            if needed.any():
                reductions += needed * np.clip(_LEAST_SHARE * reductions.sum() / needed.sum(), 1, _MOST_EXCESS)

            floors[unfinished] = np.maximum(floors[unfinished], [each.floor for each in searched])
            has_routes = np.array([len(each.estimates) > 0 for each in searched], np.bool_)
            is_exact = np.array([each.is_exact for each in searched], np.bool_)
            can_widen = ~is_exact & (widths[unfinished] < parameters.most_width)
            widths[unfinished[can_widen]] = np.minimum(_WIDENING * widths[unfinished[can_widen]], parameters.most_width)
            # The floor is charged to every leg, which is negligible beside what the reductions have cost by then.
            negligible = max(REDUCED_COST, _LEAST_SHARE * reductions.sum() / legs)
            unfinished = unfinished[(floors[unfinished] < -negligible) & (can_widen | has_routes)]
            if not len(unfinished):
                break

        floor, priced = float(floors.min(initial=ATTRACTIVE)), Columns.join(columns)
        if not len(priced) and (floor < -REDUCED_COST or reductions.max() > REDUCED_COST):
            # The oracle has rejected all that was found. The pricer on duties knows how to search on from there.
            return Pareto().start(self.network, self.run).price(duals, restrictions, deadline)
        lowered = duals - np.pad(reductions, (0, len(duals) - legs))
        return Priced(priced.take(np.sort(np.unique(priced.keys, return_index=True)[1])), floor, bound_at=lowered)

    def _search_again(self, jobs: list[_Job], reductions: Floats, widths: Ints, deadline: Deadline) -> list[Routes]:
        by_node = np.zeros(ROLES * len(reductions))
        by_node[OPERATE::ROLES] = reductions

        def search(place: int) -> Routes:
            graph, source = jobs[place]
            graph = graph._replace(node_cost=graph.node_cost + by_node)
            return self.search(graph, source, int(widths[place]), False, deadline)

        return in_parallel(search, range(len(jobs)))

    def _columns(self, found: _Found, duals: Floats, restrictions: Restrictions) -> Columns:
        """A varied choice of the routes, as far as they are legal, allowed and attractive."""
        room = np.full(self.network.tasks, self.parameters.overlap)
        order = np.argsort(found.estimates, kind="stable")
        asked = np.flatnonzero(pick_varied(*found.routes, order, np.zeros(len(order), np.bool_), room))
        with self.run.phase("oracle"):
            columns = self.network.columns(found.owners[asked], found.routes.take(asked), self.run)
        reduced = np.where(restrictions.allows(columns), columns.reduced_costs(duals), np.inf)
        self.run.counts.update(oracle_calls=len(asked), oracle_rejections=int(np.count_nonzero(np.isinf(reduced))))
        return columns.take(np.flatnonzero(reduced < -REDUCED_COST))
