"""What a guess about a road's lanes does to a plan's time."""

from dataclasses import dataclass
from typing import NamedTuple


class Effect(NamedTuple):
    time: float
    is_real: bool
    """Whether it differs from the time now by more than two schedules for the same roads can."""


class IfLanes(NamedTuple):
    lanes: float
    """0.5 is one lane for both directions."""
    ideal: Effect
    """Solved again with the plan's own reversed roads and saved path."""
    residents: Effect | None
    """The residents' plan on the same routes, with new times to leave."""

    @property
    def is_real(self) -> bool:
        return self.ideal.is_real or bool(self.residents and self.residents.is_real)


@dataclass(frozen=True, kw_only=True)
class LaneCheck:
    arcs: tuple[int, ...]
    """The stretch, in its usual direction of travel."""
    opposite: tuple[int, ...]
    """Its other side, where that has the same guess. Lanes are changed on both."""
    lanes: float
    more: IfLanes
    fewer: IfLanes | None
    """None for a road that cannot be narrower."""

    @property
    def all_arcs(self) -> tuple[int, ...]:
        return self.arcs + self.opposite
