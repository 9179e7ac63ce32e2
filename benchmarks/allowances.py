"""Changes to the model that might make its plans stand up better to real drivers."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csgraph

from contraflow import Plan, Scenario, solver
from contraflow.simulation.demand import vehicle_count
from contraflow.simulation.layout import layout_of
from contraflow.simulation.trial import Trial
from contraflow.solver.residents import residents_plan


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
    return _planned_on(replace(scenario, closed_arcs=closed.tolist()), scenario, plan)


def _planned_on(changed: Scenario, scenario: Scenario, plan: Plan) -> Trial:
    """Only the solver sees the change. The simulator gets the roads as they are."""
    found = solver.plan_for_path(changed, plan.saved_arcs)
    assert found
    return Trial("plan", scenario, found.flow, plan.saved_arcs)


def by_neighbourhood(scenario: Scenario, plan: Plan) -> Trial:
    """The residents' orders: one route for each neighbourhood."""
    orders = residents_plan(scenario, plan)
    trips = orders.trips(scenario.network, vehicle_count(scenario))
    return Trial("plan", scenario, orders.plan.flow, plan.saved_arcs, trips=trips)


ALLOWANCES = {
    "10% headroom": with_headroom,
    "No detour over 1 min": without_detours,
    "One route per neighbourhood": by_neighbourhood,
}
