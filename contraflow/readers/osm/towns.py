"""Which roads run through a town, told from the side streets around them."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...model.arrays import Bools, Floats
from ...model.geometry import METRES_PER_DEGREE, Point

# A spot is in town if this many ends of streets lie within this distance.
STREET_ENDS, WITHIN_METRES = 6, 300.0
_SAMPLES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])


def in_town(lines: Sequence[Sequence[Point]], street_ends: Floats) -> Bools:
    """Per line, whether most of it is."""
    from scipy.spatial import KDTree  # slow to import, and the demos do not need it

    if not len(lines) or not len(street_ends):
        return np.zeros(len(lines), dtype=bool)
    scale = METRES_PER_DEGREE * np.array([np.cos(np.radians(street_ends[:, 1].mean())), 1.0])
    owner = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    shapes = shapely.linestrings(np.concatenate(lines) * scale, indices=owner)
    spots = shapely.line_interpolate_point(shapes[:, None], _SAMPLES, normalized=True)
    tree = KDTree(np.unique(street_ends, axis=0) * scale)
    far, _ = tree.query(shapely.get_coordinates(spots), k=[STREET_ENDS], distance_upper_bound=WITHIN_METRES)
    return np.isfinite(far).reshape(len(lines), -1).mean(axis=1) > 0.5
