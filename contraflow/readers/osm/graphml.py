"""Street graphs as osmnx saves them. Their nodes are kept; lanes and speeds come from the edges' tags."""

import ast
import contextlib
import math
import re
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
from ..text import as_xml
from .stretches import Stretch, network_of
from .tags import USED_TAGS, Road, road_of
from .ways import line_metres, too_many_roads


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
    edges = [
        (start, end, values, road)
        for start, end, values in graph.edges(data=True)
        if (road := _road(values, graph.is_directed()))
        and (road.road_class in MAIN_CLASSES or not options.main_roads)
    ]
    lines = _lines([str(values.get("geometry", "")) for _, _, values, _ in edges], crs)
    stretches = []
    for (start, end, values, road), line in zip(edges, lines, strict=True):
        if not graph.is_directed() and str(values.get("from")) == end:
            start, end = end, start
        if line and math.dist(line[-1], positions[start]) < math.dist(line[0], positions[start]):
            line.reverse()
        length = _length(values) or line_metres([positions[start], *line[1:-1], positions[end]])
        stretches.append(Stretch(start, end, line[1:-1], length, road))
    return network_of(stretches, positions, name, [MAIN_ROADS_NOTE] if options.main_roads else [])


def _parse(data: bytes, name: str) -> Any:
    import networkx as nx

    if data.count(b"<edge ") > MAX_ARCS:
        raise too_many_roads()
    xml = as_xml(data, name)
    try:
        if (b"<!ENTITY" in xml) if isinstance(xml, bytes) else ("<!ENTITY" in xml):
            raise ValueError("it declares XML entities, which a street graph never does")
        return nx.parse_graphml(xml, force_multigraph=True)
    except (SyntaxError, ValueError, LookupError, TypeError, AttributeError, nx.NetworkXError) as error:
        raise NetworkError(f"{name} is cut off or damaged ({error}). Save it again.") from None


def _road(values: dict[str, Any], directed: bool) -> Road | None:
    """In a directed graph each direction of a street is an edge, with the tags of the whole street."""
    tags = {key: ";".join(_items(values[key])) for key in USED_TAGS.intersection(values)}
    road = road_of(tags)
    if road is None:
        return None
    road = road._replace(street=" / ".join(sorted(_items(values.get("name") or values.get("ref", "")))))
    if not directed:
        return road
    if road.along and road.against:
        # An edge that osmnx joined from ways of both orientations cannot tell forward from backward.
        turned = {item.lower() == "true" for item in _items(values.get("reversed", False))}
        sides = [road.against if each else road.along for each in sorted(turned)] or [road.along]
        return road._replace(along=min(sides, key=lambda side: side.lanes or math.inf), against=None)
    return road._replace(along=road.along or road.against, against=None)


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


def _length(values: dict[str, Any]) -> float | None:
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
