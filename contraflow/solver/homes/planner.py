"""A schedule and a bound for one choice of lanes, tightened until they nearly meet."""

import copy
import math

import numpy as np

from contraflow.model.arrays import Floats

from ..budget import Budget
from .bounds import Bound
from .district import District
from .links import HomeLinks
from .net import Lanes
from .proof import Proof
from .rates import Rates, Stream
from .room import Trapped, require_room
from .support import Support, deciding, joined
from .tightening import MEDIUM, POOR, Attempt, Evacuation, tighten
from .windows import route

# In arcs that decide: up to which size all roads are tried as they are, always and for a poor schedule.
SMALL, LARGE = 150, 700
# Above this slack, others give way to the last vehicles and everybody is routed afresh.
TURN_ABOVE, TURNS = 0.02, 3
# Past this size the goal is loosened in proportion, up to a factor.
QUICK, LOOSEST, BASELINE = 110, 3.6, 4.2


class Planner:
    """Aims for schedules within `goal` of their bounds. It learns bounds from one call for the next."""

    def __init__(self, links: HomeLinks, goal: float, budget: Budget) -> None:
        self.links, self._goal, self._budget = links, goal, budget
        self._known: list[Bound] = []
        self._rates = Rates(links, budget)

    def fork(self, goal: float) -> "Planner":
        """A planner whose work has no effect on this one's."""
        twin = copy.copy(self)
        twin._goal, twin._known, twin._rates = goal, [], self._rates.copy()
        return twin

    def proof(self, lanes: Lanes) -> Proof:
        return Proof(self.links, lanes, self._known, self._budget)

    def prove(self, lanes: Lanes) -> Proof:
        """A bound without a schedule. Raises `Trapped` if not all can get out."""
        proof = self.proof(lanes)
        self._stream(lanes, proof, require_room(self.links, lanes, self._budget), math.inf, 0.0)
        return proof

    def bounds_for(self, lanes: Lanes) -> list[tuple[Bound, float]]:
        """Bounds that say much about these lanes, with their times. For trapped homes these are enormous."""
        try:
            proof = self.prove(lanes)
        except Trapped as trapped:
            proof = self.proof(lanes)
            for inside in trapped.groups:
                proof.try_homes(inside[self.links.homes], inside[self.links.shelters])
            return proof.results()
        return [(bound, time) for bound, time in proof.results() if proof.best and bound is proof.best[0]]

    def evacuate(
        self, lanes: Lanes, *, proof: Proof | None = None, enough: float = math.inf, set_up: float = 0.0
    ) -> Evacuation:
        """Raises `Trapped` if not all can get out. At a bound of `enough` it gives up, with no schedule."""
        links, proof = self.links, proof or self.proof(lanes)
        found = Evacuation(links, lanes, proof, set_up, self._goal, enough)
        stream, horizon = self._stream(lanes, proof, require_room(links, lanes, self._budget), enough, set_up)
        if proof.time >= enough:
            return found
        self._schedule(found, lanes, stream, horizon)
        above = POOR if lanes is links.all_lanes else TURN_ABOVE
        for _ in range(TURNS):
            if found.blocked is None or found.slack <= max(found.goal, above):
                break
            before, lanes, found.blocked = lanes, _giving_way(links, lanes, found.blocked), None
            if np.array_equal(before.most, lanes.most):
                break
            try:
                drive = require_room(links, lanes, self._budget)
            except Trapped:
                break
            self._schedule(found, lanes, self._rates.copy().stream(lanes, drive, horizon, set_up), horizon)
        return found

    def _schedule(self, found: Evacuation, lanes: Lanes, stream: Stream | None, horizon: float) -> None:
        links, support = self.links, None
        if stream is not None:
            support = self._on_district(found, District(links, lanes, stream), horizon)
        if support is None or math.isinf(found.horizon):
            support, horizon = route(links, lanes, horizon, found.set_up, self._budget)
        elif found.good_enough or deciding(links, support) > _affordable(found):
            return
        elif found.proof.best is not None:
            bound, flow = found.proof.best
            support, horizon = joined(links, support, *bound.roads_used(flow, lanes)), found.horizon
        self._loosen(found, min(deciding(links, support), MEDIUM))
        tighten(found, Attempt(links, lanes, lanes.own, support, horizon), self._budget)

    def _loosen(self, found: Evacuation, size: int) -> None:
        """A schedule that is slow to find is not tightened as far. Nor is full contraflow: nobody uses it."""
        factor = BASELINE if found.lanes is self.links.all_lanes else min(size / QUICK, LOOSEST)
        found.goal = max(found.goal, self._goal * factor)

    def _stream(
        self, lanes: Lanes, proof: Proof, drive: Floats, enough: float, set_up: float
    ) -> tuple[Stream | None, float]:
        """A stream and its horizon. Those who are last in it make a bound, which may raise the horizon."""
        links = self.links
        proof.try_known()
        if not proof.pace:
            proof.try_homes(np.ones(len(links.homes), dtype=bool), np.zeros(len(links.shelters), dtype=bool))
        proof.try_last_ready(drive[links.homes])
        rates = self._rates if lanes is links.all_lanes else self._rates.copy()
        for _ in range(3):
            pace = proof.pace
            horizon = max(pace, float(drive[links.homes].max())) or links.curve[0][-1] or 1.0
            horizon = self._with_set_up(lanes, horizon, set_up)
            if (stream := rates.stream(lanes, drive, horizon, set_up)) is None:
                break
            last = stream.clear >= stream.clear[links.homes].max()
            proof.try_homes(last[links.homes], last[links.shelters] & (not last.all()))
            if proof.time >= enough or proof.pace <= 1.03 * pace:
                break
        return stream, horizon

    def _with_set_up(self, lanes: Lanes, horizon: float, set_up: float) -> float:
        if not set_up:
            return horizon
        unreversed = self.proof(lanes._replace(most=lanes.own))
        unreversed.try_known()
        return horizon + min(set_up, unreversed.pace) * max(0.0, 1 - horizon / (unreversed.pace or horizon))

    def _on_district(self, found: Evacuation, district: District, horizon: float) -> Support | None:
        """Returns the links used, as the scenario's. None if its chains do not lead to enough places."""
        lanes = district.all_lanes
        try:
            require_room(district, lanes, self._budget)
            routes = route(district, lanes, horizon, found.set_up, self._budget)
        except Trapped:
            return None
        support = joined(district, routes.support, district.stream.rate, district.stream.reverses)
        self._loosen(found, deciding(district, support))
        attempt = Attempt(district, lanes, district.early, support, routes.horizon)
        return district.on_links(tighten(found, attempt, self._budget))


def _affordable(found: Evacuation) -> int:
    if found.slack > POOR:
        return LARGE
    return 2 * MEDIUM if found.chains_cost > found.goal else SMALL


def _giving_way(links: HomeLinks, lanes: Lanes, rate: Floats) -> Lanes:
    """Without the lanes that this flow needs in the other direction."""
    against, all_lanes = (
        (rate > least)[links.graph.twin] & links.is_road for least in (0, lanes.own * (1 + 1e-6))
    )
    own = np.where(all_lanes, 0, lanes.own)
    return lanes._replace(own=own, most=np.where(against, own, lanes.most))
