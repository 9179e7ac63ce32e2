"""The answer, beside the map: the headline, and one tab for each question about the plan."""

import time

import streamlit as st

from contraflow import solver
from contraflow.model import Front, Plan
from contraflow.reports import words

from .. import text
from . import lists, trade_off
from .answers import Answer
from .widgets import bound, note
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
POLL_SECONDS = 0.25
# Redrawing for every new plan would take the page's time from the search.
REDRAW_SECONDS = 0.7
_STEPS = {
    "danger": "the danger area (source), which everyone has to leave",
    "safe": "the safe area (sink), where they go",
    "depot": "the responders' depot, from which a road into the danger area stays open",
}


def show_panel(space: Workspace, answer: Answer) -> None:
    setup = space.setup
    st.html(
        f'<h1 class="scenario">{text.html(setup.title or space.network.name or "Evacuation")}</h1>'
        f'<p class="note one-line" title="{text.html(setup.description)}">{text.html(setup.description)}</p>'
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
            st.html('<div class="waiting"><i></i><i></i><i></i><i></i></div>')
    with st.container(key="standing", gap="xxsmall"):
        _status(space, answer)
        note(words.LIMITS)


def _first_steps(space: Workspace) -> None:
    styles = {role: "" if getattr(space.setup, role) in ((), None) else "done" for role in _STEPS}
    items = "".join(f'<li class="{styles[role]}">Place {step}.</li>' for role, step in _STEPS.items())
    st.html(f'<p class="sentence">Three clicks on the map give an answer.</p><ol class="steps">{items}</ol>')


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


def _status(space: Workspace, answer: Answer) -> None:
    search, front = answer.search, answer.front
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        if search and answer.searching:
            sentence = words.gap_sentence(front) if front else _waiting_for(search.queued)
            st.html(f'<p class="status" role="status" data-status="searching">{text.html(sentence)}</p>')
            st.button("Stop", key="stop", on_click=search.stop.set, disabled=not solver.is_warm())
        elif front:
            sentence = words.gap_sentence(front)
            st.html(f'<p class="status" data-status="{front.status}">{text.html(sentence)}</p>')
        if search and not answer.searching and not (front.proven if front else not search.stop.is_set()):
            st.button("Search again", key="search-again", on_click=space.answers.search_again)
    if space.answers.unfinished:
        with st.container(key="unseen-watch"):
            _watch(space, answer, time.monotonic(), solver.is_warm())


def _waiting_for(queued: bool) -> str:
    if not solver.is_warm():
        return (
            "Getting the solver ready. The very first start compiles it for this computer, which takes "
            "about half a minute; later starts do not."
        )
    return "Waiting for other users' searches…" if queued else "Searching for the first plan…"


@st.fragment(run_every=POLL_SECONDS)
def _watch(space: Workspace, drawn: Answer, drawn_at: float, was_warm: bool) -> None:
    """Redraws the page when the work in the background has something new to show."""
    # The first call is part of drawing the page, which must not wait.
    if st.session_state.get("watched") != drawn_at:
        st.session_state["watched"] = drawn_at
        return
    tasks = space.answers.unfinished
    if not tasks or tasks[0].wait(0.8 * POLL_SECONDS) or any(task.done for task in tasks):
        st.rerun()
    found = drawn.search.result if drawn.search and drawn.searching else None
    is_news = found is not None and (drawn.front is None or found.plans is not drawn.front.plans)
    is_due = drawn.front is None or time.monotonic() - drawn_at > REDRAW_SECONDS
    if (is_news and is_due) or solver.is_warm() != was_warm:
        st.rerun()
