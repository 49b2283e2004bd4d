"""A `PricedProblem` as master rows and a `Network`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from crewlab.model.columns import Columns, row_type
from crewlab.model.errors import InputError, require
from crewlab.model.network import Graph, route_keys
from crewlab.model.restrictions import Restrictions
from crewlab.model.rows import Rows
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, starts_of
from crewlab.runtime.run import Run

if TYPE_CHECKING:
    from crewlab.problems.priced.problem import PricedProblem

# Two ways of adding up one cost may differ by this share of it.
_ROUNDING = 1e-9


class RouteNetwork:
    """A row for each task and, if the number of routes is limited, a last one that counts them.

    Attributes:
        problem: lets a pricer that was written for one problem reach its data.
    """

    def __init__(self, problem: PricedProblem) -> None:
        _check_terms(problem)
        self.problem = problem
        self.builder = problem.builder
        self.tasks = self.builder.steps.tasks
        self.cost_ceiling = problem.cost_ceiling
        self.rows = Rows.of(self.tasks, shortfall_price=problem.uncovered_cost)
        if problem.most_routes is not None:
            self.rows = Rows.join([self.rows, Rows.of(1, -np.inf, problem.most_routes)])

    @property
    def has_negative_costs(self) -> bool:
        base = self.builder.base
        return bool(min(base.arc_cost.min(), base.node_cost.min()) < 0)

    def most_columns(self, restrictions: Restrictions) -> float:
        open_tasks = float(restrictions.open_rows[: self.tasks].sum())
        if self.problem.most_routes is None:
            return open_tasks
        return max(0.0, min(open_tasks, restrictions.capacity[self.tasks]))

    def graphs(self, duals: Floats, restrictions: Restrictions, margin: float, run: Run) -> Iterator[Graph]:
        if self.problem.most_routes is None:
            yield self.builder.graph(duals, restrictions, run)
        elif restrictions.open_rows[self.tasks]:
            yield self.builder.graph(duals, restrictions, run, route_dual=duals[self.tasks])

    def columns_of_routes(self, routes: Ragged, run: Run) -> Columns:
        return self.columns(np.full(len(routes.lengths), self.builder.base.owner), routes, run)

    def columns(self, owners: Ints, routes: Ragged, run: Run) -> Columns:
        """A route that covers no task is illegal."""
        owners = np.ascontiguousarray(owners, np.int32)
        routes = Ragged(routes.starts, np.ascontiguousarray(routes.items, np.int32))
        is_task = routes.items < self.tasks
        starts, rows = starts_of(is_task)[routes.starts], routes.items[is_task]
        costs = self.builder.costs(routes)
        costs[np.diff(starts) == 0] = np.inf
        paths = np.flatnonzero(np.isfinite(costs))
        if len(paths):
            costs[paths] = self._true_costs(routes.take(paths), costs[paths], run)
        if self.problem.most_routes is not None:
            rows = np.insert(rows, starts[1:], self.tasks)
            starts = starts + np.arange(len(starts))
        count, keys = len(self.rows), route_keys(owners, routes)
        return Columns(
            count, starts, rows.astype(row_type(count)), costs, owners=owners, routes=routes, identities=keys
        )

    def _true_costs(self, routes: Ragged, graph_costs: Floats, run: Run) -> Floats:
        """Bounds rest on what the problem promises of its costs, so a broken promise ends the run."""
        problem = self.problem
        with out_of_time_at(run.deadline):
            costs = np.asarray(problem.route_costs(routes, graph_costs.copy()), np.float64)
        require(costs.shape == graph_costs.shape, f"route_costs gave {costs.size} costs for {len(graph_costs)} routes")

        def reject(faulty: Mask, fault: str) -> None:
            if faulty.any():
                route = int(faulty.argmax())
                names = ", ".join(self.builder.steps.ids[step] for step in routes.at(route))
                both = f"costs {costs[route]:.10g}, and {graph_costs[route]:.10g} in the graph"
                raise InputError(f"the route {names} {both}: {fault}")

        reject(np.isnan(costs), "a cost must be a number, or infinite for an illegal route")
        reject(costs < graph_costs - _ROUNDING * (1 + np.abs(graph_costs)), "the graph must never cost more")
        is_legal = np.isfinite(costs)
        reject(is_legal & (costs > problem.cost_ceiling), f"that is above the cost_ceiling {problem.cost_ceiling:g}")
        if problem.cost_floor > 0:
            reject(costs < problem.cost_floor, f"that is below the cost_floor {problem.cost_floor:g}")
        if problem.cost_step:
            is_off_step = ~_are_multiples(np.where(is_legal, costs, 0.0), problem.cost_step)
            reject(is_off_step, f"that is no multiple of the cost_step {problem.cost_step:g}")
        return costs


def _check_terms(problem: PricedProblem) -> None:
    price, most, step = problem.uncovered_cost, problem.most_routes, problem.cost_step
    require(price >= 0, f"uncovered_cost must not be negative, not {price}")
    require(most is None or (most >= 0 and most % 1 == 0), f"most_routes must be a whole number from 0, not {most}")
    require(0 <= step < math.inf, f"cost_step must not be negative, not {step}")
    if step and price < math.inf:
        fits = bool(_are_multiples(np.array([price], np.float64), step)[0])
        require(fits, f"uncovered_cost {price:g} is no multiple of the cost_step {step:g}")


def _are_multiples(costs: Floats, step: float) -> Mask:
    return np.abs(costs - step * np.rint(costs / step)) <= _ROUNDING * step + 1e-14 * np.abs(costs)
