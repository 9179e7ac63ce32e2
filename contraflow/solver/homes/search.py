"""The front from home: the path search of `cuts`, with a schedule for each plan. See `docs/homes.md`."""

import math
from collections.abc import Iterator

import numpy as np

from contraflow.model import Flow, Plan, Scenario, ScenarioError
from contraflow.model.arrays import Floats, Ints
from contraflow.model.plan import undominated

from ..budget import Budget
from ..cuts.path_search import PathSearch
from ..cuts.search import LEAST_GAIN, LEEWAY, ROUND_OFF
from .links import HomeLinks
from .net import Lanes
from .planner import Planner
from .proof import Proof
from .room import Trapped, require_room
from .tightening import Evacuation

# A schedule is tightened until it is within this many tolerances of its bound, but not below the second.
GOAL_TOLERANCES, LEAST_GOAL = 1.7, 0.002
# On a hard search, a plan must gain this share of its schedule's slack, unless the gap would pass the second.
HARD_STEP, LOOSEST_GAP = 0.5, 0.046
SAME_TIME, ROUNDING = 0.001, 0.01
SCOUT_AFTER_SECONDS, SCOUTED_PATHS, SCOUT_GOAL = 1.5, 3, 0.1


def planner_for(scenario: Scenario, tolerance: float, budget: Budget) -> Planner:
    if not scenario.to_evacuate > 1e-12 * scenario.supply:
        raise ScenarioError(
            "The safe area (sink) cannot be reached from the danger area (source), even with reversed "
            "roads. Move one of them, or reopen a closed road.",
            blames="safe",
        )
    return Planner(HomeLinks(scenario), max(GOAL_TOLERANCES * tolerance, LEAST_GOAL), budget)


def with_all_lanes(planner: Planner) -> Evacuation:
    links = planner.links
    try:
        found = planner.evacuate(links.all_lanes)
    except Trapped as trapped:
        inside = trapped.groups[0]
        vehicles, places = (
            links.vehicles[inside[links.homes]].sum(),
            links.places[inside[links.shelters]].sum(),
        )
        who = "" if inside[links.homes].all() else " that can reach no other safe area"
        raise ScenarioError(
            f"The shelters have {math.floor(places):,} places for {math.ceil(vehicles - 1e-9):,} "
            f"vehicles{who}. Add places, another shelter, or a safe area that does not fill.",
            blames="places",
        ) from None
    if not found.proof.time:
        raise ScenarioError(
            "Every vehicle starts in a shelter that has room for it, so there is nothing to plan. "
            "Move the shelter or make it smaller.",
            blames="shelter",
        )
    return found


def evacuation_or_none(planner: Planner, lanes: Lanes, set_up: float = 0.0) -> Evacuation | None:
    try:
        return planner.evacuate(lanes, set_up=set_up)
    except Trapped:
        return None


def plan_of(links: HomeLinks, saved_arcs: Ints, flow: Flow) -> Plan:
    scenario, network = links.scenario, links.scenario.network
    path = (scenario.depot, *(network.nodes[node] for node in network.head[saved_arcs].tolist()))
    length = float(np.rint(network.time[saved_arcs] * links.ticks_per_time).sum()) / links.ticks_per_time
    return Plan(path, tuple(saved_arcs.tolist()), length, flow)


def _is_as_good(flow: Flow, other: Flow) -> bool:
    assert flow.schedule is not None and other.schedule is not None
    ours, theirs = (each.arrivals.time_for(0.9) for each in (flow.schedule, other.schedule))
    return flow.horizon <= other.horizon * (1 + SAME_TIME) and ours <= theirs * (1 + ROUNDING)


class HomeSearch:
    """Making one finds both baselines."""

    def __init__(self, scenario: Scenario, tolerance: float, budget: Budget) -> None:
        self._tolerance, self._budget = tolerance, budget
        self._planner = planner_for(scenario, tolerance, budget)
        links = self._links = self._planner.links
        self._paths = PathSearch(links, budget)
        self._shortest = self._paths.shortest()
        if self._shortest is None:
            raise ScenarioError(
                "The responders' depot has no route to the incident. "
                "Move one of them, or reopen a closed road.",
                blames="incident",
            )
        self._full = with_all_lanes(self._planner)
        proof = self._full.proof
        self._valued = np.zeros(len(links.tail)) if proof.best is None else self._cut(proof, proof.time)[0]
        unreversed: Evacuation | None = self._full
        if (links.all_lanes.most > links.all_lanes.own).any():
            unreversed = evacuation_or_none(self._planner, links.own_lanes)
        self.no_contraflow = None if unreversed is None else unreversed.flow
        self._plans: list[Plan] = []
        self._scouted: list[Plan] | None = None

    @property
    def full_contraflow(self) -> Flow:
        """Any schedule is one for full contraflow too, so this is the quickest of them."""
        best = min([self._full.flow, *(plan.flow for plan in self._plans)], key=lambda flow: flow.horizon)
        plain = self.no_contraflow
        if plain is None or plain.horizon >= best.horizon:
            return best
        # Where getting ready sets the time, they differ by rounding only, and nine in ten tell them apart.
        return plain if _is_as_good(plain, best) or plain.horizon < best.horizon * (1 - ROUNDING) else best

    def steps(self) -> Iterator[tuple[list[Plan], float, bool]]:
        """Yields (plans so far, their proven gap, whether that is the end)."""
        links, paths, tolerance = self._links, self._paths, self._tolerance
        floor, best, target, gap = self._full.proof.time, math.inf, math.inf, 0.0

        def gap_if(least: float) -> float:
            return max(gap, 1 - least / links.ticks_per_time / self._plans[-1].quickest_time)

        def progress() -> tuple[list[Plan], float, bool]:
            least = max(floor, min(paths.least_time(), target))
            return undominated(self._plans + (self._scouted or [])), gap_if(least), False

        path, step = self._shortest, tolerance
        while path is not None:
            # As in `cuts`, a hard search takes a near miss as a plan, so that later cuts are broken widely.
            enough = max(target * (1 + ROUND_OFF / 2), best * (1 - LEAST_GAIN * step) if paths.hard else 0)
            if (proof := self._bound(path, enough)) is not None:
                # A near miss needs no schedule if the last plan covers it within the gap.
                if target <= proof.time < enough and gap_if(proof.time * (1 - step)) <= gap:
                    best, target = proof.time, proof.time * (1 - step)
                    paths.lower_horizon(target)
                elif proof.time < enough and (found := self._schedule(proof, enough)) is not None:
                    self._record(path, found)
                    # It is no use to tell paths apart far more finely than their schedules can be.
                    step = max(
                        tolerance, min(HARD_STEP * found.slack, LOOSEST_GAP - found.slack) * paths.hard
                    )
                    best = proof.time
                    target = min(target, best * (1 - max(step, ROUND_OFF)))
                    gap = gap_if(max(target, floor))
                    if target > floor:
                        yield progress()
                        paths.lower_horizon(target)
                if target <= floor:
                    break
                paths.exclude(path, *self._cut(proof, target), target, target)
            is_slow = paths.hard and self._budget.elapsed > SCOUT_AFTER_SECONDS
            if self._plans and self._scouted is None and is_slow:
                self._scouted = self._scout_quick_end()
                yield progress()
            path = paths.shortest(LEEWAY * step)
        yield self._plans, gap, True

    def _bound(self, path: Ints, enough: float) -> Proof | None:
        """What the known bounds say of the path. One that traps people is cut off instead."""
        lanes = self._links.lanes_around(path)
        try:
            require_room(self._links, lanes, self._budget)
        except Trapped as trapped:
            for inside in trapped.groups:
                self._paths.exclude(path, *self._blockade(inside), 0.0, math.inf)
            return None
        proof = self._planner.proof(lanes)
        proof.try_known(enough)
        return proof

    def _schedule(self, proof: Proof, enough: float) -> Evacuation | None:
        """None if a new bound shows the path to be no quicker than `enough`."""
        found = self._planner.evacuate(proof.lanes, proof=proof, enough=enough)
        return found if proof.time < enough else None

    def _record(self, path: Ints, found: Evacuation) -> None:
        arcs, flow, plain = self._links.arcs_of(path), found.flow, self.no_contraflow
        # Reversals that gain nothing, as when getting ready is the limit, are no plan to give anybody.
        if plain is not None and not np.isin(arcs, plain.arcs).any() and _is_as_good(plain, flow):
            flow = plain
        self._plans = undominated([*self._plans, plan_of(self._links, arcs, flow)])

    def _cut(self, proof: Proof, target: float) -> tuple[Floats, float]:
        assert proof.best is not None
        bound, flow = proof.best
        flow.set_horizon(target)
        return bound.cut(flow, self._links.if_saved)

    def _blockade(self, inside: np.ndarray) -> tuple[Floats, float]:
        """Weights that a path must keep below the total to leave these junctions a way out."""
        links = self._links
        exits = inside[links.tail] & ~inside[links.graph.head] & links.is_road & (links.all_lanes.most > 0)
        along, against = (exits & (lanes.most == 0) for lanes in links.if_saved)
        return along * 1.0 + against[links.graph.twin], float(exits.sum()) - 0.5

    def _scout_quick_end(self) -> list[Plan]:
        """A plan from a path that avoids what the bounds value, to show until the proof gets there."""
        links, planner, best = self._links, self._planner.fork(SCOUT_GOAL), None
        weight, least = self._valued, math.inf
        for _ in range(SCOUTED_PATHS):
            if (path := self._paths.lightest(weight)) is None:
                break
            try:
                proof = planner.prove(links.lanes_around(path))
            except Trapped as trapped:
                weight = weight + sum(self._blockade(inside)[0] for inside in trapped.groups)
                continue
            best, least = (path, proof.time) if proof.time < least else (best, least)
            weight = weight if proof.best is None else weight + self._cut(proof, proof.time)[0]
        if best is None:
            return []
        return [plan_of(links, links.arcs_of(best), planner.evacuate(links.lanes_around(best)).flow)]
