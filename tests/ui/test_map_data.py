"""What is sent to the map."""

import json
from dataclasses import replace
from html import unescape

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from contraflow import solve
from contraflow.model import Circle, Network, Nodes, Polygon
from contraflow.reports.curves import evacuation_curve
from contraflow.storage.demos import load_demo
from contraflow.ui import text
from contraflow.ui.map import Focus
from contraflow.ui.map.film import film_id, pack_film
from contraflow.ui.map.places import places_json
from contraflow.ui.map.roads import pack_roads
from tests.ui.instances import corner, town, town_setup
from tests.ui.map_scenes import CUT_OFF, HOMES, SIZE, village, with_findings


def unpack(data):
    offset = 4 + int.from_bytes(data[:4], "little")
    roads = json.loads(data[4:offset])
    for name, kind, length in roads["arrays"]:
        roads[name] = np.frombuffer(data, kind, length, offset)
        offset += roads[name].nbytes
    assert offset == len(data)
    return roads


def test_packed_roads_keep_shapes_names_and_opposite_directions():
    network = town(12, missing=0.2)
    roads = unpack(pack_roads(network))
    points = roads["points"].reshape(-1, 2) + np.array(roads["origin"])
    for arc in range(network.arc_count):
        assert points[roads["start"][arc] : roads["start"][arc + 1]] == pytest.approx(
            network.shape(arc), abs=1e-7
        )
        assert roads["names"][roads["name"][arc]] == network.street[arc]
    assert roads["twin"].tolist() == [arc ^ 1 for arc in range(network.arc_count)]


def test_separate_carriageways_and_loops_are_not_twins():
    arcs = [("a", "b", 1, 1), ("b", "a", 1, 1), ("b", "b", 1, 1), ("a", "b", 1, 1)]
    network = Network.from_arcs(
        arcs, xy=[(0, 0), (2, 0)], bends=[(1, 1), (1, -1)], bend_start=[0, 1, 2, 2, 2]
    )
    assert unpack(pack_roads(network))["twin"].tolist() == [-1] * 4
    assert unpack(pack_roads(replace(network, credit="Mine")))["credit"] == "Mine"


def test_a_detailed_outline_is_thinned_for_drawing():
    angles = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    ring = np.column_stack([30 + 0.01 * np.cos(angles), 0.01 * np.sin(angles)])
    setup = town_setup(12, danger=(Polygon((tuple(map(tuple, ring.tolist())),)),))
    (drawn,) = places_json(town(12), setup, None)["outlines"][0]["polygons"][0]
    assert 20 < len(drawn) < 400
    assert np.hypot(*(np.array(drawn) - (0, 30)).T) == pytest.approx(0.01, abs=2e-6)


def test_water_travels_with_the_roads_although_it_does_not_tell_networks_apart():
    wet = village().network
    assert wet == town(SIZE) and not len(unpack(pack_roads(town(SIZE)))["water"])
    roads = unpack(pack_roads(wet))
    lines = np.split(roads["water"].reshape(-1, 2) + np.array(roads["origin"]), roads["water_start"][1:-1])
    assert (roads["water_rings"], len(lines)) == (2, 3)
    assert lines[2] == pytest.approx(shapely.get_coordinates(wet.water.rivers[0]), abs=1e-7)


def test_a_scene_says_who_starts_where_when_they_have_left_and_where_they_end():
    sent = json.loads(json.dumps(with_findings().to_json(), allow_nan=False))
    homes, plan = sent["homes"], sent["plan"]
    assert homes == {"nodes": HOMES, "vehicles": [50] * 20, "stranded": [CUT_OFF]}
    assert plan["clear"] == [600 * (node % SIZE - 1) * (node != CUT_OFF) for node in HOMES]
    assert plan["sheltered"] == [800] and max(plan["vehicles"]) == 800
    assert [lasts for _, lasts in sent["traffic"]["queues"]] == [1500, 200, -1]
    assert [pin["role"] for pin in sent["pins"]] == ["danger", "safe", "shelter", "depot", "incident"]


def test_one_source_shows_nothing_that_it_ignores():
    scene = village()
    setup = replace(scene.setup, from_home=False)
    sent = replace(scene, setup=setup, scenario=setup.scenario(scene.network), plan=None).to_json()
    assert sent["homes"] is None and [pin["role"] for pin in sent["pins"]] == ["danger", "safe", "depot"]


def test_a_group_of_homes_can_be_the_focus():
    scene = replace(village(), focus=Focus(nodes=(HOMES[0], HOMES[-1])))
    assert scene.to_json()["focus"]["bounds"] == scene.network.xy[[HOMES[0], HOMES[-1]], ::-1].tolist()


@pytest.mark.parametrize(
    "danger",
    [
        Circle(corner(4, 7), 200),
        Nodes(("33", "34", "170")),
        Polygon(((corner(2, 2), corner(9, 3), corner(3, 4), corner(2, 11)),)),
    ],
)
def test_the_line_of_a_safe_distance_parts_the_safe_junctions_from_the_rest(danger):
    network, setup = town(SIZE), town_setup(SIZE, danger=(danger,), safe=(), safe_beyond=300)
    scenario = setup.scenario(network)
    (edge,) = (each for each in places_json(network, setup, scenario)["outlines"] if "beyond" in each)
    near = shapely.MultiPolygon([(rings[0], rings[1:]) for rings in edge["polygons"]])
    outside = ~shapely.contains_xy(near, *network.xy[:, ::-1].T)
    assert set(np.flatnonzero(outside)) == set(scenario.sink_nodes) and edge["beyond"] == "300 m"


def test_homes_empty_and_the_shelter_fills_as_the_schedule_says():
    film = unpack(pack_film(village()))
    at_home = film["at_home"].reshape(film["home_frames"], -1)
    times = np.linspace(0, film["horizon"], film["home_frames"])[:, None]
    assert film["homes"].tolist() == HOMES[1:]
    assert at_home == pytest.approx(
        50 * np.clip(1 - times / (600 * (film["homes"] % SIZE - 1)), 0, 1), abs=1e-4
    )
    assert film["totals"].reshape(3, -1)[:, -1] == pytest.approx([950, 950, 800])
    assert len(film["arrives"]) * film["per_dot"] == 950


def test_with_one_source_the_film_follows_the_evacuation_curve():
    network, setup = load_demo("paper")
    scenario = setup.scenario(network)
    plan = solve(scenario).quickest()
    film = unpack(pack_film(replace(village(), network=network, setup=setup, scenario=scenario, plan=plan)))
    curve = evacuation_curve(scenario, plan.flow)
    safe = [curve.safe_by(time) for time in np.linspace(0, plan.quickest_time, 11)]
    assert film["totals"].reshape(2, -1)[1, ::100] == pytest.approx(safe, abs=1e-4)
    assert not len(film["homes"]) and len(film["arrives"]) == 57


def test_simulated_traffic_replaces_the_film_and_counts_those_who_never_arrive():
    assert film_id(with_findings()) != film_id(village()) and film_id(replace(village(), plan=None)) is None
    film = unpack(pack_film(with_findings()))
    assert film["never_arrive"] == 50 and np.isfinite(film["horizon"])
    assert film["totals"].reshape(3, -1)[:2, -1] == pytest.approx([950, 900])


@given(st.text(st.characters(exclude_categories=["Cs", "Cc"])))
def test_escaped_html_reads_back_and_has_nothing_live(words):
    escaped = text.html(words)
    assert unescape(escaped) == words and not set(escaped) & set("<>\"'`${}\\")


def test_markdown_is_one_line_with_every_sign_escaped():
    assert text.markdown("# *a*\n[b](c) $x$") == r"\# \*a\* \[b\]\(c\) \$x\$"
