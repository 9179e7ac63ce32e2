"""Keeps each browser tab's workspace in the cache folder, so that a reload or a restart loses nothing."""

import hashlib
import json
import logging
import os
import tempfile
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from contraflow.model import ContraflowError, Network
from contraflow.paths import cache_dir
from contraflow.readers.demos import DEMOS, demo_name, load_demo
from contraflow.readers.serial import pack_network, unpack_network
from contraflow.readers.setup_json import setup_from_json, setup_to_json

from .pins import Figures, Pin
from .tools import TOOLS
from .workspace import Step, Workspace

VERSION = 1
KEPT_DAYS = 30
KEPT_BYTES = 500_000_000
HISTORY_BYTES = 1_000_000
_PLAIN = ("time_limit", "tool", "tab", "radii")

_log = logging.getLogger(__name__)
# One writer keeps the saves in order, and keeps a large network's from holding up the page.
_writer = ThreadPoolExecutor(1, thread_name_prefix="contraflow-store")
_saving: WeakValueDictionary[str, Future[None]] = WeakValueDictionary()
# A reloaded page gets the network that its last session still holds, not a second copy.
_networks: WeakValueDictionary[str, Network] = WeakValueDictionary()


def contents(space: Workspace) -> tuple[Any, ...]:
    """A copy of what `save` stores, to tell whether it has changed."""
    lists = (list(each) for each in (space.past, space.future, space.pins))
    return space.now, *lists, space.time_limit, space.tool, space.tab, dict(space.radii)


def save(key: str, space: Workspace) -> None:
    copy = replace(space, past=list(space.past), future=list(space.future), pins=list(space.pins))
    if earlier := _saving.get(key):
        earlier.cancel()
    _saving[key] = _writer.submit(_save, key, copy)


def load(key: str) -> Workspace | None:
    """None if nothing usable is stored under the key."""
    if pending := _saving.get(key):
        wait([pending])
    try:
        stored = json.loads(_path(key).read_bytes())
        if stored["version"] != VERSION or stored["tool"] not in TOOLS:
            return None
        return Workspace(
            now=_read_step(stored["now"]),
            past=[_read_step(each) for each in stored["past"]],
            future=[_read_step(each) for each in stored["future"]],
            pins=[_read_pin(each) for each in stored["pins"]],
            **{name: stored[name] for name in _PLAIN},
        )
    except (OSError, ValueError, KeyError, TypeError, ContraflowError):
        return None


def _save(key: str, space: Workspace) -> None:
    try:
        stored = {
            "version": VERSION,
            "now": _step_json(space.now),
            "past": _nearest_steps(space.past),
            "future": _nearest_steps(space.future),
            "pins": [_pin_json(pin) for pin in space.pins],
        } | {name: getattr(space, name) for name in _PLAIN}
        _write(_path(key), json.dumps(stored).encode())
    except Exception:
        _log.exception("The workspace could not be saved, so a reload would lose it")


def _nearest_steps(steps: list[Step]) -> list[dict[str, Any]]:
    """The end of a history. With detailed outlines, all of it would be too much to write on every click."""
    kept: list[dict[str, Any]] = []
    size = 0
    for step in reversed(steps):
        stored = _step_json(step)
        if (size := size + len(json.dumps(stored))) > HISTORY_BYTES:
            break
        kept.insert(0, stored)
    return kept


def _step_json(step: Step | Pin) -> dict[str, Any]:
    view = {"view": step.view} if isinstance(step, Step) else {}
    return {"network": _store_network(step.network), "setup": setup_to_json(step.setup), **view}


def _read_step(stored: dict[str, Any]) -> Step:
    network = _read_network(stored["network"])
    return Step(network, setup_from_json(stored["setup"], network), stored.get("view", ""))


def _pin_json(pin: Pin) -> dict[str, Any]:
    return _step_json(pin) | {"name": pin.name, "figures": asdict(pin.figures)}


def _read_pin(stored: dict[str, Any]) -> Pin:
    step = _read_step(stored)
    return Pin(stored["name"], step.network, step.setup, Figures(**stored["figures"]))


def _store_network(network: Network) -> str:
    if name := demo_name(network):
        return name
    name = _digest(repr((network.fingerprint, network.name, network.credit, network.notes)))
    _networks[name] = network
    path = _folder() / f"{name}.network.json.gz"
    if path.exists():
        path.touch()
    else:
        _write(path, pack_network(network))
    return name


def _read_network(name: str) -> Network:
    if name in DEMOS:
        return load_demo(name)[0]
    network = _networks.get(name) or unpack_network((_folder() / f"{name}.network.json.gz").read_bytes())
    _networks[name] = network
    return network


def _write(path: Path, data: bytes) -> None:
    is_new = not path.exists()
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}.draft")
    draft.write_bytes(data)
    draft.replace(path)
    if is_new:
        _prune(path.parent)


def _prune(folder: Path) -> None:
    """Forget what has not been used for a month, and the oldest of the rest if there is too much."""
    files = sorted(((path.stat(), path) for path in folder.iterdir()), key=lambda each: -each[0].st_mtime)
    total = 0
    for status, path in files:
        total += status.st_size
        if total > KEPT_BYTES or status.st_mtime < time.time() - KEPT_DAYS * 86_400:
            path.unlink(missing_ok=True)


def _path(key: str) -> Path:
    return _folder() / f"{_digest(key)}.json"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def _folder() -> Path:
    return _writable(cache_dir() / "workspaces")


@cache
def _writable(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="contraflow-"))
    return folder
