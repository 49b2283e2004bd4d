"""`heuristics=[greedy]`: a first solution from one greedy pass, before the master is built."""

from dataclasses import dataclass

from crewlab.model.columns import Columns
from crewlab.model.problem import Problem
from crewlab.registry import register
from crewlab.runtime.run import Run


@register("heuristics", "greedy")
@dataclass(frozen=True)
class Greedy:
    """Start from a roster in which each trip, in order of time, goes to the least loaded person who may fly it.

    In a `PricedProblem`, each task goes to the route for which it costs least.
    """

    def before_master(self, problem: Problem, run: Run) -> Columns | None:
        if not hasattr(problem, "filled_greedily"):
            run.has_no_effect(self, "this kind of problem has no crew to give its tasks to")
            return None
        return problem.filled_greedily(run)
