"""Searches and downloaded networks, kept in the user's cache folder. A cache that fails is an empty one."""

import contextlib
import hashlib
import json
import uuid
from pathlib import Path
from typing import Any, NamedTuple

from ..model import Network, NetworkError
from ..paths import cache_dir
from .networks import pack_network, unpack_network

VERSION = 1
KEPT = {"networks": 50, "labels": 50, "searches": 500}


class Saved(NamedTuple):
    key: str
    label: str


def key_of(*request: object) -> str:
    return hashlib.sha256(json.dumps(request).encode()).hexdigest()[:32]


def load_search(key: str) -> Any:
    with contextlib.suppress(OSError, ValueError):
        return json.loads((_folder("searches") / key).read_bytes())
    return None


def save_search(key: str, results: Any) -> None:
    _save("searches", key, json.dumps(results).encode())


def load_network(key: str) -> Network | None:
    with contextlib.suppress(OSError, NetworkError):
        return unpack_network((_folder("networks") / key).read_bytes())
    return None


def save_network(key: str, network: Network, label: str) -> None:
    _save("networks", key, pack_network(network))
    _save("labels", key, label.encode())


def saved_networks() -> list[Saved]:
    """Newest first."""
    with contextlib.suppress(OSError):
        return [
            Saved(path.name, path.read_text(encoding="utf-8", errors="replace"))
            for path in _newest_first("labels")
            if (_folder("networks") / path.name).exists()
        ]
    return []


def _folder(kind: str) -> Path:
    return cache_dir() / "downloads" / f"v{VERSION}" / kind


def _newest_first(kind: str) -> list[Path]:
    return sorted(_folder(kind).glob("[!.]*"), key=lambda path: path.stat().st_mtime_ns, reverse=True)


def _save(kind: str, key: str, content: bytes) -> None:
    with contextlib.suppress(OSError):
        _folder(kind).mkdir(parents=True, exist_ok=True)
        # Written beside it first, so that no reader sees half a file.
        draft = _folder(kind) / f".{uuid.uuid4().hex}"
        draft.write_bytes(content)
        draft.replace(_folder(kind) / key)
        for old in _newest_first(kind)[KEPT[kind] :]:
            old.unlink()
