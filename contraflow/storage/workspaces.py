"""What is kept of a browser tab's work on the main page, and its stored format."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from ..model import ContraflowError, Network, Setup
from . import workspace_folder as folder
from .setup_json import setup_from_json, setup_to_json

VERSION = 2
HISTORY_BYTES = 1_000_000
DEFAULT_TIME_LIMIT = 60.0
INSPECT = "inspect"

_PLAIN = ("time_limit", "tool", "tab", "part", "radii")
_TABS_OF_VERSION_1 = {
    "Reversals": ("Orders", "Corridors"),
    "Control": ("Orders", "Posts"),
    "Route": ("Orders", "Route"),
    "Bottlenecks": ("Bottlenecks", "One more lane"),
    "Curve": ("People", "Over time"),
}


@dataclass(frozen=True)
class Step:
    """A point in the history."""

    network: Network
    setup: Setup
    view: str
    """Names the map's pan and zoom: a new name makes the map move to the scenario."""


@dataclass(frozen=True)
class Figures:
    """Plain data, so that it is stored as it is and no pin has to be solved again."""

    picture: str
    rows: dict[str, str]
    time: float
    curve_times: list[float]
    curve_safe: list[float]


@dataclass(frozen=True, eq=False)
class Pin:
    """A scenario set aside for comparison, with the answer that it had."""

    name: str
    network: Network
    setup: Setup
    figures: Figures


@dataclass(eq=False)
class Work:
    now: Step
    past: list[Step] = field(default_factory=list)
    future: list[Step] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    time_limit: float = DEFAULT_TIME_LIMIT
    tool: str = INSPECT
    tab: str | None = None
    part: str | None = None
    """Of a tab that has several."""
    radii: dict[str, float] = field(default_factory=dict)
    """By role, the radius that the last circle had."""


def save_work(key: str, work: Work) -> None:
    stored = {
        "version": VERSION,
        "now": _step_json(work.now),
        "past": _nearest_steps(work.past),
        "future": _nearest_steps(work.future),
        "pins": [_pin_json(pin) for pin in work.pins],
    } | {name: getattr(work, name) for name in _PLAIN}
    folder.write(folder.path_of(key), json.dumps(stored).encode())


def load_work(key: str) -> Work | None:
    """None if nothing usable is stored under the key."""
    try:
        stored = json.loads(folder.path_of(key).read_bytes())
        if stored["version"] == 1:
            stored = _from_version_1(stored)
        if stored["version"] != VERSION:
            return None
        return Work(
            now=_read_step(stored["now"]),
            past=[_read_step(each) for each in stored["past"]],
            future=[_read_step(each) for each in stored["future"]],
            pins=[_read_pin(each) for each in stored["pins"]],
            **{name: stored[name] for name in _PLAIN},
        )
    except (OSError, ValueError, KeyError, TypeError, ContraflowError):
        return None


def _from_version_1(stored: dict[str, Any]) -> dict[str, Any]:
    tab, part = _TABS_OF_VERSION_1.get(stored["tab"], (stored["tab"], None))
    # The page rested on this tool, so nobody had chosen it.
    was_resting = stored["tool"] == "danger" and stored["now"]["setup"]["danger"]
    return stored | {
        "version": 2,
        "tab": tab,
        "part": part,
        "tool": INSPECT if was_resting else stored["tool"],
    }


def _nearest_steps(steps: Sequence[Step]) -> list[dict[str, Any]]:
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
    return {"network": folder.store_network(step.network), "setup": setup_to_json(step.setup), **view}


def _read_step(stored: dict[str, Any]) -> Step:
    network = folder.read_network(stored["network"])
    return Step(network, setup_from_json(stored["setup"], network), stored.get("view", ""))


def _pin_json(pin: Pin) -> dict[str, Any]:
    return _step_json(pin) | {"name": pin.name, "figures": asdict(pin.figures)}


def _read_pin(stored: dict[str, Any]) -> Pin:
    step = _read_step(stored)
    return Pin(stored["name"], step.network, step.setup, Figures(**stored["figures"]))
