"""What a traffic simulator made of a plan, and of no contraflow."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from .arrays import Floats
from .trips import Trips

Case = Literal["plan", "no_contraflow"]
Behaviour = Literal["as_planned", "unstaged", "own_routes"]
CASES: tuple[Case, ...] = ("plan", "no_contraflow")
BEHAVIOURS: tuple[Behaviour, ...] = ("as_planned", "unstaged", "own_routes")
Ending = Literal["all_out", "gridlock", "no_way_out", "too_large", "time_limit", "memory_limit", "killed"]


@dataclass(frozen=True, eq=False)
class Run:
    """One simulated evacuation. Unless everyone got out, it has a `problem` and no times."""

    case: Case
    behaviour: Behaviour
    seed: int
    vehicles: int
    vehicles_out: int
    ending: Ending = "all_out"
    problem: str | None = None
    """A sentence for the user, with the number of vehicles still inside."""
    arrivals: Floats = field(default_factory=lambda: np.empty(0))
    """Rising. It is empty if the simulator did not get to hand them over."""
    queues: Mapping[int, float] = field(default_factory=dict)
    """Per arc, how long a queue stood on it; inf if it never cleared."""
    trips: Trips | None = None
    """A sample of the vehicles, for the first seed only."""

    def time_for(self, share: float) -> float | None:
        if self.ending != "all_out":
            return None
        return float(self.arrivals[math.ceil(share * self.vehicles - 1e-9) - 1])


@dataclass(frozen=True, eq=False)
class Simulation:
    runs: tuple[Run, ...]
    expected: int
    """The number of runs that were asked for. There are fewer while it goes on, or if it was stopped."""
    simulator: str = "UXsim"

    @property
    def complete(self) -> bool:
        return len(self.runs) == self.expected

    @property
    def seeds(self) -> int:
        return len({run.seed for run in self.runs})

    def runs_of(self, case: Case, behaviour: Behaviour) -> tuple[Run, ...]:
        return tuple(run for run in self.runs if (run.case, run.behaviour) == (case, behaviour))

    def times(self, case: Case, behaviour: Behaviour, share: float) -> list[float]:
        """One for each seed, or none if any seed left somebody inside."""
        times = [run.time_for(share) for run in self.runs_of(case, behaviour)]
        return [] if None in times else [time for time in times if time is not None]

    def time_for(self, case: Case, behaviour: Behaviour, share: float) -> float | None:
        """The median of `times`."""
        times = self.times(case, behaviour, share)
        return float(np.median(times)) if times else None

    def worst(self, case: Case, behaviour: Behaviour) -> Run | None:
        """The seed that got the fewest out."""
        return min(self.runs_of(case, behaviour), key=lambda run: run.vehicles_out, default=None)
