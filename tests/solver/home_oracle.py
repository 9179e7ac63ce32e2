"""Evacuation from home by brute force, on plain tuples. It imports nothing from the product.

Every path is tried. For each, an integer program over all lane directions and all schedules says how many
vehicles can be safe by a given time. With whole transit times, cutting each unit of time at that time's
fraction loses nothing, so the answer is exact in continuous time.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


class Town(NamedTuple):
    arcs: list  # (from, to, capacity, reversed capacity, share left when saved, time)
    homes: dict
    sinks: set
    shelters: list  # (nodes, places)
    curve: list  # (whole time, share)
    centroids: set
    depot: str
    incident: str


def all_paths(town, path=(), seen=None):
    node = town.arcs[path[-1]][1] if path else town.depot
    seen = seen or {node}
    if node == town.incident:
        yield path
    elif not path or node not in town.centroids:
        for number, (tail, head, capacity, *_) in enumerate(town.arcs):
            if tail == node and head not in seen and capacity > 0:
                yield from all_paths(town, (*path, number), seen | {head})


def ready_before(curve, time):
    share = 0.0
    for (early, low), (late, high) in zip([(curve[0][0], 0.0), *curve], curve, strict=False):
        if time > early:
            share = high if time >= late else low + (high - low) * (time - early) / (late - early)
    return share


def most_out(town, horizon, saved=(), reversing=True, set_up=0):
    """The most vehicles that can be safe by the horizon."""
    whole, part = math.floor(horizon), horizon % 1
    cuts = [time + offset for time in range(whole + 1) for offset in (0, part)]
    steps, lengths = len(cuts) - 1, np.diff(cuts)
    upper, gain, integer, rows, limits = [], [], [], defaultdict(dict), {}

    def variable(most, safe=0, binary=0):
        upper.append(most), gain.append(safe), integer.append(binary)
        return len(upper) - 1

    def carry(kind, node):
        """Waiting at a junction, or at home."""
        for step in range(steps):
            column = variable(np.inf)
            rows[kind, node, step][column], rows[kind, node, step + 1][column] = 1, -1

    safe = town.sinks.union(*(nodes for nodes, _ in town.shelters))
    for number, (tail, head, capacity, reverse, left, time) in enumerate(town.arcs):
        share, turned = left if number in saved else 1, variable(reversing, binary=1)
        for start, end, rate in ((tail, head, capacity * share), (head, tail, reverse * share * reversing)):
            blocked = start in town.sinks or (
                end in town.centroids and (end not in safe or end in town.homes)
            )
            if rate and not blocked and (start not in town.centroids or start in town.homes):
                for step in range(2 * set_up * (start != tail), steps - 2 * time):
                    column, most = variable(np.inf), rate * lengths[step]
                    rows["at", start, step][column], rows["at", end, step + 2 * time][column] = 1, -1
                    rows["lane", column] = {column: 1, turned: most if start == tail else -most}
                    limits["lane", column] = most if start == tail else 0
    for node in {node for arc in town.arcs for node in arc[:2]}:
        carry("at", node)
        if node in safe:
            column = variable(np.inf, safe=1)
            rows["at", node, steps][column] = 1
            for index, (nodes, places) in enumerate(town.shelters):
                if node in nodes:
                    rows["shelter", index][column], limits["shelter", index] = 1, places
    for node, vehicles in town.homes.items():
        for step in range(steps):
            newly = ready_before(town.curve, cuts[step + 1]) - ready_before(town.curve, cuts[step])
            limits["at", node, step] = vehicles * newly

    entries = [(row, *entry) for row, key in enumerate(rows) for entry in rows[key].items()]
    row, column, value = zip(*entries, strict=True)
    matrix = sparse.coo_array((value, (row, column)), (len(rows), len(upper)))
    within = LinearConstraint(matrix, ub=[limits.get(key, 0) for key in rows])
    best = milp(
        -np.array(gain),
        integrality=integer,
        bounds=Bounds(0, upper),
        constraints=within,
        options={"mip_rel_gap": 0},
    )
    return -best.fun


def can_ever_leave(town, saved=(), reversing=True):
    """With unlimited lanes and everyone ready, only directions and places matter."""
    arcs = [(a, b, 1e4 * bool(u), 1e4 * bool(r), left, 0) for a, b, u, r, left, _ in town.arcs]
    quick = town._replace(arcs=arcs, curve=[(0, 1.0)])
    return most_out(quick, 1, saved, reversing) >= sum(town.homes.values()) - 0.05
