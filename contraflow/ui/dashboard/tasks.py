"""Work that runs beside the page, shared by all users who ask the same."""

import sys
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar
from weakref import WeakSet, WeakValueDictionary

from contraflow.model import ContraflowError, ScenarioError
from contraflow.model.errors import Blame, blamed_by

from .. import workers
from ..shell import explain

Result = TypeVar("Result")

# Bounds the solver's memory when a whole room clicks at once. It is more than most machines have cores,
# so that a few hard scenarios do not keep the easy ones waiting.
MOST_AT_ONCE = 6
# What refines an answer has slots of its own, so that it never keeps anybody's first plans waiting.
MOST_EXTRAS_AT_ONCE = 2
SEARCHES = threading.BoundedSemaphore(MOST_AT_ONCE)
EXTRAS = threading.BoundedSemaphore(MOST_EXTRAS_AT_ONCE)
KEPT_FOR_NEWCOMERS = 12
GIVING_WAY_SECONDS = 8.0
# Short searches end sooner on average if they take turns than if they share a core.
MOST_FRESH, FRESH_SECONDS = max(2, workers.COUNT), 2.0

# A page gives up the interpreter hundreds of times while it is drawn, and waits this long each time to get
# it back from a busy search. Python's default is five times as long.
sys.setswitchinterval(0.001)


class Task(Generic[Result]):
    """Starts `work` in a thread. It may watch the task's `stop` and `publish` early results."""

    def __init__(
        self, work: Callable[["Task[Result]"], Result] | None, slots: threading.Semaphore = SEARCHES
    ) -> None:
        self.result: Result | None = None
        self.problem: str | None = None
        self.blames: Blame | None = None
        self.stop = threading.Event()
        self.queued = True
        self.news = 0
        """Counts the results so far."""
        self.cut_short = False
        """Whether running it again might give more."""
        self.users: WeakSet[Any] = WeakSet()
        self._created = self._begun = time.monotonic()
        self._done = threading.Event()
        if work is not None:
            if slots is SEARCHES:
                _searches.append(self)
            threading.Thread(
                target=self._run, args=(work, slots), name="contraflow-task", daemon=True
            ).start()

    @classmethod
    def stopped_at(cls, result: Result | None) -> "Task[Result]":
        """What one user keeps of a task that they have stopped, and that may go on for others."""
        task = cls(None)
        task.result, task.queued, task.cut_short = result, False, True
        task.stop.set()
        task._done.set()
        return task

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def age(self) -> float:
        return time.monotonic() - self._created

    @property
    def running_for(self) -> float:
        return 0.0 if self.queued else time.monotonic() - self._begun

    def wait(self, seconds: float | None = None) -> bool:
        return self._done.wait(seconds)

    def publish(self, result: Result) -> None:
        self.result = result
        self.news += 1

    def _run(self, work: Callable[["Task[Result]"], Result], slots: threading.Semaphore) -> None:
        try:
            while not (_is_turn_of(self) and slots.acquire(blocking=False)):
                if self.stop.wait(0.04):
                    raise ScenarioError("The search was stopped before it had begun.")
            try:
                self._begun, self.queued = time.monotonic(), False
                self.publish(work(self))
            finally:
                slots.release()
        except Exception as error:
            if not self.stop.is_set() or isinstance(error, ContraflowError):
                self.blames, self.problem = blamed_by(error), explain(error)
            self.result, self.cut_short = None, True
        finally:
            if slots is SEARCHES:
                _searches.remove(self)
            self.cut_short |= self.stop.is_set()
            self._done.set()


_lock = threading.Lock()
_searches: list[Task[Any]] = []
"""The unfinished ones, in the order in which they were asked for."""
_shared: WeakValueDictionary[Hashable, Task[Any]] = WeakValueDictionary()
_for_newcomers: dict[Hashable, Task[Any]] = {}


def _fresh_searches() -> list[Task[Any]]:
    return [each for each in list(_searches) if each.running_for < FRESH_SECONDS]


def _is_turn_of(task: Task[Any]) -> bool:
    return task not in _fresh_searches()[MOST_FRESH:]


def join(
    user: object, key: Hashable, work: Callable[[Task[Result]], Result], slots: threading.Semaphore
) -> Task[Result]:
    """The task that somebody already holds under this key, or a new one. The key must hold all inputs."""
    with _lock:
        task = _shared.get(key)
        if task is None or task.cut_short or task.stop.is_set():
            task = _shared[key] = Task(work, slots)
        task.users.add(user)
        return task


def leave(user: object, task: Task[Any]) -> None:
    """The last user to leave an unfinished task stops it."""
    with _lock:
        task.users.discard(user)
        if not (task.users or task.done):
            task.stop.set()


def keep_for_newcomers(key: Hashable, task: Task[Any]) -> None:
    """Other tasks last only for as long as a user holds them."""
    with _lock:
        _for_newcomers.pop(key, None)
        _for_newcomers[key] = task
        if len(_for_newcomers) > KEPT_FOR_NEWCOMERS:
            del _for_newcomers[next(iter(_for_newcomers))]


class GivingWay(threading.Event):
    """A task's `stop`, for work that refines an answer. Asking whether it is set pauses the work for searches
    that have just begun: in a full room, first plans come before refinements."""

    def __init__(self, task: Task[Any]) -> None:
        super().__init__()
        self._task, self._news, self._paused = task, task.news, 0.0

    def is_set(self) -> bool:
        task = self._task
        # The pauses from one result to the next are limited, so that the work ends in any room.
        if task.news != self._news:
            self._news, self._paused = task.news, 0.0
        while _fresh_searches() and self._paused < GIVING_WAY_SECONDS and not task.stop.wait(0.1):
            self._paused += 0.1
        return task.stop.is_set()
