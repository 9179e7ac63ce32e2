"""Danger and safe areas from GeoJSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model import NetworkError, Polygon, ScenarioError
from ...model.geometry import Ring
from ..positions import to_lon_lat
from ..text import parse_json
from ..unpack import MEGABYTE

MAX_AREA_BYTES = 20 * MEGABYTE
MAX_AREAS = 2000
_NAME = "The area file"


def read_areas(data: bytes) -> tuple[Polygon, ...]:
    """Every polygon in the file, in longitude and latitude. Points and lines are passed over."""
    if len(data) > MAX_AREA_BYTES:
        raise ScenarioError(f"{_NAME} is over {MAX_AREA_BYTES // MEGABYTE} MB. Simplify its outlines.")
    try:
        content = parse_json(data, _NAME)
        outlines = list(_outlines(content))
        if len(outlines) > MAX_AREAS:
            raise ScenarioError(f"{_NAME} has over {MAX_AREAS:,} polygons. Merge or remove some.")
        crs = _named_system(content)
        areas = tuple(Polygon(tuple(_ring(ring, crs) for ring in rings)) for rings in outlines)
    except NetworkError as error:
        raise ScenarioError(str(error)) from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise ScenarioError(f"{_NAME} is not valid GeoJSON. Export it again as GeoJSON polygons.") from None
    if not areas:
        raise ScenarioError(f"{_NAME} has no polygon. Export the area as a polygon, not as points or lines.")
    return areas


def _outlines(item: Any) -> Iterator[list[Any]]:
    if item is None:
        return
    if isinstance(item, list):
        for member in item:
            yield from _outlines(member)
    elif item["type"] == "Polygon":
        yield from filter(None, [item["coordinates"]])
    elif item["type"] == "MultiPolygon":
        yield from filter(None, item["coordinates"])
    else:
        yield from _outlines(item.get("features") or item.get("geometries") or item.get("geometry"))


def _named_system(content: Any) -> str | None:
    """QGIS and GDAL still write the `crs` member for a projected layer."""
    name = content["crs"]["properties"]["name"] if isinstance(content, dict) and content.get("crs") else None
    return None if name is None or name.endswith(("CRS84", ":4326")) else name


def _ring(corners: list[Any], crs: str | None) -> Ring:
    points = np.array([corner[:2] for corner in corners], dtype=float)
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError("not a list of positions")
    try:
        points = to_lon_lat(points, crs or "EPSG:4326")
    except NetworkError:
        raise ScenarioError(
            f"{_NAME}'s corners are not longitude and latitude. Export it in WGS 84 (EPSG:4326)."
        ) from None
    return tuple((lon, lat) for lon, lat in points.tolist())
