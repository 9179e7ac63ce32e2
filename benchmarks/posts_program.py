"""The quickest time within a number of posts, exactly, for one source: an integer program in PuLP."""

import numpy as np
import pulp

from contraflow.model import Plan, Scenario


def quickest_within(scenario: Scenario, plan: Plan, posts: int) -> float:
    """Every node is a post of its own. Each round takes the time of the best posts for the last time."""
    time, better = np.inf, 1e6
    while better < time * (1 - 1e-9):
        time, better = better, _improved(scenario, plan, posts, better)
    return time


def _improved(scenario: Scenario, plan: Plan, posts: int, horizon: float) -> float:
    network, program = scenario.network, pulp.LpProblem("posts", pulp.LpMaximize)
    staffed = [program.add_variable(f"post{node}", cat="Binary") for node in range(len(network.nodes))]
    sources, sinks = set(scenario.source_nodes.tolist()), set(scenario.sink_nodes.tolist())
    gained = {node: pulp.LpAffineExpression() for node in range(len(network.nodes))}
    under_way = pulp.LpAffineExpression()
    for arc, (tail, head) in enumerate(zip(network.tail.tolist(), network.head.tolist(), strict=True)):
        share = scenario.share_left[arc] if arc in plan.saved_arcs else 1.0
        own, lent = float(scenario.capacity[arc] * share), float(scenario.reverse_capacity[arc] * share)
        along, against = program.add_variable(f"x{arc}", 0, own), program.add_variable(f"y{arc}", 0, lent)
        program += against <= lent * staffed[tail]
        program += against <= lent * staffed[head]
        gained[head] += along - against
        gained[tail] -= along - against
        under_way += float(network.time[arc]) * (along + against)
    for node in gained.keys() - sources - sinks:
        program += gained[node] == 0
    value = pulp.lpSum(gained[node] for node in sinks)
    program += pulp.lpSum(staffed) <= posts
    program += horizon * value - under_way
    program.solve(pulp.HiGHS(msg=False, gapRel=0))
    return float(scenario.supply * network.capacity_period + under_way.value()) / float(
        value.value() or np.nan
    )
