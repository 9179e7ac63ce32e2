"""The answer, beside the map: the headline, what must be known with it, and the tabs."""

from dataclasses import replace
from functools import lru_cache

import streamlit as st

from contraflow.model import Front, Network, Plan
from contraflow.model.plausibility import doubts
from contraflow.reports import findings, words
from contraflow.reports.cautions import cautions
from contraflow.reports.curves import time_90
from contraflow.reports.memory import remembered
from contraflow.reports.places import road_names

from .. import text
from .answers import Answer
from .progress import show_status, show_waiting
from .tabs import show_tabs
from .widgets import note
from .workspace import Workspace

PURPOSE = (
    "Contraflow means reversing inbound lanes so that a town empties sooner, "
    "here with one route kept open for responders."
)
MOST_ROADS_NAMED = 2
_STEPS = {
    "danger": "the danger area (source), which everyone has to leave",
    "safe": "the safe area (sink), where they go",
    "depot": "the responders' depot, from which a road into the danger area stays open",
}
_cautions = remembered(cautions)


def show_panel(space: Workspace, answer: Answer) -> None:
    setup = space.setup
    title, story = text.html(setup.title or space.network.name or "Evacuation"), text.html(setup.description)
    st.html(
        f'<p class="note purpose-in-panel">{PURPOSE}</p>'
        f'<h1 class="scenario" title="{title}">{title}</h1><p class="note story">{story}</p>'
    )
    with st.container(key="answer", gap="xsmall"):
        if answer.front and answer.plan:
            _headline(space, answer, answer.front, answer.plan)
            show_tabs(space, answer)
        elif answer.problem:
            st.error(text.markdown(answer.problem), icon=":material/error:")
            if space.past:
                st.button("Undo the last change", on_click=space.undo, icon=":material/undo:")
        elif answer.scenario is None:
            _first_steps(space)
        else:
            show_waiting(answer)
    with st.container(key="standing", gap="xxsmall"):
        show_status(space, answer)
        if answer.scenario:
            note(words.one_source_note(answer.scenario) or words.limits(answer.scenario))


def _first_steps(space: Workspace) -> None:
    items = "".join(
        f'<li class="{"" if role in space.missing else "done"}">Place {step}.</li>'
        for role, step in _STEPS.items()
    )
    st.html(
        f'<p class="sentence">Three clicks on the map give an answer.</p><ol class="steps">{items}</ol>'
        + _doubts(space.network)
    )
    if space.network.notes:
        note("What was assumed about this network", "sentence")
        for assumed in space.network.notes:
            note(assumed, "plain")
    if (space.network.lanes_guessed | space.network.speed_guessed).any():
        note("The map can show the capacities, with the guesses. Change them under Network, Assumptions.")


def _headline(space: Workspace, answer: Answer, front: Front, plan: Plan) -> None:
    scenario, network = front.scenario, space.network
    with st.container(horizontal=True, wrap=False, key="headline", gap="xsmall"):
        st.metric("90% out in", words.duration(network, time_90(scenario, plan.flow)))
        everyone = "The rest out in" if scenario.stranded else "Everyone out in"
        st.metric(everyone, words.duration(network, plan.quickest_time))
        st.metric("Responders drive", words.duration(network, plan.path_length))
    left_out = replace(answer.people, stranded=0).left_out if answer.people else ()
    warned = [findings.stranded_sentence(scenario, space.setup), *left_out, *_cautions(scenario, plan)]
    told = [
        findings.readiness_sentence(front, plan),
        _set_up(space, answer),
        _closures(network, space.setup.closed_arcs),
    ]
    flags = [_flag(each, "warning") for each in warned if each] + [
        _flag(each, "finding") for each in told if each
    ]
    name = "Pure optimum" if answer.optimum_stands_in else "This plan"
    st.html(_bars(front, plan, name) + "".join(flags) + _doubts(network))


def _set_up(space: Workspace, answer: Answer) -> str:
    front, plan, version = answer.front, answer.plan, answer.version
    if not (front and plan and answer.final) or space.setup.posts == 0:
        return ""
    unreversed = next((each for each in (version.curve if version else ()) if not each.reversed_arcs), None)
    return findings.set_up_sentence(front, plan, space.setup.set_up, unreversed)


def _bars(front: Front, plan: Plan, name: str) -> str:
    cases = {
        "none": ("No contraflow", front.no_contraflow_time),
        "plan": (name, plan.quickest_time),
        "full": ("Full contraflow", front.full_contraflow_time),
    }
    longest = max(value or 0 for _, value in cases.values()) or 1
    rows = "".join(
        f'<span class="{style}">{label}</span>'
        f'<span><i class="{style}" style="width: {100 * (value or 0) / longest:.1f}%"></i></span>'
        f'<span class="{style}">{words.duration(front.scenario.network, value)}</span>'
        for style, (label, value) in cases.items()
    )
    return f'<div class="bars">{rows}</div>'


def _flag(sentence: str, style: str) -> str:
    return f'<p class="flag {style}">{text.html(sentence)}</p>'


def _doubts(network: Network) -> str:
    """The first is always in view. The rest would push the answer off the screen."""
    first, *others = [_flag(each, "warning") for each in doubts(network)] or [""]
    summary = f"<summary>{words.count(len(others), 'more doubt')} about this network</summary>"
    return first + f'<details class="doubts">{summary}{"".join(others)}</details>' * bool(others)


@lru_cache(maxsize=16)
def _closures(network: Network, arcs: tuple[int, ...]) -> str:
    names = road_names(network, arcs) if arcs else []
    more = f"; and {len(names) - MOST_ROADS_NAMED} more" * (len(names) > MOST_ROADS_NAMED)
    return f"Closed: {'; '.join(names[:MOST_ROADS_NAMED])}{more}." * bool(names)
