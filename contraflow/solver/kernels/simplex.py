"""A min-cost flow from many homes, by the dual network simplex method.

The tree of shortest ways out is already optimal but for the roads that it overloads, so each pivot relieves
one of those, and a change of capacities starts from the last tree. Junction 1 is safety. Junction 0 takes,
at a prohibitive cost, the vehicles that do not fit.

A link's flow passes five levels: its twin's reversed lanes full (-2), its twin's own lanes full (-1),
nothing (0), its own lanes full (1), and reversed lanes full too (2). Segment `s` lies below level `s`.
"""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from .compiler import helper, kernel
from .contraction import Graph
from .heap import drop_first, push

NEVER = 1 << 61
WORK_PER_CALL = 3_000_000


class Roads(NamedTuple):
    """(link, 0) is for a link's own lanes, and (link, 1) with reversed ones too."""

    limit: Ints
    cost: Ints


class Queue(NamedTuple):
    keys: Floats
    items: Ints


class Tree(NamedTuple):
    level: Ints
    """Per link outside the tree; its twin holds the negative."""
    next_cost: Ints
    """Per link outside the tree, what one more vehicle costs."""
    price: Ints
    """Per junction, what it costs to get a vehicle out from there. NEVER outside the tree."""
    up: Ints
    """Per junction, the link to its parent, or -1. The next three describe that link."""
    segment: Ints
    sent: Ints
    size: Ints
    first_child: Ints
    next_sibling: Ints
    previous_sibling: Ints
    members: Ints
    marked: Bools
    suspects: Ints
    is_suspect: Bools


@helper
def _flow_at(graph: Graph, roads: Roads, link: int, level: int) -> int:
    if level >= 0:
        return int(roads.limit[link, level - 1]) if level else 0
    return -int(roads.limit[graph.twin[link], -level - 1])


@helper
def _slope(graph: Graph, roads: Roads, link: int, segment: int) -> int:
    return int(roads.cost[link, segment - 1] if segment > 0 else -roads.cost[graph.twin[link], -segment])


@helper
def _next_segment(graph: Graph, roads: Roads, link: int, level: int) -> int:
    """The first segment above the level that has any room; 3 if none."""
    flow, segment = _flow_at(graph, roads, link, level), level + 1
    while segment <= 2 and _flow_at(graph, roads, link, segment) == flow:
        segment += 1
    return segment


@helper
def _set_level(graph: Graph, roads: Roads, tree: Tree, link: int, level: int) -> None:
    for each, value in ((link, level), (graph.twin[link], -level)):
        tree.level[each] = value
        segment = _next_segment(graph, roads, each, value)
        tree.next_cost[each] = _slope(graph, roads, each, segment) if segment <= 2 else NEVER


@helper
def _attach(graph: Graph, tree: Tree, node: int, link: int) -> None:
    parent = graph.head[link]
    tree.up[node], tree.next_sibling[node], tree.previous_sibling[node] = link, tree.first_child[parent], -1
    if tree.first_child[parent] >= 0:
        tree.previous_sibling[tree.first_child[parent]] = node
    tree.first_child[parent] = node


@helper
def _detach(graph: Graph, tree: Tree, node: int) -> None:
    before, after = tree.previous_sibling[node], tree.next_sibling[node]
    if before >= 0:
        tree.next_sibling[before] = after
    else:
        tree.first_child[graph.head[tree.up[node]]] = after
    if after >= 0:
        tree.previous_sibling[after] = before


@helper
def _list_below(tree: Tree, node: int, count: int) -> int:
    """Append the subtree to `members`, parents first, and return the new count."""
    tree.members[count], scanned, count = node, count, count + 1
    while scanned < count:
        child = tree.first_child[tree.members[scanned]]
        while child >= 0:
            tree.members[count], count, child = child, count + 1, tree.next_sibling[child]
        scanned += 1
    return count


@kernel
def plant(graph: Graph, roads: Roads, tree: Tree) -> None:
    """Make the empty `tree` that of the cheapest ways out."""
    keys, items = np.empty(len(graph.head) + 3), np.empty(len(graph.head) + 3, np.int64)
    size = 0
    for root in range(2):
        tree.price[root] = 0
        size = push(keys, items, size, 0.0, root)
    while size:
        node = items[0]
        size = drop_first(keys, items, size)
        if tree.marked[node]:
            continue
        tree.marked[node] = True
        if tree.up[node] >= 0:
            _attach(graph, tree, node, tree.up[node])
        for position in range(graph.first[node], graph.first[node + 1]):
            link, other = graph.twin[position], graph.head[position]
            if roads.limit[link, 1] > 0 and not tree.marked[other]:
                segment = 1 if roads.limit[link, 0] > 0 else 2
                price = tree.price[node] + roads.cost[link, segment - 1]
                if price < tree.price[other]:
                    tree.price[other], tree.up[other], tree.segment[other] = price, link, segment
                    size = push(keys, items, size, float(price), other)
    for node in range(len(tree.marked)):
        tree.marked[node] = False


@kernel
def load(graph: Graph, roads: Roads, tree: Tree, supply: Ints) -> None:
    """Take on new limits and costs. Links outside the tree follow the prices; the tree carries the rest."""
    count = _list_below(tree, 1, _list_below(tree, 0, 0))
    for node in tree.members[:count]:
        link = tree.up[node]
        if link >= 0:
            tree.price[node] = tree.price[graph.head[link]] + _slope(graph, roads, link, tree.segment[node])
    for node in range(len(supply)):
        tree.sent[node], tree.size[node] = supply[node], 1
    for node in tree.members[:count]:
        for link in range(graph.first[node], graph.first[node + 1]):
            other, twin = graph.head[link], graph.twin[link]
            if tree.price[other] == NEVER:
                tree.next_cost[link] = tree.next_cost[twin] = NEVER
            elif link < twin and tree.up[node] != link and tree.up[other] != twin:
                gain, level = tree.price[node] - tree.price[other], tree.level[link]
                while level < 2 and gain > _slope(graph, roads, link, level + 1):
                    level += 1
                while level > -2 and gain < _slope(graph, roads, link, level):
                    level -= 1
                _set_level(graph, roads, tree, link, level)
                flow = _flow_at(graph, roads, link, level)
                tree.sent[node] -= flow
                tree.sent[other] += flow
    for position in range(count - 1, -1, -1):
        node = tree.members[position]
        if tree.up[node] >= 0:
            parent = graph.head[tree.up[node]]
            tree.sent[parent] += tree.sent[node]
            tree.size[parent] += tree.size[node]


@helper
def _overload(graph: Graph, roads: Roads, tree: Tree, node: int) -> int:
    """By how much the flow to the parent is above (or, negative, below) its segment."""
    link, segment, sent = tree.up[node], tree.segment[node], tree.sent[node]
    return max(sent - _flow_at(graph, roads, link, segment), 0) + min(
        sent - _flow_at(graph, roads, link, segment - 1), 0
    )


@helper
def _suspect(tree: Tree, node: int, count: int) -> int:
    if tree.is_suspect[node]:
        return count
    tree.is_suspect[node], tree.suspects[count] = True, node
    return count + 1


@helper
def _send_up(graph: Graph, tree: Tree, node: int, amount: int, size: int, count: int) -> int:
    while tree.up[node] >= 0:
        tree.sent[node] += amount
        tree.size[node] += size
        count, node = _suspect(tree, node, count), graph.head[tree.up[node]]
    tree.sent[node] += amount
    return count


@helper
def _extra_cost(graph: Graph, tree: Tree, link: int, sign: int) -> int:
    """By how much prices must move before the link takes more out of its tail's subtree (or into it)."""
    cost = tree.next_cost[link if sign > 0 else graph.twin[link]]
    return int(cost - sign * (tree.price[graph.head[graph.twin[link]]] - tree.price[graph.head[link]]))


@helper
def _list_reliefs(graph: Graph, tree: Tree, queue: Queue, size: int, sign: int) -> int:
    """Queue the links that leave the first `size` members, and return how many there are."""
    for position in range(size):
        tree.marked[tree.members[position]] = True
    queued = 0
    for position in range(size):
        node = tree.members[position]
        for link in range(graph.first[node], graph.first[node + 1]):
            other = graph.head[link]
            if not tree.marked[other] and tree.next_cost[link if sign > 0 else graph.twin[link]] != NEVER:
                queued = push(
                    queue.keys, queue.items, queued, float(_extra_cost(graph, tree, link, sign)), link
                )
    for position in range(size):
        tree.marked[tree.members[position]] = False
    return queued


@helper
def _pivot(graph: Graph, roads: Roads, tree: Tree, queue: Queue, top: int, count: int) -> int:
    amount, leaving = _overload(graph, roads, tree, top), tree.up[top]
    sign = 1 if amount > 0 else -1
    _set_level(graph, roads, tree, leaving, tree.segment[top] - (sign < 0))
    size = _list_below(tree, top, 0)
    queued = _list_reliefs(graph, tree, queue, size, sign)
    # The cheapest reliefs are filled for as long as they are too small. The next joins the tree.
    while True:
        link, queued = queue.items[0], drop_first(queue.keys, queue.items, queued)
        pushed = link if sign > 0 else graph.twin[link]
        segment = _next_segment(graph, roads, pushed, tree.level[pushed])
        room = _flow_at(graph, roads, pushed, segment) - _flow_at(graph, roads, pushed, tree.level[pushed])
        if room >= sign * amount:
            break
        amount -= sign * room
        _set_level(graph, roads, tree, pushed, segment)
        if link != leaving:
            count = _send_up(graph, tree, graph.head[graph.twin[link]], -sign * room, 0, count)
            count = _send_up(graph, tree, graph.head[link], sign * room, 0, count)
        if tree.next_cost[pushed] != NEVER:
            queued = push(queue.keys, queue.items, queued, float(_extra_cost(graph, tree, link, sign)), link)
    shift = sign * _extra_cost(graph, tree, link, sign)
    for position in range(size):
        tree.price[tree.members[position]] += shift
    count = _send_up(graph, tree, graph.head[tree.up[top]], -amount, -size, count)
    count = _send_up(graph, tree, graph.head[link], amount, size, count)
    segment = segment if sign > 0 else 1 - segment
    sent, below = _flow_at(graph, roads, link, tree.level[link]) + amount, size
    # The subtree now hangs by the new link, so the way from there to its old top turns round.
    node = graph.head[graph.twin[link]]
    while True:
        old_link, old_segment = tree.up[node], tree.segment[node]
        old_sent, old_size = tree.sent[node], tree.size[node]
        _detach(graph, tree, node)
        _attach(graph, tree, node, link)
        tree.segment[node], tree.sent[node], tree.size[node] = segment, sent, below
        count = _suspect(tree, node, count)
        if node == top:
            return count
        node, link = graph.head[old_link], graph.twin[old_link]
        segment, sent, below = 1 - old_segment, amount - old_sent, size - old_size


@kernel
def relieve(graph: Graph, roads: Roads, tree: Tree) -> bool:
    """Pivot for a while. True once no link is overloaded, so that the flow is optimal."""
    queue = Queue(np.empty(len(graph.head) + 1), np.empty(len(graph.head) + 1, np.int64))
    count = work = 0
    for node in range(len(tree.up)):
        tree.is_suspect[node] = False
        if tree.up[node] >= 0:
            count = _suspect(tree, node, count)
    while work < WORK_PER_CALL:
        worst, score, kept = -1, 0.0, 0
        for position in range(count):
            node = tree.suspects[position]
            amount = float(_overload(graph, roads, tree, node))
            tree.is_suspect[node] = amount != 0
            if amount:
                tree.suspects[kept], kept = node, kept + 1
                # The steepest edge: most relief for the prices that have to move.
                if amount * amount > score * tree.size[node]:
                    worst, score = node, amount * amount / tree.size[node]
        if worst < 0:
            return True
        work += count + 8 * tree.size[worst]
        count = _pivot(graph, roads, tree, queue, worst, kept)
    return False


@kernel
def turned_away(tree: Tree) -> Ints:
    """The junctions that hang on junction 0: the inside of a minimum cut."""
    return tree.members[1 : _list_below(tree, 0, 0)].copy()


@kernel
def link_flows(graph: Graph, roads: Roads, tree: Tree) -> Ints:
    flow = np.empty(len(graph.head), np.int64)
    for link in range(len(flow)):
        flow[link] = _flow_at(graph, roads, link, tree.level[link])
    for node in range(len(tree.up)):
        if tree.up[node] >= 0:
            flow[tree.up[node]], flow[graph.twin[tree.up[node]]] = tree.sent[node], -tree.sent[node]
    return flow
