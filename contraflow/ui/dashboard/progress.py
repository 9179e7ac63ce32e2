"""How far the search has come, and redrawing the page when it has come further."""

import time
from collections.abc import Callable

import streamlit as st
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState, get_script_run_ctx

from contraflow.reports import words

from .. import text
from ..shell import guard
from .answers import QUIET_SECONDS, Answer
from .widgets import note
from .workspace import Workspace

# Starting a poll costs the server milliseconds, which adds up in a room. So each one stays a while.
POLL_SECONDS, WATCH_SECONDS = 0.25, 1.5
DIALOG_POLL_SECONDS = 0.7
# Redrawing for every new plan would take the time from the search. The pause grows in a long one.
REDRAW_SECONDS = 0.7
COMPILING = (
    "Getting the solver ready. The very first start compiles it for this computer, which takes about "
    "a minute; later starts do not."
)


def show_status(space: Workspace, answer: Answer) -> None:
    search, front, version, jobs = answer.search, answer.front, answer.version, space.answers.jobs
    if search is None:
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        if answer.searching:
            show_activity(words.gap_sentence(front, brief=True) if front else "No plan yet.", "searching")
        elif version and version.pending:
            show_activity(f"{version.pending}…", "refining")
        elif version and version.problem:
            show_activity(f"{version.problem} The pure optimum is shown.", "failed")
        elif front:
            is_cut = bool(version and version.stopped and front.proven)
            sentence = "Stopped early. " * is_cut + words.gap_sentence(front, answer.plan, brief=True)
            show_activity(sentence, "stopped" if is_cut else front.status)
        if not answer.final:
            st.button("Stop", "stop", on_click=jobs.stop, disabled=answer.is_compiling)
        elif (version and version.stopped) or (not front.proven if front else search.stop.is_set()):
            st.button("Search again", "search-again", on_click=jobs.drop_incomplete)


def show_waiting(answer: Answer) -> None:
    """Stands in for the figures until there is a first plan."""
    if not answer.searching:
        note("The search was stopped before it had found a plan.", "sentence")
        return
    if answer.is_compiling:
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
    tasks, drawn_at, was_compiling = dict(space.answers.jobs.unfinished), time.monotonic(), drawn.is_compiling
    if drawn.searching and drawn.search and drawn.front is None:
        # Its early plans, if it has any, were held back.
        tasks[drawn.search] = 0
    is_drawing = True

    def has_news() -> bool:
        if any(task.done for task in tasks) or drawn.is_compiling != was_compiling:
            return True
        early = [task.running_for for task, news in tasks.items() if news not in (None, task.news)]
        pause = max(REDRAW_SECONDS, max(early, default=0) / 8) if drawn.front else 0
        return max(early, default=0) > QUIET_SECONDS and time.monotonic() - drawn_at > pause

    @st.fragment(run_every=POLL_SECONDS if tasks else None)
    def watch() -> None:
        if is_drawing or not tasks:
            return
        # A click on the page ends this run, but one in a dialog has to wait for it.
        until = time.monotonic() + (0 if space.dialog else WATCH_SECONDS)
        while not has_news():
            if time.monotonic() >= until:
                return
            next(iter(tasks)).wait(0.1)
        st.rerun()

    watch()
    is_drawing = False


def redraw_until_final(space: Workspace, draw: Callable[[Answer], None]) -> None:
    """For a part of a dialog that depends on the answer, while the page behind it stands still."""
    is_polled = not space.answer().final

    @st.fragment(run_every=DIALOG_POLL_SECONDS if is_polled else None)
    def part() -> None:
        with guard():
            draw(answer := space.answer())
            if is_polled and answer.final:
                _stop_polling()

    part()


def _stop_polling() -> None:
    """Streamlit has no public way for a fragment to end its own `run_every`."""
    if (context := get_script_run_ctx()) and (fragment := ThreadState.get().fragment_id):
        message = ForwardMsg()
        message.stop_auto_rerun.fragment_ids.append(fragment)
        context.enqueue(message)
