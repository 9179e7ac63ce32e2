"""All that is taken from a piece of OpenStreetMap, in whichever format and order it comes."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import shapely

from ...model import Network
from ...model.geometry import Point
from ..assemble import count
from .access import Tags
from .buildings import per_junction, storeys
from .limits import inflated
from .turns import Member, Restriction, banned_turns, restriction_of
from .water import Bounds, Line, water_kind, water_of
from .ways import RoadMap

_SPARE_POINTS, _USES_PER_WAY = 100_000, 4


class Extract:
    def __init__(self, *, main_roads: bool = False) -> None:
        self.roads = RoadMap(main_roads=main_roads)
        self.positions = self.roads.positions
        self.ways: dict[Hashable, Sequence[Any]] = {}
        """The nodes of every way that a relation or the water may need."""
        self._restrictions: list[Restriction] = []
        self._water: dict[str, list[Sequence[Member]]] = {"coast": [], "area": [], "river": []}
        self._buildings: dict[tuple[str, int], tuple[Member, float]] = {}

    def add_node(self, node: int, point: Point, tags: Tags) -> None:
        self.positions[node] = point
        if tags:
            self.roads.add_point(point, tags, node)
            self.add_building(("n", node), point, tags)

    def add_way(self, way: int, nodes: Sequence[Any], tags: Tags) -> None:
        if nodes:
            self.ways[way] = nodes
        if "highway" in tags:
            self.roads.add(way, nodes, self.roads.road(tags))
        elif kind := water_kind(tags):
            self._water[kind].append([Member("w", way, "outer")])
        elif weight := storeys(tags):
            self._buildings["w", way] = Member("w", way, "outer"), weight

    def add_relation(self, relation: int, members: Sequence[Member], tags: Tags) -> list[int]:
        """Returns the ways whose nodes it needs, other than roads."""
        ways = [each for each in members if each.kind == "w"]
        if restriction := restriction_of(tags, members):
            self._restrictions.append(restriction)
        elif water_kind(tags) == "area":
            self._water["area"].append(ways)
            return [each.ref for each in ways]
        elif ways and (weight := storeys(tags)):
            self._buildings["r", relation] = ways[0], weight
            return [ways[0].ref]
        return []

    def add_building(self, key: tuple[str, int], centre: Point, tags: Tags) -> None:
        if weight := storeys(tags):
            self._buildings[key] = Member(*key, "", [centre]), weight

    def network(self, name: str, water_within: Bounds | None = None) -> Network:
        self._check_size(name)
        network = self.roads.network(name)
        found: dict[str, Any] = {}
        notes = list(network.notes)
        if self._restrictions:
            found["banned_turns"] = banned_turns(network, self._restrictions, self.ways, self.positions)
        if found.get("banned_turns"):
            notes.append(
                "Turn restrictions do not bind a plan, but are flagged in the responders' directions."
            )
        homes = [(at, weight) for way, weight in self._buildings.values() if (at := self._centre(way))]
        if homes:
            found["buildings"] = per_junction(network, *zip(*homes, strict=True))
            notes.append(f"The map has {count(len(homes), 'building')} that people may live in.")
        if any(self._water.values()):
            coast, rivers = ([self._line(way) for (way,) in self._water[kind]] for kind in ("coast", "river"))
            try:
                found["water"] = water_of(
                    network, coast, map(self._shores, self._water["area"]), rivers, water_within
                )
            except (ValueError, shapely.errors.GEOSException):
                notes.append("The outlines of the water are faulty, so it is not drawn.")
        return replace(network, notes=tuple(notes), **found)

    def _check_size(self, name: str) -> None:
        """Relations can name one long way any number of times."""
        shores = (way for each in self._water.values() for ways in each for way in ways)
        walls = (way for way, _ in self._buildings.values() if way.kind == "w")
        named = sum(len(self.ways.get(way.ref, ())) for way in chain(shores, walls))
        if named > _SPARE_POINTS + _USES_PER_WAY * sum(map(len, self.ways.values())):
            raise inflated(name)

    def _line(self, way: Member) -> Line:
        return way.line or [self.positions.get(node) for node in self.ways.get(way.ref, ())]

    def _shores(self, ways: Sequence[Member]) -> tuple[list[Line], list[Line]]:
        distinct = {way.ref: way for way in ways}.values()
        outer = [self._line(way) for way in distinct if way.role != "inner"]
        return outer, [self._line(way) for way in distinct if way.role == "inner"]

    def _centre(self, way: Member) -> Point | None:
        if not (points := list(filter(None, self._line(way)))):
            return None
        xs, ys = zip(*points, strict=True)
        return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
