"""Places as they are typed: node ids, or coordinates on a geographic network."""

import re
from collections.abc import Sequence

from ..model import Area, Circle, Network, Nodes, ScenarioError
from ..model.geometry import Point, locator

_DEGREES = r"[-+]?\d{1,3}(?:\.\d+)?"
_COORDINATES = re.compile(
    rf"\s*({_DEGREES})\s*,\s*({_DEGREES})\s*(?:@\s*(\d{{1,7}}(?:\.\d+)?)\s*m?\s*)?(?:[,;]|$)"
)


def parse_areas(network: Network, texts: Sequence[str], role: str) -> tuple[Area, ...]:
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
