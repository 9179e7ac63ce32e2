"""Coastlines, lakes and rivers become the water that is drawn around a network."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from ...model import Network
from ...model.arrays import Floats
from ...model.geometry import METRES_PER_DEGREE, Point, plane_scale
from ...model.water import Water
from .access import Tags

Line = Sequence[Point | None]
"""None stands for a point that the data leaves out."""
Bounds = tuple[float, float, float, float]

WATER_KINDS = {
    ("natural", "coastline"): "coast",
    ("natural", "water"): "area",
    ("waterway", "riverbank"): "area",
    ("landuse", "reservoir"): "area",
    ("waterway", "river"): "river",
    ("waterway", "canal"): "river",
}
MARGIN_METRES = 2000.0
_DETAIL_METRES = 4.0
_SMALLEST_M2 = 1500.0
_MOST_TOUCHING = 200
# Piers and bridges put a few junctions on the water. More mean that the shore was misread.
_MOST_JUNCTIONS_AFLOAT = 0.1


def water_kind(tags: Tags) -> str | None:
    kind = next((kind for (key, value), kind in WATER_KINDS.items() if tags.get(key) == value), None)
    return kind if kind and tags.get("tunnel", "no") == "no" else None


def frame_around(bounds: Bounds) -> Bounds:
    west, south, east, north = bounds
    down = max(MARGIN_METRES / METRES_PER_DEGREE, 0.1 * (north - south))
    across = max(down / max(np.cos(np.radians(south)), 0.01), 0.1 * (east - west))
    return max(west - across, -180), max(south - down, -90), min(east + across, 180), min(north + down, 90)


def water_of(
    network: Network,
    coast: Iterable[Line],
    areas: Iterable[tuple[Sequence[Line], Sequence[Line]]],
    rivers: Iterable[Line],
    within: Bounds | None = None,
) -> Water:
    """An area is the lines of its outer and of its inner shores. Raises ValueError for faulty shores."""
    frame = shapely.box(*(within or frame_around((*network.xy.min(axis=0), *network.xy.max(axis=0)))))
    seaside, lakes = _lines(coast), [(_lines(outer), _lines(inner)) for outer, inner in areas]
    if _is_tangled(seaside + [line for outer, inner in lakes for line in outer + inner]):
        raise ValueError("the shores cross each other everywhere")
    shapes = _sea(seaside, frame, network.xy)
    for outer, inner in lakes:
        shapes += _lake(outer, inner, frame, network.xy)
    return simplified(network, shapes, _lines(rivers), frame)


def simplified(
    network: Network,
    areas: Sequence[shapely.Geometry],
    rivers: Sequence[shapely.Geometry],
    frame: shapely.Polygon,
) -> Water:
    west, south, east, north = frame.bounds
    detail = max(_DETAIL_METRES / METRES_PER_DEGREE, max(east - west, north - south) / 10_000)
    smallest = max(_SMALLEST_M2 / plane_scale(network).prod(), (5 * detail) ** 2)
    wet = shapely.union_all([_valid(_valid(area).simplify(detail)) for area in areas if area.envelope.area])
    wet = shapely.set_precision(wet & frame, 1e-5)
    lines = shapely.line_merge(shapely.MultiLineString(list(rivers))).simplify(detail)
    lines = shapely.set_precision(shapely.clip_by_rect(lines, *frame.bounds), 1e-5, mode="pointwise")
    return Water(
        tuple(each for each in shapely.get_parts(wet) if each.area >= smallest),
        tuple(each for each in shapely.get_parts(lines) if each.length > 0),
    )


def _valid(area: shapely.Geometry) -> shapely.Geometry:
    return area if area.is_valid else shapely.make_valid(area, method="structure", keep_collapsed=False)


def _lines(lines: Iterable[Line]) -> list[shapely.LineString]:
    runs: Iterable[list[Any]] = (list(run) for line in lines for known, run in groupby(line, bool) if known)
    return [shapely.LineString(run) for run in runs if len(set(run)) > 1]


def _steps(lines: Sequence[shapely.LineString]) -> tuple[Floats, Floats]:
    """The starts and the ends of the lines' straight pieces."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    is_step = line[:-1] == line[1:]
    return points[:-1][is_step], points[1:][is_step]


def _is_tangled(shores: Sequence[shapely.LineString]) -> bool:
    """Real shores hardly cross. Ones that do would take time by the square of their number to untangle."""
    low, high = np.sort(_steps(shores), axis=0)
    tried = range(0, len(low), 1 + len(low) // 40)
    touching = sum(((low <= high[step]) & (high >= low[step])).all(axis=1).sum() for step in tried)
    return touching > _MOST_TOUCHING * len(tried)


def _loose_ends(lines: Sequence[shapely.LineString], frame: shapely.Polygon) -> list[Point]:
    """Where a shore stops inside the frame, because the data does."""
    ends = shapely.get_parts(shapely.MultiLineString(list(lines)).boundary)
    return [(end.x, end.y) for end in ends if frame.contains(end)]


def _faces(lines: Sequence[shapely.LineString], frame: shapely.Polygon) -> Any:
    """The pieces into which the lines cut the frame."""
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, frame.boundary])]))
    return faces[shapely.contains(frame, shapely.point_on_surface(faces))]


def _holding(faces: Any, points: Floats) -> Any:
    """Per face, how many of the points lie on it."""
    face, _ = shapely.STRtree(shapely.points(points)).query(faces, predicate="contains")
    return np.bincount(face, minlength=len(faces))


def _sample(points: Floats) -> Floats:
    return points[:: 1 + len(points) // 2000]


def _sea(
    coast: list[shapely.LineString], frame: shapely.Polygon, junctions: Floats
) -> list[shapely.Geometry]:
    """A coastline has the sea on its right."""
    if not coast:
        return []
    edges, closing = np.array(frame.bounds), []
    known = edges.copy()
    for loose in _loose_ends(coast, frame):
        # The coast is led straight out by the nearest side, and no sea is claimed there beyond the roads.
        side = int(np.abs(np.tile(loose, 2) - edges).argmin())
        axis, outward = side % 2, 1 if side > 1 else -1
        closing.append(shapely.LineString([loose, loose + outward * 360 * np.eye(2)[axis]]))
        known[side] = outward * max(outward * loose[axis], (outward * junctions[:, axis]).max())
    faces = _faces([*coast, *closing], frame)
    start, end = map(_sample, _steps(coast))
    middle, step = (start + end) / 2, end - start
    right = step[:, ::-1] * (1e-3, -1e-3)
    is_sea = _holding(faces, middle + right) > _holding(faces, middle - right)
    junctions = _sample(junctions)
    is_sea &= _holding(faces, junctions) <= _MOST_JUNCTIONS_AFLOAT * len(junctions)
    return list(shapely.intersection(faces[is_sea], shapely.box(*known)))


def _lake(
    outer: list[shapely.LineString],
    inner: list[shapely.LineString],
    frame: shapely.Polygon,
    junctions: Floats,
) -> list[shapely.Geometry]:
    if len(outer) == 1 and outer[0].is_ring and not inner:
        return [shapely.Polygon(outer[0])]
    shore = shapely.MultiLineString(outer + inner)
    if (outer and shore.boundary.is_empty) or _loose_ends(outer + inner, frame):
        water, islands = (shapely.build_area(shapely.union_all(each)) for each in (outer, inner))
        return [water - islands] if water.area else []
    # The shore runs out of the frame. Crossing it changes sides, and the roads are on the dry one.
    faces = _faces(outer + inner, frame)
    spots = shapely.get_coordinates(shapely.point_on_surface(faces))
    crossings = [
        shapely.get_num_coordinates(shore & shapely.LineString([spots[0], spot])) for spot in spots[1:]
    ]
    is_odd = np.array([0, *crossings]) % 2 == 1
    held = _holding(faces, _sample(junctions))
    return list(faces[is_odd if held[is_odd].sum() <= held[~is_odd].sum() else ~is_odd])
