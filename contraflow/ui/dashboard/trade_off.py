"""The front, to choose a plan from."""

import streamlit as st

from contraflow.model import Front, Plan
from contraflow.reports import findings, words
from contraflow.reports.drawing.charts import pareto_chart

from ..fields import bound
from .answers import Answer
from .specs import show_choice
from .widgets import is_dark, note, setup_field, time_unit
from .workspace import Workspace


def show_trade_off(space: Workspace, answer: Answer) -> None:
    front, plan, optimum = answer.front, answer.plan, answer.optimum
    assert front and plan and optimum
    chosen = front.plans.index(optimum)

    def choose(index: int | None) -> None:
        if index is not None and index < len(front.plans):
            space.pick(front.plans[index])

    if warning := _over_the_limit(space, front, optimum):
        note(warning, "sentence over-limit")
    else:
        note(words.trade_sentence(front, plan), "sentence")
    if why := findings.no_trade_off_sentence(front):
        note(why)
    if (front.no_contraflow_time or 0) < plan.quickest_time * (1 - 1e-9):
        note(words.baseline_sentence(front, plan), "sentence")
    spec = pareto_chart(front, chosen, plan, dark=is_dark())
    show_choice("scatter", spec, optimum, lambda point: choose(point.get("plan")))
    labels = words.plan_labels(front, plan)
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
