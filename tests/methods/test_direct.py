import math

import numpy as np
import pytest

import crewlab
from crewlab.model.columns import Columns
from crewlab.model.errors import InputError, Refusal
from crewlab.model.master import Domains
from crewlab.model.rows import Rows
from crewlab.problems.matrix.problem import MatrixProblem
from crewlab.registry import build
from tests.problems.matrix.random_models import lp_value, random_model


def general(costs, lower, upper):
    """A whole and a continuous column, both unbounded, that share one row."""
    domains = Domains(np.zeros(2), np.full(2, np.inf), np.array([True, False]))
    return MatrixProblem("general", Rows.of(1, lower, upper), Columns.of(1, [[0], [0]], costs), domains=domains)


@pytest.mark.parametrize("algorithm", ["dual", "primal", "barrier"])
def test_each_algorithm_reaches_the_lp_value(algorithm):
    for model in map(random_model, range(42)):
        result = crewlab.solve(model, method=build("method", "direct", algorithm=algorithm), branching="none")
        expected = lp_value(model)
        assert result.status == ("lp_optimal" if expected < math.inf else "infeasible")
        assert result.lp_value == (pytest.approx(expected, abs=1e-6) if expected < math.inf else None)


def test_general_columns_go_to_the_mip_solver_and_keep_their_values():
    result = crewlab.solve(general([2, 3], 2.5, np.inf))
    assert (result.strategies["method"], result.status, result.objective) == ("direct", "optimal", 5.5)
    assert result.solution.column("value") == ["2.0", "0.5"]


def test_general_columns_are_refused_by_the_subproblem_method():
    with pytest.raises(Refusal, match="method=direct"):
        crewlab.solve(general([2, 3], 2.5, np.inf), method="subproblem")


@pytest.mark.parametrize("branching", ["highs", "none"])
def test_unbounded_and_infeasible_models_are_told_apart(branching):
    with pytest.raises(InputError, match="unbounded"):
        crewlab.solve(general([-1, 1], 1, np.inf), branching=branching)
    assert crewlab.solve(general([-1, 1], -np.inf, -1), branching=branching).status == "infeasible"


def test_scip_agrees_with_highs():
    for model in map(random_model, range(21)):
        highs, scip = (
            crewlab.solve(model, method=build("method", "direct", solver=name)) for name in ("highs", "scip")
        )
        assert (scip.status, scip.objective) == (highs.status, pytest.approx(highs.objective))
