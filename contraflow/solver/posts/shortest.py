"""Fewest reversals from home: the search for posts, with length in their place."""

import math
from dataclasses import replace

import numpy as np

from contraflow.model import Plan, Scenario
from contraflow.model.arrays import Floats

from ..budget import Budget
from ..homes.search import evacuation_or_none, planner_for
from ..quickest import DEFAULT_TOLERANCE
from .choices import Choices
from .growth import Growth

ATTEMPTS = 4
# What a schedule is first expected to be above its bound.
EXPECTED_SLACK = 0.01


def shortest_reversals(scenario: Scenario, plan: Plan, length: Floats, limit: float, budget: Budget) -> Plan:
    """A plan within the time `limit` that reverses only some of this one's arcs, or else this one."""
    planner, network = planner_for(scenario, DEFAULT_TOLERANCE / 2, budget), scenario.network
    allowed = np.isin(np.arange(network.arc_count), plan.reversed_arcs)
    saved, lane_length = np.array(plan.saved_arcs, dtype=np.int64), length * scenario.lanes
    lane_length = np.maximum(lane_length, 1e-6 * lane_length.max()) if lane_length.any() else lane_length + 1
    choices = Choices(planner.links, saved, allowed, np.full(network.arc_count, -1), lane_length)
    growth = Growth(planner, choices, budget)
    enough = limit * planner.links.ticks_per_time / (1 + EXPECTED_SLACK)
    for _ in range(ATTEMPTS):
        enough = max(enough, growth.floor * (1 + 1e-3))
        for _ in growth.search(math.inf, enough, 0):
            pass
        growth.thin(growth.best(math.inf, enough), enough)
        for _ in growth.search(math.inf, enough, 0):
            pass
        trial = growth.best(math.inf, enough)
        if (found := evacuation_or_none(planner, choices.lanes(choices.opened(trial.choice)))) is None:
            break
        if found.flow.horizon <= limit:
            return replace(plan, flow=found.flow)
        growth.check(trial)
        enough = min(enough, trial.time * limit / found.flow.horizon) * (1 - 2e-3)
    return plan
