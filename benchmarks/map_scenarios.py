"""Scenarios on real maps, whose lanes and junctions a simulator does not have to guess."""

from dataclasses import replace
from functools import cache

import numpy as np

from contraflow import Scenario, load_demo, read_network, solve
from contraflow.model import Circle, Network, ScenarioError
from contraflow.model.geometry import METRES_PER_DEGREE
from contraflow.model.snapping import snap_depot
from contraflow.storage.demos import new_setup

from .scenarios import REFERENCE

MAPS = REFERENCE.parent / "data" / "osm"
TOWNS = ("monaco", "andorra", "north-bayreuth", "harrisburg", "columbus", "baltimore", "heidelberg")
DEMOS = ("liechtenstein-village", "coquimbo-coast")
# Without a saving, there is none whose survival could be measured.
LEAST_SAVING = 0.15
MINUTES = (10, 45)
MOST_PER_HOME = 40


def scenario_named(name: str) -> Scenario:
    """A demo, or a town and a seed, such as `monaco-2`."""
    if name in DEMOS:
        network, setup = load_demo(name)
        return setup.scenario(network)
    town, _, seed = name.rpartition("-")
    rng = np.random.default_rng([int(seed), *town.encode()])
    while True:
        try:
            front = solve(scenario := _drawn(_map_of(town), rng), tolerance=0.05)
        except ScenarioError:
            continue
        if scenario.supply > MOST_PER_HOME * np.count_nonzero(scenario.leaving):
            continue
        time, plain = front.quickest().quickest_time, front.no_contraflow_time
        if plain and time <= (1 - LEAST_SAVING) * plain and MINUTES[0] <= time / 60 <= MINUTES[1]:
            return scenario


@cache
def _map_of(town: str) -> Network:
    return read_network(next(MAPS.glob(f"{town}.osm*")))


def _drawn(network: Network, rng: np.random.Generator) -> Scenario:
    """What three clicks would give: a danger area, a safe area 1.5 to 4 km from it, and a depot."""
    centre, depot = network.xy[rng.choice(len(network.nodes), 2)]
    metres = (network.xy - centre) * METRES_PER_DEGREE * (np.cos(np.radians(centre[1])), 1)
    safe = network.xy[np.abs(np.hypot(*metres.T) - rng.uniform(1500, 4000)).argmin()]
    setup = replace(
        new_setup(network),
        danger=(Circle(tuple(centre.tolist()), rng.uniform(400, 800)),),
        safe=(Circle(tuple(safe.tolist()), 400),),
        people=int(rng.integers(1000, 2500)),
    )
    return replace(setup, depot=snap_depot(network, setup, tuple(depot.tolist()))).scenario(network)
