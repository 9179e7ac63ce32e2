"""Turning a click into a depot or an incident that can work."""

from dataclasses import replace

import numpy as np

from .arrays import Ints
from .errors import ScenarioError
from .geometry import Point, locator
from .network import Network
from .population import core
from .reach import Roads
from .scenario import Scenario
from .setup import Setup

# Each costs a search of the network.
_DEPOTS_TRIED = 12


def snap_depot(network: Network, setup: Setup, point: Point) -> str:
    """The junction nearest to the point from which responders can get in without cutting anybody off.

    Raises `ScenarioError` if the point is far from every road.
    """
    clicked = locator(network).nearest_node(point)
    scenario = _scenario(network, replace(setup, depot=network.nodes[clicked]))
    if scenario is None:
        choices = np.flatnonzero(core(network)) if network.geographic else np.array([clicked])
        return network.nodes[_by_distance(network, choices, clicked, point)[0]]

    fixed = scenario.from_home and scenario.incident is not None
    goals = np.array([scenario.incident_node]) if fixed else scenario.source_nodes
    is_open = scenario.roads.is_open
    gets_in = Roads(network, is_open, is_open, is_open, goals).have_way_out(reversing=False)
    if gets_in.sum() == len(goals):
        # Nothing leads in. The solver says so, which is better than a depot that jumps into the area.
        return network.nodes[clicked]
    choices = _by_distance(network, np.flatnonzero(gets_in), clicked, point)
    if scenario.from_home:
        everywhere, is_home = np.arange(len(network.nodes)), scenario.leaving > 0
        for depot in choices[:_DEPOTS_TRIED].tolist():
            if np.isin(goals, scenario.roads.incidents(depot, everywhere, is_home)).any():
                return network.nodes[depot]
    return network.nodes[choices[0]]


def snap_incident(network: Network, setup: Setup, point: Point) -> str:
    """The junction of the danger area nearest to the point at which a saved path can end."""
    clicked = locator(network).nearest_node(point)
    if scenario := _scenario(network, replace(setup, incident=None)):
        choices = scenario.roads.incidents(scenario.depot_node, scenario.source_nodes, scenario.leaving > 0)
    else:
        danger = setup.placement(network).danger
        sound = danger[core(network)[danger]]
        choices = next(each for each in (sound, danger, np.array([clicked])) if len(each))
    return network.nodes[_by_distance(network, choices, clicked, point)[0]]


def resnapped(network: Network, setup: Setup) -> Setup:
    """The setup after its areas have changed, with a depot and an incident that still work.

    An incident that the danger area has left behind starts near the middle again.
    """
    if not len(network.xy):
        return setup
    if setup.incident is not None:
        if network.index_of(setup.incident, "incident") in setup.placement(network).danger:
            setup = replace(setup, incident=snap_incident(network, setup, _position(network, setup.incident)))
        else:
            setup = replace(setup, incident=None)
    if setup.depot is not None and setup.from_home:
        setup = replace(setup, depot=snap_depot(network, setup, _position(network, setup.depot)))
    return setup


def _position(network: Network, node: str) -> Point:
    x, y = network.xy[network.index_of(node)].tolist()
    return x, y


def _scenario(network: Network, setup: Setup) -> Scenario | None:
    try:
        return setup.scenario(network) if setup.complete else None
    except ScenarioError:
        return None


def _by_distance(network: Network, choices: Ints, clicked: int, point: Point) -> Ints:
    """Nearest first, but the junction of the clicked road before all."""
    project = locator(network).project
    distance = np.hypot(*(project(network.xy[choices]) - project(point)).T)
    return choices[np.argsort(np.where(choices == clicked, -1.0, distance), kind="stable")]
