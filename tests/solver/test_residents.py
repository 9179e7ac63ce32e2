import threading
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from contraflow.model import Network, Scenario, ScenarioError
from contraflow.solver import check_plan, solve, within_posts
from contraflow.solver.residents import residents_plan
from contraflow.storage.demos import load_demo
from tests.solver.home_cases import random_town


def simplified(scenario, plan):
    """The residents' plan, after checking all that it promises."""
    residents = residents_plan(scenario, plan)
    check_plan(scenario, residents.plan)
    assert residents.plan.saved_arcs == plan.saved_arcs
    flow = residents.plan.flow
    lanes = dict(zip(plan.reversed_arcs, plan.flow.reversed_lanes(scenario), strict=True))
    assert all(
        own <= lanes[arc] for arc, own in zip(flow.reversed_arcs, flow.reversed_lanes(scenario), strict=True)
    )
    assert not set(flow.arcs[flow.rates > 0].tolist()) & set(plan.reversed_arcs)

    arriving = np.zeros(len(scenario.network.nodes))
    for group in residents.groups:
        arriving[group.destination] += group.total
        for home in group.homes.tolist():
            way = tuple(group.way_from(home))
            on_route = tuple(leg for leg in way if leg in group.route)
            assert (
                way[len(way) - len(on_route) :] == on_route == group.route[len(group.route) - len(on_route) :]
            )
        assert group.times[-1] <= group.safe_by <= flow.horizon * (1 + 1e-9)
    assert arriving == pytest.approx(flow.schedule.arrivals.totals(len(arriving)))
    return residents


def two_roads(**inputs):
    """The homes a and b are next to each other. Each has a road of its own, and b's is twice as wide."""
    arcs = [("a", "b", 9, 1), ("b", "a", 9, 1), ("a", "s", 1, 2), ("b", "t", 2, 2), ("d", "a", 1, 1)]
    return Scenario(Network.from_arcs(arcs, reversible=[False] * 5), depot="d", **inputs)


@pytest.mark.parametrize("seed", range(24))
def test_orders_for_small_towns_can_be_carried_out(seed):
    scenario = random_town(seed, shelters=seed % 2, curve=seed % 3 == 0, what_ifs=seed % 4 < 2, nodes=8)
    if seed % 8 == 6:
        scenario = replace(scenario, homes=None, incident=None, departures=Scenario.departures)
    try:
        front = solve(scenario)
        plan = within_posts(scenario, front.plans[-1], None, set_up=3.0 * (seed % 5 == 0))
    except ScenarioError:
        return
    assert simplified(scenario, plan).plan.quickest_time >= plan.quickest_time * (1 - front.gap) * 0.97


def test_each_home_takes_its_own_road():
    scenario = two_roads(homes={"a": 100, "b": 200}, sinks=["s", "t"], incident="a")
    residents = simplified(scenario, solve(scenario).plans[0])
    nodes = scenario.network.nodes
    told = {nodes[group.destination]: [nodes[home] for home in group.homes] for group in residents.groups}
    assert told == {"s": ["a"], "t": ["b"]}
    assert residents.plan.quickest_time == pytest.approx(102, rel=0.01)


def test_one_source_is_divided_between_its_roads():
    scenario = two_roads(sources="a", sinks=["s", "t"], supply=300)
    residents = simplified(scenario, solve(scenario).plans[0])
    assert sorted(group.total for group in residents.groups) == pytest.approx([100, 200])


def test_shelters_with_no_place_to_spare_are_filled_exactly():
    scenario = two_roads(homes={"a": 100, "b": 200}, shelters=[("s", 171.3), ("t", 128.7)], incident="a")
    residents = simplified(scenario, solve(scenario).plans[0])
    assert sorted(group.total for group in residents.groups) == pytest.approx([128.7, 171.3])


def test_neighbourhoods_on_one_road_leave_one_after_another():
    homes = [f"h{number}" for number in range(48)]
    arcs = [(one, other, 50, 0.1) for one, other in zip(homes, [*homes[1:], "gate"], strict=True)]
    network = Network.from_arcs([*arcs, ("gate", "t", 1, 1), ("d", "h0", 1, 1)], reversible=[False] * 50)
    scenario = Scenario(network, homes=dict.fromkeys(homes, 10), sinks="t", depot="d", incident="h0")
    residents = simplified(scenario, solve(scenario).plans[0])
    windows = sorted((group.time_for(0.05), group.time_for(0.95)) for group in residents.groups)
    assert len(windows) == 4
    assert all(early[1] < late[0] for early, late in pairwise(windows))
    assert residents.plan.quickest_time < 1.03 * residents.ideal.quickest_time


def test_a_real_village_gets_a_handful_of_neighbourhoods_and_trips_on_their_routes():
    network, setup = load_demo("liechtenstein-village")
    scenario = setup.scenario(network)
    plan = within_posts(scenario, solve(scenario).plans[-1], 15, set_up=600)
    residents = simplified(scenario, plan)
    assert 4 <= len(residents.groups) <= 8
    assert sorted(np.concatenate([group.homes for group in residents.groups])) == [
        *np.flatnonzero(scenario.leaving)
    ]
    assert residents.plan.flow.schedule.set_up == pytest.approx(600)
    assert residents.plan.quickest_time < 1.25 * plan.quickest_time

    trips = residents.trips(network, 300)
    ends = {home: group.destination for group in residents.groups for home in group.homes.tolist()}
    assert [ends[home] for home in trips.home.tolist()] == trips.destination.tolist()
    assert set(trips.arc.tolist()) <= set(residents.plan.flow.arcs.tolist())
    assert 0.9 < trips.arrives.max() / residents.plan.quickest_time <= 1


def test_the_search_can_be_stopped():
    scenario = two_roads(homes={"a": 100, "b": 200}, sinks=["s", "t"], incident="a")
    (stop := threading.Event()).set()
    with pytest.raises(ScenarioError, match="stopped"):
        residents_plan(scenario, solve(scenario).plans[0], stop=stop)
