"""Where people live: as a file says, or estimated from buildings or streets."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .arrays import Bools, Floats, Ints, frozen
from .buildings import buildings_cover
from .errors import ScenarioError
from .network import MAX_VALUE, Network
from .reach import Roads

Method = Literal["one source", "zones", "file", "buildings", "streets"]

# Villages are compact: a long road between two of them has houses near its ends only.
FRONTAGE_METRES = 400.0
_WITHOUT_HOUSES = ("motorway", "trunk", "freeway", "expressway", "interstate", "ramp", "_link")


@dataclass(frozen=True)
class Population:
    """People per junction, from a user's file or a bundled one."""

    people: tuple[tuple[str, float], ...]
    name: str = ""
    _: KW_ONLY
    unplaced: float = 0.0
    """Those in the file who are too far from the roads to be put on a junction."""
    in_vehicles: bool = False
    """Whether the counts are vehicles already."""
    notes: tuple[str, ...] = ()
    """What the reader assumed, or whom the figures are owed to, as sentences for the user."""
    bundled: str = ""
    """The name under which it ships, if it does."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "people", tuple((str(node), float(count)) for node, count in self.people))
        for node, count in self.people:
            if not 0 <= count <= MAX_VALUE:
                raise ScenarioError(
                    f"Junction '{node}' is given {count:g} people. Use a number from 0 to {MAX_VALUE:g}."
                )

    @cached_property
    def total(self) -> float:
        """Those who are placed."""
        return math.fsum(count for _, count in self.people)

    def per_node(self, network: Network) -> Floats:
        known = _per_node.setdefault(self, {})
        if network.fingerprint not in known:
            nodes = np.array([network.index_of(node, "home") for node, _ in self.people], dtype=np.int64)
            counts = np.bincount(nodes, [count for _, count in self.people], len(network.nodes))
            known[network.fingerprint] = frozen(counts, np.float64)
        return known[network.fingerprint]

    def __hash__(self) -> int:
        # A setup is hashed on every click, and a city has thousands of rows.
        return hash((len(self.people), self.total, self.name))

    def __repr__(self) -> str:
        return f"Population({self.name!r}, {self.total:,.0f} at {len(self.people):,} junctions)"


_per_node: WeakKeyDictionary[Population, dict[str, Floats]] = WeakKeyDictionary()
_frontage: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()
_core: WeakKeyDictionary[Network, Bools] = WeakKeyDictionary()


def estimate_homes(network: Network, area: Ints, safe: Ints) -> tuple[Floats, Method]:
    """Per node, a weight for the people of the area, and what it rests on.

    Closures are left out of account: a what-if cuts people off, it does not move them.
    """
    if len(safe):
        is_open = network.capacity > 0
        way_out = Roads(network, is_open, is_open, is_open, safe).have_way_out(reversing=False)
        area = area[way_out[area]] if way_out[area].any() else area
    streets, weights = frontage(network)[area], np.zeros(len(network.nodes))
    if buildings_cover(network, area) and buildings(network)[area].any():
        weights[area] = buildings(network)[area]
        return weights, "buildings"
    weights[area] = streets if streets.any() else 1.0
    return weights, "streets"


def buildings(network: Network) -> Floats:
    """Per node, the mapped buildings, where houses can front its roads."""
    return network.buildings * (frontage(network) > 0)


def fronted_arcs(network: Network) -> Bools:
    """Per arc, whether houses can front it."""
    barred = {name: any(word in name.lower() for word in _WITHOUT_HOUSES) for name in set(network.road_class)}
    return ~np.array([barred[name] for name in network.road_class])


def frontage(network: Network) -> Floats:
    """Per node, its half of each street that meets there: in metres, or in streets without lengths."""
    if network not in _frontage:
        count, tail, head = len(network.nodes), network.tail, network.head
        pair = np.minimum(tail, head) * count + np.maximum(tail, head)
        _, street, directions = np.unique(pair, return_inverse=True, return_counts=True)
        known = network.length_m[network.length_m > 0]
        length = np.where(network.length_m > 0, network.length_m, np.median(known) if len(known) else 1.0)
        half = (
            np.minimum(length, FRONTAGE_METRES)
            * fronted_arcs(network)
            / np.minimum(directions, 2)[street]
            / 2
        )
        _frontage[network] = frozen(
            np.bincount(tail, half, count) + np.bincount(head, half, count), np.float64
        )
    return _frontage[network]


def core(network: Network) -> Bools:
    """Per node, whether it is in a sizeable part within which one can drive from anywhere to anywhere.

    The rest are one-way stubs at the edge of an extract, and scraps of road. A network of mostly one-way
    arcs has no such part, and counts in whole.
    """
    if network not in _core:
        count, is_open = len(network.nodes), network.capacity > 0
        ends = network.tail[is_open], network.head[is_open]
        graph = sparse.csr_array((np.ones(is_open.sum()), ends), (count, count))
        _, part = csgraph.connected_components(graph, connection="strong")
        sizes = np.bincount(part)
        inside = sizes[part] >= max(2, min(sizes.max(), 30))
        _core[network] = frozen(inside | (inside.mean() < 0.5), np.bool_)
    return _core[network]
