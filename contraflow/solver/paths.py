"""Which arcs evacuees and responders may use, and the unit in which path lengths are compared."""

import numpy as np

from contraflow.model import Network, Scenario
from contraflow.model.arrays import Bools


def node_roles(scenario: Scenario) -> tuple[Bools, Bools]:
    """Per node: whether it is a source, and whether it is a sink."""
    is_source, is_sink = np.zeros((2, len(scenario.network.nodes)), dtype=bool)
    is_source[scenario.source_nodes] = is_sink[scenario.sink_nodes] = True
    return is_source, is_sink


def usable_arcs(scenario: Scenario) -> tuple[Bools, Bools]:
    """Per arc: whether it can carry evacuees (either way), and whether it can be on the saved path."""
    network = scenario.network
    tail, head = network.tail, network.head
    is_source, is_sink = node_roles(scenario)
    is_road = (scenario.capacity > 0) & (tail != head)
    takes_flow = network.through | is_source | is_sink
    inside_zone = (is_source[tail] & is_source[head]) | (is_sink[tail] & is_sink[head])
    path_leaves = network.through.copy()
    path_leaves[scenario.depot_node] = True
    path_leaves[is_source] = False
    return is_road & takes_flow[tail] & takes_flow[head] & ~inside_zone, is_road & path_leaves[tail]


def time_scale(network: Network) -> float:
    """The least power of ten that makes all times whole, so that 0.1 + 0.2 is as long as 0.3.

    Endless decimals are cut where the sum of all times would stop being exact in a float.
    """
    scale, total = 1.0, float(network.time.sum())
    while total * scale < 1e14:
        scaled = network.time * scale
        if (np.abs(scaled - np.rint(scaled)) <= 1e-14 * scaled).all():
            break
        scale *= 10
    return scale
