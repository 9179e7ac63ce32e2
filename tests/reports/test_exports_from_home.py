"""The files of a plan that starts at home, and of a version within some posts."""

import json
from dataclasses import replace

import numpy as np
import pytest

from contraflow.model import Departures, Nodes, Scenario, Shelter
from contraflow.readers import read_network
from contraflow.reports.drawing.svg_map import people_svg, plan_svg
from contraflow.reports.exports import FILES, ORDER_FILES, PURPOSES, Handover, files_for
from contraflow.reports.posts import posts
from contraflow.solver import solve
from tests.reports.reading import Page, export, rows
from tests.reports.town import SETUP, by_hand, handover
from tests.support import shared

READY = Departures((0, 600), (0, 1))


def from_home(shelter="School"):
    """People leave s on the reversed High Street and c on Mill Lane. Those at m are cut off."""
    routes = [("sabct", (4, 5, 6, 3), 0, 3600, 900), ("ct", (3,), 0, 3600, 900), ("sa", (0,), 0, 600, 100)]
    places = {"shelters": [("a", 100)], "closed_arcs": (11,), "departures": READY}
    front = by_hand({"s": 1000, "c": 900, "m": 12}, routes, **places)
    setup = replace(
        SETUP,
        from_home=True,
        danger=(Nodes(("s", "c", "m")),),
        people=1912,
        **(places | {"shelters": (Shelter(Nodes(("a",)), 100, shelter),)}),
    )
    return Handover(setup, front, front.plans[0], b"")


def features(package, kind):
    every = json.loads(export("plan.geojson", package))["features"]
    return [each["properties"] for each in every if each["properties"]["kind"] == kind]


def test_only_the_new_options_add_files():
    assert files_for(SETUP) == FILES
    assert files_for(replace(SETUP, posts=3)).keys() - FILES.keys() == {"posts.csv", *ORDER_FILES}
    assert files_for(from_home().setup).keys() == PURPOSES.keys()


def test_the_report_tells_of_the_people():
    page = Page(from_home("<b>School</b>"))
    assert page.text.index("No way out for 12 vehicles") < page.text.index("When each neighbourhood is clear")
    for part in (
        "Everyone with a way out in 1 h 5 min 1,900 vehicles",
        "Around Mill Lane 900 0 1 h 1 h 3 min",
        "H1 Mill Lane",
        "<b>School</b> 100 100 100% full at 12 min",
        "to the incident at Cross Road / High Street",
        "Half by 5 min, nine in ten by 9 min, and all by 10 min",
        "choice of lane directions or schedule",
    ):
        assert part in page.text
    assert "inside the danger area" not in page.text
    assert "nan" not in page.source.replace("dominant", "")


def test_the_geojson_and_the_spreadsheets_keep_every_vehicle():
    package = from_home("=1+1")
    for kind in ("home", "neighbourhood"):
        found = features(package, kind)
        assert sum(each["vehicles"] for each in found) == 1912
        assert sum(each["no_way_out"] for each in found) == 12
    assert [each["node"] for each in features(package, "home") if each["clear"] is None] == ["m"]
    assert [(each["name"], each["full_at"]) for each in features(package, "shelter")] == [("=1+1", 700)]
    assert [each["node"] for each in features(package, "incident")] == ["a"]
    assert sum(float(row["vehicles"]) for row in rows("neighbourhoods.csv", package)) == 1912
    assert [(row["name"], row["vehicles"]) for row in rows("shelters.csv", package)] == [("'=1+1", "100")]
    assert [(row["road"], row["full_until"]) for row in rows("holdups.csv", package)] == [
        ("Mill Lane", "3600")
    ]
    assert [row["node"] for row in rows("posts.csv", package)] == ["s", "a", "b", "c"]
    assert [each["node"] for each in features(package, "post")] == ["s", "a", "b", "c"]


@pytest.mark.parametrize("homes", [{"c": 9}, {"b": 4, "c": 5}])
def test_one_home_or_two_still_make_a_map(homes):
    front = by_hand(homes, [("ct", (3,), 0, 60, 9)])
    setup = replace(SETUP, from_home=True, danger=(), safe=(), safe_beyond=500)
    assert "N1: " in people_svg(front.scenario, front.plans[0], setup)
    assert ">Safe<" in plan_svg(front.scenario, front.plans[0], setup)


def test_a_version_within_posts_has_one_time_in_every_file():
    package = handover()
    optimum = package.plan
    version = replace(optimum, flow=package.front.no_contraflow)
    package = replace(
        package, setup=replace(SETUP, posts=1), plan=version, fewest=None, posts_curve=(version, optimum)
    )
    text = Page(package).text
    for part in (
        "Plan 2 of 2, with 0 posts",
        "Everyone out in 2 h 5 min",
        "This version is the best found, with no proof.",
        "0 posts: 2 h 5 min",
        "The pure optimum would get everyone out 1 h sooner, for 5 more posts.",
        "would help the pure optimum most",
        "Posts available 1",
    ):
        assert part in text
    assert "fewest reversals" not in text
    assert [(row["version_time"], row["version_posts"]) for row in rows("front.csv", package)] == [
        ("", ""),
        ("7500", "0"),
    ]


def test_doubts_and_fords_are_on_the_first_page():
    package = handover()
    network = package.scenario.network
    odd = replace(network, time=network.time * 1000, ford=np.arange(network.arc_count) == 3)
    first_page = Page(handover(odd)).source.split("</section>")[0]
    assert "km/h" in first_page
    assert "ford" in first_page


def test_sioux_falls_on_the_map_is_described_by_node_numbers():
    network = read_network(shared("data/tntp/SiouxFalls_net.tntp"))
    scenario = Scenario(network, sources="1", sinks="20", depot="13", supply=90_000)
    plan = solve(scenario).quickest()
    assert network.geographic
    assert {post.place for post in posts(scenario, plan)} <= {f"node {node}" for node in network.nodes}
    assert posts(scenario, plan)
