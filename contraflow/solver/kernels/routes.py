"""Shortest paths for the responders, plain and under cuts."""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from .compiler import helper, kernel
from .contraction import Graph
from .heap import drop_first, push

EXHAUSTED, PAUSED, FULL = -1, -2, -3
QUEUED, LABELS = 0, 1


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
def close_links(
    graph: Graph, is_open: Bools, weight: Floats, before: Floats, after: Floats, limit: float
) -> int:
    """Close the links through which every path weighs `limit` or more. Returns how many."""
    closed = 0
    for node in range(len(before)):
        for link in range(graph.first[node], graph.first[node + 1]):
            if is_open[link] and before[node] + weight[link] + after[graph.head[link]] >= limit:
                is_open[link] = False
                closed += 1
    return closed


class Problem(NamedTuple):
    """The shortest path over open links whose weight in every cut is below that cut's limit."""

    is_open: Bools
    backward: bool
    goal: int
    length_to_go: Floats
    weights: Floats
    """(link, cut)"""
    allowance: Floats
    """(junction, cut): the cut's limit less the least weight still to come."""


class Labels(NamedTuple):
    """A label is a partial path. The search can be paused, as all of its state is here."""

    counts: Ints
    node: Ints
    link: Ints
    parent: Ints
    length: Floats
    spent: Floats
    """(label, cut)"""
    previous_here: Ints
    last_at: Ints
    """Per junction, the head of its list of settled labels, chained by `previous_here`."""
    keys: Floats
    items: Ints


@helper
def _dominance_test(labels: Labels, node: int, label: int) -> tuple[bool, int]:
    """Whether a settled label (never a longer one) has spent no more in every cut, and the labels tried."""
    spent, rival, tried = labels.spent, labels.last_at[node], 1
    while rival >= 0:
        cut = 0
        while cut < spent.shape[1] and spent[rival, cut] <= spent[label, cut]:
            cut += 1
        if cut == spent.shape[1]:
            return True, tried
        rival, tried = labels.previous_here[rival], tried + 1
    return False, tried


@kernel
def extend_labels(graph: Graph, problem: Problem, labels: Labels, work: int) -> int:
    """Continue the A* search. Returns the label that reached the goal, or EXHAUSTED, PAUSED or FULL."""
    counts, spent, keys, items = labels.counts, labels.spent, labels.keys, labels.items
    while counts[QUEUED]:
        label = items[0]
        node = labels.node[label]
        if node == problem.goal:
            return label
        if work <= 0:
            return PAUSED
        if counts[LABELS] + graph.first[node + 1] - graph.first[node] > len(labels.node):
            return FULL
        counts[QUEUED] = drop_first(keys, items, counts[QUEUED])
        dominated, tried = _dominance_test(labels, node, label)
        work -= tried + 10
        if dominated:
            continue
        labels.previous_here[label], labels.last_at[node] = labels.last_at[node], label
        for position in range(graph.first[node], graph.first[node + 1]):
            link, other = graph.twin[position] if problem.backward else position, graph.head[position]
            if not problem.is_open[link]:
                continue
            new, cut = counts[LABELS], 0
            while cut < spent.shape[1]:
                spent[new, cut] = spent[label, cut] + problem.weights[link, cut]
                if spent[new, cut] >= problem.allowance[other, cut]:
                    break
                cut += 1
            if cut < spent.shape[1]:
                continue
            dominated, tried = _dominance_test(labels, other, new)
            work -= tried
            length = labels.length[label] + graph.time[link]
            estimate = length + problem.length_to_go[other]
            if not dominated and estimate < np.inf:
                labels.node[new], labels.link[new], labels.parent[new] = other, link, label
                labels.length[new] = length
                counts[LABELS] += 1
                counts[QUEUED] = push(keys, items, counts[QUEUED], estimate, new)
    return EXHAUSTED


@kernel
def trace(labels: Labels, label: int) -> Ints:
    """A label's links, last first."""
    links, count = np.empty(len(labels.last_at), np.int64), 0
    while label > 0:
        links[count], label, count = labels.link[label], labels.parent[label], count + 1
    return links[:count]
