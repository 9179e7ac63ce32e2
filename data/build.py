"""Makes the bundled networks: python data/build.py FOLDER, where FOLDER holds the files in README.md."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from contraflow.model import Network
from contraflow.readers import read_network
from contraflow.storage.demos import DEMO_PLACES
from contraflow.storage.networks import pack_network

PAPER_ARCS = [
    ("s", "a", 3, 1), ("a", "s", 3, 1), ("s", "b", 2, 4), ("b", "s", 2, 4), ("a", "b", 2, 1),
    ("b", "a", 0, 1), ("a", "t", 2, 3), ("t", "a", 3, 3), ("b", "t", 3, 1), ("t", "b", 2, 1),
    ("d", "a", 2, 2), ("a", "d", 2, 2), ("d", "t", 1, 3), ("t", "d", 1, 3),
]  # fmt: skip
PAPER_POSITIONS = {"s": (0, 25), "a": (35, 50), "b": (40, 0), "t": (75, 22), "d": (90, 62)}


def paper() -> Network:
    network = Network.from_arcs(
        PAPER_ARCS,
        credit="After Nath, Dhamala and Dempe (2022), CC BY 4.0",
        notes=("A reconstruction: the times follow from the paper's text, but several capacities do not.",),
    )
    return replace(network, xy=np.array([PAPER_POSITIONS[node] for node in network.nodes]))


def liechtenstein(folder: Path) -> Network:
    network = read_network(folder / "osm2pgsql-liechtenstein-2013.osm.pbf")
    return replace(network, notes=(*network.notes, "The roads are as mapped in August 2013."))


def coquimbo(folder: Path) -> Network:
    return read_network(folder / "aequilibrae-coquimbo.sqlite.gz")


def build(folder: Path) -> dict[str, Network]:
    networks = {"coquimbo": coquimbo(folder), "liechtenstein": liechtenstein(folder), "paper": paper()}
    return {name: replace(network, name=DEMO_PLACES[name]) for name, network in networks.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for name, network in build(parser.parse_args().folder).items():
        Path(__file__).with_name(f"{name}.json.gz").write_bytes(pack_network(network))
        print(network, *network.notes, sep="\n  ")
