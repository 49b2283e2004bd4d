from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import crewlab
from crewlab.model.columns import Columns
from crewlab.stabilisation.trust_region import shared_costs
from tests.stabilisation.rounds import made_up_round, root_with_two_tasks

PRICED = Columns.of(3, [[0, 1]], [200.0])


def region_after_first_round():
    node = root_with_two_tasks()
    stabiliser = crewlab.build("stabilisation", "trust_region", radius=0.1, growth=2).start(node)
    assert stabiliser.box() is None
    stabiliser.record(made_up_round(node, 0, [1000] * 3, PRICED))
    return node, stabiliser


def test_the_region_follows_the_duals_and_grows_where_it_binds():
    node, stabiliser = region_after_first_round()
    assert stabiliser.box().greatest.tolist() == [110, 110, np.inf]

    stabiliser.record(made_up_round(node, 1, [110, 0, 1000], PRICED))

    assert stabiliser.box().greatest.tolist() == [130, 10, np.inf]
    assert stabiliser.box().least.tolist() == [0, -20, -np.inf]


def test_only_a_round_on_the_whole_network_lifts_it():
    node, stabiliser = region_after_first_round()
    nearly_done = made_up_round(node, 1, [100] * 3, PRICED, nearly_done=True)

    stabiliser.record(replace(nearly_done, partial=True))
    assert stabiliser.box() is not None
    stabiliser.record(nearly_done)
    stabiliser.record(made_up_round(node, 3, [1000] * 3, PRICED))
    assert stabiliser.box() is None


def test_the_first_estimate_finds_a_cost_for_each_task_and_minute():
    steps = SimpleNamespace(tasks=2, starts=np.array([0.0, 100.0]), ends=np.array([30.0, 190.0]))
    master = SimpleNamespace(rows=range(3), network=SimpleNamespace(tasks=2), steps=steps)
    columns = Columns.of(3, [[0], [1], [0, 1]], [5 + 60.0, 5 + 180.0, 10 + 240.0])

    assert shared_costs(master, columns) == pytest.approx([65, 185, 0])
