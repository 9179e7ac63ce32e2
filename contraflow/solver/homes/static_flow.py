"""A min-cost flow from all homes that follows changes of limits, supplies and costs."""

import copy

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..budget import Budget
from ..kernels import simplex
from .net import START, UNITS, Net

# A reversed lane costs this share of its time more, and this many median links, so that none is idle.
REVERSAL_SHARE, REVERSAL_LINKS = 0.1, 0.3
ANY = 64 * UNITS


def link_costs(net: Net, reluctance: float = 1.0) -> Floats:
    """Per link, in ticks: the cost of its own lanes, and of reversed ones."""
    time = net.graph.time
    median = float(np.median(time[time > 0])) if time.any() else 1.0
    toll = reluctance * (time * REVERSAL_SHARE + median * REVERSAL_LINKS) * net.is_road
    return np.column_stack([time, time + toll])


class StaticFlow:
    """`limit` is per link: for its own lanes, and with reversed ones. Callers change it before `solve`."""

    def __init__(self, net: Net, cost: Floats, budget: Budget) -> None:
        self._net, self._budget = net, budget
        graph, lanes = net.graph, net.all_lanes
        self._overflow = graph.twin[net.home_links]
        self.limit = np.column_stack([lanes.own > 0, lanes.most > 0]) * ANY
        self.limit[net.tail == START], self.limit[self._overflow] = 0, ANY
        self._scale = (1 << 50) / (float(cost[:, 1].sum()) or 1.0)
        # Ties would let the simplex method go round in circles.
        ties = 1 + np.arange(len(cost)) * 2654435761 % 65521
        self._cost = (cost * self._scale).astype(np.int64) + ties[:, None]
        self._cost[self._overflow] = 1 << 53
        self._tree = _empty_tree(net.size, len(cost))
        simplex.plant(graph, self._roads, self._tree)

    @property
    def _roads(self) -> simplex.Roads:
        return simplex.Roads(self.limit, self._cost)

    def copy(self) -> "StaticFlow":
        twin = copy.copy(self)
        twin._tree = simplex.Tree._make(array.copy() for array in self._tree)
        twin.limit, twin._cost = self.limit.copy(), self._cost.copy()
        return twin

    def allow(self, cost: Floats) -> None:
        """Per home, the cost above which its vehicles are left behind."""
        self._cost[self._overflow] = np.minimum(cost * self._scale + (1 << 30), 1 << 53).astype(np.int64)[
            :, None
        ]

    def solve(self, supply: Ints) -> int:
        """Returns how much is left behind."""
        # With a limit on what each home leaves behind, one pivot can deal with thousands of homes.
        self.limit[self._overflow] = supply[self._net.homes, None]
        simplex.load(self._net.graph, self._roads, self._tree, supply)
        while not simplex.relieve(self._net.graph, self._roads, self._tree):
            self._budget.check()
        return int(self._tree.sent[START])

    def stuck(self) -> Bools:
        """Per junction, whether it is behind the cut that leaves vehicles behind."""
        stuck = np.zeros(self._net.size, dtype=bool)
        stuck[simplex.turned_away(self._tree)] = True
        stuck[self._net.homes] |= self._flows()[self._overflow] > 0
        return stuck

    def _flows(self) -> Ints:
        return simplex.link_flows(self._net.graph, self._roads, self._tree)

    def flow(self) -> Ints:
        """Per link, without those back to START and on from the shelters."""
        flow = np.maximum(self._flows(), 0)
        flow[self._net.shelter_links] = flow[self._overflow] = 0
        return flow


def _empty_tree(junctions: int, links: int) -> simplex.Tree:
    def filled(value: int) -> Ints:
        return np.full(junctions, value, np.int64)

    return simplex.Tree(
        level=np.zeros(links, np.int64),
        next_cost=np.full(links, simplex.NEVER),
        price=filled(simplex.NEVER),
        up=filled(-1),
        segment=filled(1),
        sent=filled(0),
        size=filled(1),
        first_child=filled(-1),
        next_sibling=filled(-1),
        previous_sibling=filled(-1),
        members=filled(0),
        marked=np.zeros(junctions, dtype=bool),
        suspects=filled(0),
        is_suspect=np.zeros(junctions, dtype=bool),
    )
