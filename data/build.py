"""Makes the bundled networks: python data/build.py FOLDER, where FOLDER holds the files in README.md."""

import argparse
import gzip
import sqlite3
import struct
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from contraflow.model import Network
from contraflow.model.geometry import Point
from contraflow.readers.demos import DEMO_PLACES
from contraflow.readers.osm.files import read_osm_pbf
from contraflow.readers.osm.stretches import OSM_CREDIT
from contraflow.readers.osm.tags import Direction, Road
from contraflow.readers.osm.ways import RoadMap
from contraflow.readers.serial import pack_network

PAPER_ARCS = [
    ("s", "a", 3, 1), ("a", "s", 3, 1), ("s", "b", 2, 4), ("b", "s", 2, 4), ("a", "b", 2, 1),
    ("b", "a", 0, 1), ("a", "t", 2, 3), ("t", "a", 3, 3), ("b", "t", 3, 1), ("t", "b", 2, 1),
    ("d", "a", 2, 2), ("a", "d", 2, 2), ("d", "t", 1, 3), ("t", "d", 1, 3),
]  # fmt: skip
PAPER_POSITIONS = {"s": (0, 25), "a": (35, 50), "b": (40, 0), "t": (75, 22), "d": (90, 62)}

COQUIMBO_LINKS = """
    SELECT link_id, a.osm_id, b.osm_id, direction, link_type, name,
           lanes_ab, speed_ab, lanes_ba, speed_ba, links.geometry
    FROM links JOIN nodes a ON a.node_id = a_node JOIN nodes b ON b.node_id = b_node
    WHERE link_type != 'centroid_connector' ORDER BY link_id
"""
SPATIALITE_HEADER_BYTES = 47


def paper() -> Network:
    network = Network.from_arcs(
        PAPER_ARCS,
        credit="After Nath, Dhamala and Dempe (2022), CC BY 4.0",
        notes=("A reconstruction: the times follow from the paper's text, but several capacities do not.",),
    )
    return replace(network, xy=np.array([PAPER_POSITIONS[node] for node in network.nodes]))


def liechtenstein(folder: Path) -> Network:
    data = (folder / "osm2pgsql-liechtenstein-2013.osm.pbf").read_bytes()
    network = read_osm_pbf(data, "Liechtenstein")
    return replace(network, notes=(*network.notes, "The roads are as mapped in August 2013."))


def coquimbo(folder: Path) -> Network:
    roads = RoadMap()
    with closing(sqlite3.connect(":memory:")) as model:
        model.deserialize(gzip.decompress((folder / "aequilibrae-coquimbo.sqlite.gz").read_bytes()))
        links = model.execute(COQUIMBO_LINKS).fetchall()
    for link, start, end, one_way, road_class, street, *values, geometry in links:
        line = _spatialite_line(geometry)
        # The model has no ids for the points between junctions.
        bends = [-len(roads.positions) - step for step in range(1, len(line) - 1)]
        nodes = [int(start), *bends, int(end)]
        roads.positions.update(zip(nodes, line, strict=True))
        against = None if one_way else Direction(*values[2:])
        roads.add(link, nodes, Road(road_class, (street or "").strip(), Direction(*values[:2]), against))
    return replace(roads.network("Coquimbo"), credit=f"{OSM_CREDIT}; from AequilibraE's Coquimbo model")


def _spatialite_line(blob: bytes) -> list[Point]:
    points = struct.iter_unpack("<2d", blob[SPATIALITE_HEADER_BYTES:-1])
    return [(round(lon, 6), round(lat, 6)) for lon, lat in points]


def build(folder: Path) -> dict[str, Network]:
    networks = {"coquimbo": coquimbo(folder), "liechtenstein": liechtenstein(folder), "paper": paper()}
    return {name: replace(network, name=DEMO_PLACES[name]) for name, network in networks.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for name, network in build(parser.parse_args().folder).items():
        Path(__file__).with_name(f"{name}.json.gz").write_bytes(pack_network(network))
        print(network, *network.notes, sep="\n  ")
