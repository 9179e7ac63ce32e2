"""The tab on what it takes to carry the plan out."""

from functools import lru_cache

import streamlit as st

from contraflow.model import Plan, Scenario
from contraflow.reports import words
from contraflow.reports.corridors import reversal_summary, saving_sentence
from contraflow.reports.posts import post_count, posts_sentence

from ..fields import bound
from .answers import Answer
from .widgets import note, setup_field, table
from .workspace import Workspace

USUAL_SLACK = 0.01


def show_staffing(space: Workspace, answer: Answer) -> None:
    scenario, optimum, plan = answer.scenario, answer.optimum, answer.plan
    assert scenario and optimum and plan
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
    note(posts_sentence(scenario, plan), "sentence")
    if is_on and answer.final:
        sentence, rows = _comparison(scenario, optimum, plan)
        table(rows)
        note(sentence)


@lru_cache(maxsize=16)
def _comparison(scenario: Scenario, optimum: Plan, fewest: Plan) -> tuple[str, list[list[str]]]:
    versions = {"Pure optimum": optimum, "Fewest reversals": fewest}
    times = words.durations(scenario.network, [plan.quickest_time for plan in versions.values()])
    rows = [
        [name, reversal_summary(scenario, plan), str(post_count(scenario, plan)), time]
        for (name, plan), time in zip(versions.items(), times, strict=True)
    ]
    return saving_sentence(scenario, optimum, fewest), [["", "Reverses", "Posts", "All out in"], *rows]
