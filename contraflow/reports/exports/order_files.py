"""The orders in spreadsheets and in plan.geojson. Without a residents' plan they have no rows."""

from collections.abc import Iterator

from ...model.lane_check import IfLanes
from ..orders.cards import Card, cards
from ..orders.lanes import RoadToCheck, roads_to_check
from ..orders.notices import Notice, destination, notices
from .features import Feature, area_feature, line_feature, point_feature
from .handover import Handover
from .spreadsheets import csv_file, time_unit, where

_NOTICE = "route,destination,vehicles,leave_from,leave_until,safe_by,by_number_plate"
_CARD = "role,block,send,responders,when,on_from,on_until,vehicles,needed"
_CHECK = "where,lanes,more_lanes,more_time,more_orders_time,fewer_lanes,fewer_time,fewer_orders_time"


def residents_csv(handover: Handover) -> bytes:
    network, residents = handover.scenario.network, handover.residents
    times = (residents.plan.quickest_time, residents.ideal.quickest_time) if residents else ()
    rows = (
        (
            each.label,
            each.name,
            *values,
            "; ".join(each.steps),
            ", ".join(each.streets),
            *times,
            time_unit(network),
            *where(network, each.group.destination),
        )
        for each, values in _notices(handover)
    )
    more = "directions,streets,orders_time,ideal_time,time_unit,node,longitude,latitude"
    return csv_file(f"label,name,{_NOTICE},{more}", rows)


def cards_csv(handover: Handover) -> bytes:
    network = handover.scenario.network
    rows = (
        (
            each.label,
            each.place,
            *values,
            "; ".join(map(str, each.arms)),
            time_unit(network),
            *where(network, each.node),
        )
        for each, values in _cards(handover)
    )
    return csv_file(f"label,place,{_CARD},roads,time_unit,node,longitude,latitude", rows)


def to_check_csv(handover: Handover) -> bytes:
    network = handover.scenario.network
    rows = (
        (
            each.label,
            each.name,
            *values,
            time_unit(network),
            " ".join(map(str, each.check.all_arcs)),
            *where(network, each.nodes[len(each.nodes) // 2]),
        )
        for each, values in _checks(handover)
    )
    return csv_file(f"label,road,{_CHECK},time_unit,arcs,node,longitude,latitude", rows)


def order_features(handover: Handover) -> Iterator[Feature]:
    network = handover.scenario.network

    def named(columns: str, values: tuple[object, ...], label: str, name: str) -> dict[str, object]:
        return {"label": label, "name": name, **dict(zip(columns.split(","), values, strict=True))}

    for notice, values in _notices(handover):
        told = named(_NOTICE, values, notice.label, notice.name)
        yield area_feature(network, "residents", notice.group.homes, **told)
        if notice.arcs:
            yield line_feature(network, "residents_route", notice.arcs, notice.nodes, **told)
    for card, values in _cards(handover):
        yield point_feature(network, "card", card.node, **named(_CARD, values, card.label, card.place))
    for road, values in _checks(handover):
        yield line_feature(
            network, "to_check", road.check.arcs, road.nodes, **named(_CHECK, values, road.label, road.name)
        )


def _notices(handover: Handover) -> Iterator[tuple[Notice, tuple[object, ...]]]:
    if residents := handover.residents:
        for each in notices(handover.scenario, residents):
            group, end = each.group, destination(handover.scenario, handover.setup, residents, each)
            times = (round(float(time), 2) for time in (group.times[0], group.times[-1], group.safe_by))
            waves = "; ".join(f"{digits} at {time}" for digits, time in each.waves)
            yield each, (each.route, end, round(group.total, 2), *times, waves)


def _cards(handover: Handover) -> Iterator[tuple[Card, tuple[object, ...]]]:
    for each in cards(handover.scenario, handover.residents) if handover.residents else ():
        texts = each.role, " ".join(each.block), " ".join(each.send), each.responders, each.when
        times = (None, None) if each.is_spare else (round(each.start, 2), round(each.end, 2))
        yield each, (*texts, *times, round(each.vehicles, 2), int(not each.is_spare))


def _checks(handover: Handover) -> Iterator[tuple[RoadToCheck, tuple[object, ...]]]:
    def case(other: IfLanes | None) -> tuple[float | None, ...]:
        if other is None:
            return (None,) * 3
        return other.lanes, round(other.ideal.time, 2), other.residents and round(other.residents.time, 2)

    for each in roads_to_check(
        handover.scenario, handover.plan, handover.residents, handover.lane_checks or ()
    ):
        yield each, (each.where, each.check.lanes, *case(each.check.more), *case(each.check.fewer))
