"""GeoJSON features, as a geometry and its properties."""

from collections.abc import Sequence
from typing import Any

from ...model import Network
from ...model.arrays import Floats, Ints
from ..places import line_through

Feature = tuple[dict[str, Any] | None, dict[str, Any]]


def line_feature(
    network: Network, kind: str, arcs: Sequence[int], nodes: Sequence[int], **more: Any
) -> Feature:
    line = _geometry(network, "LineString", line_through(network, arcs, nodes)) if len(network.xy) else None
    return line, {"kind": kind, "length_m": round(float(network.length_m[list(arcs)].sum()), 1), **more}


def point_feature(network: Network, kind: str, node: int, **more: Any) -> Feature:
    point = _geometry(network, "Point", network.xy[node]) if len(network.xy) else None
    return point, {"kind": kind, **more, "node": network.nodes[node]}


def area_feature(network: Network, kind: str, nodes: Sequence[int] | Ints, **more: Any) -> Feature:
    points = (
        _geometry(network, "MultiPoint", network.xy[list(nodes)]) if len(network.xy) and len(nodes) else None
    )
    return points, {"kind": kind, **more}


def _geometry(network: Network, shape: str, points: Floats) -> dict[str, Any]:
    return {"type": shape, "coordinates": (points.round(7) if network.geographic else points).tolist()}
