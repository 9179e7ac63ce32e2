"""The checker must notice each way in which a plan can be wrong."""

from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import Flow, Plan
from contraflow.solver import PlanError, check_plan
from tests.support import scenario_of

ARCS = [
    ("s", "a", 2, 1),
    ("a", "s", 2, 1),
    ("a", "t", 4, 1),
    ("d", "s", 1, 3),
    ("s", "t", 1, 50),
    ("s", "d", 1, 3),
]
SCENARIO = scenario_of(ARCS, supply=32)


def plan(rates=None, horizon=10.0, **changes):
    rates = rates or {0: 2, 1: -2, 2: 4}
    flow = Flow(np.array(list(rates)), np.array(list(rates.values())), horizon, 32)
    return replace(Plan(("d", "s"), (3,), 3.0, flow), **changes)


def test_a_right_plan_passes():
    assert check_plan(SCENARIO, plan()) is None


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        (plan(saved_arcs=(1,)), "does not start"),
        (plan(saved_arcs=()), "does not end at a source"),
        (plan(saved_arcs=(3, 5, 3)), "goes on after"),
        (plan(path=("d", "a")), "nodes and arcs differ"),
        (plan(path_length=2.0), "length"),
        (plan({0: 4, 2: 4}), "more than its capacity"),
        (plan({0: 2, 1: -2, 2: 4, 3: 1, 5: 1}), "more than its capacity"),
        (plan({0: 2, 1: -2, 2: 3}), "not conserved"),
        (plan({0: 2, 1: 1, 2: 1}), "enters a source"),
        (plan(horizon=9.9), "does not follow"),
        (plan({0: 2, 1: -2, 2: 4, 4: 1}, horizon=18.0), "longer than the horizon"),
        (plan({1: -2, 2: 2}, horizon=18.0), "beside it has room"),
    ],
)
def test_a_wrong_plan_fails(wrong, fault):
    with pytest.raises(PlanError, match=fault):
        check_plan(SCENARIO, wrong)


def test_flow_through_a_centroid_fails():
    network = replace(SCENARIO.network, through=np.array([node != "a" for node in SCENARIO.network.nodes]))
    with pytest.raises(PlanError, match="centroid"):
        check_plan(replace(SCENARIO, network=network), plan())
