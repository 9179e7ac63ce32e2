"""A flow over time, as chains that are repeated."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from .plan import Flow
from .scenario import Scenario
from .schedule import Batches, Schedule


@dataclass(frozen=True)
class Chain:
    """Vehicles enter this source-to-sink path at `rate` from time 0 until the horizon less `time`."""

    nodes: tuple[int, ...]
    """Indices into the network's nodes. An arc is reversed where its tail is not the node before it."""
    arcs: tuple[int, ...]
    rate: float
    """In the network's capacity unit."""
    time: float


def decompose(scenario: Scenario, flow: Flow) -> tuple[Chain, ...]:
    """Split a repeated flow (one source) into chains, quickest first. Flow in cycles is left out."""
    network = scenario.network
    left = dict(zip(flow.arcs.tolist(), abs(flow.rates).tolist(), strict=True))
    round_off = 1e-10 * max(left.values(), default=0.0)
    exits: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for arc, rate in zip(flow.arcs.tolist(), flow.rates.tolist(), strict=True):
        ends = int(network.tail[arc]), int(network.head[arc])
        start, end = ends if rate > 0 else ends[::-1]
        exits[start].append((arc, end))

    def take(arcs: list[int]) -> float:
        rate = min(left[arc] for arc in arcs)
        for arc in arcs:
            left[arc] -= rate
        return rate

    def widest_exit(node: int) -> tuple[int, int] | None:
        # Following the widest arc gives few, thick chains.
        best = max(exits[node], key=lambda step: left[step[0]], default=None)
        return best if best is not None and left[best[0]] > round_off else None

    sinks = set(scenario.sink_nodes.tolist())
    chains = []
    for source in scenario.source_nodes.tolist():
        while widest_exit(source):
            position, arcs, node = {source: 0}, [], source
            while node not in sinks and (step := widest_exit(node)):
                arc, node = step
                arcs.append(arc)
                if node in position:
                    arcs = arcs[position[node] :]
                    break
                position[node] = len(arcs)
            rate = take(arcs)
            if node in sinks:
                chains.append(Chain(tuple(position), tuple(arcs), rate, float(network.time[arcs].sum())))
    return tuple(sorted(chains, key=lambda chain: chain.time))


def schedule_of(scenario: Scenario, flow: Flow) -> Schedule:
    """The flow's own schedule, or that of repeating its chains."""
    if flow.schedule is not None:
        return flow.schedule
    network = scenario.network
    tables: tuple[list[np.ndarray], ...] = ([], [], [])
    for chain in decompose(scenario, flow):
        if (lasts := flow.horizon - chain.time) <= 1e-12 * flow.horizon:
            continue
        arcs, nodes = np.array(chain.arcs), np.array(chain.nodes)
        passes = np.concatenate([[0.0], np.cumsum(network.time[arcs])])
        direction = np.where(network.tail[arcs] == nodes[:-1], 1.0, -1.0)
        vehicles = chain.rate * lasts / network.capacity_period
        one = np.ones(1)
        rows = (nodes[:1], passes[:1], one), (arcs, passes[:-1], direction), (nodes[-1:], passes[-1:], one)
        for table, (place, start, sign) in zip(tables, rows, strict=True):
            table.append(np.stack(np.broadcast_arrays(place, start, start + lasts, sign * vehicles)))
    departures, moves, arrivals = (Batches(*np.hstack([np.empty((4, 0)), *table])) for table in tables)
    return Schedule(departures, moves, arrivals)
