"""The stored samples are frozen: users hold others like them."""

import gzip
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import shapely

from contraflow.model import Network, NetworkError
from contraflow.model.water import Water
from contraflow.paths import DATA_DIR
from contraflow.readers.osm.download import download_network, find_places
from contraflow.storage import downloads
from contraflow.storage.networks import network_from_json, network_to_json, unpack_network

HERE = Path(__file__).parent
PLAIN = Network.from_arcs(
    [("a", "b", 600, 30), ("b", "c", 600, 40), ("b", "a", 600, 30)],
    xy=[(9.5, 47.1), (9.51, 47.1), (9.51, 47.11)],
    geographic=True,
    road_units=True,
)
LAKE = shapely.box(9.52, 47.1, 9.55, 47.13).difference(shapely.box(9.53, 47.11, 9.54, 47.12))
FULL = replace(
    PLAIN,
    buildings=[3, 0, 12.5],
    water=Water((LAKE,), (shapely.LineString([(9.5, 47.105), (9.52, 47.105)]),)),
    ford=[False, True, False],
    in_town=[True, False, True],
    banned_turns=((0, 1),),
)


def test_the_download_cache_of_version_1_opens_offline(tmp_path, monkeypatch):
    shutil.copytree(HERE / "stored_v1" / "cache", tmp_path / "cache")
    monkeypatch.setenv("CONTRAFLOW_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("CONTRAFLOW_NOMINATIM_URL", "http://127.0.0.1:9")
    monkeypatch.setenv("CONTRAFLOW_OVERPASS_URL", "http://127.0.0.1:9")
    (saved,) = downloads.saved_networks()
    network = download_network(find_places("Gridville")[0].with_margin(2))
    assert saved.label.startswith("Gridville") and downloads.load_network(saved.key) == network
    assert network.arc_count == 124 and "Farm Lane" in network.street
    assert "Download afresh" in network.notes[-1]


@pytest.mark.parametrize("name", ["liechtenstein", "paper"])
def test_a_network_of_version_1_is_written_as_it_was(name):
    packed = (DATA_DIR / f"{name}.json.gz").read_bytes()
    assert json.dumps(network_to_json(unpack_network(packed))) == json.dumps(
        json.loads(gzip.decompress(packed))
    )


def test_version_2():
    stored = json.loads((HERE / "stored_v2" / "network.json").read_text())
    network = network_from_json(stored)
    assert network.buildings.tolist() == [3, 0, 12.5] and network.banned_turns == ((0, 1),)
    assert network.ford.tolist() == [False, True, False] and network.in_town.tolist() == [True, False, True]
    assert network.water == FULL.water and len(network.water.areas[0].interiors) == 1
    assert network_to_json(FULL) == stored and stored["version"] == 2


def test_surroundings_do_not_make_another_network():
    assert FULL == PLAIN and hash(FULL) == hash(PLAIN)


@pytest.mark.parametrize(
    "change",
    [
        {"buildings": [1, None, 1]}, {"buildings": [1, -1, 1]}, {"buildings": [1]}, {"ford": [1, 0, 0]},
        {"banned_turns": [[1, 0]]}, {"banned_turns": [[0, 7]]}, {"banned_turns": [0, 1]}, {"water": []},
        {"water": {"areas": [[]], "rivers": []}}, {"water": {"areas": [[[0, 0, 1, 1]]], "rivers": []}},
        {"water": {"areas": [], "rivers": [[0, 0, None, 1]]}}, {"version": 3},
    ],
)  # fmt: skip
def test_damage_is_refused(change):
    with pytest.raises(NetworkError):
        network_from_json(network_to_json(FULL) | change)
