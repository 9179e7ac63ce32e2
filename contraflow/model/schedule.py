"""Who drives where and when, in full."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from .arrays import Floats, Ints, frozen


@dataclass(frozen=True, eq=False)
class Batches:
    """Batch `k` is `vehicles[k]` that pass `place[k]` evenly from `start[k]` to `end[k]`.

    Batches at one place may overlap, and then add up. They are kept sorted by place.
    """

    place: Ints
    start: Floats
    end: Floats
    vehicles: Floats

    def __post_init__(self) -> None:
        order = np.argsort(self.place, kind="stable")
        for each in fields(self):
            kind = np.int64 if each.name == "place" else np.float64
            object.__setattr__(self, each.name, frozen(np.asarray(getattr(self, each.name))[order], kind))

    def at(self, place: int) -> "Batches":
        rows = slice(*np.searchsorted(self.place, (place, place + 1)))
        return Batches(self.place[rows], self.start[rows], self.end[rows], self.vehicles[rows])

    def totals(self, places: int) -> Floats:
        return np.bincount(self.place, self.vehicles, places).astype(np.float64)

    def last_end(self, places: int) -> Floats:
        """Per place, when its last batch ends; 0 where it has none."""
        last = np.zeros(places)
        np.maximum.at(last, self.place, self.end)
        return last

    @cached_property
    def cumulative(self) -> tuple[Floats, Floats]:
        """The corners (times, vehicles so far) of the curve of all batches together."""
        times, at = np.unique(np.concatenate([self.start, self.end]), return_inverse=True)
        rate = np.abs(self.vehicles) / (self.end - self.start)
        slope = np.cumsum(np.bincount(at, np.concatenate([rate, -rate]), len(times)))
        passed = np.concatenate([[0.0], np.cumsum(np.maximum(slope[:-1], 0) * np.diff(times))])
        return times, passed

    def time_for(self, share: float) -> float:
        """The first time by which this share of the vehicles has passed."""
        times, passed = self.cumulative
        return float(np.interp(-share * passed[-1] * (1 - 1e-12), -passed[::-1], times[::-1]))


@dataclass(frozen=True, eq=False)
class Schedule:
    """An evacuation in continuous time. Vehicles may wait at home or at a junction."""

    departures: Batches
    """Leaving home. Places are node indices."""
    moves: Batches
    """Entering a road. Places are arc numbers, and vehicles are negative against the arc's direction."""
    arrivals: Batches
    """Reaching safety. Places are node indices."""
    set_up: float = 0.0
    """No vehicle enters a reversed lane before this time."""
    without_queues: Callable[[], "Schedule"] | None = field(default=None, repr=False)
    """Works out `to_drive`, which takes too long to do for every plan of a search."""

    @cached_property
    def _unqueued(self) -> "Schedule | None":
        return self.without_queues() if self.without_queues else None

    @property
    def to_drive(self) -> "Schedule":
        """With the same roads and arrivals, but with long waits at home instead of at junctions."""
        return self._unqueued or self
