import numpy as np
import pytest

from crewlab.lab.plugins.samples import least_cost
from crewlab.plugin import InputError, build
from crewlab.problems.matrix.routes import _tour_length


def test_one_plan_serves_each_customer_once():
    columns = build("instance", "routes", customers=40, stops=5, plans=1).load().columns
    assert np.all(columns.activity() == 1)
    assert 8 <= len(columns) <= 12


def test_the_lp_of_several_plans_lies_well_below_their_best_mixture():
    problem = build("instance", "routes", customers=24, stops=5, plans=25, seed=1).load()
    rows, columns = problem.rows, problem.columns
    assert 1.01 * least_cost(rows, columns) < least_cost(rows, columns, integer=True) < np.inf


def test_a_tour_of_a_rectangle_does_not_cross_itself():
    places = np.array([[3, 4], [0, 4], [3, 0], [0, 0]])
    assert _tour_length(np.linalg.norm(places[:, None] - places, axis=2), np.arange(3)) == 14


@pytest.mark.parametrize("key", ["customers", "stops", "plans"])
def test_a_size_of_nothing_is_refused(key):
    with pytest.raises(InputError, match=key):
        build("instance", "routes", **{key: 0})
