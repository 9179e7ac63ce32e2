"""The vehicles: where each lives, when it is to leave, and the route that the plan gives it."""

from dataclasses import dataclass, replace

import numpy as np

from ..model import Flow, Scenario
from ..model.arrays import Floats, Ints
from ..model.trips import Trips, trips
from .layout import Layout
from .streets import from_the_streets


@dataclass(frozen=True, eq=False)
class Demand:
    """One entry per vehicle that has a way out."""

    home: Ints
    leaves: Floats
    routes: list[list[int]]
    """Ways of the layout. A route is empty for those who live at a shelter."""
    goal: Ints
    """An index into `goals`."""
    cut_off: int = 0
    """The other vehicles. Only a plan for one source, which knows nothing of homes, leaves any."""


def vehicle_count(scenario: Scenario) -> int:
    return max(1, round(scenario.to_evacuate))


def goals(scenario: Scenario) -> list[Ints]:
    """The junctions of all safe areas that do not fill, and then those of each shelter."""
    return [scenario.sink_nodes, *scenario.shelter_nodes]


def planned_demand(layout: Layout, flow: Flow, drawn: Trips | None = None) -> Demand:
    scenario = layout.scenario
    drawn = drawn or trips(scenario, flow, vehicle_count(scenario))
    routes = [each.tolist() for each in np.split(layout.planned_way[drawn.arc], drawn.first_step[1:-1])]
    goal_of = np.zeros(len(scenario.network.nodes), np.int64)
    for goal, nodes in enumerate(goals(scenario)):
        goal_of[nodes] = goal
    demand = Demand(drawn.home, drawn.leaves, routes, goal_of[drawn.destination])
    if scenario.from_home:
        return _within_places(layout, demand)
    home, leaves, routes = from_the_streets(layout, drawn.home, drawn.leaves, routes, flow.horizon)
    return Demand(home, leaves, routes, np.zeros(len(home), np.int64), len(drawn.home) - len(home))


def unstaged(demand: Demand, scenario: Scenario, seed: int) -> Demand:
    """The same vehicles in a random order, each leaving as soon as it is ready."""
    count = len(demand.home)
    order = np.random.default_rng(seed).permutation(count)
    ready = scenario.departures.time_for((np.arange(count) + 0.5) / count)
    routes = [demand.routes[each] for each in order.tolist()]
    return replace(demand, home=demand.home[order], leaves=ready, routes=routes, goal=demand.goal[order])


def _within_places(layout: Layout, demand: Demand) -> Demand:
    """Rounding to whole vehicles may overfill a shelter by a few. They go to the nearest place with room."""
    scenario, goal, routes = layout.scenario, demand.goal.copy(), list(demand.routes)
    places = np.array([np.inf if len(scenario.sink_nodes) else 0, *np.floor(scenario.places + 1e-9)])
    room = places - np.bincount(goal, minlength=len(places))
    if (room >= 0).all():
        return demand
    toward = {each: layout.toward(nodes) for each, nodes in enumerate(goals(scenario)) if room[each] > 0}
    # The first to leave have the time for a longer drive.
    for vehicle in np.argsort(demand.leaves, kind="stable").tolist():
        home = demand.home[vehicle]
        if room[goal[vehicle]] < 0:
            others = [(signs.time[home], each) for each, signs in toward.items() if room[each] > 0]
            time, other = min(others, default=(np.inf, 0))
            if time < np.inf:
                room[goal[vehicle]] += 1
                room[other] -= 1
                goal[vehicle], routes[vehicle] = other, toward[other].route(home)
    return replace(demand, goal=goal, routes=routes)
