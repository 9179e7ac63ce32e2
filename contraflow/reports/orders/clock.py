"""Times in orders count from the order to leave."""

import math

from ...model import Network
from ..words import number

CLOCK = "Times are hours:minutes after the order to leave, which is 0:00."


def at(network: Network, time: float, *, up: bool = False) -> str:
    """For example "1:05". `up` is for an end that must not be stated too early."""
    if not network.road_units:
        return number(time, 1)
    hours, minutes = divmod(math.ceil(time / 60 - 1e-6) if up else math.floor(time / 60 + 0.5), 60)
    return f"{hours}:{minutes:02}"


def span(network: Network, start: float, end: float) -> str:
    """For example "0:20 to 0:45"."""
    first, last = at(network, start), at(network, end)
    return f"at {first}" if first == last else f"{first} to {last}"


def clock_note(network: Network) -> str:
    return CLOCK if network.road_units else "Times are in the network's own unit, from the order to leave."
