"""The printed orders. They are a file of their own, and the last part of the report."""

import math
from datetime import date
from functools import partial

from markupsafe import Markup

from .. import words
from ..assumptions import assumptions
from ..cautions import cautions
from ..curves import time_90
from ..directions import directions
from ..findings import stranded_sentence
from ..orders import clock, maps
from ..orders.cards import cards
from ..orders.lanes import guesses_sentence, roads_to_check
from ..orders.notices import destination, notices, set_up_of, time_sentence
from ..orders.sketch import NO_ENTRY, sketch
from ..places import Places
from .handover import Handover
from .pages import render

# The commander's page is one page, so its lists end here and its map takes the room that is left.
MOST_CORRIDORS, MOST_CARDS = 6, 24
_MAP_HEIGHTS, _ROOM, _LINE = (230, 430), 640, 13.5
_FOR_THE_COMMANDER = ("To evacuate", "Ready to leave", "Kept for responders", "A reversed lane", "Closed")


def commander(handover: Handover) -> Markup:
    scenario, setup, residents, plan = handover.scenario, handover.setup, handover.residents, handover.plan
    if not (residents and residents.groups):
        return Markup()
    network, places = scenario.network, Places(scenario.network)
    told, staffed = notices(scenario, residents), cards(scenario, residents)
    warnings = [
        text for text in (stranded_sentence(scenario, setup), *cautions(scenario, residents.plan)) if text
    ]
    basis = [f"{what}: {text}." for what, text in assumptions(scenario, setup) if what in _FOR_THE_COMMANDER]
    streets = dict.fromkeys(network.street[step.arcs[0]] for step in directions(scenario, plan))
    ends = [destination(scenario, setup, residents, each) for each in told]
    lines = (
        sum(
            0.3 + math.ceil(max(len(each.route) / 52, len(end) / 32, len(each.name) / 26))
            for each, end in zip(told, ends, strict=True)
        )
        + 1.8 * min(len(handover.corridors), MOST_CORRIDORS + 1)
        + sum(math.ceil((len(card.place) + 6) / 46) for card in staffed[:MOST_CARDS]) / 3
        + sum(1.5 + len(text) / 110 for text in warnings)
        + sum(map(len, basis)) / 150
    )
    height = int(min(max(_ROOM - _LINE * lines, _MAP_HEIGHTS[0]), _MAP_HEIGHTS[1]))
    return render(
        "orders_commander.html",
        handover,
        **_common(handover),
        today=f"{date.today().day} {date.today():%B %Y}",
        most_out=time_90(scenario, residents.plan.flow),
        set_up=set_up_of(scenario, residents),
        warnings=warnings,
        map=len(network.xy) and maps.commander_map(scenario, setup, residents, height),
        rows=list(zip(told, ends, strict=True)),
        corridors=handover.corridors[:MOST_CORRIDORS],
        unused={
            each.number
            for each in handover.corridors
            if {*each.arcs}.isdisjoint(residents.plan.reversed_arcs)
        },
        cards=staffed,
        most_cards=MOST_CARDS,
        depot=places.junction(scenario.depot_node),
        arrival=places.junction(network.node_index[plan.path[-1]]),
        streets=words.listing([name for name in streets if name], 8),
        basis=basis,
        to_check=roads_to_check(scenario, plan, residents, handover.lane_checks or ()),
    )


def post_cards(handover: Handover) -> Markup:
    scenario, residents = handover.scenario, handover.residents
    if not (residents and (staffed := cards(scenario, residents))):
        return Markup()
    drawn = [(card, len(scenario.network.xy) and sketch(scenario, handover.plan, card)) for card in staffed]
    return render("orders_cards.html", handover, **_common(handover), cards=drawn, no_entry=NO_ENTRY)


def residents_sheet(handover: Handover) -> Markup:
    scenario, setup, residents = handover.scenario, handover.setup, handover.residents
    if not (residents and residents.groups):
        return Markup()
    told, drawn = notices(scenario, residents), len(scenario.network.xy)
    rows = [
        (
            each,
            destination(scenario, setup, residents, each),
            drawn and maps.route_map(scenario, setup, residents, each, 380, 320),
        )
        for each in told
    ]
    return render(
        "orders_residents.html",
        handover,
        **_common(handover),
        sentence=time_sentence(scenario, residents),
        stranded=stranded_sentence(scenario, setup),
        map=drawn and maps.finder_map(scenario, setup, residents, max(300, 620 - 30 * len(told))),
        rows=rows,
    )


def to_check(handover: Handover) -> Markup:
    scenario, plan, checks = handover.scenario, handover.plan, handover.lane_checks
    if checks is None or not scenario.network.lanes_guessed.any():
        return Markup()
    roads = roads_to_check(scenario, plan, handover.residents, checks)
    return render("to_check.html", handover, sentence=guesses_sentence(scenario, plan, checks), roads=roads)


def _common(handover: Handover) -> dict[str, object]:
    network = handover.scenario.network
    return {"at": partial(clock.at, network), "clock": clock.clock_note(network), "tint": maps.tint}
