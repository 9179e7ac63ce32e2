"""What the plan means for the people: when each neighbourhood is clear, and how full the shelters get."""

from typing import Any

import streamlit as st

from contraflow.reports import curves, words
from contraflow.reports.drawing.charts import curve_chart
from contraflow.reports.holdups import holdups
from contraflow.reports.neighbourhoods import clear_times, neighbourhoods
from contraflow.reports.shelters import shelter_use

from .. import text
from ..map import Focus, Neighbourhood, Stretch
from .answers import Answer
from .entries import Entry, show_entries
from .residents import DIVIDING, residents_task, result_of
from .specs import show_chart
from .widgets import is_dark, note, setup_field, time_unit
from .workspace import Workspace


def show_neighbourhoods(space: Workspace, answer: Answer) -> None:
    scenario, plan, network = answer.scenario, answer.plan, space.network
    assert scenario and plan and answer.people
    people, vehicles = answer.people, words.count(answer.people.vehicles, "vehicle")
    note(f"{words.count(people.people, 'person', 'people')} in {vehicles}. {people.sentence}")
    if not (residents := result_of(space, residents_task(space, answer), DIVIDING)):
        return
    entries = []
    cleared = zip(
        clear_times(scenario, plan.flow, residents), neighbourhoods(scenario, residents), strict=True
    )
    for time, each in sorted(cleared, key=lambda pair: -pair[0]):
        detail = words.count(each.vehicles, "vehicle")
        if each.stranded:
            detail += f", {words.number(each.stranded, 0)} with no way out"
        outcome = f"clear in {words.duration(network, time)}" if time else "nobody leaves"
        entries.append(Entry(f"{each.label}. {each.name}: {outcome}", detail, Focus(nodes=tuple(each.nodes))))
    show_entries(space, plan, "Neighbourhoods", entries)
    note(
        "These are the ideal schedule's times. Orders has each neighbourhood's one route, and its own times."
    )


def clearing_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    assert answer.scenario and answer.plan
    scenario, plan = answer.scenario, answer.plan
    task = residents_task(space, answer)
    named = neighbourhoods(scenario, task.result) if task and task.result else ()
    return {
        "layer": "clear",
        "hold_ups": tuple(Stretch(each.arcs, each.name) for each in holdups(scenario, plan)),
        "neighbourhoods": tuple(
            Neighbourhood(each.name, tuple(each.nodes), (), label=each.label) for each in named
        ),
    }


def show_shelters(space: Workspace, answer: Answer) -> None:
    assert answer.scenario and answer.plan
    rows = ""
    for use in shelter_use(answer.scenario, answer.plan.flow, space.setup):
        state = f"{words.number(use.vehicles, 0)} of {words.number(use.places, 0)}"
        if use.full_at is not None:
            state += f", full after {words.duration(space.network, use.full_at)}"
        bar = f'<span class="track"><i class="safe" style="width: {100 * use.share:.1f}%"></i></span>'
        rows += f"<span>{text.html(use.name)}</span>{bar}<span>{text.html(state)}</span>"
    note("How full each shelter gets, in vehicles.", "sentence")
    st.html(f'<div class="bars shelters">{rows}</div>')
    st.button("Change the shelters…", on_click=setattr, args=(space, "dialog", "safety"))


def show_curve(space: Workspace, answer: Answer) -> None:
    front, plan, deadline = answer.front, answer.plan, space.setup.deadline
    assert front and plan
    show_chart("curve", curve_chart(front, plan, deadline, dark=is_dark()))
    unit, scale = time_unit(space.network)
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        options = {"optional": True, "placeholder": "None", "width": 135, "step": 5.0 if unit else 1.0}
        setup_field(space, f"Deadline{unit}", "deadline", scale=scale, **options)
        if deadline is None:
            note("Set a deadline to see how many are out by then.")
        else:
            note(curves.deadline_sentence(front, plan, deadline), "plain")
