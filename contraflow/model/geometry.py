"""Finding nodes and arcs by position.

Points are (x, y) as in `Network.xy`: longitude then latitude on a geographic network. Distances are metres
there, and the network's own unit otherwise.
"""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from numpy.typing import ArrayLike

from .arrays import Floats, Ints
from .errors import ScenarioError
from .network import Network

Point = tuple[float, float]
Ring = tuple[Point, ...]

METRES_PER_DEGREE = 111_195.0
SNAP_METRES = 1000.0
SNAP_SHARE_OF_DIAGRAM = 0.15
CARRIAGEWAYS_APART_METRES = 50.0


def plane_scale(network: Network) -> Floats:
    """The factors that turn longitudes and latitudes into metres, and leave other coordinates alone."""
    if not network.geographic:
        return np.ones(2)
    return METRES_PER_DEGREE * np.array([np.cos(np.radians(network.xy[:, 1].mean())), 1.0])


class Locator:
    """A network projected onto a plane, with its arcs indexed. Get one from `locator`."""

    def __init__(self, network: Network) -> None:
        if not len(network.xy):
            raise ScenarioError("This network has no coordinates. Name places by their node ids.")
        self._geographic = network.geographic
        self._scale = plane_scale(network)
        self._nodes = self.project(network.xy)
        self._ends = np.column_stack([network.tail, network.head])
        self._street, self._road_class = network.street, network.road_class
        self._reach = SNAP_METRES
        if not network.geographic:
            self._reach = SNAP_SHARE_OF_DIAGRAM * float(np.ptp(self._nodes, axis=0).max())
        points, arc_of_point = arc_points(network)
        self._lines = shapely.STRtree(shapely.linestrings(self.project(points), indices=arc_of_point))

    def project(self, points: ArrayLike) -> Floats:
        return np.asarray(points, dtype=np.float64) * self._scale

    def nearest_arc(self, point: Point) -> int:
        """The arc under a click. Raises if the click is far from every road."""
        arcs, distances = self._lines.query_nearest(shapely.Point(self.project(point)), return_distance=True)
        if not len(arcs):
            raise ScenarioError("That position is not a pair of numbers.")
        if distances[0] > self._reach:
            how_far = (
                f"{distances[0] / 1000:,.1f} km from the nearest" if self._geographic else "far from any"
            )
            raise ScenarioError(f"That spot is {how_far} road. Choose a spot on or near a road.")
        return int(arcs.min())

    def road_at(self, point: Point) -> tuple[int, ...]:
        """Both directions of the road under a click."""
        arc = self.nearest_arc(point)
        line = self._lines.geometries[arc]
        opposite = np.flatnonzero((self._ends == self._ends[arc, ::-1]).all(axis=1))
        apart = shapely.hausdorff_distance(line, self._lines.geometries[opposite])
        return tuple(sorted({arc, *opposite[apart <= 0.02 * line.length].tolist()}))

    def both_carriageways(self, arcs: Sequence[int]) -> tuple[int, ...]:
        """The arcs, and for each one-way arc the other carriageway of its road, beside its middle."""
        found = set(arcs)
        for arc in filter(self._is_one_way, arcs if self._geographic else ()):
            middle = self._lines.geometries[arc].interpolate(0.5, normalized=True)
            near = self._lines.query(middle, predicate="dwithin", distance=CARRIAGEWAYS_APART_METRES)
            opposite = [
                other
                for other in near.tolist()
                if (self._street[other], self._road_class[other])
                == (self._street[arc], self._road_class[arc])
                and self._is_one_way(other)
                and self._heading(other, middle) @ self._heading(arc, middle) < -0.8
            ]
            if opposite:
                found.add(min(opposite, key=lambda other: self._lines.geometries[other].distance(middle)))
        return tuple(sorted(found))

    def _is_one_way(self, arc: int) -> bool:
        line = self._lines.geometries[arc]
        back = self._lines.geometries[(self._ends == self._ends[arc, ::-1]).all(axis=1)]
        return not (shapely.hausdorff_distance(line, back) <= 1).any()

    def _heading(self, arc: int, near: shapely.Point) -> Floats:
        line = self._lines.geometries[arc]
        at = line.project(near)
        before, after = shapely.get_coordinates(line.interpolate([max(at - 5, 0), at + 5]))
        return (after - before) / (np.hypot(*(after - before)) or 1)

    def nearest_node(self, point: Point) -> int:
        """The junction that a click snaps to: the nearer end of the nearest road."""
        ends = self._ends[self.nearest_arc(point)]
        return int(ends[np.hypot(*(self._nodes[ends] - self.project(point)).T).argmin()])

    def nodes_within(self, centre: Point, radius: float) -> Ints:
        return np.flatnonzero(np.hypot(*(self._nodes - self.project(centre)).T) <= radius)

    def nodes_inside(self, rings: Sequence[Ring]) -> Ints:
        return np.flatnonzero(shapely.intersects_xy(self._polygon(rings), *self._nodes.T))

    def arcs_touching(self, rings: Sequence[Ring]) -> Ints:
        return np.sort(self._lines.query(self._polygon(rings), predicate="intersects"))

    def _polygon(self, rings: Sequence[Ring]) -> shapely.Geometry:
        outline, *holes = (self.project(ring) for ring in rings)
        # A hand-drawn outline may cross itself.
        polygon = shapely.make_valid(shapely.Polygon(outline, holes))
        shapely.prepare(polygon)
        return polygon


_locators: WeakKeyDictionary[Network, Locator] = WeakKeyDictionary()


def locator(network: Network) -> Locator:
    """The network's locator, kept for as long as the network is."""
    found = _locators.get(network)
    if found is None:
        found = _locators[network] = Locator(network)
    return found


def arc_points(network: Network) -> tuple[Floats, Ints]:
    """The points of all arcs, ends included, in arc order, and the arc that each belongs to."""
    arcs = np.arange(network.arc_count)
    first = network.bend_start[:-1] + 2 * arcs
    last = network.bend_start[1:] + 2 * arcs + 1
    points = np.empty((last[-1] + 1, 2))
    is_bend = np.ones(len(points), dtype=bool)
    is_bend[first] = is_bend[last] = False
    points[first], points[last] = network.xy[network.tail], network.xy[network.head]
    points[is_bend] = network.bends
    return points, np.repeat(arcs, last - first + 1)
