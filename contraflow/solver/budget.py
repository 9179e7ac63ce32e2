"""When a search has to end."""

import math
import threading
import time

from contraflow.model.plan import Status


class Interrupted(Exception):
    """Unwinds a search that has to end early. It never leaves the solver."""

    def __init__(self, status: Status) -> None:
        self.status = status


class Budget:
    """A time limit that starts now, and an event by which another thread can stop the search."""

    def __init__(self, time_limit: float | None = None, stop: threading.Event | None = None) -> None:
        self._start = time.perf_counter()
        self._limit = math.inf if time_limit is None else time_limit
        self._stop = stop
        self.grace = 0.0
        """The seconds from the start in which `check` ends nothing."""

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._limit - self.elapsed)

    def spent(self) -> Status | None:
        """Why the search must end now, or None if it may go on."""
        if self._stop is not None and self._stop.is_set():
            return "stopped"
        return None if self.seconds_left else "time_limit"

    def check(self) -> None:
        """Raise `Interrupted` if the search must end now."""
        if (status := self.spent()) and self.elapsed >= self.grace:
            raise Interrupted(status)
