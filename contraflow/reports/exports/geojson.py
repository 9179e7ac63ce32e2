"""plan.geojson: one layer, whose features are told apart by their `kind`."""

import json
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ..bottlenecks import bottleneck_nodes
from ..corridors import vehicles_by_arc
from ..holdups import holdups
from ..neighbourhoods import clear_times, empty_times, neighbourhoods
from ..places import Places
from ..shelters import shelter_use
from ..traffic import timetable
from .features import Feature, area_feature, line_feature, point_feature
from .handover import Handover
from .order_files import order_features

VERSION = 1
# GeoJSON means longitude and latitude. This older member keeps GDAL from putting a diagram on the globe.
_PLANE = {"type": "name", "properties": {"name": 'LOCAL_CS["Network diagram",UNIT["unknown",1]]'}}


def plan_geojson(handover: Handover) -> bytes:
    network = handover.scenario.network
    collection: dict[str, Any] = {"type": "FeatureCollection", "name": "plan", "version": VERSION}
    if not network.geographic:
        collection["crs"] = _PLANE
    collection["credit"] = network.credit
    collection["features"] = [
        {"type": "Feature", "geometry": geometry, "properties": {k: _known(v) for k, v in properties.items()}}
        for layer in LAYERS
        for geometry, properties in layer(handover)
    ]
    return json.dumps(collection, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def _roads(handover: Handover) -> Iterator[Feature]:
    """Lines run the way that traffic does under the plan."""
    scenario, plan = handover.scenario, handover.plan
    network, places = scenario.network, Places(scenario.network)
    carried, road = vehicles_by_arc(scenario, plan), partial(line_feature, network)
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
    scenario, network = handover.scenario, handover.scenario.network
    for point in handover.control_points:
        details = {"name": point.place, "number": point.number, "note": "; ".join(point.duties)}
        yield point_feature(network, "control_point", point.node, **details)
    yield point_feature(network, "depot", scenario.depot_node, name="Depot")
    yield area_feature(network, "danger_area", scenario.source_nodes, name="Danger area")
    if len(scenario.sink_nodes):
        yield area_feature(network, "safe_area", scenario.sink_nodes, name="Safe area")


def _staffing(handover: Handover) -> Iterator[Feature]:
    point = partial(point_feature, handover.scenario.network)
    for post in handover.posts:
        yield point("post", post.node, name=post.place, number=post.number, note="; ".join(post.duties))
    for each in handover.crossings:
        yield point(
            "crossing", each.node, name=each.place, number=each.number, note=each.duty, post=each.post
        )


def _people(handover: Handover) -> Iterator[Feature]:
    scenario, flow, network = handover.scenario, handover.plan.flow, handover.scenario.network
    if not scenario.from_home:
        return
    yield point_feature(network, "incident", scenario.incident_node, name="Incident")
    for use in shelter_use(scenario, flow, handover.setup):
        fill = {"places": use.places, "vehicles": round(use.vehicles, 2), "full_at": use.full_at}
        yield point_feature(network, "shelter", use.node, name=use.name, number=use.number, **fill)
    for road in holdups(scenario, handover.plan):
        load = {"vehicles": round(road.vehicles, 2), "full_for": road.full_for, "full_until": road.full_until}
        yield line_feature(
            network, "holdup", road.arcs, road.nodes, name=road.name, number=road.number, **load
        )

    left = timetable(scenario, flow).departures.last_end(len(network.nodes))
    left = np.where(scenario.leaving > 0, left, np.nan).tolist()
    vehicles, stranded = (
        scenario.vehicles.round(4).tolist(),
        (scenario.vehicles - scenario.leaving).round(4).tolist(),
    )
    times = zip(
        clear_times(scenario, flow, handover.residents),
        empty_times(scenario, flow, handover.residents),
        strict=True,
    )
    for each, (clear, empty) in zip(neighbourhoods(scenario, handover.residents), times, strict=True):
        whose = {"name": each.name, "number": each.number}
        totals = {"vehicles": round(each.vehicles, 2), "no_way_out": round(each.stranded, 2)}
        yield area_feature(
            network, "neighbourhood", each.nodes, **whose, **totals, clear=clear, streets_clear=empty
        )
        for node in each.nodes:
            own = {"vehicles": vehicles[node], "no_way_out": stranded[node], "clear": left[node]}
            yield point_feature(network, "home", node, **whose, **own)


LAYERS: tuple[Callable[[Handover], Iterator[Feature]], ...] = (
    _roads,
    _junctions,
    _staffing,
    _people,
    order_features,
)


def _known(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value
