"""Roads as lines in a GIS file: a graph from osmnx, ways from OpenStreetMap, or anybody's centre lines."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import shapely

from ...model import Network, NetworkError
from ...model.geometry import Point
from ..options import ReadOptions, parse_filter, setting
from ..osm.graphml import network_of_edges
from ..osm.ways import RoadMap
from .centre_lines import read_centre_lines
from .files import GisFile
from .layer import LINES, POINTS, Layer, as_text, line_parts

_OSM_IDS = {"@id", "osm_id", "osmid", "full_id", "other_tags"}
_OSM_ONLY_TAGS = {"maxspeed", "junction", "access", "tags"}
_ROAD_LAYERS = re.compile(r"(?i)edges|lines|.*(road|street|cent(er|re).?line).*")
_PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.){1,100})"=>"((?:[^"\\]|\\.){0,300})"')


def read_roads(gis: GisFile, options: ReadOptions) -> Network:
    layer = _road_layer(gis, options.layer)
    if options.where:
        every, layer = len(layer), layer.where(*parse_filter(options.where))
        layer = layer.noting(f"Only the {len(layer):,} of {every:,} features with {options.where} were read.")
        if LINES not in layer.kinds:
            raise NetworkError(f"No line of {layer.file} has {options.where}. Set {setting('where')} anew.")
    layer = layer.in_lon_lat(options.crs)
    if options.columns or options.all_links or not has_osm_tags(layer):
        return read_centre_lines(layer, options)
    if {"u", "v"} <= layer.attributes.keys():
        network = _read_graph(layer, _point_layer(gis, "nodes", options), options)
    else:
        network = _read_ways(layer, _point_layer(gis, "points", options), options)
    return replace(network, notes=(*network.notes, *layer.notes))


def _road_layer(gis: GisFile, name: str | None) -> Layer:
    """The named layer, or the only one with lines, or the only one of those whose name speaks of roads."""
    lines = [each.name for each in gis.holding([LINES]) if not each.merged]
    if not lines and name is None:
        kinds = " and ".join(sorted({kind for each in gis.layers if each.features for kind in each.kinds}))
        raise NetworkError(
            f"{gis.name} has no lines, {f'only {kinds}, ' * bool(kinds)}so it holds no roads. Load a network "
            "first, and then give this file as an area, as shelters or as the population."
        )
    if name is None and len(lines) > 1 and (likely := likely_layer(gis)):
        note = f"The layer '{likely}' was read: if that is wrong, set {setting('layer')}."
        return gis.read(likely, [LINES]).noting(note)
    return gis.read(name, [LINES])


def likely_layer(gis: GisFile) -> str | None:
    names = [each.name for each in gis.holding([LINES])]
    likely = [name for name in names if _ROAD_LAYERS.fullmatch(name[:200]) and "rail" not in name.lower()]
    return likely[0] if len(likely) == 1 else None


def has_osm_tags(layer: Layer) -> bool:
    names = layer.attributes.keys()
    if "tags" in names and any(
        isinstance(tags, dict) and "highway" in tags for tags in layer.attributes["tags"]
    ):
        return True
    named_ways = "id" in names and any(text.startswith("way/") for text in layer.texts("id"))
    return "highway" in names and (named_ways or not names.isdisjoint(_OSM_IDS | _OSM_ONLY_TAGS | {"u"}))


def _point_layer(gis: GisFile, name: str, options: ReadOptions) -> Layer | None:
    present = any(each.name == name for each in gis.holding([POINTS]))
    return gis.read(name, [POINTS]).in_lon_lat(options.crs) if present else None


def _tags(layer: Layer) -> Iterator[dict[str, str]]:
    for values in zip(*layer.attributes.values(), strict=True):
        given = {
            name: value for name, value in zip(layer.attributes, values, strict=True) if value is not None
        }
        if isinstance(nested := given.pop("tags", None), dict):
            given |= nested
        given |= _PACKED_TAG.findall(str(given.pop("other_tags", "")))
        yield {name: text for name, value in given.items() if (text := as_text(value)) not in ("", "nan")}


def _lines(layer: Layer) -> Iterator[tuple[int, list[Point]]]:
    for line, feature in zip(*line_parts(layer), strict=True):
        yield int(feature), [(x, y) for x, y in shapely.get_coordinates(line).round(7).tolist()]


def _points(layer: Layer | None) -> Iterator[tuple[Point, Mapping[str, str]]]:
    if layer is not None:
        for shape, tags in zip(layer.geometries, _tags(layer), strict=False):
            if isinstance(shape, shapely.Point):
                yield (round(shape.x, 7), round(shape.y, 7)), tags


def _read_ways(layer: Layer, points: Layer | None, options: ReadOptions) -> Network:
    roads, tags = RoadMap(main_roads=options.main_roads), list(_tags(layer))
    for point, values in (*_points(layer), *_points(points)):
        roads.add_point(point, values)
    ways = list(_lines(layer))
    # Exporters turn a closed way, such as a roundabout, into a polygon.
    for feature, shape in enumerate(layer.geometries):
        if isinstance(shape, shapely.Polygon) and "highway" in tags[feature]:
            ways.append((feature, [(round(x, 7), round(y, 7)) for x, y in shape.exterior.coords]))
    for number, (feature, line) in enumerate(ways):
        roads.add_line(number, line, tags[feature])
    return roads.network(layer.file)


def _read_graph(edges: Layer, nodes: Layer | None, options: ReadOptions) -> Network:
    """osmnx saves an undirected graph with `from` and `to`, the ends in the direction of travel."""
    directed = not {"from", "to"} <= edges.attributes.keys()
    values: list[dict[str, Any]] = list(_tags(edges))
    known = {tags["osmid"]: (point, tags) for point, tags in _points(nodes) if "osmid" in tags}
    positions = {node: point for node, (point, _) in known.items()}
    found = []
    for feature, line in _lines(edges):
        edge = values[feature]
        if not ({"u", "v"} if directed else {"u", "v", "from", "to"}) <= edge.keys():
            raise NetworkError(f"An edge of {edges.file} names no end node. Save the graph again with osmnx.")
        for end, point in zip(("u", "v") if directed else ("from", "to"), (line[0], line[-1]), strict=True):
            positions.setdefault(edge[end], point)
        for end, point in (("u", line[0]), ("v", line[-1])):
            positions.setdefault(edge[end], point)
        # A GeoPackage holds osmnx's True and False as numbers.
        for flag in {"oneway", "reversed"} & edge.keys():
            edge[flag] = {"1": "True", "0": "False"}.get(edge[flag], edge[flag])
        found.append((edge["u"], edge["v"], edge, line))
    node_tags = {node: tags for node, (_, tags) in known.items()}
    return network_of_edges(
        found, positions, edges.file, directed=directed, main_roads=options.main_roads, node_tags=node_tags
    )
