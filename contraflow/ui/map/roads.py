"""A network, packed for `static/roads.js`."""

from functools import lru_cache

import numpy as np
import pandas as pd
import shapely

from contraflow.model import Network
from contraflow.model.arrays import Floats, Ints
from contraflow.model.geometry import arc_points

from .packing import pack

MOST_LABELLED_NODES = 120
_LEVELS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 2, "tertiary": 3}
_MINOR = 4
_ROAD_BANDS = [800, 1500, 2500, 4000]


def is_small_diagram(network: Network) -> bool:
    return not network.geographic and len(network.nodes) <= MOST_LABELLED_NODES


def pack_roads(network: Network) -> bytes:
    # Equal networks may differ in their credit and their water.
    return _pack(network, network.credit, bool(network.water))


@lru_cache(maxsize=8)
def _pack(network: Network, credit: str, has_water: bool) -> bytes:
    points, arc_of_point = arc_points(network)
    origin = points.mean(axis=0)
    start = np.searchsorted(arc_of_point, np.arange(network.arc_count + 1))
    name, names = pd.factorize(network.street)
    road_class, classes = pd.factorize(network.road_class)
    arrays = {
        # Single precision is enough for offsets from the centre.
        "points": (points - origin).astype("<f4").ravel(),
        "junctions": (network.xy - origin).astype("<f4").ravel(),
        "start": start.astype("<i4"),
        "tail": network.tail.astype("<i4"),
        "head": network.head.astype("<i4"),
        "twin": twins(network, np.add.reduceat(points - origin, start[:-1])).astype("<i4"),
        "name": name.astype("<i4"),
        "road_class": road_class.astype("<i4"),
        "level": _levels(network).astype("u1"),
        "capacity": network.capacity.astype("<f4"),
        "time": network.time.astype("<f4"),
        "lanes": network.lanes.astype("<f4"),
        "speed": network.speed_kph.astype("<f4"),
        "lanes_guessed": network.lanes_guessed.astype("u1"),
        "speed_guessed": network.speed_guessed.astype("u1"),
    }
    rings = shapely.get_rings(network.water.areas).tolist() if network.water.areas else []
    waters = [shapely.get_coordinates(line) for line in (*rings, *network.water.rivers)]
    arrays["water"] = (np.vstack([np.empty((0, 2)), *waters]) - origin).astype("<f4").ravel()
    arrays["water_start"] = np.cumsum([0, *map(len, waters)]).astype("<i4")
    labelled = is_small_diagram(network)
    facts = {
        "origin": origin.tolist(),
        "names": names.tolist(),
        "classes": classes.tolist(),
        "nodes": network.nodes if labelled else None,
        "bands": _capacity_bands(network),
        "geographic": network.geographic,
        "road_units": network.road_units,
        "credit": credit,
        # The water's lines begin with the outlines and holes of its areas. The rest are rivers.
        "water_rings": len(rings),
    }
    return pack(facts, arrays)


def twins(network: Network, point_sums: Floats) -> Ints:
    """For each arc, the arc that runs the other way along the same line, or -1."""
    low, high = np.minimum(network.tail, network.head), np.maximum(network.tail, network.head)
    line = np.round(point_sums / (1e-6 * np.abs(point_sums).max() or 1.0))
    rising = network.tail < network.head
    order = np.lexsort([rising, *line.T, high, low])
    keys = np.column_stack([low, high, line])[order]
    paired = (keys[1:] == keys[:-1]).all(axis=1) & ~rising[order[:-1]] & rising[order[1:]]
    first, second = order[:-1][paired], order[1:][paired]
    twin = np.full(network.arc_count, -1)
    twin[first], twin[second] = second, first
    return twin


def _levels(network: Network) -> Ints:
    """How prominent each arc is drawn, from 0 for motorways to 4 for minor streets."""
    classes = pd.Series(network.road_class, dtype=object)
    levels = classes.map(_LEVELS).mask(classes.str.endswith("_link"), 3)
    if levels.notna().any():
        return levels.fillna(_MINOR).to_numpy(np.int64)
    if is_small_diagram(network):
        return np.full(network.arc_count, 2)
    larger = np.searchsorted(np.quantile(network.capacity, [0.6, 0.8, 0.93]), network.capacity)
    return _MINOR - larger


def _capacity_bands(network: Network) -> list[float]:
    """Up to four edges between the colours of the capacity view."""
    if network.road_units and network.geographic:
        return list(_ROAD_BANDS)
    values = np.unique(network.capacity)
    if len(values) <= 5:
        return values[1:].tolist()
    return sorted({float(f"{edge:.2g}") for edge in np.quantile(values, [0.2, 0.4, 0.6, 0.8])})
