"""Where the lines of a map meet. They were drawn to be looked at, so they may only nearly do so."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ...model.arrays import Floats, Ints
from ...model.geometry import METRES_PER_DEGREE
from ..assemble import count
from ..options import setting
from .layer import Shapes
from .tangles import nearby_pairs

SNAP_METRES = 2.0
_SAME_METRES = 0.02
_NEIGHBOURS = 6


class Piece(NamedTuple):
    """Part of a line, from one junction to the next."""

    line: int
    points: list[int]


class Noded(NamedTuple):
    pieces: list[Piece]
    positions: Floats
    notes: list[str]


def node_lines(lines: Shapes, levels: Ints, crossings: str | None, name: str) -> Noded:
    """`lines` are in degrees. `levels` has a row per line: those of its two ends, 0 on the ground."""
    drawing = _Drawing(lines, levels, name)
    notes = []
    if gaps := drawing.join_ends() + drawing.join_ends_to_lines():
        notes.append(f"{count(gaps, 'loose end')} within {SNAP_METRES:g} m of another line: joined to it.")
    first, second = drawing.crossing_segments()
    if len(first):
        # Where junctions are drawn as such, the few other crossings are bridges.
        join = crossings == "join" or (crossings is None and len(first) > drawing.junctions() / 4)
        notes.append(
            f"Lines cross without a shared point at {count(len(first), 'place')}, taken as "
            f"{'junctions' if join else 'bridges'}: if that is wrong, set {setting('crossings')}."
        )
        if join:
            drawing.join_at(first, second)
    return Noded(list(drawing.pieces()), (drawing.xy / drawing.scale).round(7), notes)


class _Drawing:
    """The lines' corners in order: `line` has each one's line, and `point` its row of `xy`, in metres."""

    def __init__(self, lines: Shapes, levels: Ints, name: str) -> None:
        degrees, self.line = shapely.get_coordinates(lines, return_index=True)
        self.scale = METRES_PER_DEGREE * np.array([np.cos(np.radians(degrees[:, 1].mean())), 1.0])
        self._name, self._raised = name, (levels[:, 0] != 0) | (levels[:, 1] != 0)
        level = np.where(levels[:, 0] == levels[:, 1], levels[:, 0], 0)[self.line]
        level[self._ends()] = levels.ravel()
        keys = np.column_stack([np.rint(degrees * self.scale / _SAME_METRES), level])
        _, first, self.point = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.xy, self._level = degrees[first] * self.scale, level[first]

    def _ends(self) -> Ints:
        """Each line's first and last corner."""
        starts = np.flatnonzero(np.diff(self.line, prepend=-1))
        return np.column_stack([starts, np.append(starts[1:], len(self.line)) - 1]).ravel()

    def _segments(self) -> tuple[Ints, Shapes]:
        """Each is named by the corner at its start."""
        at = np.flatnonzero((np.diff(self.line) == 0) & (np.diff(self.point) != 0))
        return at, shapely.linestrings(self.xy[np.column_stack([self.point[at], self.point[at + 1]])])

    def join_ends(self) -> int:
        from scipy.sparse import coo_array, csgraph
        from scipy.spatial import KDTree

        ends, uses = np.unique(self.point[self._ends()], return_counts=True)
        spots = np.column_stack([self.xy[ends], self._level[ends] * 10 * SNAP_METRES])
        _, near = KDTree(spots).query(spots, _NEIGHBOURS, distance_upper_bound=SNAP_METRES)
        own, rank = np.nonzero((near < len(ends)) & (uses == 1)[:, None])  # a junction stays where it is
        graph = coo_array((np.ones(len(own)), (own, near[own, rank])), shape=(len(ends),) * 2)
        groups, group = csgraph.connected_components(graph, directed=False)
        busiest = np.argsort(-uses, kind="stable")
        leader = ends[busiest[np.unique(group[busiest], return_index=True)[1]]]
        renamed = np.arange(len(self.xy))
        renamed[ends] = leader[group]
        self.point = renamed[self.point]
        return len(ends) - groups

    def join_ends_to_lines(self) -> int:
        """A side street that stops at a through road, just short of it or just beyond."""
        at, segments = self._segments()
        ends = np.unique(tips := self.point[self._ends()])
        ends = ends[self._level[ends] == 0]
        spots = shapely.points(self.xy[ends])
        around = shapely.box(*(self.xy[ends] - SNAP_METRES).T, *(self.xy[ends] + SNAP_METRES).T)
        end, segment = nearby_pairs(around, segments, self._name)
        line, size = self.line[at[segment]], len(self.xy)
        apart = shapely.distance(spots[end], segments[segment])
        loose = ~np.isin(line * size + ends[end], self.line * size + self.point) & ~self._raised[line]
        # Near the other line's own end, the two were joined already if either was loose.
        to_tips = self.xy[tips.reshape(-1, 2)[line]] - self.xy[ends[end], None]
        loose &= np.linalg.norm(to_tips, axis=2).min(axis=1) > SNAP_METRES
        found = np.flatnonzero(loose & (apart <= SNAP_METRES))
        found = found[np.argsort(apart[found], kind="stable")]
        found = found[np.unique((line * size + ends[end])[found], return_index=True)[1]]
        self._insert(at[segment[found]], ends[end[found]])
        return int((apart[found] > 5 * _SAME_METRES).sum())

    def crossing_segments(self) -> tuple[Ints, Ints]:
        at, segments = self._segments()
        first, second = nearby_pairs(segments, segments, self._name)
        one, other = self.line[at[first]], self.line[at[second]]
        wanted = (one < other) & ~self._raised[one] & ~self._raised[other]
        ends = np.column_stack([self.point[at], self.point[at + 1]])
        wanted &= (ends[first][:, :, None] != ends[second][:, None, :]).all(axis=(1, 2))
        first, second = first[wanted], second[wanted]
        meet = shapely.intersects(segments[first], segments[second])
        first, second = at[first[meet]], at[second[meet]]
        oblique = np.abs(self._cross(self._direction(first), self._direction(second))) > 1e-6
        return first[oblique], second[oblique]

    def join_at(self, first: Ints, second: Ints) -> None:
        start, along, other = self.xy[self.point[first]], self._direction(first), self._direction(second)
        share = self._cross(self.xy[self.point[second]] - start, other) / self._cross(along, other)
        spots = start + share[:, None] * along
        _, one, same = np.unique(
            np.rint(spots / _SAME_METRES), axis=0, return_index=True, return_inverse=True
        )
        new = len(self.xy) + same
        self.xy = np.concatenate([self.xy, spots[one]])
        self._insert(np.concatenate([first, second]), np.concatenate([new, new]))

    def _direction(self, segments: Ints) -> Floats:
        return self.xy[self.point[segments + 1]] - self.xy[self.point[segments]]

    @staticmethod
    def _cross(one: Floats, other: Floats) -> Floats:
        return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]

    def _insert(self, segments: Ints, points: Ints) -> None:
        along = ((self.xy[points] - self.xy[self.point[segments]]) * self._direction(segments)).sum(axis=1)
        order = np.lexsort((along, segments))
        self.point = np.insert(self.point, segments[order] + 1, points[order])
        self.line = np.insert(self.line, segments[order] + 1, self.line[segments[order]])

    def junctions(self) -> int:
        at, _ = self._segments()
        return int((np.bincount(np.concatenate([self.point[at], self.point[at + 1]])) > 2).sum())

    def pieces(self) -> Iterator[Piece]:
        moves = (np.diff(self.point, prepend=-1) != 0) | (np.diff(self.line, prepend=-1) != 0)
        self.line, self.point = self.line[moves], self.point[moves]
        is_cut = np.bincount(self.point)[self.point] > 1
        is_cut[self._ends()] = True
        cuts, line, point = np.flatnonzero(is_cut).tolist(), self.line.tolist(), self.point.tolist()
        for start, end in pairwise(cuts):
            if line[start] != line[end]:
                continue
            # An arc to itself could carry nothing, so a loop gets a node half way.
            stops = (start, (start + end) // 2, end) if point[start] == point[end] else (start, end)
            yield from (Piece(line[start], point[a : b + 1]) for a, b in pairwise(stops))
