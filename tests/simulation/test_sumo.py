"""The files for SUMO, and what the real one makes of them."""

import subprocess
import xml.etree.ElementTree as ET
from dataclasses import replace
from pathlib import Path

import pytest

from contraflow import load_demo
from contraflow.simulation import sumo_files
from tests.simulation.towns import both_ways, one_road, solved, town


def exported(scenario):
    front, plan = solved(scenario)
    return sumo_files(scenario, plan, front.no_contraflow)


def edges(files, name):
    """By id: from, to, and who may use each lane."""
    return {
        edge.get("id"): (
            edge.get("from"),
            edge.get("to"),
            [lane.get("allow") or ("nobody" if lane.get("disallow") else "all") for lane in edge],
        )
        for edge in ET.fromstring(files[f"{name}.net.xml"]).iter("edge")
    }


def run_sumo(folder, files, name, *more):
    """The statistics, and the trips."""
    home = Path(pytest.importorskip("sumo", reason="needs the extra 'sumo'").SUMO_HOME)
    for file, data in files.items():
        (folder / file).write_bytes(data)
    outputs = ["--statistic-output", folder / "statistics.xml", "--tripinfo-output", folder / "trips.xml"]
    command = [home / "bin" / "sumo", "-c", folder / f"{name}.sumocfg", "--no-step-log", *outputs, *more]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return ET.parse(folder / "statistics.xml"), list(ET.parse(folder / "trips.xml").iter("tripinfo"))


def shared_road(**options):
    arcs = [("d", "t", 1200, 30), ("h", "t", 1200, 60), ("t", "h", 2400, 60), ("h", "t", 1200, 20)]
    return town(arcs, {("t", "h"): 2}, homes={"h": 200}, closed_arcs=[3], **options)


def test_lanes_are_reversed_saved_and_closed():
    files = exported(shared_road(keep_one_lane=True))
    assert edges(files, "plan") == {
        "0": ("n0", "n1", ["emergency"]),
        "1": ("n2", "n1", ["all"]),
        "2": ("n1", "n2", ["emergency"]),
        "2_reversed": ("n2", "n1", ["all"]),
        "3": ("n2", "n1", ["nobody"]),
    }
    unreversed = edges(files, "no-contraflow")
    assert unreversed["2"] == ("n1", "n2", ["all", "all"]) and "2_reversed" not in unreversed
    assert edges(exported(shared_road()), "plan")["2"] == ("n1", "n2", ["emergency", "emergency"])


def test_there_is_no_second_scenario_where_only_contraflow_gets_people_out():
    files = exported(town([("d", "h", 1200, 30), ("t", "h", 1200, 60)], homes={"h": 10}))
    assert set(files) == {"plan.sumocfg", "plan.net.xml", "plan.rou.xml"}


@pytest.mark.parametrize(("name", "promised"), [("plan", 510), ("no-contraflow", 960)])
def test_sumo_gets_everyone_out_when_promised(tmp_path, name, promised):
    statistics, trips = run_sumo(tmp_path, exported(one_road()), name)
    assert len(trips) == 300 and statistics.find("teleports").get("total") == "0"
    assert max(float(trip.get("arrival")) for trip in trips) == pytest.approx(promised, rel=0.08)
    assert sum("reversed" in trip.get("arrivalLane") for trip in trips) == (150 if name == "plan" else 0)


def test_only_responders_can_drive_their_route(tmp_path):
    files = exported(shared_road(keep_one_lane=True))

    def with_a(kind):
        vehicle = f'<vehicle id="ours" type="{kind}" route="responders" depart="999"/></routes>'
        return files | {"plan.rou.xml": files["plan.rou.xml"].replace(b"</routes>", vehicle.encode())}

    assert run_sumo(tmp_path, with_a("responder"), "plan")[1][-1].get("arrivalLane") == "2_0"
    with pytest.raises(AssertionError, match="Vehicle 'ours'"):
        run_sumo(tmp_path, with_a("evacuee"), "plan")


def test_the_smaller_of_two_crossing_streams_gives_way(tmp_path):
    arcs = [("d", "h", 600, 30), ("h", "j", 900, 30), ("j", "t", 900, 30), *both_ways("g", "j", 300, 30)]
    scenario = town([*arcs, ("j", "u", 300, 30)], homes={"h": 90, "g": 30}, sinks=["t", "u"], incident="h")
    files = exported(scenario)
    net = ET.fromstring(files["no-contraflow.net.xml"])
    turns = {(each.get("from"), each.get("to")): each.get("state") for each in net.iter("connection")}
    assert (turns["1", "2"], turns["3", "5"], turns["3", "2"]) == ("M", "m", "m")
    statistics, trips = run_sumo(tmp_path, files, "no-contraflow")
    assert len(trips) == 120 and statistics.find("safety").get("collisions") == "0"


def test_whoever_changes_sides_on_a_reversed_road_gives_way_even_from_its_wider_half():
    arcs = [("d", "h", 600, 30), ("h", "j", 900, 30), ("j", "h", 1800, 30), *both_ways("j", "t", 900, 30)]
    net = ET.fromstring(exported(town(arcs, {("j", "h"): 2}, homes={"h": 300}))["plan.net.xml"])
    turns = {(each.get("from"), each.get("to")): each.get("state") for each in net.iter("connection")}
    assert (turns["1", "3"], turns["2_reversed", "4_reversed"]) == ("M", "M")
    assert (turns["1", "4_reversed"], turns["2_reversed", "3"]) == ("m", "m")


def test_a_real_town_runs_with_no_warning(tmp_path):
    network, setup = load_demo("liechtenstein-village")
    statistics, trips = run_sumo(
        tmp_path, exported(replace(setup, people=100, people_per_vehicle=1).scenario(network)), "plan"
    )
    assert len(trips) == 100 and statistics.find("teleports").get("total") == "0"
