"""The panel's tabs, one for each question about the plan. A new tab or part is one more entry in `TABS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from ..fields import bound
from . import bottlenecks, lists, orders, people, simulate, staffing, trade_off
from .answers import Answer
from .workspace import Workspace


@dataclass(frozen=True)
class Part:
    """Its functions are called only while it is open, and only when there is a plan."""

    show: Callable[[Workspace, Answer], None]
    on_map: Callable[[Workspace, Answer], dict[str, Any]] | None = None
    """Fields of the map's `Scene`."""
    applies: Callable[[Workspace], object] = lambda space: True


TABS = {
    "Trade-off": {"Trade-off": Part(trade_off.show_trade_off)},
    "Posts": {"Posts": Part(staffing.show_staffing, lists.posts_on_map)},
    "People": {
        "Neighbourhoods": Part(
            people.show_neighbourhoods, people.clearing_on_map, lambda space: space.setup.from_home
        ),
        "Shelters": Part(
            people.show_shelters, None, lambda space: space.setup.from_home and space.setup.shelters
        ),
        "Over time": Part(people.show_curve),
    },
    "Bottlenecks": {
        "Last ones out": Part(
            bottlenecks.show_hold_ups, bottlenecks.hold_ups_on_map, lambda space: space.setup.from_home
        ),
        "One more lane": Part(bottlenecks.show_widenings, bottlenecks.widenings_on_map),
    },
    "Orders": {
        "Corridors": Part(lists.show_corridors),
        "Residents": Part(orders.show_residents, orders.residents_on_map),
        "Posts": Part(orders.show_cards, orders.cards_on_map),
        "Route": Part(lists.show_route),
        "To check": Part(
            orders.show_checks, orders.checks_on_map, lambda space: space.network.lanes_guessed.any()
        ),
    },
    "Simulate": {"Simulate": Part(simulate.show_simulation, simulate.traffic_on_map)},
}


def show_tabs(space: Workspace, answer: Answer) -> None:
    def switch(tab: str, part: str | None = None) -> None:
        space.tab, space.part, space.selection = tab, part, None

    tab, parts, part = _open(space)
    containers = st.tabs(list(TABS), **bound("tab", tab, switch, given_as="default"))
    with containers[list(TABS).index(tab)].container(gap="xsmall", key="tab-body"):
        if len(parts) > 1:
            binding = bound(
                "part", part, lambda new: switch(tab, new), given_as="default", variant=list(parts)
            )
            st.pills(tab, list(parts), required=True, label_visibility="collapsed", **binding)
        if tab == "Orders":
            orders.show_download(space, answer)
        parts[part].show(space, answer)


def on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    """What the open tab adds to the map."""
    _, parts, part = _open(space)
    additions = parts[part].on_map
    return additions(space, answer) if additions and answer.plan else {}


def _open(space: Workspace) -> tuple[str, dict[str, Part], str]:
    tab = space.tab if space.tab in TABS else next(iter(TABS))
    parts = {name: part for name, part in TABS[tab].items() if part.applies(space)}
    return tab, parts, space.part if space.part in parts else next(iter(parts))
