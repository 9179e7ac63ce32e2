"""Who passes a post, which way and when."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...model.residents import Leg, ResidentsPlan


@dataclass
class Stream:
    """The vehicles that take one way through a post."""

    groups: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    """Per neighbourhood's number."""
    vehicles: float = 0.0
    first: float = np.inf
    last: float = 0.0


Streams = dict[tuple[int | None, int | None], Stream]
"""By the arcs on which they come and go. None is for those who start or end at the post."""


def streams_at(residents: ResidentsPlan, spots: Sequence[Sequence[int]]) -> dict[int, Streams]:
    """Per spot, which is some nodes."""
    card_at = {node: index for index, nodes in enumerate(spots) for node in nodes}
    found: dict[int, Streams] = defaultdict(lambda: defaultdict(Stream))
    for label, group in enumerate(residents.groups, start=1):
        for node, vehicles in zip(group.starts.tolist(), group.vehicles.tolist(), strict=True):
            came, drive = None, 0.0
            legs: list[Leg | None] = [*group.way_from(node), None]
            for leg in legs:
                here, goes = card_at.get(node), leg.arcs[0] if leg else None
                if leg is None or here is None or card_at.get(leg.end) != here:
                    if here is not None:
                        stream = found[here][came, goes]
                        stream.groups[label] += vehicles
                        stream.vehicles += vehicles
                        stream.first = min(stream.first, group.times[0] + drive)
                        stream.last = max(stream.last, group.times[-1] + drive)
                    came = goes
                if leg:
                    node, drive = leg.end, drive + leg.time
    return found
