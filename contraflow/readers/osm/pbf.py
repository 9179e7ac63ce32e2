"""OpenStreetMap's PBF format, through osmium, whose filters pass over what is not needed."""

import gc
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ...model import Network
from ..defaults import CLASS_DEFAULTS
from .buildings import BUILDING_TAGS
from .extract import Extract
from .limits import MAX_WAY_NODES, check_pbf, damaged, inflated
from .turns import Member
from .water import WATER_KINDS

# Real files take several bytes for each point of a way.
_FREE_POINTS, _POINTS_PER_BYTE = 500_000, 2


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of tuples and no cycles, and the search for some takes a fifth of the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@_collector_paused()
def read_osm_pbf(data: bytes, name: str, *, main_roads: bool = False) -> Network:
    extract = Extract(main_roads=main_roads)
    try:
        check_pbf(data, name)
        _Pbf(data, name, extract).read()
    except (RuntimeError, ValueError, TypeError, LookupError, StopIteration, zlib.error) as error:
        raise damaged(
            name, str(error) if isinstance(error, RuntimeError) else "a block is incomplete"
        ) from None
    return extract.network(name)


class _Pbf:
    def __init__(self, data: bytes, name: str, extract: Extract) -> None:
        import osmium

        self._osmium: Any = osmium
        self._source = osmium.io.FileBuffer(data, "pbf")
        self._name, self._extract = name, extract
        self._points_left = _FREE_POINTS + _POINTS_PER_BYTE * len(data)
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()
        self._unplaced: set[int] = set()

    def read(self) -> None:
        """Nodes are read first, wherever in the file they are."""
        extract, kinds, only = self._extract, self._osmium.osm, self._osmium.filter
        marked = only.KeyFilter("barrier", "ford", "impassable", "building")
        old_fords = only.TagFilter(("highway", "ford"))
        for filters in ((self._locations, marked), (old_fords,)):
            for node in self._objects(kinds.NODE, *filters):
                if node.location.valid():
                    extract.add_node(node.id, (node.lon, node.lat), _tags(node))
        wanted: set[int] = set()
        for relation in self._objects(kinds.RELATION, only.KeyFilter("type")):
            if (tags := _tags(relation))["type"].startswith(("multipolygon", "restriction")):
                members = [Member(each.type, each.ref, each.role) for each in self._counted(relation.members)]
                wanted.update(extract.add_relation(relation.id, members, tags))
        roads_and_water = only.TagFilter(*(("highway", each) for each in CLASS_DEFAULTS), *WATER_KINDS)
        for way in self._objects(kinds.WAY, roads_and_water, self._locations):
            extract.add_way(way.id, self._nodes(way), _tags(way))
        for way in self._objects(kinds.WAY, only.KeyFilter("building"), self._locations):
            self._add_building(way)
        if shores := [way for way in wanted - extract.ways.keys() if way > 0]:
            for way in self._objects(kinds.WAY, only.IdFilter(shores), self._locations):
                extract.ways[way.id] = self._nodes(way)
        # osmium keeps no position for the negative id that an editor gives a new node.
        if new := {node for node in self._unplaced if node < 0}:
            for node in self._objects(kinds.NODE):
                if node.id in new and node.location.valid():
                    extract.positions[node.id] = node.lon, node.lat

    def _objects(self, kind: Any, *filters: Any) -> Iterator[Any]:
        objects = self._osmium.FileProcessor(self._source, kind)
        for each in filters:
            objects.with_filter(each)
        return iter(objects)

    def _counted(self, items: Any) -> Iterator[Any]:
        size = len(items)
        self._points_left -= size
        if size > MAX_WAY_NODES or self._points_left < 0:
            raise inflated(self._name)
        return islice(items, size)

    def _nodes(self, way: Any) -> list[int]:
        positions, ids = self._extract.positions, []
        for node in self._counted(way.nodes):
            ids.append(ref := node.ref)
            if ref not in positions:
                if (place := node.location).valid():
                    positions[ref] = place.lon, place.lat
                else:
                    self._unplaced.add(ref)
        return ids

    def _add_building(self, way: Any) -> None:
        """Two opposite corners place it well enough, at a fraction of the cost of all."""
        nodes, tags = way.nodes, way.tags
        if not (size := len(nodes)):
            return
        one, other = nodes[0].location, nodes[size // 2].location
        if one.valid() and other.valid():
            centre = (one.lon + other.lon) / 2, (one.lat + other.lat) / 2
            self._extract.add_building(
                ("w", way.id), centre, {key: tags.get(key, "") for key in BUILDING_TAGS}
            )


def _tags(element: Any) -> dict[str, str]:
    # Running off the end of the tags raises in C++, which costs more than reading them.
    return dict(islice(element.tags, len(element.tags)))
