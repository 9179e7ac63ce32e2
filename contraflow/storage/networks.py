"""A whole network as JSON data: for the bundled networks, the download cache and scenario files."""

import gzip
import json
import zlib
from typing import Any

import numpy as np

from ..model import Network, NetworkError
from ..model.network import ARC_DETAILS

VERSION = 1

_DESCRIPTIONS = {"name": str, "credit": str, "road_units": bool, "geographic": bool}
_REQUIRED = {"tail": np.int64, "head": np.int64, "capacity": np.float64, "time": np.float64}
# Arrays that are left out when they hold nothing but this value.
_OPTIONAL: dict[str, tuple[Any, Any]] = {
    **ARC_DETAILS,
    "through": (np.bool_, True),
    "bend_start": (np.int64, 0),
    "xy": (np.float64, np.nan),
    "bends": (np.float64, np.nan),
}
_JSON_TYPES: dict[Any, set[type]] = {
    np.int64: {int},
    np.float64: {int, float, type(None)},
    np.bool_: {bool},
    object: {str},
}


def network_to_json(network: Network) -> dict[str, Any]:
    """Plain lists, numbers and text. Points are flattened to x, y, x, y…, and an unknown number is null."""
    data: dict[str, Any] = {"version": VERSION} | {key: getattr(network, key) for key in _DESCRIPTIONS}
    data |= {"notes": list(network.notes), "nodes": list(network.nodes)}
    data |= {key: _plain(getattr(network, key)) for key in _REQUIRED}
    for key, (dtype, absent) in _OPTIONAL.items():
        values = getattr(network, key)
        if not (np.isnan(values) if dtype is np.float64 else values == absent).all():
            data[key] = _plain(values)
    return data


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
    return Network(**fields)


def _array(data: dict[str, Any], key: str, dtype: Any) -> np.ndarray:
    values = data.get(key)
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
    text = json.dumps(network_to_json(network), separators=(",", ":"))
    return gzip.compress(text.encode(), compresslevel=6, mtime=0)


def unpack_network(packed: bytes) -> Network:
    try:
        return network_from_json(json.loads(gzip.decompress(packed)))
    except (OSError, EOFError, ValueError, zlib.error):
        raise _damaged("content") from None
