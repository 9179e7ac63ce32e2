"""reversals.csv and front.csv."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from ..corridors import corridors
from .handover import Handover

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def reversals_csv(handover: Handover) -> bytes:
    nodes = handover.scenario.network.nodes
    header = "corridor,road,from,to,heading,length_m,lanes,lane_km,vehicles,from_node,to_node,arcs"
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
        )
        for each in handover.corridors
    )
    return _csv(header, rows)


def front_csv(handover: Handover) -> bytes:
    front, scenario = handover.front, handover.scenario
    header = (
        "plan,chosen,path_length,quickest_time,no_contraflow_time,full_contraflow_time,time_unit,gap,"
        "corridors,reversed_lane_km,saved_arcs"
    )
    rows = (
        (
            index + 1,
            int(index == handover.chosen),
            plan.path_length,
            plan.quickest_time,
            front.no_contraflow_time,
            front.full_contraflow_time,
            "s" if scenario.network.road_units else "",
            front.gap,
            len(corridors(scenario, plan)),
            round(plan.flow.reversed_lane_km(scenario), 3),
            " ".join(map(str, plan.saved_arcs)),
        )
        for index, plan in enumerate(front.plans)
    )
    return _csv(header, rows)


def _csv(header: str, rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    text.write(header + "\r\n")
    # Text is always quoted, so that a spreadsheet that splits at semicolons finds no new cell inside it.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows)
    # Without the byte-order mark, Excel reads street names in a local code page.
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() else float(f"{value:.12g}")
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value[:1] in ("\t", "\r")):
        return "'" + value
    return value
