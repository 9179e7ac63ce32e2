"""The roads that hold up the last ones out, and those on which one more lane would help."""

from typing import Any

import streamlit as st

from contraflow import solver
from contraflow.model import Bottleneck
from contraflow.reports import words
from contraflow.reports.bottlenecks import bottleneck_table
from contraflow.reports.holdups import holdups

from .. import text
from ..map import Focus, Stretch
from .answers import Answer
from .entries import Entry, show_entries
from .progress import show_activity
from .tasks import Task
from .widgets import note
from .workspace import Workspace


def show_hold_ups(space: Workspace, answer: Answer) -> None:
    scenario, plan, network = answer.scenario, answer.plan, space.network
    assert scenario and plan
    found = holdups(scenario, plan)
    if not found:
        note("No road is full while the last ones leave.", "sentence")
        return
    note("These roads are full until the end, and hold up the last ones out.", "sentence")
    entries = [
        Entry(
            f"{each.label}. {each.name}: full for {words.duration(network, each.full_for)}",
            f"{words.stretch(each.start, each.end)}, {words.count(each.vehicles, 'vehicle')}",
            Focus(each.arcs),
        )
        for each in found
    ]
    show_entries(space, plan, "Hold-ups", entries)


def hold_ups_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    assert answer.scenario and answer.plan
    found = holdups(answer.scenario, answer.plan)
    return {"bottlenecks": tuple(Stretch(each.arcs, f"{each.label} {each.name}") for each in found)}


def show_widenings(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.optimum
    assert scenario and plan and answer.plan
    task = _widenings(space, answer)
    if task and task.problem:
        st.error(text.markdown(task.problem))
    elif task and task.result is None and task.stop.is_set():
        note("This was stopped before it had an answer.", "sentence")
        st.button("Try again", on_click=space.answers.jobs.drop_incomplete)
    elif task is None or task.result is None:
        show_activity("Trying one more lane on each full road…")
    elif not task.result:
        note("One more lane on any single road would not get everyone out sooner.", "sentence")
    else:
        is_optimum = answer.plan is plan
        basis = "" if is_optimum else " the pure optimum"
        note(f"Where one more lane would help{basis} most, each confirmed by solving again.", "sentence")
        entries = []
        rows = bottleneck_table(scenario, plan, task.result).to_dict("records")
        for bottleneck, row in zip(task.result, rows, strict=True):
            stretch = ", ".join(filter(None, [f"From {row['From']} to {row['To']}", row.get("Length")]))
            title = f"{row['No.']}. {row['Road']}: saves {row['One more lane saves']}"
            detail = stretch + f". All out in {row['All out in']}" * is_optimum
            entries.append(Entry(title, detail, Focus(bottleneck.arcs)))
        show_entries(space, answer.plan, "Bottlenecks", entries)


def widenings_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    task = _widenings(space, answer)
    if not (task and task.result and answer.scenario and answer.optimum):
        return {}
    rows = bottleneck_table(answer.scenario, answer.optimum, task.result).to_dict("records")
    labels = [f"{row['No.']} saves {row['One more lane saves']}" for row in rows]
    return {"bottlenecks": tuple(map(Stretch, [each.arcs for each in task.result], labels))}


def _widenings(space: Workspace, answer: Answer) -> Task[tuple[Bottleneck, ...]] | None:
    scenario, plan = answer.scenario, answer.optimum
    assert scenario and plan
    if answer.searching:
        return None
    return space.answers.jobs.task(
        "bottlenecks", plan, lambda task: solver.bottlenecks(scenario, plan, stop=task.stop)
    )
