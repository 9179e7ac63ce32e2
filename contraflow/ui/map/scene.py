"""What the map is to show, and the same as JSON for `static/main.js`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from contraflow.model import Network, Plan, Scenario, Setup
from contraflow.model.trips import Trips

from .evacuation import homes_json, plan_json
from .places import corners, place_bounds, places_json


@dataclass(frozen=True)
class Focus:
    """Roads, a junction or a group of homes that the map picks out and moves to."""

    arcs: tuple[int, ...] = ()
    node: int | None = None
    nodes: tuple[int, ...] = ()


@dataclass(frozen=True)
class Mark:
    """A numbered junction. The map shows `note` when it is pointed at."""

    node: int
    label: str
    kind: Literal["post", "crossing"] = "post"
    note: str = ""


@dataclass(frozen=True)
class Stretch:
    """Roads that the map picks out, with a few words beside them."""

    arcs: tuple[int, ...]
    label: str = ""


@dataclass(frozen=True)
class Neighbourhood:
    name: str
    nodes: tuple[int, ...]
    """Its homes."""
    arcs: tuple[int, ...]
    """Its route, in any order. An arc is driven in the direction that the plan gives it."""
    note: str = ""
    """A few words under the name, such as when to leave."""
    label: str = ""
    """As the lists call it, such as "N1". By default its place in the scene, from 1."""


@dataclass(frozen=True, eq=False)
class Traffic:
    """A simulated evacuation, which Play runs instead of the plan's schedule."""

    name: str
    trips: Trips
    """Whatever never happens (`leaves`, `enters`, `arrives`) is inf. A vehicle may stay long on a road."""
    queues: Mapping[int, float] = field(default_factory=dict)
    """Per arc, how long a queue stands on it."""
    follows_plan: bool = True
    """False hides the plan while this plays, as for a run without contraflow."""


Layer = Literal["plan", "people", "clear", "neighbourhoods", "queues", "capacity"]


@dataclass(frozen=True, kw_only=True)
class Scene:
    network: Network
    setup: Setup
    scenario: Scenario | None
    plan: Plan | None
    final: bool
    """False while a search may still replace the plan."""
    tool: Mapping[str, Any]
    view: str
    """The map keeps its pan and zoom for as long as this stays the same."""
    received: tuple[str, int]
    """The last of the browser's events that has been dealt with."""
    summary: str
    focus: Focus | None = None
    marks: tuple[Mark, ...] = ()
    wants_bounds: bool = False
    layer: Layer = "plan"
    """The map turns to this layer whenever it changes. In between, the user may pick another."""
    bottlenecks: tuple[Stretch, ...] = ()
    hold_ups: tuple[Stretch, ...] = ()
    """The roads that hold up the last ones out."""
    neighbourhoods: tuple[Neighbourhood, ...] = ()
    traffic: Traffic | None = None

    def to_json(self) -> dict[str, Any]:
        network, setup, scenario, focus = self.network, self.setup, self.scenario, self.focus
        selected = focus.node if focus else None
        return {
            "tool": {"inspects": self.tool.get("name") == "inspect", **self.tool},
            "final": self.final,
            "view": self.view,
            "received": self.received,
            "summary": self.summary,
            "wants_bounds": self.wants_bounds,
            "layer": self.layer,
            "places": place_bounds(network, setup, scenario),
            **places_json(network, setup, scenario),
            "homes": homes_json(scenario) if scenario and scenario.from_home else None,
            "plan": plan_json(scenario, self.plan) if scenario and self.plan else None,
            "edits": _edits_json(setup, scenario),
            "marks": [
                {**vars(mark), "node": int(mark.node), "selected": bool(mark.node == selected)}
                for mark in self.marks
            ],
            "bottlenecks": _stretches_json(self.bottlenecks),
            "hold_ups": _stretches_json(self.hold_ups),
            "neighbourhoods": [
                {**vars(each), "nodes": _whole(each.nodes), "arcs": _whole(each.arcs)}
                | {"label": each.label or str(number)}
                for number, each in enumerate(self.neighbourhoods, 1)
            ],
            "traffic": self.traffic and _traffic_json(self.traffic),
            "focus": focus and _focus_json(network, focus),
        }


def _edits_json(setup: Setup, scenario: Scenario | None) -> dict[str, Any]:
    in_areas = set(scenario.closed_arcs if scenario else ()) - set(setup.closed_arcs)
    return {
        "closed": setup.closed_arcs,
        "in_closed_areas": sorted(in_areas),
        "fixed": setup.fixed_arcs,
        "lanes": setup.lane_counts,
    }


def _stretches_json(stretches: tuple[Stretch, ...]) -> list[dict[str, Any]]:
    return [{"arcs": _whole(each.arcs), "label": each.label} for each in stretches if len(each.arcs)]


def _traffic_json(traffic: Traffic) -> dict[str, Any]:
    # JSON has no infinity, so a queue that never clears lasts for -1.
    queues = [
        [int(arc), float(lasts) if lasts < np.inf else -1]
        for arc, lasts in traffic.queues.items()
        if lasts > 0
    ]
    return {"name": traffic.name, "queues": queues, "follows_plan": traffic.follows_plan}


def _focus_json(network: Network, focus: Focus) -> dict[str, Any] | None:
    nodes = _whole(focus.nodes if focus.node is None else (focus.node, *focus.nodes))
    points = np.vstack([network.xy[nodes], *(network.shape(arc) for arc in focus.arcs)])
    if not len(points):
        return None
    return {"id": str(hash(focus)), "arcs": _whole(focus.arcs), "nodes": nodes, "bounds": corners(points)}


def _whole(numbers: Iterable[int]) -> list[int]:
    return list(map(int, numbers))
