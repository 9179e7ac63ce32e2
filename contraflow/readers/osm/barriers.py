"""Roads are cut where a barrier stops cars. Both sides stay, since people live along them."""

from collections import defaultdict
from collections.abc import Collection, Hashable, MutableMapping
from typing import Any

from ...model.geometry import Point
from ..assemble import count
from ..defaults import CLASS_DEFAULTS
from .stretches import Stretch

_RANK = {name: rank for rank, name in enumerate(CLASS_DEFAULTS)}


def cut_at_barriers(
    stretches: list[Stretch], barriers: Collection[Hashable], positions: MutableMapping[Any, Point]
) -> list[str]:
    """Gives each road at a barrier an end of its own (`12`, `12.2`, `12.3`), in place. Returns a note."""
    arms: dict[Hashable, dict[Hashable, list[tuple[int, str]]]] = defaultdict(lambda: defaultdict(list))
    for number, stretch in enumerate(stretches if barriers else ()):
        for end, node, far, bends in (
            ("start", stretch.start, stretch.end, stretch.bends[:1]),
            ("end", stretch.end, stretch.start, stretch.bends[-1:]),
        ):
            if node in barriers:
                # The two directions of a street may be two stretches; they leave towards the same point.
                arms[node][bends[0] if bends else far].append((number, end))
    cut = 0
    for node, by_arm in arms.items():
        ranks = [_RANK[stretches[ends[0][0]].road.road_class] for ends in by_arm.values()]
        # A barrier drawn on a junction with a greater road is meant for the side road.
        through = min(ranks) if 2 <= ranks.count(min(ranks)) < len(ranks) else None
        closed = [ends for ends, rank in zip(by_arm.values(), ranks, strict=True) if rank != through]
        for copy, ends in enumerate(closed[through is None :], start=2):
            positions[f"{node}.{copy}"] = positions[node]
            for number, end in ends:
                stretches[number] = stretches[number]._replace(**{end: f"{node}.{copy}"})  # type: ignore[arg-type]
        cut += len(by_arm) > 1
    return [f"Roads are cut at {count(cut, 'barrier')} that cars cannot pass."] if cut else []
