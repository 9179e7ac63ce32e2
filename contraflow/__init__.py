"""Evacuation planning with lane reversal and a path saved for responders."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .model import ContraflowError, Departures, Front, Network, Plan, Scenario, Setup
    from .readers import read_network
    from .readers.population import read_departures, read_population
    from .solver import solve
    from .storage.demos import load_demo

__all__ = [
    "ContraflowError",
    "Departures",
    "Front",
    "Network",
    "Plan",
    "Scenario",
    "Setup",
    "load_demo",
    "read_departures",
    "read_network",
    "read_population",
    "solve",
]

_HOMES = {
    "read_departures": ".readers.population",
    "read_population": ".readers.population",
    "read_network": ".readers",
    "load_demo": ".storage.demos",
    "solve": ".solver",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `contraflow --help` does not wait for Numba and pandas.
    if name not in __all__:
        raise AttributeError(f"module 'contraflow' has no attribute '{name}'")
    return getattr(import_module(_HOMES.get(name, ".model"), __name__), name)


def __dir__() -> list[str]:
    return __all__
