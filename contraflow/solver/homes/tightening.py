"""Brings a schedule and its bound together: what holds up the last vehicles improves one or the other."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from contraflow.model import Flow
from contraflow.model.arrays import Bools, Floats

from ..budget import Budget
from .batches import spell_out
from .bounds import Bound
from .links import HomeLinks
from .net import Lanes, Net
from .proof import Proof
from .room import Trapped, require_room
from .support import Support, deciding, joined
from .timetable import Timetable
from .windows import route

# Work is layers times arcs that decide. A first try takes this much, and a finer one at most that.
FIRST_WORK, MOST_WORK = 40_000, 160_000
FEWEST_LAYERS, MOST_FIRST_LAYERS, MOST_LAYERS = 120, 300, 4000
# About how many layers a schedule loses to rounding.
LAYERS_LOST = 2.5
ROUNDS, TURNS = 8, 2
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
        return spell_out(self.links, self.lanes, net, timetable.passages(), self.set_up)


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
    size, turns = deciding(net, support), 0
    layers = int(np.clip(FIRST_WORK / size, FEWEST_LAYERS, MOST_FIRST_LAYERS))
    best, least = support, math.inf
    for rounds in range(ROUNDS):
        timetable = Timetable(net, lanes, early, support, found.set_up)
        patience = math.inf if math.isinf(found.horizon) else PATIENCE
        if not timetable.solve(max(horizon, found.proof.time), layers, budget, patience):
            break
        found.offer(net, timetable)
        support = support._replace(used=timetable.used)
        if timetable.horizon < least:
            best, least = support, timetable.horizon
        horizon = least
        if not found.good_enough:
            found.proof.try_cut(timetable.share_gone, timetable.full_shelters)
        if found.good_enough:
            break
        bound = Bound(net, net.ready_after(timetable.share_gone), timetable.full_shelters, budget)
        flow = bound.quickest(lanes)
        if (
            flow is not None
            and timetable.horizon > flow.horizon * (1 + LAYERS_LOST / layers)
            and rounds < ROUNDS - 2
        ):
            rate, reverses = bound.roads_used(flow, lanes)
            wider = joined(support, rate, reverses)
            taken = Timetable(net, lanes, early, wider, found.set_up).used
            if rate[taken & (~support.used | (reverses & ~support.reverses))].sum() > 0:
                support = wider
                continue
            if turns < TURNS and (rate > 0)[~taken].any() and found.slack > 1.5 * found.goal:
                turns += 1
                if turned := _turned(found, attempt, rate, reverses, budget):
                    support = turned
                    continue
        finer = min(int(layers * max(2, 2 / layers / found.goal)), MOST_WORK // size, MOST_LAYERS)
        gain = LAYERS_LOST * (1 / layers - 1 / max(finer, 1))
        if finer < 1.5 * layers or gain < found.slack / 5 or (found.set_up and rounds):
            break
        support, layers = best, finer
    return best


def _turned(
    found: Evacuation, attempt: Attempt, rate: Floats, reverses: Bools, budget: Budget
) -> Support | None:
    """A support in which this flow has its way, and everybody else is routed afresh around it."""
    net, lanes = attempt.net, attempt.lanes
    against = (rate > 0)[net.graph.twin] & net.is_road
    one_way = lanes._replace(own=np.where(against, 0, lanes.own), most=np.where(against, 0, lanes.most))
    try:
        require_room(net, one_way, budget)
        routes = route(net, one_way, found.proof.pace or attempt.horizon, found.set_up, budget)
    except Trapped:
        return None
    return joined(routes.support, rate, reverses, first=True)
