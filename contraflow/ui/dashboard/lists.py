"""The tabs that list parts of the plan. Selecting an entry shows it on the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import streamlit as st

from contraflow.model import Plan, Scenario
from contraflow.reports import words
from contraflow.reports.bottlenecks import bottleneck_table
from contraflow.reports.control_points import control_points
from contraflow.reports.corridors import corridors, reversal_summary, saving_sentence
from contraflow.reports.directions import direction_table, directions

from .. import text
from ..fields import bound
from ..map import Focus, Mark
from .answers import Answer
from .progress import show_activity
from .widgets import note, setup_field, table
from .workspace import Workspace

PAGE_SIZE = 20
USUAL_SLACK = 0.01

_corridors = lru_cache(maxsize=16)(corridors)
_control_points = lru_cache(maxsize=16)(control_points)


@dataclass(frozen=True)
class _Entry:
    title: str
    detail: str
    focus: Focus


def show_reversals(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.plan
    assert scenario and plan
    _fewest_reversals(space, answer)
    entries = []
    for each in _corridors(scenario, plan):
        facts = [words.count(each.vehicles, "vehicle")]
        if math.isfinite(space.network.lanes[each.arcs[0]]):
            facts.insert(0, f"reverse {words.count(each.lanes, 'lane')}")
        if math.isfinite(each.length_m):
            facts.insert(0, f"{words.distance(each.length_m)} {each.heading}".strip())
        detail = f"From {each.start} to {each.end}: {', '.join(facts)}"
        entries.append(_Entry(f"{each.number}. {each.name}", detail, Focus(each.arcs)))
    _show_entries(space, plan, "Corridors", entries)


def _fewest_reversals(space: Workspace, answer: Answer) -> None:
    scenario, optimum, fewest = answer.scenario, answer.optimum, answer.fewest
    assert scenario and optimum
    is_on = space.setup.slack is not None

    def switch(on: bool) -> None:
        space.edit(slack=USUAL_SLACK if on else None)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="fewest"):
        binding = bound("fewest-reversals", is_on, switch, given_as="default")
        choices = {False: "Pure optimum", True: "Fewest reversals"}
        binding |= {"required": True, "label_visibility": "collapsed", "format_func": choices.get}
        st.segmented_control("Reversals", choices, **binding)
        if is_on:
            setup_field(space, "Slack (%)", "slack", scale=100, high=100, step=1.0, width=150)
    if fewest and fewest.result:
        sentence, rows = _comparison(scenario, optimum, fewest.result)
        table(rows)
        note(sentence)
    elif fewest and fewest.problem:
        st.error(text.markdown(fewest.problem))
    elif is_on:
        show_activity("Looking for fewer reversals. The map shows the pure optimum until then.")
    else:
        note(f"This plan reverses {_summary(scenario, optimum)}.", "sentence")


_summary = lru_cache(maxsize=16)(reversal_summary)


@lru_cache(maxsize=16)
def _comparison(scenario: Scenario, optimum: Plan, fewest: Plan) -> tuple[str, list[list[str]]]:
    times = words.durations(scenario.network, [optimum.quickest_time, fewest.quickest_time])
    rows = [
        ["", "Reverses", "All out in"],
        ["Pure optimum", _summary(scenario, optimum), times[0]],
        ["Fewest reversals", _summary(scenario, fewest), times[1]],
    ]
    return saving_sentence(scenario, optimum, fewest), rows


def show_route(space: Workspace, answer: Answer) -> None:
    assert answer.scenario and answer.plan
    steps = directions(answer.scenario, answer.plan)
    if not steps:
        note("The depot is inside the danger area, so responders have no route to drive.", "sentence")
        return
    note("The responders' route (saved path), from the depot to the danger area.", "sentence")
    entries = []
    for step, row in zip(steps, direction_table(space.network, steps).to_dict("records"), strict=True):
        detail = ", ".join(filter(None, [row.get("Distance"), f"{row['Time so far']} from the depot"]))
        entries.append(_Entry(f"{row['Step']}. {step.instruction}", detail, Focus(step.arcs)))
    _show_entries(space, answer.plan, "Directions", entries)


def show_control_points(space: Workspace, answer: Answer) -> None:
    assert answer.scenario and answer.plan
    points = _control_points(answer.scenario, answer.plan)
    crossings = sum(point.on_saved_path for point in points)
    note(
        f"Traffic control is needed at {words.count(len(points), 'junction')}: {crossings} on the "
        f"responders' route, and {len(points) - crossings} more where corridors begin or end.",
        "sentence",
    )
    entries = [
        _Entry(f"C{point.number}. {point.place}", "; ".join(point.duties), Focus(node=point.node))
        for point in points
    ]
    _show_entries(space, answer.plan, "Control points", entries)


def control_marks(scenario: Scenario, plan: Plan) -> tuple[Mark, ...]:
    return tuple(Mark(point.node, f"C{point.number}") for point in _control_points(scenario, plan))


def show_bottlenecks(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.optimum
    assert scenario and plan and answer.plan
    task = None if answer.searching else space.answers.bottlenecks(scenario, plan)
    if task and task.problem:
        st.error(text.markdown(task.problem))
    elif task is None or task.result is None:
        show_activity("Trying one more lane on each full road…")
    elif not task.result:
        note("One more lane on any single road would not get everyone out sooner.", "sentence")
    else:
        basis = " of the pure optimum" * (answer.plan is not plan)
        note(
            f"Where one more lane would help most. Each saving{basis} is confirmed by solving again.",
            "sentence",
        )
        entries = []
        rows = bottleneck_table(scenario, plan, task.result).to_dict("records")
        for bottleneck, row in zip(task.result, rows, strict=True):
            stretch = ", ".join(filter(None, [f"From {row['From']} to {row['To']}", row.get("Length")]))
            title = f"{row['No.']}. {row['Road']}: saves {row['One more lane saves']}"
            entries.append(
                _Entry(title, f"{stretch}. All out in {row['All out in']}", Focus(bottleneck.arcs))
            )
        _show_entries(space, answer.plan, "Bottlenecks", entries)


def _show_entries(space: Workspace, plan: Plan, name: str, entries: Sequence[_Entry]) -> None:
    if not entries:
        return
    listing = st.container(key="entries")
    first = 0
    if len(entries) > PAGE_SIZE:
        first = PAGE_SIZE * (st.pagination(math.ceil(len(entries) / PAGE_SIZE), key=f"{name}-{id(plan)}") - 1)
    page = entries[first : first + PAGE_SIZE]
    selected = next((row for row, entry in enumerate(page) if space.selection == (plan, entry.focus)), None)

    def select(row: int | None) -> None:
        space.selection = None if row is None else (plan, page[row].focus)

    listing.radio(
        name,
        range(len(page)),
        format_func=lambda row: text.markdown(page[row].title),
        captions=[text.markdown(entry.detail) for entry in page],
        label_visibility="collapsed",
        width="stretch",
        **bound("entry", selected, select, given_as="index", variant=page),
    )
