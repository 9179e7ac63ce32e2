"""A scenario on its contracted graph, and the way back to arcs."""

import math
from functools import cached_property

import numpy as np

from contraflow.model import Flow, Plan, Scenario, decompose
from contraflow.model.arrays import Floats, Ints

from .kernels.contraction import Graph, group_by, join_sides, narrowest, nodes_between, pair_sides
from .kernels.expansion import arc_rates, prefer_forward
from .paths import node_roles, time_scale, usable_arcs

# Real capacities are multiples of this many units, so that a sliver of one unit can be told from them.
GRAIN = 1024


def _in_grains(units: Floats) -> Ints:
    return np.rint(units / GRAIN).astype(np.int64) * GRAIN


def runs(first: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The positions `first[k]:first[k + 1]` of each chosen `k`, in order, and how many each has."""
    starts = first[chosen]
    sizes = first[chosen + 1] - starts
    return np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum()), sizes


class Links:
    """Times are whole ticks and capacities whole units, so that ties are exact and flows balance."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        network = scenario.network
        for_flow, for_path = usable_arcs(scenario)
        self.ticks_per_time = time_scale(network)
        self._ticks = np.rint(network.time * self.ticks_per_time)
        self._instant_arcs = np.flatnonzero(self._ticks == 0)
        self._out_first, self._out_arcs = group_by(
            network.tail.copy(), for_flow | for_path, len(network.nodes)
        )
        self._side_twin = pair_sides(self._out_first, self._out_arcs, network.tail, network.head, self._ticks)
        self._contract()

        capacity = scenario.capacity * for_flow
        # The sum over any junction's links has to fit an int64.
        largest = float(capacity.max()) * max(64, int(np.diff(self.graph.first).max())) or 1.0
        self.units_per_capacity = GRAIN * 10.0 ** min(math.floor(math.log10(2e18 / GRAIN / largest)), 200)
        self.supply = self.units_per_vehicle * scenario.supply
        self._own = self._by_side(_in_grains(capacity * self.units_per_capacity))
        self._lent = self._by_side(_in_grains(scenario.reverse_capacity * for_flow * self.units_per_capacity))
        self.step_twin = self._side_twin[self.steps]
        self.capacity = self._narrowest(self._own[self.steps] + self._lent[self.step_twin])
        self.drivable = self._narrowest(self._by_side(for_path)[self.steps]) > 0

    @property
    def units_per_vehicle(self) -> float:
        return self.scenario.network.capacity_period * self.units_per_capacity * self.ticks_per_time

    def _contract(self) -> None:
        scenario, network = self.scenario, self.scenario.network
        count, root = len(network.nodes), int(scenario.source_nodes[0])
        is_source, is_sink = node_roles(scenario)
        merged = np.where(is_source, root, np.arange(count))
        tail, head = merged[network.tail], merged[network.head]
        tail, head = np.concatenate([tail, head]), np.concatenate([head, tail])
        depot = merged[scenario.depot_node]
        is_terminal = is_source | is_sink
        is_place = is_terminal.copy()
        is_place[depot] = True

        in_use = self._side_twin >= 0
        nodes = nodes_between(*group_by(tail, in_use, count), head, root, is_place)
        kept = np.zeros(count, dtype=bool)
        kept[nodes] = True
        first, sides = group_by(tail, in_use & kept[tail] & kept[head], count)
        forks = nodes[(np.diff(first)[nodes] != 2) & ~is_place[nodes]]
        lone_depot = np.array([] if is_terminal[depot] else [depot], dtype=np.int64)
        junctions = np.concatenate([[root], scenario.sink_nodes, lone_depot, forks])
        number = np.full(count, -1)
        number[junctions] = np.arange(len(junctions))
        self.depot = int(number[depot])

        first, head, twin, self.step_start, self.steps = join_sides(
            first, sides, head, self._side_twin, junctions, number
        )
        elapsed = np.concatenate([[0.0], np.cumsum(np.tile(self._ticks, 2)[self.steps])])
        self.graph = Graph(first, head, twin, np.diff(elapsed[self.step_start]), 1 + len(scenario.sink_nodes))

    def _by_side(self, per_arc: np.ndarray) -> Ints:
        sides = np.zeros(2 * len(per_arc), dtype=np.int64)
        sides[: len(per_arc)] = per_arc
        return sides

    def _narrowest(self, per_step: Ints) -> Ints:
        return narrowest(self.step_start, per_step)

    def capacity_without_reversals(self) -> Ints:
        return self._narrowest(self._own[self.steps])

    def _left(self, capacity: Ints, arcs: Ints) -> Ints:
        """What evacuees keep of these sides' capacity when they are saved."""
        if not self.scenario.keep_one_lane:
            return np.zeros(len(arcs), dtype=np.int64)
        return _in_grains(capacity[arcs] * self.scenario.share_left.take(arcs, mode="wrap"))

    @cached_property
    def capacity_if_saved(self) -> tuple[Ints, Ints]:
        """Per link, once it is on the saved path: its own capacity, and its twin's."""
        along = self._left(self._own, self.steps) + self._lent[self.step_twin]
        against = self._own[self.step_twin] + self._left(self._lent, self.steps)
        return self._narrowest(along), self._narrowest(against)

    def steps_of(self, links: Ints) -> tuple[Ints, Ints]:
        """The positions in `steps` of these links' sides, in order, and how many each link has."""
        return runs(self.step_start, links)

    def arcs_of(self, path: Ints) -> Ints:
        return self.steps[self.steps_of(path)[0]]

    def saved_capacities(self, arcs: Ints) -> tuple[Ints, Ints]:
        """Per side, its own and its lent capacity, with these arcs saved."""
        own, lent = self._own.copy(), self._lent.copy()
        own[arcs], lent[arcs] = self._left(own, arcs), self._left(lent, arcs)
        return own, lent

    def capacity_of(self, own: Ints, lent: Ints) -> Ints:
        """Per link, given each side's own and lent capacity."""
        return self._narrowest(own[self.steps] + lent[self.step_twin])

    def flow(self, rate: Ints, saved_arcs: Ints | None = None, horizon: float | None = None) -> Flow:
        """Spread link rates over arcs. The horizon is the time that the supply needs, unless given."""
        scenario, network = self.scenario, self.scenario.network
        own = self._own
        if saved_arcs is not None:
            own = own.copy()
            own[saved_arcs] = self._left(own, saved_arcs)
        units = arc_rates(rate, self.step_start, self.steps, self._side_twin, own)
        if units[self._instant_arcs].any():
            units = _without_cycles(scenario, units)
        prefer_forward(units, own, self._out_first, self._out_arcs, network.tail, network.head, self._ticks)
        arcs = np.flatnonzero(units != 0)
        rates = units[arcs] / self.units_per_capacity
        period = network.capacity_period
        value = float(rate[: self.graph.first[1]].sum()) / self.units_per_capacity / period
        under_way = float((np.abs(rates) * network.time[arcs]).sum()) / period
        if horizon is None:
            return Flow(arcs, rates, (scenario.supply + under_way) / value, scenario.supply)
        return Flow(arcs, rates, horizon, horizon * value - under_way)

    def plan(self, saved_arcs: Ints, rate: Ints) -> Plan:
        network = self.scenario.network
        path = (self.scenario.depot, *(network.nodes[node] for node in network.head[saved_arcs].tolist()))
        length = float(self._ticks[saved_arcs].sum()) / self.ticks_per_time
        return Plan(path, tuple(saved_arcs.tolist()), length, self.flow(rate, saved_arcs))


def _without_cycles(scenario: Scenario, units: Ints) -> Ints:
    """Algorithm 1, step 3. Only arcs of zero time can form a cycle in an optimal flow."""
    arcs, kept = np.flatnonzero(units), np.zeros_like(units)
    for chain in decompose(scenario, Flow(arcs, units[arcs].astype(np.float64), 0.0, 0.0)):
        kept[list(chain.arcs)] += int(chain.rate)
    return np.sign(units) * kept
