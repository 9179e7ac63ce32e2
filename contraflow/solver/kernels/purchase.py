"""One more way out, over as few new posts as can be."""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .compiler import helper, kernel
from .contraction import Graph
from .heap import drop_first, push


class Market(NamedTuple):
    """Step `s` gains `lent[s]` once the tokens `needs[first_need[s]:first_need[s + 1]]` are all held."""

    step_start: Ints
    own: Floats
    lent: Floats
    first_need: Ints
    needs: Ints


@helper
def _price(market: Market, price: Floats, link: int, rate: float, last: int) -> tuple[float, int]:
    """What it costs to let the link carry this rate, and the last token bought. `last` is paid for."""
    total, before, bought = 0.0, last, -1
    for step in range(market.step_start[link], market.step_start[link + 1]):
        if market.own[step] < rate:
            if market.own[step] + market.lent[step] < rate:
                return np.inf, -1
            # A step's later tokens are the next step's too, and are paid for there.
            for position in range(
                market.first_need[step], min(market.first_need[step] + 2, market.first_need[step + 1])
            ):
                token = market.needs[position]
                total += price[token] * (token != bought and token != before)
                bought = token
    return total, bought


@kernel
def cheapest_way(
    graph: Graph, market: Market, rate: Floats, more: float, price: Floats, guide: Floats
) -> Ints:
    """The steps that need reversed lanes on the way from junction 0 to 1 that carries `more` at least cost.

    The cost is the time plus the tokens' prices. Links with a `rate` of NaN are closed. `guide` is a guess
    at the cost from each junction on.
    """
    count = len(guide)
    cost, via, last = np.full(count, np.inf), np.full(count, -1, np.int64), np.full(count, -1, np.int64)
    done = np.zeros(count, np.bool_)
    keys, items = np.empty(len(rate) + 1), np.empty(len(rate) + 1, np.int64)
    cost[0] = 0.0
    keys[0], items[0], size = 0.0, 0, 1
    while size and not done[1]:
        node = items[0]
        size = drop_first(keys, items, size)
        if done[node]:
            continue
        done[node] = True
        for link in range(graph.first[node], graph.first[node + 1]):
            other, wanted = graph.head[link], rate[link] + more
            if done[other] or np.isnan(wanted):
                continue
            toll, bought = _price(market, price, link, wanted, last[node])
            there = cost[node] + toll + graph.time[link] * (wanted > 0)
            if there < cost[other]:
                cost[other], via[other], last[other] = there, link, bought
                size = push(keys, items, size, there + guide[other], other)
    steps, size, node = np.empty(len(market.own), np.int64), 0, 1
    while via[node] >= 0:
        link = via[node]
        for step in range(market.step_start[link], market.step_start[link + 1]):
            if market.own[step] < rate[link] + more:
                steps[size], size = step, size + 1
        node = graph.head[graph.twin[link]]
    return steps[:size].copy()
