"""Towns small enough to work by hand. All drive at 15 m/s, and responders come from d."""

from importlib.util import find_spec

import numpy as np
import pytest

from contraflow import Network, Scenario, solve

needs_uxsim = pytest.mark.skipif(find_spec("uxsim") is None, reason="needs UXsim")

PLACES = {"d": (-9, 0), "h": (0, 0), "g": (0, 5), "j": (5, 0), "t": (14, 0), "u": (5, -9)}


def both_ways(one, other, capacity, time):
    return [(one, other, capacity, time), (other, one, capacity, time)]


def town(arcs, lanes=None, **options):
    """`lanes` is by (from, to), and one elsewhere."""
    nodes = dict.fromkeys(node for arc in arcs for node in arc[:2])
    network = Network.from_arcs(
        arcs,
        road_units=True,
        xy=100.0 * np.array([PLACES[node] for node in nodes]),
        lanes=[(lanes or {}).get(arc[:2], 1) for arc in arcs],
        length_m=[15.0 * arc[3] for arc in arcs],
        street=[f"{min(arc[:2])}{max(arc[:2])} <Street> & Co".capitalize() for arc in arcs],
    )
    return Scenario(network, **{"sinks": "t", "depot": "d"} | options)


def one_road(**options):
    """300 vehicles, one lane each way that passes one in 3 s, a minute long.

    No contraflow takes 60 + 900 s, and both lanes 60 + 450 s.
    """
    return town([("d", "h", 1200, 30), *both_ways("h", "t", 1200, 60)], **{"homes": {"h": 300}} | options)


def solved(scenario):
    front = solve(scenario)
    return front, front.quickest()
