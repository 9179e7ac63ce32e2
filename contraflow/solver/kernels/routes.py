"""Shortest paths for the responders under one weight."""

import numpy as np

from contraflow.model.arrays import Bools, Floats

from .compiler import kernel
from .contraction import Graph
from .heap import drop_first, push


@kernel
def distances(
    graph: Graph, is_open: Bools, weight: Floats, origin: int, backward: bool, limit: float
) -> Floats:
    """Least weights over open links from `origin` (to it, if `backward`). Infinite from `limit` on."""
    first, head, twin = graph.first, graph.head, graph.twin
    distance = np.full(len(first) - 1, np.inf)
    settled = np.empty(len(first), np.int64)
    keys, items = np.empty(len(head) + 1), np.empty(len(head) + 1, np.int64)
    distance[origin], settled[0] = 0.0, origin
    count, scanned, size = 1, 0, 0
    while scanned < count or size:
        if scanned < count:
            node = settled[scanned]
            scanned += 1
        else:
            key, node = keys[0], items[0]
            size = drop_first(keys, items, size)
            if key > distance[node]:
                continue
        here = distance[node]
        for position in range(first[node], first[node + 1]):
            link, other = twin[position] if backward else position, head[position]
            if distance[other] > here and is_open[link]:
                there = here + weight[link]
                # Most links weigh nothing in a cut, and need no heap.
                if there == here:
                    distance[other], settled[count] = here, other
                    count += 1
                elif there < distance[other] and there < limit:
                    distance[other] = there
                    size = push(keys, items, size, there, other)
    return distance


@kernel
def detours(graph: Graph, is_open: Bools, weight: Floats, to_go: Floats) -> Floats:
    """Per open link, the weight that it adds to a path beyond the least that was still to come."""
    added = np.zeros(len(weight))
    for node in range(len(to_go)):
        for link in range(graph.first[node], graph.first[node + 1]):
            if is_open[link]:
                after = to_go[graph.head[link]]
                added[link] = np.inf if after == np.inf else max(0.0, weight[link] + after - to_go[node])
    return added


@kernel
def close_links(graph: Graph, is_open: Bools, weight: Floats, before: Floats, limit: float) -> None:
    """Close the links that no path gets through with less than `limit`."""
    for node in range(len(before)):
        for link in range(graph.first[node], graph.first[node + 1]):
            is_open[link] &= before[node] + weight[link] < limit
