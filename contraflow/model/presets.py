"""Departure curves from published surveys and drills."""

import math
from dataclasses import dataclass

from .departures import AT_ONCE, Departures
from .errors import ScenarioError
from .network import Network

_BERKELEY = "Weibull fit to the survey in KLD's City of Berkeley Evacuation Time Estimate Study (2025)"
_STEPS = 12
_LAST_SHARE = 0.995


@dataclass(frozen=True)
class Preset:
    departures: Departures
    """In seconds."""
    label: str
    source: str


def _weibull(name: str, scale_minutes: float, shape: float) -> Departures:
    """The curve has no end, so it is cut at the minute by which 99.5% are ready, and scaled up."""
    end = round(scale_minutes * (-math.log(1 - _LAST_SHARE)) ** (1 / shape))
    minutes = [round(end * step / _STEPS) for step in range(_STEPS + 1)]
    shares = [1 - math.exp(-((minute / scale_minutes) ** shape)) for minute in minutes]
    times = tuple(60.0 * minute for minute in minutes)
    return Departures(times, tuple(round(share / shares[-1], 4) for share in shares), name)


PRESETS = {
    preset.departures.name: preset
    for preset in (
        Preset(AT_ONCE, "All at once", "Everyone is ready at time zero, as in the paper"),
        Preset(_weibull("visitors", 30.2, 2.16), "Employees and visitors", _BERKELEY),
        Preset(
            Departures((0, 18 * 60, 33 * 60, 105 * 60), (0, 0.67, 0.85, 1), "drill"),
            "Residents in an announced drill",
            "Departures observed in the wildfire drill of 2019 in Roxborough Park, Colorado",
        ),
        Preset(_weibull("residents", 64.5, 2.40), "Residents at home", _BERKELEY),
        Preset(_weibull("commuters", 108.9, 3.60), "Households that await a commuter", _BERKELEY),
    )
}


def preset_departures(name: str, network: Network) -> Departures:
    if name not in PRESETS:
        raise ScenarioError(f"There is no departure curve called '{name}'. Use one of {', '.join(PRESETS)}.")
    departures = PRESETS[name].departures
    if not (network.road_units or departures.at_once):
        raise ScenarioError(
            f"The departure curve '{name}' is in minutes, but this network's times have no unit. "
            "Give a table time,share in the network's own time."
        )
    return departures
