"""The quickest plan that can be found for a number of posts. `docs/posts.md` has the method."""

import math
import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from contraflow.model import Flow, Front, Plan, Scenario, ScenarioError
from contraflow.model.arrays import Bools, Ints
from contraflow.model.network import MAX_VALUE
from contraflow.model.posts import posts_of

from ..budget import Budget, Interrupted
from ..front import warm_up
from ..homes.search import evacuation_or_none, planner_for
from ..quickest import DEFAULT_TOLERANCE, plan_for_path
from .choices import Choices
from .growth import Growth, Trial
from .stretches import carried_to_junctions, fragments, onward_arcs

# Within this share of the quickest time, no more posts are sought.
CLOSE = 0.002
# Within this factor, the bounds cannot tell whether a plan beats reversing nothing.
NEAR_NONE = 1.1
CURVE_FACTOR = 1.35
# A sensible plan takes a further post only if it saves this share of the time, and a longer drive only if it
# saves this many times the extra drive and this share of the time.
POST_WORTH, DRIVE_WORTH, LEAST_SAVING = 0.004, 2.0, 0.02


def within_posts(
    scenario: Scenario,
    plan: Plan,
    posts: int | None,
    *,
    set_up: float = 0.0,
    stop: threading.Event | None = None,
) -> Plan:
    """A version of the plan, with the same saved path, that needs at most `posts` (None: any number).

    Reversed lanes open after `set_up`. It is the quickest found, not a proven optimum. Raises `ScenarioError`
    if none is found, or if `stop` is set first.
    """
    if posts is not None and not posts >= 0:
        raise ScenarioError(f"The number of posts is {posts}. Use a whole number, zero or more.")
    if posts is None and not set_up:
        return plan
    try:
        staffing = _Staffing(scenario, plan, set_up, stop)
        limit = math.inf if posts is None else posts
        found = staffing.within(limit)
        if found is not None:
            return found
        least = next((staffing.posts(each) for each in staffing.curve()), None)
    except Interrupted:
        raise ScenarioError("The search for posts was stopped. Solve again.") from None
    remedy = "Choose" if least is None else f"Allow {least} posts, or choose"
    raise ScenarioError(
        "With this route for the responders, some people can get out only over reversed roads, and too few "
        f"posts are allowed for that. {remedy} another route."
    )


def posts_curve(
    scenario: Scenario, plan: Plan, *, set_up: float = 0.0, stop: threading.Event | None = None
) -> Iterator[Plan]:
    """Versions of the plan by rising posts and falling time, as they are found. It ends early on `stop`."""
    try:
        yield from _Staffing(scenario, plan, set_up, stop).curve()
    except Interrupted:
        return


def sensible_plan(front: Front) -> Plan:
    """The front's plan with no detour for the responders that saves little."""
    best = min(front.plans, key=lambda plan: plan.quickest_time + DRIVE_WORTH * plan.path_length)
    return next(plan for plan in front.plans if plan.quickest_time * (1 - LEAST_SAVING) <= best.quickest_time)


def sensible_posts(scenario: Scenario, curve: Iterable[Plan]) -> Plan:
    """The plan at the bend of a `posts_curve`, after which further posts buy little."""
    plans = list(curve)
    worth = POST_WORTH * max(plan.quickest_time for plan in plans)
    return min(
        plans, key=lambda plan: plan.quickest_time + worth * len(posts_of(scenario.network, plan.flow))
    )


class _Staffing:
    def __init__(self, scenario: Scenario, plan: Plan, set_up: float, stop: threading.Event | None) -> None:
        if not 0 <= set_up <= MAX_VALUE:
            raise ScenarioError(f"The time to set up is {set_up:g}. Use a time of zero or more.")
        warm_up()
        self._scenario, self._plan, self._budget = scenario, plan, Budget(stop=stop)
        self._planner = planner_for(scenario, DEFAULT_TOLERANCE, self._budget)
        self._saved, self._onward = np.array(plan.saved_arcs, dtype=np.int64), onward_arcs(scenario)
        self._set_up = set_up * self._planner.links.ticks_per_time
        anywhere = np.ones(scenario.network.arc_count, dtype=bool)
        self._choices = Choices(self._planner.links, self._saved, anywhere, self._onward, None)
        self._growth = Growth(self._planner, self._choices, self._budget)
        self._enough = self._growth.floor * (1 + CLOSE)
        self._plans: dict[Trial, Plan | None] = {}

    def posts(self, plan: Plan) -> int:
        return len(posts_of(self._scenario.network, plan.flow))

    def within(self, limit: float) -> Plan | None:
        everything = self._everything() if limit >= self.posts(self._plan) else None
        found: list[Plan | None] = []
        found += [everything] if everything is not None and self.posts(everything) <= limit else []
        if limit < math.inf:
            for tries in (0, 3):
                for _ in self._growth.search(limit, self._enough, tries, downward=True):
                    pass
            found.insert(0, self._plan_of(self._growth.best(limit, self._enough)))
        # Reversals have to earn their posts.
        if self._set_up or self._growth.best(0).time < NEAR_NONE * self._growth.best(limit).time:
            found.insert(0, self._plan_of(self._growth.best(0)))
        plans = [plan for plan in found if plan is not None]
        quickest = min((plan.quickest_time for plan in plans), default=0.0)
        return next((plan for plan in plans if plan.quickest_time <= quickest * (1 + CLOSE)), None)

    def curve(self) -> Iterator[Plan]:
        most, least = -1, math.inf
        for plan in self._by_rising_limit():
            if plan is not None and plan.quickest_time < least * (1 - CLOSE) and self.posts(plan) > most:
                most, least = self.posts(plan), plan.quickest_time
                yield plan

    def _by_rising_limit(self) -> Iterator[Plan | None]:
        growth, limit = self._growth, 0
        yield self._plan_of(growth.best(0))
        for reached in growth.search(self.posts(self._plan), self._enough, 1):
            while reached > (following := max(limit + 2, round(limit * CURVE_FACTOR))) + 1:
                limit = following
                yield self._plan_of(growth.best(limit, self._enough))
        last = growth.best(math.inf, self._enough)
        while (limit := max(limit + 2, round(limit * CURVE_FACTOR))) < last.cost:
            yield self._plan_of(growth.best(limit, self._enough))
        yield self._plan_of(last)
        yield self._everything()

    def _everything(self) -> Plan | None:
        """The plan itself, where that can be ordered as it is."""
        network = self._scenario.network
        if not (self._set_up or network.geographic):
            return self._plan
        steps = np.flatnonzero(self._choices.market.lent)
        theirs = steps[np.isin(self._choices.arcs(steps), self._plan.reversed_arcs)]
        return self._carried_out(self._choices.opened(self._choices.needed_by(theirs)))

    def _plan_of(self, trial: Trial) -> Plan | None:
        if trial not in self._plans:
            self._plans[trial] = self._carried_out(self._choices.opened(trial.choice))
        return self._plans[trial]

    def _carried_out(self, opened: Ints) -> Plan | None:
        scenario, choices, flow = self._scenario, self._choices, None
        for _ in range(4):
            if (tidier := self._flow(opened)) is None:
                break
            flow = carried_to_junctions(scenario, tidier, self._onward)
            short = fragments(scenario.network, np.array(flow.reversed_arcs, dtype=np.int64))
            if not len(short):
                break
            opened = opened[~np.isin(choices.arcs(opened), short)]
        return None if flow is None else replace(self._plan, flow=flow)

    def _flow(self, opened: Ints) -> Flow | None:
        scenario = self._scenario
        if scenario.from_home or (self._set_up and len(opened)):
            found = evacuation_or_none(self._planner, self._choices.lanes(opened), self._set_up)
            return None if found is None else found.flow
        fixed: Bools = scenario.reverse_capacity > 0
        fixed[self._choices.arcs(opened)] = False
        narrower = replace(scenario, fixed_arcs=[*scenario.fixed_arcs, *np.flatnonzero(fixed).tolist()])
        plan = plan_for_path(narrower, self._plan.saved_arcs)
        return None if plan is None else plan.flow
