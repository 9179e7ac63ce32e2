"""The areas, shelters, depot and incident, as outlines and pins for `static/places.js`."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from numpy.typing import ArrayLike

from contraflow.model import Area, Circle, Network, Nodes, Polygon, Scenario, Setup
from contraflow.model.arrays import Floats
from contraflow.model.geometry import locator
from contraflow.reports import words

from .roads import is_small_diagram

LABELS = {"danger": "Danger area", "safe": "Safe area", "shelter": "Shelter", "closed": "Closed"}
# An uploaded file may hold hundreds of areas, and their labels would hide the map.
MOST_LABELS = 8
MOST_CORNERS = 200

Json = dict[str, Any]

_rings: WeakKeyDictionary[Polygon, list[Floats]] = WeakKeyDictionary()


def places_json(network: Network, setup: Setup, scenario: Scenario | None) -> Json:
    # A label goes on the side that faces away from the traffic, where it hides the least of the plan.
    danger_y, safe_y = _height(network, setup.danger), _height(network, setup.safe)
    shelters = setup.shelters if setup.from_home else ()
    groups = {
        "closed": setup.closed_areas,
        "danger": setup.danger,
        "safe": setup.safe,
        "shelter": tuple(shelter.area for shelter in shelters),
    }
    outlines: list[Json] = []
    pins = []
    for role, areas in groups.items():
        if polygons := [rings for area in areas if (rings := _outline(network, area))]:
            outlines.append({"role": role, "polygons": polygons})
        # The middle of the danger area belongs to the incident, and a closed area is often tiny.
        on_rim = role == "closed" or (role == "danger" and setup.from_home)
        for index, area in enumerate(areas):
            facts: Json = {"role": role, "index": index}
            facts["label"] = LABELS[role] + f" {index + 1}" * (len(areas) > 1)
            if role == "shelter":
                facts |= {"label": shelters[index].name or facts["label"], "places": shelters[index].places}
            elif isinstance(area, Polygon) and index >= MOST_LABELS:
                continue
            traffic_y = safe_y if role == "danger" else danger_y
            pins += [pin | facts for pin in _area_pins(network, area, traffic_y, on_rim)]
    if setup.safe_beyond is not None and (danger := setup.danger or _homes_as_area(scenario)):
        outlines += _beyond(network, danger, setup.safe_beyond)
    return {"outlines": outlines, "pins": [*pins, *_responders(network, setup, scenario, danger_y)]}


def place_bounds(network: Network, setup: Setup, scenario: Scenario | None) -> list[list[float]] | None:
    """The corners around all places, as Leaflet takes them. None until all are set."""
    if not (setup.complete or scenario) or setup.depot not in network.node_index:
        return None
    points = [network.xy[[network.node_index[setup.depot]]]]
    if scenario:
        points.append(network.xy[scenario.source_nodes])
    for area in (*setup.danger, *setup.safe, *(each.area for each in setup.shelters if setup.from_home)):
        reach = area.radius / locator(network).project((1, 1)) if isinstance(area, Circle) else 0
        points += [_points(network, area) - reach, _points(network, area) + reach]
    return corners(np.vstack(points))


def corners(points: Floats) -> list[list[float]]:
    return _lat_lon([points.min(axis=0), points.max(axis=0)])


def _outline(network: Network, area: Area) -> list[list[list[float]]]:
    if isinstance(area, Polygon):
        return [_lat_lon(ring) for ring in _drawn_rings(area)]
    if len(points := _points(network, area)) <= MOST_LABELS:
        return []
    hull = shapely.MultiPoint(points).convex_hull.buffer(0.03 * np.ptp(points, axis=0).max() + 1e-9, 3)
    return [_lat_lon(hull.exterior.coords)]


def _area_pins(network: Network, area: Area, traffic_y: float, on_rim: bool) -> Iterator[Json]:
    points = _points(network, area)
    if isinstance(area, Circle):
        style = "rim" if on_rim and area.radius else _pin_style(network, area.centre[1] < traffic_y)
        yield _pin(area.centre, style) | {"radius": area.radius}
    elif isinstance(area, Nodes) and len(points) <= MOST_LABELS:
        for point in points:
            yield _pin(point, _pin_style(network, point[1] < traffic_y), draggable=len(points) == 1)
    elif on_rim:
        yield _pin(points[points[:, 1].argmax()], "tag above", draggable=False)
    else:
        middle = _inner_point(area) if isinstance(area, Polygon) else points.mean(axis=0)
        yield _pin(middle, "tag", draggable=False)


def _responders(network: Network, setup: Setup, scenario: Scenario | None, danger_y: float) -> Iterator[Json]:
    if setup.depot in network.node_index:
        point = network.xy[network.node_index[setup.depot]]
        style = _pin_style(network, point[1] < danger_y)
        yield _pin(point, style) | {"role": "depot", "index": 0, "label": "Depot"}
    incident = network.node_index.get(setup.incident or "") if setup.from_home else None
    if scenario and scenario.from_home:
        incident = scenario.incident_node
    if incident is not None:
        pin = _pin(network.xy[incident], _pin_style(network, False))
        yield pin | {"role": "incident", "index": 0, "label": "Incident"}


def _pin(point: ArrayLike, style: str, *, draggable: bool = True) -> Json:
    return {"at": _lat_lon(point), "style": style, "draggable": draggable}


def _homes_as_area(scenario: Scenario | None) -> tuple[Area, ...]:
    return (Nodes(tuple(scenario.sources)),) if scenario else ()


@lru_cache(maxsize=16)
def _beyond(network: Network, danger: tuple[Area, ...], distance: float) -> tuple[Json, Json]:
    """The line outside which every junction is safe, and a band along its safe side."""
    scale, parts = locator(network).project((1, 1)), []
    for area in danger:
        points = _points(network, area) * scale
        reach = distance + (area.radius if isinstance(area, Circle) else 0)
        if isinstance(area, Polygon):
            outline, *holes = (ring * scale for ring in _drawn_rings(area))
            parts.append(shapely.make_valid(shapely.Polygon(outline, holes)).buffer(reach))
        else:
            # Of many junctions close together, one will do.
            _, apart = np.unique((points / (reach / 50 or 1)).round(), axis=0, return_index=True)
            parts += shapely.buffer(shapely.points(points[apart]), reach, quad_segs=24).tolist()
    near = shapely.union_all(parts).simplify(distance / 2000)
    band = near.buffer(0.02 * np.ptp(shapely.get_coordinates(near), axis=0).max()) - near if near else near

    def polygons(shape: shapely.Geometry) -> list:
        rings = (shapely.get_rings(part) for part in shapely.get_parts(shape) if part)
        return [
            [_lat_lon((shapely.get_coordinates(ring) / scale).round(6)) for ring in each] for each in rings
        ]

    how_far = words.distance(distance) if network.geographic else words.number(distance)
    return (
        {"role": "safe edge", "polygons": polygons(near), "beyond": how_far},
        {"role": "safe band", "polygons": polygons(band)},
    )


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
