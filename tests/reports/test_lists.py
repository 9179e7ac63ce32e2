"""Corridors, directions, control points and bottlenecks."""

import re
from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import Bottleneck
from contraflow.reports.bottlenecks import bottleneck_table
from contraflow.reports.control_points import CROSSING, MEETING, control_points
from contraflow.reports.corridors import (
    corridor_table,
    corridors,
    main_corridors,
    main_sentence,
    saving_sentence,
)
from contraflow.reports.directions import directions
from contraflow.reports.places import Places, road_names
from contraflow.solver import bottlenecks, solve
from contraflow.storage.demos import load_demo
from tests.reports.town import SETUP, solved, town
from tests.support import paper_scenario


def test_a_street_is_one_corridor_across_a_short_unnamed_link():
    front = solved()
    found = corridors(front.scenario, front.plans[1])
    assert corridor_table(front.scenario.network, found).to_numpy().tolist() == [
        [1, "High Street", "500 m south of Back Lane", "Mill Lane", "east", "2.0 km", "1", "1,800"],
        [2, "Mill Lane", "High Street", "1.0 km north of High Street", "north", "1.0 km", "1", "1,800"],
    ]
    assert found[0].arcs == (4, 5, 6)


@pytest.mark.parametrize("demo", ["coquimbo", "liechtenstein"])
def test_corridors_hold_each_reversed_arc_once_and_name_no_node(demo):
    network, setup = load_demo(demo)
    front = solve(setup.scenario(network))
    scenario, plan = front.scenario, front.quickest()
    found = corridors(scenario, plan)
    assert sorted(arc for each in found for arc in each.arcs) == sorted(plan.reversed_arcs)
    assert sum(each.lane_km for each in found) == pytest.approx(plan.flow.reversed_lane_km(scenario))
    assert 0 < len(found) < len(plan.reversed_arcs)
    for each in found:
        assert network.head[list(each.arcs)].tolist() == list(each.nodes[:-1])
        assert network.tail[list(each.arcs)].tolist() == list(each.nodes[1:])
        assert len(set(network.street[list(each.arcs)]) - {""}) <= 1
        assert 0 < each.vehicles <= scenario.supply * (1 + 1e-9)
        assert "node" not in f"{each.name} {each.start} {each.end}".split()
    assert tuple(arc for step in directions(scenario, plan) for arc in step.arcs) == plan.saved_arcs


def test_of_many_corridors_a_few_are_the_main_ones():
    network, setup = load_demo("coquimbo")
    front = solve(setup.scenario(network))
    scenario, plan = front.scenario, front.quickest()
    assert main_corridors(scenario, plan) == corridors(scenario, plan)[:12]
    assert re.fullmatch(r"The first 12 carry [6-9]\d% of the driving .*", main_sentence(scenario, plan))
    assert main_sentence(solved().scenario, solved().plans[1]) == ""


def test_a_map_without_any_name_is_described_by_its_nodes():
    places = Places(replace(town(), street=np.empty(0)))
    assert places.junction(5) == "node d"
    assert places.road([0], [0, 1]) == "s → a"


def test_a_spot_far_from_every_name_is_described_by_position():
    places = Places(replace(town({"Cross Road": "", "High Street": "", "Back Lane": ""}), xy=town().xy * 10))
    assert places.junction(5) == "0.04497° S, 0.08993° E"
    assert places.road([0], [0, 1]) == "Unnamed residential street"


def test_closed_roads_say_where_and_in_which_direction():
    assert road_names(town(), [3]) == [
        "Mill Lane between High Street and 1.0 km north of High Street, northbound only"
    ]
    assert "only" not in road_names(town(), [3, 7])[0]
    assert road_names(town(), [8, 9, 0, 2, 4, 6])[1:] == ["High Street"]


def test_directions_go_street_by_street_with_their_turns():
    front = solved()
    steps = directions(front.scenario, front.plans[1])
    assert [(step.instruction, step.length_m, step.time) for step in steps] == [
        ("Head north on Cross Road", 1000, 100),
        ("Turn left onto Back Lane", 1000, 100),
        ("Turn left onto the unnamed residential street off Back Lane", 500, 50),
    ]
    mirrored = solved(replace(town(), xy=town().xy * (-1, 1)))
    assert directions(mirrored.scenario, mirrored.plans[1])[1].instruction == "Turn right onto Back Lane"


def test_control_points_are_crossings_and_the_ends_of_corridors():
    front = solved()
    points = control_points(front.scenario, front.plans[1])
    assert [(point.place, point.duties) for point in points] == [
        ("Cross Road / High Street", (CROSSING,)),
        ("High Street, 500 m south of Back Lane", ("Corridor 1 begins",)),
        ("High Street / Mill Lane", ("Corridor 1 ends", "Corridor 2 begins")),
        ("Mill Lane, 1.0 km north of High Street", ("Corridor 2 ends",)),
    ]


def test_evacuees_on_the_other_side_of_the_road_need_control_only_where_they_leave_it():
    front = solved(setup=replace(SETUP, depot="c"))
    points = control_points(front.scenario, front.plans[0])
    assert front.plans[0].path == ("c", "b", "a", "s")
    assert [(point.place, point.duties[0]) for point in points if point.on_saved_path] == [
        ("High Street / Mill Lane", MEETING)
    ]


def test_a_bottleneck_is_named_in_the_direction_of_travel():
    front = solved()
    table = bottleneck_table(front.scenario, front.plans[1], [Bottleneck((6, 7), 2700, 1200)])
    assert table.loc[0, ["Road", "Length", "One more lane saves"]].tolist() == [
        "High Street, Mill Lane",
        "1.9 km",
        "20 min",
    ]
    assert table.loc[0, "To"] == "1.0 km north of High Street"


def test_the_saving_gives_both_sides_and_the_price():
    front = solved()
    assert saving_sentence(
        front.scenario, front.plans[1], replace(front.plans[1], flow=front.no_contraflow)
    ) == (
        "The pure optimum reverses 3 lane-km in 2 corridors. With fewest reversals it is nothing, "
        "and the evacuation takes 1 h (92%) longer."
    )


def test_a_diagram_is_described_by_its_nodes():
    front = solve(paper_scenario())
    scenario, plan = front.scenario, front.quickest()
    assert [step.instruction for step in directions(scenario, plan)] == [
        "Take d → t",
        "Take t → b",
        "Take b → s",
    ]
    assert list(corridor_table(scenario.network, corridors(scenario, plan))) == [
        "No.",
        "Road",
        "From",
        "To",
        "Vehicles",
    ]


def test_two_carriageways_of_one_street_are_told_apart():
    network, setup = load_demo("coquimbo")
    front = solve(setup.scenario(network))
    plan = front.plans[1]
    roads = list(bottleneck_table(front.scenario, plan, bottlenecks(front.scenario, plan))["Road"])
    street = "Avenida Francisco de Aguirre"
    assert set(roads[:2]) == {f"{street} (usual carriageway)", f"{street} (reversed carriageway)"}
    assert "carriageway" not in roads[2]
