import math
from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import (
    Circle,
    Flow,
    Network,
    NetworkError,
    Nodes,
    Polygon,
    ScenarioError,
    Setup,
    decompose,
)
from contraflow.model.geometry import locator
from tests.support import PAPER_ARCS, paper_scenario, scenario_of

# Three junctions about 1.1 km apart along the equator. A one-way bypass bends north from b to a.
STREET = Network.from_arcs(
    [("a", "b", 600, 60), ("b", "a", 600, 60), ("b", "c", 600, 60), ("b", "a", 600, 90)],
    xy=np.array([[0, 0], [0.01, 0], [0.02, 0]]),
    geographic=True,
    bends=np.array([[0.005, 0.004]]),
    bend_start=np.array([0, 0, 0, 0, 1]),
)


def square(x, y, reach):
    return Polygon(
        (((x - reach, y - reach), (x + reach, y - reach), (x + reach, y + reach), (x - reach, y + reach)),)
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": np.array([1, -1, 1, 1])}, "Arc 1 has capacity -1"),
        ({"time": np.array([1, 1, math.nan, 1])}, "Arc 2 has time nan"),
        ({"head": np.array([1, 0, 2, 3])}, "does not have"),
        ({"nodes": ("a", "a", "c")}, "same id"),
        ({"lanes": np.ones(3)}, "4 values of lanes"),
        ({"xy": np.full((3, 2), 500)}, "longitude and latitude"),
        ({"bend_start": np.zeros(5)}, "shapes"),
    ],
)
def test_a_wrong_network_is_refused(changes, message):
    with pytest.raises(NetworkError, match=message):
        replace(STREET, **changes)


def test_a_network_past_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr("contraflow.model.network.MAX_ARCS", 10)
    with pytest.raises(NetworkError, match="14 arcs and the limit is 10"):
        Network.from_arcs(PAPER_ARCS)


def test_networks_are_read_only_and_equal_by_content():
    with pytest.raises(ValueError, match="read-only"):
        STREET.capacity[0] = 1
    assert len({STREET, replace(STREET, name="Renamed"), replace(STREET, time=STREET.time + 1)}) == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sinks": ["t", "s"]}, "overlap at 1 junction"),
        ({"sources": []}, "holds no junction"),
        ({"sources": "x"}, "source 'x' is not a node"),
        ({"depot": "x"}, "depot 'x' is not a node"),
        ({"supply": 0}, "nobody to evacuate"),
        ({"supply": math.inf}, "too large"),
        ({"reversed_capacity": 1.5}, "from 0 to 1"),
        ({"closed_arcs": [14]}, "no arc 14"),
        ({"lane_counts": {0: 2}}, "does not say how many"),
    ],
)
def test_a_wrong_scenario_is_refused(changes, message):
    with pytest.raises(ScenarioError, match=message):
        paper_scenario(**changes)


def test_the_order_of_inputs_does_not_make_another_scenario():
    assert paper_scenario(sources=["s", "a"], closed_arcs=[2, 1]) == paper_scenario(
        sources=("a", "s"), closed_arcs={1, 2}
    )


def test_clicks_snap_to_roads_and_their_nearer_end():
    places = locator(STREET)
    assert places.nearest_node((0.016, 0.001)) == 2
    assert places.road_at((0.005, 0.0001)) == (0, 1)
    assert places.road_at((0.005, 0.0039)) == (3,)
    with pytest.raises(ScenarioError, match=r"11\.1 km from the nearest road"):
        places.nearest_node((0.01, -0.1))


def test_a_setup_resolves_areas_and_people():
    setup = Setup(
        danger=(Circle((0.001, 0), 0),),
        safe=(square(0.02, 0, 0.001), Nodes(("b",))),
        depot="b",
        people=30,
        people_per_vehicle=2.5,
        closed_areas=(square(0.005, 0.004, 0.001),),
    )
    scenario = setup.scenario(STREET)
    assert (scenario.sources, scenario.sinks, scenario.supply, scenario.closed_arcs) == (
        ("a",),
        ("b", "c"),
        12,
        (3,),
    )
    assert Circle((0, 0), 1200).node_ids(STREET) == ["a", "b"]


def test_chains_leave_out_cycles():
    arcs = [("s", "a", 9, 1), ("a", "d", 9, 1), ("d", "a", 9, 1), ("t", "a", 9, 2)]
    (chain,) = decompose(scenario_of(arcs), Flow(np.arange(4), np.array([1, 5, 5, -1]), 9, 0))
    assert (chain.arcs, chain.rate, chain.time) == ((0, 3), 1, 3)
