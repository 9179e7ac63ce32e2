"""Time in layers, on the links that a schedule may use.

Each junction has its own clock: its layer `k` starts at `k · step - lead`, where `lead` is about its drive to
safety. Most links then take no layers at all, and only a few junctions have anything to decide. An arc
that leads back upstream takes at least one layer.
"""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from .compiler import helper, kernel
from .contraction import Graph

UNLIMITED = 1 << 60


class Ways(NamedTuple):
    """Junctions are numbered downstream first. An arc holds `early` a layer until `opens`, then `late`."""

    out_first: Ints
    in_first: Ints
    in_arcs: Ints
    tail: Ints
    head: Ints
    steps: Ints
    early: Ints
    late: Ints
    opens: Ints


class Homes(NamedTuple):
    vehicles: Ints
    lead: Floats
    times: Floats
    """With `shares`, the departure curve from (its first time, 0) on. Times and leads are in layers."""
    shares: Floats


@kernel
def downstream_first(graph: Graph, used: Bools, worth: Floats, starts: Ints, is_end: Bools) -> Ints:
    """The junctions that `starts` reach, each after all that it leads to.

    Every cycle loses its link of least worth, which is taken out of `used`, as are links to dead ends.
    """
    count = len(graph.first) - 1
    depth, cursor = np.full(count, -1, np.int64), graph.first.copy()
    stack, order, done = np.empty(count, np.int64), np.empty(count, np.int64), 0
    for start in starts:
        if depth[start] >= 0:
            continue
        stack[0], depth[start], top = start, 0, 0
        while top >= 0:
            node = stack[top]
            link = cursor[node]
            if link == graph.first[node + 1]:
                depth[node], top = count + 1, top - 1
                if is_end[node] or used[graph.first[node] : link].any():
                    depth[node], order[done], done = count, node, done + 1
            elif not used[link] or depth[graph.head[link]] >= count:
                used[link] &= depth[graph.head[link]] == count
                cursor[node] += 1
            elif depth[graph.head[link]] < 0:
                top += 1
                stack[top], depth[graph.head[link]] = graph.head[link], top
            else:
                weakest = top
                for level in range(depth[graph.head[link]], top):
                    if worth[cursor[stack[level]]] < worth[cursor[stack[weakest]]]:
                        weakest = level
                used[cursor[stack[weakest]]] = False
                while top > weakest:
                    depth[stack[top]], top = -1, top - 1
    return order[:done]


@kernel
def set_clocks(out_first: Ints, head: Ints, time: Floats, load: Floats) -> tuple[Floats, Ints]:
    """Per junction its lead, and per arc its layers. The busiest way out loses nothing to rounding."""
    lead, steps = np.zeros(len(out_first) - 1), np.zeros(len(head), np.int64)
    for node in range(len(lead)):
        busiest, least = out_first[node], np.inf
        for arc in range(out_first[node], out_first[node + 1]):
            if head[arc] < node:
                busiest = arc if least == np.inf or load[arc] > load[busiest] else busiest
                least = min(least, time[arc] + lead[head[arc]])
        if least < np.inf:
            drive = time[busiest] + lead[head[busiest]]
            lead[node] = drive - np.floor(drive - least)
    for node in range(len(lead)):
        for arc in range(out_first[node], out_first[node + 1]):
            fewest = 1 if head[arc] > node else 0
            steps[arc] = max(fewest, int(np.ceil(time[arc] + lead[head[arc]] - lead[node] - 1e-9)))
    return lead, steps


@kernel
def find_core(ways: Ways) -> tuple[Bools, Ints]:
    """Per junction: whether it is a branch, and the junction that decides for it.

    A branch has one way out, as have all that lead to it, so it just passes on what it can. Another junction
    with one way out leaves the decision to the next if that way is as wide as all that the decider can send.
    """
    count = len(ways.out_first) - 1
    is_branch, decider, width = np.empty(count, np.bool_), np.arange(count), np.full(count, UNLIMITED)
    for node in range(count):
        first, last = ways.out_first[node], ways.out_first[node + 1]
        is_branch[node] = last - first == 1
        if is_branch[node] and ways.early[first] >= width[decider[ways.head[first]]]:
            decider[node] = decider[ways.head[first]]
        elif last > first:
            width[node] = 0
            for arc in range(first, last):
                width[node] = min(width[node] + ways.late[arc], UNLIMITED)
    for arc in range(len(ways.head)):
        is_branch[ways.head[arc]] &= ways.head[arc] < ways.tail[arc]
    for arc in range(len(ways.head) - 1, -1, -1):
        is_branch[ways.head[arc]] &= is_branch[ways.tail[arc]]
    return is_branch, decider


@helper
def capacity_in(ways: Ways, arc: int, layer: int) -> int:
    return int(ways.late[arc] if layer >= ways.opens[arc] else ways.early[arc])


@helper
def _write_ready(homes: Homes, node: int, ready: Ints) -> None:
    """The most that can have left home by each layer's end, at an even rate within the layer."""
    times, shares, lead, vehicles = homes.times, homes.shares, homes.lead[node], homes.vehicles[node]
    layer = min(int(np.ceil(times[0] + lead)), len(ready)) if vehicles else len(ready)
    for before in range(layer):
        ready[before] = 0
    share, corner = 0.0, 0
    while layer < len(ready) and share < 1:
        start, gain = layer - lead, np.inf
        while corner < len(times) and times[corner] <= start + 1:
            if times[corner] > start + 1e-9:
                gain = min(gain, (shares[corner] - share) / (times[corner] - start))
            corner += 1
        at_end = 1.0
        if corner < len(times):
            part = (start + 1 - times[corner - 1]) / (times[corner] - times[corner - 1])
            at_end = shares[corner - 1] + part * (shares[corner] - shares[corner - 1])
        share = min(at_end, share + max(gain, 0.0))
        ready[layer], layer = min(vehicles, int(vehicles * share)) if share < 1 else vehicles, layer + 1
    for after in range(layer, len(ready)):
        ready[after] = vehicles


@helper
def _add_arrivals(ways: Ways, passed: Ints, arc: int, total: Ints) -> None:
    steps, entered, arrived = ways.steps[arc], passed[arc], total[ways.steps[arc] :]
    for layer in range(len(total) - steps):
        arrived[layer] += entered[layer]


@helper
def _queue(ways: Ways, passed: Ints, arc: int, waiting: Ints) -> None:
    so_far, row = 0, passed[arc]
    for layer in range(len(waiting)):
        so_far = min(waiting[layer], so_far + capacity_in(ways, arc, layer))
        row[layer] = so_far


@kernel
def drain_branches(
    ways: Ways, homes: Homes, is_branch: Bools, row: Ints, passed: Ints, joining: Ints
) -> None:
    """Fill `passed` (arc, layer; cumulative) on the branches, and add up who joins each `row` of the core."""
    here = np.empty(passed.shape[1], np.int64)
    for node in range(len(row) - 1, -1, -1):
        _write_ready(homes, node, here)
        for position in range(ways.in_first[node], ways.in_first[node + 1]):
            if is_branch[ways.tail[ways.in_arcs[position]]]:
                _add_arrivals(ways, passed, ways.in_arcs[position], here)
        if is_branch[node]:
            _queue(ways, passed, ways.out_first[node], here)
        else:
            joined = joining[row[node]]
            joined[0] += here[0]
            for layer in range(1, len(here)):
                joined[layer] += here[layer] - here[layer - 1]


@kernel
def share_gone(ways: Ways, homes: Homes, is_branch: Bools, passed: Ints, drained: Ints) -> Floats:
    """Carry a minimum cut up the branches. Returns per home the share that is on its safe side."""
    ready, gone = np.empty(passed.shape[1], np.int64), np.ones(len(drained))
    for node in range(len(drained)):
        if is_branch[node]:
            arc = ways.out_first[node]
            layer = drained[ways.head[arc]]
            while layer >= 0:
                if passed[arc, layer] - (passed[arc, layer - 1] if layer else 0) < capacity_in(
                    ways, arc, layer
                ):
                    break
                layer -= 1
            drained[node] = layer
        if homes.vehicles[node]:
            layer = drained[node]
            _write_ready(homes, node, ready[: layer + 1])
            gone[node] = ready[layer] / homes.vehicles[node] if layer >= 0 else 0.0
    return gone


@helper
def _take_turns(ways: Ways, passed: Ints, arcs: Ints, taken: Ints, wanted: Ints, ready: Ints) -> None:
    """Meet what a junction sends in each layer from its arcs, in their order, and then from its home.

    Turns `passed` and `ready` from what could have come by each layer into what has to.
    """
    from_home = 0
    for layer in range(len(wanted)):
        left = wanted[layer]
        # The second round takes vehicles that have had to wait at the junction.
        for waited in range(2):
            if left:
                for position in range(len(arcs)):
                    arc = arcs[position]
                    entry = layer - ways.steps[arc]
                    if entry >= 0:
                        most = left if waited else min(left, capacity_in(ways, arc, entry))
                        amount = min(most, passed[arc, entry] - taken[position])
                        taken[position] += amount
                        left -= amount
                amount = min(left, ready[layer] - from_home)
                from_home, left = from_home + amount, left - amount
        ready[layer] = from_home
        for position in range(len(arcs)):
            if layer >= ways.steps[arcs[position]]:
                passed[arcs[position], layer - ways.steps[arcs[position]]] = taken[position]


@helper
def _most_work_first(ways: Ways, passed: Ints, arcs: Ints, layers: int) -> None:
    for position in range(1, len(arcs)):
        while position:
            one, other = arcs[position], arcs[position - 1]
            if passed[one, layers - 1] / max(ways.late[one], 1) <= passed[other, layers - 1] / max(
                ways.late[other], 1
            ):
                break
            arcs[position], arcs[position - 1], position = other, one, position - 1


@kernel
def just_in_time(
    ways: Ways, homes: Homes, is_branch: Bools, core_arc: Ints, flow: Ints, passed: Ints, layers: int
) -> Ints:
    """All moves, given the core's, each as late as the same arrivals allow: people wait at home.

    Returns per layer who enters each arc, and in the rows after those who leaves each home.
    """
    nodes = len(is_branch)
    ready, wanted = np.empty(layers, np.int64), np.empty(layers, np.int64)
    for arc in range(len(core_arc)):
        so_far = 0
        for layer in range(layers * (core_arc[arc] >= 0)):
            so_far += flow[core_arc[arc], layer]
            passed[arc, layer] = so_far
    for node in range(nodes - 1, -1, -1):
        for arc in range(ways.out_first[node], ways.out_first[node + 1]):
            if core_arc[arc] < 0 and not is_branch[node]:
                _write_ready(homes, node, ready)
                for position in range(ways.in_first[node], ways.in_first[node + 1]):
                    _add_arrivals(ways, passed, ways.in_arcs[position], ready)
                _queue(ways, passed, arc, ready)
    counts = np.empty((len(core_arc) + nodes, layers), np.int64)
    in_arcs, taken = ways.in_arcs.copy(), np.zeros(len(core_arc), np.int64)
    for node in range(nodes):
        first, last = ways.in_first[node], ways.in_first[node + 1]
        _write_ready(homes, node, ready)
        if ways.out_first[node] < ways.out_first[node + 1]:
            for layer in range(layers):
                wanted[layer] = 0
            for arc in range(ways.out_first[node], ways.out_first[node + 1]):
                # An arc back upstream keeps its times, since its far end is yet to be dealt with.
                sent = passed[arc] if ways.head[arc] < node else flow[core_arc[arc]]
                for layer in range(layers):
                    wanted[layer] += sent[layer]
            _most_work_first(ways, passed, in_arcs[first:last], layers)
            _take_turns(ways, passed, in_arcs[first:last], taken[first:last], wanted, ready)
        for arc in in_arcs[first:last]:
            row = passed[arc]
            for layer in range(layers - 1, 0, -1):
                row[layer - 1] = max(row[layer - 1], row[layer] - capacity_in(ways, arc, layer))
                row[layer] -= row[layer - 1]
            sent = row if ways.tail[arc] > node else flow[core_arc[arc]]
            for layer in range(layers):
                counts[arc, layer] = sent[layer]
        for layer in range(layers):
            counts[len(core_arc) + node, layer] = ready[layer] - (ready[layer - 1] if layer else 0)
    return counts


@kernel
def ready_by(homes: Homes, layers: int) -> Ints:
    """Per junction and layer, the most that can have left home by its end."""
    ready = np.empty((len(homes.vehicles), layers), np.int64)
    for node in range(len(ready)):
        _write_ready(homes, node, ready[node])
    return ready
