"""Flows over time with no choice of path: the paper's Section 2."""

import math
from collections.abc import Iterable

import numpy as np

from contraflow.model import Flow, Plan, Scenario, ScenarioError
from contraflow.model.arrays import Ints

from .budget import Budget
from .checker import PlanError, check_path
from .dynamic_flow import DynamicFlow
from .homes.search import evacuation_or_none, plan_of, planner_for, with_all_lanes
from .links import Links

DEFAULT_TOLERANCE = 0.005


def quickest_flow(scenario: Scenario) -> Flow | None:
    """The quickest flow with no reversals, or None if there is no way out without them."""
    if scenario.from_home:
        planner = planner_for(scenario, DEFAULT_TOLERANCE, Budget())
        found = evacuation_or_none(planner, planner.links.own_lanes)
        return None if found is None else found.flow
    return flow_without_reversals(Links(scenario), Budget())


def quickest_contraflow(scenario: Scenario) -> Flow:
    """Algorithm 1: the quickest flow with any reversals and no saved path."""
    if scenario.from_home:
        return with_all_lanes(planner_for(scenario, DEFAULT_TOLERANCE, Budget())).flow
    links = Links(scenario)
    return links.flow(full_contraflow(links, Budget()).rate)


def max_dynamic_contraflow(scenario: Scenario, horizon: float) -> Flow:
    """The contraflow that gets the most vehicles out by `horizon`. The scenario's supply plays no part."""
    if scenario.from_home:
        raise ScenarioError("The maximum dynamic contraflow is defined for one source. Leave out the homes.")
    if not 0 <= horizon < math.inf:
        raise ScenarioError(f"The time horizon is {horizon:g}. Use a time of zero or more.")
    links = Links(scenario)
    flow = DynamicFlow(links.graph, links.capacity, Budget())
    flow.set_horizon(horizon * links.ticks_per_time)
    return links.flow(flow.rate, horizon=horizon)


def plan_for_path(scenario: Scenario, saved_arcs: Iterable[int]) -> Plan | None:
    """The quickest contraflow around a given depot-to-source path, or None if it cuts every way out."""
    arcs = np.array(list(saved_arcs), dtype=np.int64)
    try:
        check_path(scenario, arcs.tolist())
    except PlanError as error:
        raise ScenarioError(f"These arcs are no path from the depot to a source: {error}") from None
    if scenario.from_home:
        planner = planner_for(scenario, DEFAULT_TOLERANCE, Budget())
        found = evacuation_or_none(planner, planner.links.lanes_from(*planner.links.capacities_around(arcs)))
        return None if found is None else plan_of(planner.links, arcs, found.flow)
    links = Links(scenario)
    flow = quickest_on(links, links.capacity_of(*links.saved_capacities(arcs)), Budget())
    return None if flow is None else links.plan(arcs, flow.rate)


def quickest_on(links: Links, capacity: Ints, budget: Budget) -> DynamicFlow | None:
    flow = DynamicFlow(links.graph, capacity, budget)
    return flow if flow.make_quickest(links.supply) else None


def flow_without_reversals(links: Links, budget: Budget) -> Flow | None:
    flow = quickest_on(links, links.capacity_without_reversals(), budget)
    return None if flow is None else links.flow(flow.rate)


def full_contraflow(links: Links, budget: Budget) -> DynamicFlow:
    flow = quickest_on(links, links.capacity, budget)
    if flow is None:
        raise ScenarioError(
            "The safe area (sink) cannot be reached from the danger area (source), even with reversed "
            "roads. Move one of them, or reopen a closed road.",
            blames="safe",
        )
    return flow
