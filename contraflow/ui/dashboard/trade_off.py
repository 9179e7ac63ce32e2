"""The two tabs with a chart: the front to choose from, and the evacuation curve."""

from copy import deepcopy
from typing import Any

import streamlit as st

from contraflow.model import Front, Plan
from contraflow.reports import curves, words
from contraflow.reports.drawing import charts

from ..fields import bound
from .answers import Answer
from .specs import curve_spec, scatter_spec
from .widgets import is_dark, note, setup_field, time_unit
from .workspace import Workspace

# The style sheet sizes the charts' containers by the height of the window.
_FILL: dict[str, Any] = {"width": "stretch", "height": "stretch", "theme": None}


def show_trade_off(space: Workspace, answer: Answer) -> None:
    front, plan, optimum = answer.front, answer.plan, answer.optimum
    assert front and plan and optimum
    chosen = front.plans.index(optimum)

    def choose(index: int | None) -> None:
        if index is not None and index < len(front.plans):
            space.pick(front.plans[index])

    def clicked() -> None:
        # A click on blank space empties the selection, and leaves the plan as it is.
        for point in st.session_state[chart_key]["selection"].get(charts.SELECTION, ()):
            choose(point.get("plan"))

    if warning := _over_the_limit(space, front, optimum):
        note(warning, "sentence over-limit")
    else:
        note(words.trade_sentence(front, plan), "sentence")
    if (front.no_contraflow_time or 0) < plan.quickest_time * (1 - 1e-9):
        note(words.baseline_sentence(front, plan), "sentence")
    # A chart would not report the same click twice, so each chosen plan gets a new one.
    chart_key = f"front-{id(optimum)}"
    with st.container(key="scatter", height=260, border=False):
        spec = scatter_spec(front, chosen, is_dark())
        st.vega_lite_chart(spec, key=chart_key, on_select=clicked, **_FILL)
    labels = words.plan_labels(front)
    unit, scale = time_unit(space.network)
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="choose"):
        binding = bound("plan", chosen, choose, given_as="index", variant=labels)
        st.selectbox("Plan", range(len(labels)), format_func=labels.__getitem__, **binding)
        options = {"optional": True, "placeholder": "None", "width": 135, "step": 1.0}
        setup_field(space, f"Drive limit{unit}, ε", "drive_limit", scale=scale, **options)


def _over_the_limit(space: Workspace, front: Front, plan: Plan) -> str | None:
    limit = space.setup.drive_limit
    if limit is None or plan.path_length <= limit:
        return None
    shown = words.duration(space.network, limit, precise=True)
    if front.plans[0].path_length > limit:
        return f"⚠ No route is within your limit of {shown}. Raise the limit or move the depot closer."
    return f"⚠ This plan's drive is over your limit of {shown}."


def show_curve(space: Workspace, answer: Answer) -> None:
    front, plan, deadline = answer.front, answer.plan, space.setup.deadline
    assert front and plan
    spec = curve_spec(front, plan, deadline, is_dark())
    with st.container(key="curve", height=315, border=False):
        st.vega_lite_chart(deepcopy(spec), **_FILL)
    unit, scale = time_unit(space.network)
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        options = {"optional": True, "placeholder": "None", "width": 135, "step": 5.0 if unit else 1.0}
        setup_field(space, f"Deadline{unit}", "deadline", scale=scale, **options)
        if deadline is None:
            note("Set a deadline to see how many are out by then.")
        else:
            note(curves.deadline_sentence(front, plan, deadline), "sentence")
