"""Finding the residents' plan and the lane checks beside the page, once for the tabs and the downloads."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from contraflow.model import Plan, Scenario
from contraflow.model.lane_check import LaneCheck
from contraflow.model.residents import ResidentsPlan
from contraflow.reports.exports import Handover
from contraflow.solver.residents import residents_plan
from contraflow.solver.sensitivity import lane_checks

from .. import text
from .answers import Answer
from .progress import show_activity
from .tasks import Task
from .widgets import note
from .workspace import Workspace

Result = TypeVar("Result")

DIVIDING = "Dividing the area into neighbourhoods, each with one route…"
_KEPT = 12
_recent: dict[tuple[str, Scenario, Plan], Any] = {}
_lock = threading.Lock()


def residents_task(space: Workspace, answer: Answer) -> Task[ResidentsPlan] | None:
    """None while the plan may still be replaced."""
    return _task(space, answer, "residents", _residents)


def checks_task(space: Workspace, answer: Answer) -> Task[tuple[LaneCheck, ...]] | None:
    return _task(space, answer, "lane checks", _checks)


def result_of(space: Workspace, task: Task[Result] | None, activity: str) -> Result | None:
    """Where there is none, it says why."""
    if task and task.result is not None:
        return task.result
    if task and task.stop.is_set():
        note("This was stopped before it had an answer.", "sentence")
        st.button("Try again", on_click=space.answers.jobs.drop_incomplete)
    elif task and task.problem:
        st.error(text.markdown(task.problem))
    else:
        show_activity(activity)
    return None


def with_orders(handover: Handover, *, checks: bool) -> Handover:
    scenario, plan = handover.scenario, handover.plan
    found = _checks(scenario, plan, None) if checks else None
    return replace(handover, residents=_residents(scenario, plan, None), lane_checks=found)


def _task(
    space: Workspace, answer: Answer, kind: str, work: Callable[[Scenario, Plan, threading.Event], Result]
) -> Task[Result] | None:
    scenario, plan = answer.scenario, answer.plan
    if not (scenario and plan and answer.final):
        return None
    return space.answers.jobs.task(kind, (scenario, plan), lambda task: work(scenario, plan, task.stop))


def _residents(scenario: Scenario, plan: Plan, stop: threading.Event | None) -> ResidentsPlan:
    return _once(("residents", scenario, plan), lambda: residents_plan(scenario, plan, stop=stop))


def _checks(scenario: Scenario, plan: Plan, stop: threading.Event | None) -> tuple[LaneCheck, ...]:
    residents = _residents(scenario, plan, stop)
    return _once(("checks", scenario, plan), lambda: lane_checks(scenario, plan, residents, stop=stop))


def _once(key: tuple[str, Scenario, Plan], work: Callable[[], Result]) -> Result:
    if (found := _recent.get(key)) is None:
        found = work()
        with _lock:
            _recent[key] = found
            if len(_recent) > _KEPT:
                del _recent[next(iter(_recent))]
    return found
