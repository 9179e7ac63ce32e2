"""The printed orders. They are a file of their own, and the last part of the report."""

import math
from collections.abc import Sequence
from datetime import date
from functools import partial

import numpy as np
from markupsafe import Markup

from .. import words
from ..assumptions import assumptions
from ..cautions import cautions
from ..corridors import Corridor
from ..curves import time_90
from ..directions import directions
from ..findings import stranded_sentence
from ..orders import clock, maps
from ..orders.cards import Card, cards
from ..orders.lanes import guesses_sentence, roads_to_check
from ..orders.notices import destination, notices, set_up_of, time_sentence
from ..orders.sketch import NO_ENTRY, sketch
from ..places import Places
from .handover import Handover
from .pages import render

# The commander's page is one page: its map, and the lists beside that, have the height that is left.
_PAGE_HEIGHT, _LINE_HEIGHT, _MAP_WIDTH, _MAP_HEIGHTS = 690, 12.5, 390, (200, 480)
_LETTERS_ACROSS, _LETTERS_BESIDE_MAP = 125, 50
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
    passed = dict.fromkeys(network.street[step.arcs[0]] for step in directions(scenario, plan))
    streets = words.listing([name for name in passed if name], 16)
    ends = [destination(scenario, setup, residents, each) for each in told]
    lines = sum(0.3 + _lines(f"{each.route} {end}", 0.5) for each, end in zip(told, ends, strict=True))
    lines += (
        sum(1.5 + _lines(text, 0.8) for text in warnings)
        + _lines(" ".join(basis))
        + 2 * (not scenario.from_home)
    )
    height = int(
        min(
            max(_PAGE_HEIGHT - _LINE_HEIGHT * (lines + 3 + _lines(streets, 0.85)), _MAP_HEIGHTS[0]),
            _MAP_HEIGHTS[1],
        )
    )
    return render(
        "orders_commander.html",
        handover,
        **_common(handover),
        today=f"{date.today().day} {date.today():%B %Y}",
        most_out=time_90(scenario, residents.plan.flow),
        set_up=set_up_of(scenario, residents),
        warnings=warnings,
        map=len(network.xy) and maps.commander_map(scenario, setup, residents, _MAP_WIDTH, height),
        rows=list(zip(told, ends, strict=True)),
        cards=staffed,
        lists=_lists(handover, staffed, int(height / _LINE_HEIGHT)),
        depot=places.junction(scenario.depot_node),
        arrival=places.junction(network.node_index[plan.path[-1]]),
        streets=streets,
        basis=basis,
        to_check=roads_to_check(scenario, plan, residents, handover.lane_checks or ()),
    )


def _lines(text: str, share_of_width: float = 1.0) -> int:
    return math.ceil(len(text) / (_LETTERS_ACROSS * share_of_width))


def _lists(handover: Handover, staffed: Sequence[Card], lines: int) -> dict[str, list[tuple[str, str]]]:
    """The corridors, posts and crossings that the orders need, as far as they fit in this many lines."""
    needed = [card for card in staffed if not card.is_spare]
    guarded = {node for card in needed if card.is_post for node in card.nodes}
    whole = {
        "Corridors to reverse": [
            (str(c.number), _corridor(c)) for c in handover.corridors if c.nodes[0] in guarded
        ],
        "Posts": [(card.label, card.place) for card in needed if card.is_post],
        "Crossings of the responders' route": [
            (card.label, card.place) for card in needed if not card.is_post
        ],
    }
    whole, shown = {name: rows for name, rows in whole.items() if rows}, {}
    for index, (name, rows) in enumerate(whole.items()):
        later = len(whole) - index - 1
        heights = np.cumsum([math.ceil((len(text) + 6) / _LETTERS_BESIDE_MAP) for _, text in rows])
        room = (lines - 2) * (1, 0.7, 0.42)[later]
        fit = len(rows) if heights[-1] <= room else int(np.searchsorted(heights, room - 1, "right"))
        shown[name] = rows[:fit] + [("", f"And {len(rows) - fit} more: see the cards.")] * (fit < len(rows))
        lines -= 2 + (heights[fit - 1] if fit else 0) + (fit < len(rows))
    return shown


def _corridor(corridor: Corridor) -> str:
    length = f", {words.distance(corridor.length_m)}" if corridor.length_m > 0 else ""
    way = f"now {corridor.heading} " * bool(corridor.heading) + f"from {corridor.start} to {corridor.end}"
    return f"{corridor.name}: {words.count(corridor.lanes, 'lane')}{length}, {way}"


def post_cards(handover: Handover) -> Markup:
    scenario, residents = handover.scenario, handover.residents
    if not (residents and (staffed := cards(scenario, residents))):
        return Markup()
    drawn = [
        (card, len(scenario.network.xy) and sketch(scenario, handover.plan, card))
        for card in sorted(staffed, key=lambda card: card.is_spare)
    ]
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
            drawn and maps.route_map(scenario, setup, residents, each, 380, 275),
        )
        for each in told
    ]
    return render(
        "orders_residents.html",
        handover,
        **_common(handover),
        sentence=time_sentence(scenario, residents),
        stranded=stranded_sentence(scenario, setup),
        map=drawn
        and maps.finder_map(
            scenario, setup, residents, max(280, 600 - 32 * len(told) - 60 * bool(scenario.stranded))
        ),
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
