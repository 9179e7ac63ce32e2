"""A search or a download in the background, with its progress and a way to cancel it.

It needs a thread, because a click inside a dialog does not interrupt the script that is running.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

import streamlit as st

from contraflow.readers.osm.job import Progress

from .. import text

# The bar is half full after this long. Nobody knows how long a server will take, so it never fills.
TYPICAL_SECONDS = 10
POLL_SECONDS = 0.4
# Unwatched for this long, its dialog was closed, and its result must not replace the user's work.
FORGOTTEN_SECONDS = 5


class _Cancelled(Exception):
    pass


class _Task:
    def __init__(self, work: Callable[[Progress], Any]) -> None:
        self.future: Future[Any] = Future()
        self.stage = "Starting"
        self.started = self.watched = time.monotonic()
        self.cancelled = self.announced = False
        threading.Thread(target=self._run, args=(work,), name="contraflow-loading", daemon=True).start()

    def _run(self, work: Callable[[Progress], Any]) -> None:
        try:
            self.future.set_result(work(self._on_progress))
        except Exception as error:
            self.future.set_exception(error)

    def _on_progress(self, stage: str, _: float) -> None:
        if self.cancelled:
            raise _Cancelled
        self.stage = stage


def start(key: str, work: Callable[[Progress], Any]) -> None:
    if earlier := st.session_state.get(f"task-{key}"):
        earlier.cancelled = True
    task = st.session_state[f"task-{key}"] = _Task(work)
    wait([task.future], timeout=POLL_SECONDS)  # what is in the cache needs no bar


def is_pending(key: str) -> bool:
    return f"task-{key}" in st.session_state


def outcome(key: str) -> Any:
    """The work's result or its error, in one run only. Until then it shows the progress and gives None."""
    task: _Task | None = st.session_state.get(f"task-{key}")
    if task is None:
        return None
    if not (task.future.done() or task.cancelled):
        _watch(key, task)
        return None
    del st.session_state[f"task-{key}"]
    if task.cancelled:
        st.info("Cancelled. Nothing has changed.", icon=":material/cancel:")
    elif task.announced or time.monotonic() - task.watched < FORGOTTEN_SECONDS:
        return task.future.result()
    return None


@st.fragment(run_every=POLL_SECONDS)
def _watch(key: str, task: _Task) -> None:
    task.watched = time.monotonic()
    seconds = task.watched - task.started
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        st.progress(seconds / (seconds + TYPICAL_SECONDS), text.markdown(f"{task.stage} ({seconds:.0f} s)"))
        task.cancelled |= st.button("Cancel", key=f"{key}-cancel", icon=":material/close:")
    if task.cancelled or task.future.done():
        task.announced = True
        st.rerun()
