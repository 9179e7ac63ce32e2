"""Names for roads and junctions that somebody on the ground could find."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..model import Network
from ..model.arrays import Floats
from ..model.geometry import METRES_PER_DEGREE
from .words import distance

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_LANDMARK_METRES = 2000.0
_KINDS = {
    "motorway": "motorway",
    "trunk": "trunk road",
    "primary": "main road",
    "secondary": "secondary road",
    "tertiary": "local road",
    "residential": "residential street",
    "living_street": "residential street",
    "service": "service road",
}


class Places:
    """Node ids are used only on a network that has neither a street name there nor a position on Earth."""

    def __init__(self, network: Network) -> None:
        self.network, self._factors = network, plane_factors(network)
        named = np.flatnonzero(network.street != "")
        ends = np.concatenate([network.tail[named], network.head[named]])
        order = np.argsort(ends, kind="stable")
        self._named_ends, self._names = ends[order], np.tile(network.street[named], 2)[order]

    def streets_at(self, node: int) -> list[str]:
        first, last = np.searchsorted(self._named_ends, [node, node + 1])
        return sorted(set(self._names[first:last]))

    def junction(self, node: int) -> str:
        """For example "High Street / Mill Lane", or "High Street, 150 m north of Mill Lane"."""
        streets = self.streets_at(node)
        if len(streets) > 1:
            return " / ".join(streets[:3])
        return f"{streets[0]}, {self.along(node, streets[0])}" if streets else self.along(node, "")

    def along(self, node: int, street: str) -> str:
        """Where on a street a node is: the cross street, or else the way from the nearest other street."""
        if others := [name for name in self.streets_at(node) if name != street]:
            return " / ".join(others[:2])
        if not self.network.geographic:
            return f"node {self.network.nodes[node]}"
        if landmark := self._landmark(node, street):
            name, offset = landmark
            return f"{distance(math.hypot(*offset))} {compass(offset)} of {name}"
        return position(self.network, node)

    def road(self, arcs: Sequence[int], nodes: Sequence[int]) -> str:
        """The name of a run of arcs through these nodes, or a description if it has none."""
        network = self.network
        if names := list(dict.fromkeys(name for name in network.street[list(arcs)] if name)):
            return ", ".join(names[:3]) + " and others" * (len(names) > 3)
        if not network.geographic:
            ids = [network.nodes[node] for node in nodes]
            return " → ".join(ids if len(ids) <= 5 else [*ids[:2], "…", *ids[-2:]])
        road_class = network.road_class[max(arcs, key=lambda arc: network.time[arc])]
        kind = "slip road" if road_class.endswith("_link") else _KINDS.get(road_class, "road")
        if met := next((streets for node in nodes if (streets := self.streets_at(node))), None):
            return f"Unnamed {kind} off {met[0]}"
        landmark = self._landmark(nodes[len(nodes) // 2], "")
        return f"Unnamed {kind}" + (f" near {landmark[0]}" if landmark else "")

    def plane(self, points: Floats) -> Floats:
        return points * self._factors

    @cached_property
    def _named_spots(self) -> Floats:
        return self.plane(self.network.xy[self._named_ends])

    def _landmark(self, node: int, street: str) -> tuple[str, Floats] | None:
        """The nearest street but this one, and the step from it to the node in metres."""
        here = self.plane(self.network.xy[node])
        near = np.flatnonzero(np.abs(self._named_spots[:, 0] - here[0]) <= _LANDMARK_METRES)
        near = near[self._names[near] != street]
        steps = here - self._named_spots[near]
        metres = np.hypot(*steps.T)
        if not (metres <= _LANDMARK_METRES).any():
            return None
        return self._names[near[metres.argmin()]], steps[metres.argmin()]


def plane_factors(network: Network) -> Floats:
    """They turn longitudes and latitudes into metres east and north, and leave other coordinates alone."""
    if not network.geographic:
        return np.ones(2)
    return METRES_PER_DEGREE * np.array([math.cos(math.radians(network.xy[:, 1].mean())), 1.0])


def bearing(step: Floats) -> float:
    """Degrees clockwise from north."""
    return math.degrees(math.atan2(step[0], step[1]))


def compass(step: Floats) -> str:
    return _COMPASS[round(bearing(step) / 45) % 8]


def position(network: Network, node: int) -> str:
    east, north = network.xy[node]
    return f"{abs(north):.5f}° {'N' if north >= 0 else 'S'}, {abs(east):.5f}° {'E' if east >= 0 else 'W'}"


def line_through(network: Network, arcs: Sequence[int], nodes: Sequence[int]) -> Floats:
    """The points of consecutive arcs in the order of `nodes`, whichever way each arc points."""
    shapes = (
        network.shape(arc)[:: 1 if network.tail[arc] == start else -1]
        for arc, start in zip(arcs, nodes, strict=False)
    )
    return np.vstack([network.xy[nodes[0]], *(shape[1:] for shape in shapes)])
