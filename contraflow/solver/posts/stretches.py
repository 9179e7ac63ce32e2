"""On a map, a reversed road must go on to a junction at which oncoming traffic can be turned away."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from contraflow.model import Batches, Flow, Network, Scenario, Schedule, schedule_of
from contraflow.model.arrays import Ints

from ..homes.batches import flow_of

# Reversing less road than this on its own is not worth an order.
SHORTEST_METRES = 40.0


def onward_arcs(scenario: Scenario) -> Ints:
    """Per arc, the next that has to be reversed with it, or -1.

    A diagram leaves side streets out, so there every node counts as a junction.
    """
    network, count = scenario.network, len(scenario.network.nodes)
    tail, head = network.tail, network.head
    onward = np.full(network.arc_count, -1)
    if not network.geographic:
        return onward
    roads = np.flatnonzero((scenario.capacity > 0) & (tail != head))
    pairs = np.unique(np.minimum(tail, head)[roads] * count + np.maximum(tail, head)[roads])
    mid_road = np.bincount(np.append(pairs // count, pairs % count), minlength=count) == 2
    mid_road[scenario.safe_nodes] = False
    entering = roads[mid_road[head[roads]]]
    for arcs in (entering, entering[::-1]):
        into = np.full(count, -1)
        into[head[arcs]] = arcs
        fits = (into[tail] >= 0) & (tail[into[tail]] != head)
        onward[fits] = into[tail[fits]]
    return onward


def groups_of(network: Network, arcs: Ints, site: Ints) -> Ints:
    """Per arc, a number that it shares with the arcs that it is joined to."""
    _, ends = np.unique(site[np.append(network.tail[arcs], network.head[arcs])], return_inverse=True)
    one, other = ends.reshape(2, -1)
    graph = sparse.coo_array((np.ones(len(arcs)), (one, other)), (2 * len(arcs) + 1,) * 2)
    return np.asarray(csgraph.connected_components(graph, directed=False)[1][one])


def fragments(network: Network, arcs: Ints) -> Ints:
    """Those of the reversed arcs that make up too short a road."""
    if not (network.geographic and len(arcs)):
        return arcs[:0]
    group = groups_of(network, arcs, np.arange(len(network.nodes)))
    return arcs[np.bincount(group, network.length_m[arcs])[group] < SHORTEST_METRES]


def carried_to_junctions(scenario: Scenario, flow: Flow, onward: Ints) -> Flow:
    """Where reversed lanes would end in mid-road, keep their traffic on the far side up to the junction."""
    network = scenario.network
    turned = set(flow.reversed_arcs)
    forward = {(network.tail[arc], network.head[arc]): arc for arc in flow.arcs[flow.rates > 0].tolist()}
    beside: dict[int, int] = {}
    for arc in flow.reversed_arcs:
        while (arc := int(onward[arc])) >= 0 and arc not in turned:
            turned.add(arc)
            other = forward.get((network.head[arc], network.tail[arc]))
            if other is not None and network.time[other] == network.time[arc] and arc not in flow.arcs:
                beside[other] = arc
    if not beside:
        return flow
    schedule = schedule_of(scenario, flow)
    later = partial(_shared_later, scenario, beside, make) if (make := schedule.without_queues) else None
    return flow_of(scenario, replace(_shared(scenario, beside, schedule), without_queues=later))


def _shared_later(scenario: Scenario, beside: dict[int, int], make: Callable[[], Schedule]) -> Schedule:
    return _shared(scenario, beside, make())


def _shared(scenario: Scenario, beside: dict[int, int], schedule: Schedule) -> Schedule:
    """With the traffic of these arcs shared with the reversed arc that is `beside` each."""
    moves = schedule.moves
    rows = np.flatnonzero(np.isin(moves.place, list(beside)) & (moves.end > schedule.set_up))
    arcs = np.array([beside[arc] for arc in moves.place[rows].tolist()], dtype=np.int64)
    lent = scenario.reverse_capacity[arcs]
    share = lent / (lent + scenario.capacity[moves.place[rows]])
    # Batches that start before the lanes open are split there.
    opens = np.maximum(moves.start[rows], schedule.set_up)
    late = moves.vehicles[rows] * (moves.end[rows] - opens) / (moves.end - moves.start)[rows]
    end, vehicles = moves.end.copy(), moves.vehicles.copy()
    end[rows], vehicles[rows] = opens, vehicles[rows] - late
    kept = end > moves.start
    split = Batches(
        np.concatenate([moves.place[kept], moves.place[rows], arcs]),
        np.concatenate([moves.start[kept], opens, opens]),
        np.concatenate([end[kept], moves.end[rows], moves.end[rows]]),
        np.concatenate([vehicles[kept], late * (1 - share), -late * share]),
    )
    return Schedule(schedule.departures, split, schedule.arrivals, schedule.set_up)
