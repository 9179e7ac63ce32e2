"""The roads that a point or a line of somebody else's map stands for."""

import numpy as np
import shapely

from ...model import Network
from ...model.geometry import arc_points, locator

# Two maps draw one road up to this far apart. A diagram has no metres, so there it is a share of its width.
APART_METRES = 15.0
APART_SHARE = 0.005
# Multiples of that: how far a point may be from its road, and how long a line runs along one to mean it.
POINT_REACH, ALONGSIDE = 3, 4


class RoadFinder:
    def __init__(self, network: Network) -> None:
        self._places = locator(network)
        points, arc_of_point = arc_points(network)
        self._arcs = shapely.STRtree(shapely.linestrings(self._places.project(points), indices=arc_of_point))
        self._apart = APART_METRES if network.geographic else APART_SHARE * np.ptp(points, axis=0).max()

    def marked_by(self, shape: shapely.Geometry) -> list[int]:
        """The arcs that a line runs along; else those that it bars; else the road under it or a point."""
        flat = shapely.transform(shape, self._places.project)
        if not isinstance(shape, shapely.Point):
            if arcs := self._along(flat) or self._arcs.query(flat, "intersects").tolist():
                return arcs
            shape, flat = (each.interpolate(0.5, normalized=True) for each in (shape, flat))
        if len(self._arcs.query(flat, "dwithin", POINT_REACH * self._apart)):
            return list(self._places.road_at((shape.x, shape.y)))
        return []

    def _along(self, line: shapely.LineString) -> list[int]:
        strip = line.simplify(self._apart / 10).buffer(self._apart, cap_style="flat")
        near = self._arcs.query(strip, "intersects")
        roads = self._arcs.geometries[near]
        # A road that only crosses the strip is within it for the strip's width.
        enough = min(max(0.8 * line.length, 2.5 * self._apart), ALONGSIDE * self._apart)
        inside = shapely.intersection(roads, strip)
        ends = [shapely.line_locate_point(line, shapely.get_point(roads, end)) for end in (0, -1)]
        covered = np.minimum(shapely.length(inside), np.abs(ends[1] - ends[0]))
        whole = covered >= 0.7 * shapely.length(roads)
        return near[whole | (shapely.length(inside) >= enough)].tolist()
