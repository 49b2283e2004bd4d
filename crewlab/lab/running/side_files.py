"""What a run leaves beside its result: charts, totals, and a plugin's further forms of the solution."""

from __future__ import annotations

import logging
from pathlib import Path

from crewlab.formats.files import write_atomically
from crewlab.formats.solutions import write_solution
from crewlab.lab.run_folder import is_own_name
from crewlab.model.errors import require
from crewlab.model.problem import Exportable, Problem, Solution, Totalled
from crewlab.model.result import Result

log = logging.getLogger("crewlab")


def write_side_files(draft: Path, problem: Problem | None, result: Result) -> None:
    """A plugin's code has a part in the charts and the further files. A mistake there must not cost the result."""
    try:
        _draw(draft, problem, result)
    except Exception as error:
        log.warning("the charts are missing: %s: %s", type(error).__name__, error)
    if result.solution is None:
        return
    if isinstance(problem, Totalled):
        write_solution(draft, problem.totals(result.solution))
    if isinstance(problem, Exportable):
        try:
            _export(draft, problem, result.solution)
        except Exception as error:
            log.warning("some of the problem's further files are missing: %s: %s", type(error).__name__, error)


def _draw(draft: Path, problem: Problem | None, result: Result) -> None:
    from crewlab.lab.analysis.charts import draw_convergence
    from crewlab.lab.viewer.files import draw_schedule

    draw_convergence(draft, result.trace)
    if problem:
        draw_schedule(draft, problem, result)


def _export(draft: Path, problem: Exportable, solution: Solution) -> None:
    for name, text in problem.further_files(solution).items():
        require(Path(name).name == name and name[:1].isalnum(), f"{name!r} is no plain name of a file")
        is_taken = is_own_name(name) or name == solution.filename or (draft / name).exists()
        require(not is_taken, f"the run has a {name} of its own")
        write_atomically(draft / name, text)
