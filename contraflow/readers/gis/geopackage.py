"""GeoPackages. Views, virtual tables and computed columns are never evaluated."""

import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any

from ...model import NetworkError
from ..database import SQLITE, Database, opened
from ..tables.table import shown
from ..unpack import File
from .gdal import decode_shapes
from .layer import KINDS, LINES, MAX_FEATURES, POINTS, POLYGONS, Layer, Listed, check_amount, layer_of

_KIND_WORDS = {"POINT": POINTS, "POLYGON": POLYGONS, "SURFACE": POLYGONS, "STRING": LINES, "CURVE": LINES}
# GDAL draws a circular arc with a corner every four degrees.
_CIRCULAR = re.compile(
    rb"\x01(\x08\0|\xf0\x03|\xd8\x07|\xc0\x0b)\0[\0\x80]|\0[\0\x80]\0(\0\x08|\x03\xf0|\x07\xd8|\x0b\xc0)"
)
_ARC_GROWTH = 45
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
_COPY = """
    PRAGMA application_id = 1196444487;
    PRAGMA user_version = 10200;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name, srs_id INTEGER PRIMARY KEY, organization, organization_coordsys_id, definition, description
    );
    CREATE TABLE gpkg_contents (
        table_name, data_type, identifier, description, last_change, min_x, min_y, max_x, max_y, srs_id
    );
    CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m);
    CREATE TABLE shapes (fid INTEGER PRIMARY KEY, geom GEOMETRY);
    INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('shapes', 'features', -1);
    INSERT INTO gpkg_geometry_columns VALUES ('shapes', 'geom', 'GEOMETRY', -1, 2, 2);
"""


def is_geopackage(file: File) -> bool:
    if not file.data.startswith(SQLITE):
        return False
    with opened(file) as database:
        return file.data[68:70] == b"GP" or database.stores("gpkg_contents")


def list_geopackage(file: File) -> list[Listed]:
    with opened(file) as database:
        entries: list[tuple[Any, ...]] = []
        if database.stores("gpkg_geometry_columns"):
            wanted = ("table_name", "column_name", "geometry_type_name", "srs_id")
            entries = list(islice(database.rows("gpkg_geometry_columns", wanted), 1000))
        if not entries:
            raise NetworkError(
                f"{file.name} is a GeoPackage with no layer of shapes, only tiles or tables. "
                "Export a vector layer."
            )
        layers = [
            Listed(table, _kinds(str(kind)), database.count(table), partial(_read, file, table, column, srs))
            for table, column, kind, srs in entries
            if isinstance(table, str) and isinstance(column, str) and database.stores(table)
        ]
    if not layers:
        raise _computed(file, str(entries[0][0]))
    return layers


def _kinds(type_name: str) -> frozenset[str]:
    kind = next((kind for word, kind in _KIND_WORDS.items() if word in type_name.upper()), None)
    return frozenset([kind] if kind else KINDS)


def _read(file: File, table: str, column: str, srs: Any) -> Layer:
    with opened(file) as database:
        columns = database.columns(table)
        names = [name for name in columns if name.lower() != column.lower()]
        if len(names) == len(columns):
            raise _computed(file, table)
        check_amount(file.name, database.count(table), len(names))
        rows = list(islice(database.rows(table, [column, *names]), MAX_FEATURES))
        system = _system(database, srs)
    blobs = [row[0] if isinstance(row[0], bytes) and len(row[0]) > 8 else None for row in rows]
    check_amount(file.name, len(rows), corners=sum(_corners(blob) for blob in blobs if blob))
    geometries, _ = decode_shapes(file.name, {"gpkg": _shapes_only(blobs)})
    attributes = {name: [row[at] for row in rows] for at, name in enumerate(names, start=1)}
    return layer_of(table, file.name, geometries, attributes, system)


def _corners(blob: bytes) -> int:
    start = 8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7]
    kind = int.from_bytes(
        blob[start + 1 : start + 5], "little" if blob[start : start + 1] == b"\1" else "big"
    )
    curved = (kind & 0xFFFF) % 1000 > 6 and _CIRCULAR.search(blob, start)
    return (len(blob) - start) // 16 * (_ARC_GROWTH if curved else 1)


def _shapes_only(blobs: Sequence[bytes | None]) -> bytes:
    with closing(sqlite3.connect(":memory:")) as copy:
        copy.executescript(_COPY)
        copy.executemany("INSERT INTO shapes (geom) VALUES (?)", zip(blobs))
        copy.commit()
        return copy.serialize()


def _system(database: Database, srs: Any) -> str | None:
    wanted = ("srs_id", "organization", "organization_coordsys_id", "definition")
    for number, authority, code, definition in database.rows("gpkg_spatial_ref_sys", wanted):
        if number == srs and str(authority).upper() in ("EPSG", "ESRI"):
            return f"{authority.upper()}:{code}"
        if number == srs and re.match(r"(?!LOCAL_CS|ENGCRS)\w+\[", str(definition)):
            return str(definition)
    return None


def _computed(file: File, table: str) -> NetworkError:
    return NetworkError(
        f"The layer {shown(table)} of {file.name} is computed by a query instead of being stored. "
        "Export it to a new GeoPackage."
    )
