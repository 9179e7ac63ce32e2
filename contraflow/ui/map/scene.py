"""What the map is to show, and the same as JSON for `static/main.js`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from contraflow.model import Network, Plan, Scenario, Setup, decompose

from .places import corners, place_bounds


@dataclass(frozen=True)
class Focus:
    """Roads or a junction that the map picks out and moves to."""

    arcs: tuple[int, ...] = ()
    node: int | None = None


@dataclass(frozen=True)
class Mark:
    node: int
    label: str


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
