"""Vehicles safe over time."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..model import Flow, Front, Plan, Scenario, decompose
from ..model.arrays import Floats
from .memory import remembered
from .words import duration, number, share_of

NO_CONTRAFLOW = "No contraflow"
FULL_CONTRAFLOW = "Full contraflow"
THIS_PLAN = "This plan"
READY = "Ready to leave"


@dataclass(frozen=True, eq=False)
class Curve:
    """The corners of a piecewise linear curve, from (0, 0) to everyone safe."""

    times: Floats
    safe: Floats

    def safe_by(self, time: float) -> float:
        return float(np.interp(time, self.times, self.safe))

    def time_for(self, share: float) -> float:
        """When this share (above 0, up to 1) of the vehicles is safe."""
        wanted = share * self.safe[-1]
        # The curve may be flat in places, so the first corner that reaches the share is looked for.
        after = min(int(np.searchsorted(self.safe, wanted * (1 - 1e-12))), len(self.safe) - 1)
        rising = slice(max(after - 1, 0), after + 1)
        return float(
            self.times[-1] if share >= 1 else np.interp(wanted, self.safe[rising], self.times[rising])
        )

    def thinned(self) -> "Curve":
        """For drawing: without the corners that are too slight to see."""
        size = np.array([self.times[-1] or 1.0, self.safe[-1] or 1.0])
        line = shapely.linestrings(np.column_stack([self.times, self.safe]) / size)
        return Curve(
            *(shapely.get_coordinates(shapely.simplify(line, 0.001, preserve_topology=False)) * size).T
        )


@remembered
def evacuation_curve(scenario: Scenario, flow: Flow) -> Curve:
    """The schedule's arrivals; without one, Σ rate · max(0, θ − chain time) over the flow's chains."""
    if flow.schedule is not None:
        times, safe = flow.schedule.arrivals.cumulative
        early = times < flow.horizon * (1 - 1e-12)
        return Curve(
            np.concatenate([[0.0], times[early], [flow.horizon]]),
            np.concatenate([[0.0], np.minimum(safe[early], flow.evacuated), [flow.evacuated]]),
        )
    chains = decompose(scenario, flow)
    arrivals = np.array([chain.time for chain in chains])
    rates = np.array([chain.rate for chain in chains]) / scenario.network.capacity_period
    times = np.unique(np.concatenate([[0.0, flow.horizon], arrivals[arrivals < flow.horizon]]))
    safe = np.maximum(times[:, None] - arrivals, 0) @ rates
    # The last value differs from the flow's own by round-off only, and "all" must be exactly all.
    safe[-1] = flow.evacuated
    return Curve(times, np.minimum(safe, flow.evacuated))


def time_90(scenario: Scenario, flow: Flow) -> float:
    """When nine in ten of those who have a way out are safe."""
    return evacuation_curve(scenario, flow).time_for(0.9)


def ready_curve(scenario: Scenario) -> Curve | None:
    """The vehicles that are ready to leave, which no plan can beat. None if all are ready at once."""
    departures = scenario.departures
    if departures.at_once:
        return None
    shares = np.array((0.0, 0.0, *departures.shares))
    return Curve(np.array((0.0, departures.times[0], *departures.times)), shares * scenario.to_evacuate)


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
    who = "Of those with a way out, vehicles" if scenario.stranded else "Vehicles"
    return f"{who} out by {when}: {with_plan} with this plan, {without} with no contraflow."


def _out_by(curve: Curve, deadline: float) -> str:
    safe, total = curve.safe_by(deadline), curve.safe[-1]
    if safe >= total * (1 - 1e-9):
        return f"all {number(total, 0)}"
    return f"{int(safe + 1e-9):,} ({share_of(safe, total)})"
