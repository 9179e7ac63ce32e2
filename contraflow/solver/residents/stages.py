"""When each group leaves. Time is cut into steps, and a group's homes all leave at the same pace."""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from contraflow.model import Departures
from contraflow.model.arrays import Floats, Ints

from ..budget import Budget

STEPS = 600
# Leaving one after another is easier to order than side by side, and may cost this share of the time.
STAGING_SLACK = 0.015
# A group waits rather than leave at less than this share of its later pace.
TRICKLE = 0.35


class Links(NamedTuple):
    """Capacities are in vehicles per unit of time."""

    time: Floats
    own: Floats
    lent: Floats
    """What reversed lanes add, from `set_up` on."""
    set_up: float


class Passing(NamedTuple):
    """A group's vehicles on its links. Each home is held back by under a step, to arrive on a whole step."""

    links: Ints
    remaining: Floats
    """Per link, the drive from its start to the destination."""
    by_lead: Floats
    """Per link and number of steps from home to the destination, the vehicles."""
    lead: Ints
    """Per home, that number of steps."""


class Stages:
    """A pace is the share of a group that leaves in each step."""

    def __init__(
        self, links: Links, curve: Departures, ways: list[list[list[int]]], vehicles: list[Floats]
    ) -> None:
        """`ways` are the links from each home of each group."""
        time, capacity = links.time, links.own + links.lent
        self._totals = np.array([each.sum() for each in vehicles])
        self.drives = [np.array([time[way].sum() for way in own]) for own in ways]
        flat = [np.array([link for way in own for link in way], np.int64) for own in ways]
        homes = [np.repeat(np.arange(len(own)), [len(way) for way in own]) for own in ways]
        self._loads = np.array(
            [np.bincount(f, v[h], len(time)) for f, v, h in zip(flat, vehicles, homes, strict=True)],
            np.float64,
        )
        set_up = links.set_up * bool((self._loads @ links.lent).any())
        longest = max(each.max() for each in self.drives)
        at_most = max(set_up, curve.all_ready) + (self._loads.sum(axis=0) / capacity).max(initial=0) + longest
        self.step = at_most / STEPS or 1e-6
        self._steps = STEPS + 20
        self._ready = curve.ready_by(np.arange(self._steps) * self.step)
        self.passing = [
            self._passing(time, *each) for each in zip(flat, homes, vehicles, self.drives, strict=True)
        ]
        self._leads = np.array([each.lead.max() for each in self.passing])
        self._opens = math.ceil(set_up / self.step)
        self._early, self._late = links.own * self.step, capacity * self.step

        # Where groups cannot fill a link between them, their own limits are enough.
        with np.errstate(divide="ignore"):
            fastest = np.minimum((self._late / self._loads).min(axis=1, initial=1), 1)
        tight = np.where(self._opens, self._early, self._late) < fastest @ self._loads * (1 - 1e-12)
        self._shared = np.flatnonzero(tight & (np.count_nonzero(self._loads, axis=0) > 1))
        self._delays = [self._delays_of(each) for each in self.passing]
        span = np.arange(self._steps + self._leads.max() + 2) < self._opens
        self._room = np.where(span, self._early[self._shared, None], self._late[self._shared, None])

    def _passing(self, time: Floats, flat: Ints, home: Ints, vehicles: Floats, drive: Floats) -> Passing:
        links, first, row = np.unique(flat, return_index=True, return_inverse=True)
        driven = np.cumsum(time[flat]) - time[flat]
        remaining = drive[home] - (driven - driven[np.searchsorted(home, home)])
        lead = np.ceil(drive / self.step).astype(np.int64)
        by_lead = np.zeros((len(links), lead.max() + 1))
        np.add.at(by_lead, (row, lead[home]), vehicles[home])
        return Passing(links, np.maximum(remaining[first], 0), by_lead, lead)

    def _delays_of(self, passing: Passing) -> tuple[Ints, Floats]:
        """The rows of the shared links that a group passes, and its vehicles by whole steps to get there."""
        _, rows, own = np.intersect1d(self._shared, passing.links, return_indices=True)
        row, lead = np.nonzero(passing.by_lead[own])
        delay = np.maximum(lead - np.ceil(passing.remaining[own] / self.step).astype(np.int64)[row], 0)
        by_delay = np.zeros((len(rows), delay.max(initial=0) + 1))
        np.add.at(by_delay, (row, delay), passing.by_lead[own[row], lead])
        return rows, by_delay

    def paces(self, budget: Budget) -> list[Floats]:
        """First all side by side. Then one after another where that costs little, and nobody dawdles."""
        paces = self._side_by_side()
        groups = range(len(paces))
        loads = [self._load(group, paces[group]) for group in groups]
        limit = math.floor(self._ends(paces).max() * (1 + STAGING_SLACK))
        meet = (self._loads[:, self._shared] > 0).astype(int)
        orders: list[tuple[int, ...]] = [(group,) for group in groups]
        for key in (self._leads, self._totals, -self._leads):
            by_key = np.argsort(key, kind="stable")
            for sharing in dict.fromkeys(tuple(by_key[on[by_key] > 0].tolist()) for on in meet.T):
                orders += [sharing] * (len(sharing) > 2)
        orders += [pair for pair in permutations(groups, 2) if meet[pair[0]] @ meet[pair[1]]]
        for order in [*dict.fromkeys(orders), *orders[: len(paces)]]:
            budget.check()
            tried, tried_loads = list(paces), list(loads)
            room = self._room - sum(loads[group] for group in groups if group not in order)
            for group in order:
                tried[group] = self._earliest(group, room)
                tried_loads[group] = self._load(group, tried[group])
                room = room - tried_loads[group]
            if self._ends(tried).max() <= limit and self._untidiness(tried) < self._untidiness(paces):
                paces, loads = tried, tried_loads
        return paces

    def horizon(self, paces: list[Floats]) -> float:
        return float(self._ends(paces).max() * self.step)

    def _side_by_side(self) -> list[Floats]:
        """Each group has a fixed share of each link. The shares are tuned until the groups end together."""
        weights, best = np.ones(len(self._totals)), None
        for turn in range(24):
            claims = self._loads * weights[:, None]
            shares = claims / np.maximum(claims.sum(axis=0), 1e-300)
            paces = [self._pace(self._limits(group, share)) for group, share in enumerate(shares)]
            ends = self._ends(paces)
            if best is None or ends.max() < self._ends(best).max():
                best = paces
            lasts = np.minimum(ends, 2 * STEPS) - self._leads
            wanted = np.maximum(np.minimum(ends, 2 * STEPS).max() - self._leads, 1)
            weights *= (lasts / wanted) ** (0.9**turn)
        assert best is not None
        return best

    def _limits(self, group: int, share: Floats | float = 1.0) -> Floats:
        """Per step, the fastest pace that fits into this share of each link."""
        links, remaining, by_lead, _ = self.passing[group]
        load = self._loads[group, links]
        limits = np.full(self._steps, ((self._late * share)[links] / load).min(initial=1))
        if self._opens and len(links):
            soonest = (by_lead > 0).argmax(axis=1) - np.ceil(remaining / self.step).astype(np.int64)
            last_early = np.minimum(self._opens - np.maximum(soonest, 0), self._steps) - 1
            held = last_early >= 0
            np.minimum.at(limits, last_early[held], ((self._early * share)[links] / load)[held])
            limits = np.minimum.accumulate(limits[::-1])[::-1]
        return limits

    def _earliest(self, group: int, room: Floats) -> Floats:
        """In the room that others leave, with no pause once it has begun."""
        rows, by_delay = self._delays[group]
        limits = self._limits(group)
        if len(rows):
            present, load = by_delay > 0, by_delay.sum(axis=1)
            first, last = present.argmax(axis=1), by_delay.shape[1] - present[:, ::-1].argmax(axis=1)
            free = np.maximum(room[rows], 0) / load[:, None]
            for delay in range(first.min(), last.max() + 1):
                passing = free[(first <= delay) & (delay <= last), delay : delay + self._steps]
                limits = np.minimum(limits, passing.min(axis=0, initial=1))
        while len(used := np.flatnonzero(pace := self._pace(limits))):
            during = limits[used[0] : used[-1] + 1]
            if not len(slow := np.flatnonzero(during < TRICKLE * during.max())):
                break
            limits[: used[0] + slow[-1] + 1] = 0
        return pace

    def _pace(self, limits: Floats) -> Floats:
        """As fast as the limits allow, and as people get ready."""
        possible = np.cumsum(limits)
        pace = np.diff(possible + np.minimum(np.minimum.accumulate(self._ready - possible), 0), prepend=0)
        return np.where(pace > 1e-13, np.minimum(pace, limits), 0)

    def _load(self, group: int, pace: Floats) -> Floats:
        """Per shared link and step, the most that the group puts on it at any moment."""
        rows, by_delay = self._delays[group]
        load, width = np.zeros(self._room.shape), by_delay.shape[1]
        passing = by_delay[:, ::-1] @ sliding_window_view(np.pad(pace, width), width).T
        load[rows, : passing.shape[1] - 1] = np.maximum(passing[:, 1:], passing[:, :-1])
        return load

    def _ends(self, paces: list[Floats]) -> Floats:
        """Per group, the step in which its last vehicle is safe."""
        ends = [np.flatnonzero(pace)[-1] + 1 if pace.sum() > 1 - 1e-9 else np.inf for pace in paces]
        return np.array(ends) + self._leads

    def _untidiness(self, paces: list[Floats]) -> float:
        """Early departures are good, and so are short windows."""
        steps = np.arange(self._steps)
        return float(self._totals @ [2 * pace @ steps + np.count_nonzero(pace) for pace in paces])
