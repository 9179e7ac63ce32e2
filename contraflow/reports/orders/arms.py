"""The roads that meet at a post, as its officer sees them."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from string import ascii_uppercase

import numpy as np

from ...model import Network
from ...model.arrays import Floats
from ..directions import first_step
from ..places import Places, bearing, compass, line_through

_SIGHT_METRES = 60.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Arm:
    letter: str
    name: str
    """For example "High Street (east)"."""
    inward: tuple[int, ...]
    outward: tuple[int, ...]
    """Its arcs, by their usual direction."""
    line: Floats
    """From the post outward. It is empty on a network without positions."""

    @property
    def arcs(self) -> tuple[int, ...]:
        return self.inward + self.outward

    def __str__(self) -> str:
        return f"[{self.letter}] {self.name}"


def arms_of(places: Places, nodes: Collection[int]) -> list[Arm]:
    """Lettered clockwise from north."""
    network = places.network
    from_here, to_here = np.isin(network.tail, list(nodes)), np.isin(network.head, list(nodes))
    roads: dict[tuple[int, int, str], list[int]] = defaultdict(list)
    for arc in np.flatnonzero(from_here != to_here).tolist():
        here, there = (
            int(ends[arc]) for ends in (network.tail, network.head)[:: 1 if from_here[arc] else -1]
        )
        roads[here, there, network.street[arc]].append(arc)
    arms = []
    for (here, there, street), arcs in roads.items():
        line = line_through(network, arcs[:1], [here, there]) if len(network.xy) else np.empty((0, 2))
        if network.geographic:
            name = f"{street or _unnamed(network, arcs[0])} ({compass(first_step(places.plane(line)))})"
        else:
            name = f"{street or 'the road'} (node {network.nodes[there]})"
        outward = tuple(arc for arc in arcs if from_here[arc])
        inward = tuple(arc for arc in arcs if arc not in outward)
        arms.append(Arm(letter="", name=name, inward=inward, outward=outward, line=line))
    if len(network.xy):
        middle = network.xy[list(nodes)].mean(axis=0)

        def seen_at(arm: Arm) -> float:
            step = places.plane(arm.line[0] - middle) + _SIGHT_METRES * _unit(
                first_step(places.plane(arm.line))
            )
            return (bearing(step) + 22.5) % 360

        arms.sort(key=seen_at)
    names = _told_apart(places, arms)
    return [replace(arm, letter=_letter(index), name=names[index]) for index, arm in enumerate(arms)]


def _unit(step: Floats) -> Floats:
    return step / (float(np.hypot(*step)) or 1.0)


def _letter(index: int) -> str:
    return ascii_uppercase[index % 26] * (1 + index // 26)


def _unnamed(network: Network, arc: int) -> str:
    return "slip road" if network.road_class[arc].endswith("_link") else "unnamed road"


def _told_apart(places: Places, arms: list[Arm]) -> list[str]:
    """The two carriageways of an avenue have the same name and direction."""
    names, shared = [arm.name for arm in arms], Counter(arm.name for arm in arms)
    for name in (name for name, times in shared.items() if times == 2 and places.network.geographic):
        pair = [index for index, arm in enumerate(arms) if arm.name == name]
        lines = [places.plane(arms[index].line) for index in pair]
        along = _unit(first_step(lines[0]))
        apart = lines[0][0] + first_step(lines[0]) - lines[1][0] - first_step(lines[1])
        apart -= along * (apart @ along)
        for index, side in zip(pair, (apart, -apart), strict=True):
            names[index] = f"{name[:-1]}, {compass(side)}ern carriageway)"
    return names
