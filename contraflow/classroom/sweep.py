"""How the front changes with the supply Q."""

import math
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from ..model import Scenario
from ..model.network import MAX_VALUE
from ..solver import solve
from ..solver.budget import Budget
from .lesson import TIME_LIMIT, path_name

_ROUND_VALUES = (1, 1.5, 2, 3, 4, 5, 7)
_PRECISION = 1.0005


@dataclass(frozen=True)
class Stretch:
    """From `low` to `high` vehicles, the front has a point of this length."""

    length: float
    names: tuple[str, ...]
    """The paths that give that point somewhere in the stretch."""
    low: float
    high: float


@dataclass(frozen=True)
class Sweep:
    supplies: tuple[float, ...]
    """Round values around the scenario's own, and that one."""
    stretches: tuple[Stretch, ...]
    finished: bool

    @property
    def lengths(self) -> list[float]:
        return sorted({stretch.length for stretch in self.stretches})


def sweep(scenario: Scenario) -> Sweep:
    """Solves at round values of Q, and bisects wherever two neighbours' fronts differ."""
    budget, supplies = Budget(TIME_LIMIT), _supplies(scenario.supply)
    fronts: dict[float, dict[float, str]] = {}

    def solve_at(supply: float) -> None:
        if not budget.spent():
            front = solve(replace(scenario, supply=supply), tolerance=0, time_limit=budget.seconds_left)
            if front.proven:
                fronts[supply] = {
                    float(f"{plan.path_length:.12g}"): path_name(scenario, plan.saved_arcs)
                    for plan in front.plans
                }

    wanted = list(supplies)
    while wanted and not budget.spent():
        for supply in wanted:
            solve_at(supply)
        wanted = [
            math.sqrt(low * high)
            for low, high in pairwise(sorted(fronts))
            if high > low * _PRECISION and fronts[low].keys() != fronts[high].keys()
        ]

    stretches: list[Stretch] = []
    for length in sorted({length for front in fronts.values() for length in front}):
        for present, run in groupby(sorted(fronts), key=lambda supply: length in fronts[supply]):
            if present:
                values = list(run)
                names = tuple(dict.fromkeys(fronts[supply][length] for supply in values))
                stretches.append(Stretch(length, names, values[0], values[-1]))
    return Sweep(supplies, tuple(stretches), finished=not wanted)


def _supplies(supply: float) -> tuple[float, ...]:
    power = math.floor(math.log10(supply))
    values = {
        float(f"{value}e{exponent}") for exponent in range(power - 1, power + 2) for value in _ROUND_VALUES
    }
    return tuple(sorted(each for each in values | {float(f"1e{power + 2}"), supply} if each <= MAX_VALUE))
