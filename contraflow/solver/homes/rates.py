"""The steady stream: every home sends at an even rate, as high as is of use by the horizon."""

import copy
from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..budget import Budget
from ..kernels.routes import distances
from .net import START, Lanes, Net
from .static_flow import ANY, StaticFlow, link_costs

# Those who are not among the last tenth must not be slowed to the pace of the last.
LAST_SHARE = 0.1
# The share of the horizon by which every home first tries to be clear.
FIRST_AIM = 0.85
OVERSHOOT, LONGEST_STEP = 1.005, 1.5
# Near homes fill the exits while far ones drive there, so driving among homes costs little.
AMONG_HOMES = 0.5
# The stream sets the chains' lanes for good, so it avoids reversals less than later flows do.
RELUCTANCE = 0.2
# Chains may be this much longer than the horizon, which is only a bound.
SLACK = 1.03
MOST_STEPS = 60


class Stream(NamedTuple):
    rate: Floats
    """Per link, in vehicles per tick."""
    reverses: Bools
    clear: Floats
    """Per junction, about when those who pass it are out."""


class Rates:
    """Starts from its last flow, so similar lanes are quick to route."""

    def __init__(self, net: Net, budget: Budget) -> None:
        self._net = net
        self._cost = link_costs(net, RELUCTANCE)
        is_home = net.supply > 0
        self._cost -= ((1 - AMONG_HOMES) * net.graph.time * is_home[net.graph.head])[:, None]
        self._static = StaticFlow(net, self._cost, budget)
        self._roads = np.flatnonzero(net.is_road)

    def copy(self) -> "Rates":
        twin = copy.copy(self)
        twin._static = self._static.copy()
        return twin

    def stream(self, lanes: Lanes, drive: Floats, horizon: float, set_up: float = 0.0) -> Stream | None:
        """`drive` is per junction, to safety. None if the homes do not fit, for want of places."""
        net, static, roads = self._net, self._static, self._roads
        cheapest = net.to_safety(lanes, np.where(lanes.own > 0, self._cost[:, 0], self._cost[:, 1]))[
            net.homes
        ]
        drives = drive[net.homes]
        shortest = max(least_period(*net.curve), 0.02 * horizon)
        units = net.units * horizon
        lent = (lanes.most[roads] - lanes.own[roads]) * max(1 - set_up / horizon, 1e-3)
        static.limit[roads, 0] = np.minimum(lanes.own[roads] * units, ANY)
        static.limit[roads, 1] = static.limit[roads, 0] + np.minimum(lent * units, ANY).astype(np.int64)
        if len(net.shelters):
            first = distances(net.graph, lanes.most > 0, net.graph.time, START, False, np.inf)[net.shelters]
            periods = np.maximum(
                horizon - np.maximum(first, net.vehicles @ drives / net.vehicles.sum()), shortest
            )
            static.limit[net.shelter_links] = (net.room * (horizon / periods))[:, None]

        def sent(clear: Floats, homes: Ints | slice = slice(None)) -> Floats:
            return net.vehicles[homes] * units / np.maximum(clear - drives[homes], shortest)

        aim, supply = horizon * FIRST_AIM, np.zeros(net.size, np.int64)
        clear = np.full(net.size, aim)
        for _ in range(MOST_STEPS):
            supply[net.homes] = np.maximum(sent(clear[net.homes]), 1)
            static.allow(np.maximum(np.maximum(clear[net.homes], horizon), cheapest) * SLACK)
            if left := static.solve(supply):
                stuck = static.stuck()
                homes = np.flatnonzero(stuck[net.homes])
                now = clear[net.homes[homes]]
                tried = np.geomspace(
                    now.min(), max(now.max(), shortest + drives[homes].min()) * LONGEST_STEP, 12
                )
                totals = sent(np.maximum(tried[:, None], now), homes).sum(axis=1)
                enough = np.interp(left - totals[0], -totals, tried) * OVERSHOOT
                clear[stuck] = np.maximum(clear[stuck], enough)
                continue
            behind = np.maximum(
                1 - np.maximum(aim - drives, 0) / np.maximum(clear[net.homes] - drives, 1e-9), 0
            )
            unhindered = clear <= aim
            hurried = unhindered[net.homes] & (aim - drives > shortest)
            if net.vehicles @ behind > 0.6 * LAST_SHARE * net.vehicles.sum() or not hurried.any():
                flow = static.flow()
                return Stream(flow / units, flow > static.limit[:, 0], clear)
            aim *= 0.75
            clear[unhindered] = aim
        return None


def least_period(times: Floats, shares: Floats) -> float:
    """No road need be quicker than people get ready: this is the longest time to send a home's vehicles in
    that delays neither nine in ten nor the last."""
    periods = []
    for share in (1 - LAST_SHARE, 1.0):
        ready = np.interp(-share, -shares[::-1], times[::-1])
        periods.append(((ready - times[shares < share]) / (share - shares[shares < share])).min())
    return float(min(periods))
