"""The solver's answers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .arrays import Floats, Ints, frozen
from .errors import ScenarioError
from .scenario import Scenario
from .schedule import Schedule

Status = Literal["searching", "proven", "time_limit", "stopped", "memory_limit"]


@dataclass(frozen=True, eq=False)
class Flow:
    """A static flow that is repeated until `horizon`, or the summary of a `schedule` that ends then.

    `rates[k]` flows on arc `arcs[k]`, in the network's capacity unit; negative is against its direction.
    With a schedule, it is the arc's peak.
    """

    arcs: Ints
    rates: Floats
    horizon: float
    evacuated: float
    """The vehicles that are safe at `horizon`: the supply, in a quickest flow."""
    schedule: Schedule | None = None
    """`schedule_of` gives one for any flow."""

    def __post_init__(self) -> None:
        order = np.argsort(self.arcs)
        object.__setattr__(self, "arcs", frozen(np.asarray(self.arcs)[order], np.int64))
        object.__setattr__(self, "rates", frozen(np.asarray(self.rates)[order], np.float64))

    @property
    def reversed_arcs(self) -> tuple[int, ...]:
        return tuple(self.arcs[self.rates < 0].tolist())

    def reversed_lanes(self, scenario: Scenario) -> Floats:
        """For each of `reversed_arcs`, the whole lanes that its flow needs (or all it has, if fewer)."""
        against = self.rates < 0
        arcs = self.arcs[against]
        lanes = scenario.lanes[arcs]
        needed = -self.rates[against] / scenario.reverse_capacity[arcs] * lanes
        return np.minimum(np.maximum(np.ceil(needed - 1e-6), 1), lanes)

    def reversed_lane_km(self, scenario: Scenario) -> float:
        """NaN where the network has no lengths."""
        lengths = scenario.network.length_m[self.arcs[self.rates < 0]]
        return float(self.reversed_lanes(scenario) @ lengths) / 1000


@dataclass(frozen=True, eq=False)
class Plan:
    """A path kept open from the depot to the incident (or a source), and the evacuation around it."""

    path: tuple[str, ...]
    saved_arcs: tuple[int, ...]
    path_length: float
    flow: Flow

    @property
    def quickest_time(self) -> float:
        return self.flow.horizon

    @property
    def reversed_arcs(self) -> tuple[int, ...]:
        return self.flow.reversed_arcs

    def __repr__(self) -> str:
        return f"Plan(path_length={self.path_length:g}, quickest_time={self.quickest_time:g})"


def undominated(plans: Iterable[Plan]) -> list[Plan]:
    """By rising path length, without the plans that another matches in both length and time."""
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.path_length, plan.quickest_time)):
        if not kept or plan.quickest_time < kept[-1].quickest_time:
            kept.append(plan)
    return kept


@dataclass(frozen=True, eq=False)
class Front:
    """Plans by rising path length and falling time.

    For every possible path there is a plan that is no longer and whose time × (1 − `gap`) is no greater.
    """

    scenario: Scenario
    plans: tuple[Plan, ...]
    no_contraflow: Flow | None
    """None if there is no way out without reversing a road."""
    full_contraflow: Flow
    gap: float
    status: Status
    solve_seconds: float

    @property
    def proven(self) -> bool:
        """Whether the search ran to its end, so that `gap` is the tolerance asked for."""
        return self.status == "proven"

    @property
    def no_contraflow_time(self) -> float | None:
        return None if self.no_contraflow is None else self.no_contraflow.horizon

    @property
    def full_contraflow_time(self) -> float:
        return self.full_contraflow.horizon

    def quickest(self, max_path_length: float | None = None) -> Plan:
        """The quickest plan, within a limit on the responders' drive (the paper's ε) if one is given."""
        if not self.plans:
            raise ScenarioError("The search ended before it found a plan. Give it more time.")
        within = [p for p in self.plans if max_path_length is None or p.path_length <= max_path_length]
        if not within:
            raise ScenarioError(
                "No route for the responders is within the limit on their drive. "
                "Raise the limit or move the depot closer."
            )
        return within[-1]


@dataclass(frozen=True)
class Bottleneck:
    """A stretch of road, and the quickest time found by solving again with one more lane along it."""

    arcs: tuple[int, ...]
    """In the order in which evacuees pass them."""
    quickest_time: float
    saving: float
