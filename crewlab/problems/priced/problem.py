"""The base class that makes a whole `Problem` of a graph, a cost of routes and a checker."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.graph_builder import GraphBuilder
from crewlab.model.master import Master
from crewlab.model.problem import Bar, Solution, Verdict
from crewlab.model.recipe import Recipe
from crewlab.problems.priced.enumeration import all_routes
from crewlab.problems.priced.fingerprint import fingerprint_of
from crewlab.problems.priced.greedy import greedy_routes
from crewlab.problems.priced.network import RouteNetwork
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ragged
from crewlab.runtime.run import Run


class PricedProblem(ABC):
    """Cover each task once by routes through a graph, at the least cost. See `docs/new-problems.md`.

    A subclass has a `name`, and writes `graph` and `check`. It may write `route_cost` for rules and costs that do not
    add up along a route, and `table_of` with `routes_in` for a solution file of another shape.

    Attributes:
        uncovered_cost: the price of a task that no route covers; infinite if all must be covered.
        most_routes: how many routes a solution may have; None for any number.
        cost_step: every route's cost, and `uncovered_cost`, is a multiple of this; 0 if none is known. Bounds are
            rounded up to it, which shortens proofs.
        cost_floor: if above 0, no legal route costs less. It sharpens the bounds before the LP has converged.
        cost_ceiling: no legal route costs more. Without it, column generation cannot prove that there is no solution.
    """

    name: str
    notes: Sequence[str] = ()
    solution_file: str = "routes.csv"
    uncovered_cost: float = math.inf
    most_routes: int | None = None
    cost_step: float = 0.0
    cost_floor: float = 0.0
    cost_ceiling: float = math.inf

    @abstractmethod
    def graph(self) -> GraphBuilder:
        """The steps, their connections, and what adds up along them. It is asked for once.

        Every legal route must be a path within the limits, and cost no less than it does here.
        """

    @abstractmethod
    def check(self, solution: Solution) -> Verdict:
        """The cost and the broken rules of a solution, worked out from the data and not from the graph."""

    def route_cost(self, route: list[int], graph_cost: float) -> float:
        """The true cost of a path of the graph: `graph_cost` or more, and infinite if the route is illegal."""
        return graph_cost

    def route_costs(self, routes: Ragged, graph_costs: Floats) -> Floats:
        """`route_cost` for many routes at once. Write this one instead to use NumPy or a kernel."""
        costs = [self.route_cost(routes.at(route).tolist(), cost) for route, cost in enumerate(graph_costs.tolist())]
        return np.array(costs, np.float64)

    def table_of(self, routes: list[list[int]]) -> Solution:
        """The solution file: a record for each step of each route, in working order."""
        steps = self.builder.steps
        records = [
            (number, steps.ids[step], float(steps.starts[step]), float(steps.ends[step]))
            for number, route in enumerate(routes, 1)
            for step in route
        ]
        return Solution(self.solution_file, ("route", "step", "start", "end"), records)

    def routes_in(self, solution: Solution) -> list[list[int]]:
        """The reverse of `table_of`. Raises `InputError` for a table that names an unknown step."""
        numbers = {name: step for step, name in enumerate(self.builder.steps.ids)}
        routes: dict[str, list[int]] = {}
        for route, name in zip(solution.column("route"), solution.column("step"), strict=True):
            require(name in numbers, f"route {route}: there is no step {name}")
            routes.setdefault(route, []).append(numbers[name])
        return list(routes.values())

    def defaults(self, method: str | None) -> Recipe:
        return Recipe.named("priced")

    def explain(self, solution: Solution, run: Run) -> Sequence[str]:
        return ()

    def fingerprint(self) -> str:
        """Of the graph, and of the numbers, texts and arrays in the fields of a problem that is a dataclass."""
        steps = replace(self.builder.steps, connections=None)
        return fingerprint_of(self, steps, self.builder.base, self.uncovered_cost, self.most_routes)

    @cached_property
    def builder(self) -> GraphBuilder:
        """What `graph` returned."""
        builder = self.graph()
        require(isinstance(builder, GraphBuilder), f"`graph` must return a GraphBuilder, not {type(builder).__name__}")
        return builder

    @cached_property
    def network(self) -> RouteNetwork:
        return RouteNetwork(self)

    def master(self, priced: bool, run: Run) -> Master:
        """A priced master begins with the legal routes of one task."""
        with out_of_time_at(run.deadline):
            network, builder = self.network, self.builder
        if priced:
            tasks = np.arange(network.tasks, dtype=np.int32)
            routes = Ragged(np.arange(len(tasks) + 1), tasks)
        else:
            with run.phase("enumerate"):
                routes = all_routes(builder, run.deadline)
        columns = network.columns_of_routes(routes, run)
        return Master(
            network.rows,
            columns.take(np.flatnonzero(np.isfinite(columns.costs))),
            network if priced else None,
            cost_step=self.cost_step,
            cost_floor=self.cost_floor,
            steps=replace(builder.steps, connections=builder.connections),
            negative_network=priced and network.has_negative_costs,
        )

    def filled_greedily(self, run: Run) -> Columns | None:
        """The first solution of `heuristics=[greedy]`; None if the pass finds none."""
        with out_of_time_at(run.deadline):
            network = self.network
        with run.phase("greedy"):
            return greedy_routes(network, run)

    def solution(self, chosen: Columns, amounts: Floats | None = None) -> Solution:
        assert chosen.routes is not None
        starts = self.builder.steps.starts
        routes = [chosen.routes.at(column).tolist() for column in range(len(chosen))]
        return self.table_of(sorted(routes, key=lambda route: (starts[route[0]], route)))

    def columns_of(self, solution: Solution, run: Run) -> Columns:
        return self.network.columns_of_routes(Ragged.of(self.routes_in(solution)), run)

    def bars(self, solution: Solution) -> Sequence[Bar]:
        steps = self.builder.steps
        return [
            Bar(
                f"route {number}",
                float(steps.starts[step]),
                float(steps.ends[step]),
                steps.ids[step],
                "task" if step < steps.tasks else "deadhead",
            )
            for number, route in enumerate(self.routes_in(solution), 1)
            for step in route
        ]
