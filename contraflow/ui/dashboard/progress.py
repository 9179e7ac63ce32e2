"""How far the search has come, and redrawing the page when it has come further."""

import time

import streamlit as st

from contraflow import solver
from contraflow.reports import words

from .. import text
from .answers import QUIET_SECONDS, Answer
from .workspace import Workspace

POLL_SECONDS = 0.25
# Redrawing for every new plan would take the time from the search. The pause grows in a long one.
REDRAW_SECONDS = 0.7
COMPILING = (
    "Getting the solver ready. The very first start compiles it for this computer, which takes about half "
    "a minute; later starts do not."
)


def show_status(space: Workspace, answer: Answer) -> None:
    search, front = answer.search, answer.front
    if search is None:
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        if answer.searching:
            show_activity(words.gap_sentence(front) if front else "No plan yet.", "searching")
            st.button("Stop", "stop", on_click=search.stop.set, disabled=not solver.is_warm())
            return
        if front:
            show_activity(words.gap_sentence(front), front.status)
        if not front.proven if front else search.stop.is_set():
            st.button("Search again", "search-again", on_click=space.answers.search_again)


def show_waiting(answer: Answer) -> None:
    """Stands in for the figures until there is a first plan."""
    if not solver.is_warm():
        sentence = COMPILING
    elif answer.search and answer.search.queued:
        sentence = "Waiting for other users' searches to finish…"
    else:
        sentence = "Searching for the first plan…"
    st.html(f'<div class="waiting"><p role="status">{text.html(sentence)}</p><i></i><i></i><i></i></div>')


def show_activity(sentence: str, status: str = "busy") -> None:
    st.html(f'<p class="status" role="status" data-status="{status}">{text.html(sentence)}</p>')


def redraw_on_news(space: Workspace, drawn: Answer) -> None:
    """Call last: it watches the tasks that were unfinished while the page was drawn."""
    tasks, drawn_at, was_warm = list(space.answers.unfinished), time.monotonic(), solver.is_warm()
    is_drawing = True

    @st.fragment(run_every=POLL_SECONDS if tasks else None)
    def watch() -> None:
        if is_drawing or not tasks:
            return
        if tasks[0].wait(0.8 * POLL_SECONDS) or any(task.done for task in tasks):
            st.rerun()
        search = drawn.search
        found = search.result if search and drawn.searching and search.age > QUIET_SECONDS else None
        is_news = found is not None and found.solve_seconds != (drawn.front and drawn.front.solve_seconds)
        pause = max(REDRAW_SECONDS, search.age / 8 if search else 0)
        is_due = drawn.front is None or time.monotonic() - drawn_at > pause
        if (is_news and is_due) or solver.is_warm() != was_warm:
            st.rerun()

    watch()
    is_drawing = False
    space.answers.page_drawn.set()
