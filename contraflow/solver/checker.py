"""Checks a plan against the model's definition. It shares no code with the methods that make plans."""

from collections.abc import Sequence

import numpy as np

from contraflow.model import Flow, Plan, Scenario

from .schedule_checker import faults

ROUND_OFF = 1e-7


class PlanError(Exception):
    """A plan breaks the model. From the solver, this is a bug."""


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise PlanError(fault)


def check_plan(scenario: Scenario, plan: Plan) -> None:
    """Raise `PlanError` unless the plan can be carried out in the time that it states."""
    network = scenario.network
    nodes = check_path(scenario, plan.saved_arcs)
    _require(plan.path == tuple(network.nodes[node] for node in nodes), "the path's nodes and arcs differ.")
    length = network.time[list(plan.saved_arcs)].sum()
    _require(abs(plan.path_length - length) <= ROUND_OFF * length, "the path's length is not its arcs' sum.")
    _require(plan.flow.evacuated == scenario.to_evacuate, "the plan does not get everyone out.")
    check_flow(scenario, plan.flow, plan.saved_arcs)


def check_path(scenario: Scenario, arcs: Sequence[int]) -> list[int]:
    """The nodes of a saved path. Raises `PlanError` if the arcs are not one."""
    network = scenario.network
    sources = {scenario.incident_node} if scenario.from_home else set(scenario.source_nodes.tolist())
    goal = "the incident" if scenario.from_home else "a source"
    nodes = [scenario.depot_node]
    for arc in arcs:
        _require(0 <= arc < network.arc_count, f"there is no arc {arc}.")
        _require(network.tail[arc] == nodes[-1], f"arc {arc} does not start where the path has got to.")
        _require(scenario.capacity[arc] > 0, f"arc {arc} is closed or has no capacity.")
        _require(nodes[-1] not in sources, f"the path goes on after it has reached {goal}.")
        nodes.append(int(network.head[arc]))
    _require(nodes[-1] in sources, f"the path does not end at {goal}.")
    _require(len(set(nodes)) == len(nodes), "the path visits a node twice.")
    _require(network.through[nodes[1:-1]].all(), "the path passes through a zone centroid.")
    return nodes


def check_flow(scenario: Scenario, flow: Flow, saved_arcs: Sequence[int] = ()) -> None:
    """Raise `PlanError` unless the flow, by its schedule or repeated, gets its vehicles out in time."""
    network, arcs, rates = scenario.network, flow.arcs, flow.rates
    _require(len(set(arcs.tolist())) == len(arcs), "an arc has two flows.")
    share = np.ones(network.arc_count)
    share[list(saved_arcs)] = scenario.share_left[list(saved_arcs)]
    if flow.schedule is not None:
        found = faults(scenario, flow, flow.schedule, share)
        _require(not found, " Also, ".join(found))
        return
    _require(not scenario.from_home, "a plan from home has no schedule.")
    room = np.where(rates > 0, scenario.capacity[arcs], scenario.reverse_capacity[arcs]) * share[arcs]
    _require((np.abs(rates) <= room * (1 + ROUND_OFF)).all(), "an arc carries more than its capacity.")

    start = np.where(rates > 0, network.tail[arcs], network.head[arcs])
    end = np.where(rates > 0, network.head[arcs], network.tail[arcs])
    leaving, arriving = (np.bincount(at, np.abs(rates), len(network.nodes)) for at in (start, end))
    value = leaving[scenario.source_nodes].sum()
    inner = np.ones(len(network.nodes), dtype=bool)
    inner[scenario.source_nodes] = inner[scenario.sink_nodes] = False
    _require((np.abs(leaving - arriving)[inner] <= ROUND_OFF * value).all(), "flow is not conserved.")
    _require(not arriving[scenario.source_nodes].any(), "flow enters a source.")
    _require(not leaving[scenario.sink_nodes].any(), "flow leaves a sink.")
    _require(not arriving[inner & ~network.through].any(), "flow passes through a zone centroid.")

    sent = flow.evacuated * network.capacity_period + (np.abs(rates) * network.time[arcs]).sum()
    _require(abs(value * flow.horizon - sent) <= ROUND_OFF * sent, "the time does not follow from the flow.")
    longest = _longest_chain(start.tolist(), end.tolist(), network.time[arcs].tolist())
    _require(longest <= flow.horizon * (1 + ROUND_OFF), "a chain takes longer than the horizon.")
    _check_reversals_are_needed(scenario, flow, share, ROUND_OFF * value)


def _longest_chain(starts: list[int], ends: list[int], times: list[float]) -> float:
    exits: dict[int, list[tuple[int, float]]] = {node: [] for node in starts + ends}
    waiting = dict.fromkeys(exits, 0)
    for start, end, time in zip(starts, ends, times, strict=True):
        exits[start].append((end, time))
        waiting[end] += 1
    latest = dict.fromkeys(exits, 0.0)
    ready = [node for node, count in waiting.items() if count == 0]
    for node in ready:
        for end, time in exits[node]:
            latest[end] = max(latest[end], latest[node] + time)
            waiting[end] -= 1
            if waiting[end] == 0:
                ready.append(end)
    _require(len(ready) == len(exits), "flow runs in a cycle.")
    return max(latest.values(), default=0.0)


def _check_reversals_are_needed(scenario: Scenario, flow: Flow, share: np.ndarray, noise: float) -> None:
    network = scenario.network
    spare = scenario.capacity * share
    spare[flow.arcs] -= np.where(flow.rates > 0, flow.rates, np.inf)
    needed = {(network.head[arc], network.tail[arc]): network.time[arc] for arc in flow.reversed_arcs}
    for arc in np.flatnonzero((spare > noise) & np.isin(network.tail, [start for start, _ in needed])):
        reversed_time = needed.get((network.tail[arc], network.head[arc]), -1.0)
        _require(network.time[arc] > reversed_time, f"a road is reversed while arc {arc} beside it has room.")
