"""Barriers, fords, islands, turn restrictions and town speeds, from the file to the plan."""

import json
from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import NetworkError, Scenario, ScenarioError
from contraflow.model.geometry import locator
from contraflow.model.parts import check_connected, parts_of
from contraflow.readers import read_network
from contraflow.readers.defaults import STANDARD_DEFAULTS, apply_defaults, defaults_in_use, edited_defaults
from contraflow.reports.cautions import cautions
from contraflow.reports.directions import directions
from contraflow.solver import solve
from tests.readers.osm_maps import SAMPLES, read_map
from tests.readers.samples import arcs, position, read
from tests.readers.test_osm_files import graphml

BOLLARD = {"barrier": "bollard"}


def street(name="", **tags):
    return {"highway": "residential", "name": name} | tags


def joined(network, one, other):
    part = parts_of(network)
    return part[network.index_of(one)] == part[network.index_of(other)]


def planned(network, source, sink, depot):
    scenario = Scenario(network, sources=source, sinks=sink, depot=depot, supply=500, keep_one_lane=True)
    return scenario, solve(scenario).plans[0]


def test_neither_evacuees_nor_responders_pass_a_bollard():
    network = read_network(SAMPLES / "bollard.osm")
    front = solve(Scenario(network, sources="1", sinks="3", depot="5", supply=5000))
    assert set(network.street[front.full_contraflow.arcs]) == {"Long Way"}
    assert [list(network.street[list(plan.saved_arcs)]) for plan in front.plans] == [
        ["Exit Road", "Long Way"]
    ]
    assert "Short Cut" in network.street and "cut at 1 barrier" in network.notes[-1]


@pytest.mark.parametrize("ways", [[[1, 2, 3]], [[1, 2], [2, 3]], [[1, 2], [3, 2], [2, 12]]])
def test_a_barrier_cuts_a_road_wherever_its_ways_end(ways):
    ways = [(nodes, street()) for nodes in ways]
    assert not joined(read_map(ways, {2: BOLLARD}), "1", "3")
    assert read_map(ways, {2: {"barrier": "toll_booth"}}) == read_map(ways)


def test_a_barrier_on_a_junction_leaves_the_greater_road_open():
    network = read_map([([1, 2, 3], {"highway": "primary"}), ([2, 12], street())], {2: BOLLARD})
    assert joined(network, "1", "3") and not joined(network, "1", "12")


def test_a_barrier_in_a_street_graph():
    edges = [(a, b, {"reversed": str(a > b)}) for a, b in ((1, 2), (2, 1), (2, 3), (3, 2))]
    key = '<key id="b" for="node" attr.name="barrier" attr.type="string"/><graph '
    text = (
        graphml(edges)
        .replace("<graph ", key)
        .replace('<node id="2">', '<node id="2"><data key="b">block</data>')
    )
    assert set(arcs(read(text), "lanes")) == {("1", "2"), ("2", "1"), ("2.2", "3"), ("3", "2.2")}


def test_bus_lanes_are_not_for_cars():
    assert read_network(SAMPLES / "buslane.osm").lanes.tolist() == [1, 1, 2]


@pytest.mark.parametrize(
    ("way", "node"), [({"ford": "yes"}, {}), ({}, {"ford": "yes"}), ({}, {"highway": "ford"})]
)
def test_a_ford_is_kept_and_flagged_on_a_plan_that_uses_it(way, node):
    ways = [([1, 2, 3], street("Wet Lane", **way)), ([3, 4], street("Dry Lane"))]
    network = read_map(ways, {2: node})
    scenario, plan = planned(network, "1", "4", "4")
    assert [each.split(". ")[0] for each in cautions(scenario, plan)] == [
        "Evacuees drive through a ford on Wet Lane",
        "Responders drive through a ford on Wet Lane",
    ]
    assert directions(scenario, plan)[-1].instruction == "Continue onto Wet Lane (through a ford)"
    assert not cautions(*planned(network, "3", "4", "4"))


def test_an_island_is_kept_and_said_to_be_cut_off():
    network = read_network(SAMPLES / "ferry.osm")
    assert network.nodes[locator(network).nearest_node((10.0, 50.0))] == "1"
    for source, sink, depot, whose in (
        ("1", "5", "5", "danger area"),
        ("3", "1", "5", "safe"),
        ("3", "5", "1", "depot"),
    ):
        with pytest.raises(ScenarioError, match=f"{whose}.* not connected to the rest"):
            check_connected(Scenario(network, sources=source, sinks=sink, depot=depot, supply=500))
    (caution,) = cautions(*planned(network, ["1", "3"], "5", "5"))
    assert caution.startswith("1 of the danger area's 2 junctions is on roads that are not connected")


CROSSROADS = [
    ([11, 12], street("South")), ([12, 13], street("North")), ([12, 2], street("West")),
    ([12, 22], street("East")), ([22, 23], street("Far North")), ([22, 32], street("Far East")),
]  # fmt: skip
LEFT = [("way", 1, "from"), ("node", 12, "via"), ("way", 3, "to")]
ROUND = [("way", 1, "from"), ("way", 4, "via"), ("way", 5, "to")]


@pytest.mark.parametrize(
    ("members", "tags", "banned"),
    [
        (LEFT, {"restriction": "no_left_turn"}, ["South West"]),
        (LEFT, {"restriction:motorcar": "no_left_turn", "except": "psv"}, ["South West"]),
        (LEFT, {"restriction": "only_left_turn"}, ["South East", "South North", "South South"]),
        (ROUND, {"restriction": "no_left_turn"}, ["South East Far North"]),
        (LEFT, {"restriction": "no_left_turn", "except": "bicycle;emergency"}, []),
        (LEFT, {"restriction:hgv": "no_left_turn"}, []),
        (LEFT[:2], {"restriction": "no_left_turn"}, []),
        ([*LEFT[:2], ("way", 99, "to")], {"restriction": "only_left_turn"}, []),
    ],
)
def test_turn_restrictions(members, tags, banned):
    network = read_map(CROSSROADS, relations=[(members, {"type": "restriction"} | tags)])
    assert sorted(" ".join(network.street[list(turn)]) for turn in network.banned_turns) == banned


def test_a_banned_turn_is_flagged_in_the_directions():
    network = read_map(CROSSROADS, relations=[(LEFT, {"type": "restriction", "restriction": "no_left_turn"})])
    scenario, plan = planned(network, "2", "13", "11")
    assert directions(scenario, plan)[1].instruction == "Turn left onto West (signs forbid this turn)"
    assert "a turn that signs forbid" in cautions(scenario, plan)[0]
    assert not cautions(*planned(network, "2", "11", "13"))


def test_a_map_without_names_is_directed_by_its_nodes():
    network = replace(read_map(CROSSROADS), street=np.empty(0))
    assert [step.instruction for step in directions(*planned(network, "2", "13", "11"))] == [
        "Head north on 11 → 12",
        "Turn left onto 12 → 2",
    ]


def through_a_town(**tags):
    """A primary road with five cross streets, which runs on for 3 km through open country."""
    ways = [([11, 12, 13, 14, 15], {"highway": "primary"} | tags), ([15, 215], {"highway": "primary"})]
    return ways + [([row, 10 + row, 20 + row], street()) for row in range(1, 6)]


@pytest.mark.parametrize(
    ("tags", "kph"),
    [({}, 50), ({"maxspeed": "70"}, 70), ({"motorroad": "yes"}, 80), ({"maxspeed": "DE:rural"}, 80)],
)
def test_an_untagged_main_road_is_slower_in_town(tags, kph):
    speeds = arcs(read_map(through_a_town(**tags)), "speed_kph")
    assert (speeds["12", "13"], speeds["15", "215"], speeds["2", "12"]) == (kph, 80, 30)


def test_main_roads_alone_still_know_the_town():
    ways = through_a_town(name="High Street")
    assert arcs(read_map(ways, main_roads=True), "speed_kph")["11", "15"] == 50


def test_town_speeds_are_edited_on_their_own():
    network = read_map(through_a_town())
    in_use = defaults_in_use(network)
    assert (in_use["primary"].speed_kph, in_use["primary in town"].speed_kph) == (80, 50)
    slower = apply_defaults(network, {"primary in town": in_use["primary in town"]._replace(speed_kph=25)})
    assert [arcs(slower, "speed_kph", "time")[arc] for arc in (("12", "13"), ("15", "215"))] == [
        (25, 16),
        (80, 136),
    ]
    assert edited_defaults(slower) == "primary in town: 25 km/h"
    assert apply_defaults(slower, STANDARD_DEFAULTS) == network


def test_both_carriageways_of_a_divided_road():
    ways = [([1, 2, 3], street("Avenue", oneway="yes")), ([13, 12, 11], street("Avenue", oneway="yes"))]
    network = read_map([*ways, ([3, 13], street()), ([1, 11], street())])
    assert locator(network).both_carriageways([0]) == (0,)  # 150 m apart
    squeeze = {name: getattr(network, name) * (0.1, 1) for name in ("xy", "bends")}
    places = locator(replace(network, **squeeze))
    assert places.both_carriageways([0]) == (0, 1) and places.both_carriageways([2, 3]) == (2, 3)


@pytest.mark.parametrize(
    ("name", "control"),
    [("josm-new-road.osm.pbf", "josm-new-road.osm"), ("ox-all-oneway.graphml", "ox-normal-control.graphml")],
)
def test_the_way_a_map_was_saved_makes_no_difference(name, control):
    assert read_network(SAMPLES / name) == read_network(SAMPLES / control)


def test_an_edge_is_closed_if_any_way_that_it_was_joined_from_is():
    with pytest.raises(NetworkError, match="no roads for cars"):
        read_network(SAMPLES / "ox-footway-joined.graphml")
    one_way = {"lanes": "2", "lanes:backward": "0"}
    edges = [
        (1, 2, one_way),
        (2, 1, one_way | {"reversed": "True"}),
        (2, 3, {"access": "['yes', 'private']"}),
    ]
    assert arcs(read(graphml(edges)), "lanes") == {("1", "2"): 2}


def test_overpass_ways_with_points_but_no_ids_meet_where_their_points_do():
    assert read_network(SAMPLES / "tagsgeom.json").length_m.tolist() == [714.7, 714.7]

    def point(node):
        return dict(zip(("lon", "lat"), position(node), strict=True))

    ways = [
        {"type": "way", "id": number, "geometry": [*map(point, nodes)], "tags": street()}
        for number, nodes in enumerate([[1, 2, 3, 4], [2, 12]])
    ]
    assert parts_of(read(json.dumps({"elements": ways}))).tolist() == [0] * 4
    bollard = {"type": "node", "id": 7, "tags": BOLLARD, **point(3)}
    assert parts_of(read(json.dumps({"elements": [*ways, bollard]}))).max() == 1
    with pytest.raises(NetworkError, match="out geom"):
        read(json.dumps({"elements": [{"type": "way", "id": 1, "center": point(1), "tags": street()}]}))
