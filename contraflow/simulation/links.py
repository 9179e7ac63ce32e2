"""A layout cut down to the roads that matter, as the links of a simulator."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph

from ..model.arrays import Bools, Floats, Ints
from .demand import Demand, goals
from .layout import VEHICLE_METRES, Layout

LONGEST_DETOUR = 600.0
# UXsim moves in steps of a second, so a shorter link blocks for want of room even when traffic flows.
SHORTEST_METRES = 40.0
# Two ways between the same junctions are one road if their times differ by no more than this share.
_ALIKE = 0.2


@dataclass(frozen=True, eq=False)
class Links:
    """Link `k` is one or more ways side by side, such as a road and its reversed other half."""

    of_way: Ints
    """Per way of the layout; -1 if it is left out."""
    start: Ints
    end: Ints
    time: Floats
    length: Floats
    lanes: Ints
    capacity: Floats
    early_capacity: Floats
    """Until reversed lanes open."""
    arc: Ints
    """The one that it is drawn on."""

    @property
    def junctions(self) -> Ints:
        return np.union1d(self.start, self.end)


def planned_ways(layout: Layout, demand: Demand) -> Bools:
    used = np.zeros(len(layout.arc), dtype=bool)
    used[list(set().union(*demand.routes))] = True
    return used


def ways_to_choose_from(layout: Layout, demand: Demand, most_junctions: int) -> Bools:
    """The plan's routes, the quickest ones, and as many others as fit, the smallest detours first."""
    count = len(layout.scenario.network.nodes)
    planned = planned_ways(layout, demand)
    needed = np.unique(np.concatenate([demand.home, layout.end[planned]]))
    detour, ending = np.full(count, np.inf), np.zeros(count, dtype=bool)
    for goal, nodes in enumerate(goals(layout.scenario)):
        if len(homes := np.unique(demand.home[demand.goal == goal])):
            left = np.minimum(layout.toward(nodes).time, 1e12)
            lost = np.maximum(layout.time + left[layout.end] - left[layout.start], 0)
            found = csgraph.dijkstra(layout.graph(lost), indices=homes, min_only=True, limit=LONGEST_DETOUR)
            detour = np.minimum(detour, found)
            ending[nodes] = True
    detour[needed] = 0
    ending[demand.home] = True

    def within(limit: float) -> Bools:
        inside = _without_dead_ends(layout, detour <= limit + 0.01, ending)
        return planned | (inside[layout.start] & inside[layout.end])

    low, high = 0.0, LONGEST_DETOUR
    for _ in range(8):
        middle = (low + high) / 2
        fits = len(np.unique(layout.start[within(middle)])) <= most_junctions
        low, high = (middle, high) if fits else (low, middle)
    return within(low)


def _without_dead_ends(layout: Layout, inside: Bools, ending: Bools) -> Bools:
    """Nobody drives into a junction that can only be left the way they came, unless a trip ends there."""
    count = len(inside)
    kept = inside[layout.start] & inside[layout.end]
    start, end = layout.start[kept], layout.end[kept]
    one, other = np.divmod(np.unique(np.minimum(start, end) * count + np.maximum(start, end)), count)
    while True:
        ways, streets = inside[start] & inside[end], inside[one] & inside[other]
        neighbours = np.bincount(np.concatenate([one[streets], other[streets]]), minlength=count)
        entered, left = (np.bincount(each[ways], minlength=count) > 0 for each in (end, start))
        useful = inside & (ending | ((neighbours > 1) & entered & left))
        if (useful == inside).all():
            return inside
        inside = useful


def links_of(layout: Layout, kept: Bools) -> Links:
    of_way = np.full(len(kept), -1)
    beside: dict[tuple[int, int], list[int]] = {}
    firsts: list[int] = []
    times, starts, ends = layout.time.tolist(), layout.start.tolist(), layout.end.tolist()
    for way in np.flatnonzero(kept).tolist():
        others = beside.setdefault((starts[way], ends[way]), [])
        alike = (first for first in others if abs(times[first] - times[way]) <= _ALIKE * times[first])
        if (first := next(alike, None)) is None:
            of_way[way] = len(firsts)
            firsts.append(way)
            others.append(way)
        else:
            of_way[way] = of_way[first]

    def total(values: Floats) -> Floats:
        return np.bincount(of_way[kept], values[kept], len(firsts)).astype(np.float64)

    capacity = total(layout.capacity)
    time = np.maximum(total(layout.time * layout.capacity) / capacity, 0.5)
    length = np.maximum(layout.length[firsts], SHORTEST_METRES)
    # A lane passes a vehicle per reaction time and own length, which must not undercut the capacity.
    needed = capacity / 3600 * (1 + VEHICLE_METRES * time / length)
    lanes = np.ceil(np.clip(np.maximum(total(layout.lanes), needed), 1, 100) - 1e-6).astype(np.int64)
    early = total(layout.capacity * (layout.opens == 0))
    start, end, arc = layout.start[firsts], layout.end[firsts], layout.arc[firsts]
    return Links(of_way, start, end, time, length, lanes, capacity, early, arc)
