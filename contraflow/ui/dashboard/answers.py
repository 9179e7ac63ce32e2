"""The answer to what is on one user's page now."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass, replace

from contraflow import solver
from contraflow.model import ContraflowError, Front, Network, Plan, Scenario, Setup
from contraflow.model.errors import Blame, blamed_by
from contraflow.model.headcount import Headcount, headcount
from contraflow.model.parts import check_connected

from .. import workers
from .jobs import Jobs
from .tasks import Task
from .versions import Version, choose, version_of

# A search's early plans are not drawn in its first moments: the final ones are usually about to arrive.
QUIET_SECONDS = 0.6


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Everything here belongs to the inputs that were asked about, or is None."""

    people: Headcount | None = None
    scenario: Scenario | None = None
    problem: str | None = None
    blames: Blame | None = None
    search: Task[Front] | None = None
    searching: bool = False
    front: Front | None = None
    optimum: Plan | None = None
    """The chosen plan of the front."""
    version: Version | None = None

    @property
    def plan(self) -> Plan | None:
        """What the page shows: the optimum, or its version with fewer posts or reversals."""
        return self.version.plan if self.version else self.optimum

    @property
    def final(self) -> bool:
        """False while the plan may still be replaced."""
        return not (self.searching or (self.version and self.version.pending))

    @property
    def optimum_stands_in(self) -> bool:
        """Whether the optimum is shown only until its version has been found."""
        return bool(self.version and self.version.pending) and self.plan is self.optimum

    @property
    def is_compiling(self) -> bool:
        return self.searching and not solver.is_warm(
            from_home=bool(self.scenario and self.scenario.from_home)
        )


class Answers:
    def __init__(self) -> None:
        self.jobs = Jobs()
        self.page_drawn = threading.Event()
        self._resolved: tuple[Network, Setup, Answer] | None = None
        self._question: Hashable = None

    def answer(self, network: Network, setup: Setup, time_limit: float) -> Answer:
        """Starts the search if need be, and leaves the one for the previous inputs."""
        self.jobs.unfinished = {}
        answer = self._resolve(network, setup)
        # Equal networks may differ in their words, which one user must not see of another's.
        labels = network.name, network.credit, network.notes
        question = answer.scenario, labels, setup.tolerance, time_limit
        if question != self._question:
            self._question = question
            self.jobs.drop_incomplete()
        if (scenario := answer.scenario) is None:
            return answer
        page_drawn = self.page_drawn

        def work(task: Task[Front]) -> Front:
            if not solver.is_warm(from_home=scenario.from_home):
                # Compiling holds the interpreter, so the page that says so is sent first.
                page_drawn.wait(10)
            front = workers.solve(
                scenario,
                tolerance=setup.tolerance,
                time_limit=time_limit,
                stop=task.stop,
                on_progress=task.publish,
            )
            task.cut_short = not front.proven
            return front

        search = self.jobs.task("search", question, work)
        searching = search in self.jobs.unfinished
        answer = replace(
            answer, problem=search.problem, blames=search.blames, search=search, searching=searching
        )
        if (front := search.result) is None or (searching and search.running_for < QUIET_SECONDS):
            return answer
        if front.status == "searching" and not searching:
            front = search.result = replace(front, status="stopped")
        optimum = choose(front, setup)
        version = None if searching else version_of(self.jobs, front, optimum, setup)
        return replace(answer, scenario=front.scenario, front=front, optimum=optimum, version=version)

    def _resolve(self, network: Network, setup: Setup) -> Answer:
        """Finding the junctions in a detailed outline is too slow to repeat on every run."""
        known, setup = self._resolved, replace(setup, chosen_length=None, posts=None)
        if known and known[0] is not network:
            # Results hold on to their network, which may be large.
            self.jobs.forget()
        if known is None or known[0] is not network or known[1] != setup:
            known = self._resolved = network, setup, _resolved(network, setup)
        return known[2]


def _resolved(network: Network, setup: Setup) -> Answer:
    scenario = people = problem = None
    try:
        if setup.complete:
            check_connected(scenario := setup.scenario(network))
    except ContraflowError as error:
        scenario, problem = None, error
    try:
        people = headcount(network, setup, scenario)
    except ContraflowError as error:
        problem = problem or error
    if problem is None:
        return Answer(people=people, scenario=scenario)
    return Answer(people=people, scenario=scenario, problem=str(problem), blames=blamed_by(problem))
