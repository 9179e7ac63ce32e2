"""Queues and single trips, read from the counts at both ends of every link."""

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.trips import Trips
from .demand import Demand
from .engine import STANDSTILL_SECONDS, Counts
from .layout import Layout
from .links import Links

MOST_TRIPS = 2500
SHORTEST_QUEUE = 60.0


def queues(layout: Layout, links: Links, counts: Counts) -> dict[int, float]:
    """Per arc, for how long some vehicle was held up on it: by 20 s, or by as long again as the drive."""
    lasts = np.zeros(len(links.time))
    for link, (entered, left) in enumerate(zip(counts.entered, counts.left, strict=True)):
        due = entered + links.time[link]
        if len(left) < len(entered) and due[len(left)] < counts.until - STANDSTILL_SECONDS / 2:
            lasts[link] = np.inf
            continue
        held = left - due[: len(left)] > np.clip(links.time[link], 5, 20)
        since, until = due[: len(left)][held], left[held]
        lasts[link] = (until - np.maximum(since, np.append(0, until[:-1]))).sum()
    found: dict[int, float] = {}
    for way in np.flatnonzero(links.of_way >= 0).tolist():
        arc, time = int(layout.arc[way]), float(lasts[links.of_way[way]])
        if time >= max(SHORTEST_QUEUE, found.get(arc, 0)):
            found[arc] = time
    return found


def sampled_trips(links: Links, counts: Counts, demand: Demand) -> Trips:
    """UXsim's own log takes gigabytes, so vehicles are followed through the counts instead.

    Two that pass one junction in the same second may swap identities, which changes no count.
    """
    safe = np.array(list(counts.arrived), np.int64)
    # A passage is one vehicle on one link, or its arrival.
    moments = [*counts.entered, *counts.arrived.values()]
    link = np.repeat(np.arange(len(moments)), [len(each) for each in moments])
    on_road = link < len(links.time)
    start, enters = np.append(links.start, safe)[link], np.concatenate([np.empty(0), *moments])
    leaves = np.full(len(link), np.inf)
    firsts = np.searchsorted(link, np.arange(len(links.time)))
    for first, left in zip(firsts, counts.left, strict=True):
        leaves[first : first + len(left)] = left
    done = np.flatnonzero(np.isfinite(leaves))
    following = np.full(len(link), -1)
    following[done] = _next_passages(links.end[link[done]], leaves[done], start, enters)

    from_home = np.setdiff1d(np.arange(len(link)), following)
    from_home = from_home[np.lexsort((enters[from_home], start[from_home]))]
    nodes = int(max(demand.home.max(), start.max(initial=0))) + 1
    stayed = np.bincount(demand.home, minlength=nodes) - np.bincount(start[from_home], minlength=nodes)
    home = np.append(start[from_home], np.repeat(np.arange(nodes), np.maximum(stayed, 0)))
    every = _round_weight(len(home))
    at = np.append(from_home, np.full(len(home) - len(from_home), -1))[every // 2 :: every]
    home = home[every // 2 :: every]

    left_home = np.append(enters, np.inf)[at]
    destination, arrives = home.copy(), np.full(len(home), np.inf)
    trip, steps = np.flatnonzero(at >= 0), [np.empty((2, 0), np.int64)]
    at = at[trip]
    while len(trip):
        driving = on_road[at]
        destination[trip[~driving]], arrives[trip[~driving]] = start[at[~driving]], enters[at[~driving]]
        steps.append(np.array([trip[driving], at[driving]]))
        trip, at = trip[following[at] >= 0], following[at][following[at] >= 0]
    trip, at = np.hstack(steps)
    order = np.argsort(trip, kind="stable")
    first_step, at = np.searchsorted(trip[order], np.arange(len(home) + 1)), at[order]
    weight = len(demand.home) / len(home)
    return Trips(weight, home, left_home, destination, arrives, first_step, links.arc[link[at]], enters[at])


def _next_passages(node: Ints, time: Floats, start: Ints, enters: Floats) -> Ints:
    """For each vehicle that reaches `node` at `time`, the first free passage that starts there; or -1."""
    span = int(max(enters.max(initial=0), time.max(initial=0))) + 1
    offered, wanted = start * span + enters.astype(np.int64), node * span + time.astype(np.int64)
    offers, order = np.argsort(offered, kind="stable"), np.argsort(wanted, kind="stable")
    turn = np.arange(len(order))
    taken = np.maximum.accumulate(np.searchsorted(offered[offers], wanted[order]) - turn) + turn
    passage = np.append(offers, -1)[np.minimum(taken, len(offers))]
    found = np.empty(len(order), np.int64)
    found[order] = np.where(start[passage] == node[order], passage, -1)
    return found


def _round_weight(vehicles: int) -> int:
    return next(weight for weight in (1, 2, 5, 10, 20, 50, 100) if vehicles <= weight * MOST_TRIPS)
