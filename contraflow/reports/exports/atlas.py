"""The report's maps: the whole plan, the people, the corridors, and close-ups until the labels have room."""

import numpy as np
from markupsafe import Markup
from scipy.spatial import KDTree

from ...model import Network
from ...model.arrays import Floats
from ..bottlenecks import bottleneck_nodes
from ..drawing.svg_frame import Frame, point_along
from ..drawing.svg_map import Pin, people_svg, plan_svg
from ..holdups import holdups
from ..places import line_through
from .handover import Handover

WIDTH, OVERVIEW_HEIGHT, SHEET_HEIGHT = 700, 540, 420
_STRIP_HEIGHT = 300
MOST_CLOSE_UPS = 8
# A close-up is split while more than this many of its points have two others this near.
_MOST_CROWDED, _CROWDED_PIXELS = 5, 22


def fits_one_map(handover: Handover) -> bool:
    """Whether a small diagram's overview has room for every label."""
    return not handover.scenario.network.geographic and len(handover.posts) + len(handover.crossings) <= 12


def overview(handover: Handover, height: int = OVERVIEW_HEIGHT) -> Markup | None:
    """Like every map, None on a network without positions."""
    if not len(handover.scenario.network.xy):
        return None
    if fits_one_map(handover):
        return _sheet(handover, [*_bottleneck_pins(handover), *_staff_pins(handover)], None, height)
    return _sheet(handover, [] if handover.corridors else _bottleneck_pins(handover), None, height)


def people(handover: Handover) -> Markup | None:
    if not len(handover.scenario.network.xy):
        return None
    return people_svg(
        handover.scenario,
        handover.plan,
        handover.setup,
        handover.residents,
        width=WIDTH,
        height=OVERVIEW_HEIGHT,
    )


def hold_ups(handover: Handover) -> Markup | None:
    """None also where they all lie among the homes, and so are on the map of the people."""
    scenario, xy = handover.scenario, handover.scenario.network.xy
    nodes = [node for each in holdups(scenario, handover.plan) for node in each.nodes]
    if not (len(xy) and nodes):
        return None
    homes = xy[scenario.vehicles > 0]
    if ((homes.min(axis=0) <= xy[nodes]) & (xy[nodes] <= homes.max(axis=0))).all():
        return None
    return people_svg(
        scenario,
        handover.plan,
        handover.setup,
        handover.residents,
        width=WIDTH,
        height=_STRIP_HEIGHT,
        wide=True,
    )


def corridors(handover: Handover) -> Markup | None:
    network = handover.scenario.network
    if not (len(network.xy) and handover.corridors) or fits_one_map(handover):
        return None
    lines = [line_through(network, each.arcs, each.nodes) for each in handover.corridors]
    return _sheet(handover, _bottleneck_pins(handover), np.vstack([*_bottleneck_lines(handover), *lines]))


def close_ups(handover: Handover) -> list[Markup]:
    network = handover.scenario.network
    if not len(network.xy) or fits_one_map(handover):
        return []
    staff, narrow = _staff_pins(handover), _bottleneck_pins(handover)
    return [
        _sheet(handover, [*staff, *narrow], extent, minor_too=True) for extent in _extents(network, staff)
    ]


def _sheet(
    handover: Handover,
    pins: list[Pin],
    extent: Floats | None,
    height: int = SHEET_HEIGHT,
    minor_too: bool = False,
) -> Markup:
    scenario, plan, setup = handover.scenario, handover.plan, handover.setup
    return plan_svg(
        scenario,
        plan,
        setup,
        width=WIDTH,
        height=height,
        numbered=True,
        minor_too=minor_too,
        pins=pins,
        extent=extent,
    )


def _bottleneck_lines(handover: Handover) -> list[Floats]:
    scenario, plan = handover.scenario, handover.plan
    return [
        line_through(scenario.network, each.arcs, bottleneck_nodes(scenario, plan, each))
        for each in handover.bottlenecks
    ]


def _bottleneck_pins(handover: Handover) -> list[Pin]:
    lines = enumerate(_bottleneck_lines(handover), start=1)
    return [Pin(f"B{index}", point_along(line, 0.6)) for index, line in lines]


def _staff_pins(handover: Handover) -> list[Pin]:
    xy = handover.scenario.network.xy
    posts = [Pin(post.label, xy[post.node]) for post in handover.posts]
    return posts + [Pin(each.label, xy[each.node]) for each in handover.crossings if each.post is None]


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
