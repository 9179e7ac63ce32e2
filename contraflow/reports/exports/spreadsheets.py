"""The CSV files."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from ...model import Network
from ..corridors import corridors
from ..curves import time_90
from ..holdups import holdups
from ..neighbourhoods import clear_times, empty_times, neighbourhoods
from ..posts import post_count
from ..shelters import shelter_use
from .handover import Handover

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def reversals_csv(handover: Handover) -> bytes:
    nodes = handover.scenario.network.nodes
    header = "corridor,road,from,to,heading,length_m,lanes,lane_km,vehicles,from_node,to_node,arcs,posts"
    rows = (
        (
            each.number,
            each.name,
            each.start,
            each.end,
            each.heading,
            round(each.length_m, 1),
            each.lanes,
            round(each.lane_km, 3),
            round(each.vehicles, 2),
            nodes[each.nodes[0]],
            nodes[each.nodes[-1]],
            " ".join(map(str, each.arcs)),
            " ".join(post.label for post in handover.posts if each.number in post.corridors),
        )
        for each in handover.corridors
    )
    return csv_file(header, rows)


def front_csv(handover: Handover) -> bytes:
    front, scenario = handover.front, handover.scenario
    header = (
        "plan,chosen,path_length,quickest_time,no_contraflow_time,full_contraflow_time,time_unit,gap,"
        "corridors,reversed_lane_km,saved_arcs,time_90,posts,version_time,version_time_90,version_posts"
    )
    chosen = handover.plan
    version = chosen.quickest_time, time_90(scenario, chosen.flow), post_count(scenario, chosen)
    rows = (
        (
            index + 1,
            int(index == handover.chosen),
            plan.path_length,
            plan.quickest_time,
            front.no_contraflow_time,
            front.full_contraflow_time,
            time_unit(scenario.network),
            front.gap,
            len(corridors(scenario, plan)),
            round(plan.flow.reversed_lane_km(scenario), 3),
            " ".join(map(str, plan.saved_arcs)),
            time_90(scenario, plan.flow),
            post_count(scenario, plan),
            *(version if index == handover.chosen and handover.is_version else (None,) * 3),
        )
        for index, plan in enumerate(front.plans)
    )
    return csv_file(header, rows)


def posts_csv(handover: Handover) -> bytes:
    network = handover.scenario.network
    rows: list[Sequence[object]] = [
        (
            "post",
            each.label,
            each.place,
            "; ".join(each.duties),
            " ".join(map(str, each.corridors)),
            each.label,
            *where(network, each.node),
        )
        for each in handover.posts
    ]
    rows += [
        (
            "crossing",
            each.label,
            each.place,
            each.duty,
            "",
            f"P{each.post}" if each.post else "",
            *where(network, each.node),
        )
        for each in handover.crossings
    ]
    return csv_file("kind,label,place,why,corridors,post,node,longitude,latitude", rows)


def neighbourhoods_csv(handover: Handover) -> bytes:
    scenario, flow, network = handover.scenario, handover.plan.flow, handover.scenario.network
    header = (
        "label,name,streets,homes,vehicles,no_way_out,homes_clear,streets_clear,"
        "time_unit,node,longitude,latitude"
    )
    times = zip(
        clear_times(scenario, flow, handover.residents),
        empty_times(scenario, flow, handover.residents),
        strict=True,
    )
    rows = (
        (
            each.label,
            each.name,
            ", ".join(each.streets),
            len(each.nodes),
            round(each.vehicles, 2),
            round(each.stranded, 2),
            *clear,
            time_unit(network),
            *where(network, each.centre),
        )
        for each, clear in zip(neighbourhoods(scenario, handover.residents), times, strict=True)
    )
    return csv_file(header, rows)


def holdups_csv(handover: Handover) -> bytes:
    rows = (
        (
            each.label,
            each.name,
            each.start,
            each.end,
            round(each.vehicles, 2),
            each.full_for,
            each.full_until,
            time_unit(handover.scenario.network),
            " ".join(map(str, each.arcs)),
        )
        for each in holdups(handover.scenario, handover.plan)
    )
    return csv_file("label,road,from,to,vehicles,full_for,full_until,time_unit,arcs", rows)


def shelters_csv(handover: Handover) -> bytes:
    network = handover.scenario.network
    rows = (
        (
            each.label,
            each.name,
            each.places,
            round(each.vehicles, 2),
            each.full_at,
            each.last_arrival,
            time_unit(network),
            *where(network, each.node),
        )
        for each in shelter_use(handover.scenario, handover.plan.flow, handover.setup)
    )
    return csv_file("label,name,places,vehicles,full_at,last_arrival,time_unit,node,longitude,latitude", rows)


def csv_file(header: str, rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    text.write(header + "\r\n")
    # Text is always quoted, so that a spreadsheet that splits at semicolons finds no new cell inside it.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows)
    # Without the byte-order mark, Excel reads street names in a local code page.
    return text.getvalue().encode("utf-8-sig")


def time_unit(network: Network) -> str:
    return "s" if network.road_units else ""


def where(network: Network, node: int) -> tuple[object, ...]:
    return network.nodes[node], *(network.xy[node].round(7).tolist() if network.geographic else (None, None))


def _cell(value: object) -> object:
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() else float(f"{value:.12g}")
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value[:1] in ("\t", "\r")):
        return "'" + value
    return value
