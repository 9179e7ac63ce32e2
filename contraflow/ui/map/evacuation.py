"""The homes and the plan, as JSON for the map."""

import hashlib
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from contraflow.model import Plan, Scenario
from contraflow.model.arrays import Floats
from contraflow.model.chains import schedule_of

_plans: WeakKeyDictionary[Plan, dict[str, Any]] = WeakKeyDictionary()


@lru_cache(maxsize=32)
def homes_json(scenario: Scenario) -> dict[str, Any]:
    nodes = np.flatnonzero(scenario.vehicles)
    return {
        "nodes": nodes.tolist(),
        "vehicles": _rounded(scenario.vehicles[nodes], 4),
        "stranded": nodes[scenario.leaving[nodes] == 0].tolist(),
    }


def plan_json(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    """Kept for as long as the plan is."""
    found = _plans.get(plan)
    if found is None:
        found = _plans[plan] = _describe(scenario, plan)
    return found


def digest(*arrays: np.ndarray) -> str:
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:16]


def _describe(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    network, flow = scenario.network, plan.flow
    schedule = schedule_of(scenario, flow)
    arrived = schedule.arrivals.totals(len(network.nodes))
    last_out = schedule.departures.last_end(len(network.nodes))
    return {
        "id": digest(flow.arcs, flow.rates, last_out, arrived, np.array(plan.saved_arcs)),
        "arcs": flow.arcs.tolist(),
        "rates": _rounded(flow.rates, 5),
        "vehicles": _rounded(np.abs(schedule.moves.totals(network.arc_count)[flow.arcs]), 5),
        "saved": list(map(int, plan.saved_arcs)),
        "horizon": plan.quickest_time,
        "evacuated": flow.evacuated,
        # In the order of `homes_json`.
        "clear": _rounded(last_out[np.flatnonzero(scenario.vehicles)], 5),
        "sheltered": [float(arrived[nodes].sum()) for nodes in scenario.shelter_nodes],
    }


def _rounded(values: Floats, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values.tolist()]
