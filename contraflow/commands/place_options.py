"""Places as they are typed: node ids, coordinates on a geographic network, or the name of a GIS file."""

import argparse
import math
import os
import re
from collections.abc import Sequence
from dataclasses import replace

from ..model import Area, Circle, Network, Nodes, Polygon, ScenarioError, Shelter
from ..model.geometry import Point, locator
from .place_files import read_places

_DEGREES = r"[-+]?\d{1,3}(?:\.\d+)?"
_COORDINATES = re.compile(
    rf"\s*({_DEGREES})\s*,\s*({_DEGREES})\s*(?:@\s*(\d{{1,7}}(?:\.\d+)?)\s*m?\s*)?(?:[,;]|$)"
)
_FILE_NAME = re.compile(r"(?i).+\.(shp|zip|gpkg|km[lz]|(geo)?json)")


def parse_areas(
    network: Network, texts: Sequence[str], role: str, options: argparse.Namespace | None = None
) -> tuple[Area, ...]:
    """`options` holds the role's flags for files, such as --source-layer."""
    files = [text for text in texts if _is_file(network, text)]
    _check_file_flags(options, role, bool(files))
    typed = _typed_areas(network, [text for text in texts if text not in files], role)
    return (*typed, *(area for file in files for area in read_places(network, file, role, options).areas))


def parse_shelters(network: Network, options: argparse.Namespace) -> tuple[Shelter, ...]:
    """PLACE=VEHICLES, FILE=VEHICLES for each of its shelters, FILE=ATTRIBUTE or FILE=ATTRIBUTE/PEOPLE."""
    shelters: list[Shelter] = []
    any_file = False
    for text in options.shelter or ():
        place, _, room = text.rpartition("=")
        if place and _is_file(network, place):
            any_file = True
            shelters += _shelters_of_file(network, place, room, options)
        elif place and (vehicles := _amount(room)) is not None:
            areas = _typed_areas(network, [place], "shelter")
            nodes = tuple(node for area in areas for node in area.node_ids(network))
            shelters.append(Shelter(areas[0] if len(areas) == 1 else Nodes(nodes), vehicles))
        else:
            raise ScenarioError(
                f"The shelter '{text}' does not say how many vehicles it takes. Write PLACE=VEHICLES, "
                "FILE=VEHICLES or FILE=ATTRIBUTE, or give a place that never fills as --sink."
            )
    _check_file_flags(options, "shelter", any_file)
    return tuple(shelters)


def _shelters_of_file(network: Network, path: str, room: str, options: argparse.Namespace) -> list[Shelter]:
    title, _, divisor = room.rpartition("/")
    room, people = (title, share) if title and (share := _amount(divisor)) else (room, 1.0)
    each = _amount(room)
    found = read_places(network, path, "shelter", options, room if each is None else each).shelters
    return [replace(shelter, places=shelter.places / people) for shelter in found]


def parse_closures(
    network: Network, options: argparse.Namespace
) -> tuple[tuple[int, ...], tuple[Polygon, ...]]:
    """The closed arcs and the closed areas."""
    _check_file_flags(options, "close", bool(options.close))
    found = [read_places(network, path, "close", options) for path in options.close or ()]
    arcs = sorted({arc for each in found for arc in each.closed_arcs})
    return tuple(arcs), tuple(area for each in found for area in each.polygons)


def _amount(text: str) -> float | None:
    try:
        return value if 0 <= (value := float(text)) < math.inf else None
    except ValueError:
        return None


def _is_file(network: Network, text: str) -> bool:
    if all(each.strip() in network.node_index for each in text.split(",")) or text in network.node_index:
        return False
    return os.path.exists(text) or bool(_FILE_NAME.fullmatch(text))


def _check_file_flags(options: argparse.Namespace | None, role: str, has_file: bool) -> None:
    for each in ("layer", "where", "crs"):
        if getattr(options, f"{role}_{each}", None) and not has_file:
            raise ScenarioError(f"--{role}-{each} is for a GIS file. Give --{role} one, or leave it out.")


def _typed_areas(network: Network, texts: Sequence[str], role: str) -> tuple[Area, ...]:
    ids: list[str] = []
    circles: list[Circle] = []
    for text in texts:
        rest = text
        while rest.strip():
            first, _, others = (rest, "", "") if rest in network.node_index else rest.partition(",")
            match = _coordinates(network, rest)
            if match:
                circles.append(Circle(_point(network, match, role), float(match[3] or 0)))
                rest = rest[match.end() :]
            else:
                ids.append(first if first in network.node_index else first.strip())
                network.index_of(ids[-1], role)
                rest = others
    return (Nodes(tuple(ids)), *circles) if ids else tuple(circles)


def parse_depot(network: Network, text: str) -> str:
    nodes = [node for area in parse_areas(network, [text], "depot") for node in area.node_ids(network)]
    if len(nodes) != 1:
        raise ScenarioError(f"The depot '{text}' names {len(nodes)} junctions. Give one node id or position.")
    return nodes[0]


def _coordinates(network: Network, text: str) -> re.Match[str] | None:
    """Two whole numbers are ids, and so are two decimals that the network has as ids."""
    match = _COORDINATES.match(text)
    if match is None or text in network.node_index:
        return None
    pair = match[1], match[2]
    if not match[3] and ("." not in "".join(pair) or all(each in network.node_index for each in pair)):
        return None
    if not network.geographic:
        raise ScenarioError(
            f"'{match[0].strip(',; ')}' looks like a position, but this network has no longitudes and "
            f"latitudes. Use its node ids, such as {', '.join(network.nodes[:3])}."
        )
    return match


def _point(network: Network, match: re.Match[str], role: str) -> Point:
    """Latitude comes first, as on web maps. The other order is taken if only it lands on the network."""
    first, second = float(match[1]), float(match[2])
    places, radius, problems = locator(network), float(match[3] or 0), []
    for point in ((second, first), (first, second)):
        try:
            if not len(places.nodes_within(point, radius)):
                places.nearest_arc(point)
        except ScenarioError as error:
            problems.append(error)
        else:
            return point
    raise ScenarioError(f"The {role} at latitude {match[1]}, longitude {match[2]}: {problems[0]}")
