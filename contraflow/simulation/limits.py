"""What can be simulated, and for how long."""

import os
from dataclasses import dataclass
from importlib.util import find_spec

from ..model import ContraflowError, Scenario

MOST_VEHICLES = 100_000
MOST_HOURS = 24
MOST_JUNCTIONS = 4000
MOST_JUNCTIONS_WITH_OWN_ROUTES = 2000
MOST_SEEDS = 10
NEEDS_UNITS = (
    "A traffic simulator needs vehicles per hour and seconds, and this network has no units. "
    "Open a road network."
)


@dataclass(frozen=True)
class Limits:
    """For each run."""

    seconds: float = 180.0
    megabytes: float = 2000.0

    @classmethod
    def from_environment(cls) -> "Limits":
        return cls(
            _setting("CONTRAFLOW_SIMULATION_SECONDS", cls.seconds),
            _setting("CONTRAFLOW_SIMULATION_MEGABYTES", cls.megabytes),
        )


def why_not(scenario: Scenario) -> str | None:
    """Why nothing can be simulated here, whatever the plan."""
    if find_spec("uxsim") is None:
        return (
            "The traffic simulator UXsim is not installed: it has no ready-made package for some machines, "
            "such as Linux on ARM. Install it with `pip install uxsim`, or export to SUMO instead."
        )
    return None if scenario.network.road_units else NEEDS_UNITS


def too_large(vehicles: int, promised: float) -> str | None:
    if vehicles > MOST_VEHICLES:
        reason = f"the limit is {MOST_VEHICLES:,} vehicles"
    elif promised > MOST_HOURS * 3600:
        reason = f"the limit is an evacuation of {MOST_HOURS} hours"
    else:
        return None
    return f"Too large to simulate: {reason}, so {still_inside(vehicles, 0)}. Try a part of the danger area."


def still_inside(vehicles: int, out: int) -> str:
    inside = vehicles - out
    verb = "is" if inside == 1 else "are"
    return f"{inside:,} of {vehicles:,} vehicle{'s' * (vehicles > 1)} {verb} still inside"


def _setting(name: str, default: float) -> float:
    text = os.environ.get(name) or str(default)
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ContraflowError(f"{name} is '{text}'. Set it to a number above zero.")
