"""Who takes which way out of a junction, so that no two streams cross in it.

All evacuees are alike, so where two would cross they can swap their ways on. Every road then carries what it
did before. Traffic keeps right.
"""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from .arrays import Floats, Ints
from .network import Network

# Only vehicles that pass within this time of each other swap, and never more than this many.
SWAP_SECONDS, MOST_SWAPPED = 120.0, 150
_LANE_APART = 1e-4
_TURNING_BACK = 10.0


def angle_at(network: Network, arc: int, against: bool, leaves: bool) -> float:
    """Seen from the junction that it leaves or reaches, where the lanes of a stream on this arc lie."""
    line = network.shape(arc)
    here, there = line[:2] if leaves != against else line[:-3:-1]
    east, north = (there - here) * (math.cos(math.radians(here[1])) if network.geographic else 1, 1)
    return (math.atan2(north, east) + _LANE_APART * (1 if leaves == against else -1)) % math.tau


def turn_costs(coming: Floats, going: Floats) -> Floats:
    """From each of these angles to each of those. Turns that cost the least in sum never cross.

    The streams are set evenly around a circle, where two chords that cross are longer than two that do not.
    """
    angles = np.append(coming, going)
    evenly = np.argsort(np.argsort(angles)) * math.tau / len(angles)

    def chords(at: Floats) -> Floats:
        return 2 * np.abs(np.sin((at[: len(coming), None] - at[len(coming) :]) / 2))

    true = chords(angles)
    return chords(evenly) + 0.01 * true + _TURNING_BACK * (true < 3 * _LANE_APART)


def uncrossed(costs: Floats, came: Ints, taken: Ints, times: Floats) -> Ints:
    """`taken` in another order, for vehicles that pass at these rising times. Both index `costs`."""
    taken, start = taken.copy(), 0
    while start < len(taken):
        end = min(int(np.searchsorted(times, times[start] + SWAP_SECONDS, "right")), start + MOST_SWAPPED)
        # Among equals, each way keeps its place in the order, so that no road gets a burst.
        place = np.arange(end - start) / (end - start)
        cost = costs[came[start:end, None], taken[start:end]] + 1e-3 * (place[:, None] - place) ** 2
        taken[start:end] = taken[start:end][linear_sum_assignment(cost)[1]]
        start = end
    return taken
