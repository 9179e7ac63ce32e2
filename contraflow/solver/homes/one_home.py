"""Scenarios from home that are, or come down to, the paper's problem."""

from dataclasses import replace

import numpy as np

from contraflow.model import AT_ONCE, Flow, Front, Plan, Scenario, schedule_of

from ..budget import Budget
from .batches import flow_of
from .links import HomeLinks
from .planner import Planner


def as_one_source(scenario: Scenario) -> Scenario | None:
    """None unless everyone is ready at once at the incident, and no safe area fills."""
    homes = list(dict(scenario.homes or ()))
    if len(homes) != 1 or scenario.shelters or not scenario.departures.at_once:
        return None
    if scenario.network.nodes[scenario.incident_node] != homes[0]:
        return None
    return replace(scenario, sources=homes, homes=None, incident=None)


def scheduled_front(scenario: Scenario, front: Front) -> Front:
    """The front of `as_one_source(scenario)`, as the scenario's own."""

    def scheduled(flow: Flow) -> Flow:
        return replace(flow_of(scenario, schedule_of(front.scenario, flow)), horizon=flow.horizon)

    return replace(
        front,
        scenario=scenario,
        plans=tuple(replace(plan, flow=scheduled(plan.flow)) for plan in front.plans),
        no_contraflow=front.no_contraflow and scheduled(front.no_contraflow),
        full_contraflow=scheduled(front.full_contraflow),
    )


def as_last_out(scenario: Scenario, plan: Plan) -> Scenario | None:
    """The homes that set the plan's time, as one source. None if nobody has to drive."""
    links = HomeLinks(scenario)
    lanes = links.lanes_from(*links.capacities_around(np.array(plan.saved_arcs, dtype=np.int64)))
    proof = Planner(links, 0.02, Budget()).evacuate(lanes).proof
    if proof.best is None:
        return None
    bound, nodes = proof.best[0], scenario.network.nodes
    has_room = ~bound.full & (scenario.places > 0)
    sheltered = [
        node for (at, _), room in zip(scenario.shelters, has_room, strict=True) if room for node in at
    ]
    return replace(
        scenario,
        sources=[nodes[node] for node in links.node[links.homes[bound.homes]]],
        sinks=[*scenario.sinks, *sheltered],
        supply=bound.vehicles,
        homes=None,
        incident=None,
        shelters=(),
        departures=AT_ONCE,
    )
