"""One route to safety, round the links that other routes fill."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Floats, Ints

from ..kernels import division as kernels
from .streets import Streets

# Even a full link has this share to give, as the others' homes can go elsewhere.
_LEAST_FREE = 0.05


@dataclass(frozen=True, eq=False)
class Route:
    links: Ints
    end: int
    streets: int
    onward: Ints
    """Per junction, the next link of its shortest way to the route and along it."""
    to_route: Floats
    drive: Floats
    """Both per home, and infinite where there is no way."""

    @classmethod
    def along(cls, streets: Streets, links: Ints, end: int, names: int = 0) -> "Route":
        ways = kernels.ways_to_route(streets.ways, links, end, streets.homes.junction)
        return cls(links, end, names, *ways)


class Offer(NamedTuple):
    route: Route
    home: int
    """Where it starts."""
    room: float
    """About how many vehicles it can take."""


class Router:
    def __init__(self, streets: Streets, random: np.random.Generator) -> None:
        self._streets, self._random = streets, random
        self._cost = streets.ways.time * np.where(streets.in_plan, 1.0, 1.25)
        self._cost += streets.across * (1e-9 + 0.5 * streets.adds_crossing)

    def widest(
        self, homes: Ints, vehicles: float, fill: Floats, spare: Floats, time: float, tries: int
    ) -> Offer:
        """The roomiest of some random routes for about this many vehicles, from any of these homes.

        `fill` is the share of each link that is taken, and `spare` the room at each safe place.
        """
        streets, random, ways, across = self._streets, self._random, self._streets.ways, self._streets.across
        plain, tried = self._cost * random.uniform(1, 1.3, len(fill)), []
        for home in random.choice(homes, tries).tolist():
            rate = vehicles / time * random.uniform(0.5, 1.8)
            over = np.clip(fill + rate * ways.per_vehicle - random.uniform(0.85, 1.05), 0, 3)
            cost = plain + (plain + 0.1 * across) * over * math.exp(random.uniform(0, 4))
            toll = np.clip(1 - spare / vehicles, 0, 1) * time * math.exp(random.uniform(-2, 5))
            turn = across * random.uniform(0.05, 0.5)
            links, end, names = kernels.find_route(ways, cost, int(streets.homes.junction[home]), toll, turn)
            needs = self.per_vehicle(links) / np.maximum(1 - fill[links], _LEAST_FREE)
            room = max(time - ways.counted[links].sum(), 0.1 * time) / needs.max(initial=1e-200)
            room = min(room, max(spare[ways.place[end]], 0))
            tried.append((room * (1 - 0.02 * names) * random.uniform(0.85, 1), home, links, end, names, room))
        _, home, links, end, names, room = max(tried, key=lambda each: each[0])
        return Offer(Route.along(streets, links, end, names), home, room)

    def per_vehicle(self, links: Ints) -> Floats:
        """For how long each vehicle of a group fills its route's links. Near the start, few have joined."""
        ways = self._streets.ways
        joined = np.minimum(0.2 + np.cumsum(ways.time[links]) / (0.6 * self._streets.across), 1)
        return ways.per_vehicle[links] * joined
