"""Homes for a plan with one source, whose routes begin at the edge of the danger area."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ..model.arrays import Floats, Ints
from ..model.population import estimate_homes
from ..model.trips import whole_numbers
from .layout import Layout

# What a vehicle costs, in seconds, once a road is filled to this multiple of what it can pass in time.
_CROWDING = ((0.0, 0.0), (0.8, 30.0), (1.0, 1e3), (1.25, 4e3), (1.6, 2e4), (2.5, 1e5))
_OFF_THE_PLAN = 1e8
_LONGEST_DETOUR = 120.0


def from_the_streets(
    layout: Layout, starts: Ints, due: Floats, routes: list[list[int]], horizon: float
) -> tuple[Ints, Floats, list[list[int]]]:
    """Homes, departures and routes for the vehicles that the plan has at `starts` when they are `due`.

    They are spread along the streets, and leave in time to take their place in the plan.
    Those who have no way out are left out.
    """
    scenario = layout.scenario
    weights, _ = estimate_homes(scenario.network, scenario.source_nodes, scenario.safe_nodes)
    to_safety = layout.toward(scenario.safe_nodes)
    living = whole_numbers(weights, len(starts)) * np.isfinite(to_safety.time)
    load = np.bincount(
        np.fromiter((way for route in routes for way in route), np.int64), None, len(layout.arc)
    )
    wanted = np.bincount(starts, minlength=len(living))
    driving, astray = _quickest_flow(layout, living, wanted, load, horizon)

    coming: dict[int, list[tuple[float, float, int, list[int]]]] = defaultdict(list)
    for home, end, approach, count in _paths(layout, living - astray, driving):
        drive = float(layout.time[approach].sum())
        # Every street sends its vehicles evenly over the whole time, the nearest first.
        coming[end] += [
            ((turn + drive / (drive + 60)) / count, drive, home, approach) for turn in range(count)
        ]
    found = [
        (home, 0.0, to_safety.route(home)) for home in np.repeat(np.arange(len(astray)), astray).tolist()
    ]
    ends = layout.end.tolist()
    for end, vehicles in coming.items():
        slots = np.flatnonzero(starts == end).tolist()
        for (_, drive, home, approach), slot in zip(sorted(vehicles), slots, strict=False):
            found.append(
                (home, max(0.0, due[slot] - drive), _without_loops(home, approach + routes[slot], ends))
            )
    homes, leaves, whole_routes = zip(*found, strict=True) if found else ((), (), ())
    return np.array(homes, np.int64), np.array(leaves), list(whole_routes)


def _quickest_flow(
    layout: Layout, living: Ints, wanted: Ints, load: Ints, horizon: float
) -> tuple[Ints, Ints]:
    """Per way, the vehicles on their way to the plan's routes; per home, those that cannot get to any.

    It is a minimum-cost flow in whole vehicles that overloads the streets as little as it can.
    """
    count = len(living)
    near = layout.toward(np.flatnonzero(wanted)).time
    near = near <= near[(living > 0) & np.isfinite(near)].max(initial=0) + _LONGEST_DETOUR
    ways = np.flatnonzero(near[layout.start] & near[layout.end])
    fills, costs = np.array(_CROWDING).T
    steps = np.maximum(np.floor(fills[:, None] * layout.capacity[ways] * horizon / 3600) - load[ways], 0)
    room = np.diff(steps, axis=0, append=np.inf).ravel()
    homes, exits, tiers = np.flatnonzero(living), np.flatnonzero(wanted), np.tile(ways, len(fills))
    if not len(homes):
        return np.zeros(len(layout.arc), np.int64), living

    def at(nodes: Ints) -> sparse.csc_array:
        return sparse.csc_array((np.ones(len(nodes)), (nodes, np.arange(len(nodes)))), (count, len(nodes)))

    balance = sparse.hstack([at(layout.start[tiers]) - at(layout.end[tiers]), at(homes), at(exits)])
    drive = (costs[:, None] + layout.time[ways] + 0.01).ravel()
    cost = np.concatenate([drive, np.full(len(homes), _OFF_THE_PLAN), np.zeros(len(exits))])
    most = np.concatenate([room, living[homes], wanted[exits]])
    bounds = np.column_stack([np.zeros(len(most)), most])
    amounts = np.rint(linprog(cost, A_eq=balance, b_eq=living, bounds=bounds, method="highs-ds").x)
    on_ways, astray, _ = np.split(amounts, np.cumsum([len(tiers), len(homes)]))
    driving = np.bincount(tiers, on_ways, len(layout.arc))
    return driving.astype(np.int64), np.bincount(homes, astray, count).astype(np.int64)


def _paths(layout: Layout, living: Ints, driving: Ints) -> Iterator[tuple[int, int, list[int], int]]:
    """The flow as (home, end, ways, vehicles)."""
    count, left = len(living), driving.copy()
    ending = living + np.bincount(layout.end, driving, count) - np.bincount(layout.start, driving, count)
    onward: dict[int, list[int]] = defaultdict(list)
    for way in np.flatnonzero(driving).tolist():
        onward[int(layout.start[way])].append(way)
    for home in np.flatnonzero(living).tolist():
        vehicles = int(living[home])
        while vehicles:
            node, ways = home, []
            while not ending[node]:
                ways.append(max(onward[node], key=left.__getitem__))
                node = int(layout.end[ways[-1]])
            amount = int(min(vehicles, ending[node], *left[ways]))
            vehicles -= amount
            ending[node] -= amount
            left[ways] -= amount
            yield home, node, ways, amount


def _without_loops(home: int, route: list[int], ends: list[int]) -> list[int]:
    last_visit = {home: 0} | {ends[way]: step for step, way in enumerate(route, 1)}
    kept, step = [], last_visit[home]
    while step < len(route):
        kept.append(route[step])
        step = last_visit[ends[route[step]]]
    return kept
