"""What a flow puts on each road."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..model import Flow, Network, Scenario, Schedule, schedule_of
from ..model.arrays import Floats, Ints, frozen
from .memory import remembered


@remembered
def timetable(scenario: Scenario, flow: Flow) -> Schedule:
    return schedule_of(scenario, flow)


@remembered
def carried_by(scenario: Scenario, flow: Flow) -> Floats:
    """Per arc of the network, the vehicles that pass during the whole evacuation."""
    return frozen(np.abs(timetable(scenario, flow).moves.totals(scenario.network.arc_count)), np.float64)


def driven_ends(network: Network, flow: Flow) -> tuple[Ints, Ints]:
    """For each of the flow's arcs, the nodes at which evacuees enter and leave it."""
    along, tail, head = flow.rates > 0, network.tail[flow.arcs], network.head[flow.arcs]
    return np.where(along, tail, head), np.where(along, head, tail)


def road_graph(network: Network, starts: Ints, ends: Ints, cost: Floats) -> sparse.csr_array:
    """The cheapest road between each pair of nodes. SciPy would add up parallel ones, and drop free ones."""
    count, order = len(network.nodes), np.argsort(cost, kind="stable")
    cheapest = order[np.unique((starts * count + ends)[order], return_index=True)[1]]
    return sparse.csr_array((cost[cheapest] + 1e-12, (starts[cheapest], ends[cheapest])), (count, count))


@remembered
def drive_to_safety(scenario: Scenario, flow: Flow) -> Floats:
    """Per node, the shortest drive to safety on the flow's own roads. Infinite off them."""
    network = scenario.network
    starts, ends = driven_ends(network, flow)
    backward = road_graph(network, ends, starts, network.time[flow.arcs])
    safe = np.unique(timetable(scenario, flow).arrivals.place)
    return frozen(csgraph.dijkstra(backward, indices=safe, min_only=True), np.float64)
