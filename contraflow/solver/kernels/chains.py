"""A flow split into chains."""

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .compiler import kernel
from .contraction import Graph


@kernel
def split_into_chains(graph: Graph, rate: Floats, starts: Ints, order: Floats) -> tuple[Ints, Ints, Floats]:
    """Follow an acyclic flow from each of the links `starts` to its end, taking the links of least `order`.

    Returns the chains' links, as `links[first[k]:first[k + 1]]`, and their rates.
    """
    left, most = rate.copy(), np.count_nonzero(rate)
    first, rates = np.zeros(most + 1, np.int64), np.empty(most)
    links, count = np.empty(8 * most + len(graph.first), np.int64), 0
    for start in starts:
        while left[start] > 1e-9 * rate[start]:
            size, link, least = first[count], start, np.inf
            if size + len(graph.first) > len(links):
                links = np.concatenate((links, links))
            while link >= 0:
                links[size], size, least = link, size + 1, min(least, left[link])
                node, link = graph.head[link], -1
                for onward in range(graph.first[node], graph.first[node + 1]):
                    if left[onward] > 1e-9 * rate[onward] and (link < 0 or order[onward] < order[link]):
                        link = onward
            for position in range(first[count], size):
                left[links[position]] -= least
            rates[count], first[count + 1], count = least, size, count + 1
    return first[: count + 1], links[: first[count]], rates[:count]


@kernel
def widen(first: Ints, links: Ints, rates: Floats, spare: Floats, order: Ints) -> None:
    """Give each chain, in this order, what capacity is still `spare` on all of its links."""
    for chain in order:
        more = np.inf
        for position in range(first[chain], first[chain + 1]):
            more = min(more, spare[links[position]])
        rates[chain] += more
        for position in range(first[chain], first[chain + 1]):
            spare[links[position]] -= more
