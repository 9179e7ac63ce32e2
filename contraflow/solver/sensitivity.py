"""The roads with guessed lanes on which a plan's time most depends."""

import math
import threading
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from contraflow.model import Flow, Plan, Scenario, ScenarioError, schedule_of
from contraflow.model.lane_check import Effect, IfLanes, LaneCheck
from contraflow.model.residents import ResidentsPlan
from contraflow.model.scenario import MAX_LANES

from .budget import Budget, Interrupted
from .homes.search import evacuation_or_none, planner_for
from .quickest import DEFAULT_TOLERANCE, plan_for_path
from .residents.retiming import retimed
from .residents.stages import STAGING_SLACK
from .widening import SCHEDULE_NOISE

MOST_TRIED = 12
# A smaller effect is not worth a drive to look.
LEAST_EFFECT = 0.005
# A stretch runs on along its street for as long as it carries this share of its busiest part's vehicles.
_STILL_BUSY = 0.4


class _Stretch(NamedTuple):
    arcs: tuple[int, ...]
    opposite: tuple[int, ...]
    promise: float


def lane_checks(
    scenario: Scenario,
    plan: Plan,
    residents: ResidentsPlan | None = None,
    *,
    count: int = 5,
    stop: threading.Event | None = None,
) -> tuple[LaneCheck, ...]:
    """Up to `count` stretches with a real effect, the greatest first. Corrected lanes are no longer a guess.

    The busiest guessed stretches are each solved again with a lane more and a lane fewer, reversing only
    what the plan reverses. Raises `ScenarioError` once `stop` is set.
    """
    flows = [plan.flow, *([residents.plan.flow] if residents else [])]
    stretches = sorted(_stretches(scenario, flows), key=lambda each: -each.promise)[:MOST_TRIED]
    if not stretches:
        return ()
    try:
        trials = _Trials(scenario, plan, residents, Budget(stop=stop))
        found = [trials.check(each.arcs, each.opposite) for each in stretches]
    except Interrupted:
        raise ScenarioError("The check of the guessed lanes was stopped.") from None
    return tuple(sorted(filter(trials.swing, found), key=trials.swing, reverse=True)[:count])


class _Trials:
    def __init__(
        self, scenario: Scenario, plan: Plan, residents: ResidentsPlan | None, budget: Budget
    ) -> None:
        fixed = np.setdiff1d(np.flatnonzero(scenario.reverse_capacity), plan.reversed_arcs)
        self._scenario = replace(
            scenario.with_its_incident(), fixed_arcs=[*scenario.fixed_arcs, *fixed.tolist()]
        )
        self._plan, self._residents, self._budget = plan, residents, budget
        # An effect has to show against the plan's own schedule, and against a fresh one for the same roads.
        self._now = plan.quickest_time, _solved(self._scenario, plan, budget)
        self._noise = 2 * SCHEDULE_NOISE if plan.flow.schedule else LEAST_EFFECT

    def check(self, arcs: tuple[int, ...], opposite: tuple[int, ...]) -> LaneCheck:
        lanes = float(self._scenario.lanes[arcs[0]])
        fewer = _fewer(lanes, bool(opposite))
        return LaneCheck(
            arcs=arcs,
            opposite=opposite,
            lanes=lanes,
            more=self._with(arcs + opposite, 1.0 if lanes < 1 else lanes + 1, -1),
            fewer=self._with(arcs + opposite, fewer, 1) if fewer else None,
        )

    def swing(self, check: LaneCheck) -> float:
        """The real effects together. One that a new plan could not make up for counts double."""
        total = 0.0
        for each in filter(None, (check.more, check.fewer)):
            total += 2 * each.ideal.is_real * abs(each.ideal.time - self._plan.quickest_time)
            if self._residents and each.residents and each.residents.is_real:
                total += abs(each.residents.time - self._residents.plan.quickest_time)
        return total

    def _with(self, arcs: tuple[int, ...], lanes: float, sign: int) -> IfLanes:
        def effect(time: float, now: tuple[float, ...], noise: float) -> Effect:
            return Effect(time, all(sign * (time - each) > noise * each for each in now))

        self._budget.check()
        counts = dict(self._scenario.lane_counts) | dict.fromkeys(arcs, lanes)
        changed, residents = replace(self._scenario, lane_counts=counts.items()), self._residents
        ideal = effect(_solved(changed, self._plan, self._budget), self._now, self._noise)
        if not (residents and residents.groups):
            return IfLanes(lanes, ideal, None)
        time = retimed(self._scenario, changed, residents, self._budget)
        return IfLanes(
            lanes, ideal, effect(time, (residents.plan.quickest_time,), STAGING_SLACK + SCHEDULE_NOISE)
        )


def _fewer(lanes: float, two_way: bool) -> float | None:
    """A road with one lane each way may really have one for both."""
    return lanes - 1 if lanes >= 2 else 0.5 if two_way and lanes > 0.5 else None


def _solved(scenario: Scenario, plan: Plan, budget: Budget) -> float:
    if not (set_up := plan.flow.schedule.set_up if plan.flow.schedule else 0.0):
        again = plan_for_path(scenario, plan.saved_arcs)
        return math.inf if again is None else again.quickest_time
    planner = planner_for(scenario, DEFAULT_TOLERANCE, budget)
    links = planner.links
    lanes = links.lanes_from(*links.capacities_around(np.array(plan.saved_arcs, dtype=np.int64)))
    found = evacuation_or_none(planner, lanes, set_up * links.ticks_per_time)
    return math.inf if found is None else found.flow.horizon


def _stretches(scenario: Scenario, flows: list[Flow]) -> Iterator[_Stretch]:
    """Runs of one street with one guess, each grown from the busiest arc that is left."""
    network = scenario.network
    guessed = network.lanes_guessed & (network.lanes > 0) & (network.lanes <= MAX_LANES - 1)
    guessed[[arc for arc, _ in scenario.lane_counts]] = False
    carried, fill = np.zeros(network.arc_count), np.zeros(network.arc_count)
    for flow in flows:
        own = np.abs(schedule_of(scenario, flow).moves.totals(network.arc_count))[flow.arcs]
        room = np.where(flow.rates > 0, scenario.capacity[flow.arcs], scenario.reverse_capacity[flow.arcs])
        np.maximum.at(carried, flow.arcs, own)
        np.maximum.at(fill, flow.arcs, own * network.capacity_period / (room * flow.horizon))

    near = np.flatnonzero(
        guessed & np.isin(network.tail, [network.tail[carried > 0], network.head[carried > 0]])
    )
    leaving, entering = defaultdict(list), defaultdict(list)
    for arc in near.tolist():
        leaving[network.tail[arc]].append(arc)
        entering[network.head[arc]].append(arc)
    left = set(near.tolist())

    def alike(arc: int, others: list[int]) -> list[int]:
        kinds = network.street, network.road_class, network.lanes
        return [each for each in others if each in left and all(kind[each] == kind[arc] for kind in kinds)]

    def other_side(arc: int) -> list[int]:
        back = alike(arc, leaving[network.head[arc]])
        return [each for each in back if network.head[each] == network.tail[arc]][:1]

    for seed in near[np.argsort(-fill[near], kind="stable")].tolist():
        if seed not in left or fill[seed] < 0.25:
            continue
        left.remove(seed)
        run, opposite = [seed], other_side(seed)
        left.difference_update(opposite)
        for ahead in (True, False):
            while True:
                onward = leaving[network.head[run[-1]]] if ahead else entering[network.tail[run[0]]]
                options = [arc for arc in alike(seed, onward) if bool(other_side(arc)) == bool(opposite)]
                arc = max(options, key=carried.__getitem__, default=-1)
                if not options or carried[arc] < _STILL_BUSY * carried[seed]:
                    break
                run.insert(len(run) if ahead else 0, arc)
                opposite += other_side(arc)
                left.difference_update([arc, *opposite])
        # A full road that takes many matters most, and more so if it could also be narrower.
        promise = carried[seed] * fill[seed] ** 2 * (3 if _fewer(network.lanes[seed], bool(opposite)) else 1)
        yield _Stretch(tuple(run), tuple(sorted(opposite)), float(promise))
