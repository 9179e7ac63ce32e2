"""The answer, beside the map: the headline, and one tab for each question about the plan."""

import streamlit as st

from contraflow.model import Front, Plan
from contraflow.reports import words

from .. import text
from ..fields import bound
from . import lists, trade_off
from .answers import Answer
from .progress import show_status, show_waiting
from .widgets import note
from .workspace import Workspace

CONTROL_TAB = "Control"
TABS = {
    "Trade-off": trade_off.show_trade_off,
    "Reversals": lists.show_reversals,
    "Route": lists.show_route,
    CONTROL_TAB: lists.show_control_points,
    "Bottlenecks": lists.show_bottlenecks,
    "Curve": trade_off.show_curve,
}
_STEPS = {
    "danger": "the danger area (source), which everyone has to leave",
    "safe": "the safe area (sink), where they go",
    "depot": "the responders' depot, from which a road into the danger area stays open",
}


def show_panel(space: Workspace, answer: Answer) -> None:
    setup = space.setup
    about = text.html(setup.description or " ".join(space.network.notes if setup.complete else ()))
    st.html(
        f'<h1 class="scenario">{text.html(setup.title or space.network.name or "Evacuation")}</h1>'
        f'<p class="note brief" title="{about}">{about}</p>'
    )
    with st.container(key="answer", gap="xsmall"):
        if answer.front and answer.plan:
            _headline(answer.front, answer.plan)
            _tabs(space, answer)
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
        note(words.LIMITS)


def _first_steps(space: Workspace) -> None:
    styles = {role: "" if getattr(space.setup, role) in ((), None) else "done" for role in _STEPS}
    items = "".join(f'<li class="{styles[role]}">Place {step}.</li>' for role, step in _STEPS.items())
    st.html(f'<p class="sentence">Three clicks on the map give an answer.</p><ol class="steps">{items}</ol>')
    if space.network.notes:
        note("What was assumed about this network", "sentence")
        for assumed in space.network.notes:
            note(assumed, "plain")
    if (space.network.lanes_guessed | space.network.speed_guessed).any():
        note("Capacity, on the map, shows the guesses. Change them under Network, Assumptions.")


def _headline(front: Front, plan: Plan) -> None:
    network = front.scenario.network
    with st.container(horizontal=True, wrap=False, key="headline"):
        st.metric("Everyone out in", words.duration(network, plan.quickest_time))
        st.metric("Responders drive", words.duration(network, plan.path_length))
    cases = {
        "none": ("No contraflow", front.no_contraflow_time),
        "plan": ("This plan", plan.quickest_time),
        "full": ("Full contraflow", front.full_contraflow_time),
    }
    longest = max(value or 0 for _, value in cases.values()) or 1
    rows = "".join(
        f'<span class="{style}">{label}</span>'
        f'<span><i class="{style}" style="width: {100 * (value or 0) / longest:.1f}%"></i></span>'
        f'<span class="{style}">{words.duration(network, value)}</span>'
        for style, (label, value) in cases.items()
    )
    st.html(f'<div class="bars">{rows}</div>')


def _tabs(space: Workspace, answer: Answer) -> None:
    def switch(label: str) -> None:
        space.tab, space.selection = label, None

    current = space.tab if space.tab in TABS else next(iter(TABS))
    tabs = st.tabs(list(TABS), **bound("tab", current, switch, given_as="default"))
    for tab, show in zip(tabs, TABS.values(), strict=True):
        if tab.open:
            with tab.container(gap="xsmall"):
                show(space, answer)
