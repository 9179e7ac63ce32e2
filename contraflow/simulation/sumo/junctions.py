"""Which lane leads to which at a junction, and who gives way to whom."""

import math
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

from .edges import Edge

# SUMO's own limit for a junction with right of way.
MOST_TURNS = 256


@dataclass(frozen=True, eq=False)
class Turn:
    source: Edge
    from_lane: int
    target: Edge
    to_lane: int
    rank: float
    """The capacity of the road that it comes from: of its larger half, if it has reversed lanes too."""

    @cached_property
    def bend(self) -> float:
        """In radians, to the left."""
        return (
            _bearing(self.target, leaving=True) - _bearing(self.source, leaving=False)
        ) % math.tau - math.pi

    @property
    def direction(self) -> str:
        if self.source.start == self.target.end:
            return "t"
        return "s" if abs(self.bend) < math.pi / 4 else "l" if self.bend > 0 else "r"

    @cached_property
    def chord(self) -> list[float]:
        """Where it enters and leaves a small circle around the junction."""
        aside, onto = self.source.lanes[self.from_lane][0], self.target.lanes[self.to_lane][0]
        ends = (
            _bearing(self.source, leaving=False) + 1e-4 * aside,
            _bearing(self.target, leaving=True) - 1e-4 * onto,
        )
        return sorted(end % math.tau for end in ends)

    @property
    def precedence(self) -> tuple[float, float, bool, str, int]:
        """The larger road goes first, then the straighter turn, then whoever keeps their side of the road.

        No two tie, so nobody waits in a circle.
        """
        source, keeps_side = self.source, self.source.is_reversed == self.target.is_reversed
        return self.rank, -round(abs(self.bend), 1), keeps_side, source.id, -self.from_lane

    def meets(self, other: "Turn") -> bool:
        merge = (self.target, self.to_lane) == (other.target, other.to_lane)
        if self.source is other.source:
            return merge and self.from_lane != other.from_lane
        low, high = self.chord
        return merge or (low < other.chord[0] < high) != (low < other.chord[1] < high)


def turns_at(
    incoming: list[Edge],
    outgoing: list[Edge],
    driven: Container[tuple[str, str]],
    saved: Container[tuple[str, str]],
) -> list[Turn]:
    """In the order of the incoming lanes. Every lane leads to every road, but back only if a route does."""
    turns = []
    for source in incoming:
        pairs: dict[tuple[int, Edge, int], None] = {}
        for target in outgoing:
            if (source.id, target.id) in saved:
                pairs[0, target, 0] = None
            ours, theirs = source.open_lanes, target.open_lanes
            goes_back = source.start == target.end and (source.id, target.id) not in driven
            if ours and theirs and not goes_back:
                for lane in range(max(len(ours), len(theirs))):
                    pairs[ours[min(lane, len(ours) - 1)], target, theirs[min(lane, len(theirs) - 1)]] = None
        rank = max(each.capacity for each in incoming if each.start == source.start)
        turns += [Turn(source, *pair, rank) for pair in sorted(pairs, key=lambda pair: pair[0])]
    return turns


def _bearing(edge: Edge, *, leaving: bool) -> float:
    """Seen from the junction, the direction in which the edge lies."""
    (x, y), (next_x, next_y) = (edge.line[:2] if leaving else edge.line[:-3:-1]).tolist()
    return math.atan2(next_y - y, next_x - x)
