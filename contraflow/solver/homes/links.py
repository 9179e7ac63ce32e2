"""A scenario on a contracted graph in which every home is a junction."""

from functools import cached_property

import numpy as np

from contraflow.model import Scenario
from contraflow.model.arrays import Bools, Floats, Ints

from ..kernels.contraction import Graph, group_by, join_sides, nodes_between, pair_sides
from ..links import runs
from ..paths import time_scale
from .net import Lanes, Net


class HomeLinks(Net):
    """Besides roads, it has links of no time and no limit: from START to each home, from each sink to SAFETY,
    and from a shelter's junctions to one of its own and on to SAFETY. The saved path ends by going from the
    incident back to START. With one source, the only home is an added junction that leads to all sources.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        network = scenario.network
        self.ticks_per_time = time_scale(network)
        nodes, arcs = len(network.nodes), network.arc_count
        self._is_sink = _mask(nodes, scenario.sink_nodes)
        hub = nodes + 2 + len(scenario.places)
        homes = np.flatnonzero(scenario.leaving) if scenario.from_home else np.array([hub])
        incident = scenario.incident_node if scenario.from_home else hub
        added_tail, added_head = self._added_arcs(np.union1d(homes, [incident]), hub)
        tail, head = np.append(network.tail, added_tail), np.append(network.head, added_head)
        ticks = np.append(np.rint(network.time * self.ticks_per_time), np.zeros(len(added_tail)))

        in_use = np.append(scenario.capacity > 0, np.ones(len(added_tail), dtype=bool)) & (tail != head)
        side_twin = pair_sides(*group_by(tail, in_use, hub + 1), tail, head, ticks)
        side_tail, side_head = np.append(tail, head), np.append(head, tail)
        is_place = _mask(hub + 1, np.concatenate([added_tail, added_head, [nodes + 1, scenario.depot_node]]))
        self._contract(side_tail, side_head, side_twin, is_place, np.tile(ticks, 2))

        self.depot, self.homes = int(self._number[scenario.depot_node]), self._number[homes]
        self.vehicles = scenario.leaving[homes] if scenario.from_home else np.array([scenario.supply])
        self.shelters = self._number[nodes + 2 : hub]
        self.places = scenario.places.copy()

        departures = scenario.departures
        times = np.array((departures.times[0], *departures.times)) * self.ticks_per_time
        self.curve = times, np.array((0.0, *departures.shares))

        twins = side_twin[self.steps]
        self.along, self.against = (np.where(sides < arcs, sides, -1) for sides in (self.steps, twins))
        """Per step, the arc that points its way and the one that points against it, or -1."""
        self._is_added = (self.steps >= arcs) & (self.steps < len(tail))
        self._passable = self._may_pass(side_tail[self.steps], side_head[self.steps], hub + 1)
        may_leave = np.append(network.through, np.zeros(hub + 1 - nodes, dtype=bool))
        may_leave[scenario.depot_node] = True
        drivable = (self.along >= 0) & may_leave[side_tail[self.steps]]
        drivable |= (side_tail[self.steps] == incident) & (side_head[self.steps] == nodes)
        self.drivable = self.narrowest(drivable)
        self.is_road = ((self.along >= 0) | (self.against >= 0))[self.step_start[:-1]]
        self.all_lanes = self.lanes_from(scenario.capacity, scenario.reverse_capacity)

    def _added_arcs(self, starts: Ints, hub: int) -> tuple[Ints, Ints]:
        scenario, network = self.scenario, self.scenario.network
        nodes = len(network.nodes)
        crossing = self._is_sink[network.tail] != self._is_sink[network.head]
        at_edge = _mask(nodes, np.append(network.tail[crossing], network.head[crossing]))
        pairs: list[tuple[Ints | int, Ints | int]] = [(nodes, starts)]
        pairs.append((np.flatnonzero(self._is_sink & at_edge), nodes + 1))
        for shelter, members in enumerate(scenario.shelter_nodes, nodes + 2):
            pairs.append((np.array([shelter]), nodes + 1))
            if scenario.places[shelter - nodes - 2]:
                pairs.append((members, shelter))
        if not scenario.from_home:
            pairs.append((hub, scenario.source_nodes))
        tail, head = np.hstack([np.stack(np.broadcast_arrays(*pair)) for pair in pairs])
        return tail, head

    def _contract(self, tail: Ints, head: Ints, twin: Ints, is_place: Bools, ticks: Floats) -> None:
        count, start = len(is_place), len(self.scenario.network.nodes)
        nodes = nodes_between(*group_by(tail, twin >= 0, count), head, start, is_place)
        kept = _mask(count, nodes)
        first, sides = group_by(tail, (twin >= 0) & kept[tail] & kept[head], count)
        # Places that nothing leads to are junctions too, without links.
        nodes = np.append(nodes, np.flatnonzero(is_place & ~kept))
        forks = nodes[
            ((np.diff(first)[nodes] != 2) | is_place[nodes]) & (nodes != start) & (nodes != start + 1)
        ]
        self.node = np.append([start, start + 1], forks)
        """Per junction, its node. Added junctions come after the network's nodes."""
        self._number = np.full(count, -1)
        self._number[self.node] = np.arange(len(self.node))
        first, head, twin, self.step_start, self.steps = join_sides(
            first, sides, head, twin, self.node, self._number
        )
        self.elapsed = np.append(0.0, np.cumsum(ticks[self.steps]))
        """Per step, the ticks of all steps before it."""
        self.graph = Graph(first, head, twin, np.diff(self.elapsed[self.step_start]), 2)

    def _may_pass(self, start: Ints, end: Ints, count: int) -> Bools:
        scenario, network = self.scenario, self.scenario.network
        added = np.ones(count - len(network.nodes), dtype=bool)
        may_enter, may_leave = np.append(network.through, added), np.append(network.through, added)
        may_enter[scenario.safe_nodes] = may_leave[scenario.source_nodes] = True
        may_leave[scenario.sink_nodes] = False
        # A centroid with both homes and a shelter must not become a way through.
        may_enter[scenario.source_nodes] = network.through[scenario.source_nodes] & scenario.from_home
        return may_leave[start] & may_enter[end]

    @cached_property
    def among_homes(self) -> Bools:
        """Per junction, whether it is in the danger area or lies between homes."""
        is_home = self.supply > 0
        inside = np.isin(self.node, self.scenario.source_nodes) | is_home
        return inside | (
            np.bincount(self.tail[self.is_road & is_home[self.graph.head]], minlength=self.size) > 1
        )

    def narrowest(self, per_step: np.ndarray) -> np.ndarray:
        return np.minimum.reduceat(per_step, self.step_start[:-1])

    def steps_of(self, links: Ints) -> tuple[Ints, Ints]:
        """The steps of these links, in order, and how many each link has."""
        return runs(self.step_start, links)

    def arcs_of(self, path: Ints) -> Ints:
        return self.along[self.steps_of(path[:-1])[0]]

    def per_step(self, per_arc: Floats, arcs: Ints) -> Floats:
        ticks_per_period = self.scenario.network.capacity_period * self.ticks_per_time
        return np.append(per_arc, 0.0)[arcs] * (self._passable / ticks_per_period)

    def lanes_from(self, capacity: Floats, reverse_capacity: Floats) -> Lanes:
        """Given both capacities per arc, in the network's unit."""
        own = self.per_step(capacity, self.along)
        own[self._is_added] = np.inf
        return Lanes(
            self.narrowest(own), self.narrowest(own + self.per_step(reverse_capacity, self.against)), own
        )

    def capacities_around(self, saved_arcs: Ints) -> tuple[Floats, Floats]:
        scenario = self.scenario
        share = np.ones(scenario.network.arc_count)
        share[saved_arcs] = scenario.share_left[saved_arcs]
        return scenario.capacity * share, scenario.reverse_capacity * share

    @property
    def own_lanes(self) -> Lanes:
        return self.all_lanes._replace(most=self.all_lanes.own)

    @cached_property
    def if_saved(self) -> tuple[Lanes, Lanes]:
        """Per link: its lanes if it is on the saved path, and if its twin is."""
        scenario = self.scenario
        capacity, reverse, left = scenario.capacity, scenario.reverse_capacity, scenario.share_left
        return self.lanes_from(capacity * left, reverse), self.lanes_from(capacity, reverse * left)

    def lanes_around(self, path: Ints) -> Lanes:
        own, most, own_steps = (each.copy() for each in self.all_lanes)
        (along, against), twins, steps = self.if_saved, self.graph.twin[path], self.steps_of(path)[0]
        own[path], most[path], most[twins] = along.own[path], along.most[path], against.most[twins]
        own_steps[steps] = along.own_steps[steps]
        return Lanes(own, most, own_steps)


def _mask(count: int, members: Ints) -> Bools:
    mask = np.zeros(count, dtype=bool)
    mask[members] = True
    return mask
