"""Makes the bundled files: python data/build.py FOLDER, where FOLDER holds the sources in README.md.

The networks coquimbo and liechtenstein are not made again. Saved scenarios refer to them as the first
release read them, so they only get their water, in files beside them.
"""

import argparse
import gzip
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from contraflow.model import Network
from contraflow.model.geometry import METRES_PER_DEGREE
from contraflow.model.water import Water
from contraflow.readers import read_network
from contraflow.readers.osm.water import simplified
from contraflow.storage.networks import bundled_network, pack_network, pack_water

PAPER_ARCS = [
    ("s", "a", 3, 1), ("a", "s", 3, 1), ("s", "b", 2, 4), ("b", "s", 2, 4), ("a", "b", 2, 1),
    ("b", "a", 0, 1), ("a", "t", 2, 3), ("t", "a", 3, 3), ("b", "t", 3, 1), ("t", "b", 2, 1),
    ("d", "a", 2, 2), ("a", "d", 2, 2), ("d", "t", 1, 3), ("t", "d", 1, 3),
]  # fmt: skip
PAPER_POSITIONS = {"s": (0, 25), "a": (35, 50), "b": (40, 0), "t": (75, 22), "d": (90, 62)}
# Between these latitudes the zones' western edge is the shore. Beyond them it runs inland.
COQUIMBO_BAY = shapely.box(-71.5, -29.985, -71.26, -29.83)
# The zones are made of small hexagons, whose corners this rounds off.
SMOOTHING_DEGREES = 150 / METRES_PER_DEGREE
SPATIALITE_POLYGON_BYTES = 60


def paper() -> Network:
    network = Network.from_arcs(
        PAPER_ARCS,
        name="The paper's example",
        credit="After Nath, Dhamala and Dempe (2022), CC BY 4.0",
        notes=("A reconstruction: the times follow from the paper's text, but several capacities do not.",),
    )
    return replace(network, xy=np.array([PAPER_POSITIONS[node] for node in network.nodes]))


def liechtenstein(folder: Path) -> Network:
    network = read_network(folder / "osm2pgsql-liechtenstein-2013.osm.pbf")
    notes = (*network.notes, "The roads are as mapped in August 2013.")
    return replace(network, name="Liechtenstein, second edition", notes=notes)


def coquimbo_sea(folder: Path) -> Water:
    """What lies west of the model's zones, less the few shore roads that they miss."""
    data = gzip.decompress((folder / "aequilibrae-coquimbo.sqlite.gz").read_bytes())
    with closing(sqlite3.connect(":memory:")) as model:
        model.deserialize(data[:18] + b"\x01\x01" + data[20:])
        zones = [
            shapely.Polygon(np.frombuffer(blob[SPATIALITE_POLYGON_BYTES:-1], "<f8").reshape(-1, 2))
            for (blob,) in model.execute("SELECT geometry FROM zones")
        ]
    network, by = bundled_network("coquimbo"), SMOOTHING_DEGREES
    land = shapely.union_all(shapely.buffer(zones, by)).buffer(-3 * by).buffer(2 * by)
    roads = shapely.MultiLineString([network.shape(arc) for arc in range(network.arc_count)]) - land
    land = (land | roads.buffer(by / 4)).buffer(by).buffer(-by)
    sea = max(shapely.get_parts(COQUIMBO_BAY - land), key=lambda part: part.area)
    return simplified(network, [sea], [], COQUIMBO_BAY)


def build(folder: Path) -> dict[str, bytes]:
    second_edition = liechtenstein(folder)
    return {
        "coquimbo.water.json.gz": pack_water(coquimbo_sea(folder)),
        "liechtenstein.water.json.gz": pack_water(second_edition.water),
        "liechtenstein-2.json.gz": pack_network(second_edition),
        "paper.json.gz": pack_network(paper()),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for name, content in build(parser.parse_args().folder).items():
        Path(__file__).with_name(name).write_bytes(content)
        print(f"{name}: {len(content):,} bytes")
