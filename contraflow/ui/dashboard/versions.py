"""Which plan of the front is shown, and in which version."""

from dataclasses import dataclass

from contraflow import solver
from contraflow.model import Front, Plan, Setup

from .jobs import Jobs


@dataclass(frozen=True)
class Version:
    """A plan with the optimum's route for the responders. It is the optimum until another is found."""

    plan: Plan
    pending: str = ""
    """What is still being looked for."""
    problem: str | None = None
    stopped: bool = False


def choose(front: Front, setup: Setup) -> Plan:
    """The quickest plan within a limit on the drive, or the shortest drive if none is within it."""
    limit = setup.drive_limit if setup.chosen_length is None else setup.chosen_length
    return front.quickest(None if limit is None else max(limit, front.plans[0].path_length))


def version_of(jobs: Jobs, front: Front, optimum: Plan, setup: Setup) -> Version | None:
    scenario, slack = front.scenario, setup.slack
    if slack is None:
        return None
    task = jobs.task(
        "fewest", (optimum, slack), lambda _: solver.fewest_reversals(scenario, optimum, slack=slack)
    )
    pending = "Looking for fewer reversals" * (task in jobs.unfinished)
    return Version(task.result or optimum, pending, task.problem, task.stop.is_set())
