"""What is sent to the map."""

import json
from dataclasses import replace
from html import unescape

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contraflow.model import Network, Polygon
from contraflow.ui import text
from contraflow.ui.map.places import places_json
from contraflow.ui.map.roads import pack_roads
from tests.ui.instances import town, town_setup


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


@given(st.text(st.characters(exclude_categories=["Cs", "Cc"])))
def test_escaped_html_reads_back_and_has_nothing_live(words):
    escaped = text.html(words)
    assert unescape(escaped) == words and not set(escaped) & set("<>\"'`${}\\")


def test_markdown_is_one_line_with_every_sign_escaped():
    assert text.markdown("# *a*\n[b](c) $x$") == r"\# \*a\* \[b\]\(c\) \$x\$"
