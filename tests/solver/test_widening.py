from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import Network, Scenario
from contraflow.solver import bottlenecks, check_plan, plan_for_path
from contraflow.storage.demos import load_demo
from tests.solver.cases import checked


def test_a_narrow_street_is_widened_from_end_to_end():
    ends, lanes = ["sa", "ab", "bc", "ct", "ds"], np.array([3, 1, 1, 3, 1])
    network = Network.from_arcs(
        [(*pair, count, 1) for pair, count in zip(ends, lanes, strict=True)],
        lanes=lanes,
        street=np.array(["High", "Mill", "Mill", "Low", ""]),
    )
    scenario = Scenario(network, sources="s", sinks="t", depot="d", supply=100)
    (narrow,) = bottlenecks(scenario, checked(scenario).quickest())
    assert (narrow.arcs, narrow.quickest_time, narrow.saving) == ((1, 2), 54, 50)


@pytest.mark.parametrize("keep_one_lane", [False, True])
@pytest.mark.parametrize("demo", ["coquimbo", "liechtenstein"])
def test_each_saving_is_what_correcting_the_lanes_gives(demo, keep_one_lane):
    network, setup = load_demo(demo)
    scenario = replace(setup, keep_one_lane=keep_one_lane).scenario(network)
    plan = checked(scenario).quickest()
    found = bottlenecks(scenario, plan, count=3)
    assert len(found) == 3
    assert [each.saving for each in found] == sorted((each.saving for each in found), reverse=True)
    for each in found:
        wider = replace(scenario, lane_counts={arc: network.lanes[arc] + 1 for arc in each.arcs})
        again = plan_for_path(wider, plan.saved_arcs)
        check_plan(wider, again)
        assert plan.quickest_time - again.quickest_time == pytest.approx(each.saving)
