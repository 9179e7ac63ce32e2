"""The paper's method: Algorithm 2, which lowers ε and solves the program (25)–(33) each time."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from contraflow.model import Plan, Scenario, ScenarioError
from contraflow.model.plan import undominated

from ..budget import Budget, Interrupted
from ..paths import usable_arcs
from ..quickest import plan_for_path
from .highs import HighsRunner
from .program import PathProgram

# Relative differences in time: below the first, two times are equal; below the second, HiGHS's bound
# agrees with an exact time.
_ROUND_OFF = 1e-9
_SOLVER_ERROR = 2e-8


@dataclass(frozen=True)
class Iteration:
    """One pass through step 2 of Algorithm 2."""

    epsilon: float
    """The limit on the path's length in (32), in the network's time unit."""
    answer: Plan | None
    """None if every path within the limit cuts all ways out."""
    dropped: tuple[Plan, ...]
    """Earlier answers that this one shows to be dominated."""
    kept: tuple[Plan, ...]
    """The list L afterwards, by rising length."""


class EpsilonSearch:
    """Algorithm 2. Only the path is taken from HiGHS; its time is then worked out exactly."""

    def __init__(self, scenario: Scenario, full_time: float, tolerance: float, budget: Budget) -> None:
        self._scenario, self._tolerance, self._budget = scenario, tolerance, budget
        self._full_time = full_time
        self._shortest_path = simple_path(scenario, np.flatnonzero(usable_arcs(scenario)[1]).tolist())
        self._plans: dict[tuple[int, ...], Plan | None] = {}
        self.shortest = self._plan(self._shortest_path)
        self._program: PathProgram | None = None
        self._bound = full_time
        """No path within the current ε is quicker."""

    @property
    def plans(self) -> list[Plan]:
        """Of all plans met so far, those that no other dominates."""
        return undominated(filter(None, self._plans.values()))

    @property
    def gap(self) -> float:
        """Paths beyond the current ε are settled, and the shortest path stands in for all the others."""
        if self.shortest is None:
            return 1.0
        return max(self._tolerance, 1 - self._bound / self.shortest.quickest_time)

    @property
    def program(self) -> PathProgram:
        """Built on first use. While an iteration is being looked at, it has that iteration's ε."""
        if self._program is None:
            known_time = self.shortest.quickest_time if self.shortest else None
            self._program = PathProgram(self._scenario, known_time, self._check)
        return self._program

    def iterations(self, rivals: Iterable[Plan] = ()) -> Iterator[Iteration]:
        """Where paths tie, the program may return any. If one of `rivals` does, the longest is taken."""
        program, rivals = self.program, tuple(rivals)
        runner = HighsRunner(program, self._full_time, self._check)
        kept: list[Plan] = []
        least = self._steps(self._shortest_path)
        limit = float(program.steps.sum())
        while limit >= least:
            program.limit_length(limit)
            answer = self._minimise(runner, limit) if self._shortest_path else self.shortest
            if answer is None:
                yield Iteration(limit / program.steps_per_time, None, (), tuple(kept))
                return
            ties = [p for p in rivals if self._steps(p.saved_arcs) <= limit and not _quicker(answer, p)]
            answer = max([answer, *ties], key=lambda plan: plan.path_length)
            # Step 2d as it is meant: of two equally quick plans, the earlier has the longer path.
            dropped = tuple(plan for plan in kept if not _quicker(plan, answer))
            kept = [answer, *(plan for plan in kept if plan not in dropped)]
            yield Iteration(limit / program.steps_per_time, answer, dropped, tuple(kept))
            length = self._steps(answer.saved_arcs)
            limit = min(length - 1, math.nextafter(length, -math.inf))

    def _minimise(self, runner: HighsRunner, limit: float) -> Plan | None:
        careful = False
        while True:
            best = self._best_within(limit)
            start = best.saved_arcs if best else None
            outcome = runner.run(self._budget, gap=self._tolerance, start=start, careful=careful)
            path = None if outcome.saved_arcs is None else simple_path(self._scenario, outcome.saved_arcs)
            if path is not None:
                self._plan(path)
            best = self._best_within(limit)
            best_time = best.quickest_time if best else math.inf
            if outcome.finished or self._budget.spent():
                # Excluded paths are outside HiGHS's bound, but none of them beats `best`.
                self._bound = max(self._bound, min(outcome.bound, best_time))
            if outcome.finished and best_time * (1 - self._tolerance - _SOLVER_ERROR) <= self._bound:
                return best
            self._check()
            if outcome.finished and path is not None:
                # Round-off made this path look quicker or shorter than it is.
                self.program.exclude(path)
            elif careful:
                raise ScenarioError(
                    "The paper's method (milp) failed on this network: its capacities, times and supply "
                    "differ too much in size. Use the default method (cuts)."
                )
            else:
                careful = True

    def _best_within(self, limit: float) -> Plan | None:
        within = [plan for plan in self.plans if self._steps(plan.saved_arcs) <= limit]
        return within[-1] if within else None

    def _plan(self, path: tuple[int, ...]) -> Plan | None:
        if path not in self._plans:
            self._plans[path] = with_exact_ties(plan_for_path(self._scenario, path), self._plans.values())
        return self._plans[path]

    def _steps(self, path: Sequence[int]) -> float:
        return float(self.program.steps[list(path)].sum())

    def _check(self) -> None:
        if status := self._budget.spent():
            raise Interrupted(status)


def milp_search(
    scenario: Scenario, tolerance: float, budget: Budget, full_time: float
) -> Iterator[tuple[list[Plan], float, bool]]:
    """Yield the plans so far, the proven gap so far, and whether the search is finished."""
    search = EpsilonSearch(scenario, full_time, tolerance, budget)

    def settled() -> bool:
        return search.gap <= tolerance + _ROUND_OFF

    try:
        if not settled():
            yield search.plans, search.gap, False
            for _ in search.iterations():
                if settled():
                    break
                yield search.plans, search.gap, False
    except Interrupted:
        yield search.plans, search.gap, False
    else:
        yield search.plans, tolerance, True


def algorithm_2(
    scenario: Scenario, full_time: float, budget: Budget, rivals: Iterable[Plan] = ()
) -> Iterator[tuple[Iteration, PathProgram]]:
    """Each exact iteration, with the program that it solved. Ends early if the budget is spent."""
    search = EpsilonSearch(scenario, full_time, 0.0, budget)
    try:
        for iteration in search.iterations(rivals):
            yield iteration, search.program
    except Interrupted:
        return


def simple_path(scenario: Scenario, arcs: Iterable[int]) -> tuple[int, ...]:
    """The shortest path over `arcs` from the depot to a source, which leaves out any cycles beside it."""
    network = scenario.network
    tail, head, time = network.tail.tolist(), network.head.tolist(), network.time.tolist()
    exits: dict[int, list[int]] = defaultdict(list)
    for arc in arcs:
        exits[tail[arc]].append(arc)
    sources = set(scenario.source_nodes.tolist())
    entered_by: dict[int, int] = {}
    queue = [(0.0, scenario.depot_node, -1)]
    while queue:
        distance, node, arc = heapq.heappop(queue)
        if node in entered_by:
            continue
        entered_by[node] = arc
        if node in sources:
            path = []
            while entered_by[node] >= 0:
                path.append(entered_by[node])
                node = tail[path[-1]]
            return tuple(reversed(path))
        for arc in exits[node]:
            heapq.heappush(queue, (distance + time[arc], head[arc], arc))
    raise ScenarioError(
        "No road leads from the responders' depot to the danger area. Move the depot.", blames="depot"
    )


def with_exact_ties(plan: Plan | None, others: Iterable[Plan | None]) -> Plan | None:
    """Takes on another plan's length or time where only round-off differs, so that a tie compares as one."""
    if plan is None:
        return None
    length, time = plan.path_length, plan.quickest_time
    for other in filter(None, others):
        if math.isclose(other.path_length, plan.path_length, rel_tol=1e-12):
            length = other.path_length
        if math.isclose(other.quickest_time, plan.quickest_time, rel_tol=1e-12):
            time = other.quickest_time
    return replace(plan, path_length=length, flow=replace(plan.flow, horizon=time))


def _quicker(plan: Plan, other: Plan) -> bool:
    return plan.quickest_time < other.quickest_time * (1 - _ROUND_OFF)
