"""A plan and no contraflow, each in three ways and with any number of seeds."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial

from ..model import Flow, Plan, Scenario, ScenarioError
from ..model.simulated import BEHAVIOURS, Behaviour, Case, Run, Simulation
from .demand import vehicle_count
from .limits import MOST_SEEDS, Limits, too_large, why_not
from .process import Simulator
from .trial import trials_of

_line: list[object] = []
_moved_up = threading.Condition()


@dataclass(frozen=True)
class Progress:
    so_far: Simulation
    ahead: int = 0
    """The simulations that have their turn before this one."""
    running: tuple[Case, Behaviour] | None = None
    vehicles: int = 1
    vehicles_out: int = 0

    @property
    def share(self) -> float:
        return (len(self.so_far.runs) + self.vehicles_out / self.vehicles) / self.so_far.expected


def simulate(
    scenario: Scenario,
    plan: Plan,
    no_contraflow: Flow | None,
    *,
    seeds: int = 1,
    limits: Limits | None = None,
    stop: threading.Event | None = None,
    on_progress: Callable[[Progress], None] = lambda progress: None,
) -> Simulation:
    """Waits until earlier calls have ended. Setting `stop` returns the runs that are finished by then."""
    if reason := why_not(scenario):
        raise ScenarioError(reason)
    if not 1 <= seeds <= MOST_SEEDS:
        raise ScenarioError(f"{seeds} seeds were asked for. Use 1 to {MOST_SEEDS}.")
    limits, stop = limits or Limits.from_environment(), stop or threading.Event()
    trials, vehicles = trials_of(scenario, plan, no_contraflow), vehicle_count(scenario)
    wanted = [(case, way, seed) for seed in range(1, seeds + 1) for way in BEHAVIOURS for case in trials]
    if problem := too_large(vehicles, trials["plan"].longest):
        return Simulation(
            tuple(Run(*each, vehicles, 0, "too_large", problem) for each in wanted), len(wanted)
        )

    found = Simulation((), len(wanted))

    def report(running: tuple[Case, Behaviour], out: int) -> None:
        on_progress(Progress(found, 0, running, vehicles, out))

    with (
        _turn(stop, lambda ahead: on_progress(Progress(found, ahead))),
        closing(Simulator(trials, limits, stop)) as simulator,
    ):
        for case, behaviour, seed in wanted:
            report((case, behaviour), 0)
            first = next(iter(found.runs_of(case, behaviour)), None)
            if first and first.ending in ("time_limit", "memory_limit"):
                # Another seed would only keep everybody waiting as long again.
                found = replace(found, expected=found.expected - 1)
                continue
            run = simulator.run(case, behaviour, seed, seed == 1, partial(report, (case, behaviour)))
            if run is None:
                break
            found = replace(found, runs=(*found.runs, run))
    return found


@contextmanager
def _turn(stop: threading.Event, on_waiting: Callable[[int], None]) -> Iterator[None]:
    """First come, first served. The wait also ends when `stop` is set."""
    ticket = object()
    with _moved_up:
        _line.append(ticket)
    try:
        while (ahead := _line.index(ticket)) and not stop.is_set():
            on_waiting(ahead)
            with _moved_up:
                _moved_up.wait(0.1)
        yield
    finally:
        with _moved_up:
            _line.remove(ticket)
            _moved_up.notify_all()
