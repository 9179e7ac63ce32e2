"""The shortest path that stays below the limit of several cuts, grown from both ends.

A label is a partial path. What it has spent of each cut is a bit field, several to a word, with a guard bit
above each field. One addition extends all the fields of a word, a set guard bit means that a limit is
reached, and one subtraction compares them all.
"""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from .compiler import helper, kernel
from .contraction import Graph
from .heap import drop_first, push

FINISHED, PAUSED, FULL = 0, 1, 2
FORWARD, BACKWARD = 0, 1
# Each direction has two queues. Labels wait, by estimated total length, until the bound reaches that
# estimate. Then they are ready, by length so far.
WAITING, READY = 0, 2
# Entries of `Labels.counts`. The first four are the sizes of the queues.
WORK, CREATED, BOUND, BEST, BEST_ENDS, BEST_LINK, COUNTS = 4, 6, 7, 8, 9, 11, 12
# Columns of a label's row. Its words follow, from SPENT on.
NODE, LINK, PARENT, LENGTH, SETTLED_BEFORE, RIVAL, SPENT = 0, 1, 2, 3, 4, 5, 6
NO_PATH = 1 << 62
MAX_BITS = 50


class Problem(NamedTuple):
    is_open: Bools
    length_to_go: Floats
    """(direction, junction)"""
    weights: Ints
    """(link, word)"""
    spent_before: Ints
    """(junction, word): the least that a path from the depot has spent on getting there."""
    guards: Ints
    """Per word, its guard bits."""


class Labels(NamedTuple):
    """All the state of a search, so that it can be paused. Labels 0 and 1 are the two ends."""

    counts: Ints
    last_settled: Ints
    """(direction, junction): a list of settled labels, chained by SETTLED_BEFORE."""
    first_rival: Ints
    """The same, chained by RIVAL, without the labels that a later one beats in every cut."""
    rows: Ints
    keys: Floats
    """(queue, position)"""
    items: Ints


@helper
def _parts(amount: float, room: float, bits: int) -> int:
    """`amount` in 2**bits parts of `room`. Rounding down keeps the cut valid."""
    return int(min(amount / room, 1.0) * (1 << bits)) if amount > 0 else 0


@kernel
def bits_needed(amounts: Floats, room: float) -> int:
    """The narrowest field in which these amounts still use up `room`, or -1 if there is none."""
    for bits in range(MAX_BITS + 1):
        parts = 0
        for amount in amounts:
            parts += _parts(amount, room, bits)
        if parts >= 1 << bits:
            return bits
    return -1


@kernel
def pack(amounts: Floats, room: float, bits: int, shift: int, words: Ints, word: int) -> None:
    """Write one cut's field in column `word` of each row."""
    for row in range(len(amounts)):
        words[row, word] += _parts(amounts[row], room, bits) << shift


@helper
def _add_fits(rows: Ints, label: int, others: Ints, other: int, start: int, guards: Ints) -> bool:
    reached = 0
    for word in range(len(guards)):
        reached |= (rows[label, SPENT + word] + others[other, start + word]) & guards[word]
    return reached == 0


@helper
def _spent_no_more(rows: Ints, guards: Ints, label: int, other: int) -> bool:
    borrowed = 0
    for word in range(len(guards)):
        borrowed |= ~((rows[other, SPENT + word] | guards[word]) - rows[label, SPENT + word]) & guards[word]
    return borrowed == 0


@helper
def _is_dominated(labels: Labels, guards: Ints, side: int, node: int, label: int) -> bool:
    """Labels at a junction are settled in order of length, so only what they spent needs comparing."""
    rival, tried = labels.first_rival[side, node], 4
    while rival >= 0 and not _spent_no_more(labels.rows, guards, rival, label):
        rival, tried = labels.rows[rival, RIVAL], tried + 1
    labels.counts[WORK + side] += tried
    return rival >= 0


@helper
def _settle(labels: Labels, guards: Ints, side: int, node: int, label: int) -> None:
    rows = labels.rows
    rows[label, SETTLED_BEFORE], labels.last_settled[side, node] = labels.last_settled[side, node], label
    last, rival = label, labels.first_rival[side, node]
    labels.first_rival[side, node] = label
    while rival >= 0:
        if not _spent_no_more(rows, guards, label, rival):
            rows[last, RIVAL], last = rival, rival
        rival = rows[rival, RIVAL]
    rows[last, RIVAL] = -1


@helper
def _join(labels: Labels, guards: Ints, side: int, label: int) -> None:
    """Try a new label with each one that the other direction has settled at its junction."""
    rows, counts = labels.rows, labels.counts
    rival = labels.first_rival[1 - side, rows[label, NODE]]
    while rival >= 0 and not _add_fits(rows, label, rows, rival, SPENT, guards):
        rival = rows[rival, RIVAL]
        counts[WORK + side] += 1
    # If the thriftiest do not fit, none does.
    other = labels.last_settled[1 - side, rows[label, NODE]] if rival >= 0 else -1
    while other >= 0:
        length = rows[label, LENGTH] + rows[other, LENGTH]
        if length < counts[BEST] and _add_fits(rows, label, rows, other, SPENT, guards):
            counts[BEST], counts[BEST_LINK] = length, rows[label, LINK]
            counts[BEST_ENDS + side], counts[BEST_ENDS + 1 - side] = rows[label, PARENT], other
        other = rows[other, SETTLED_BEFORE]
        counts[WORK + side] += 1


@helper
def _enqueue(labels: Labels, queue: int, key: float, label: int) -> None:
    labels.counts[queue] = push(labels.keys[queue], labels.items[queue], labels.counts[queue], key, label)


@helper
def _dequeue(labels: Labels, queue: int) -> int:
    label = labels.items[queue, 0]
    labels.counts[queue] = drop_first(labels.keys[queue], labels.items[queue], labels.counts[queue])
    return int(label)


@helper
def _expand(graph: Graph, problem: Problem, labels: Labels, side: int, label: int) -> None:
    rows, counts, guards = labels.rows, labels.counts, problem.guards
    node = rows[label, NODE]
    if _is_dominated(labels, guards, side, node, label):
        return
    _settle(labels, guards, side, node, label)
    for position in range(graph.first[node], graph.first[node + 1]):
        link, other = graph.twin[position] if side == BACKWARD else position, graph.head[position]
        if not (problem.is_open[link] and _add_fits(rows, label, problem.weights, link, 0, guards)):
            continue
        new, length = counts[CREATED], rows[label, LENGTH] + int(graph.time[link])
        estimate = length + problem.length_to_go[side, other]
        for word in range(len(guards)):
            rows[new, SPENT + word] = rows[label, SPENT + word] + problem.weights[link, word]
        hopeless = side == BACKWARD and not _add_fits(rows, new, problem.spent_before, other, 0, guards)
        if hopeless or estimate >= counts[BEST] or _is_dominated(labels, guards, side, other, new):
            continue
        rows[new, NODE], rows[new, LINK], rows[new, PARENT], rows[new, LENGTH] = other, link, label, length
        counts[CREATED] += 1
        _join(labels, guards, side, new)
        if estimate <= counts[BOUND]:
            _enqueue(labels, READY + side, float(length), new)
        else:
            _enqueue(labels, WAITING + side, estimate, new)


@helper
def _least_key(labels: Labels, queue: int) -> float:
    return labels.keys[queue, 0] if labels.counts[queue] else np.inf


@kernel
def extend_labels(graph: Graph, problem: Problem, labels: Labels, work: int) -> int:
    """Continue the search for about `work` comparisons.

    A path that has not been found runs through an open label of each direction. It is no shorter than
    either's estimate, nor than their two lengths. BOUND rises through these values until it meets BEST.
    """
    counts, rows = labels.counts, labels.rows
    work += counts[WORK + FORWARD] + counts[WORK + BACKWARD]
    while counts[BOUND] < counts[BEST]:
        if min(counts[WAITING] + counts[READY], counts[WAITING + 1] + counts[READY + 1]) == 0:
            break
        both_lengths = _least_key(labels, READY + FORWARD) + _least_key(labels, READY + BACKWARD)
        if both_lengths > counts[BOUND]:
            estimate = min(_least_key(labels, WAITING + FORWARD), _least_key(labels, WAITING + BACKWARD))
            counts[BOUND] = int(min(both_lengths, estimate))
            for side in range(2):
                while _least_key(labels, WAITING + side) <= counts[BOUND]:
                    label = _dequeue(labels, WAITING + side)
                    _enqueue(labels, READY + side, float(rows[label, LENGTH]), label)
            continue
        if counts[WORK + FORWARD] + counts[WORK + BACKWARD] > work:
            return PAUSED
        side = int(counts[WORK + BACKWARD] < counts[WORK + FORWARD])
        node = rows[labels.items[READY + side, 0], NODE]
        if counts[CREATED] + graph.first[node + 1] - graph.first[node] > len(rows):
            return FULL
        _expand(graph, problem, labels, side, _dequeue(labels, READY + side))
    return FINISHED


@kernel
def best_path(graph: Graph, labels: Labels) -> Ints:
    """The links of the best join, from the depot on, without any loop where its two halves cross."""
    rows, junctions = labels.rows, len(graph.first) - 1
    walk = np.empty(2 * junctions + 1, np.int64)
    start, end = junctions, junctions + 1
    walk[start] = labels.counts[BEST_LINK]
    label = labels.counts[BEST_ENDS + FORWARD]
    while label != FORWARD:
        start -= 1
        walk[start], label = rows[label, LINK], rows[label, PARENT]
    label = labels.counts[BEST_ENDS + BACKWARD]
    while label != BACKWARD:
        walk[end], label, end = rows[label, LINK], rows[label, PARENT], end + 1
    last_exit = np.empty(junctions, np.int64)
    for link in walk[start:end]:
        last_exit[graph.head[graph.twin[link]]] = link
    node, size = rows[FORWARD, NODE], 0
    while node != rows[BACKWARD, NODE]:
        walk[size], size = last_exit[node], size + 1
        node = graph.head[last_exit[node]]
    return walk[:size].copy()
