"""The roads as evacuees find them: with lanes reversed, and without those that are closed to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..model import Flow, Scenario
from ..model.arrays import Bools, Floats, Ints

VEHICLE_METRES = 7.5
"""The room that a vehicle takes in a standing queue."""
# For networks that give only capacities and times.
USUAL_SPEED = 50 / 3.6
USUAL_LANE_CAPACITY = 1800.0


@dataclass(frozen=True, eq=False)
class Layout:
    """Way `k` is the lanes of `arc[k]` that lead from `start[k]` to `end[k]`. An arc has at most two ways."""

    scenario: Scenario
    arc: Ints
    against: Bools
    start: Ints
    end: Ints
    capacity: Floats
    lanes: Floats
    opens: Floats

    @cached_property
    def time(self) -> Floats:
        return self.scenario.network.time[self.arc]

    @cached_property
    def length(self) -> Floats:
        return arc_lengths(self.scenario)[self.arc]

    @cached_property
    def planned_way(self) -> Ints:
        """Per arc, the way that the plan's vehicles take on it: the reversed one, if it has one."""
        way = np.full(self.scenario.network.arc_count, -1)
        for chosen in (~self.against, self.against):
            way[self.arc[chosen]] = np.flatnonzero(chosen)
        return way

    def graph(self, cost: Floats) -> sparse.csr_array:
        """Of the ways between two junctions, the cheapest counts."""
        count = len(self.scenario.network.nodes)
        ways = self._cheapest(cost)
        # SciPy takes a zero for no road at all.
        return sparse.csr_array((cost[ways] + 1e-6, (self.start[ways], self.end[ways])), (count, count))

    def toward(self, nodes: Ints) -> "Signposts":
        """The quickest routes to the nearest of these junctions, on empty roads."""
        backward, quickest = self._backward
        time, onward, _ = csgraph.dijkstra(backward, indices=nodes, min_only=True, return_predecessors=True)
        way = np.full(len(time), -1)
        leads_on = quickest[onward[self.start[quickest]] == self.end[quickest]]
        way[self.start[leads_on]] = leads_on
        return Signposts(self, time, way)

    @cached_property
    def _backward(self) -> tuple[sparse.csr_array, Ints]:
        # Of two ways that are as quick, drivers keep to the one that is not reversed.
        cost = self.time + 1e-6 * self.against
        return self.graph(cost).T.tocsr(), self._cheapest(cost)

    def _cheapest(self, cost: Floats) -> Ints:
        order = np.argsort(cost, kind="stable")
        pair = self.start[order] * len(self.scenario.network.nodes) + self.end[order]
        return order[np.unique(pair, return_index=True)[1]]


@dataclass(frozen=True, eq=False)
class Signposts:
    """Per junction, the time to the goal (inf if there is no route) and the way to take."""

    layout: Layout
    time: Floats
    way: Ints

    def route(self, node: int) -> list[int]:
        ways = []
        while (way := int(self.way[node])) >= 0:
            ways.append(way)
            node = self.layout.end[way]
        return ways


def layout_of(scenario: Scenario, flow: Flow, saved_arcs: tuple[int, ...] = ()) -> Layout:
    network = scenario.network
    arc = np.tile(np.arange(network.arc_count), 2)
    against = np.repeat([False, True], network.arc_count)
    share = np.concatenate(lane_shares(scenario, flow, saved_arcs))
    capacity = share * np.concatenate([scenario.capacity, scenario.reverse_capacity])
    start, end = np.concatenate([network.tail, network.head]), np.concatenate([network.head, network.tail])
    may_enter = network.through.copy()
    may_enter[scenario.safe_nodes] = True
    kept = (share > 1e-9) & (capacity > 0) & (start != end) & may_enter[end]
    kept &= ~np.isin(start, scenario.sink_nodes)
    lanes = share * arc_lanes(scenario)[arc]
    opens = against * (flow.schedule.set_up if flow.schedule else 0.0)
    return Layout(scenario, *(each[kept] for each in (arc, against, start, end, capacity, lanes, opens)))


def lane_shares(scenario: Scenario, flow: Flow, saved_arcs: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Per arc, the evacuees' share of its lanes along it and against it. The rest is the responders'.

    Only the lanes that the plan's orders name are reversed. Where lanes are unknown, that is all of them.
    """
    left, turned = np.ones(scenario.network.arc_count), np.zeros(scenario.network.arc_count)
    left[list(saved_arcs)] = scenario.share_left[list(saved_arcs)]
    reversed_arcs = list(flow.reversed_arcs)
    turned[reversed_arcs] = flow.reversed_lanes(scenario) / scenario.lanes[reversed_arcs]
    turned = np.minimum(turned, left)
    return left - turned, turned


def arc_lanes(scenario: Scenario) -> Floats:
    """Per arc, after corrections; going by its capacity where the network does not say."""
    guess = np.maximum(np.ceil(scenario.network.capacity / USUAL_LANE_CAPACITY - 0.3), 1)
    return np.where(scenario.network.lanes > 0, scenario.lanes, guess)


def arc_lengths(scenario: Scenario) -> Floats:
    network = scenario.network
    speed = np.where(network.speed_kph > 0, network.speed_kph / 3.6, USUAL_SPEED)
    return np.where(network.length_m > 0, network.length_m, network.time * speed)
