"""`crewlab.solve` reports nothing that the checker does not confirm."""

import subprocess
import sys
from dataclasses import dataclass

import pytest

import crewlab
from crewlab.model.columns import Columns
from crewlab.model.errors import WrongAnswer
from crewlab.model.rows import Rows
from crewlab.problems.matrix.problem import MatrixProblem

PROBLEM = MatrixProblem("two rows", Rows.of(2), Columns.of(2, [[0], [1], [0, 1]], [3, 4, 9]))


@dataclass(frozen=True)
class Claiming:
    columns: tuple
    objective: float
    bound: float

    families = ()

    def solve(self, problem, strategies, run):
        run.objective, run.lower_bound = self.objective, self.bound
        return problem.solution(problem.master(False, run).columns.take(list(self.columns)))


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (Claiming((0,), 3, 0), "checker rejects"),
        (Claiming((0, 1), 6, 0), "the checker's is 7"),
        (Claiming((0, 1), 7, 8), "lies above a solution"),
    ],
)
def test_a_wrong_answer_is_an_error(method, message):
    with pytest.raises(WrongAnswer, match=message):
        crewlab.solve(PROBLEM, method=method)


@pytest.mark.parametrize(("bound", "status", "gap"), [(7, "optimal", 0), (6.93, "feasible", 0.01)])
def test_only_a_bound_that_meets_the_objective_is_optimal(bound, status, gap):
    result = crewlab.solve(PROBLEM, method=Claiming((0, 1), 7, bound))
    assert (result.status, result.gap) == (status, pytest.approx(gap))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"gap": 1}, "gap must be"),
        ({"time_limit": 0}, "time_limit must be"),
        ({"threads": 0}, "threads must be"),
        ({"selection": "dash"}, "unknown selection 'dash'; choose from"),
        ({"method": "colgen"}, "use method=subproblem"),
        ({"lp": {"name": "simplex"}}, "lp takes a name, or crewlab.build"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(crewlab.InputError, match=message):
        crewlab.solve(PROBLEM, **arguments)


def test_an_unknown_parameter_is_named_with_the_known_ones():
    with pytest.raises(crewlab.InputError, match="no parameter 'sise'; it has size, per_row"):
        crewlab.build("selection", "sprint", sise=3)


def test_solving_imports_neither_hydra_nor_mlflow():
    script = "import crewlab, sys; print(crewlab.solve('paek7').objective, {'hydra', 'mlflow'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "200.0 set()\n"
