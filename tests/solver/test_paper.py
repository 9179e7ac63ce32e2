"""The paper's worked example."""

import pytest

from contraflow.model import ScenarioError, decompose
from contraflow.solver import (
    METHODS,
    check_flow,
    check_plan,
    max_dynamic_contraflow,
    plan_for_path,
    quickest_contraflow,
    quickest_flow,
)
from tests.solver.cases import checked, points
from tests.support import PAPER_ARCS, paper_scenario

TABLE_1 = [
    ("das", 3, 88 / 7),
    ("dtas", 7, 88 / 7),
    ("dabs", 7, 93 / 8),
    ("dtbs", 8, 90 / 8),
    ("datbs", 10, 94 / 8),
    ("dtabs", 11, 81 / 5),
]


def arcs_along(nodes):
    ends = [arc[0] + arc[1] for arc in PAPER_ARCS]
    return [ends.index(nodes[step : step + 2]) for step in range(len(nodes) - 1)]


@pytest.mark.parametrize(("nodes", "length", "time"), TABLE_1)
def test_table_1(nodes, length, time):
    plan = plan_for_path(paper_scenario(), arcs_along(nodes))
    check_plan(paper_scenario(), plan)
    assert (plan.path, plan.path_length, plan.quickest_time) == (tuple(nodes), length, pytest.approx(time))


@pytest.mark.parametrize("method", METHODS)
def test_the_front(method):
    front = checked(paper_scenario(), method=method, tolerance=0)
    assert points(front) == [(3, pytest.approx(88 / 7)), (7, 93 / 8), (8, 90 / 8)]
    assert ["".join(plan.path) for plan in front.plans] == ["das", "dabs", "dtbs"]


def test_example_1():
    scenario = paper_scenario()
    flow = max_dynamic_contraflow(scenario, 10)
    check_flow(scenario, flow)
    chains = decompose(scenario, flow)
    assert flow.evacuated == 57 == sum(chain.rate * (10 - chain.time) for chain in chains)
    assert sum(chain.rate for chain in chains) == 10
    assert quickest_contraflow(scenario).horizon == 10


def test_nobody_is_out_before_the_shortest_chain_arrives():
    assert max_dynamic_contraflow(paper_scenario(), 3).evacuated == 0
    assert max_dynamic_contraflow(paper_scenario(), 4).evacuated == 2


def test_the_quickest_flow_reverses_nothing():
    flow = quickest_flow(paper_scenario())
    check_flow(paper_scenario(), flow)
    assert (flow.horizon, flow.reversed_arcs) == (pytest.approx(78 / 5), ())


@pytest.mark.parametrize("nodes", ["da", "as", "dtbas", "dadas"])
def test_arcs_that_are_no_path_are_refused(nodes):
    with pytest.raises(ScenarioError, match="no path from the depot"):
        plan_for_path(paper_scenario(), arcs_along(nodes))
