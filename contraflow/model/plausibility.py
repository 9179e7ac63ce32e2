"""Whether a network's numbers can be those of roads. A wrong unit gives a confident, wrong plan."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from .arrays import Bools, Floats
from .geometry import METRES_PER_DEGREE, arc_points
from .network import Network

TYPICAL_KPH = (8.0, 135.0)
# Where junctions are as close as in a town, and no road class says that these are motorways.
BLOCK_METRES, STREET_KPH = 300.0, 85.0
ANY_KPH = (1.0, 210.0)
PER_LANE = (100.0, 3000.0)
"""Vehicles per hour."""
PER_ROAD = (50.0, 15_000.0)
"""Vehicles per hour, where the lanes are not known."""
TYPICAL_SECONDS = (0.5, 1800.0)
ANY_SECONDS = 4 * 3600.0
LENGTH_TO_MAP = (2 / 3, 2.0)
# Models have a few odd links on purpose, such as ferries and penalties.
ODD_SPEEDS, ODD_CAPACITIES = 0.02, 0.2
# Below this, rounding to whole seconds distorts a speed.
SHORT_METRES = 50.0

_UNITS = "Check the file's units, or set the time unit option or the length unit option."
_found: WeakKeyDictionary[Network, tuple[str, ...]] = WeakKeyDictionary()


def doubts(network: Network) -> tuple[str, ...]:
    """Sentences to show beside any result on this network. There are usually none."""
    if network not in _found:
        _found[network] = tuple(_doubts(network)) if network.road_units else ()
    return _found[network]


def real_roads(network: Network) -> Bools:
    """The open arcs that are not a model's connectors, whose values are made up."""
    between_junctions = network.through[network.tail] & network.through[network.head]
    return between_junctions & (network.capacity > 0) & (network.time > 0)


def map_metres(network: Network) -> Floats:
    """Each arc's length along its shape; NaN without longitudes and latitudes."""
    if not network.geographic:
        return np.full(network.arc_count, np.nan)
    points, arc = arc_points(network)
    east, north = np.diff(points, axis=0).T
    east = ((east + 180) % 360 - 180) * np.cos(np.radians(points[1:, 1] - north / 2))
    steps = np.where(arc[1:] == arc[:-1], np.hypot(east, north), 0)
    return np.bincount(arc[1:], METRES_PER_DEGREE * steps, network.arc_count).astype(np.float64)


def _doubts(network: Network) -> Iterator[str]:
    roads, on_map = real_roads(network), map_metres(network)
    if not roads.any():
        if not network.time.any():
            yield "No road takes any time to drive. Check the file's times."
        return
    length = np.where(network.length_m > 0, network.length_m, on_map)
    found = (
        _speeds(network, roads & (length >= SHORT_METRES), length) or _times(network, roads),
        _capacities(network, roads),
        _lengths(network.length_m[roads], on_map[roads]),
    )
    yield from filter(None, found)


def _speeds(network: Network, roads: Bools, length: Floats) -> str:
    if not roads.any():
        return ""
    kph = 3.6 * length[roads] / network.time[roads]
    typical = np.median(kph)
    streets = np.median(length[roads]) < BLOCK_METRES and not network.road_class.any()
    if _outside(typical, TYPICAL_KPH) or (streets and typical > STREET_KPH):
        return f"The roads' lengths and times give a typical speed of {_figure(typical)} km/h. {_UNITS}"
    odd = _outside(kph, ANY_KPH)
    if odd.mean() > ODD_SPEEDS:
        return (
            f"{_share(odd)} a speed that no road has, such as {_figure(kph[odd][0])} km/h "
            f"{_where(network, roads, odd)}. Check their lengths and times."
        )
    return ""


def _times(network: Network, roads: Bools) -> str:
    seconds = network.time[roads]
    if _outside(typical := np.median(seconds), TYPICAL_SECONDS):
        taken = f"{_figure(typical)} s" if typical < 60 else f"{_figure(typical / 60)} min"
        return f"A typical road takes {taken} from one junction to the next. {_UNITS}"
    odd = seconds > ANY_SECONDS
    if odd.mean() > ODD_SPEEDS:
        return (
            f"{_share(odd)} a driving time of many hours, such as {_figure(seconds[odd][0] / 3600)} h "
            f"{_where(network, roads, odd)}. Check their times."
        )
    return ""


def _capacities(network: Network, roads: Bools) -> str:
    capacity, lanes = network.capacity[roads], network.lanes[roads]
    laned = lanes > 0
    each = capacity / np.where(laned, lanes, 1)
    odd = np.where(laned, _outside(each, PER_LANE), _outside(each, PER_ROAD))
    if odd.mean() <= ODD_CAPACITIES:
        return ""
    first = int(odd.argmax())
    options = "the capacity period option" + " or the capacity basis option" * bool(laned.any())
    return (
        f"{_share(odd)} a capacity that cannot be hourly, such as {_figure(each[first])} "
        f"{'a lane ' * bool(laned[first])}{_where(network, roads, odd)}. "
        f"Check the file's capacities, or set {options}."
    )


def _lengths(length: Floats, on_map: Floats) -> str:
    both = (length > 0) & (on_map > 0)
    if not both.any() or not _outside(ratio := np.median(length[both] / on_map[both]), LENGTH_TO_MAP):
        return ""
    return (
        f"The roads' lengths are typically {_figure(ratio)} times their length on the map. "
        "Check the file's positions, or set the length unit option or the coordinate system option."
    )


def _outside(values: Floats | np.floating, bounds: tuple[float, float]) -> Bools:
    return np.asarray((values < bounds[0]) | (values > bounds[1]))


def _share(odd: Bools) -> str:
    return (
        "Every road has"
        if odd.all()
        else f"{odd.sum():,} of {len(odd):,} roads {'have' if odd.sum() > 1 else 'has'}"
    )


def _where(network: Network, roads: Bools, odd: Bools) -> str:
    arc = np.flatnonzero(roads)[odd.argmax()]
    if street := network.street[arc]:
        return f"on {street}"
    return f"from node {network.nodes[network.tail[arc]]} to {network.nodes[network.head[arc]]}"


def _figure(value: float | np.floating) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
