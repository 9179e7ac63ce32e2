"""The simulator in a process of its own, which is watched and can be ended at any moment.

UXsim never releases the interpreter, so a thread would freeze the page for every user.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

import psutil

from ..model.simulated import Behaviour, Case, Ending, Run
from .demand import vehicle_count
from .limits import Limits, still_inside
from .trial import Trial

_TICK_SECONDS = 0.05
_SMALLER = "Try fewer vehicles or a smaller danger area."


class Simulator:
    """The process is started for the first run, and again after one that had to be ended."""

    def __init__(self, trials: Mapping[Case, Trial], limits: Limits, stop: threading.Event) -> None:
        self._trials, self._limits, self._stop = trials, limits, stop
        self._child: _Child | None = None

    def run(
        self, case: Case, behaviour: Behaviour, seed: int, traced: bool, on_progress: Callable[[int], None]
    ) -> Run | None:
        """None if it was stopped. Progress is the number of vehicles that are out."""
        if self._stop.is_set():
            return None
        child = self._child = self._child or _Child(dict(self._trials))
        child.requests.put((case, behaviour, seed, traced))
        limits, vehicles, out = self._limits, vehicle_count(self._trials[case].scenario), 0
        deadline = time.monotonic() + limits.seconds

        def ended(ending: Ending, cause: str, remedy: str) -> Run:
            self.close()
            problem = f"{cause}, and {still_inside(vehicles, out)}. {remedy}"
            return Run(case, behaviour, seed, vehicles, out, ending, problem)

        while not self._stop.is_set():
            answer = child.answer()
            if isinstance(answer, Run):
                return answer
            if isinstance(answer, int):
                on_progress(out := answer)
            if isinstance(answer, MemoryError) or child.megabytes() > limits.megabytes:
                cause = f"The simulator reached its limit of {limits.megabytes:,.0f} MB of memory"
                return ended("memory_limit", cause, _SMALLER)
            if isinstance(answer, RuntimeError):
                return ended("killed", f"The simulator failed with {answer}", "Please report this.")
            if isinstance(answer, EOFError):
                return ended("killed", "The simulator's process was ended from outside", "Try again.")
            if time.monotonic() > deadline:
                return ended(
                    "time_limit", f"The simulator reached its limit of {limits.seconds:g} s", _SMALLER
                )
        return None

    def close(self) -> None:
        if self._child:
            self._child.kill()
        self._child = None


class _Child:
    """Threads do the reading and writing, since Windows cannot wait on a pipe with a timeout."""

    def __init__(self, trials: dict[Case, Trial]) -> None:
        # Not `multiprocessing`, whose children would run the page's script again.
        paths = filter(None, (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")))
        settings = {"PYTHONPATH": os.pathsep.join(paths), "MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1"}
        self._process = psutil.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
            # Ctrl-C is for the parent, which would else take the child's end for a crash.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.requests: queue.SimpleQueue[object] = queue.SimpleQueue()
        self.requests.put(trials)
        self._answers: queue.SimpleQueue[object] = queue.SimpleQueue()
        for pump in (self._write, self._read):
            threading.Thread(target=pump, name="contraflow-simulator", daemon=True).start()

    def answer(self) -> object:
        """None if there is none within a moment; an EOFError if there will never be one."""
        try:
            return self._answers.get(timeout=_TICK_SECONDS)
        except queue.Empty:
            return None

    def megabytes(self) -> float:
        try:
            return sum(each.memory_info().rss for each in self._family()) / 1e6
        except psutil.Error:
            return 0.0

    def kill(self) -> None:
        with suppress(psutil.Error):
            for each in self._family():
                each.kill()
        self._process.wait()
        self.requests.put(None)

    def _family(self) -> list[psutil.Process]:
        # On Windows a virtual environment's python.exe only launches the real one.
        return [*(self._process.children() if sys.platform == "win32" else ()), self._process]

    def _write(self) -> None:
        with suppress(OSError), self._process.stdin as pipe:
            while (request := self.requests.get()) is not None:
                pickle.dump(request, pipe)
                pipe.flush()

    def _read(self) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                self._answers.put(pickle.load(pipe))
        self._answers.put(EOFError())
