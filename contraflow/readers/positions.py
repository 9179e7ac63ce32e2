"""Node files, road shapes and coordinate systems."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ..model import Network, NetworkError
from ..model.arrays import Floats
from ..model.geometry import Point
from ..model.plausibility import map_metres
from .assemble import count
from .options import METRES, ReadOptions, setting
from .tables.sheets import read_table
from .tables.table import Names, Table, has_title, shown
from .text import beginning, decode, parse_json
from .unpack import File

NODE_ID: Names = ("nodeid", "node", "id", "osmid", "n", "name")
X: Names = ("lon", "longitude", "lng", "long", "xcoord", "x", "xcoordinate", "easting")
Y: Names = ("lat", "latitude", "ycoord", "y", "ycoordinate", "northing")
SHAPE: Names = ("geometry", "wkt", "geom")
LONG_LINK_METRES = 3000
# PROJ would open the grid or the definition at such a path or address.
_NAMES_A_FILE = re.compile(
    r"""(?ix) (grids|init|file|model) \s*=\s* ("[^"]*|\S*) [/\\]
    | (PARAMETERFILE\s*[\[(]\s*"[^"]*"|PROJ4_GRIDS") \s*,\s* "[^"]*[/\\] | \A\s*\{"""
)
_LINES = ("LINESTRING", "MULTILINESTRING")


def is_node_header(header: Sequence[str]) -> bool:
    return all(has_title(header, names) for names in (NODE_ID, X, Y))


def table_positions(table: Table) -> dict[str, Point]:
    id_column = table.require(NODE_ID, "node_id")
    x, y = (
        table.numbers(table.require(names, title), required=True, signed=True).tolist()
        for names, title in ((X, "x"), (Y, "y"))
    )
    positions: dict[str, Point] = {}
    for row, (node, point) in enumerate(zip(table.ids(id_column), zip(x, y, strict=True), strict=True)):
        if positions.setdefault(node, point) != point:
            raise table.error(row, id_column, f"{shown(node)} is listed twice. Keep one of its rows.")
    return positions


def read_node_file(file: File, options: ReadOptions) -> dict[str, Point]:
    """A table of id, x and y, or GeoJSON points."""
    start = beginning(file.data)
    if start.startswith("{"):
        return _geojson_points(file)
    if re.match(r"(?i)(node|\d+)[ \t]+[-\w.]+[ \t]+[-\w.]+[ \t;]*[\r\n]", start):
        file = _tidy_tntp_nodes(file, options)
    table = read_table(file, is_node_header, options)
    if table is None:
        raise NetworkError(f"{file.name} is not a node file. It needs the columns node, x and y.")
    return table_positions(table)


def _tidy_tntp_nodes(file: File, options: ReadOptions) -> File:
    """TNTP mixes tabs and spaces, ends rows in a semicolon and may have no header."""
    text, _ = decode(file.data, file.name, options.encoding)
    text = re.sub(r"[ \t;]+", " ", text.lstrip())
    return File(file.name, (f"node x y\n{text}" if text[0].isdigit() else text).encode("utf-8-sig"))


def _geojson_points(file: File) -> dict[str, Point]:
    positions = {}
    try:
        for feature in parse_json(file.data, file.name)["features"]:
            properties = {key.lower().replace("_", ""): value for key, value in feature["properties"].items()}
            node = next((properties[name] for name in NODE_ID if name in properties), None)
            x, y, *_ = feature["geometry"]["coordinates"]
            positions[str(feature["id"] if node is None else node)] = (float(x), float(y))
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise NetworkError(
            f"{file.name} is not a node file. Each feature must be a point with an 'id' property."
        ) from None
    return positions


def check_positions(nodes: Iterable[str], positions: dict[str, Point], file_name: str) -> None:
    if absent := [node for node in dict.fromkeys(nodes) if node not in positions]:
        raise NetworkError(
            f"{file_name} has no position for {count(len(absent), 'node')} of the network, such as "
            f"{shown(absent[0])}. Use the node file that belongs to this network."
        )


def table_lines(table: Table, column: int | None) -> list[list[Point]]:
    """The points of each row's WKT line; none for an empty cell."""
    if column is None:
        return [[] for _ in table.rows]
    cells = np.array([cell or None for cell in table.texts(column)], dtype=object)
    with np.errstate(invalid="ignore", over="ignore"):
        # Only lines reach the parser, which has no guard against deeply nested collections.
        plain = [cell if cell and cell[:15].upper().startswith(_LINES) else None for cell in cells]
        lines = shapely.from_wkt(np.array(plain, dtype=object), on_invalid="ignore")
    wrong = np.flatnonzero(shapely.is_missing(lines) & cells.astype(bool))
    if len(wrong):
        cause = "this is not a line. Write it as LINESTRING (x y, x y), or empty the cell."
        raise table.error(int(wrong[0]), column, cause)
    points = [(x, y) for x, y in shapely.get_coordinates(lines).tolist()]
    ends = np.cumsum(shapely.get_num_coordinates(lines)).tolist()
    return [points[start:end] for start, end in pairwise([0, *ends])]


def on_the_map(network: Network, crs: str | None, lengths: Floats | None = None) -> Network:
    """Positions in `crs` become longitude and latitude. Without it, a note says what they were taken for.

    `lengths` are the arcs' own, in any unit.
    """
    if not len(network.xy):
        return network
    if crs:
        xy, bends = (to_lon_lat(points, crs) for points in (network.xy, network.bends))
        return replace(network, xy=xy, bends=bends, geographic=True)
    if _look_like_degrees(np.concatenate([network.xy, network.bends])):
        note = "The coordinates name no system and were taken as longitude and latitude."
        mapped = replace(network, geographic=True, notes=(*network.notes, note))
        if lengths is None or not _contradict(lengths, map_metres(mapped)):
            return mapped
    note = (
        "The coordinates are not longitude and latitude, so the network is drawn as a diagram. "
        f"To put it on the map, set {setting('crs')}."
    )
    return replace(network, notes=(*network.notes, note))


def _contradict(lengths: Floats, on_map: Floats) -> bool:
    """Small numbers in miles or kilometres, taken for degrees, make every street a day's walk long."""
    both = (lengths > 0) & (on_map > 0)
    if not both.any() or np.median(on_map[both]) < LONG_LINK_METRES:
        return False
    metres_per_unit = np.median(on_map[both] / lengths[both])
    return not any(1 / 3 < metres_per_unit / metres < 3 for metres in METRES.values())


def _look_like_degrees(points: Floats) -> bool:
    # A sketch on squared paper is in range too, but has round numbers or lies next to (0, 0).
    in_range = (np.abs(points) <= (180, 90)).all() and np.ptp(points, axis=0).max() < 30
    return bool(in_range and (points.round(1) != points).any() and np.abs(points).max() > 2)


def to_lon_lat(points: Floats, crs: str) -> Floats:
    if crs.upper().removeprefix("EPSG:") not in ("4326", "WGS84"):
        import pyproj

        if _NAMES_A_FILE.search(crs):
            raise NetworkError(
                f"The coordinate system refers to another file. Set {setting('crs')} to an EPSG code."
            )
        try:
            system = pyproj.CRS(f"EPSG:{crs}" if crs.isdigit() else crs)
            transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise NetworkError(
                f"The coordinate system {shown(crs)} is not known. Set {setting('crs')} to an EPSG code."
            ) from None
        # pyproj takes an array of one number for that number, and warns.
        x, y = points.T.tolist() if len(points) == 1 else points.T
        points = np.column_stack(transformer.transform(x, y)).round(7)
    if not (np.abs(points) <= (180, 90)).all():
        raise NetworkError(
            f"The coordinates do not fit the system {shown(crs)}. Set {setting('crs')} to the right one."
        )
    return points
