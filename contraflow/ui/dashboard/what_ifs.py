"""The what-ifs that need more than a click: correcting lanes, and taking changes back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import streamlit as st

from contraflow.model import Area, Circle, Network, Nodes, Setup
from contraflow.model.geometry import locator
from contraflow.model.scenario import MAX_LANES
from contraflow.reports import words
from contraflow.reports.places import Places, compass, road_names

from .. import text
from .widgets import note
from .workspace import Workspace

MOST_LISTED = 40
_AREA_NAMES = {"danger": "Danger area", "safe": "Safe area", "closed_areas": "Closed area"}


def show_lanes(space: Workspace) -> None:
    network, corrected = space.network, dict(space.setup.lane_counts)
    note(_road_name(network, space.road[0]), "sentence")
    with st.form("lanes", border=False):
        for arc in space.road:
            usual = float(network.lanes[arc])
            origin = "a guess" if network.lanes_guessed[arc] else "from the network's data"
            label = text.markdown(f"Lanes {_direction(network, arc)} (was {words.number(usual)}, {origin})")
            value = float(corrected.get(arc, min(usual, MAX_LANES)))
            corrected[arc] = st.number_input(label, 0.0, float(MAX_LANES), value, 1.0, "%g", f"lanes-{arc}")
        if st.form_submit_button("Apply", type="primary"):
            # A count that equals a guess confirms it.
            guessed = network.lanes_guessed
            changed = (
                each for each in corrected.items() if guessed[each[0]] or each[1] != network.lanes[each[0]]
            )
            space.edit(lane_counts=tuple(sorted(changed)))
            space.dialog = None
            st.rerun()


def show_changes(space: Workspace) -> None:
    changes = list(_changes(space.network, space.setup))
    if not changes:
        note("Nothing has been placed or changed yet.", "sentence")
        return
    with st.container(gap=None, key="changes"):
        for index, (description, without) in enumerate(changes[:MOST_LISTED]):
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                note(description, "plain")
                if st.button("Remove", f"remove-{index}", type="tertiary", icon=":material/close:"):
                    space.edit(**without)
                    space.rest()
                    st.rerun()
    if len(changes) > MOST_LISTED:
        note(f"And {len(changes) - MOST_LISTED:,} more.")
    if st.button("Clear the map and start again"):
        lists = dict.fromkeys([*_AREA_NAMES, "closed_arcs", "fixed_arcs", "lane_counts", "shelters"], ())
        space.edit(
            **lists,
            **dict.fromkeys(["depot", "incident", "safe_beyond", "drive_limit"]),
            title="",
            description="",
        )
        space.tool, space.dialog = "danger", None
        st.rerun()


def _changes(network: Network, setup: Setup) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each thing on the map in words, with the edit that removes it."""
    for name, label in (("closed_arcs", "Closed"), ("fixed_arcs", "May not be reversed")):
        arcs = getattr(setup, name)
        for road in _roads(network, arcs):
            yield (
                f"{label}: {'; '.join(road_names(network, road))}",
                {name: tuple(sorted(set(arcs) - set(road)))},
            )
    streets = defaultdict(list)
    for arc, lanes in setup.lane_counts:
        streets[_road_name(network, arc), lanes, lanes == network.lanes[arc]].append(arc)
    for (street, lanes, confirmed), counted in streets.items():
        others = tuple(each for each in setup.lane_counts if each[0] not in counted)
        what = words.count(lanes, "lane") + f" {_direction(network, counted[0])}" * (len(counted) == 1)
        yield f"{what}{', confirmed' * bool(confirmed)}: {street}", {"lane_counts": others}
    for name, label in _AREA_NAMES.items():
        areas = getattr(setup, name)
        for index, area in enumerate(areas):
            number = f" {index + 1}" * (len(areas) > 1)
            yield f"{label}{number}: {_shape(network, area)}", {name: areas[:index] + areas[index + 1 :]}
    for index, shelter in enumerate(setup.shelters):
        what = (
            f"{shelter.name or f'Shelter {index + 1}'}: places for {words.count(shelter.places, 'vehicle')}"
        )
        yield what, {"shelters": setup.shelters[:index] + setup.shelters[index + 1 :]}
    if setup.safe_beyond is not None:
        yield f"Safe: anywhere more than {_length(network, setup.safe_beyond)} away", {"safe_beyond": None}
    if setup.incident in network.node_index:
        yield f"Incident: {Places(network).junction(network.node_index[setup.incident])}", {"incident": None}
    if setup.depot in network.node_index:
        yield f"Depot: {Places(network).junction(network.node_index[setup.depot])}", {"depot": None}


def _roads(network: Network, arcs: Sequence[int]) -> Iterator[list[int]]:
    """The arcs in groups that one click would take: both directions, and both carriageways."""
    left, places = set(arcs), locator(network)
    for arc in arcs:
        if arc in left:
            ends = {network.tail[arc], network.head[arc]}
            road = [each for each in left if {network.tail[each], network.head[each]} == ends]
            road = sorted(left.intersection(places.both_carriageways(road)))
            left.difference_update(road)
            yield road


def _road_name(network: Network, arc: int) -> str:
    return Places(network).road([arc], [network.tail[arc], network.head[arc]])


def _direction(network: Network, arc: int) -> str:
    tail, head = network.tail[arc], network.head[arc]
    if network.geographic:
        return f"heading {compass(locator(network).project(network.xy[head] - network.xy[tail]))}"
    return f"from {network.nodes[tail]} to {network.nodes[head]}"


def _shape(network: Network, area: Area) -> str:
    if isinstance(area, Nodes):
        return words.count(len(area.ids), "junction")
    if not isinstance(area, Circle):
        return f"an outline with {len(set(area.rings[0])):,} corners"
    return f"a circle of radius {_length(network, area.radius)}" if area.radius else "one junction"


def _length(network: Network, length: float) -> str:
    return words.distance(length) if network.geographic else words.number(length)
