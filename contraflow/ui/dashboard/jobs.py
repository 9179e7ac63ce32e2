"""The tasks that one user holds."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakSet

from . import tasks
from .tasks import Task

Result = TypeVar("Result")

# Most tasks end within this time, and are then drawn in one go, with no flicker of "searching".
PATIENCE_SECONDS = 0.12
# A result takes megabytes, so in a full room each user keeps fewer: at least enough for one Undo.
MOST_KEPT, FEWEST_KEPT, KEPT_BY_ALL = 5, 2, 30

_everybody: WeakSet["Jobs"] = WeakSet()


def _kept_of_a_kind() -> int:
    return min(max(KEPT_BY_ALL // max(len(_everybody), 1), FEWEST_KEPT), MOST_KEPT)


class Jobs:
    """One task of each kind runs at a time. Recent results are kept, so that Undo is instant."""

    def __init__(self) -> None:
        self._held: dict[str, dict[Hashable, Task[Any]]] = {}
        self.unfinished: dict[Task[Any], int | None] = {}
        """The tasks that were still running when the page last asked for them, with their news by then."""
        self.is_newcomer = False
        _everybody.add(self)

    def task(
        self, kind: str, inputs: Hashable, work: Callable[[Task[Result]], Result], *, early: bool = True
    ) -> Task[Result]:
        """Starts `work` unless some user has it under way for the same inputs.

        The page is drawn again when the task ends, and with `early` when it publishes a result. To tell
        whether a result is final, ask whether the task is in `unfinished`: `done` may change meanwhile.
        """
        held = self._held.setdefault(kind, {})
        task = held.pop(inputs, None)
        self._drop_incomplete(held)
        slots = tasks.SEARCHES if kind == "search" else tasks.EXTRAS
        task = held[inputs] = task or tasks.join(self, (kind, inputs), work, slots)
        for oldest in list(held)[: -_kept_of_a_kind()]:
            held.pop(oldest, None)
        if self.is_newcomer:
            tasks.keep_for_newcomers((kind, inputs), task)
        if task in self.unfinished or not task.wait(max(0.0, PATIENCE_SECONDS - task.age)):
            self.unfinished[task] = task.news if early else self.unfinished.get(task)
        return task

    def stop(self) -> None:
        """Keep what has been found so far. It takes no time, since it does not wait for the solver."""
        for held in list(self._held.values()):
            for inputs, task in list(held.items()):
                if not task.done:
                    held[inputs] = Task.stopped_at(task.result)
                    tasks.leave(self, task)

    def drop_incomplete(self) -> None:
        """Only what ran to its end is worth coming back to."""
        for held in list(self._held.values()):
            self._drop_incomplete(held)

    def forget(self) -> None:
        self.drop_incomplete()
        self._held = {}

    def _drop_incomplete(self, held: dict[Hashable, Task[Any]]) -> None:
        for inputs, task in list(held.items()):
            if task.cut_short or not task.done:
                held.pop(inputs, None)
                tasks.leave(self, task)
