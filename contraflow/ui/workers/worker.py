"""The server's hold on one worker."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from contraflow.model import Front, Scenario

from .wire import READY, STOP, FrontReader, Question, fields_of, send

STOP_TICK_SECONDS = 0.05


class WorkerLost(Exception):
    """Its process could not be started, or has ended."""


class Worker:
    """Making one waits until its process has loaded the solver. It takes one search at a time."""

    def __init__(self) -> None:
        # Not `multiprocessing`, whose children would run the page's script again.
        settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", str(__package__)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | settings,
                # Ctrl-C is for the server. A worker ends when its input does.
                process_group=0,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise WorkerLost(error) from error
        assert self.process.stdin and self.process.stdout
        self._questions, self._replies = self.process.stdin, self.process.stdout
        self._network = ""
        """The fingerprint of the one that it holds."""
        with self._talking():
            if pickle.load(self._replies) != READY:
                raise EOFError

    def solve(
        self,
        scenario: Scenario,
        *,
        tolerance: float,
        time_limit: float | None,
        stop: threading.Event,
        on_progress: Callable[[Front], None],
    ) -> Front:
        """As `solver.solve`."""
        network = scenario.network
        new_network = None if network.fingerprint == self._network else fields_of(network)
        self._network = network.fingerprint
        with self._talking():
            send(self._questions, Question(new_network, fields_of(scenario), tolerance, time_limit))
            reader = FrontReader(self._replies, scenario)
            with self._passing_on(stop):
                while isinstance(reply := reader.load(), Front) and reply.status == "searching":
                    on_progress(reply)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def close(self) -> None:
        for pipe in (self._questions, self._replies):
            with suppress(OSError):
                pipe.close()
        self.process.kill()
        self.process.wait()

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """After any fault the pipes may hold half a message, which must not pass for the next answer."""
        try:
            yield
        except Exception as error:
            self.close()
            raise WorkerLost(f"{error!r}, exit code {self.process.returncode}") from error

    @contextmanager
    def _passing_on(self, stop: threading.Event) -> Iterator[None]:
        """A thread does it, since Windows cannot wait on a pipe with a timeout."""
        ended = threading.Event()

        def watch() -> None:
            while not stop.is_set():
                if ended.wait(STOP_TICK_SECONDS):
                    return
            with suppress(OSError):
                send(self._questions, STOP)

        watcher = threading.Thread(target=watch, name="contraflow-stop", daemon=True)
        watcher.start()
        try:
            yield
        finally:
            ended.set()
            # A late Stop would end the next user's search.
            watcher.join()
