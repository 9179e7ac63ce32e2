"""Which process searches: a worker if one is free, or else the server's own."""

import logging
import threading
from collections.abc import Callable
from typing import Any

import psutil

from contraflow import solver
from contraflow.model import Front, Scenario

from .worker import Worker, WorkerLost

# Each holds about 250 MB. With more, drawing the pages would set the pace.
MOST_WORKERS = 3
# A worker holds a copy of the network.
MOST_ARCS = 200_000

_log = logging.getLogger(__name__)


def _worker_count() -> int:
    process = psutil.Process()
    cores = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else psutil.cpu_count() or 1
    return min(cores, MOST_WORKERS) if cores > 1 else 0


class Pool:
    """Its workers start when two searches first run at once, so one user alone pays nothing for them."""

    def __init__(self, size: int) -> None:
        self.idle: list[Worker] = []
        self._unstarted = size
        self._searches: list[threading.Event] = []
        """The `stop` of each that is running."""
        self._lock = threading.Lock()

    def solve(
        self,
        scenario: Scenario,
        *,
        tolerance: float,
        time_limit: float | None,
        stop: threading.Event,
        on_progress: Callable[[Front], None],
    ) -> Front:
        """As `solver.solve`, with the same result wherever it runs."""
        options: dict[str, Any] = {
            "tolerance": tolerance,
            "time_limit": time_limit,
            "stop": stop,
            "on_progress": on_progress,
        }
        with self._lock:
            # Until the server has compiled the solver, every worker would compile it too.
            if solver.is_warm() and any(not each.is_set() for each in self._searches):
                self._start_workers()
            self._searches.append(stop)
            worker = self.idle.pop() if self.idle and scenario.network.arc_count <= MOST_ARCS else None
        try:
            if worker is not None:
                try:
                    return worker.solve(scenario, **options)
                except WorkerLost as error:
                    _log.warning("A worker has ended (%s), so the server searches by itself.", error)
                    worker = None
                    with self._lock:
                        self._unstarted += 1
            return solver.solve(scenario, **options)
        finally:
            with self._lock:
                self._searches.remove(stop)
                if worker is not None:
                    self.idle.append(worker)

    def _start_workers(self) -> None:
        for _ in range(self._unstarted):
            threading.Thread(target=self._add_worker, name="contraflow-worker", daemon=True).start()
        self._unstarted = 0

    def _add_worker(self) -> None:
        try:
            worker = Worker()
        except WorkerLost as error:
            _log.warning("A worker did not start (%s), so a full room will be slower.", error)
            return
        with self._lock:
            self.idle.append(worker)


COUNT = _worker_count()
solve = Pool(COUNT).solve
