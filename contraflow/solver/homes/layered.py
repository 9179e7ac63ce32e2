"""A solved timetable, in a form small enough to keep with every plan."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..kernels.layers import Homes, Ways, ready_by
from .waiting import without_queues


def small(numbers: Ints) -> Ints:
    """In the narrowest signed type that holds them."""
    return numbers.astype(np.min_scalar_type(-1 - int(np.abs(numbers).max(initial=0))))


class Runs(NamedTuple):
    """In each of `layers` from the `first`, `each` units pass in this `row`. Rows rise."""

    row: Ints
    first: Ints
    layers: Ints
    each: Ints

    @classmethod
    def of(cls, counts: Ints) -> "Runs":
        begins = np.ones(counts.shape, dtype=bool)
        begins[:, 1:] = counts[:, 1:] != counts[:, :-1]
        starts = np.flatnonzero(begins)
        layers, count = np.diff(starts, append=counts.size), counts.ravel()[starts]
        row, first = np.divmod(starts[count > 0], counts.shape[1])
        return cls(small(row), small(first), small(layers[count > 0]), count[count > 0])

    def counts(self, rows: int, layers: int) -> Ints:
        change = np.zeros((rows, layers + 1), np.int64)
        change[self.row, self.first] = self.each
        change[self.row, self.first.astype(np.int64) + self.layers] -= self.each
        return np.cumsum(change[:, :-1], axis=1)


@dataclass(frozen=True, eq=False)
class Layered:
    """Its rows are the arcs of `ways`, and then the departures from each of their junctions."""

    link: Ints
    """Per row, the net's link, or below zero its junction -1 - `link`."""
    runs: Runs
    ways: Ways
    homes: Homes
    is_safe: Bools
    layers: int
    step: float
    """The ticks in a layer."""
    units: float
    """Per vehicle."""

    def passages(self) -> tuple[Floats, Floats, Floats]:
        """Per run, in ticks: when it starts, how long it lasts, and its rate."""
        row, first, layers, count = self.runs
        lead = np.append(self.homes.lead[self.ways.tail], self.homes.lead)[row]
        start, lasts = np.maximum(first - lead, 0) * self.step, np.multiply(layers, self.step)
        return start, lasts, count / (self.units * self.step)

    def without_queues(self) -> "Layered":
        moves, departures = np.split(self.runs.counts(len(self.link), self.layers), [len(self.ways.tail)])
        at_home = ready_by(self.homes, self.layers) - np.cumsum(departures, axis=1)
        found = without_queues(self.ways, moves, departures, at_home, self.is_safe, self.units)
        return replace(self, runs=Runs.of(np.vstack(found)))
