"""Keeps each browser tab's workspace in the cache folder, so that a reload or a restart loses nothing."""

import json
import logging
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import asdict, replace
from typing import Any
from weakref import WeakValueDictionary

from contraflow.model import ContraflowError
from contraflow.storage import workspaces
from contraflow.storage.setup_json import setup_from_json, setup_to_json

from .pins import Figures, Pin
from .tools import TOOLS
from .workspace import Step, Workspace

VERSION = 1
HISTORY_BYTES = 1_000_000
_PLAIN = ("time_limit", "tool", "tab", "radii")

_log = logging.getLogger(__name__)
# One writer keeps the saves in order, and keeps a large network's from holding up the page.
_writer = ThreadPoolExecutor(1, thread_name_prefix="contraflow-store")
_saving: WeakValueDictionary[str, Future[None]] = WeakValueDictionary()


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
        stored = json.loads(workspaces.path_of(key).read_bytes())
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
        workspaces.write(workspaces.path_of(key), json.dumps(stored).encode())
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
    return {"network": workspaces.store_network(step.network), "setup": setup_to_json(step.setup), **view}


def _read_step(stored: dict[str, Any]) -> Step:
    network = workspaces.read_network(stored["network"])
    return Step(network, setup_from_json(stored["setup"], network), stored.get("view", ""))


def _pin_json(pin: Pin) -> dict[str, Any]:
    return _step_json(pin) | {"name": pin.name, "figures": asdict(pin.figures)}


def _read_pin(stored: dict[str, Any]) -> Pin:
    step = _read_step(stored)
    return Pin(stored["name"], step.network, step.setup, Figures(**stored["figures"]))
