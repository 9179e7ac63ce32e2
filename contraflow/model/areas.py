"""Areas as they were pointed at, and the junctions that they hold."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from .arrays import Ints
from .errors import ScenarioError
from .geometry import Point, Ring, locator
from .network import Network


@dataclass(frozen=True)
class Nodes:
    """An area given by node ids."""

    ids: tuple[str, ...]

    def node_ids(self, network: Network) -> list[str]:
        return list(self.ids)


@dataclass(frozen=True)
class Circle:
    """The junctions within `radius` of `centre`, or the nearest one if there are none."""

    centre: Point
    radius: float = 0.0

    def __post_init__(self) -> None:
        if not (all(map(math.isfinite, self.centre)) and 0 <= self.radius < math.inf):
            raise ScenarioError("A circle needs a position and a radius of zero or more.")

    def node_ids(self, network: Network) -> list[str]:
        places = locator(network)
        inside = places.nodes_within(self.centre, self.radius).tolist() or [places.nearest_node(self.centre)]
        return [network.nodes[node] for node in inside]


@dataclass(frozen=True)
class Polygon:
    """An outline, followed by any holes."""

    rings: tuple[Ring, ...]

    def __post_init__(self) -> None:
        if not self.rings or any(len(set(ring)) < 3 for ring in self.rings):
            raise ScenarioError("An area needs at least three corners.")
        if not all(math.isfinite(value) for ring in self.rings for point in ring for value in point):
            raise ScenarioError("A corner of the area is not a pair of numbers.")

    def node_ids(self, network: Network) -> list[str]:
        return [network.nodes[node] for node in locator(network).nodes_inside(self.rings)]


Area = Nodes | Circle | Polygon


@dataclass(frozen=True)
class Shelter:
    """A safe area that fills."""

    area: Area
    places: float
    """In vehicles."""
    name: str = ""


def nodes_of(network: Network, areas: Iterable[Area], role: str) -> Ints:
    ids = (node for area in areas for node in area.node_ids(network))
    return np.unique(np.array([network.index_of(node, role) for node in ids], dtype=np.int64))


def nodes_beyond(network: Network, areas: Sequence[Area], held: Ints, distance: float) -> Ints:
    """The junctions farther than `distance`, in a straight line, from the areas and from those `held`."""
    project = locator(network).project
    spots = project(network.xy)
    far = KDTree(spots[held]).query(spots, distance_upper_bound=distance + 1e-6)[0] > distance
    for area in areas:
        if isinstance(area, Circle):
            far &= np.hypot(*(spots - project(area.centre)).T) > area.radius + distance
        elif isinstance(area, Polygon):
            outline = shapely.MultiLineString([project([*ring, ring[0]]) for ring in area.rings])
            shapely.prepare(outline)
            far[far] = ~shapely.dwithin(outline, shapely.points(spots[far]), distance)
    return np.flatnonzero(far)
