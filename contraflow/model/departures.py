"""When people are ready to leave."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats
from .errors import ScenarioError
from .network import MAX_VALUE

MAX_POINTS = 1000


@dataclass(frozen=True)
class Departures:
    """The share of every home's vehicles that is ready by each time: none before the first, linear between.

    Times are in the network's unit. A time may be repeated, for a jump.
    """

    times: tuple[float, ...]
    shares: tuple[float, ...]
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        times, shares = tuple(map(float, self.times)), tuple(map(float, self.shares))
        _check(times, shares)
        # Rows after everyone is ready say nothing, and would hide when that is.
        last = next(index for index, share in enumerate(shares) if share >= 1 - 1e-9)
        object.__setattr__(self, "times", times[: last + 1])
        object.__setattr__(self, "shares", (*shares[:last], 1.0))

    @property
    def all_ready(self) -> float:
        return self.times[-1]

    @property
    def at_once(self) -> bool:
        return self.all_ready == 0

    def ready_by(self, times: ArrayLike) -> Floats:
        return np.interp(np.asarray(times, dtype=np.float64), self.times, self.shares, left=0.0)

    def ready_before(self, times: ArrayLike) -> Floats:
        """As `ready_by`, but without those who become ready at that very moment."""
        backward = -np.array(self.times[::-1])
        at = np.asarray(times, dtype=np.float64)
        return np.where(at <= self.times[0], 0.0, np.interp(-at, backward, self.shares[::-1]))

    def time_for(self, share: ArrayLike) -> Floats:
        """The first time by which this share is ready."""
        wanted = np.asarray(share, dtype=np.float64)
        times, shares = np.array((self.times[0], *self.times)), np.array((0.0, *self.shares))
        return np.interp(-wanted, -shares[::-1], times[::-1])


def _check(times: tuple[float, ...], shares: tuple[float, ...]) -> None:
    if len(times) != len(shares) or not 0 < len(times) <= MAX_POINTS:
        raise ScenarioError(f"A departure curve needs 1 to {MAX_POINTS:,} times, each with a share.")
    for time, share in zip(times, shares, strict=True):
        if not 0 <= time <= MAX_VALUE:
            raise ScenarioError(f"The departure curve has the time {time:g}. Use times of zero or more.")
        if math.isnan(share) or not 0 <= share <= 1 + 1e-9:
            raise ScenarioError(f"The departure curve has the share {share:g}. Use shares from 0 to 1.")
    for (early, before), (late, after) in pairwise(zip(times, shares, strict=True)):
        if late < early:
            raise ScenarioError(
                f"The departure curve goes back in time, from {early:g} to {late:g}. Sort its rows by time."
            )
        if after < before:
            raise ScenarioError(
                f"The departure curve falls from {100 * before:g}% to {100 * after:g}% at time {late:g}. "
                "Give the share that is ready by each time, which can only rise."
            )
    if shares[-1] < 1 - 1e-9:
        raise ScenarioError(
            f"The departure curve never reaches everyone: it ends at {100 * shares[-1]:g}%. "
            "Add a last row with the time by which all are ready, and the share 1."
        )


AT_ONCE = Departures((0.0,), (1.0,), "at-once")
