"""One user's search or download: its deadline and progress, and its turn at a shared service."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from ...model import ServiceError

Result = TypeVar("Result")
Progress = Callable[[str, float], None]
"""Called a few times a second, in the caller's thread, with what is going on and the seconds so far."""

DEFAULT_SECONDS = 180.0
TICK_SECONDS = 0.2
OTHER_WAYS = "Try again later, or open a file or a demo."


def deadline_seconds() -> float:
    text = os.environ.get("CONTRAFLOW_DOWNLOAD_SECONDS") or str(DEFAULT_SECONDS)
    try:
        if 0 < float(text) < 86_400:
            return float(text)
    except ValueError:
        pass
    raise ServiceError(f"CONTRAFLOW_DOWNLOAD_SECONDS is '{text}'. Set it to a number of seconds.")


@dataclass
class Service:
    """All users of one server share its allowance, so they take turns."""

    name: str
    title: str
    lock: threading.Lock = field(default_factory=threading.Lock)
    not_before: float = -math.inf

    def rest(self, seconds: float) -> None:
        self.not_before = max(self.not_before, time.monotonic() + seconds)


class Job:
    def __init__(self, service: Service, seconds: float, on_progress: Progress | None) -> None:
        self.service, self.seconds = service, seconds
        self.stage = f"Asking {service.name}"
        self.abandoned = False
        self._on_progress = on_progress
        self._start = time.monotonic()

    @property
    def seconds_left(self) -> float:
        return self._start + self.seconds - time.monotonic()

    def report(self) -> None:
        if self._on_progress:
            self._on_progress(self.stage, time.monotonic() - self._start)

    def _tick(self) -> None:
        if self.seconds_left <= 0:
            raise ServiceError(
                f"{self.service.title} did not deliver within {self.seconds:g} s: it is busy, or the area is "
                f"too large for it. {OTHER_WAYS}"
            )
        self.report()

    @contextmanager
    def turn(self) -> Iterator[None]:
        while not self.service.lock.acquire(timeout=TICK_SECONDS):
            self.stage = f"Waiting for another request to {self.service.name}"
            self._tick()
        try:
            yield
        finally:
            self.service.lock.release()

    def wait_until_rested(self) -> None:
        while (rest := self.service.not_before - time.monotonic()) > 0:
            if rest > self.seconds_left:
                raise ServiceError(f"{self.service.title} is busy for {math.ceil(rest)} s more. {OTHER_WAYS}")
            self.stage = f"{self.service.name} is busy; trying again in {math.ceil(rest)} s"
            self._tick()
            time.sleep(min(rest, TICK_SECONDS))

    def run(self, stage: str, work: Callable[[], Result]) -> Result:
        """The work gets its own thread, since no timeout of osmnx covers a slow look-up or a trickle."""
        future: Future[Result] = Future()

        def in_thread() -> None:
            try:
                future.set_result(work())
            except Exception as error:
                future.set_exception(error)

        self.stage = stage
        self._tick()
        threading.Thread(target=in_thread, name="contraflow-download", daemon=True).start()
        try:
            while not wait([future], timeout=TICK_SECONDS).done:
                self._tick()
        except BaseException:
            self.abandoned = True
            # Its request may be about to leave, and the next must keep its distance.
            self.service.rest(1)
            raise
        return future.result()
