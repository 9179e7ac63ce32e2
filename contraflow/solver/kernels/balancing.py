"""A maximum flow from surpluses to shortfalls, in a network expanded over time.

A state is a junction in a layer. Each round labels states with their steps to a shortfall, and then sends
every surplus down those labels. A step adds to an arc's flow, undoes some, or moves a departure from home
to another layer.
"""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Ints

from .compiler import helper, kernel
from .layers import Ways, capacity_in

# Columns of a step from NODE in LAYER. SIGN is 1 along ARC and -1 against it, entered in layer ENTRY.
# It is 0 for a departure that moves to that layer.
NODE, LAYER, ARC, ENTRY, SIGN, COLUMNS = range(6)


class Traffic(NamedTuple):
    """Each has a column per layer."""

    moves: Ints
    """Per arc, who enters it."""
    departures: Ints
    at_home: Ints
    """Per junction, who is ready and has not left."""
    surplus: Ints
    """Per junction, how many more come than go."""


@kernel
def gain_at(ways: Ways, moves: Ints, departures: Ints) -> Ints:
    """Per junction and layer, how many more come than go."""
    gain, layers = departures.copy(), moves.shape[1]
    for arc in range(len(moves)):
        for layer in range(layers - ways.steps[arc]):
            gain[ways.tail[arc], layer] -= moves[arc, layer]
            gain[ways.head[arc], layer + ways.steps[arc]] += moves[arc, layer]
    return gain


@helper
def _label(ways: Ways, traffic: Traffic, distance: Ints, queue: Ints, offered: Ints) -> None:
    """States that reach no shortfall, or are farther than every surplus, keep their -1."""
    moves, departures, at_home, surplus = traffic
    layers, count, sought = moves.shape[1], 0, 0
    for node in range(len(surplus)):
        for layer in range(layers):
            sought += surplus[node, layer] > 0
            if surplus[node, layer] < 0:
                distance[node, layer], queue[count, 0], queue[count, 1] = 0, node, layer
                count += 1
    scanned = 0
    while scanned < count and sought:
        node, layer = queue[scanned, 0], queue[scanned, 1]
        scanned, first, further = scanned + 1, count, distance[node, layer] + 1
        for position in range(ways.in_first[node], ways.in_first[node + 1]):
            arc = ways.in_arcs[position]
            tail, entry = ways.tail[arc], layer - ways.steps[arc]
            if entry >= 0 and distance[tail, entry] < 0 and moves[arc, entry] < capacity_in(ways, arc, entry):
                distance[tail, entry], queue[count, 0], queue[count, 1] = further, tail, entry
                count += 1
        for arc in range(ways.out_first[node], ways.out_first[node + 1]):
            head, there = ways.head[arc], layer + ways.steps[arc]
            if there < layers and distance[head, there] < 0 and moves[arc, layer]:
                distance[head, there], queue[count, 0], queue[count, 1] = further, head, there
                count += 1
        # Any earlier departure can be put off until now, and a later one brought forward if they are ready.
        other = offered[node]
        while other < layers and (other <= layer or at_home[node, other - 1]):
            if departures[node, other] and distance[node, other] < 0:
                distance[node, other], queue[count, 0], queue[count, 1] = further, node, other
                count += 1
            other += 1
        offered[node] = other
        for found in range(first, count):
            sought -= surplus[queue[found, 0], queue[found, 1]] > 0


@helper
def _step_down(
    ways: Ways, traffic: Traffic, distance: Ints, latest: Ints, path: Ints, depth: int
) -> tuple[int, int]:
    """Notes a step from the path's end to a nearer state, and returns that state or (-1, -1).

    `latest` holds per junction a label and its last layer with it: the easiest to move a departure to.
    """
    moves, node, layer = traffic.moves, path[depth, NODE], path[depth, LAYER]
    nearer, layers = distance[node, layer] - 1, moves.shape[1]
    for arc in range(ways.out_first[node], ways.out_first[node + 1]):
        head, there = ways.head[arc], layer + ways.steps[arc]
        if (
            there < layers
            and distance[head, there] == nearer
            and moves[arc, layer] < capacity_in(ways, arc, layer)
        ):
            path[depth, ARC], path[depth, ENTRY], path[depth, SIGN] = arc, layer, 1
            return head, there
    for position in range(ways.in_first[node], ways.in_first[node + 1]):
        arc = ways.in_arcs[position]
        tail, entry = ways.tail[arc], layer - ways.steps[arc]
        if entry >= 0 and distance[tail, entry] == nearer and moves[arc, entry]:
            path[depth, ARC], path[depth, ENTRY], path[depth, SIGN] = arc, entry, -1
            return tail, entry
    if traffic.departures[node, layer]:
        other = latest[node, 1] if latest[node, 0] == nearer else layers - 1
        while other >= 0 and distance[node, other] != nearer:
            other -= 1
        latest[node, 0], latest[node, 1] = nearer, other
        path[depth, ENTRY], path[depth, SIGN] = other, 0
        if other >= 0 and _room(ways, traffic, path, depth):
            return node, other
    return -1, -1


@helper
def _room(ways: Ways, traffic: Traffic, path: Ints, depth: int) -> int:
    node, layer, arc, entry = path[depth, NODE], path[depth, LAYER], path[depth, ARC], path[depth, ENTRY]
    if path[depth, SIGN] > 0:
        return int(capacity_in(ways, arc, entry) - traffic.moves[arc, entry])
    if path[depth, SIGN] < 0:
        return int(traffic.moves[arc, entry])
    room = traffic.departures[node, layer]
    for between in range(entry, layer):
        room = min(room, traffic.at_home[node, between])
    return int(room)


@helper
def _take(traffic: Traffic, path: Ints, depth: int, amount: int) -> None:
    node, layer, entry = path[depth, NODE], path[depth, LAYER], path[depth, ENTRY]
    if path[depth, SIGN]:
        traffic.moves[path[depth, ARC], entry] += path[depth, SIGN] * amount
        return
    traffic.departures[node, layer] -= amount
    traffic.departures[node, entry] += amount
    for between in range(min(layer, entry), max(layer, entry)):
        traffic.at_home[node, between] += amount if entry > layer else -amount


@helper
def _send(ways: Ways, traffic: Traffic, distance: Ints, latest: Ints, path: Ints) -> bool:
    """Along one path down the labels from its first state. Dead ends lose their label."""
    surplus, depth = traffic.surplus, 0
    while surplus[path[depth, NODE], path[depth, LAYER]] >= 0:
        node, layer = -1, -1
        if distance[path[depth, NODE], path[depth, LAYER]]:
            node, layer = _step_down(ways, traffic, distance, latest, path, depth)
        if node >= 0:
            depth += 1
            path[depth, NODE], path[depth, LAYER] = node, layer
        else:
            distance[path[depth, NODE], path[depth, LAYER]], depth = -1, depth - 1
            if depth < 0:
                return False
    amount = min(surplus[path[0, NODE], path[0, LAYER]], -surplus[path[depth, NODE], path[depth, LAYER]])
    for step in range(depth):
        amount = min(amount, _room(ways, traffic, path, step))
    for step in range(depth):
        _take(traffic, path, step, amount)
    surplus[path[0, NODE], path[0, LAYER]] -= amount
    surplus[path[depth, NODE], path[depth, LAYER]] += amount
    return True


@kernel
def balance(ways: Ways, traffic: Traffic, rounds: int) -> bool:
    """Whether all surpluses were sent. Otherwise there is no way for the rest, or the rounds ran out."""
    nodes, layers = traffic.surplus.shape
    sent = True
    while rounds and sent and traffic.surplus.max():
        distance, queue = np.full((nodes, layers), -1), np.empty((nodes * layers, 2), np.int64)
        _label(ways, traffic, distance, queue, np.zeros(nodes, np.int64))
        latest, path = np.full((nodes, 2), -1), np.empty((distance.max() + 1, COLUMNS), np.int64)
        rounds, sent = rounds - 1, False
        for node in range(nodes):
            for layer in range(layers):
                while traffic.surplus[node, layer] > 0 and distance[node, layer] > 0:
                    path[0, NODE], path[0, LAYER] = node, layer
                    sent |= _send(ways, traffic, distance, latest, path)
    return bool(traffic.surplus.max() == 0)
