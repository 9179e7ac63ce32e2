"""OpenStreetMap's ways, cut at junctions and joined where nothing changes, become a network."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, islice, pairwise
from typing import Any, NamedTuple

from ...model import Network, NetworkError
from ...model.geometry import METRES_PER_DEGREE, Point
from ...model.network import MAX_ARCS
from ..assemble import count
from ..defaults import MAIN_CLASSES, MAIN_ROADS_NOTE
from .access import is_ford, stops_cars
from .barriers import cut_at_barriers
from .stretches import Stretch, network_of
from .tags import USED_TAGS, Direction, Road, Tags, road_of, street_of

MAX_POINTS = 8 * MAX_ARCS
_TRAFFIC_TAGS = USED_TAGS - {"name", "ref"}


class Way(NamedTuple):
    nodes: Sequence[Any]
    road: Road


class RoadMap:
    """Collects the roads of a file or a download, in any order, and makes a network of them."""

    def __init__(self, *, main_roads: bool = False) -> None:
        self.positions: dict[Any, Point] = {}
        self._main_roads = main_roads
        self._ways: dict[Hashable, Way] = {}
        self._roads: dict[tuple[tuple[str, str], ...], Road | None] = {}
        self._points = 0
        self._side_streets: list[Hashable] = []
        self._ids: dict[Point, str] = {}
        # By id, and by position for the ways that come without ids.
        self._barriers: set[Hashable] = set()
        self._fords: set[Hashable] = set()

    def road(self, tags: Tags) -> Road | None:
        """Most ways differ only in their names, so the rest is worked out once."""
        key = tuple(item for item in tags.items() if item[0] in _TRAFFIC_TAGS)
        if key not in self._roads:
            self._roads[key] = road_of(tags)
        road = self._roads[key]
        return road and Road(road.road_class, street_of(tags), *road[2:])

    def nodes_at(self, points: Iterable[Point | None]) -> list[Any]:
        """Ids for points that have none, the same for the same position."""
        nodes: list[Hashable] = []
        for point in points:
            nodes.append(point and self._ids.setdefault(point, f"p{len(self._ids) + 1}"))
            if point:
                self.positions[nodes[-1]] = point
        return nodes

    def add_line(self, way_id: Hashable, points: Iterable[Point], tags: Tags) -> None:
        if road := self.road(tags):
            self.add(way_id, self.nodes_at(points), road)

    def add_point(self, point: Point, tags: Tags, node: Hashable = None) -> None:
        """A node's tags, which may make it a barrier or a ford."""
        for marked, applies in ((self._barriers, stops_cars), (self._fords, is_ford)):
            if applies(tags):
                marked.update([point] if node is None else [point, node])

    def add(self, way_id: Hashable, nodes: Sequence[Any], road: Road | None) -> None:
        if road is None or (not nodes and way_id in self._ways):
            return
        if self._main_roads and road.road_class not in MAIN_CLASSES:
            self._side_streets += [*nodes[:1], *nodes[-1:]]
            return
        self._ways[way_id] = Way(nodes, road)
        self._points += len(nodes)
        if self._points > MAX_POINTS:
            raise too_many_roads()

    def network(self, name: str, notes: Iterable[str] = ()) -> Network:
        notes = list(notes)
        if self._main_roads:
            notes.append(MAIN_ROADS_NOTE)
        ways: list[Way] = []
        clipped = 0
        for way in self._ways.values():
            clipped += not (way.nodes and all(map(self.positions.__contains__, way.nodes)))
            ways += self._located_parts(way)
        if clipped and not ways:
            raise NetworkError(
                f"{name} has roads but not their nodes. Export it again with the nodes: "
                "in an Overpass query, end with 'out geom;'."
            )
        if clipped:
            notes.append(f"{count(clipped, 'road')} ran past the edge of the data and ended there.")
        barriers, fords = (
            marked | {self._ids[each] for each in self._ids.keys() & marked}
            for marked in (self._barriers, self._fords)
        )
        pieces = list(islice(_cut_at_junctions(ways, barriers), MAX_ARCS + 1))
        if len(pieces) > MAX_ARCS:
            raise too_many_roads()
        runs = [each for run in _runs(pieces, barriers) for each in _open_loop(run)]
        stretches = [_stretch(run, self.positions, fords) for run in runs]
        notes += cut_at_barriers(stretches, barriers, self.positions)
        side_streets = [self.positions[end] for end in self._side_streets if end in self.positions]
        return network_of(stretches, self.positions, name, notes, side_streets)

    def _located_parts(self, way: Way) -> Iterator[Way]:
        for located, nodes in groupby(way.nodes, self.positions.__contains__):
            distinct = [node for node, _ in groupby(nodes)]
            if located and len(distinct) > 1:
                yield Way(distinct, way.road)


def too_many_roads() -> NetworkError:
    return NetworkError(
        f"There are too many roads: the limit is {MAX_ARCS:,} arcs. Load a smaller area, or main roads only."
    )


def _cut_at_junctions(ways: list[Way], barriers: Collection[Hashable]) -> Iterator[Way]:
    visits = Counter(chain.from_iterable(way.nodes for way in ways))
    visits.update(barriers)
    for nodes, road in ways:
        inner = [at for at in range(1, len(nodes) - 1) if visits[nodes[at]] > 1]
        for start, end in pairwise([0, *inner, len(nodes) - 1]):
            yield Way(nodes[start : end + 1], road)


def _turned(way: Way) -> Way:
    return Way(way.nodes[::-1], way.road.turned())


def _runs(pieces: list[Way], barriers: Collection[Hashable]) -> Iterator[list[Way]]:
    """Sequences of pieces, end to end with no side road, that can be one arc each way."""
    meeting: dict[Hashable, list[int]] = defaultdict(list)
    for number, piece in enumerate(pieces):
        meeting[piece.nodes[0]].append(number)
        meeting[piece.nodes[-1]].append(number)
    meeting.update({node: [] for node in barriers})
    used: set[int] = set()

    def extend(run: list[Way]) -> list[Way]:
        while len(here := meeting[run[-1].nodes[-1]]) == 2 and (free := set(here) - used):
            number = free.pop()
            piece = pieces[number]
            piece = piece if piece.nodes[0] == run[-1].nodes[-1] else _turned(piece)
            if not _can_join(run[-1].road, piece.road):
                break
            used.add(number)
            run.append(piece)
        return run

    for number, piece in enumerate(pieces):
        if number not in used:
            used.add(number)
            before = extend([_turned(piece)])[:0:-1]
            yield extend([*map(_turned, before), piece])


def _can_join(first: Road, second: Road) -> bool:
    """Guessed values never mix with tagged ones, so that edited defaults can be applied again exactly."""
    if first == second:
        return True
    if (first.road_class, first.street) != (second.road_class, second.street):
        return False
    if _known(first.along) != _known(second.along) or _known(first.against) != _known(second.against):
        return False
    # Where a lane changes sides, the least of each direction would understate what contraflow can use.
    return _lane_surplus(first) == _lane_surplus(second)


def _known(direction: Direction | None) -> tuple[bool, ...] | None:
    return direction and tuple(value is not None for value in direction)


def _lane_surplus(road: Road) -> float:
    if road.along and road.against and road.along.lanes and road.against.lanes:
        return road.along.lanes - road.against.lanes
    return 0


def _open_loop(run: list[Way]) -> list[list[Way]]:
    """A road that comes back to its start gets a node half way: an arc to itself could carry nothing."""
    if run[0].nodes[0] != run[-1].nodes[-1]:
        return [run]
    if len(run) == 1:
        nodes, road = run[0]
        run = [Way(nodes[: len(nodes) // 2 + 1], road), Way(nodes[len(nodes) // 2 :], road)]
    return [run[: len(run) // 2], run[len(run) // 2 :]]


def _stretch(run: list[Way], positions: Mapping[Any, Point], fords: set[Hashable]) -> Stretch:
    lines = [[positions[node] for node in piece.nodes] for piece in run]
    lengths = [line_metres(line) for line in lines]
    road = run[0].road
    if len(run) > 1:
        road = road._replace(
            along=_joined([piece.road.along for piece in run], lengths),
            against=_joined([piece.road.against for piece in run], lengths),
            ford=any(piece.road.ford for piece in run),
            in_town=run[lengths.index(max(lengths))].road.in_town,
        )
    if fords and not all(fords.isdisjoint(piece.nodes) for piece in run):
        road = road._replace(ford=True)
    bends = [point for line in lines for point in line[1:]][:-1]
    return Stretch(run[0].nodes[0], run[-1].nodes[-1], bends, sum(lengths), road)


def _joined(parts: list[Direction | None], lengths: list[float]) -> Direction | None:
    """The narrowest part's lanes, and the speed that gives the parts' total time."""
    if parts[0] is None:
        return None
    lanes = [part.lanes for part in parts if part and part.lanes]
    speeds = [part.speed_kph for part in parts if part and part.speed_kph]
    hours = sum(length / speed for length, speed in zip(lengths, speeds, strict=False))
    return Direction(
        min(lanes, default=None), round(sum(lengths) / hours, 1) if hours else parts[0].speed_kph
    )


def line_metres(line: Sequence[Point]) -> float:
    return METRES_PER_DEGREE * sum(
        math.hypot(math.remainder(x2 - x1, 360) * math.cos(math.radians(y1 + y2) / 2), y2 - y1)
        for (x1, y1), (x2, y2) in pairwise(line)
    )
