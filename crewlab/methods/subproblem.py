"""`method=subproblem`: column selection over an explicit pool."""

from __future__ import annotations

from dataclasses import dataclass

from crewlab.methods.branch_and_bound import BranchAndBound
from crewlab.methods.engines import Engines
from crewlab.methods.explicit import ExplicitRelaxation
from crewlab.methods.incumbent import Incumbent
from crewlab.methods.presolve import without_dominated_rows
from crewlab.methods.protocol import Strategies
from crewlab.model.arrays import positions_in
from crewlab.model.errors import Refusal
from crewlab.model.problem import Problem, Solution
from crewlab.model.run import Run
from crewlab.registry import register


@register("method", "subproblem")
@dataclass(frozen=True)
class SubproblemMethod(BranchAndBound):
    """All columns are listed; a selection strategy decides which of them the LP sees, at every node.

    Attributes:
        presolve: first drop the dominated rows of a set partitioning problem.
    """

    presolve: bool = True

    families = ("selection", "lp", "branching")

    def solve(self, problem: Problem, strategies: Strategies, run: Run) -> Solution | None:
        with run.phase("build"):
            master = listed = problem.master(False, run)
        if master.domains is not None:
            raise Refusal(f"{problem.name} has columns that are not 0 or 1, which only method=direct solves")
        run.counts.update(rows=len(master.rows), columns=len(master.columns))
        if self.presolve:
            with run.phase("presolve"):
                master = without_dominated_rows(master)
        incumbent = Incumbent(master, run)
        relaxation = ExplicitRelaxation(
            master, strategies.selection, Engines(strategies.lp, self.exact_finish, run), run
        )
        self._search(relaxation, strategies.branching, incumbent, run)
        chosen = incumbent.columns
        if chosen is not None and len(master.rows) < len(listed.rows):
            chosen = listed.columns.take(positions_in(listed.columns.keys, chosen.keys))
        return None if chosen is None else problem.solution(chosen)
