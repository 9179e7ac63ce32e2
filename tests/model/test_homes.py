from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import Circle, Network, Nodes, Polygon, Population, ScenarioError, Setup, Shelter
from contraflow.model.geometry import METRES_PER_DEGREE
from contraflow.model.headcount import headcount
from contraflow.model.presets import PRESETS, preset_departures
from contraflow.model.snapping import resnapped, snap_depot, snap_incident
from contraflow.storage.demos import load_demo, new_setup

#  in            (a one-way stub that only leads in)
#  a - b - c ==== r ==== t      (==== is a motorway)
#      out       (a one-way stub that leads nowhere)
METRES = {
    "a": (0, 0), "b": (100, 0), "c": (400, 0), "r": (800, 0), "t": (2000, 0),
    "in": (0, 100), "out": (100, -100),
}  # fmt: skip
TOWN = Nodes(("a", "b", "c", "r", "out"))
SETUP = Setup(from_home=True, danger=(TOWN,), safe=(Nodes(("t",)),), depot="t", people=900)
FILE = Population((("a", 30), ("out", 10), ("t", 60)), "homes.csv", unplaced=7)


def at(x, y):
    return x / METRES_PER_DEGREE, y / METRES_PER_DEGREE


def village():
    two_way = [("a", "b"), ("b", "c"), ("c", "r"), ("r", "t")]
    roads = [*two_way, *(road[::-1] for road in two_way), ("in", "a"), ("b", "out")]
    network = Network.from_arcs([(*road, 600, 10) for road in roads], road_units=True)
    spots = np.array([METRES[node] for node in network.nodes], dtype=float)
    return replace(
        network,
        xy=spots / METRES_PER_DEGREE,
        geographic=True,
        length_m=np.hypot(*(spots[network.tail] - spots[network.head]).T),
        road_class=["motorway" if "r" in road else "residential" for road in roads],
        reversible=[road != ("b", "out") for road in roads],
    )


def test_a_total_is_spread_by_frontage_and_never_onto_motorways_or_stubs():
    scenario = SETUP.scenario(village())
    assert dict(scenario.homes) == pytest.approx({"a": 180, "b": 450, "c": 270})
    assert scenario.supply == 900 and scenario.stranded == 0
    assert "along the streets" in headcount(village(), SETUP).sentence


def test_a_closure_cuts_people_off_and_does_not_move_them():
    closed = replace(SETUP, closed_arcs=(0, 4), people_per_vehicle=2)
    count = headcount(village(), closed)
    assert (count.people, count.vehicles, count.stranded) == pytest.approx((900, 450, 180))
    assert count.left_out == ("180 people cannot get out, even over reversed roads.",)


def test_without_a_danger_area_the_file_is_it_and_everyone_is_accounted_for():
    setup = replace(SETUP, danger=(), population=FILE, people_typed=False)
    count, scenario = headcount(village(), setup), setup.scenario(village())
    assert setup.complete and scenario.sources == ("a", "out")
    assert (count.people, count.unplaced, count.already_safe, count.stranded) == (100, 7, 60, 10)
    assert scenario.to_evacuate == 30 and len(count.left_out) == 3


def test_only_those_inside_count_and_a_typed_total_rescales_them():
    setup = replace(SETUP, population=FILE, people_typed=False, people_per_vehicle=2)
    assert dict(setup.scenario(village()).homes) == {"a": 15, "out": 5}
    assert replace(setup, population=replace(FILE, in_vehicles=True)).scenario(village()).supply == 40
    assert dict(replace(setup, people_typed=True).scenario(village()).homes) == {"a": 337.5, "out": 112.5}


def test_one_source_ignores_what_needs_homes():
    setup = replace(SETUP, from_home=False)
    extras = replace(setup, population=FILE, incident="a", shelters=(Shelter(Nodes(("b",)), 5),))
    assert extras.scenario(village()) == setup.scenario(village())
    assert not setup.scenario(village()).from_home and not replace(extras, safe=()).complete


def test_a_shelter_may_be_inside_the_area_and_stand_in_for_the_safe_area():
    setup = replace(SETUP, safe=(), shelters=(Shelter(Circle(at(400, 0)), 1000),))
    assert setup.complete and setup.scenario(village()).shelters == ((("c",), 1000),)


@pytest.mark.parametrize(
    ("area", "distance", "sinks"),
    [
        (Circle(at(0, 0), 200), 150, ("c", "r", "t")),
        (Circle(at(0, 0), 200), 250, ("r", "t")),
        (Nodes(("a", "b")), 250, ("c", "r", "t")),
        (Polygon(((at(-50, -50), at(300, -50), at(300, 50), at(-50, 50)),)), 150, ("r", "t")),
    ],
)
def test_safe_beyond_is_measured_from_the_edge_of_the_area(area, distance, sinks):
    assert replace(SETUP, danger=(area,), safe=(), safe_beyond=distance).scenario(village()).sinks == sinks


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"safe": (), "safe_beyond": 5000}, "No junction is more than 5,000 m"),
        ({"safe": (TOWN,)}, "in a safe area already"),
        ({"people": 0}, "nobody to evacuate"),
        ({"population": FILE, "danger": (Nodes(("c",)),)}, "nobody in the danger area"),
    ],
)
def test_a_setup_without_anybody_to_move_says_why(changes, cause):
    with pytest.raises(ScenarioError, match=cause):
        replace(SETUP, **changes).scenario(village())


def test_clicks_snap_to_junctions_that_can_work():
    network, setup = village(), replace(SETUP, danger=(Nodes(("a", "in", "c")),))
    assert snap_depot(network, setup, at(100, -100)) == snap_depot(network, Setup(), at(100, -100)) == "b"
    assert snap_depot(network, setup, at(1900, 0)) == "t"
    assert snap_incident(network, setup, at(0, 100)) == "a"
    moved = resnapped(network, replace(setup, incident="b", depot="out"))
    assert (moved.incident, moved.depot) == (None, "b")


def test_the_bundled_count_follows_the_area_and_is_no_danger_area_itself():
    network, _ = load_demo("coquimbo")
    setup = new_setup(network)
    assert setup.from_home and setup.sensible and setup.reversed_capacity == 0.7 and not setup.has_danger
    small, large, whole = (
        headcount(network, replace(setup, danger=(Circle((-71.25, -29.92), radius),))).people
        for radius in (500, 1000, 50_000)
    )
    assert 0 < small < large < whole == pytest.approx(451_899, abs=1)
    assert new_setup(load_demo("paper")[0]) == Setup() and new_setup(village()).population is None


def test_presets_follow_their_sources_and_need_real_time():
    assert PRESETS["residents"].departures.ready_by(64.5 * 60) == pytest.approx(1 - np.exp(-1), abs=0.01)
    assert preset_departures("drill", village()).ready_by(18 * 60) == 0.67
    with pytest.raises(ScenarioError, match="no unit"):
        preset_departures("drill", load_demo("paper")[0])
