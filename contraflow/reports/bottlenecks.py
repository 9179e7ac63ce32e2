"""Bottlenecks by name."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..model import Bottleneck, Plan, Scenario
from .places import Places
from .words import difference, distance, duration


def bottleneck_nodes(scenario: Scenario, plan: Plan, bottleneck: Bottleneck) -> list[int]:
    """The stretch's nodes, in the order in which evacuees pass them."""
    network = scenario.network
    ends = [(int(network.tail[arc]), int(network.head[arc])) for arc in bottleneck.arcs]
    backwards = ends[0][1] not in ends[1] if len(ends) > 1 else bottleneck.arcs[0] in plan.reversed_arcs
    nodes = [ends[0][backwards]]
    for tail, head in ends:
        nodes.append(head if nodes[-1] == tail else tail)
    return nodes


def _road_names(scenario: Scenario, plan: Plan, bottlenecks: Sequence[Bottleneck]) -> list[str]:
    """Where both carriageways of a street are listed, each says which it is."""
    places, reversed_arcs = Places(scenario.network), set(plan.reversed_arcs)
    roads = [
        (
            places.road(each.arcs, bottleneck_nodes(scenario, plan, each)),
            2 * len(reversed_arcs.intersection(each.arcs)) > len(each.arcs),
        )
        for each in bottlenecks
    ]
    return [
        f"{name} ({'reversed' if turned else 'usual'} carriageway)" if (name, not turned) in roads else name
        for name, turned in roads
    ]


def bottleneck_table(scenario: Scenario, plan: Plan, bottlenecks: Sequence[Bottleneck]) -> pd.DataFrame:
    network, places = scenario.network, Places(scenario.network)
    rows, roads = [], _road_names(scenario, plan, bottlenecks)
    for index, bottleneck in enumerate(bottlenecks, start=1):
        arcs, nodes = list(bottleneck.arcs), bottleneck_nodes(scenario, plan, bottleneck)
        rows.append(
            (
                f"B{index}",
                roads[index - 1],
                places.along(nodes[0], network.street[arcs[0]]),
                places.along(nodes[-1], network.street[arcs[-1]]),
                distance(network.length_m[arcs].sum()),
                difference(network, bottleneck.quickest_time + bottleneck.saving, bottleneck.quickest_time),
                duration(network, bottleneck.quickest_time),
            )
        )
    table = pd.DataFrame(
        rows, columns=["No.", "Road", "From", "To", "Length", "One more lane saves", "All out in"]
    )
    return table if np.isfinite(network.length_m).any() else table.drop(columns="Length")
