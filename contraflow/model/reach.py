"""Who can get where at all, whatever the time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .arrays import Bools, Floats, Ints
from .network import Network


@dataclass(frozen=True, eq=False)
class Roads:
    """A scenario's roads without their capacities. `Scenario.roads` makes one."""

    network: Network
    is_open: Bools
    reversible: Bools
    shared: Bools
    """Per arc, whether evacuees keep a lane of it when it is on the saved path."""
    safe: Ints

    def have_way_out(self, *, reversing: bool = True) -> Bools:
        """Per node, whether safety can be reached from it."""
        tail, head, _ = self._ways(reversing)
        return _reached(len(self.network.nodes), head, tail, self.safe)

    def reached_from(self, depot: int, arcs: Bools | None = None) -> Bools:
        """Per node, whether responders can drive to it."""
        network = self.network
        usable = (self.is_open if arcs is None else arcs) & (
            network.through[network.tail] | (network.tail == depot)
        )
        return _reached(len(network.nodes), network.tail[usable], network.head[usable], np.array([depot]))

    def incidents(self, depot: int, area: Ints, is_home: Bools) -> Ints:
        """The junctions of the area at which a saved path can surely end without stranding anybody.

        If there are none: those at which the responders can enter the area, or else all.
        """
        if len(sure := area[self.reached_from(depot, self.is_open & ~self._needed(is_home))[area]]):
            return sure
        outside = self.is_open & ~np.isin(self.network.tail, area)
        return entries if len(entries := area[self.reached_from(depot, outside)[area]]) else area

    def _ways(self, reversing: bool) -> tuple[Ints, Ints, Ints]:
        """The start, end and arc of every move that an evacuee may make."""
        network = self.network
        along, against = np.flatnonzero(self.is_open), np.flatnonzero(self.reversible & reversing)
        start = np.concatenate([network.tail[along], network.head[against]])
        end = np.concatenate([network.head[along], network.tail[against]])
        allowed = self._may_enter[end] & (start != end)
        return start[allowed], end[allowed], np.concatenate([along, against])[allowed]

    @cached_property
    def _may_enter(self) -> Bools:
        may_enter = self.network.through.copy()
        may_enter[self.safe] = True
        return may_enter

    def _needed(self, is_home: Bools) -> Bools:
        """Arcs that together leave every home a way out: those of a forest that have no arc beside them."""
        count = len(self.network.nodes)
        start, end, arc = self._ways(True)
        pair, first, ways = np.unique(start * count + end, return_index=True, return_counts=True)
        # A simple path takes at most one arc between two junctions.
        alone = (ways == 1) & ~self.shared[arc[first]]
        # Responders need the arcs that point inward, so the forest avoids reversing those most of all.
        cost = 1 + alone * np.where(self.network.tail[arc[first]] == start[first], 1e3, 1e6)
        backward = sparse.csr_array((cost, (end[first], start[first])), (count, count))
        _, onward, _ = csgraph.dijkstra(backward, indices=self.safe, min_only=True, return_predecessors=True)
        used, front = np.zeros(count, dtype=bool), np.flatnonzero(is_home)
        while len(front := front[(onward[front] >= 0) & ~used[front]]):
            used[front] = True
            front = np.unique(onward[front])
        taken = np.searchsorted(pair, np.flatnonzero(used) * count + onward[used])
        needed = np.zeros(self.network.arc_count, dtype=bool)
        needed[arc[first[taken[alone[taken]]]]] = True
        return needed


def _reached(count: int, start: Ints, end: Ints, origins: Ints) -> Bools:
    rows, columns = np.append(start, np.full(len(origins), count)), np.append(end, origins)
    graph = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (count + 1, count + 1))
    reached = np.zeros(count + 1, dtype=bool)
    reached[csgraph.breadth_first_order(graph, count, return_predecessors=False)] = True
    return reached[:count]


def middle_of(network: Network, choices: Ints, weight: Floats) -> int:
    """The choice that is nearest to the weighted middle of the nodes: by position, or else by driving."""
    held = np.flatnonzero(weight)
    if len(network.xy):
        middle = np.average(network.xy[held], axis=0, weights=weight[held])
        scale = (np.cos(np.radians(middle[1])) if network.geographic else 1.0, 1.0)
        return int(choices[np.hypot(*((network.xy[choices] - middle) * scale).T).argmin()])
    count = len(network.nodes)
    graph = sparse.csr_array((network.time + 1e-9, (network.tail, network.head)), (count, count))
    shares = np.cumsum(weight[held]) / weight.sum()
    sample = held[np.searchsorted(shares, (np.arange(16) + 0.5) / 16)]
    times = csgraph.dijkstra(graph, directed=False, indices=sample)[:, choices]
    return int(choices[(np.minimum(times, 1e100) ** 2).sum(axis=0).argmin()])
