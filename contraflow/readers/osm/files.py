"""OpenStreetMap's XML and Overpass's JSON."""

from typing import Any

from ...model import Network, NetworkError
from ...model.geometry import Point
from .extract import Extract
from .limits import MAX_WAY_NODES, damaged, inflated, parse_xml
from .pbf import read_osm_pbf as read_osm_pbf
from .turns import Member
from .water import Bounds

_MAX_REMARK_PIECES = 100


def read_osm_xml(data: bytes, name: str, *, main_roads: bool = False) -> Network:
    content = _XmlContent(Extract(main_roads=main_roads), name)
    parse_xml(data, name, content.start, content.end, content.text)
    check_remark("".join(content.remark), name)
    return content.extract.network(name)


class _XmlContent:
    """Gives each object the form that it has in Overpass's JSON.

    Unlike osmium, this copes with what editors save: negative ids, and objects marked as deleted.
    """

    def __init__(self, extract: Extract, name: str) -> None:
        self.extract, self._name = extract, name
        self.remark: list[str] = []
        self._in_remark = False
        self._open: dict[str, Any] | None = None

    def start(self, element: str, values: dict[str, Any]) -> None:
        if element in ("node", "way", "relation"):
            is_deleted = values.get("action") == "delete" or values.get("visible") == "false"
            self._open = None if is_deleted else values
            values["type"], values["tags"] = element, {}
        elif self._open is None:
            self._in_remark = element == "remark"
        elif element == "tag":
            self._open["tags"][values["k"]] = values["v"]
        elif element == "nd":
            owner = self._open["members"][-1] if self._open["type"] == "relation" else self._open
            if "ref" in values:
                self._append(owner, "nodes", values["ref"])
            self._append(owner, "geometry", values if "lon" in values else None)
        elif element == "member":
            self._append(self._open, "members", values)
        elif element == "center":
            self._open["center"] = values

    def _append(self, owner: dict[str, Any], key: str, item: Any) -> None:
        if not isinstance(items := owner.setdefault(key, []), list) or len(items) > MAX_WAY_NODES:
            raise inflated(self._name)
        items.append(item)

    def end(self, element: str) -> None:
        self._in_remark = False
        if self._open is not None and element == self._open["type"]:
            try:
                _add_element(self.extract, self._open)
            except (TypeError, AttributeError) as error:
                raise ValueError from error
            self._open = None

    def text(self, text: str) -> None:
        if self._in_remark and len(self.remark) < _MAX_REMARK_PIECES:
            self.remark.append(text)


def read_overpass(
    reply: dict[str, Any], name: str, *, main_roads: bool = False, water_within: Bounds | None = None
) -> Network:
    check_remark(str(reply.get("remark", "")), name)
    extract = Extract(main_roads=main_roads)
    if not isinstance(reply["elements"], list):
        raise damaged(name, "its elements are not a list")
    for number, element in enumerate(reply["elements"], start=1):
        try:
            # The encoding drops half surrogate pairs, which JSON can spell but no page can show.
            tags = element.get("tags", {})
            tags = {key: str(value).encode(errors="replace").decode() for key, value in tags.items()}
            _add_element(extract, element | {"tags": tags})
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            raise damaged(name, f"a wrong or missing value in element {number}") from None
    return extract.network(name, water_within)


def _add_element(extract: Extract, element: dict[str, Any]) -> None:
    kind, tags = element["type"], element["tags"]
    if kind == "node":
        extract.add_node(int(element["id"]), _position(element), tags)
    elif kind in ("way", "relation") and "center" in element and "building" in tags:
        extract.add_building((kind[0], int(element["id"])), _position(element["center"]), tags)
    elif kind == "way":
        nodes, line = [int(node) for node in element.get("nodes", ())], _line(element)
        if not nodes:
            nodes = extract.roads.nodes_at(line)
        elif any(line):
            extract.positions.update((node, at) for node, at in zip(nodes, line, strict=False) if at)
        extract.add_way(int(element["id"]), nodes, tags)
    elif kind == "relation":
        members = [
            Member(each["type"][0], int(each["ref"]), str(each.get("role", "")), _line(each))
            for each in element.get("members", ())
        ]
        extract.add_relation(int(element["id"]), members, tags)


def _line(element: dict[str, Any]) -> list[Point | None]:
    return [_position(point) if point else None for point in element.get("geometry", ())]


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
