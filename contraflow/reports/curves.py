"""Vehicles safe over time."""

from dataclasses import dataclass

import numpy as np

from ..model import Flow, Front, Plan, Scenario, decompose
from ..model.arrays import Floats
from .words import duration, number, percent

NO_CONTRAFLOW = "No contraflow"
FULL_CONTRAFLOW = "Full contraflow"
THIS_PLAN = "This plan"


@dataclass(frozen=True, eq=False)
class Curve:
    """The corners of a piecewise linear curve, from (0, 0) to everyone safe."""

    times: Floats
    safe: Floats

    def safe_by(self, time: float) -> float:
        return float(np.interp(time, self.times, self.safe))

    def time_for(self, share: float) -> float:
        """When this share (above 0, up to 1) of the vehicles is safe."""
        # The curve is flat until the first arrival, and only the rising part can be inverted.
        rising = slice(int(np.flatnonzero(self.safe <= 0)[-1]), None)
        return float(np.interp(share * self.safe[-1], self.safe[rising], self.times[rising]))


def evacuation_curve(scenario: Scenario, flow: Flow) -> Curve:
    """Σ rate · max(0, θ − chain time) over the flow's chains, up to its horizon."""
    chains = decompose(scenario, flow)
    arrivals = np.array([chain.time for chain in chains])
    rates = np.array([chain.rate for chain in chains]) / scenario.network.capacity_period
    times = np.unique(np.concatenate([[0.0, flow.horizon], arrivals[arrivals < flow.horizon]]))
    safe = np.maximum(times[:, None] - arrivals, 0) @ rates
    # The last value differs from the flow's own by round-off only, and "all" must be exactly all.
    safe[-1] = flow.evacuated
    return Curve(times, np.minimum(safe, flow.evacuated))


def evacuation_curves(front: Front, plan: Plan) -> dict[str, Curve]:
    """The plan's curve, then the baselines'. No contraflow is left out where it has no way out."""
    flows = {THIS_PLAN: plan.flow, NO_CONTRAFLOW: front.no_contraflow, FULL_CONTRAFLOW: front.full_contraflow}
    return {name: evacuation_curve(front.scenario, flow) for name, flow in flows.items() if flow is not None}


def milestones(front: Front, plan: Plan, deadline: float | None = None) -> list[dict[str, str]]:
    """One row of text per curve: its 90% and 100% times, and how many are out by the deadline."""
    network = front.scenario.network
    rows = []
    for name, curve in evacuation_curves(front, plan).items():
        row = {
            "Case": name,
            "90% out": duration(network, curve.time_for(0.9)),
            "All out": duration(network, curve.time_for(1)),
        }
        if deadline is not None:
            row[f"Out by {duration(network, deadline)}"] = _out_by(curve, deadline)
        rows.append(row)
    return rows


def deadline_sentence(front: Front, plan: Plan, deadline: float) -> str:
    """How many vehicles are out by the deadline, with this plan and without contraflow."""
    scenario = front.scenario
    with_plan = _out_by(evacuation_curve(scenario, plan.flow), deadline)
    without = "none"
    if front.no_contraflow is not None:
        without = _out_by(evacuation_curve(scenario, front.no_contraflow), deadline)
    when = "time " * (not scenario.network.road_units) + duration(scenario.network, deadline)
    return f"Vehicles out by {when}: {with_plan} with this plan, {without} with no contraflow."


def _out_by(curve: Curve, deadline: float) -> str:
    safe, total = curve.safe_by(deadline), curve.safe[-1]
    if safe >= total * (1 - 1e-9):
        return f"all {number(total, 0)}"
    # Rounded down, so that nearly all never reads as all.
    return f"{int(safe + 1e-9):,} ({percent(int(100 * safe / total + 1e-9) / 100)})"
