"""Shrinks a network to the junctions that matter to a scenario.

A *side* is a road seen from one end. Side `a` runs along arc `a`. Its twin is an opposite arc of the same
time where there is one, and otherwise side `arc count + a`, which has no lanes of its own.
"""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from .compiler import kernel


class Graph(NamedTuple):
    """Links grouped by the junction they leave. A link is a run of sides with no turning in between.

    Junction 0 is all the sources, and junctions 1 to `terminals - 1` are the sinks.
    """

    first: Ints
    head: Ints
    twin: Ints
    time: Floats
    terminals: int


@kernel
def group_by(keys: Ints, wanted: Bools, key_count: int) -> tuple[Ints, Ints]:
    """The wanted indices with key `k` are `members[first[k]:first[k + 1]]`."""
    first = np.zeros(key_count + 2, np.int64)
    for index in range(len(keys)):
        first[keys[index] + 2] += wanted[index]
    for key in range(key_count):
        first[key + 2] += first[key + 1]
    members = np.empty(first[key_count + 1], np.int64)
    for index in range(len(keys)):
        if wanted[index]:
            members[first[keys[index] + 1]] = index
            first[keys[index] + 1] += 1
    return first[: key_count + 1], members


@kernel
def pair_sides(first: Ints, arcs: Ints, tail: Ints, head: Ints, time: Floats) -> Ints:
    """Each side's twin, or -1 for a side that is not in use. `arcs` are the arcs in use, by tail."""
    count = len(tail)
    twin = np.full(2 * count, -1, np.int64)
    for arc in arcs:
        start, end = tail[arc], head[arc]
        # Look from the end with fewer arcs, so that a hub does not cost the square of its degree.
        if twin[arc] < 0 and first[end + 1] - first[end] <= first[start + 1] - first[start]:
            for position in range(first[end], first[end + 1]):
                other = arcs[position]
                if head[other] == start and twin[other] < 0 and time[other] == time[arc]:
                    twin[arc], twin[other] = other, arc
                    break
    for arc in arcs:
        if twin[arc] < 0:
            twin[arc], twin[count + arc] = count + arc, arc
    return twin


@kernel
def nodes_between(first: Ints, sides: Ints, head: Ints, root: int, is_place: Bools) -> Ints:
    """The nodes on some simple path from `root` to a place, in depth-first order.

    This drops dead ends and whole estates that hang on one node.
    """
    count = len(is_place)
    rank = np.full(count, -1, np.int64)
    order, parent = np.empty(count, np.int64), np.empty(count, np.int64)
    lowest, cursor = np.zeros(count, np.int64), first.copy()
    leads_to_place = is_place.copy()
    rank[root], order[0], parent[root] = 0, root, -1
    seen, node = 1, root
    while node >= 0:
        if cursor[node] == first[node + 1]:
            child, node = node, parent[node]
            if node >= 0:
                lowest[node] = min(lowest[node], lowest[child])
                leads_to_place[node] |= leads_to_place[child]
            continue
        other = head[sides[cursor[node]]]
        cursor[node] += 1
        if rank[other] >= 0:
            lowest[node] = min(lowest[node], rank[other])
        else:
            rank[other], lowest[other], order[seen], parent[other] = seen, seen, other, node
            seen, node = seen + 1, other
    kept = np.zeros(count, np.bool_)
    kept[root], size = True, 1
    for position in range(1, seen):
        node = order[position]
        if kept[parent[node]] and (leads_to_place[node] or lowest[node] < rank[parent[node]]):
            kept[node], order[size] = True, node
            size += 1
    return order[:size]


@kernel
def join_sides(
    first: Ints, sides: Ints, head: Ints, twin: Ints, junctions: Ints, number: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Walk from each junction to the next. `number` is a node's place in `junctions`, or -1.

    Returns the links' `first`, `head` and `twin`, then their sides as `steps[step_start[l]:step_start[l+1]]`.
    """
    link_first = np.zeros(len(junctions) + 1, np.int64)
    link_head, link_twin = np.empty(len(sides), np.int64), np.empty(len(sides), np.int64)
    step_start, steps = np.zeros(len(sides) + 1, np.int64), np.empty(len(sides), np.int64)
    link_from_side = np.empty(len(head), np.int64)
    links = 0
    for junction in range(len(junctions)):
        for position in range(first[junctions[junction]], first[junctions[junction] + 1]):
            side, size = sides[position], step_start[links]
            link_from_side[side] = links
            while number[head[side]] < 0:
                steps[size], size = side, size + 1
                onward = first[head[side]]
                side = sides[onward + (sides[onward] == twin[side])]
            steps[size] = side
            if number[head[side]] != junction:
                link_head[links], link_twin[links] = number[head[side]], twin[side]
                links += 1
                step_start[links] = size + 1
        link_first[junction + 1] = links
    for link in range(links):
        link_twin[link] = link_from_side[link_twin[link]]
    return (
        link_first,
        link_head[:links],
        link_twin[:links],
        step_start[: links + 1],
        steps[: step_start[links]],
    )


@kernel
def narrowest(step_start: Ints, values: Ints) -> Ints:
    """Per link, the least of its steps' values."""
    least = np.empty(len(step_start) - 1, np.int64)
    for link in range(len(least)):
        value = values[step_start[link]]
        for step in range(step_start[link] + 1, step_start[link + 1]):
            value = min(value, values[step])
        least[link] = value
    return least
