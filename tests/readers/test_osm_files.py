import bz2
import gzip
import json
import math

import networkx as nx
import osmium
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contraflow.model import NetworkError
from contraflow.readers.defaults import (
    CLASS_DEFAULTS,
    apply_defaults,
    defaults_in_use,
    edited_defaults,
    guessed_shares,
)
from contraflow.readers.osm.ways import line_metres
from contraflow.storage.demos import load_demo
from tests.readers.samples import AWKWARD_NAMES, arcs, osm_xml, position, read

TOWN = [
    ([1, 2, 3, 4], {"lanes": "3", "lanes:forward": "2", "maxspeed": "30 mph", "name": "High Street"}),
    ([3, 13, 14], {"highway": "residential", "oneway": "-1"}),
    ([4, 24], {"highway": "footway"}),
]


def test_junctions_shapes_and_values():
    network = read(osm_xml(*TOWN))
    assert arcs(network, "lanes", "capacity", "speed_kph", "time") == {
        ("1", "3"): (2, 3000, 48.3, 17),
        ("3", "1"): (1, 1500, 48.3, 17),
        ("3", "4"): (2, 3000, 48.3, 8),
        ("4", "3"): (1, 1500, 48.3, 8),
        ("14", "3"): (1, 600, 30, 32),
    }
    assert network.shape(0).tolist() == [list(position(node)) for node in (1, 2, 3)]
    assert network.length_m[0] == 222.4
    assert guessed_shares(network) == pytest.approx((0.283, 0.283), abs=0.001)
    assert "28% of the road length" in network.notes[0] and "OpenStreetMap" in network.credit


def test_every_format_gives_the_same_network(tmp_path):
    xml = osm_xml(*TOWN).encode()
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(xml, "osm")), writer)
    ways = [
        {"type": "way", "id": number, "nodes": ids, "tags": {"highway": "primary"} | tags}
        for number, (ids, tags) in enumerate(TOWN)
    ]
    points = {node: dict(zip(("lon", "lat"), position(node), strict=True)) for node in range(30)}
    nodes = [{"type": "node", "id": node, **point} for node, point in points.items()]
    with_geometry = [way | {"geometry": [points[node] for node in way["nodes"]]} for way in ways]
    for content in (
        gzip.compress(xml),
        bz2.compress(xml),
        xml.decode().encode("utf-16"),
        b"\xef\xbb\xbf\n" + xml,
        (tmp_path / "town.osm.pbf").read_bytes(),
        json.dumps({"elements": ways + nodes + ways}),
        json.dumps({"elements": with_geometry}),
    ):
        assert read(content) == read(xml)


def test_the_narrow_part_sets_the_capacity():
    network = read(osm_xml(([1, 2], {"lanes": "4"}), ([3, 2], {"lanes": "2"}), ([3, 4], {"lanes": "4"})))
    assert arcs(network, "lanes") == {("1", "4"): 1, ("4", "1"): 1}


def test_a_joined_road_takes_the_time_of_its_parts():
    network = read(osm_xml(([1, 2], {"maxspeed": "10"}), ([2, 3], {"maxspeed": "40"})))
    assert list(network.time) == [40 + 10] * 2


def test_a_lane_that_changes_sides_is_not_lost():
    ways = [([1, 2], {"lanes": "3", "lanes:forward": "2"}), ([2, 3], {"lanes": "3", "lanes:forward": "1"})]
    assert arcs(read(osm_xml(*ways)), "lanes") == {("1", "2"): 2, ("2", "1"): 1, ("2", "3"): 1, ("3", "2"): 2}


def test_two_carriageways_can_each_be_reversed():
    network = read(osm_xml(([1, 2, 3], {"highway": "motorway"}), ([3, 12, 1], {"highway": "motorway"})))
    assert arcs(network, "capacity", "reversible") == {("1", "3"): (4000, True), ("3", "1"): (4000, True)}


def test_islands_and_clipped_roads_are_reported():
    network = read(osm_xml(([1, 2, 3, 4, 5], {}), ([21, 22], {}), without=[5]))
    assert network.nodes == ("1", "4", "21", "22")
    assert "1 part of the network, with 25.0% of its roads, is not connected" in network.notes[1]
    assert "1 road ran past the edge" in network.notes[2]


def test_what_an_editor_saves():
    xml = osm_xml(([-1, -2], {}), ([-2, 5], {})).replace('<way id="2">', '<way id="2" action="delete">')
    assert set(read(xml).nodes) == {"-1", "-2"}


def test_main_roads_only():
    assert set(read(osm_xml(*TOWN), main_roads=True).road_class) == {"primary"}


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_names_stay_text(name):
    assert read(osm_xml(([1, 2], {"name": name}))).street[0] == name


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (osm_xml(*TOWN)[:-40], "cut off or damaged"),
        (osm_xml(*TOWN).replace('lat="47.001"', 'lat="north"'), "on line 3"),
        (osm_xml(TOWN[2]), "no roads for cars"),
        (osm_xml(([1, 2], {}), without=[1, 2]), "not their nodes"),
        ('<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "entities"),
        ("<osm><remark>runtime error: Query timed out</remark></osm>", "incomplete"),
        ('{"elements": [], "remark": "runtime error: out of memory"}', "incomplete"),
        ('{"elements": [{"type": "node"}]}', "element 1"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x7f", "cut off or damaged"),
    ],
)
def test_wrong_files(content, message):
    with pytest.raises(NetworkError, match=message):
        read(content)


def graphml(edges, crs="epsg:4326", place=position):
    graph = nx.MultiDiGraph(crs=crs)
    for start, end, values in edges:
        graph.add_edge(start, end, **({"highway": "primary", "oneway": "False"} | values))
    for node, values in graph.nodes(data=True):
        values["x"], values["y"] = map(str, place(node))
    return "\n".join(nx.generate_graphml(graph))


def test_graphml_edges_carry_the_tags_of_the_whole_street():
    street = {"lanes": "3", "lanes:forward": "2", "length": "200"}
    joined = {
        "oneway": "True",
        "lanes": "['4', '2']",
        "highway": "['primary', 'tertiary']",
        "name": "['B', 'A']",
    }
    network = read(graphml([(1, 2, street), (2, 1, street | {"reversed": "True"}), (2, 3, joined)]))
    assert arcs(network, "lanes", "road_class", "street", "length_m") == {
        ("1", "2"): (2, "primary", "", 200),
        ("2", "1"): (1, "primary", "", 200),
        ("2", "3"): (2, "tertiary", "A / B", 111.2),
    }


def test_projected_graphml_is_put_on_the_map():
    line = {"geometry": "LINESTRING (500000 5200000, 500100 5200050, 500000 5200100)"}
    network = read(graphml([(0, 1, line)], "EPSG:32632", lambda node: (500_000, 5_200_000 + 100 * node)))
    assert network.shape(0)[:, 0] == pytest.approx([9, 9.0013, 9], abs=1e-4)


tags = st.fixed_dictionaries(
    {"highway": st.sampled_from(["primary", "residential"])},
    optional={
        "lanes": st.sampled_from(["1", "2", "4"]),
        "maxspeed": st.sampled_from(["20", "70"]),
        "oneway": st.sampled_from(["yes", "-1"]),
    },
)


@st.composite
def towns(draw):
    """Connected: each way starts on an earlier one."""
    ways, reached = [], [1]
    for _ in range(draw(st.integers(1, 6))):
        start = draw(st.sampled_from(reached))
        rest = draw(st.lists(st.integers(1, 25).filter(start.__ne__), min_size=1, max_size=3, unique=True))
        ways.append(([start, *rest, *[start] * (len(rest) > 1 and draw(st.booleans()))], draw(tags)))
        reached += rest
    return ways


@given(towns())
def test_joining_keeps_every_metre_in_its_direction(ways):
    network = read(osm_xml(*ways))
    expected = sum(line_metres([*map(position, ids)]) * (1 if "oneway" in each else 2) for ids, each in ways)
    assert network.length_m.sum() == pytest.approx(expected, abs=0.05 * network.arc_count)
    assert (network.tail != network.head).all()
    for arc in range(network.arc_count):
        assert line_metres(network.shape(arc).tolist()) == pytest.approx(network.length_m[arc], abs=0.051)


@given(towns(), st.sampled_from([0.5, 1, 3]), st.integers(5, 130), st.integers(100, 2500))
def test_edited_defaults_equal_reading_again(ways, lanes, speed, capacity):
    network = read(osm_xml(*ways))
    standard = dict(CLASS_DEFAULTS)
    edited = {"primary": standard["primary"]._make((lanes, speed, capacity))}
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(CLASS_DEFAULTS, "primary", edited["primary"])
        read_again = read(osm_xml(*ways))
    assert apply_defaults(network, edited) == read_again
    assert apply_defaults(read_again, standard) == network


def test_defaults_in_use_and_their_bounds():
    network = read(osm_xml(*TOWN))
    in_use = defaults_in_use(network)
    assert in_use["residential"] == (1, 30, 600)
    assert math.isnan(in_use["primary"].lanes) and in_use["primary"].lane_capacity == 1500
    for speed in (0, math.nan):
        with pytest.raises(NetworkError, match="speed of residential roads"):
            apply_defaults(network, {"residential": in_use["residential"]._replace(speed_kph=speed)})


def test_one_note_names_the_edited_defaults_until_they_are_restored():
    network, _ = load_demo("liechtenstein")
    once = apply_defaults(network, {"primary": CLASS_DEFAULTS["primary"]._replace(lane_capacity=900)})
    twice = apply_defaults(once, {"residential": CLASS_DEFAULTS["residential"]._replace(speed_kph=20)})
    assert (edited_defaults(network), edited_defaults(once)) == ("", "primary: 900 vehicles per lane")
    assert edited_defaults(twice) == "primary: 900 vehicles per lane; residential: 20 km/h"
    assert twice.notes[:-1] == network.notes and edited_defaults(twice) in twice.notes[-1]
    assert apply_defaults(twice, CLASS_DEFAULTS).notes == network.notes
