"""The residents' plan on roads with other lanes."""

import math

import numpy as np

from contraflow.model import Scenario
from contraflow.model.residents import ResidentsPlan

from ..budget import Budget
from .stages import Links, Stages
from .streets import capacities


def retimed(scenario: Scenario, changed: Scenario, residents: ResidentsPlan, budget: Budget) -> float:
    """The time with the same neighbourhoods and routes, and the best times to leave for `changed`."""
    ideal, groups = residents.ideal, residents.groups
    turned = list(ideal.reversed_arcs)
    own, lent = capacities(changed, ideal), np.zeros(scenario.network.arc_count)
    # Where the plan reverses a whole side, it does so whatever the number of lanes.
    whole = np.array(turned, np.int64)[ideal.flow.reversed_lanes(scenario) >= scenario.lanes[turned]]
    whole = np.setdiff1d(whole, ideal.saved_arcs).astype(np.int64)
    own[whole] = changed.reverse_capacity[whole] / scenario.network.capacity_period
    lent[turned], own[turned] = own[turned], 0

    ways = [[list(group.way_from(start)) for start in group.starts.tolist()] for group in groups]
    number = {
        leg: at for at, leg in enumerate(dict.fromkeys(leg for each in ways for way in each for leg in way))
    }
    sides = (np.array([side[list(leg.arcs)].sum() for leg in number]) for side in (own, lent))
    set_up = ideal.flow.schedule.set_up if ideal.flow.schedule else 0.0
    links = Links(np.array([leg.time for leg in number]), next(sides), next(sides), set_up)
    if not (links.own + links.lent).all():
        return math.inf
    numbered = [[[number[leg] for leg in way] for way in each] for each in ways]
    stages = Stages(links, scenario.departures, numbered, [group.vehicles for group in groups])
    return stages.horizon(stages.paces(budget))
