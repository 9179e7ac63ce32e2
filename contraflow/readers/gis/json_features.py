"""GeoJSON and Esri JSON. No link to a coordinate system or to a further page is followed."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model import NetworkError
from ..options import setting
from ..tables.table import shown
from ..text import beginning, parse_json
from ..unpack import File
from .gdal import decode_shapes
from .layer import Layer, Shapes, as_text, check_amount, columns_of, layer_of

_GEOJSON_SHAPES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_ESRI_SHAPES = {"rings": "Polygon", "paths": "Polyline", "points": "Multipoint", "x": "Point"}
_NUMBERS = re.compile(r"[-+\d.e,\[\] ]*")
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)


class _Invalid(ValueError):
    """Its message is fit to show."""


def is_json(file: File) -> bool:
    return bool(re.match(r'\{\s*["}]|\[\s*[{\]]', beginning(file.data)))


def read_json(data: bytes, file: str) -> list[Layer]:
    content = parse_json(data, file)
    stem = file.rpartition(".")[0] or file
    try:
        if isinstance(content, dict):
            _check_whole(content, file)
            if "featureSet" in (content.get("layers") or [{}])[0]:
                return [
                    _esri(each["featureSet"], str(each["layerDefinition"].get("name", stem)), file)
                    for each in content["layers"]
                ]
            first = (content.get("features") or [{}])[0]
            if "type" not in content and ("geometryType" in content or "attributes" in first):
                return [_esri(content, stem, file)]
            if "type" not in content and _ESRI_SHAPES.keys() & content.keys():
                return [_esri({"features": [{"geometry": content}]}, stem, file)]
        return [_geojson(content, stem, file)]
    except _MALFORMED as error:
        cause = f": {error}" if isinstance(error, _Invalid) else ""
        raise NetworkError(f"{file} is not valid GeoJSON or Esri JSON{cause}. Export it again.") from None


def _check_whole(content: dict[str, Any], file: str) -> None:
    if any((each or {}).get("exceededTransferLimit") for each in (content, content.get("properties"))):
        raise NetworkError(
            f"{file} is only the first page of the server's features. "
            "Download the whole layer, as a shapefile or a GeoPackage."
        )
    if isinstance(content.get("error"), dict):
        raise NetworkError(f"{file} is a server's error message, not map data. Download the layer again.")


def _geojson(content: Any, name: str, file: str) -> Layer:
    features = list(_features(content))
    check_amount(file, len(features))
    records = [each.get("properties") or {} for each in features]
    if features and all("id" in each for each in features):
        records = [{"id": each["id"]} | record for each, record in zip(features, records, strict=True)]
    marks = ",".join(
        f'{{"type":"Feature","properties":{{}},"geometry":{_geojson_shape(each.get("geometry"))}}}'
        for each in features
    )
    geometries = _decoded(file, "geojson", f'{{"type":"FeatureCollection","features":[{marks}]}}', features)
    if any(shape is None and _has_numbers(each) for shape, each in zip(geometries, features, strict=True)):
        raise _Invalid("a shape's coordinates do not fit its type")
    layer = layer_of(name, file, geometries, columns_of(records, file), None)
    return Layer(name, file, layer.geometries, layer.attributes, *_geojson_system(content, layer))


def _has_numbers(feature: dict[str, Any]) -> bool:
    return bool(re.search(r"\d", str((feature.get("geometry") or {}).get("coordinates"))))


def _features(item: Any) -> Iterator[dict[str, Any]]:
    if isinstance(item, list):
        for member in item:
            yield from _features(member)
    elif item is not None and item["type"] == "FeatureCollection":
        yield from _features(item["features"])
    elif item is not None:
        yield item if item["type"] == "Feature" else {"geometry": item}


def _geojson_shape(shape: Any) -> str:
    if shape is None:
        return "null"
    if shape["type"] == "GeometryCollection":
        members = ",".join(map(_geojson_shape, filter(None, shape["geometries"])))
        return f'{{"type":"GeometryCollection","geometries":[{members}]}}'
    if (kind := shape["type"]) not in _GEOJSON_SHAPES:
        raise _Invalid(f"{shown(as_text(kind))} is no type of shape or feature")
    return f'{{"type":"{kind}","coordinates":{_numbers(shape["coordinates"])}}}'


def _geojson_system(content: Any, layer: Layer) -> tuple[str | None, tuple[str, ...]]:
    """The system and the notes. QGIS and GDAL still write the `crs` member for a projected layer."""
    named = (content.get("crs") or {}).get("properties", {}) if isinstance(content, dict) else {}
    if name := named.get("name") or named.get("code"):
        return ("EPSG:4326" if str(name).endswith(("CRS84", ":4326")) else str(name)), layer.notes
    if named:
        note = f"{layer.file} links to its coordinate system, which was not opened. Set {setting('crs')}."
        return None, (*layer.notes, note)
    in_range = all(max(map(abs, each.bounds[::2])) <= 180 for each in layer.geometries[:100])
    return ("EPSG:4326" if in_range else None), layer.notes


def _esri(content: dict[str, Any], name: str, file: str) -> Layer:
    features = content["features"]
    check_amount(file, len(features))
    shapes = [each.get("geometry") or {} for each in features]
    if "transform" in content or any("curveRings" in each or "curvePaths" in each for each in shapes):
        raise NetworkError(f"{file} has curves or rounded coordinates. Export it as GeoJSON or a GeoPackage.")
    key = next((key for shape in shapes for key in _ESRI_SHAPES if key in shape), "rings")
    marks = ",".join(f'{{"attributes":{{}},"geometry":{_esri_shape(shape, key)}}}' for shape in shapes)
    copy = f'{{"geometryType":"esriGeometry{_ESRI_SHAPES[key]}","fields":[],"features":[{marks}]}}'
    geometries = _decoded(file, "json", copy, features)
    systems = (each.get("spatialReference") for each in (content, *shapes[:1]))
    reference: dict[str, Any] = next(filter(None, systems), {})
    code = reference.get("latestWkid") or reference.get("wkid")
    system = _esri_system(int(code)) if code else reference.get("wkt")
    records = [each.get("attributes") or {} for each in features]
    return layer_of(name, file, geometries, columns_of(records, file), system and str(system))


def _esri_system(code: int) -> str:
    return f"{'EPSG' if code < 32768 else 'ESRI'}:{code}"


def _esri_shape(shape: dict[str, Any], key: str) -> str:
    if shape.get(key) in (None, "NaN", []):
        return "null"
    if key == "x":
        return f'{{"x":{_numbers(shape["x"])},"y":{_numbers(shape["y"])}}}'
    lines = [shape[key]] if key == "points" else shape[key]
    flat = [[point[:2] for point in line] for line in lines]
    return f'{{"{key}":{_numbers(flat[0] if key == "points" else flat)}}}'


def _numbers(coordinates: Any) -> str:
    # Some exporters put numbers in quotation marks.
    text = json.dumps(coordinates, separators=(",", ":")).replace('"', "")
    if not _NUMBERS.fullmatch(text):
        raise _Invalid("a position is not a number")
    return text


def _decoded(file: str, extension: str, copy: str, features: list[Any]) -> Shapes:
    if not features:
        return np.empty(0, dtype=object)
    check_amount(file, len(features), corners=copy.count("["))
    geometries, _ = decode_shapes(file, {extension: copy.encode()})
    if len(geometries) != len(features):
        raise ValueError("a feature was lost")
    return geometries
