"""Waiting and writing at a terminal."""

import re
import shutil
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")

_TICK_SECONDS = 0.1


def printable(text: str) -> str:
    """One line, with no control characters: a name from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def waiting(
    work: Callable[[], T],
    status: Callable[[], str],
    *,
    after: float = 0.3,
    stop: threading.Event | None = None,
) -> T:
    """Do `work`, and on a terminal show `status` once it has taken `after` seconds.

    The first Ctrl-C sets `stop`, if there is one, and lets the work end by itself. The work has its own
    thread because Python hears no signal while compiled code runs.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    start, shown = time.monotonic(), 0
    try:
        while not outcome.done():
            try:
                wait([outcome], _TICK_SECONDS)
                elapsed = time.monotonic() - start
                if elapsed >= after and not outcome.done() and sys.stderr.isatty():
                    line = f"{elapsed:.0f} s  {printable(status())}"[: shutil.get_terminal_size().columns - 1]
                    print(f"\r{line:{max(shown, 1)}}", end="", file=sys.stderr, flush=True)
                    shown = len(line)
            except KeyboardInterrupt:
                if stop is None or stop.is_set():
                    raise
                stop.set()
    finally:
        if shown:
            # Two more for the terminal's own ^C.
            print(f"\r{'':{shown + 2}}\r", end="", file=sys.stderr, flush=True)
    return outcome.result()
