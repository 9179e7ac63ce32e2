"""Buildings become a weight for each junction."""

import re
from collections.abc import Sequence

import numpy as np

from ...model import Network
from ...model.arrays import Floats
from ...model.geometry import Point, arc_points, plane_scale
from .access import Tags

BUILDING_TAGS = ("building", "building:levels")
NOT_HOMES = frozenset([
    "no", "garage", "garages", "carport", "parking", "shed", "hut", "roof", "greenhouse", "barn", "stable",
    "cowshed", "sty", "farm_auxiliary", "silo", "storage_tank", "hangar", "warehouse", "industrial",
    "factory", "manufacture", "commercial", "retail", "supermarket", "kiosk", "office", "service", "toilets",
    "transformer_tower", "water_tower", "church", "chapel", "cathedral", "mosque", "temple", "synagogue",
    "school", "kindergarten", "college", "university", "public", "civic", "government", "fire_station",
    "train_station", "transportation", "stadium", "grandstand", "sports_hall", "sports_centre", "boathouse",
    "bridge", "bunker", "ruins", "collapsed", "construction",
])  # fmt: skip
_STOREYS = {"apartments": 4.0, "dormitory": 4.0, "hotel": 4.0}
_MOST_STOREYS = 60.0
_FARTHEST_METRES = 500.0
_STEP_METRES = 25.0
_NO_DOORS = ("motorway", "motorway_link", "trunk_link")


def storeys(tags: Tags) -> float:
    """0 unless it is a building that people may live in."""
    kind = tags.get("building", "no")
    if kind in NOT_HOMES:
        return 0.0
    if levels := re.match(r"[1-9]\d{0,2}", tags.get("building:levels", "")):
        return min(float(levels[0]), _MOST_STOREYS)
    return _STOREYS.get(kind, 1.0)


def per_junction(network: Network, places: Sequence[Point], weights: Sequence[float]) -> Floats:
    """Each building goes to the nearer end of the nearest road that can have a door on it."""
    from scipy.spatial import KDTree  # slow to import, and the demos do not need it

    scale = plane_scale(network)
    points, arc = arc_points(network)
    points = points * scale
    is_step = (arc[:-1] == arc[1:]) & ~np.isin(network.road_class, _NO_DOORS)[arc[1:]]
    start, step, arc = points[:-1][is_step], np.diff(points, axis=0)[is_step], arc[1:][is_step]
    if not len(arc):
        return np.zeros(len(network.nodes))
    metres = np.hypot(*step.T)
    spots = 1 + (metres // max(_STEP_METRES, metres.sum() / 2e6)).astype(int)
    owner = np.repeat(np.arange(len(arc)), spots)
    share = (np.arange(len(owner)) - (np.cumsum(spots) - spots)[owner] + 0.5) / spots[owner]
    tree = KDTree(start[owner] + step[owner] * share[:, None], balanced_tree=False)
    homes = np.array(places) * scale
    far, nearest = tree.query(homes, distance_upper_bound=_FARTHEST_METRES)
    near = np.isfinite(far)
    road = arc[owner[nearest[near]]]
    ends = np.array([network.tail[road], network.head[road]])
    to_tail, to_head = np.linalg.norm(network.xy[ends] * scale - homes[near], axis=2)
    junction = np.where(to_tail <= to_head, *ends)
    return np.bincount(junction, np.array(weights)[near], len(network.nodes)).astype(np.float64)
