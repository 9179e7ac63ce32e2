"""Which plan of the front is shown, and in which version."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from contraflow import solver
from contraflow.model import Front, Plan, Scenario, Setup
from contraflow.reports import words
from contraflow.reports.posts import post_count

from .jobs import Jobs
from .tasks import GivingWay, Task

_bends: WeakKeyDictionary[Task[tuple[Plan, ...]], Plan] = WeakKeyDictionary()


@dataclass(frozen=True)
class Version:
    """A plan with the optimum's route for the responders. It is the optimum until another is found."""

    plan: Plan
    pending: str = ""
    """What is still being looked for."""
    problem: str | None = None
    stopped: bool = False
    curve: tuple[Plan, ...] = ()
    """The versions from no posts to all, as far as they were needed and have been found."""


def choose(front: Front, setup: Setup) -> Plan:
    """The quickest plan within a limit on the drive, or the shortest drive if none is within it."""
    limit = setup.drive_limit if setup.chosen_length is None else setup.chosen_length
    if limit is None and setup.sensible:
        return solver.sensible_plan(front)
    return front.quickest(None if limit is None else max(limit, front.plans[0].path_length))


def wants_fewest(setup: Setup) -> bool:
    return setup.slack is not None and setup.posts is None and not setup.set_up


def version_of(jobs: Jobs, front: Front, optimum: Plan, setup: Setup) -> Version | None:
    scenario, slack = front.scenario, setup.slack or 0.0
    if wants_fewest(setup):
        task = jobs.task(
            "fewest",
            (optimum, slack),
            lambda task: solver.fewest_reversals(scenario, optimum, slack=slack, stop=task.stop),
        )
        return _found_by(jobs, task, optimum, "Looking for fewer reversals")
    if setup.posts is not None:
        return _within_posts(jobs, scenario, optimum, setup.posts, setup.set_up)
    # Somebody who has pressed Stop does not expect the next search to begin.
    if setup.sensible and front.status != "stopped":
        return _at_the_bend(jobs, scenario, optimum, setup.set_up)
    if setup.set_up:
        task = _limited(jobs, scenario, optimum, None, setup.set_up)
        return _found_by(jobs, task, optimum, "Allowing for the time to set up")
    return None


def curve_task(
    jobs: Jobs, scenario: Scenario, optimum: Plan, set_up: float, *, early: bool = True
) -> Task[tuple[Plan, ...]]:
    def work(task: Task[tuple[Plan, ...]]) -> tuple[Plan, ...]:
        found: tuple[Plan, ...] = ()
        if not (stop := GivingWay(task)).is_set():
            for plan in solver.posts_curve(scenario, optimum, set_up=set_up, stop=stop):
                task.publish(found := (*found, plan))
        return found

    return jobs.task("posts curve", (optimum, set_up), work, early=early)


def _at_the_bend(jobs: Jobs, scenario: Scenario, optimum: Plan, set_up: float) -> Version:
    task = curve_task(jobs, scenario, optimum, set_up, early=False)
    curve = task.result or ()
    if task in jobs.unfinished:
        return Version(optimum, "This is the pure optimum. Looking for a plan with fewer posts", curve=curve)
    if curve and not task.cut_short and task not in _bends:
        _bends[task] = solver.sensible_posts(scenario, curve)
    return Version(_bends.get(task, optimum), "", task.problem, task.stop.is_set(), curve)


def _within_posts(jobs: Jobs, scenario: Scenario, optimum: Plan, posts: int, set_up: float) -> Version:
    """A point of the curve is picked as it is. Between two points, a search for that limit may do better."""
    whole = curve_task(jobs, scenario, optimum, set_up)
    curve = whole.result or ()
    found = [plan for plan in curve if post_count(scenario, plan) <= posts]
    if found and post_count(scenario, found[-1]) == posts:
        return Version(found[-1], curve=curve)
    task = _limited(jobs, scenario, optimum, posts, set_up)
    is_open = task in jobs.unfinished or (whole in jobs.unfinished and len(found) == len(curve))
    pending = f"Looking for the quickest plan with {words.count(posts, 'post')}" * is_open
    if task.result:
        found.append(task.result)
    plan = min(found, key=lambda plan: plan.quickest_time, default=optimum)
    return Version(plan, pending, None if found else task.problem, task.stop.is_set(), curve)


def _limited(jobs: Jobs, scenario: Scenario, optimum: Plan, posts: int | None, set_up: float) -> Task[Plan]:
    return jobs.task(
        "posts",
        (optimum, posts, set_up),
        lambda task: solver.within_posts(scenario, optimum, posts, set_up=set_up, stop=task.stop),
    )


def _found_by(jobs: Jobs, task: Task[Plan], optimum: Plan, activity: str) -> Version:
    return Version(
        task.result or optimum, activity * (task in jobs.unfinished), task.problem, task.stop.is_set()
    )
