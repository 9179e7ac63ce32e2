"""The front, to choose a plan from."""

import streamlit as st

from contraflow.model import Front, Plan
from contraflow.reports import findings, words
from contraflow.reports.drawing.charts import pareto_chart
from contraflow.reports.posts import post_count

from ..fields import bound
from .answers import Answer
from .specs import show_choice
from .widgets import is_dark, note
from .workspace import Workspace

STANDS_IN = (
    "Not final: these are the pure optimum's times. They will probably rise once its posts "
    "(staffed junctions) have been chosen."
)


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
        note(_trade(front, plan), "sentence")
    choice = STANDS_IN if answer.optimum_stands_in else ""
    if space.setup.sensible and answer.final:
        choice = _choice(front, plan)
    for aside in filter(None, [findings.no_trade_off_sentence(front), choice]):
        note(aside)
    if (front.no_contraflow_time or 0) < plan.quickest_time * (1 - 1e-9):
        note(words.baseline_sentence(front, plan), "sentence")
    spec = pareto_chart(front, chosen, plan, dark=is_dark())
    show_choice("scatter", spec, optimum, lambda point: choose(point.get("plan")))
    labels = words.plan_labels(front, plan)
    binding = bound("plan", chosen, choose, given_as="index", variant=labels)
    st.selectbox(
        "Plan", range(len(labels)), format_func=labels.__getitem__, label_visibility="collapsed", **binding
    )


def _trade(front: Front, plan: Plan) -> str:
    """A saving is measured against the bars above it. The chart below compares the routes."""
    network, before, shortest = front.scenario.network, front.no_contraflow_time, front.plans[0].path_length
    if len(front.plans) == 1 or not (before and before > plan.quickest_time):
        return words.trade_sentence(front, plan)
    drive = "take their shortest route"
    if plan.path_length > shortest:
        drive = (
            f"drive {words.difference(network, plan.path_length, shortest)} longer than their shortest route"
        )
    gain = words.change(network, plan.quickest_time, before) or "no sooner"
    return f"Responders {drive}; everyone is out {gain} than with no contraflow."


def _choice(front: Front, plan: Plan) -> str:
    """The report's sentence on the choice, cut to two lines."""
    scenario, network, best = front.scenario, front.scenario.network, front.plans[-1]
    needed, most = post_count(scenario, plan), post_count(scenario, best)
    gain = words.change(network, best.quickest_time, plan.quickest_time)
    if not (gain and best.quickest_time < plan.quickest_time and 0 < needed < most):
        return findings.choice_sentence(front, plan)
    longer = words.difference(network, best.path_length, plan.path_length)
    drive = f" and {longer} more for responders" * (best.path_length > plan.path_length)
    return (
        f"Chosen: a plan with {words.count(needed, 'post')} (staffed junctions). "
        f"The pure optimum is {gain}, but takes {most:,} posts{drive}."
    )


def _over_the_limit(space: Workspace, front: Front, plan: Plan) -> str | None:
    limit = space.setup.drive_limit
    if limit is None or plan.path_length <= limit:
        return None
    shown = words.duration(space.network, limit, precise=True)
    if front.plans[0].path_length > limit:
        return (
            f"⚠ No route is within your limit of {shown}. Raise it under Settings, or move the depot closer."
        )
    return f"⚠ This plan's drive is over your limit of {shown}."
