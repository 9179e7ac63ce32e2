"""A plan as one self-contained SVG picture."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from markupsafe import Markup

from ...model import Circle, Plan, Scenario, Setup
from ...model.arrays import Floats
from ...model.residents import ResidentsPlan
from ..corridors import Corridor, corridors, main_corridors
from ..holdups import holdups
from ..neighbourhoods import neighbourhoods
from ..places import line_through, plane_factors
from ..traffic import carried_by
from . import svg_places
from .palette import palette
from .svg import element, outline, picture, stroke, text
from .svg_frame import Frame, arrows, beside, point_along
from .svg_labels import Labels

_MOST_NAMED_NODES = 40


@dataclass(frozen=True)
class Pin:
    """A labelled spot, in the network's coordinates."""

    label: str
    at: Floats


def plan_svg(
    scenario: Scenario,
    plan: Plan,
    setup: Setup,
    *,
    width: int = 700,
    height: int = 520,
    dark: bool = False,
    numbered: bool = False,
    minor_too: bool = False,
    pins: Sequence[Pin] = (),
    extent: Floats | None = None,
) -> Markup:
    """Needs a network with positions. It shows the points of `extent`, or else the whole plan.

    `numbered` names streets and numbers the main corridors, or with `minor_too` all of them.
    """
    network, colours = scenario.network, palette(dark)
    frame = Frame(
        network, plan_extent(scenario, plan, setup) if extent is None else extent, width, height, colours
    )
    labels = Labels(frame)
    reversed_lines = [_corridor_line(frame, corridor) for corridor in corridors(scenario, plan)]
    layers = [
        element("rect", width=width, height=height, fill=colours.background),
        frame.water(),
        frame.roads(),
        *svg_places.areas(frame, scenario, plan, setup),
        *svg_places.homes(frame, scenario),
        element("g", *_traffic(frame, labels, scenario, plan), stroke_linecap="round"),
        *(arrows(frame, line, colours.reversed, colours.text) for line in reversed_lines),
        *closures(frame, scenario, setup),
        *svg_places.markers(frame, labels, scenario),
        *_spots(frame, labels, pins),
    ]
    svg_places.name_places(frame, labels, scenario, plan, setup)
    for pin in pins:
        labels.badge(pin.label, frame.place(pin.at), colours.background, colours.text, gap=3)
    main = len(main_corridors(scenario, plan))
    for index, line in enumerate(reversed_lines[: None if minor_too else main] if numbered else (), start=1):
        # On a map of the whole plan, numbering the specks would hide the rest.
        if extent is not None or shapely.linestrings(line).length >= 12:
            spots = np.array([point_along(line, share) for share in (0.42, 0.25, 0.75, 0.1, 0.9)])
            at, reach = spots[frame.shows(spots).argmax()], 30 if extent is None else 70
            labels.badge(str(index), at, colours.full_contraflow, colours.background, reach=reach)
    if numbered:
        labels.street_names(set(network.street[[*plan.flow.arcs, *plan.saved_arcs]]))
    return picture("Map of the plan", width, height, *layers, labels.markup(), frame.scale_and_north())


def people_svg(
    scenario: Scenario,
    plan: Plan,
    setup: Setup,
    residents: ResidentsPlan | None = None,
    *,
    width: int = 700,
    height: int = 420,
    wide: bool = False,
) -> Markup:
    """From home: the neighbourhoods with when each is clear; or `wide`, out to every road that holds up."""
    network, tight = scenario.network, holdups(scenario, plan)
    lines = [line_through(network, each.arcs, each.nodes) for each in tight]
    frame = Frame(network, np.vstack([network.xy[scenario.vehicles > 0], *lines * wide]), width, height)
    labels, colours, lines = Labels(frame), frame.colours, [frame.place(line) for line in lines]
    layers = [
        element("rect", width=width, height=height, fill=colours.background),
        *svg_places.neighbourhood_shapes(frame, neighbourhoods(scenario, residents)),
        frame.water(),
        frame.roads(),
        *svg_places.areas(frame, scenario, plan, setup, filled=False),
        *svg_places.homes(frame, scenario),
        stroke(outline(*lines), colours.background, 9, stroke_linecap="round"),
        stroke(outline(*lines), colours.text, 6, stroke_linecap="round"),
        *closures(frame, scenario, setup),
        *svg_places.markers(frame, labels, scenario),
    ]
    if lines:
        labels.reserve_lines(lines)
    if not wide:
        svg_places.name_neighbourhoods(frame, labels, scenario, plan, residents)
    for each, line in zip(tight, lines, strict=True):
        labels.badge(each.label, point_along(line, 0.5), colours.background, colours.text, gap=3)
    svg_places.name_places(frame, labels, scenario, plan, setup)
    labels.street_names(
        {street for each in neighbourhoods(scenario, residents) for street in each.streets[:2]}
    )
    return picture(
        "Map of the neighbourhoods", width, height, *layers, labels.markup(), frame.scale_and_north()
    )


def plan_extent(scenario: Scenario, plan: Plan, setup: Setup) -> Floats:
    """Points that a map of the whole plan must show."""
    network = scenario.network
    if network.arc_count <= 200 and not network.geographic:
        return network.xy
    points = [network.shape(arc) for arc in (*plan.flow.arcs, *plan.saved_arcs)]
    points += [network.xy[scenario.source_nodes], network.xy[[scenario.depot_node]]]
    points += [network.xy[nodes] for nodes in scenario.shelter_nodes]
    unit = plane_factors(network)
    for area in (*setup.danger, *setup.safe):
        if isinstance(area, Circle):
            points.append(area.centre + np.array([[-1.0], [1.0]]) * area.radius / unit)
        elif nodes := area.node_ids(network):
            points.append(
                network.xy[[network.node_index[node] for node in nodes]].mean(axis=0, keepdims=True)
            )
    return np.vstack(points)


def _traffic(frame: Frame, labels: Labels, scenario: Scenario, plan: Plan) -> Iterator[Markup]:
    network, colours, flow = scenario.network, frame.colours, plan.flow
    # From home a rate is only a peak, which a side street may reach for a moment.
    load = np.abs(flow.rates) if flow.schedule is None else carried_by(scenario, flow)[flow.arcs]
    thinnest = np.where(flow.rates > 0, 0.8, 1.8) if scenario.from_home else 1.4
    widths = (5 * (thinnest + (4.6 - thinnest) * load / load.max(initial=1e-300))).round() / 5
    in_view = np.isin(flow.arcs, frame.arcs_in_view)
    for colour, chosen in ((colours.flow, flow.rates > 0), (colours.reversed, flow.rates < 0)):
        for width in np.unique(widths[chosen & in_view]).tolist():
            arcs = flow.arcs[chosen & in_view & (widths == width)]
            lines = [beside(frame.place(network.shape(arc)), width / 2) for arc in arcs]
            if width > 1:
                labels.reserve_lines(lines)
            yield stroke(outline(*lines), colour, width)
    if plan.saved_arcs:
        nodes = [network.node_index[node] for node in plan.path]
        route = beside(frame.place(line_through(network, plan.saved_arcs, nodes)), 3)
        labels.reserve_lines([route])
        yield stroke(outline(route), colours.casing, 5.5)
        yield stroke(outline(route), colours.saved_path, 3.3)
        yield arrows(frame, route, colours.saved_path, colours.casing)


def _corridor_line(frame: Frame, corridor: Corridor) -> Floats:
    return beside(frame.place(line_through(frame.network, corridor.arcs, corridor.nodes)), -1.5)


def closures(frame: Frame, scenario: Scenario, setup: Setup) -> Iterator[Markup]:
    network, colour = scenario.network, frame.colours.closed
    yield from (svg_places.area_shape(frame, area, colour) for area in setup.closed_areas)
    for arc in setup.closed_arcs:
        line = frame.place(network.shape(arc))
        x, y = point_along(line, 0.5)
        yield stroke(outline(line), colour, 1.5)
        yield stroke(f"M{x - 4:.1f} {y - 4:.1f}l8 8m0 -8l-8 8", colour, 2.2)


def _spots(frame: Frame, labels: Labels, pins: Sequence[Pin]) -> Iterator[Markup]:
    network, colours = frame.network, frame.colours
    plain = {"fill": colours.background, "stroke": colours.text, "stroke_width": 1.4}
    for pin in pins:
        if frame.shows(spot := frame.place(pin.at)):
            labels.reserve(spot, 4)
            yield element("circle", cx=spot[0], cy=spot[1], r=3, **plain)
    if not network.geographic and len(network.nodes) <= _MOST_NAMED_NODES:
        for name, spot in zip(network.nodes, frame.place(network.xy), strict=True):
            labels.cover(spot, 13, element("circle", cx=spot[0], cy=spot[1], r=12, **plain))
            labels.cover(spot, 13, text(name[:12], spot[0], spot[1], colours.text, font_weight=700))
