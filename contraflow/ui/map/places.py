"""The danger area, the safe areas, the depot and the closed areas, as folium layers."""

from collections.abc import Iterator
from typing import Any
from weakref import WeakKeyDictionary

import folium
import numpy as np
import shapely
from numpy.typing import ArrayLike

from contraflow.model import Area, Circle, Network, Polygon, Setup
from contraflow.model.arrays import Floats
from contraflow.model.geometry import locator

from .roads import is_small_diagram

LABELS = {"danger": "Danger area", "safe": "Safe area", "depot": "Depot", "closed": "Closed"}
# An uploaded file may hold hundreds of areas, and their labels would hide the map.
MOST_LABELS = 8
MOST_CORNERS = 200

_rings: WeakKeyDictionary[Polygon, list[Floats]] = WeakKeyDictionary()


def place_layers(network: Network, setup: Setup) -> Iterator[folium.MacroElement]:
    # A label goes on the side that faces away from the traffic, where it hides the least of the plan.
    danger_y, safe_y = _height(network, setup.danger), _height(network, setup.safe)
    groups = {"closed": setup.closed_areas, "danger": setup.danger, "safe": setup.safe}
    for role, areas in groups.items():
        traffic_y = safe_y if role == "danger" else danger_y
        if polygons := tuple(area for area in areas if isinstance(area, Polygon)):
            yield _Outlines([[_lat_lon(ring) for ring in _drawn_rings(each)] for each in polygons], role)
        for index, area in enumerate(areas):
            label = LABELS[role] + f" {index + 1}" * (len(areas) > 1)
            if isinstance(area, Circle):
                yield from _circle(network, area, label, role, index, traffic_y)
            elif isinstance(area, Polygon):
                if index < MOST_LABELS:
                    yield _tag(area, label, role, index)
            elif len(points := _points(network, area)):
                yield from _nodes(network, points, label, role, index, traffic_y)
    if setup.depot in network.node_index:
        point = network.xy[network.node_index[setup.depot]]
        shared = any(
            (_points(network, area) == point).all(axis=1).any() for area in setup.danger + setup.safe
        )
        yield _pin(point, LABELS["depot"], "depot", _pin_style(network, (point[1] < danger_y) != shared))


def place_bounds(network: Network, setup: Setup) -> list[list[float]] | None:
    """The corners around all places, as Leaflet takes them. None until all three are set."""
    if not setup.complete or setup.depot not in network.node_index:
        return None
    points = [network.xy[[network.node_index[setup.depot]]]]
    for area in setup.danger + setup.safe:
        reach = area.radius / locator(network).project((1, 1)) if isinstance(area, Circle) else 0
        points += [_points(network, area) - reach, _points(network, area) + reach]
    return corners(np.vstack(points))


def corners(points: Floats) -> list[list[float]]:
    return _lat_lon([points.min(axis=0), points.max(axis=0)])


class _Outlines(folium.Polygon):
    """Many polygons as one layer, which folium renders far quicker than a layer each."""

    def __init__(self, polygons: list[list[list[list[float]]]], role: str) -> None:
        super().__init__(polygons[0][0], class_name=f"area {role}", fill=True, interactive=False)
        self.locations: list[Any] = polygons


def _circle(
    network: Network, area: Circle, label: str, role: str, index: int, traffic_y: float
) -> Iterator[folium.MacroElement]:
    yield _pin(area.centre, label, role, _pin_style(network, area.centre[1] < traffic_y), index=index)
    if area.radius:
        place: dict[str, Any] = {"role": role, "index": index}
        style: dict[str, Any] = {"class_name": f"area {role}", "fill": True, "interactive": False}
        yield folium.Circle(_lat_lon(area.centre), area.radius, **style, **place)
        edge = np.add(area.centre, (area.radius / locator(network).project((1, 1))[0], 0))
        icon = folium.DivIcon("", icon_size=(0, 0), class_name=f"handle {role}")
        options: dict[str, Any] = {"title": "Drag to resize", "handle": True, "keyboard": False}
        yield folium.Marker(_lat_lon(edge), icon=icon, draggable=True, **options, **place)


def _nodes(
    network: Network, points: Floats, label: str, role: str, index: int, traffic_y: float
) -> Iterator[folium.MacroElement]:
    if len(points) <= MOST_LABELS:
        for point in points:
            style = _pin_style(network, point[1] < traffic_y)
            yield _pin(point, label, role, style, index=index, draggable=len(points) == 1)
        return
    hull = shapely.MultiPoint(points).convex_hull.buffer(0.03 * np.ptp(points, axis=0).max() + 1e-9, 3)
    yield _Outlines([[_lat_lon(hull.exterior.coords)]], role)
    yield _pin(points.mean(axis=0), label, role, "tag", index=index, draggable=False)


def _pin(
    point: ArrayLike, label: str, role: str, style: str, *, index: int = 0, draggable: bool = True
) -> folium.Marker:
    icon = folium.DivIcon(f"<span>{label}</span>", icon_size=(0, 0), class_name=f"pin {role} {style}")
    # A click on a pin counts as a click on the map.
    options: dict[str, Any] = {"interactive": draggable, "bubbling_mouse_events": True, "keyboard": False}
    return folium.Marker(_lat_lon(point), icon=icon, draggable=draggable, role=role, index=index, **options)


def _tag(area: Polygon, label: str, role: str, index: int) -> folium.Marker:
    if role != "closed":
        return _pin(_inner_point(area), label, role, "tag", index=index, draggable=False)
    # A closed area is often no larger than its label.
    outline = _drawn_rings(area)[0]
    top = outline[:, 0].mean(), outline[:, 1].max()
    return _pin(top, label, role, "tag above", index=index, draggable=False)


def _pin_style(network: Network, below: bool) -> str:
    return "diagram" * is_small_diagram(network) + " below" * bool(below)


def _height(network: Network, areas: tuple[Area, ...]) -> float:
    points = _points(network, areas[0]) if areas else np.empty((0, 2))
    return float(points[:, 1].mean()) if len(points) else -np.inf


def _points(network: Network, area: Area) -> Floats:
    if isinstance(area, Circle):
        return np.array([area.centre])
    if isinstance(area, Polygon):
        return _drawn_rings(area)[0]
    return network.xy[[network.node_index[node] for node in area.ids if node in network.node_index]]


def _drawn_rings(area: Polygon) -> list[Floats]:
    """Kept for as long as the area is. A surveyed outline has far more corners than a screen can show."""
    if area not in _rings:
        _rings[area] = [_thinned(np.array(ring)) for ring in area.rings]
    return _rings[area]


def _thinned(ring: Floats) -> Floats:
    if len(ring) <= MOST_CORNERS:
        return ring
    tolerance = np.ptp(ring, axis=0).max() / 4000
    return shapely.get_coordinates(shapely.LinearRing(ring).simplify(tolerance)).round(6)


def _inner_point(area: Polygon) -> Floats:
    outline, *holes = _drawn_rings(area)
    shape = shapely.make_valid(shapely.Polygon(outline, holes))
    return shapely.get_coordinates(shape.representative_point())[0]


def _lat_lon(points: ArrayLike) -> list:
    return np.asarray(points, dtype=np.float64)[..., ::-1].tolist()
