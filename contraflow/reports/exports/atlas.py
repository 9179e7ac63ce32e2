"""The report's maps: the whole plan, the corridors, and close-ups until the labels have room."""

from dataclasses import dataclass, field

import numpy as np
from markupsafe import Markup
from scipy.spatial import KDTree

from ...model import Network
from ...model.arrays import Floats
from ..bottlenecks import bottleneck_nodes
from ..drawing.svg_frame import Frame, point_along
from ..drawing.svg_map import Pin, plan_svg
from ..places import line_through
from .handover import Handover

WIDTH, OVERVIEW_HEIGHT, SHEET_HEIGHT = 700, 590, 420
MOST_CLOSE_UPS = 8
# A close-up is split while more than this many of its points have two others this near.
_MOST_CROWDED, _CROWDED_PIXELS = 5, 22


@dataclass(frozen=True)
class Atlas:
    overview: Markup | None = None
    corridors: Markup | None = None
    close_ups: list[Markup] = field(default_factory=list)


def atlas(handover: Handover) -> Atlas:
    scenario, plan, setup = handover.scenario, handover.plan, handover.setup
    network = scenario.network
    if not len(network.xy):
        return Atlas()
    lines = [
        line_through(network, each.arcs, bottleneck_nodes(scenario, plan, each))
        for each in handover.bottlenecks
    ]
    narrow = [Pin(f"B{index}", point_along(line, 0.6)) for index, line in enumerate(lines, start=1)]
    points = [Pin(f"C{point.number}", network.xy[point.node]) for point in handover.control_points]

    def sheet(pins: list[Pin], extent: Floats | None, height: int = SHEET_HEIGHT) -> Markup:
        return plan_svg(
            scenario, plan, setup, width=WIDTH, height=height, numbered=True, pins=pins, extent=extent
        )

    if not network.geographic and len(points) <= 12:
        return Atlas(sheet([*narrow, *points], None, OVERVIEW_HEIGHT))
    if not handover.corridors:
        return Atlas(
            sheet(narrow, None, OVERVIEW_HEIGHT),
            None,
            [sheet(points, each) for each in _extents(network, points)],
        )
    lines += [line_through(network, each.arcs, each.nodes) for each in handover.corridors]
    return Atlas(
        sheet([], None, OVERVIEW_HEIGHT),
        sheet(narrow, np.vstack(lines)),
        [sheet([*points, *narrow], extent) for extent in _extents(network, points)],
    )


def _extents(network: Network, pins: list[Pin]) -> list[Floats]:
    def on_sheet(group: Floats) -> Floats:
        return Frame(network, group, WIDTH, SHEET_HEIGHT).place(group)

    def crowded(group: Floats) -> int:
        distances, _ = KDTree(spots := on_sheet(group)).query(spots, 3)
        return int((distances[:, 2] < _CROWDED_PIXELS).sum())

    groups = [np.unique([pin.at for pin in pins], axis=0)] if pins else []
    while groups and len(groups) < MOST_CLOSE_UPS:
        worst = max(range(len(groups)), key=lambda index: crowded(groups[index]))
        group = groups[worst]
        if crowded(group) <= _MOST_CROWDED or Frame(network, group, WIDTH, SHEET_HEIGHT).at_closest:
            break
        spots = on_sheet(group)
        along = spots[:, (np.ptp(spots, axis=0) / (WIDTH, SHEET_HEIGHT)).argmax()]
        order, before = np.argsort(along), np.arange(1, len(group))
        # A wide gap is a good place to cut, and a better one near the middle.
        cut = (np.diff(along[order]) * before * before[::-1]).argmax() + 1
        groups[worst : worst + 1] = np.split(group[order], [cut])
    return groups
