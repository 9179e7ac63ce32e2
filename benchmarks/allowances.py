"""Changes to the model that might make its plans stand up better to real drivers. Kept ones are undone."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.sparse import csgraph

from contraflow import Plan, Scenario, solver
from contraflow.model import Flow
from contraflow.model.arrays import Floats
from contraflow.model.trips import trips
from contraflow.simulation.demand import vehicle_count
from contraflow.simulation.layout import layout_of
from contraflow.simulation.trial import Trial
from contraflow.solver.residents import residents_plan

# Assumed, in seconds: the gap that a driver needs to join a main road, and what each further one adds.
GAP, FOLLOW_UP = 6.2, 3.3
GIVE_WAY_ROUNDS = 4


def with_crossings(scenario: Scenario, plan: Plan) -> Trial:
    """Vehicles take their ways out of a junction in the order in which they come, wherever from."""
    blind = replace(scenario, network=replace(scenario.network, xy=np.empty(0), geographic=False))
    drawn = trips(blind, plan.flow, vehicle_count(scenario))
    return Trial("plan", scenario, plan.flow, plan.saved_arcs, trips=drawn)


def with_queues(scenario: Scenario, plan: Plan) -> Trial:
    """Any number may wait at a junction."""
    assert plan.flow.schedule
    flow = replace(plan.flow, schedule=replace(plan.flow.schedule, without_queues=None))
    return Trial("plan", scenario, flow, plan.saved_arcs)


def giving_way(scenario: Scenario, plan: Plan) -> Trial:
    """A road whose traffic has to join a larger stream is planned down to what fits into the gaps."""
    trial, capacity = Trial("plan", scenario, plan.flow, plan.saved_arcs), scenario.network.capacity.copy()
    for _ in range(GIVE_WAY_ROUNDS):
        flow = trial.flow
        load = _load_on_gaps(scenario, flow)[flow.arcs]
        used = np.abs(flow.rates) / np.where(flow.rates < 0, scenario.reversed_capacity, 1)
        # Part of the way at a time, since the other streams change too.
        arcs, fits = flow.arcs[load > 1.05], (used / np.maximum(load, 1) ** 0.7)[load > 1.05]
        capacity[arcs] = np.minimum(capacity[arcs], np.maximum(fits, 150))
        narrower = replace(scenario, network=replace(scenario.network, capacity=capacity.copy()))
        trial = _planned_on(narrower, scenario, plan)
    return trial


def _load_on_gaps(scenario: Scenario, flow: Flow) -> Floats:
    """Per arc, its traffic over what it can get into the gaps in the streams of larger roads."""
    drawn, load = trips(scenario, flow, vehicle_count(scenario)), np.zeros(scenario.network.arc_count)
    times: dict[tuple[int, int], list[float]] = defaultdict(list)
    for step in np.setdiff1d(np.arange(len(drawn.arc)), drawn.first_step):
        times[drawn.arc[step - 1], drawn.arc[step]].append(drawn.enters[step])
    rates = {
        turn: 0.9 * len(each) / max(np.ptp(np.quantile(each, [0.05, 0.95])), flow.horizon / 3)
        for turn, each in times.items()
    }
    ahead: dict[int, float] = defaultdict(float)
    for arc, onto in sorted(rates, key=lambda turn: (-scenario.capacity[turn[0]], -rates[turn])):
        if (major := ahead[onto] / max(scenario.lanes[onto], 1)) > 0.003:
            gaps = major * np.exp(-major * GAP) / -np.expm1(-major * FOLLOW_UP)
            load[arc] += rates[arc, onto] / gaps / max(scenario.lanes[[arc, onto]].min(), 1)
        ahead[onto] += rates[arc, onto]
    return load


def with_headroom(scenario: Scenario, plan: Plan) -> Trial:
    """Roads are planned to 90% of their capacity, so that a blocked junction can catch up."""
    spare = replace(scenario, network=replace(scenario.network, capacity=0.9 * scenario.network.capacity))
    return _planned_on(spare, scenario, plan)


def without_detours(scenario: Scenario, plan: Plan) -> Trial:
    """Only junctions that take somebody less than a minute out of their way may be used."""
    network, layout = scenario.network, layout_of(scenario, plan.flow, plan.saved_arcs)
    left = np.minimum(layout.toward(scenario.safe_nodes).time, 1e12)
    lost = layout.graph(np.maximum(layout.time + left[layout.end] - left[layout.start], 0))
    far = csgraph.dijkstra(lost, indices=np.flatnonzero(scenario.leaving), min_only=True) > 60
    closed = np.setdiff1d(np.flatnonzero(far[network.tail] | far[network.head]), plan.saved_arcs)
    return _planned_on(replace(scenario.with_its_incident(), closed_arcs=closed.tolist()), scenario, plan)


def _planned_on(changed: Scenario, scenario: Scenario, plan: Plan) -> Trial:
    """Only the solver sees the change. The simulator gets the roads as they are."""
    found = solver.plan_for_path(changed, plan.saved_arcs)
    assert found
    return Trial("plan", scenario, found.flow, plan.saved_arcs)


def by_neighbourhood(scenario: Scenario, plan: Plan) -> Trial:
    """The residents' orders: one route for each neighbourhood."""
    orders = residents_plan(scenario, plan)
    drawn = orders.trips(scenario.network, vehicle_count(scenario))
    return Trial("plan", scenario, orders.plan.flow, plan.saved_arcs, trips=drawn)


ALLOWANCES = {
    "Undone: streams do not cross": with_crossings,
    "Undone: no long queue at a junction": with_queues,
    "Gaps for those who give way": giving_way,
    "10% headroom": with_headroom,
    "No detour over 1 min": without_detours,
    "One route per neighbourhood": by_neighbourhood,
}
