"""Brings a schedule and its bound together: what holds up the last vehicles improves one or the other."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from contraflow.model import Flow
from contraflow.model.arrays import Floats

from ..budget import Budget
from .batches import spell_out
from .bounds import Bound
from .district import District
from .links import HomeLinks
from .net import Lanes, Net
from .proof import Proof
from .support import Support, deciding, in_order, joined
from .timetable import Timetable

# Work is layers times arcs that decide. A first try takes this much, and a finer one at most that.
FIRST_WORK, MOST_WORK = 40_000, 110_000
FEWEST_LAYERS, MOST_FIRST_LAYERS, MOST_LAYERS = 120, 300, 4000
# About how many layers a schedule loses to rounding.
LAYERS_LOST = 2.5
ROUNDS = 8
# Only above this slack is a schedule worth every effort.
POOR = 0.035
# Above this slack, finer layers may take three times the work.
TOO_LOOSE = 0.04
# Up to this many arcs that decide, chains that cost too much are given up for the roads as they are.
MEDIUM = 200
# Only this far above its goal may a schedule use roads in both directions.
FAR = 0.01
# Calls of the sweep's kernel that a schedule gets, if there is one already.
PATIENCE = 60


@dataclass(eq=False)
class Evacuation:
    """The best schedule so far for these lanes. It is wanted within `goal` of a bound below `enough`."""

    links: HomeLinks
    lanes: Lanes
    proof: Proof
    set_up: float
    goal: float
    enough: float
    horizon: float = math.inf
    blocked: Floats | None = None
    """Per link, the rate that the last vehicles would send if others did not use it the other way."""
    chains_cost: float = 0.0
    """The share by which a district's chains are known to keep its schedules above the bound."""
    _best: tuple[Net, Timetable] | None = None

    def offer(self, net: Net, timetable: Timetable) -> None:
        if timetable.horizon < self.horizon:
            self._best, self.horizon = (net, timetable), timetable.horizon

    @property
    def slack(self) -> float:
        return self.horizon / self.proof.time - 1 if self.proof.time else math.inf

    @property
    def good_enough(self) -> bool:
        return self.slack <= self.goal or self.proof.time >= self.enough

    @cached_property
    def flow(self) -> Flow:
        assert self._best is not None
        (net, timetable), self._best = self._best, None
        return spell_out(self.links, self.lanes, net, timetable.layered(), self.set_up)


class Attempt(NamedTuple):
    net: Net
    lanes: Lanes
    early: Floats
    """Per link, its capacity until lanes are reversed."""
    support: Support
    horizon: float


def tighten(found: Evacuation, attempt: Attempt, budget: Budget) -> Support:
    """Add the links that the last vehicles lack, or else make the layers finer. Returns the best support."""
    net, lanes, early, support, horizon = attempt
    size = deciding(net, support)
    layers = int(np.clip(FIRST_WORK / size, FEWEST_LAYERS, MOST_FIRST_LAYERS))
    best, least, is_finer = support, math.inf, False
    for rounds in range(ROUNDS):
        timetable = Timetable(net, lanes, early, support, found.set_up)
        patience = math.inf if math.isinf(found.horizon) else PATIENCE
        if not timetable.solve(max(horizon, found.proof.time), layers, budget, patience):
            break
        found.offer(net, timetable)
        support = support._replace(used=timetable.used)
        is_stalled = timetable.horizon >= least * (1 - 0.1 / layers)
        if timetable.horizon < least:
            best, least = support, timetable.horizon
        horizon = least
        if not found.good_enough:
            found.proof.try_cut(timetable.share_gone, timetable.full_shelters)
        if found.good_enough:
            break
        if timetable.horizon < layers * timetable.step / 2:
            continue  # The horizon was so overrated that most layers went unused.
        if rounds < ROUNDS - 2 and (found.slack > POOR or not is_finer):
            wider = _widened(found, attempt, support, timetable, budget)
            if wider is not None and (found.slack > POOR or not is_stalled):
                support = wider
                continue
        work = MOST_WORK * (3 if found.slack > max(found.goal, TOO_LOOSE) else 1)
        finer = min(int(layers * max(2, 2 / layers / found.goal)), work // size, MOST_LAYERS)
        gain = LAYERS_LOST * (1 / layers - 1 / max(finer, 1))
        if net is not found.links and size < MEDIUM and found.chains_cost > found.goal:
            break
        if finer < 1.5 * layers or gain < found.slack / 7 or (found.set_up and rounds):
            break
        support, layers, is_finer = best, finer, True
    return best


def _widened(
    found: Evacuation, attempt: Attempt, support: Support, timetable: Timetable, budget: Budget
) -> Support | None:
    """With the links that the last vehicles would take if they were alone. None if they lack none."""
    net, lanes = attempt.net, attempt.lanes
    bound = Bound(net, net.ready_after(timetable.share_gone), timetable.full_shelters, budget)
    flow = bound.quickest(lanes)
    if flow is not None and net is not found.links and found.proof.time:
        found.chains_cost = max(found.chains_cost, flow.horizon / found.proof.time - 1)
    if flow is None or timetable.horizon <= flow.horizon + LAYERS_LOST * timetable.step:
        return None
    rate, reverses = bound.roads_used(flow, lanes)
    wider, is_far = joined(net, support, rate, reverses), found.slack > found.goal + FAR
    for loops in (support.loops, True)[: 1 + (is_far and not support.loops)]:
        _, taken, _ = in_order(net, lanes, wider._replace(loops=loops))
        blocked = np.where(taken & ~(reverses & taken[net.graph.twin]), 0, rate)
        if blocked.any():
            found.blocked = net.per_part(blocked) if isinstance(net, District) else blocked
        if rate[taken & (~support.used | (reverses & ~support.reverses))].any():
            return wider._replace(loops=loops)
    return None
