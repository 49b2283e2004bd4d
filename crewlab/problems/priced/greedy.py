"""A first solution of a `PricedProblem`, so that any time limit finds one."""

from __future__ import annotations

import math

import numpy as np

from crewlab.model.columns import Columns
from crewlab.problems.priced.network import RouteNetwork
from crewlab.runtime.arrays import Ragged
from crewlab.runtime.run import Run


def greedy_routes(network: RouteNetwork, run: Run) -> Columns | None:
    """Each task in order of time ends the route that it makes least dearer, or begins a new one, or stays open.

    Every route is legal at every moment. So the pass fails, with None, if a task that must be covered fits only in a
    route that needs a later task or a shared step.
    """
    problem, steps = network.problem, network.builder.steps
    most_routes = math.inf if problem.most_routes is None else problem.most_routes
    routes: list[list[int]] = []
    costs: list[float] = []
    for task in np.argsort(network.builder.step_nodes[: network.tasks]).tolist():
        run.deadline.check()
        # An empty route stands for the new one.
        if len(routes) < most_routes and (not routes or routes[-1]):
            routes.append([])
            costs.append(0.0)
        free = [
            number for number, route in enumerate(routes) if not route or steps.ends[route[-1]] <= steps.starts[task]
        ]
        increases = np.empty(0)
        if free:
            longer = network.columns_of_routes(Ragged.of([[*routes[number], task] for number in free]), run)
            increases = longer.costs - [costs[number] for number in free]
        if increases.min(initial=math.inf) < problem.uncovered_cost:
            best = int(np.argmin(increases))
            routes[free[best]].append(task)
            costs[free[best]] = longer.costs[best]
        elif problem.uncovered_cost == math.inf:
            return None
    return network.columns_of_routes(Ragged.of([route for route in routes if route]), run)
