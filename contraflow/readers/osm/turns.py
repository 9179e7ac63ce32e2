"""Turn restrictions, from relations to the runs of arcs that they forbid."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...model import Network
from ...model.geometry import Point
from .access import MODES, Tags, values_of

_EXEMPT = {*MODES, "emergency"}
_MOST_MEMBERS = _MOST_ARMS = 20


class Member(NamedTuple):
    kind: str
    """n, w or r, for a node, a way or a relation."""
    ref: int
    role: str
    line: Sequence[Point | None] = ()
    """Its points, where the file gives them with the relation."""


class Restriction(NamedTuple):
    is_only: bool
    """True if the turn is the only one allowed, False if it is forbidden."""
    members: Sequence[Member]


def restriction_of(tags: Tags, members: Sequence[Member]) -> Restriction | None:
    """None unless it binds the responders' cars, at least at some hours."""
    if tags.get("type") not in ("restriction", *(f"restriction:{mode}" for mode in MODES)):
        return None
    keys = (*(f"restriction:{mode}" for mode in MODES), "restriction", "restriction:conditional")
    kind = next((tags[key] for key in keys if key in tags), "")
    if _EXEMPT.intersection(values_of(tags.get("except", ""))) or "_on_red" in kind:
        return None
    known = kind.startswith(("no_", "only_")) and len(members) <= _MOST_MEMBERS
    return Restriction(kind.startswith("only_"), members) if known else None


def banned_turns(
    network: Network,
    restrictions: Iterable[Restriction],
    ways: Mapping[Hashable, Sequence[Any]],
    positions: Mapping[Any, Point],
) -> tuple[tuple[int, ...], ...]:
    """A restriction that does not fit the network's roads is passed over."""
    junctions = _Junctions(network)
    banned: set[tuple[int, ...]] = set()
    for restriction in restrictions:
        for path in _paths(restriction.members, ways):
            arcs = junctions.arcs_along(path, positions)
            if len(arcs) > 1 and not restriction.is_only:
                banned.add(tuple(arcs))
            for at in range(1, len(arcs) if restriction.is_only else 0):
                others = set(junctions.leaving(int(network.tail[arcs[at]]))) - {arcs[at]}
                banned.update((*arcs[:at], other) for other in others)
    return tuple(sorted(banned))


def _paths(members: Sequence[Member], ways: Mapping[Hashable, Sequence[Any]]) -> Iterator[list[Any]]:
    """The nodes of each turn, from the one before its first junction to the one after its last."""
    before, via, after = (
        [ways.get(each.ref, ()) if each.kind == "w" else [each.ref] for each in members if each.role == role]
        for role in ("from", "via", "to")
    )
    if not via or not all(via):
        return
    for first, last in product(before, after):
        for start in {via[0][0], via[0][-1], via[-1][0], via[-1][-1]}:
            middle = _chained(start, via)
            # Ways should end at the turn. Where one runs on through it, the direction is unknown.
            ends = _next_to(start, first), _next_to(middle[-1], last) if middle else []
            if all(len(each) == 1 for each in ends):
                yield [*ends[0], *middle, *ends[1]]


def _chained(start: Any, ways: list[Sequence[Any]]) -> list[Any]:
    nodes, left = [start], list(ways)
    while way := next((each for each in left if nodes[-1] in (each[0], each[-1])), None):
        left.remove(way)
        nodes += way[1:] if way[0] == nodes[-1] else way[-2::-1]
    return [] if left else nodes


def _next_to(node: Any, way: Sequence[Any]) -> list[Any]:
    return [way[inner] for end, inner in ((0, 1), (-1, -2)) if len(way) > 1 and way[end] == node]


class _Junctions:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._by_end = []
        for ends in (network.tail, network.head):
            order = np.argsort(ends, kind="stable")
            self._by_end.append((order, np.searchsorted(ends[order], np.arange(len(network.nodes) + 1))))

    def leaving(self, node: int) -> list[int]:
        return self._at(node, 0)

    def _at(self, node: int, end: int) -> list[int]:
        order, start = self._by_end[end]
        return order[start[node] : start[node + 1]][:_MOST_ARMS].tolist()

    def arcs_along(self, path: list[Any], positions: Mapping[Any, Point]) -> list[int]:
        """Empty if cars cannot drive the path."""
        network = self._network
        arcs: list[int] = []
        for before, here, after in zip(path, path[1:], path[2:], strict=False):
            if (node := network.node_index.get(str(here))) is None:
                continue
            entering = [
                arc for arc in self._at(node, 1) if tuple(network.shape(arc)[-2]) == positions.get(before)
            ]
            leaving = [
                arc for arc in self._at(node, 0) if tuple(network.shape(arc)[1]) == positions.get(after)
            ]
            if not (entering and leaving) or (arcs and arcs[-1] not in entering):
                return []
            arcs += leaving[:1] if arcs else [entering[0], leaving[0]]
        return arcs
