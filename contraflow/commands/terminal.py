"""Waiting and writing at a terminal."""

import re
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, nullcontext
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

    start, shown = time.monotonic(), 0
    try:
        with nullcontext() if stop is None else _stopping_on_ctrl_c(stop):
            threading.Thread(target=run, daemon=True).start()
            while not wait([outcome], _TICK_SECONDS).done:
                elapsed = time.monotonic() - start
                if elapsed >= after and sys.stderr.isatty():
                    line = f"{elapsed:.0f} s  {printable(status())}"[: shutil.get_terminal_size().columns - 1]
                    print("\r" + line.ljust(shown), end="", file=sys.stderr, flush=True)
                    shown = len(line)
    finally:
        if shown:
            # Two more for the terminal's own ^C.
            print("\r" + " " * (shown + 2) + "\r", end="", file=sys.stderr, flush=True)
    return outcome.result()


@contextmanager
def _stopping_on_ctrl_c(stop: threading.Event) -> Iterator[None]:
    def first_press(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        stop.set()

    usual = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, first_press)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
