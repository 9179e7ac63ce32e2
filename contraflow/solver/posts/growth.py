"""A local search for the quickest choice of reversals at each cost.

A choice is timed by the bounds, which are quick to repair and seldom 2% below a schedule. Good choices are
grown by the cheapest ways out that are still to be had, and cut back by their least useful parts.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from contraflow.model.arrays import Floats, Ints

from ..budget import Budget
from ..dynamic_flow import DynamicFlow
from ..homes.bounds import Bound
from ..homes.net import Lanes
from ..homes.planner import Planner
from ..kernels.purchase import cheapest_way
from .choices import Choice, Choices

# Ways out are sought that carry these multiples of a usual reversed lane, with a token costing these shares
# of the time.
WIDTHS, TOLLS = (0.95, 1.9, 0.45, 3.4, 0.15), (0.06, 0.012)
MOST_BOUNDS, MOST_PIECES = 16, 10
# Work is the links of all flows timed. It stands in for the clock, so that results can be repeated.
MOST_WORK, FLOW_OVERHEAD = 22_000_000, 6000
# Choices whose costs differ by less than this factor share one allowance of tries.
BAND = 1.12
# A bound this far below the time is not worth timing again, and counts for this little in the ranking.
NEAR, POWER = 0.97, 24


@dataclass(eq=False)
class Trial:
    choice: Choice
    cost: float
    times: dict[Bound, float] = field(default_factory=dict)
    """Each at least the bound's time with this choice."""
    uses: dict[Bound, Ints] = field(default_factory=dict)
    grown: bool = False
    checked: bool = False

    time: float = 0.0
    score: float = 0.0
    """The time, and a little for every other bound that is near it."""

    def add_up(self) -> None:
        self.time = max(self.times.values(), default=0.0)
        near = sum((each / (self.time or 1.0)) ** POWER for each in self.times.values())
        self.score = self.time * near ** (0.25 / POWER)


class Growth:
    def __init__(self, planner: Planner, choices: Choices, budget: Budget) -> None:
        self._planner, self._choices, self._budget = planner, choices, budget
        self._guide = planner.links.to_safety(choices.all)
        lent = choices.market.lent
        self._lane = float(np.median(lent[lent > 0])) if lent.any() else 0.0
        self._token = float(np.median(choices.price[choices.market.needs])) if lent.any() else 1.0
        self._bounds: list[Bound] = []
        self._trials: dict[Choice, Trial] = {}
        self._tries: Counter[int] = Counter()
        self._work, self._next_check = 0, 6 * self._token
        self.floor = self._learn(choices.all, 0.0)
        """No choice is quicker."""
        self.check(self._add(frozenset(), None))

    def front(self, limit: float = math.inf) -> list[Trial]:
        """By rising cost and falling score."""
        kept: list[Trial] = []
        for trial in sorted(self._trials.values(), key=lambda each: (each.cost, each.score)):
            if trial.cost <= limit and (not kept or trial.score < kept[-1].score * (1 - 2e-4)):
                kept.append(trial)
        return kept

    def best(self, limit: float, enough: float = 0.0) -> Trial:
        """The cheapest within the limit that is as quick as any, or is quick `enough`."""
        while True:
            within = [trial for trial in self._trials.values() if trial.cost <= limit]
            quick = max(min(trial.time for trial in within) * (1 + 2e-4), enough)
            trial = min(
                (each for each in within if each.time <= quick), key=lambda each: (each.cost, each.score)
            )
            if trial.checked:
                return trial
            self.check(trial)

    def search(self, limit: float, enough: float, tries: int, *, downward: bool = False) -> Iterator[float]:
        """Yields the cost at which it is at work.

        Each band of costs gets its `tries` while there is work to spare. The quickest choice is always grown.
        """
        while True:
            front = self.front(limit)
            front = front[
                : next((index + 1 for index, each in enumerate(front) if each.time <= enough), None)
            ]
            fresh = [each for each in front if not each.grown and self._tries[self._band(each)] < tries]
            if fresh := fresh * (self._work < MOST_WORK):
                band = self._band(fresh[-downward])
                trial = [each for each in fresh if self._band(each) == band][-1]
            elif not (trial := front[-1]).checked:
                if trial.grown or trial.time <= enough:
                    self.check(trial)
                    continue
            elif trial.grown or trial.time <= enough:
                return
            if trial.cost >= self._next_check and not trial.checked:
                self._next_check = 1.8 * trial.cost
                self.check(trial)
            trial.grown = True
            self._tries[self._band(trial)] += 1
            if trial.time > enough:
                self._grow(trial, limit)
            if fresh:
                self._cut_back(trial)
            yield trial.cost

    def thin(self, trial: Trial, enough: float) -> Trial:
        """Give up every part that the time allows, the dearest first."""
        choices = self._choices
        for piece in sorted(self._pieces(trial), key=lambda each: -choices.cost(choices.needed_by(each))):
            thinner = self._without(trial, piece, enough)
            trial = thinner if thinner is not None and thinner.time <= enough else trial
        return trial

    def _band(self, trial: Trial) -> int:
        return int(math.log(trial.cost / self._token + 4, BAND))

    def _learn(self, lanes: Lanes, time: float) -> float:
        """Take on the bounds that say more about these lanes than `time`. Returns the best one's time."""
        found = self._planner.bounds_for(lanes)
        for bound, bound_time in found:
            is_new = all(bound.key != known.key for known in self._bounds)
            if is_new and bound_time > time * 1.003 and len(self._bounds) < MOST_BOUNDS:
                self._bounds.append(bound)
        return max((bound_time for _, bound_time in found), default=0.0)

    def check(self, trial: Trial) -> None:
        """Look for bounds that show the choice to be slower than was thought."""
        trial.checked, known = True, len(self._bounds)
        self._learn(self._choices.lanes(self._choices.opened(trial.choice)), trial.time)
        if len(self._bounds) > known:
            self._trials = {each.choice: each for each in (*self.front(), trial)}
            for each in self._trials.values():
                before = each.score
                self._time(each, self._bounds[known:])
                if each.score > before * 1.003:
                    each.grown, self._tries[self._band(each)] = False, 0

    def _flow(self, trial: Trial, bound: Bound, opened: Ints, lanes: Lanes) -> DynamicFlow | None:
        self._budget.check()
        self._work += len(lanes.most) + FLOW_OVERHEAD
        flow = bound.quickest(lanes)
        trial.times[bound] = 0.0 if flow is None else flow.horizon
        trial.uses[bound] = (
            opened[:0] if flow is None else self._choices.in_use(opened, flow.rate, bound.units)
        )
        return flow

    def _time(self, trial: Trial, bounds: list[Bound], at_most: float = math.inf) -> bool:
        """Time the choice by these bounds, in this order. False as soon as one is above `at_most`."""
        opened = self._choices.opened(trial.choice)
        lanes, slowest = self._choices.lanes(opened), 0.0
        for bound in bounds:
            if trial.times.get(bound, math.inf) > NEAR * slowest:
                self._flow(trial, bound, opened, lanes)
                slowest = max(slowest, trial.times[bound])
                if slowest > at_most:
                    return False
        trial.add_up()
        return True

    def _slowest_first(self, trial: Trial) -> list[Bound]:
        return sorted(self._bounds, key=lambda bound: -trial.times.get(bound, math.inf))

    def _add(self, choice: Choice, parent: Trial | None) -> Trial:
        """A choice that holds all of its parent's."""
        if choice not in self._trials:
            trial = Trial(
                choice, 0.0, dict(parent.times) if parent else {}, dict(parent.uses) if parent else {}
            )
            self._time(trial, self._slowest_first(trial))
            self._trials[choice] = self._tidied(trial)
        # Tidying may have made it a choice that is known already.
        return self._trials.setdefault(self._trials[choice].choice, self._trials[choice])

    def _used(self, trial: Trial) -> Ints:
        return np.unique(np.concatenate([np.empty(0, np.int64), *trial.uses.values()]))

    def _tidied(self, trial: Trial) -> Trial:
        """Without the tokens that no flow uses, or that only fragments need."""
        choices, used = self._choices, self._used(trial)
        whole = choices.whole(used)
        choice = choices.needed_by(whole)
        if len(whole) < len(used) and choice != choices.needed_by(used):
            trial = Trial(choice, 0.0)
            self._time(trial, self._bounds)
        trial.choice, trial.cost = choice, choices.cost(choice)
        return trial

    def _grow(self, trial: Trial, limit: float) -> None:
        choices = self._choices
        gains = []
        for extra in self._ways_out(trial):
            if trial.cost + choices.cost(extra) <= limit + 2 * self._token:
                child = self._add(trial.choice | extra, trial)
                gains.append(((trial.score - child.score) / choices.cost(extra), extra))
        gains.sort(key=lambda each: -each[0])
        # Several at once, so that a large plan is reached in few steps.
        latest = trial
        for gain, extra in gains:
            if gain > 0.25 * gains[0][0] and choices.cost(latest.choice | extra) <= limit:
                child = self._add(latest.choice | extra, latest)
                if latest.score - child.score >= 0.4 * gain * choices.cost(extra - latest.choice):
                    latest = child

    def _ways_out(self, trial: Trial) -> Iterator[Choice]:
        choices, bound = self._choices, self._slowest_first(trial)[0]
        opened = choices.opened(trial.choice)
        if not self._lane or (flow := self._flow(trial, bound, opened, choices.lanes(opened))) is None:
            return
        rate = np.where(bound.may_use, flow.rate / bound.units, np.nan)
        horizon = min(flow.horizon, 4 * self.floor) / self._token
        price: Floats = choices.price.copy()
        price[list(trial.choice)] = 0
        found: list[Choice] = []
        for toll in TOLLS:
            for width in WIDTHS:
                dearer = price * (horizon * toll)
                for _ in range(2):
                    steps = cheapest_way(
                        bound.graph, choices.market, rate, width * self._lane, dearer, self._guide
                    )
                    extra = choices.needed_by(steps) - trial.choice
                    if extra not in found or not extra:
                        break
                    dearer[list(frozenset().union(*found))] *= 4
                if extra and extra not in found:
                    found.append(extra)
                    yield extra

    def _pieces(self, trial: Trial) -> list[Ints]:
        return self._choices.pieces(used) if len(used := self._used(trial)) else []

    def _cut_back(self, trial: Trial) -> None:
        front, pieces = self.front(), self._pieces(trial)
        for piece in pieces[:: -(-len(pieces) // MOST_PIECES) or 1]:
            cost = self._choices.cost(self._choices.needed_by(np.setdiff1d(self._used(trial), piece)))
            self._without(trial, piece, min(each.time for each in front if each.cost <= cost))

    def _without(self, trial: Trial, piece: Ints, at_most: float) -> Trial | None:
        choice = self._choices.needed_by(np.setdiff1d(self._used(trial), piece))
        if choice not in self._trials:
            hit = [bound for bound in self._slowest_first(trial) if np.isin(trial.uses[bound], piece).any()]
            times = {bound: time for bound, time in trial.times.items() if bound not in hit}
            child = Trial(choice, 0.0, times, dict(trial.uses))
            if not self._time(child, hit, at_most):
                return None
            self._trials[choice] = child = self._tidied(child)
        return self._trials[choice]
