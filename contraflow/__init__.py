"""Evacuation planning with lane reversal and a path saved for responders."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .model import ContraflowError, Front, Network, Plan, Scenario
    from .readers import read_network
    from .solver import solve
    from .storage.demos import load_demo

__all__ = ["ContraflowError", "Front", "Network", "Plan", "Scenario", "load_demo", "read_network", "solve"]

_HOMES = {"read_network": ".readers", "load_demo": ".storage.demos", "solve": ".solver"}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `contraflow --help` does not wait for Numba and pandas.
    if name not in __all__:
        raise AttributeError(f"module 'contraflow' has no attribute '{name}'")
    return getattr(import_module(_HOMES.get(name, ".model"), __name__), name)


def __dir__() -> list[str]:
    return __all__
