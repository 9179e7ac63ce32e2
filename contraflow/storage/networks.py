"""A whole network as JSON data: for the bundled networks, the download cache and scenario files."""

import gzip
import json
import zlib
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..model import Network, NetworkError
from ..model.network import ARC_DETAILS, MAX_VALUE
from ..model.water import Water
from ..paths import DATA_DIR

VERSION = 2
# A network with none of these is still written as version 1, which every release opens.
_SINCE_VERSION_2 = {"buildings", "ford", "in_town", "banned_turns", "water"}

_DESCRIPTIONS = {"name": str, "credit": str, "road_units": bool, "geographic": bool}
_REQUIRED = {"tail": np.int64, "head": np.int64, "capacity": np.float64, "time": np.float64}
# Arrays that are left out when they hold nothing but this value.
_OPTIONAL: dict[str, tuple[Any, Any]] = {
    **ARC_DETAILS,
    "through": (np.bool_, True),
    "bend_start": (np.int64, 0),
    "xy": (np.float64, np.nan),
    "bends": (np.float64, np.nan),
    "buildings": (np.float64, 0),
    "ford": (np.bool_, False),
    "in_town": (np.bool_, False),
}
_JSON_TYPES: dict[Any, set[type]] = {
    np.int64: {int},
    np.float64: {int, float, type(None)},
    np.bool_: {bool},
    object: {str},
}


def network_to_json(network: Network) -> dict[str, Any]:
    """Plain lists, numbers and text. Points are flattened to x, y, x, y…, and an unknown number is null."""
    data: dict[str, Any] = {"version": 1} | {key: getattr(network, key) for key in _DESCRIPTIONS}
    data |= {"notes": list(network.notes), "nodes": list(network.nodes)}
    data |= {key: _plain(getattr(network, key)) for key in _REQUIRED}
    for key, (_, absent) in _OPTIONAL.items():
        values = getattr(network, key)
        if not (np.isnan(values) if absent is np.nan else values == absent).all():
            data[key] = _plain(values)
    if network.banned_turns:
        data["banned_turns"] = [list(turn) for turn in network.banned_turns]
    if network.water:
        data["water"] = _water_to_json(network.water)
    if _SINCE_VERSION_2.intersection(data):
        data["version"] = 2
    return data


def _water_to_json(water: Water) -> dict[str, Any]:
    """An area is a list of rings, its outline first."""

    def points(line: shapely.Geometry) -> list[Any]:
        return _plain(shapely.get_coordinates(line))

    return {
        "areas": [[points(ring) for ring in shapely.get_rings(area)] for area in water.areas],
        "rivers": [points(river) for river in water.rivers],
    }


def _plain(values: np.ndarray) -> list[Any]:
    items = values.ravel().tolist()
    if values.dtype != np.float64:
        return items
    return [None if item != item else int(item) if item.is_integer() else item for item in items]


def network_from_json(data: Any) -> Network:
    if not isinstance(data, dict) or type(data.get("version")) is not int:
        raise _damaged("version")
    if data["version"] > VERSION:
        raise NetworkError("This network was saved by a newer Contraflow. Update Contraflow to open it.")
    fields: dict[str, Any] = {}
    for key, kind in _DESCRIPTIONS.items():
        fields[key] = data.get(key, kind())
        if type(fields[key]) is not kind or (kind is str and not _is_text(fields[key])):
            raise _damaged(key)
    fields["nodes"] = tuple(_array(data, "nodes", object))
    fields["notes"] = tuple(_array(data, "notes", object)) if "notes" in data else ()
    fields |= {key: _array(data, key, dtype) for key, dtype in _REQUIRED.items()}
    fields |= {key: _array(data, key, dtype) for key, (dtype, _) in _OPTIONAL.items() if key in data}
    for key in ("xy", "bends"):
        if len(fields.get(key, ())) % 2:
            raise _damaged(key)
    for key in ("lanes", "speed_kph", "length_m"):
        if key in fields and (fields[key] < 0).any():
            raise _damaged(key)
    turns = _lists(data.get("banned_turns", []), "banned_turns")
    fields["banned_turns"] = tuple(tuple(_checked(turn, "banned_turns", np.int64).tolist()) for turn in turns)
    if "water" in data:
        fields["water"] = _water_from_json(data["water"])
    return Network(**fields)


def _water_from_json(data: Any) -> Water:
    def points(values: Any, least: int) -> np.ndarray:
        flat = _checked(values, "water", np.float64)
        if len(flat) % 2 or len(flat) < 2 * least or not (np.abs(flat) <= MAX_VALUE).all():
            raise _damaged("water")
        return flat.reshape(-1, 2)

    if not isinstance(data, dict):
        raise _damaged("water")
    areas = [[points(ring, 4) for ring in area] for area in _lists(data.get("areas"), "water")]
    return Water(
        tuple(shapely.Polygon(outline, holes) for outline, *holes in areas),
        tuple(shapely.LineString(points(river, 2)) for river in _lists(data.get("rivers"), "water")),
    )


def _lists(values: Any, key: str) -> list[list[Any]]:
    if not isinstance(values, list) or not all(isinstance(each, list) and each for each in values):
        raise _damaged(key)
    return values


def _array(data: dict[str, Any], key: str, dtype: Any) -> np.ndarray:
    return _checked(data.get(key), key, dtype)


def _checked(values: Any, key: str, dtype: Any) -> np.ndarray:
    if not isinstance(values, list) or not set(map(type, values)) <= _JSON_TYPES[dtype]:
        raise _damaged(key)
    try:
        array = np.array(values, dtype=dtype)
    except OverflowError:
        raise _damaged(key) from None
    if (dtype is np.float64 and np.isinf(array).any()) or (dtype is object and not _is_text("".join(values))):
        raise _damaged(key)
    return array


def _is_text(text: str) -> bool:
    """JSON can spell half a surrogate pair, which no page or export could then encode."""
    return text.encode(errors="replace").decode() == text


def _damaged(key: str) -> NetworkError:
    return NetworkError(
        f"The saved network is damaged: its '{key}' is missing or wrong. Use another copy of the file."
    )


def pack_network(network: Network) -> bytes:
    """Gzipped JSON, the same bytes for the same network."""
    return _pack(network_to_json(network))


def pack_water(water: Water) -> bytes:
    return _pack(_water_to_json(water))


def _pack(data: dict[str, Any]) -> bytes:
    return gzip.compress(json.dumps(data, separators=(",", ":")).encode(), compresslevel=6, mtime=0)


def unpack_network(packed: bytes) -> Network:
    try:
        return network_from_json(json.loads(gzip.decompress(packed)))
    except (OSError, EOFError, ValueError, zlib.error):
        raise _damaged("content") from None


def bundled_network(name: str) -> Network:
    """A network in `data/`. One whose file was fixed before networks held water has its water beside it."""
    network = unpack_network((DATA_DIR / f"{name}.json.gz").read_bytes())
    beside = DATA_DIR / f"{name}.water.json.gz"
    if not beside.exists():
        return network
    return replace(network, water=_water_from_json(json.loads(gzip.decompress(beside.read_bytes()))))
