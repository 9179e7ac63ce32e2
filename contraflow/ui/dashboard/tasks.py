"""Work that runs beside the page."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from contraflow.model import ScenarioError

from ..shell import explain

Result = TypeVar("Result")

# Bounds the solver's memory when a whole room clicks at once. It is more than most machines have cores,
# so that a few hard scenarios do not keep the easy ones waiting.
MOST_AT_ONCE = 6
_slots = threading.BoundedSemaphore(MOST_AT_ONCE)

# A page gives up the interpreter hundreds of times while it is drawn, and waits this long each time to get
# it back from a busy search. Python's default is five times as long.
sys.setswitchinterval(0.001)


class Task(Generic[Result]):
    """Starts `work` in a thread. It may watch the task's `stop` and `publish` early results."""

    def __init__(self, work: Callable[["Task[Result]"], Result]) -> None:
        self.result: Result | None = None
        self.problem: str | None = None
        self.stop = threading.Event()
        self.queued = True
        self._created = time.monotonic()
        self._done = threading.Event()
        threading.Thread(target=self._run, args=(work,), name="contraflow-task", daemon=True).start()

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def age(self) -> float:
        return time.monotonic() - self._created

    def wait(self, seconds: float | None = None) -> bool:
        return self._done.wait(seconds)

    def publish(self, result: Result) -> None:
        self.result = result

    def _run(self, work: Callable[["Task[Result]"], Result]) -> None:
        try:
            while not _slots.acquire(timeout=0.1):
                if self.stop.is_set():
                    raise ScenarioError("The search was stopped before it had begun.")
            try:
                self.queued = False
                self.result = work(self)
            finally:
                _slots.release()
        except Exception as error:
            self.result, self.problem = None, explain(error)
        finally:
            self._done.set()
