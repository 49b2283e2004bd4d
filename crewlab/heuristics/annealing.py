"""`heuristics=[annealing]`. The moves belong to the problem: see `problems/rostering/annealing.py`."""

from dataclasses import dataclass

from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.problem import Problem
from crewlab.registry import register
from crewlab.runtime.run import Run


@register("heuristics", "annealing")
@dataclass(frozen=True)
class Annealing:
    """Start from a solution found by simulated annealing, for a problem that has moves for it, as rostering has.

    Attributes:
        team_size: a base with more people starts from a greedy pass, and is annealed in teams of at most so many,
            side by side. Null anneals every base as a whole, with a table of all its people and trips.
        repair: where callbacks harm the annealed roster, anneal on with moves that they accept.
            False only drops trips until they accept each line.
    """

    team_size: int | None = 250
    repair: bool = True

    def __post_init__(self) -> None:
        require(self.team_size is None or self.team_size >= 2, f"team_size must be at least 2, not {self.team_size}")

    def before_master(self, problem: Problem, run: Run) -> Columns | None:
        if not hasattr(problem, "annealed"):
            run.has_no_effect(self, "this kind of problem has no moves to anneal with")
            return None
        return problem.annealed(run, self)
