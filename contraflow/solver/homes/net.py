"""Homes and safe places on a graph of links: what routing, schedules and bounds work on."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..kernels.contraction import Graph
from ..kernels.routes import distances

START, SAFETY = 0, 1
# All vehicles together, as a whole number.
UNITS = 1 << 44


class Lanes(NamedTuple):
    """What evacuees may use, in vehicles per tick."""

    own: Floats
    """Per link, with no lane reversed."""
    most: Floats
    """Per link, with all lanes that may be."""
    own_steps: Floats
    """`own` for each step of each link of the scenario's own graph."""


class Net:
    """Links that are no roads take no time and have no limit: from START to each home, from each sink to
    SAFETY, and from a shelter's junctions to one of its own and on to SAFETY.
    """

    graph: Graph
    is_road: Bools
    all_lanes: Lanes
    homes: Ints
    vehicles: Floats
    shelters: Ints
    places: Floats
    curve: tuple[Floats, Floats]
    """The departure curve in ticks, from (its first time, 0) on."""

    @property
    def size(self) -> int:
        return len(self.graph.first) - 1

    @cached_property
    def tail(self) -> Ints:
        return self.graph.head[self.graph.twin]

    @cached_property
    def home_links(self) -> Ints:
        return self._links_between(self.homes, START)

    @cached_property
    def shelter_links(self) -> Ints:
        return self.graph.twin[self._links_between(self.shelters, SAFETY)]

    def _links_between(self, junctions: Ints, terminal: int) -> Ints:
        links = np.arange(self.graph.first[terminal], self.graph.first[terminal + 1])
        link_to = np.empty(self.size, np.int64)
        link_to[self.graph.head[links]] = links
        return link_to[junctions]

    @cached_property
    def units(self) -> float:
        return UNITS / float(self.vehicles.sum())

    @cached_property
    def supply(self) -> Ints:
        """Per junction, in units."""
        supply = np.zeros(self.size, np.int64)
        supply[self.homes] = np.maximum(self.vehicles * self.units, 1)
        return supply

    @cached_property
    def room(self) -> Ints:
        """Per shelter, in units. Rounding must not make just enough places too few."""
        return (
            np.minimum(self.places * self.units, UNITS) + (len(self.homes) + 2) * (self.places > 0)
        ).astype(np.int64)

    def to_safety(self, lanes: Lanes, cost: Floats | None = None) -> Floats:
        """Per junction, the ticks (or the cost) of the shortest drive."""
        return distances(
            self.graph, lanes.most > 0, self.graph.time if cost is None else cost, SAFETY, True, np.inf
        )

    def reached_from(self, junction: int, is_open: Bools) -> Bools:
        return distances(self.graph, is_open, np.zeros(len(is_open)), junction, False, np.inf) == 0

    def ready_before(self, ticks: Floats) -> Floats:
        times, shares = self.curve
        return np.where(ticks <= times[0], 0.0, np.interp(-ticks, -times[::-1], shares[::-1]))

    def ready_after(self, share: Floats) -> Floats:
        """The last moment before which no more than this share is ready; infinite for all."""
        times, shares = self.curve
        return np.where(share < 1, np.interp(share, shares, times), np.inf)
