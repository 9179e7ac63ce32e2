"""One user's searches, and the answer to what is on their page now."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from contraflow import solver
from contraflow.model import Bottleneck, ContraflowError, Front, Network, Plan, Scenario, Setup

from .tasks import Task

Result = TypeVar("Result")

# Most searches end within this time, and are then drawn in one go, with no flicker of "searching".
PATIENCE_SECONDS = 0.12
# Nor are a search's early plans drawn in its first moments: the final ones are usually about to arrive.
QUIET_SECONDS = 0.8
KEPT_SEARCHES = 5
KEPT_EXTRAS = 12


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Everything here belongs to the inputs that were asked about, or is None."""

    scenario: Scenario | None = None
    problem: str | None = None
    search: Task[Front] | None = None
    searching: bool = False
    front: Front | None = None
    optimum: Plan | None = None
    """The chosen plan of the front."""
    fewest: Task[Plan] | None = None
    plan: Plan | None = None
    """What the page shows: the optimum, or its version with the fewest reversals."""


class Answers:
    """Nothing is shared between users. Recent searches are kept, so that Undo is instant."""

    def __init__(self) -> None:
        self._searches: dict[Hashable, Task[Front]] = {}
        self._extras: dict[Hashable, Task[Any]] = {}
        self._current: Task[Front] | None = None
        self._resolved: tuple[Network, Setup, Scenario] | None = None
        self.page_drawn = threading.Event()
        self.unfinished: list[Task[Any]] = []
        """The tasks that were still running when the page last asked for them."""

    def answer(self, network: Network, setup: Setup, time_limit: float) -> Answer:
        """Starts the search if need be, and cancels the one for the previous inputs."""
        self.unfinished = []
        if self._resolved and self._resolved[0] is not network:
            self._forget()
        try:
            scenario = self._scenario(network, setup) if setup.complete else None
        except ContraflowError as error:
            self._leave()
            return Answer(problem=str(error))
        if scenario is None:
            self._leave()
            return Answer()

        search = self._search(scenario, setup.tolerance, time_limit)
        searching = self._is_running(search)
        answer = Answer(scenario=scenario, problem=search.problem, search=search, searching=searching)
        if (front := search.result) is None or (searching and search.age < QUIET_SECONDS):
            return answer
        optimum = choose(front, setup.drive_limit if setup.chosen_length is None else setup.chosen_length)
        answer = replace(answer, front=front, optimum=optimum, plan=optimum)
        if (slack := setup.slack) is None or searching:
            return answer
        fewest = self._extra(
            (optimum, slack), lambda: solver.fewest_reversals(scenario, optimum, slack=slack)
        )
        return replace(answer, fewest=fewest, plan=fewest.result or optimum)

    def bottlenecks(self, scenario: Scenario, plan: Plan) -> Task[tuple[Bottleneck, ...]]:
        return self._extra((plan, "bottlenecks"), lambda: solver.bottlenecks(scenario, plan))

    def search_again(self) -> None:
        self._leave()

    def _scenario(self, network: Network, setup: Setup) -> Scenario:
        # Finding the junctions in a detailed outline is too slow to repeat on every run.
        known, setup = self._resolved, replace(setup, chosen_length=None)
        if known is None or known[1] != setup:
            known = self._resolved = network, setup, setup.scenario(network)
        return known[2]

    def _search(self, scenario: Scenario, tolerance: float, time_limit: float) -> Task[Front]:
        def work(task: Task[Front]) -> Front:
            if not solver.is_warm():
                # Compiling holds the interpreter, so the page that says so is sent first.
                self.page_drawn.wait(10)
            return solver.solve(
                scenario, tolerance=tolerance, time_limit=time_limit, stop=task.stop, on_progress=task.publish
            )

        key = scenario, tolerance, time_limit
        if self._searches.get(key) is not self._current:
            self._leave()
        self._current = _kept(self._searches, key, work, KEPT_SEARCHES)
        return self._current

    def _leave(self) -> None:
        """Only a search that ran to its end is worth coming back to."""
        left, self._current = self._current, None
        if left is not None and not (left.result and left.result.proven):
            left.stop.set()
            self._searches = {key: task for key, task in self._searches.items() if task is not left}

    def _forget(self) -> None:
        """Results hold on to their network, which may be large."""
        for task in [*self._searches.values(), *self._extras.values()]:
            task.stop.set()
        self._searches, self._extras, self._current, self._resolved = {}, {}, None, None

    def _extra(self, key: Hashable, work: Callable[[], Result]) -> Task[Result]:
        task = _kept(self._extras, key, lambda _: work(), KEPT_EXTRAS)
        self._is_running(task)
        return task

    def _is_running(self, task: Task[Any]) -> bool:
        if task.wait(max(0.0, PATIENCE_SECONDS - task.age)):
            return False
        self.unfinished.append(task)
        return True


def choose(front: Front, limit: float | None) -> Plan:
    """The quickest plan within a limit on the drive, or the shortest drive if none is within it."""
    return front.quickest(None if limit is None else max(limit, front.plans[0].path_length))


def _kept(
    tasks: dict[Hashable, Task[Result]], key: Hashable, work: Callable[[Task[Result]], Result], most: int
) -> Task[Result]:
    task = tasks[key] = tasks.pop(key) if key in tasks else Task(work)
    while len(tasks) > most:
        tasks.pop(next(iter(tasks))).stop.set()
    return task
