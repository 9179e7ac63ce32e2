"""Who goes which way: a static flow of all vehicles within windows of time.

A link is of use from when the first vehicle can reach it until the last that can still get to safety, so it
holds its capacity times that window. The horizon is raised until everybody fits.
"""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Floats, Ints

from ..budget import Budget
from ..kernels.delays import mean_delays
from ..kernels.layers import downstream_first
from ..kernels.routes import distances
from .net import START, UNITS, Lanes, Net
from .rates import LAST_SHARE, least_period
from .room import Trapped
from .static_flow import StaticFlow, link_costs
from .support import Support, joined

OVERSHOOT = 1.002
PASSES = 2


class Routes(NamedTuple):
    support: Support
    horizon: float
    """About when the last vehicle is out, in ticks."""


def route(net: Net, lanes: Lanes, horizon: float, set_up: float, budget: Budget) -> Routes:
    """Starts from a guess at the horizon. Raises `Trapped` if some cannot get out however long it takes."""
    graph, drive = net.graph, net.to_safety(lanes)
    earliest = distances(graph, lanes.most > 0, graph.time, START, False, np.inf)
    usable = net.is_road & (lanes.most > 0) & np.isfinite(earliest[net.tail] + drive[graph.head])
    roads = np.flatnonzero(usable)
    static = StaticFlow(net, link_costs(net), budget)
    static.limit[net.is_road], static.limit[net.shelter_links] = 0, net.room[:, None]
    before, after, supports = earliest, drive, []
    for _ in range(PASSES):
        windows = _Windows(net, lanes, roads, before, after, set_up)
        horizons = _fit(net, static, windows, horizon * (1 - LAST_SHARE))
        flow = static.flow()
        load = flow / net.units
        supports.append(Support(flow > 0, flow > static.limit[:, 0], load, load))
        # The shortest drives make the windows too long, so the next pass takes this flow's own.
        order = downstream_first(graph, flow > 0, load, net.homes, np.ones(net.size, dtype=bool))
        rate = np.zeros(len(load))
        rate[roads] = load[roads] / np.maximum(windows.lengths(horizons), 0.02 * horizon)
        rate[~net.is_road] = load[~net.is_road] / horizon
        later, longer = earliest.copy(), drive.copy()
        mean_delays(graph, order, rate, net.supply / net.units, later, longer)
        before, after = np.maximum(before, later), np.maximum(after, longer)
    support = supports.pop()
    for earlier in reversed(supports):
        support = joined(net, support, earlier.load, earlier.reverses)
    times, shares = net.curve
    loading = float((times + (1 - shares) * horizons.max(initial=0)).max())
    return Routes(support, max(loading, times[-1] + float(drive[net.homes].max())) or horizon)


def _fit(net: Net, static: StaticFlow, windows: "_Windows", guess: float) -> Floats:
    """Solve for the least horizons, per road, in which everybody fits."""
    roads = windows.roads
    tails, heads, horizons = net.tail[roads], net.graph.head[roads], np.full(len(roads), guess)

    def left_over() -> int:
        static.limit[roads, 0], static.limit[roads, 1] = windows.limits(horizons)
        return static.solve(net.supply)

    left = left_over()
    for _ in range(16):
        if left > 0.5 * LAST_SHARE * UNITS or horizons.max(initial=0) < windows.least:
            break
        horizons *= 0.8
        left = left_over()
    while left:
        stuck = static.stuck()
        cut = np.flatnonzero(stuck[tails] & ~stuck[heads])
        if not len(cut):
            raise Trapped(stuck)
        together = left > 1.5 * LAST_SHARE * UNITS
        enough = windows.horizon_for(cut, horizons[cut], left - together * LAST_SHARE * UNITS) * OVERSHOOT
        np.maximum(horizons, enough, out=horizons, where=together or stuck[tails])
        left = left_over()
    return horizons


class _Windows:
    def __init__(
        self, net: Net, lanes: Lanes, roads: Ints, before: Floats, after: Floats, set_up: float
    ) -> None:
        self._rate = np.stack([lanes.own[roads], lanes.most[roads] - lanes.own[roads]]) * net.units
        self.roads, starts = roads, before[net.tail[roads]]
        onward = net.graph.time[roads] + after[net.graph.head[roads]]
        self._lost = np.stack([starts, np.maximum(starts, set_up)]) + onward
        self.least = least_period(*net.curve)

    def lengths(self, horizons: Floats) -> Floats:
        return np.maximum(horizons - self._lost[0], self.least)

    def limits(self, horizons: Floats) -> tuple[Ints, Ints]:
        held = self._rate * np.maximum(horizons - self._lost, self.least)
        own, lent = np.ceil(np.minimum(held, 2 * UNITS)).astype(np.int64)
        return own, own + lent

    def horizon_for(self, cut: Ints, horizons: Floats, more: float) -> float:
        """The horizon up to which the cut's must be raised for it to hold `more`."""
        grows_from = np.maximum(horizons, self._lost[:, cut] + self.least).ravel()
        order = np.argsort(grows_from)
        rate = self._rate[:, cut].ravel()[order]
        with np.errstate(divide="ignore"):
            return float(((more + np.cumsum(rate * grows_from[order])) / np.cumsum(rate)).min())
