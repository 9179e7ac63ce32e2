"""A tangle has a crossing for every pair of its segments, so a small one takes gigabytes to work on."""

import numpy as np
import shapely

from ...model import NetworkError
from ...model.arrays import Ints

FEW_CORNERS = 300
_PAIRS_PER_SEGMENT, _ANY_PAIRS, _PAIRS_AT_ONCE = 20, 200_000, 4_000_000


def nearby_pairs(shapes: np.ndarray, segments: np.ndarray, name: str) -> tuple[Ints, Ints]:
    """The shapes and segments whose boxes meet. On a map each has only a few such neighbours."""
    tree, step = shapely.STRtree(segments), max(_PAIRS_AT_ONCE // max(len(segments), 1), 20)
    found, left = [np.empty((2, 0), dtype=np.int64)], _ANY_PAIRS + _PAIRS_PER_SEGMENT * len(segments)
    for start in range(0, len(shapes), step):
        found.append(tree.query(shapes[start : start + step]) + np.array([[start], [0]]))
        if (left := left - found[-1].shape[1]) < 0:
            raise NetworkError(
                f"The lines of {name} cross and overlap far more than roads or outlines do. "
                "Choose another layer, or repair its shapes in QGIS or ArcGIS."
            )
    first, second = np.concatenate(found, axis=1)
    return first, second


def refuse_tangles(parts: np.ndarray, name: str) -> None:
    """Of single lines and polygons. One that crosses itself only here and there passes."""
    for part in parts[shapely.get_num_coordinates(parts) > FEW_CORNERS]:
        is_polygon = isinstance(part, shapely.Polygon)
        if not (part.is_valid if is_polygon else part.is_simple):
            corners, ring = shapely.get_coordinates(
                shapely.get_rings(part) if is_polygon else part, return_index=True
            )
            ends = np.stack([corners[:-1], corners[1:]], axis=1)
            segments = shapely.linestrings(ends[np.diff(ring) == 0])
            nearby_pairs(segments, segments, name)
