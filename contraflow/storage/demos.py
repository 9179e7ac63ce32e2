"""The bundled networks, each with a scenario that is stored as inputs and solved live."""

from dataclasses import replace
from functools import cache

from ..model import Circle, Network, NetworkError, Nodes, Population, Setup
from .networks import bundled_network
from .populations import POPULATIONS, load_population

REVERSED_CAPACITY = 0.7
"""Counts in Louisiana's hurricane evacuations found that a reversed lane carries about 30% less."""
# An assumption: a little over one car to a household. Berkeley's evacuation study found 2.1.
_PEOPLE_PER_VEHICLE = {"coquimbo": 2.5}

_FROM_HOME = Setup(from_home=True, reversed_capacity=REVERSED_CAPACITY, sensible=True)

_SETUPS = {
    "coquimbo-coast": replace(
        _FROM_HOME,
        title="Tsunami warning in Coquimbo Bay",
        description=(
            "A tsunami from across the Pacific is hours away. La Serena's beachfront empties to the high "
            "terrace inland. An illustrative scenario, not an official plan."
        ),
        danger=(Circle((-71.277, -29.9085), 1900),),
        safe=(Circle((-71.238, -29.919), 1000),),
        depot="989535354",
        incident="1055500435",
        people=18_149,
        people_typed=False,
        people_per_vehicle=_PEOPLE_PER_VEHICLE["coquimbo"],
    ),
    "liechtenstein-village": replace(
        _FROM_HOME,
        title="Flood warning in Ruggell",
        description=(
            "The Rhine may top its dam. Ruggell empties to the hill of Schellenberg, "
            "and help comes from Mauren. An illustrative scenario, not an official plan."
        ),
        danger=(Circle((9.5266, 47.2403), 1000),),
        safe=(Circle((9.5448, 47.2323), 600),),
        depot="11369",
        people=2500,
        people_per_vehicle=1.6,
    ),
    "coquimbo": Setup(
        title="Tsunami in Coquimbo Bay",
        description=(
            "The beach around La Serena's lighthouse empties to the high terrace inland. "
            "An illustrative scenario, not an official plan."
        ),
        danger=(Circle((-71.2738, -29.9085), 700),),
        safe=(Circle((-71.227, -29.917), 600),),
        depot="370710246",
        people=12_000,
    ),
    "liechtenstein": Setup(
        title="Rhine flood in Liechtenstein",
        description=(
            "Ruggell, on the valley floor, empties to the hill of Schellenberg. "
            "An illustrative scenario, not an official plan."
        ),
        danger=(Circle((9.5246, 47.2413), 800),),
        safe=(Circle((9.5448, 47.2323), 600),),
        depot="752",
        people=2500,
    ),
    "paper": Setup(
        title="The paper's example",
        description="A reconstruction of the example in Nath, Dhamala and Dempe (2022) from its numbers.",
        danger=(Nodes(("s",)),),
        safe=(Nodes(("t",)),),
        depot="d",
        people=57,
    ),
}
DEMOS = tuple(_SETUPS)
# What each bundled network is called, so that other networks are told apart without loading any.
_PLACES = {
    "coquimbo": "Coquimbo and La Serena, Chile",
    "liechtenstein": "Liechtenstein",
    "liechtenstein-2": "Liechtenstein, second edition",
    "paper": "The paper's example",
}
NETWORKS = tuple(_PLACES)
_NETWORK_OF = {name: name for name in NETWORKS} | {
    "coquimbo-coast": "coquimbo",
    "liechtenstein-village": "liechtenstein-2",
}
DEMO_PLACES = {name: _PLACES[network] for name, network in _NETWORK_OF.items()}


@cache
def demo_setup(name: str) -> Setup:
    if name not in _SETUPS:
        raise NetworkError(f"There is no demo called '{name}'. Choose one of {', '.join(DEMOS)}.")
    setup = _SETUPS[name]
    return setup if setup.people_typed else replace(setup, population=load_population(_NETWORK_OF[name]))


@cache
def load_demo(name: str) -> tuple[Network, Setup]:
    setup = demo_setup(name)
    return load_network(_NETWORK_OF[name]), setup


@cache
def load_network(name: str) -> Network:
    """One of `NETWORKS`."""
    return bundled_network(name)


def demo_name(network: Network) -> str | None:
    """The name in `NETWORKS` of this network, if it is unchanged."""
    named = (name for name in NETWORKS if DEMO_PLACES[name] == network.name)
    return next((name for name in named if load_network(name) == network), None)


def bundled_population(network: Network) -> Population | None:
    """It still fits after the network's lanes or speeds have been edited."""
    named = (name for name in POPULATIONS if DEMO_PLACES[name] == network.name)
    return next((load_population(name) for name in named if load_network(name).nodes == network.nodes), None)


def new_setup(network: Network) -> Setup:
    """What a new scenario starts with: from home on a map, and the paper's one source elsewhere."""
    if not network.geographic:
        return Setup()
    if population := bundled_population(network):
        each = _PEOPLE_PER_VEHICLE[population.bundled]
        return replace(_FROM_HOME, population=population, people_typed=False, people_per_vehicle=each)
    return _FROM_HOME
