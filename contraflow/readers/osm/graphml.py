"""Street graphs as osmnx saves them. Their nodes are kept; lanes and speeds come from the edges' tags."""

import ast
import contextlib
import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.geometry import Point
from ...model.network import MAX_ARCS
from ..defaults import MAIN_CLASSES, MAIN_ROADS_NOTE
from ..options import ReadOptions
from ..positions import to_lon_lat
from ..text import as_xml, unicode_encoding
from .access import ACCESS_KEYS, is_barred, is_ford, stops_cars, values_of
from .barriers import cut_at_barriers
from .limits import inflated, parse_xml
from .stretches import Stretch, network_of
from .tags import USED_TAGS, Road, class_of, road_of
from .ways import line_metres, too_many_roads

Edge = tuple[Any, Any, Mapping[str, Any], list[Point]]
"""Its two nodes, its attributes, and its points if it has any."""

_ELEMENTS_PER_EDGE, _SPARE_ELEMENTS = 100, 100_000


def read_graphml(data: bytes, name: str, options: ReadOptions) -> Network:
    graph = _parse(data, name)
    if not any("highway" in values for *_, values in graph.edges(data=True)):
        raise NetworkError(
            f"The edges of {name} have no 'highway' tag. Save the graph with osmnx, or use an arc table."
        )
    crs = options.crs or str(graph.graph.get("crs", "EPSG:4326"))
    try:
        xy = np.array([(values["x"], values["y"]) for _, values in graph.nodes(data=True)], dtype=float)
    except (KeyError, ValueError):
        raise NetworkError(f"A node of {name} has no x and y. Save the graph again with osmnx.") from None
    positions = dict(zip(graph, _points(xy, crs), strict=True))
    edges = list(graph.edges(data=True))
    lines = _lines([str(values.get("geometry", "")) for *_, values in edges], crs)
    return network_of_edges(
        [(start, end, values, line) for (start, end, values), line in zip(edges, lines, strict=True)],
        positions,
        name,
        directed=graph.is_directed(),
        main_roads=options.main_roads,
        node_tags=dict(graph.nodes(data=True)),
    )


def network_of_edges(
    edges: Iterable[Edge],
    positions: Mapping[Any, Point],
    name: str,
    *,
    directed: bool = True,
    main_roads: bool = False,
    node_tags: Mapping[Any, Mapping[str, Any]] | None = None,
) -> Network:
    """From the edges of an osmnx graph, however it was saved. Positions are longitudes and latitudes."""
    edges, positions = list(edges), dict(positions)
    tagged = {
        node: {key: str(value) for key, value in tags.items()} for node, tags in (node_tags or {}).items()
    }
    fords = {node for node, tags in tagged.items() if is_ford(tags)}
    if directed and _has_one_edge_per_way(edges):
        edges = _in_both_directions(edges, positions)
    stretches, side_streets = [], []
    for start, end, values, line in edges:
        if (road := _road(values, directed)) is None:
            continue
        if main_roads and road.road_class not in MAIN_CLASSES:
            side_streets += [positions[start], positions[end]]
            continue
        if not directed and str(values.get("from")) == str(end):
            start, end = end, start
        if line and math.dist(line[-1], positions[start]) < math.dist(line[0], positions[start]):
            line = line[::-1]
        if start in fords or end in fords:
            road = road._replace(ford=True)
        length = _length(values) or line_metres([positions[start], *line[1:-1], positions[end]])
        stretches.append(Stretch(start, end, line[1:-1], length, road))
    notes = [MAIN_ROADS_NOTE] if main_roads else []
    notes += cut_at_barriers(
        stretches, {node for node, tags in tagged.items() if stops_cars(tags)}, positions
    )
    return network_of(stretches, positions, name, notes, side_streets)


def _parse(data: bytes, name: str) -> Any:
    import networkx as nx

    # networkx holds the whole document in memory, so it is measured first.
    edges = data.count(b"<edge ")
    if edges > MAX_ARCS:
        raise too_many_roads()
    seen: Counter[str] = Counter()
    if unicode_encoding(data) not in (None, "utf-8"):
        edges = min(len(data) // 100, MAX_ARCS)
    most = {
        "edge": MAX_ARCS,
        "node": 2 * edges + _SPARE_ELEMENTS,
        "": _ELEMENTS_PER_EDGE * edges + _SPARE_ELEMENTS,
    }

    def measure(element: str, _: object) -> None:
        kind = element if element in most else ""
        seen[kind] += 1
        if seen[kind] > most[kind]:
            raise inflated(name)

    parse_xml(data, name, measure)
    try:
        return nx.parse_graphml(as_xml(data, name), force_multigraph=True)
    except (SyntaxError, ValueError, LookupError, TypeError, AttributeError, nx.NetworkXError) as error:
        raise NetworkError(f"{name} is cut off or damaged ({error}). Save it again.") from None


def _has_one_edge_per_way(edges: list[Edge]) -> bool:
    """With its setting `all_oneway`, osmnx leaves `oneway` as it was tagged and adds no edge back."""
    ways = {(start, end, str(values.get("osmid"))) for start, end, values, _ in edges if start != end}
    return not any(
        "osmid" not in values
        or {"True", "False"}.intersection(_items(values.get("oneway", "")))
        or True in _turned(values)
        or ((end, start, str(values["osmid"])) in ways and not line)
        for start, end, values, line in edges
    )


def _in_both_directions(edges: list[Edge], positions: Mapping[Hashable, Point]) -> list[Edge]:
    """The edges that osmnx would have made without that setting, in its order."""

    def directions() -> Iterator[Edge]:
        for start, end, values, line in edges:
            yield start, end, values, line
            if (road := road_of(_tags(values))) and road.along and road.against:
                yield end, start, {**values, "reversed": True}, line[::-1]

    def order(edge: Edge) -> tuple[int, int, str, bool]:
        way = str(edge[2]["osmid"])
        return place[edge[0]], len(way), way, True in _turned(edge[2])

    place = {node: at for at, node in enumerate(positions)}
    return sorted(directions(), key=order)


def _tags(values: Mapping[str, Any]) -> dict[str, str]:
    """An edge that was joined from several ways is open to cars only if all of them are."""
    items = {key: _items(values[key]) for key in USED_TAGS.intersection(values)}
    if not all(map(class_of, items.get("highway", ()))):
        return {}
    for key in (key for key in items if key.partition(":")[0] in ACCESS_KEYS):
        items[key] = [item for item in items[key] if is_barred(values_of(item))] or items[key]
    return {key: ";".join(each) for key, each in items.items()}


def _turned(values: Mapping[str, Any]) -> set[bool]:
    return {item.lower() in ("true", "1") for item in _items(values.get("reversed", False))} or {False}


def _road(values: Mapping[str, Any], directed: bool) -> Road | None:
    """In a directed graph each direction of a street is an edge, with the tags of the whole street."""
    tags = _tags(values)
    road = road_of(tags)
    if road is None:
        return None
    road = road._replace(street=" / ".join(sorted(_items(values.get("name") or values.get("ref", "")))))
    if not directed:
        return road
    if not (road.along and road.against) and tags.get("oneway", "").lower() not in ("false", "0"):
        return road._replace(along=road.along or road.against, against=None)
    # An edge that osmnx joined from ways of both orientations cannot tell forward from backward.
    sides = [side for each in sorted(_turned(values)) if (side := road.against if each else road.along)]
    if not sides:
        return None
    return road._replace(along=min(sides, key=lambda side: side.lanes or math.inf), against=None)


def _items(value: Any) -> list[str]:
    """osmnx writes the differing values of joined ways as a Python list."""
    text = str(value)
    if len(text) < 10_000 and re.fullmatch(r"\[.*\]", text):
        with contextlib.suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return [
                " ".join(str(item).encode(errors="replace").decode().split())
                for item in ast.literal_eval(text)
            ]
    return [" ".join(text.split())]


def _length(values: Mapping[str, Any]) -> float | None:
    with contextlib.suppress(KeyError, ValueError):
        if 0 < (length := float(values["length"])) < math.inf:
            return length
    return None


def _lines(texts: list[str], crs: str) -> list[list[Point]]:
    plain = np.array([text if text.startswith("LINESTRING") else None for text in texts], dtype=object)
    lines = shapely.from_wkt(plain, on_invalid="ignore")
    points = _points(shapely.get_coordinates(lines), crs)
    return [points[start:end] for start, end in pairwise([0, *np.cumsum(shapely.get_num_coordinates(lines))])]


def _points(xy: Floats, crs: str) -> list[Point]:
    return [(lon, lat) for lon, lat in to_lon_lat(xy, crs).tolist()]
