"""plan.geojson: one layer, whose features are told apart by their `kind`."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

from ...model import Network
from ...model.arrays import Floats
from ..bottlenecks import bottleneck_nodes
from ..corridors import vehicles_by_arc
from ..places import Places, line_through
from .handover import Handover

VERSION = 1
# GeoJSON means longitude and latitude. This older member keeps GDAL from putting a diagram on the globe.
_PLANE = {"type": "name", "properties": {"name": 'LOCAL_CS["Network diagram",UNIT["unknown",1]]'}}

Feature = tuple[dict[str, Any] | None, dict[str, Any]]


def plan_geojson(handover: Handover) -> bytes:
    network = handover.scenario.network
    collection: dict[str, Any] = {"type": "FeatureCollection", "name": "plan", "version": VERSION}
    if not network.geographic:
        collection["crs"] = _PLANE
    collection["credit"] = network.credit
    collection["features"] = [
        {"type": "Feature", "geometry": geometry, "properties": {k: _known(v) for k, v in properties.items()}}
        for geometry, properties in (*_roads(handover), *_junctions(handover))
    ]
    return json.dumps(collection, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def _roads(handover: Handover) -> Iterator[Feature]:
    """Lines run the way that traffic does under the plan."""
    scenario, plan = handover.scenario, handover.plan
    network, places = scenario.network, Places(scenario.network)
    carried = vehicles_by_arc(scenario, plan)

    def road(kind: str, arcs: Sequence[int], nodes: Sequence[int], **more: Any) -> Feature:
        geometry = (
            _geometry(network, "LineString", line_through(network, arcs, nodes)) if len(network.xy) else None
        )
        return geometry, {
            "kind": kind,
            "length_m": round(float(network.length_m[list(arcs)].sum()), 1),
            **more,
        }

    for arc, rate in zip(plan.flow.arcs.tolist(), plan.flow.rates.tolist(), strict=True):
        ends = [network.tail[arc], network.head[arc]][:: 1 if rate > 0 else -1]
        traffic = {"rate": abs(rate), "vehicles": round(float(carried[arc]), 2), "reversed": rate < 0}
        yield road("flow", [arc], ends, name=network.street[arc], arc=arc, **traffic)
    for each in handover.corridors:
        traffic = {"lanes": each.lanes, "vehicles": round(each.vehicles, 2)}
        yield road("corridor", each.arcs, each.nodes, name=each.name, number=each.number, **traffic)
    if plan.saved_arcs:
        nodes = [network.node_index[node] for node in plan.path]
        yield road("saved_path", plan.saved_arcs, nodes, name="Responders' route", time=plan.path_length)
    for index, bottleneck in enumerate(handover.bottlenecks, start=1):
        nodes = bottleneck_nodes(scenario, plan, bottleneck)
        name = places.road(bottleneck.arcs, nodes)
        yield road("bottleneck", bottleneck.arcs, nodes, name=name, number=index, saving=bottleneck.saving)
    for arc in scenario.closed_arcs:
        yield road("closed", [arc], [network.tail[arc], network.head[arc]], name=network.street[arc], arc=arc)


def _junctions(handover: Handover) -> Iterator[Feature]:
    scenario = handover.scenario
    network = scenario.network

    def at(shape: str, nodes: Any) -> dict[str, Any] | None:
        return _geometry(network, shape, network.xy[nodes]) if len(network.xy) else None

    for point in handover.control_points:
        details = {"number": point.number, "node": network.nodes[point.node], "note": "; ".join(point.duties)}
        yield at("Point", point.node), {"kind": "control_point", "name": point.place, **details}
    yield at("Point", scenario.depot_node), {"kind": "depot", "name": "Depot", "node": scenario.depot}
    yield at("MultiPoint", scenario.source_nodes), {"kind": "danger_area", "name": "Danger area"}
    yield at("MultiPoint", scenario.sink_nodes), {"kind": "safe_area", "name": "Safe area"}


def _geometry(network: Network, shape: str, points: Floats) -> dict[str, Any]:
    return {"type": shape, "coordinates": (points.round(7) if network.geographic else points).tolist()}


def _known(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value
