"""What the map is to show, and the same as JSON for `static/main.js`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from contraflow.model import Network, Plan, Scenario, Setup, decompose
from contraflow.model.trips import Trips

from .places import corners, place_bounds


@dataclass(frozen=True)
class Focus:
    """Roads or a junction that the map picks out and moves to."""

    arcs: tuple[int, ...] = ()
    node: int | None = None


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
        network, setup, focus = self.network, self.setup, self.focus
        selected = focus.node if focus else None
        return {
            "tool": dict(self.tool),
            "final": self.final,
            "view": self.view,
            "received": self.received,
            "summary": self.summary,
            "wants_bounds": self.wants_bounds,
            "places": place_bounds(network, setup),
            "plan": _plan_json(self.scenario, self.plan) if self.scenario and self.plan else None,
            "edits": {"closed": setup.closed_arcs, "fixed": setup.fixed_arcs, "lanes": setup.lane_counts},
            "marks": [[*network.xy[mark.node], mark.label, mark.node == selected] for mark in self.marks],
            "focus": focus and _focus_json(network, focus),
        }


@lru_cache(maxsize=32)
def _plan_json(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    network = scenario.network
    chains = []
    for chain in decompose(scenario, plan.flow):
        arcs = np.array(chain.arcs)
        steps = np.where(network.tail[arcs] == chain.nodes[:-1], arcs, ~arcs)
        chains.append([chain.rate / network.capacity_period, steps.tolist()])
    return {
        "arcs": plan.flow.arcs.tolist(),
        "rates": [float(f"{rate:.5g}") for rate in plan.flow.rates.tolist()],
        "saved": list(map(int, plan.saved_arcs)),
        "chains": chains,
        "horizon": plan.quickest_time,
        "evacuated": plan.flow.evacuated,
    }


def _focus_json(network: Network, focus: Focus) -> dict[str, Any]:
    points = [network.shape(arc) for arc in focus.arcs] or [network.xy[focus.node]]
    return {"id": repr(focus), "arcs": list(map(int, focus.arcs)), "bounds": corners(np.vstack(points))}
