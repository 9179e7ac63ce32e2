"""How full each shelter gets, and when."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model import Flow, Network, Scenario, Setup
from .places import Places
from .traffic import timetable
from .words import amount, duration, share_of


@dataclass(frozen=True, kw_only=True)
class ShelterUse:
    number: int
    name: str
    node: int
    """The middle one of `nodes`."""
    nodes: tuple[int, ...]
    places: float
    vehicles: float
    last_arrival: float | None
    """None if nobody goes there."""

    @property
    def label(self) -> str:
        return f"S{self.number}"

    @property
    def share(self) -> float:
        return min(1.0, self.vehicles / self.places) if self.places else 0.0

    @property
    def full_at(self) -> float | None:
        """None if it keeps room for half a vehicle, or for one in a thousand of its places."""
        return self.last_arrival if self.places - self.vehicles < min(0.5, 1e-3 * self.places) else None


def shelter_use(scenario: Scenario, flow: Flow, setup: Setup | None = None) -> tuple[ShelterUse, ...]:
    """In the scenario's order. The setup has the names that the user gave."""
    if not scenario.shelter_nodes:
        return ()
    arrivals = timetable(scenario, flow).arrivals
    given = [each.name for each in setup.shelters] if setup else []
    if len(given) != len(scenario.shelter_nodes):
        given = [""] * len(scenario.shelter_nodes)
    places, found = Places(scenario.network), []
    for index, (nodes, (_, room)) in enumerate(zip(scenario.shelter_nodes, scenario.shelters, strict=True)):
        here = np.isin(arrivals.place, nodes) & (arrivals.vehicles > 1e-9)
        middle = places.middle(nodes)
        found.append(
            ShelterUse(
                number=index + 1,
                name=given[index] or f"Shelter at {places.junction(middle)}",
                node=middle,
                nodes=tuple(nodes.tolist()),
                places=room,
                vehicles=float(arrivals.vehicles[here].sum()),
                last_arrival=float(arrivals.end[here].max()) if here.any() else None,
            )
        )
    return tuple(found)


def shelter_table(network: Network, uses: Sequence[ShelterUse]) -> pd.DataFrame:
    def when(use: ShelterUse) -> str:
        if use.last_arrival is None:
            return "not used"
        return f"{'last arrival' if use.full_at is None else 'full'} at {duration(network, use.last_arrival)}"

    return pd.DataFrame(
        {
            "No.": [use.label for use in uses],
            "Shelter": [use.name for use in uses],
            "Places": [amount(use.places) for use in uses],
            "Vehicles": [amount(use.vehicles) for use in uses],
            "Filled": [share_of(use.share if use.full_at is None else 1, 1) for use in uses],
            "When": [when(use) for use in uses],
        }
    )
