"""A schedule as single vehicles, each with its route and times."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .arrays import Bools, Floats, Ints
from .chains import schedule_of
from .plan import Flow
from .scenario import Scenario
from .schedule import Batches, Schedule
from .turning import angle_at, turn_costs, uncrossed

_GOLDEN = 0.6180339887498949
# From this many vehicles on, their order at a junction says more than their times do.
_MANY = 30
# As a share of the horizon.
_TOO_LATE = 0.08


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
    """Per step. It is driven against its direction where its tail is not the junction before it."""
    enters: Floats


def trips(scenario: Scenario, flow: Flow, count: int) -> Trips:
    """`count` vehicles that follow the schedule, first in, first out at every junction.

    On roads with positions, their streams do not cross.
    """
    network, schedule = scenario.network, schedule_of(scenario, flow).to_drive
    junctions = _Junctions(scenario, flow, schedule)
    at_home = schedule.departures.totals(len(network.nodes))
    home = np.repeat(np.arange(len(at_home)), whole_numbers(at_home, count))
    leaves, destination = np.empty(count), np.empty(count, np.int64)
    waiting: dict[int, list[Ints]] = defaultdict(list)
    homes, firsts, sizes = (each.tolist() for each in np.unique(home, return_index=True, return_counts=True))
    for number, (node, first, size) in enumerate(zip(homes, firsts, sizes, strict=True)):
        times, left = schedule.departures.at(node).cumulative
        leaves[first : first + size] = np.interp(_evenly(size, number) * left[-1], left, times)
        waiting[node].append(np.arange(first, first + size))

    clock, steps = leaves.copy(), [np.empty((4, 0))]
    came_by = np.full(count, -1)
    turns = sorted((junctions.rank[node], node) for node in waiting)
    while turns:
        _, node = heapq.heappop(turns)
        here = np.concatenate(waiting.pop(node))
        here = here[np.argsort(clock[here], kind="stable")]
        taken, clock[here] = junctions.pass_through(node, clock[here], len(steps))
        taken = junctions.without_crossing(node, came_by[here], taken, clock[here])
        destination[here[taken == 0]] = node
        for way, (arc, end) in enumerate(junctions.exits[node], 1):
            if len(going := here[taken == way]):
                steps.append(np.array(np.broadcast_arrays(going, node, arc, clock[going])))
                clock[going] += network.time[arc]
                came_by[going] = arc
                if end not in waiting:
                    heapq.heappush(turns, (junctions.rank[end], end))
                waiting[end].append(going)
    trip, starts, arcs, entered = np.hstack(steps)
    by_trip = np.argsort(trip, kind="stable")
    by_trip = by_trip[~_driven_in_vain(trip[by_trip], starts[by_trip].astype(np.int64), junctions.on_loop)]
    first_step = np.searchsorted(trip[by_trip], np.arange(count + 1))
    taken_arcs = arcs[by_trip].astype(np.int64)
    return Trips(
        flow.evacuated / count, home, leaves, destination, clock, first_step, taken_arcs, entered[by_trip]
    )


def _driven_in_vain(trip: Floats, start: Ints, on_loop: Bools) -> Bools:
    """Per step, whether its trip comes back to where it was. It had better wait there: loops can lock."""
    in_vain, left_at = np.zeros(len(trip), dtype=bool), dict[tuple[float, int], int]()
    for step in np.flatnonzero(on_loop[start]).tolist():
        before = left_at.get((trip[step], start[step]), step)
        if not in_vain[before]:
            in_vain[before:step] = True
        left_at[trip[step], start[step]] = step
    return in_vain


def whole_numbers(amounts: Floats, count: int, offset: float = 0.5) -> Ints:
    """Whole numbers in proportion to the amounts, that add up to `count`."""
    running = np.cumsum(amounts)
    return np.diff(np.floor(running / running[-1] * count + offset).astype(np.int64), prepend=0)


class _Junctions:
    """Which way the schedule sends those who reach a junction, and when. Way 0 is to stay there, safe."""

    def __init__(self, scenario: Scenario, flow: Flow, schedule: Schedule) -> None:
        network, moves = scenario.network, schedule.moves
        arcs, against = flow.arcs, flow.rates < 0
        starts = np.where(against, network.head[arcs], network.tail[arcs])
        ends = np.where(against, network.tail[arcs], network.head[arcs])
        self.rank, self.on_loop = _upstream_first(len(network.nodes), starts, ends)
        self.exits: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for arc, start, end in zip(arcs.tolist(), starts.tolist(), ends.tolist(), strict=True):
            self.exits[start].append((arc, end))
        self._schedule, self._network, self._reversed = schedule, network, set(flow.reversed_arcs)
        self._too_late = _TOO_LATE * flow.horizon
        reached, drive = ends[np.searchsorted(arcs, moves.place)], network.time[moves.place]
        self._reaching = Batches(reached, moves.start + drive, moves.end + drive, moves.vehicles)

    def pass_through(self, node: int, clock: Floats, seed: int) -> tuple[Ints, Floats]:
        """For vehicles that come at these rising times: the way that each takes, and when."""
        schedule = self._schedule
        ways = [(schedule.arrivals, node), *((schedule.moves, arc) for arc, _ in self.exits[node])]
        times, passed = _curves([(schedule.departures, node), (self._reaching, node), *ways])
        come, by_way = passed[0] + passed[1], passed[2:]
        gone, totals = by_way.sum(axis=0), by_way[:, -1]
        place = np.clip(np.interp(clock, times, come), 1e-9 * gone[-1], (1 - 1e-9) * gone[-1])
        goes = np.maximum(clock, np.interp(place, gone, times))
        if np.count_nonzero(totals) == 1:
            return np.full(len(clock), totals.argmax()), goes
        after = np.searchsorted(gone, place)
        shares = np.cumsum(by_way[:, after] - by_way[:, after - 1], axis=0)
        lots = (0.5 + (seed + np.arange(len(clock))) * _GOLDEN) % 1
        taken = (shares <= lots * shares[-1]).sum(axis=0)
        if len(clock) >= _MANY and not self.on_loop[node]:
            # Each way gets exactly its share, in the schedule's order.
            sizes = whole_numbers(totals, len(clock), _evenly(1, seed)[0])
            slots = [
                np.interp(_evenly(size, seed) * curve[-1], curve, times)
                for curve, size in zip(by_way, sizes, strict=True)
            ]
            in_turn = np.repeat(np.arange(len(ways)), sizes)[np.argsort(np.concatenate(slots))]
            # But a straggler must not get the last turn on a long way that has long been out of use.
            closes = times[(by_way < totals[:, None] * (1 - 1e-6)).sum(axis=1)]
            taken = np.where(goes > closes[in_turn] + self._too_late, taken, in_turn)
        return taken, goes

    def without_crossing(self, node: int, came_by: Ints, taken: Ints, times: Floats) -> Ints:
        """The same ways, dealt out anew. Those who start (by arc -1) or stay here cross nobody."""
        network, exits = self._network, self.exits[node]
        if len(exits) < 2 or not (len(network.xy) and network.road_units):
            return taken
        arcs, came = np.unique(np.append(-1, came_by), return_inverse=True)
        if len(arcs) < 3:
            return taken
        coming, going = (
            np.array([angle_at(network, arc, arc in self._reversed, leaves) for arc in each])
            for each, leaves in ((arcs[1:].tolist(), False), ([arc for arc, _ in exits], True))
        )
        return uncrossed(np.pad(turn_costs(coming, going), (1, 0)), came[1:], taken, times)


def _curves(streams: list[tuple[Batches, int]]) -> tuple[Floats, Floats]:
    """Common corners in time, and a row for each (batches, place) of the vehicles that have passed."""
    parts = [(batches, slice(*batches.place.searchsorted((place, place + 1)))) for batches, place in streams]
    start = np.concatenate([batches.start[rows] for batches, rows in parts])
    end = np.concatenate([batches.end[rows] for batches, rows in parts])
    rate = np.abs(np.concatenate([batches.vehicles[rows] for batches, rows in parts])) / (end - start)
    stream = np.repeat(np.arange(len(parts)), [rows.stop - rows.start for _, rows in parts])
    times, corner = np.unique(np.concatenate([start, end]), return_inverse=True)
    cell = np.concatenate([stream, stream]) * len(times) + corner
    changes = np.bincount(cell, np.concatenate([rate, -rate]), len(parts) * len(times))
    slopes = np.maximum(changes.reshape(len(parts), -1).cumsum(axis=1)[:, :-1], 0)
    passed = np.zeros((len(parts), len(times)))
    passed[:, 1:] = (slopes * np.diff(times)).cumsum(axis=1)
    return times, passed


def _upstream_first(count: int, starts: Ints, ends: Ints) -> tuple[list[int], Bools]:
    """Per node: a rank that never falls along a road, and whether the roads lead back to it."""
    graph = sparse.csr_array((np.ones(len(starts)), (starts, ends)), (count, count))
    _, part = csgraph.connected_components(graph, connection="strong")
    order: TopologicalSorter[int] = TopologicalSorter()
    for start, end in zip(part[starts].tolist(), part[ends].tolist(), strict=True):
        if start != end:
            order.add(end, start)
    rank, ordered = np.zeros(count, np.int64), list(order.static_order())
    rank[ordered] = np.arange(len(ordered))
    return rank[part].tolist(), np.bincount(part)[part] > 1


def _evenly(count: int, seed: int) -> Floats:
    """Evenly spaced shares, shifted by the seed so that small homes do not all leave together."""
    return (np.arange(count) + 0.001 + 0.998 * ((0.5 + seed * _GOLDEN) % 1)) / max(count, 1)
