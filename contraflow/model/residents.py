"""A plan that residents can be told: a few groups of homes, each with one route and a time to leave."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .network import Network
from .plan import Plan
from .trips import Trips

_GOLDEN = 0.6180339887498949


class Leg(NamedTuple):
    """From one junction to the next. Where both sides of the road lead that way, it has both arcs."""

    start: int
    end: int
    arcs: tuple[int, ...]
    time: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Group:
    """Its vehicles take the shortest way to the route, and follow that to the destination."""

    homes: Ints
    """Node indices. Only a junction with too many vehicles for one road or shelter is in two groups."""
    vehicles: Floats
    """Per home."""
    starts: Ints
    """Per home, where its vehicles start: there, or with one source where they leave the danger area."""
    route: tuple[Leg, ...]
    destination: int
    onward: Mapping[int, Leg]
    """The way on from every junction that the group passes, on the route or on the way to it."""
    times: Floats
    shares: Floats
    """The share of each home's vehicles that has left by each of `times`; linear between."""
    safe_by: float

    @property
    def total(self) -> float:
        return float(self.vehicles.sum())

    def time_for(self, share: float) -> float:
        """When this share has left."""
        return float(np.interp(share, self.shares, self.times))

    def way_from(self, node: int) -> Iterator[Leg]:
        while node != self.destination:
            yield (leg := self.onward[node])
            node = leg.end


@dataclass(frozen=True, eq=False)
class ResidentsPlan:
    plan: Plan
    """It has the saved path of `ideal`, and reverses no lane that `ideal` does not."""
    ideal: Plan
    groups: tuple[Group, ...]

    def trips(self, network: Network, count: int) -> Trips:
        """`count` vehicles, each on its own group's route. `model.trips` would mix them at junctions."""
        flow = self.plan.flow
        peak = dict(zip(flow.arcs.tolist(), np.abs(flow.rates).tolist(), strict=True))
        opens = flow.schedule.set_up if flow.schedule else 0.0
        homes = [(group, start) for group in self.groups for start in group.starts.tolist()]
        so_far = np.cumsum(np.concatenate([group.vehicles for group in self.groups]))
        chosen = np.searchsorted(so_far, (np.arange(count) + 0.5) / count * so_far[-1])
        ends, first_step, arcs, enters = [], [0], [], []
        for trip, (group, start) in enumerate(homes[index] for index in chosen.tolist()):
            clock = leaves = group.time_for((trip + 0.5) * _GOLDEN % 1)
            side = trip * 2**0.5 % 1
            for leg in group.way_from(start):
                # A leg lists the arc that points its way first.
                used = [arc for arc in leg.arcs if arc in peak]
                both = len(used) > 1 and clock >= opens
                arc = (
                    used[-1] if both and side * sum(map(peak.__getitem__, used)) > peak[used[0]] else used[0]
                )
                arcs.append(arc)
                enters.append(clock)
                clock += network.time[arc]
            first_step.append(len(arcs))
            ends.append((start, leaves, group.destination, clock))
        home, leaving, destination, arrives = map(np.array, zip(*ends, strict=True))
        steps = np.array(first_step), np.array(arcs, dtype=np.int64), np.array(enters)
        return Trips(flow.evacuated / count, home, leaving, destination, arrives, *steps)
