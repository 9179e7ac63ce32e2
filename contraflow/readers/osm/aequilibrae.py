"""An AequilibraE project database that was made from OpenStreetMap: its links, without the zones."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

from ...model import Network, NetworkError
from ...model.geometry import Point
from ..defaults import CLASS_DEFAULTS
from .limits import inflated
from .stretches import OSM_CREDIT
from .tags import Direction, Road, parse_lanes, parse_speed
from .ways import RoadMap

_STORED_TABLES = """
    SELECT count(*) FROM sqlite_master WHERE type = 'table' AND name IN ('links', 'nodes') AND rootpage > 0
"""
_OSM_IDS = "SELECT node_id, osm_id FROM nodes WHERE osm_id IS NOT NULL"
_LINKS = """
    SELECT link_id, a_node, b_node, direction, link_type, name,
           lanes_ab, speed_ab, lanes_ba, speed_ba, geometry
    FROM links WHERE modes LIKE '%c%'
"""
SPATIALITE_HEADER_BYTES = 47
_MAX_VALUE_BYTES = 2_000_000
_STEPS_PER_BYTE = 5


def read_aequilibrae(data: bytes, name: str, *, main_roads: bool = False) -> Network:
    roads = RoadMap(main_roads=main_roads)
    try:
        with closing(sqlite3.connect(":memory:")) as model:
            # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
            model.deserialize(data[:18] + b"\x01\x01" + data[20:])
            model.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _MAX_VALUE_BYTES)
            if model.execute(_STORED_TABLES).fetchone() != (2,):
                raise ValueError("no tables of links and nodes")
            _refuse_computed(model, name, len(data))
            osm_ids = dict(_rows(model, _OSM_IDS, name, len(data)))
            for link in sorted(_rows(model, _LINKS, name, len(data)), key=lambda link: link[0]):
                _add_link(roads, osm_ids, link)
    except (sqlite3.Error, struct.error, ValueError, TypeError, OverflowError) as error:
        raise NetworkError(
            f"{name} is not an AequilibraE project made from OpenStreetMap, or it is damaged ({error}). "
            "Export its network as GMNS."
        ) from None
    note = "Zones and their connectors were left out, and speeds were taken as km/h."
    return replace(roads.network(name, [note]), credit=f"{OSM_CREDIT}; from an AequilibraE model")


def _refuse_computed(model: sqlite3.Connection, name: str, size: int) -> None:
    """A generated column is a program, which could make any amount of data from none."""
    for table in ("links", "nodes"):
        if any(hidden for *_, hidden in model.execute(f"PRAGMA table_xinfo({table})")):
            raise NetworkError(
                f"The {table} of {name} have a generated column, which is computed rather than stored and "
                "could be too large to read. Export its network as GMNS."
            )
    model.set_progress_handler(lambda: 1, min(100_000 + _STEPS_PER_BYTE * size, 2**31 - 1))


def _rows(model: sqlite3.Connection, query: str, name: str, size: int) -> Iterator[tuple[Any, ...]]:
    """A column's default is stored once and read for every row, so the rows could outgrow the file."""
    for row in model.execute(query):
        size -= sum(len(value) for value in row if isinstance(value, str | bytes))
        if size < 0:
            raise inflated(name)
        yield row


def _add_link(roads: RoadMap, osm_ids: dict[int, int], link: tuple[Any, ...]) -> None:
    link_id, start, end, direction, road_class, street, *values, geometry = link
    if road_class not in CLASS_DEFAULTS:
        return
    along, against = (
        Direction(parse_lanes(str(lanes)), parse_speed(str(speed)))
        for lanes, speed in (values[:2], values[2:])
    )
    line = _spatialite_line(geometry)
    # The model has no ids for the points between junctions.
    bends = [-len(roads.positions) - step for step in range(1, len(line) - 1)]
    nodes = [int(osm_ids.get(start, start)), *bends, int(osm_ids.get(end, end))]
    roads.positions.update(zip(nodes, line, strict=True))
    street = str(street or "").strip()
    road = Road(road_class, street, along if direction >= 0 else None, against if direction <= 0 else None)
    roads.add(link_id, nodes, road)


def _spatialite_line(blob: bytes) -> list[Point]:
    points = struct.iter_unpack("<2d", blob[SPATIALITE_HEADER_BYTES:-1])
    return [(round(lon, 6), round(lat, 6)) for lon, lat in points]
