"""OpenStreetMap's three file formats: XML, PBF and Overpass JSON."""

from itertools import islice
from typing import Any
from xml.parsers import expat

from ...model import Network, NetworkError
from ...model.geometry import Point
from ..defaults import CLASS_DEFAULTS
from ..text import as_xml
from .ways import RoadMap


def read_osm_pbf(data: bytes, name: str, *, main_roads: bool = False) -> Network:
    import osmium

    roads = RoadMap(main_roads=main_roads)
    source = osmium.io.FileBuffer(data, "pbf")
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    only_roads = osmium.filter.TagFilter(*(("highway", each) for each in CLASS_DEFAULTS))
    try:
        # Nodes are read first, wherever in the file they are.
        with osmium.io.Reader(source, osmium.osm.NODE) as nodes:
            osmium.apply(nodes, locations)
        ways: Any = (
            osmium.FileProcessor(source, osmium.osm.WAY).with_filter(only_roads).with_filter(locations)
        )
        for way in ways:
            # Running off the end of the tags raises in C++, which costs more than reading them.
            if road := roads.road(dict(islice(way.tags, len(way.tags)))):
                ids = []
                for node in way.nodes:
                    ids.append(node.ref)
                    if (place := node.location).valid():
                        roads.positions[ids[-1]] = (place.lon, place.lat)
                roads.add(way.id, ids, road)
    except (RuntimeError, ValueError, IndexError) as error:
        raise _damaged(name, str(error)) from None
    return roads.network(name)


def read_osm_xml(data: bytes, name: str, *, main_roads: bool = False) -> Network:
    content = _XmlContent(RoadMap(main_roads=main_roads), name)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = content.text, content.refuse_entities
    try:
        parser.Parse(as_xml(data, name), True)
    except expat.ExpatError as error:
        raise _damaged(name, str(error)) from None
    except (LookupError, ValueError):
        raise _damaged(name, f"a wrong or missing value on line {parser.CurrentLineNumber}") from None
    check_remark("".join(content.remark), name)
    return content.roads.network(name)


class _XmlContent:
    """Unlike osmium, this copes with what editors save: negative ids, and objects marked as deleted."""

    def __init__(self, roads: RoadMap, name: str) -> None:
        self.roads, self.name = roads, name
        self.remark: list[str] = []
        self._in_remark = False
        self._way: str | None = None
        self._nodes: list[int] = []
        self._tags: dict[str, str] = {}

    def start(self, element: str, values: dict[str, str]) -> None:
        if element == "nd" and self._way is not None:
            self._nodes.append(int(values["ref"]))
            if "lon" in values:
                self.roads.positions[self._nodes[-1]] = _position(values)
        elif element == "tag" and self._way is not None:
            self._tags[values["k"]] = values["v"]
        elif values.get("action") == "delete" or values.get("visible") == "false":
            return
        elif element == "node":
            self.roads.positions[int(values["id"])] = _position(values)
        elif element == "way":
            self._way, self._nodes, self._tags = values["id"], [], {}
        elif element == "remark":
            self._in_remark = True

    def end(self, element: str) -> None:
        self._in_remark = False
        if element == "way":
            if self._way is not None and "highway" in self._tags:
                self.roads.add(self._way, self._nodes, self.roads.road(self._tags))
            self._way = None

    def text(self, text: str) -> None:
        if self._in_remark:
            self.remark.append(text)

    def refuse_entities(self, *_: object) -> None:
        raise _damaged(self.name, "it declares XML entities, which map data never does")


def read_overpass(reply: dict[str, Any], name: str, *, main_roads: bool = False) -> Network:
    check_remark(str(reply.get("remark", "")), name)
    roads = RoadMap(main_roads=main_roads)
    if not isinstance(reply["elements"], list):
        raise _damaged(name, "its elements are not a list")
    for number, element in enumerate(reply["elements"], start=1):
        try:
            _add_element(roads, element)
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            raise _damaged(name, f"a wrong or missing value in element {number}") from None
    return roads.network(name)


def _add_element(roads: RoadMap, element: dict[str, Any]) -> None:
    if element["type"] == "node":
        roads.positions[int(element["id"])] = _position(element)
    elif element["type"] == "way" and "highway" in element.get("tags", ()):
        nodes = [int(node) for node in element["nodes"]]
        # The encoding drops half surrogate pairs, which JSON can spell but no page can show.
        tags = {key: str(value).encode(errors="replace").decode() for key, value in element["tags"].items()}
        roads.add(element["id"], nodes, roads.road(tags))
        for node, point in zip(nodes, element.get("geometry", ()), strict=False):
            if point:
                roads.positions[node] = _position(point)


def _position(values: dict[str, Any]) -> Point:
    lon, lat = float(values["lon"]), float(values["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError("not a longitude and latitude")
    return lon, lat


def is_partial(remark: str) -> bool:
    """Overpass reports running out of time or memory in a remark, after the data that it had so far."""
    return any(sign in remark.lower() for sign in ("error", "timed out", "timeout", "out of memory"))


def check_remark(remark: str, name: str) -> None:
    if is_partial(remark):
        raise NetworkError(
            f"{name} is incomplete: Overpass stopped with “{remark.strip()[:200]}”. "
            "Download it again, or a smaller area."
        )


def _damaged(name: str, detail: str) -> NetworkError:
    return NetworkError(f"{name} is cut off or damaged ({detail}). Download or export it again.")
