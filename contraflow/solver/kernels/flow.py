"""A min-cost flow that is repaired, never solved again, when capacities or the horizon change.

Throughout, no residual link has a negative reduced cost. So whenever no junction has an excess, the flow is
a maximum dynamic flow for the horizon `potential[1] - potential[0]`, and the potentials prove it.
"""

from typing import NamedTuple, cast

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .compiler import helper, kernel
from .contraction import Graph
from .heap import drop_first, push

DONE, UNFINISHED, NO_WAY_OUT = 0, 1, 2
# Junctions settled before a kernel hands back to Python, which may stop the search.
WORK_PER_CALL = 300_000
ROUND_OFF = 1e-13
# Numba compiles a function again for each plain constant that it is given.
FIRST_REACH = cast(int, np.int64(64))
UNLIMITED = cast(int, np.int64(1 << 62))


class State(NamedTuple):
    capacity: Ints
    rate: Ints
    """Per link; its twin holds the negative."""
    cost: Floats
    """Per link, the time that one more unit of flow adds: infinite if it is full."""
    potential: Floats
    excess: Ints


class Scratch(NamedTuple):
    distance: Floats
    """Infinite between searches."""
    via: Ints
    settled: Ints
    keys: Floats
    items: Ints


@helper
def _set_rate(graph: Graph, state: State, link: int, rate: int) -> None:
    for each, value in ((link, rate), (graph.twin[link], -rate)):
        state.rate[each] = value
        if value < 0:
            state.cost[each] = -graph.time[graph.twin[each]]
        else:
            state.cost[each] = graph.time[each] if value < state.capacity[each] else np.inf


@helper
def _search(
    graph: Graph, state: State, scratch: Scratch, start: int, stop: int, sign: int, limit: float, most: int
) -> tuple[int, int]:
    """Dijkstra from junctions `start:stop` (backwards if `sign` is -1) to a terminal or opposite excess.

    Gives up at distance `limit` or after `most` junctions, and shifts the potentials by the distance
    covered. Returns the junction reached, or -1, and the number settled.
    """
    distance, via, settled, keys, items = scratch
    first, head, twin, potential, cost = graph.first, graph.head, graph.twin, state.potential, state.cost
    noise = ROUND_OFF * (potential[1] - potential[0])
    count = scanned = size = 0
    for node in range(start, stop):
        distance[node], via[node], settled[count] = 0.0, -1, node
        count += 1
    reach, goal = 0.0, -1
    while True:
        if scanned == count:
            while size and keys[0] > distance[items[0]]:
                size = drop_first(keys, items, size)
            if size == 0 or keys[0] >= limit:
                reach = limit
                break
            reach, settled[count] = keys[0], items[0]
            size, count = drop_first(keys, items, size), count + 1
        node = settled[scanned]
        scanned += 1
        if via[node] >= 0 and (node < graph.terminals or state.excess[node] * sign < 0):
            goal = node
            break
        if scanned > most:
            break
        here = potential[node]
        for link in range(first[node], first[node + 1]):
            other = head[link]
            if distance[other] > reach:
                reduced = cost[link if sign > 0 else twin[link]] + sign * (here - potential[other])
                # Most links cost nothing after earlier searches, and need no heap.
                if reduced <= noise:
                    distance[other], via[other], settled[count] = reach, link, other
                    count += 1
                elif reach + reduced < distance[other]:
                    distance[other], via[other] = reach + reduced, link
                    size = push(keys, items, size, reach + reduced, other)
    for position in range(count):
        node = settled[position]
        if reach < np.inf:
            potential[node] += sign * (distance[node] - reach)
        distance[node] = np.inf
    for position in range(size):
        distance[items[position]] = np.inf
    return goal, count


@helper
def _augment(graph: Graph, state: State, via: Ints, goal: int, sign: int, most: int) -> int:
    """Send up to `most` along the path that the last search found. Returns the amount."""
    node = goal
    while via[node] >= 0:
        link = via[node] if sign > 0 else graph.twin[via[node]]
        rate = state.rate[link]
        most = min(most, -rate if rate < 0 else state.capacity[link] - rate)
        node = graph.head[graph.twin[via[node]]]
    node = goal
    while via[node] >= 0:
        _set_rate(graph, state, via[node], state.rate[via[node]] + sign * most)
        node = graph.head[graph.twin[via[node]]]
    return most


@kernel
def totals(graph: Graph, state: State) -> tuple[float, float]:
    """The flow's value, and the vehicles that it gets out by the current horizon."""
    value, under_way = 0, 0.0
    for link in range(graph.first[1]):
        value += state.rate[link]
    for link in range(len(graph.head)):
        under_way += max(state.rate[link], 0) * graph.time[link]
    return float(value), value * (state.potential[1] - state.potential[0]) - under_way


@kernel
def slide(graph: Graph, state: State, scratch: Scratch, horizon: float, supply: float) -> int:
    """Move the horizon to `horizon` or, if `supply` is positive, to where just that many get out."""
    value, evacuated = totals(graph, state)
    forward_work = backward_work = 0
    while forward_work + backward_work < WORK_PER_CALL:
        now = state.potential[1] - state.potential[0]
        step = (supply - evacuated) / max(value, 0.0) if supply > 0 else horizon - now
        if step == 0:
            return DONE
        # A later horizon opens paths from the source; an earlier one sends flow back from the sinks.
        # Each search leaves potentials that guide one from the other end, so the ends share the work.
        sign = 1 if forward_work <= backward_work else -1
        start, stop = (0, 1) if step * sign > 0 else (1, graph.terminals)
        goal, settled = _search(graph, state, scratch, start, stop, sign, abs(step), UNLIMITED)
        if goal < 0:
            return NO_WAY_OUT if step == np.inf else DONE
        evacuated += value * (state.potential[1] - state.potential[0] - now)
        amount = _augment(graph, state, scratch.via, goal, sign, UNLIMITED)
        value += amount if step > 0 else -amount
        forward_work, backward_work = (
            forward_work + settled * (sign > 0),
            backward_work + settled * (sign < 0),
        )
    return UNFINISHED


@helper
def _change_rate(graph: Graph, state: State, link: int, rate: int) -> None:
    state.excess[graph.head[graph.twin[link]]] += state.rate[link] - rate
    state.excess[graph.head[link]] -= state.rate[link] - rate
    _set_rate(graph, state, link, rate)


@helper
def _rate_within(graph: Graph, state: State, link: int, capacity: int) -> int:
    """The nearest rate that fits a new capacity and leaves no negative reduced cost."""
    potential = state.potential
    gain = potential[graph.head[link]] - potential[graph.head[graph.twin[link]]] - graph.time[link]
    return capacity if gain > ROUND_OFF * (potential[1] - potential[0]) else min(state.rate[link], capacity)


@kernel
def set_capacities(graph: Graph, state: State, capacity: Ints) -> None:
    """Take on new capacities. This leaves excesses for `repair`."""
    for link in range(len(capacity)):
        if capacity[link] != state.capacity[link]:
            state.capacity[link] = capacity[link]
            _change_rate(graph, state, link, _rate_within(graph, state, link, capacity[link]))


@kernel
def repair(graph: Graph, state: State, scratch: Scratch) -> int:
    """Route every excess to a shortfall or a terminal, and fill every shortfall, at the same horizon."""
    excess, work = state.excess, 0
    # Of an excess and its shortfall, one is often far cheaper to search from. Short searches find out which.
    reach, unfinished = FIRST_REACH, True
    while unfinished:
        unfinished = False
        for node in range(graph.terminals, len(excess)):
            while excess[node] != 0:
                sign = 1 if excess[node] > 0 else -1
                goal, settled = _search(graph, state, scratch, node, node + 1, sign, np.inf, reach)
                work += settled
                if goal < 0:
                    unfinished = True
                    break
                most = abs(excess[node])
                if goal >= graph.terminals:
                    most = min(most, abs(excess[goal]))
                amount = _augment(graph, state, scratch.via, goal, sign, most)
                excess[node] -= sign * amount
                excess[goal] += sign * amount
                if work > WORK_PER_CALL:
                    return UNFINISHED
        reach *= 4
    return DONE


@kernel
def round_to_grain(graph: Graph, state: State, grain: int) -> None:
    """Round capacities and rates to multiples of `grain`. This can leave excesses for `repair`."""
    for link in range(len(graph.head)):
        capacity, rate = state.capacity[link], state.rate[link]
        if (capacity | max(rate, 0)) & (grain - 1):
            state.capacity[link] = (capacity + grain // 2) & -grain
            _change_rate(graph, state, link, (rate + grain // 2) & -grain if rate > 0 else rate)


@kernel
def links_upset(graph: Graph, state: State, capacity: Ints) -> int:
    """How many links' rates `set_capacities` would have to change: a measure of the repair to come."""
    upset = 0
    for link in range(len(capacity)):
        if capacity[link] != state.capacity[link]:
            upset += _rate_within(graph, state, link, capacity[link]) != state.rate[link]
    return upset


@kernel
def link_prices(graph: Graph, state: State) -> Floats:
    """Per link, the vehicles that one unit of its capacity is worth by the horizon."""
    low, high = state.potential[0], state.potential[1]
    noise = 100 * ROUND_OFF * (high - low)
    prices = np.zeros(len(graph.head))
    for node in range(len(state.potential)):
        here = min(max(state.potential[node], low), high)
        for link in range(graph.first[node], graph.first[node + 1]):
            gain = min(state.potential[graph.head[link]], high) - here - graph.time[link]
            if gain > noise:
                prices[link] = gain
    return prices
