"""The tab on what it takes to carry the plan out."""

from functools import lru_cache
from typing import Any

import streamlit as st

from contraflow.model import Plan, Scenario, Setup
from contraflow.reports import words
from contraflow.reports.corridors import reversal_summary, saving_sentence
from contraflow.reports.drawing.charts import posts_chart
from contraflow.reports.posts import post_count

from ..fields import bound, number_field
from .answers import Answer
from .progress import show_activity
from .specs import show_choice
from .versions import curve_task, wants_fewest
from .widgets import is_dark, note, setup_field, table, time_unit
from .workspace import Workspace

USUAL_SLACK = 0.01
MOST_POSTS = 100_000
SENSIBLE, OPTIMUM, FEWEST = "Sensible", "Pure optimum", "Fewest reversals"
VERSIONS: dict[str, dict[str, Any]] = {
    SENSIBLE: {"sensible": True, "posts": None, "slack": None},
    OPTIMUM: {"sensible": False, "posts": None, "slack": None},
    FEWEST: {"posts": None, "set_up": 0.0, "slack": USUAL_SLACK},
}


def show_staffing(space: Workspace, answer: Answer) -> None:
    binding = bound(
        "version", _version(space.setup), lambda name: space.edit(**VERSIONS[name]), given_as="default"
    )
    st.pills("Version", list(VERSIONS), required=True, label_visibility="collapsed", **binding)
    if wants_fewest(space.setup):
        _show_fewest(space, answer)
    else:
        _show_curve(space, answer)
        _show_fields(space, answer)


def _version(setup: Setup) -> str | None:
    if setup.posts is not None:
        return None
    return FEWEST if wants_fewest(setup) else SENSIBLE if setup.sensible else OPTIMUM


def _show_curve(space: Workspace, answer: Answer) -> None:
    front, optimum, plan, jobs = answer.front, answer.optimum, answer.plan, space.answers.jobs
    assert front and optimum and plan
    scenario = front.scenario
    task = None if answer.searching else curve_task(jobs, scenario, optimum, space.setup.set_up)
    if task is None or task in jobs.unfinished:
        show_activity("Finding what each further post buys…")
    elif task.problem:
        note(task.problem, "flag warning")
    elif task.cut_short:
        st.button("Find the rest of the curve", on_click=jobs.drop_incomplete, type="tertiary")
    else:
        note("Every junction on a reversed road needs a post. Click a point to pick it.")
    by_posts = {post_count(scenario, each): each for each in (*((task and task.result) or ()), plan)}
    needed, plans = list(by_posts), list(by_posts.values())

    def pick(point: dict[str, Any]) -> None:
        if point.get("plan", len(plans)) < len(plans) and plans[point["plan"]] is not plan:
            space.edit(posts=needed[point["plan"]], slack=None)

    show_choice("posts", posts_chart(front, plans, plans.index(plan), dark=is_dark()), plan, pick)


def _show_fields(space: Workspace, answer: Answer) -> None:
    assert answer.scenario and answer.plan
    setup, (unit, scale) = space.setup, time_unit(space.network)
    chosen = f"{post_count(answer.scenario, answer.plan)} chosen" if answer.final else ""

    def limit(posts: float | None) -> None:
        space.edit(posts=None if posts is None else int(posts), slack=None)

    with st.container(horizontal=True, wrap=False, gap="xsmall", key="choose"):
        empty = chosen if setup.sensible else "No limit"
        number_field(
            "Posts available",
            "posts",
            setup.posts,
            limit,
            high=MOST_POSTS,
            optional=True,
            placeholder=empty,
            step=1.0,
        )
        meaning = "Reversed lanes open only after this time, which it takes to clear and staff them."
        setup_field(
            space, f"Time to set up{unit}", "set_up", scale=scale, step=5.0 if unit else 1.0, help=meaning
        )


def _show_fewest(space: Workspace, answer: Answer) -> None:
    scenario, optimum, plan = answer.scenario, answer.optimum, answer.plan
    assert scenario and optimum and plan
    with st.container(key="fewest"):
        setup_field(space, "Slack on the time (%)", "slack", scale=100, high=100, step=1.0, width=290)
    if answer.final and answer.version and not answer.version.stopped:
        sentence, rows = _comparison(scenario, optimum, plan)
        table(rows)
        note(sentence)


@lru_cache(maxsize=16)
def _comparison(scenario: Scenario, optimum: Plan, fewest: Plan) -> tuple[str, list[list[str]]]:
    versions = {OPTIMUM: optimum, FEWEST: fewest}
    times = words.durations(scenario.network, [plan.quickest_time for plan in versions.values()])
    rows = [
        [name, reversal_summary(scenario, plan), str(post_count(scenario, plan)), time]
        for (name, plan), time in zip(versions.items(), times, strict=True)
    ]
    return saving_sentence(scenario, optimum, fewest), [["", "Reverses", "Posts", "All out in"], *rows]
