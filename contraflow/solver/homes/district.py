"""The roads among the homes as they are, and those beyond them as chains with lanes of their own.

Beyond the last home a good flow is steady, so little is lost by sharing out the lanes there once and for
all. That leaves far fewer junctions at which a schedule has anything to decide.
"""

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..kernels.chains import split_into_chains, widen
from ..kernels.contraction import Graph
from ..links import runs
from .links import HomeLinks
from .net import SAFETY, START, Lanes, Net
from .rates import Stream
from .support import Support


class District(Net):
    """Its link `k` is a `share` of each of the scenario's links `parts[first_part[k]:first_part[k + 1]]`."""

    def __init__(self, links: HomeLinks, lanes: Lanes, stream: Stream) -> None:
        graph, tail = links.graph, links.tail
        flows = stream.rate > 0
        seeds = links.among_homes.copy()
        seeds[links.shelters] = seeds[SAFETY] = False
        inside = _upstream(links, flows, seeds)
        exits = np.flatnonzero(flows & inside[tail] & ~inside[graph.head])
        is_end = np.zeros(links.size, dtype=bool)
        is_end[links.shelters] = is_end[SAFETY] = True

        first, parts, rates = split_into_chains(graph, stream.rate, exits, -stream.rate)
        # Round-off can leave a crumb that leads nowhere.
        whole = np.flatnonzero(is_end[graph.head[parts[first[1:] - 1]]])
        positions, sizes = runs(first, whole)
        first, parts, rates = np.append(0, np.cumsum(sizes)), parts[positions], rates[whole]
        time = np.add.reduceat(graph.time[parts], first[:-1])
        allowed = np.where(stream.reverses, lanes.most, lanes.own)
        spare = np.where(links.is_road, np.maximum(allowed - stream.rate, 0), np.inf)
        is_road = np.add.reduceat(links.is_road[parts], first[:-1]) > 0
        widen(first, parts, rates, spare, np.flatnonzero(is_road)[np.argsort(time[is_road])])
        share = np.repeat(rates, sizes) / np.bincount(parts, np.repeat(rates, sizes), len(tail))[parts]
        own = np.minimum.reduceat(lanes.own[parts] * share, first[:-1])
        rates = np.where(
            is_road, np.minimum(rates, np.minimum.reduceat(allowed[parts] * share, first[:-1])), np.inf
        )

        inside[START] = True
        kept = np.flatnonzero((inside[tail] & inside[graph.head]) | (is_end[tail] & is_end[graph.head]))
        self.junction = np.flatnonzero(inside | is_end)
        """Per junction, its number among the scenario's."""
        number = np.cumsum(inside | is_end) - 1
        start, end = tail[parts[first[:-1]]], graph.head[parts[first[1:] - 1]]
        count, chains, none = len(kept), np.arange(len(rates)), np.zeros(len(rates))
        tails = number[np.concatenate([tail[kept], start, end])]
        order = np.argsort(tails, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        twins = np.concatenate(
            [np.searchsorted(kept, graph.twin[kept]), count + len(rates) + chains, count + chains]
        )

        def per_link(of_kept: np.ndarray, of_chains: np.ndarray, of_twins: np.ndarray) -> np.ndarray:
            return np.concatenate([of_kept[kept], of_chains, of_twins])[order]

        self.graph = Graph(
            np.searchsorted(tails[order], np.arange(len(self.junction) + 1)),
            number[per_link(graph.head, end, start)],
            place[twins[order]],
            per_link(graph.time, time, time),
            2,
        )
        self.is_road = per_link(links.is_road, is_road, is_road)
        self.early = per_link(lanes.own, np.minimum(own, rates), none)
        """Per link, its capacity before lanes are reversed."""
        self.all_lanes = Lanes(
            per_link(lanes.own, rates, none), per_link(lanes.most, rates, none), lanes.own_steps
        )
        self.stream = Stream(
            per_link(stream.rate, rates, none),
            per_link(stream.reverses, none > 0, none > 0),
            stream.clear[self.junction],
        )
        self.homes, self.shelters = number[links.homes], number[links.shelters]
        self.vehicles, self.places, self.curve = links.vehicles, links.places, links.curve
        ends = np.concatenate([np.arange(count), count + first, np.full(len(rates), count + first[-1])])
        positions, sizes = runs(ends, order)
        self.first_part = np.append(0, np.cumsum(sizes))
        self.parts: Ints = np.concatenate([kept, parts])[positions]
        self.share: Floats = np.append(np.ones(count), share)[positions]
        self._reverses = stream.reverses

    def per_part(self, values: np.ndarray) -> Floats:
        """Per link of the scenario, the sum over the district's links that use it."""
        spread = np.repeat(values, np.diff(self.first_part))
        return np.bincount(self.parts, spread, len(self._reverses)).astype(np.float64)

    def on_links(self, support: Support) -> Support:
        """The same roads, on the scenario's links."""
        used, reverses, load = map(self.per_part, support[:3])
        return Support(used > 0, (reverses > 0) | self._reverses, load, load, support.loops)


def _upstream(links: HomeLinks, flows: Bools, seeds: Bools) -> Bools:
    """The seeds, and every junction whose flow reaches one."""
    inside = seeds.copy()
    tail, head = links.tail[flows], links.graph.head[flows]
    while len(more := tail[inside[head] & ~inside[tail]]):
        inside[more] = True
    return inside
