"""A schedule as single vehicles, each with its route and times."""

from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np

from .arrays import Floats, Ints
from .chains import schedule_of
from .plan import Flow
from .scenario import Scenario
from .schedule import Batches

_GOLDEN = 0.6180339887498949


@dataclass(frozen=True, eq=False)
class Trips:
    """Trip `k` stands for `weight` vehicles, and takes the steps `first_step[k]:first_step[k + 1]`."""

    weight: float
    home: Ints
    leaves: Floats
    destination: Ints
    arrives: Floats
    first_step: Ints
    arc: Ints
    """Per step. It is driven against its direction where it is one of the flow's reversed arcs."""
    enters: Floats


def trips(scenario: Scenario, flow: Flow, count: int) -> Trips:
    """`count` vehicles that follow the schedule, first in, first out at every junction."""
    network, schedule = scenario.network, schedule_of(scenario, flow)
    against = flow.rates < 0
    ends = network.tail[flow.arcs], network.head[flow.arcs]
    exits: dict[int, list[tuple[int, int]]] = defaultdict(list)
    order: TopologicalSorter[int] = TopologicalSorter()
    starts, stops = np.where(against, ends[1], ends[0]), np.where(against, ends[0], ends[1])
    for arc, start, end in zip(flow.arcs.tolist(), starts.tolist(), stops.tolist(), strict=True):
        exits[start].append((arc, end))
        order.add(end, start)

    at_home = schedule.departures.totals(len(network.nodes))
    home = np.repeat(np.arange(len(at_home)), _whole(at_home, count, 0.5))
    leaves, destination = np.empty(count), np.empty(count, np.int64)
    waiting: dict[int, list[Ints]] = defaultdict(list)
    for node, first, size in zip(*np.unique(home, return_index=True, return_counts=True), strict=True):
        leaves[first : first + size] = _spread(schedule.departures.at(node), size, node)
        waiting[int(node)].append(np.arange(first, first + size))
        order.add(int(node))

    clock, steps = leaves.copy(), [np.empty((3, 0))]
    for node in order.static_order():
        if node not in waiting:
            continue
        here = np.concatenate(waiting.pop(node))
        here = here[np.argsort(clock[here], kind="stable")]
        ways = [schedule.arrivals.at(node), *(schedule.moves.at(arc) for arc, _ in exits[node])]
        sizes = _whole(np.array([abs(way.vehicles.sum()) for way in ways]), len(here), node * _GOLDEN % 1)
        slots = np.concatenate([_spread(way, size, node) for way, size in zip(ways, sizes, strict=True)])
        by_time = np.argsort(slots, kind="stable")
        taken = np.repeat(np.arange(len(ways)), sizes)[by_time]
        destination[here[taken == 0]] = node
        for way, (arc, end) in enumerate(exits[node], 1):
            if len(going := here[taken == way]):
                # Few vehicles sample a road's times coarsely, and must not wait on that account.
                latest = clock[going] + flow.horizon / len(here) * (len(here) < 50)
                enters = np.where(slots[by_time][taken == way] > latest, slots[by_time][taken == way], 0)
                enters = np.maximum(clock[going], enters)
                steps.append(np.stack(np.broadcast_arrays(going, arc, enters)))
                clock[going] = enters + network.time[arc]
                waiting[end].append(going)
    trip, arcs, entered = np.hstack(steps)
    by_trip = np.argsort(trip, kind="stable")
    first_step = np.searchsorted(trip[by_trip], np.arange(count + 1))
    taken_arcs = arcs[by_trip].astype(np.int64)
    return Trips(
        flow.evacuated / count, home, leaves, destination, clock, first_step, taken_arcs, entered[by_trip]
    )


def _whole(amounts: Floats, count: int, offset: float) -> Ints:
    """Whole numbers in proportion to the amounts, that add up to `count`."""
    running = np.cumsum(amounts)
    return np.diff(np.floor(running / running[-1] * count + min(offset, 0.999)).astype(np.int64), prepend=0)


def _spread(batches: Batches, count: int, seed: int) -> Floats:
    """The times at which `count` evenly spaced vehicles of these batches pass."""
    if not count:
        return np.empty(0)
    times, passed = batches.cumulative
    offset = 0.1 + 0.8 * (seed * _GOLDEN % 1)
    return np.interp((np.arange(count) + offset) / count * passed[-1], passed, times)
