"""A plan as one self-contained SVG picture."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from ..model import Area, Circle, Plan, Polygon, Scenario, Setup
from ..model.arrays import Floats
from .corridors import Corridor, corridors
from .palette import palette
from .places import Places, line_through
from .svg import element, outline, picture, stroke, text
from .svg_frame import Frame, arrows, beside, point_along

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
    pins: Sequence[Pin] = (),
    extent: Floats | None = None,
) -> Markup:
    """Needs a network with positions. It shows the points of `extent`, or else the whole plan."""
    network, colours = scenario.network, palette(dark)
    frame = Frame(
        network, plan_extent(scenario, plan, setup) if extent is None else extent, width, height, colours
    )
    found = corridors(scenario, plan)
    layers = [
        element("rect", width=width, height=height, fill=colours.background),
        frame.roads(),
        *(_area(frame, area, colours.danger) for area in setup.danger),
        *(_area(frame, area, colours.safe) for area in setup.safe),
        element("g", *_traffic(frame, scenario, plan, found), stroke_linecap="round"),
        *_closures(frame, scenario, setup),
        *_places(frame, scenario, setup),
        *_labels(frame, found if numbered else (), pins),
        frame.scale_and_north(),
    ]
    return picture("Map of the plan", width, height, *layers)


def plan_extent(scenario: Scenario, plan: Plan, setup: Setup) -> Floats:
    """Points that a map of the whole plan must show."""
    network = scenario.network
    if network.arc_count <= 200 and not network.geographic:
        return network.xy
    points = [network.shape(arc) for arc in (*plan.flow.arcs, *plan.saved_arcs)]
    points += [network.xy[scenario.source_nodes], network.xy[[scenario.depot_node]]]
    unit = Places(network).plane(np.ones(2))
    for area in (*setup.danger, *setup.safe):
        if isinstance(area, Circle):
            points.append(area.centre + np.array([[-1.0], [1.0]]) * area.radius / unit)
        elif nodes := area.node_ids(network):
            points.append(
                network.xy[[network.node_index[node] for node in nodes]].mean(axis=0, keepdims=True)
            )
    return np.vstack(points)


def _area(frame: Frame, area: Area, colour: str) -> Markup:
    network = frame.network
    style = {"fill": colour, "fill_opacity": 0.16, "stroke": colour, "stroke_width": 1.5}
    if isinstance(area, Polygon):
        rings = "".join(outline(frame.place(np.array(ring))) + "z" for ring in area.rings)
        return element("path", d=rings, fill_rule="evenodd", **style)
    if isinstance(area, Circle) and area.radius * frame.scale > 8:
        x, y = frame.place(np.array(area.centre))
        return element("circle", cx=x, cy=y, r=area.radius * frame.scale, **style)
    spots = frame.place(network.xy[[network.node_index[node] for node in area.node_ids(network)]])
    dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in spots)
    return stroke(dots, colour, 36 if len(spots) < 4 else 18, stroke_linecap="round", opacity=0.35)


def _traffic(frame: Frame, scenario: Scenario, plan: Plan, found: Sequence[Corridor]) -> Iterator[Markup]:
    network, colours, flow = scenario.network, frame.colours, plan.flow
    widths = 1.2 + 3.3 * np.abs(flow.rates) / np.abs(flow.rates).max()
    for colour, chosen in ((colours.flow, flow.rates > 0), (colours.reversed, flow.rates < 0)):
        for width in np.unique(widths[chosen].round(1)).tolist():
            arcs = flow.arcs[chosen & (widths.round(1) == width)]
            lines = (beside(frame.place(network.shape(arc)), width / 2) for arc in arcs)
            yield stroke(outline(*lines), colour, width)
    if plan.saved_arcs:
        nodes = [network.node_index[node] for node in plan.path]
        route = beside(frame.place(line_through(network, plan.saved_arcs, nodes)), 3)
        yield stroke(outline(route), colours.casing, 5.5)
        yield stroke(outline(route), colours.saved_path, 3.3)
        yield arrows(route, colours.saved_path, colours.casing)
    for corridor in found:
        yield arrows(_corridor_line(frame, corridor), colours.reversed, colours.background)


def _corridor_line(frame: Frame, corridor: Corridor) -> Floats:
    return beside(frame.place(line_through(frame.network, corridor.arcs, corridor.nodes)), -1.5)


def _closures(frame: Frame, scenario: Scenario, setup: Setup) -> Iterator[Markup]:
    network, colour = scenario.network, frame.colours.closed
    yield from (_area(frame, area, colour) for area in setup.closed_areas)
    for arc in setup.closed_arcs:
        line = frame.place(network.shape(arc))
        x, y = point_along(line, 0.5)
        yield stroke(outline(line), colour, 1.5)
        yield stroke(f"M{x - 4:.1f} {y - 4:.1f}l8 8m0 -8l-8 8", colour, 2.2)


def _places(frame: Frame, scenario: Scenario, setup: Setup) -> Iterator[Markup]:
    network, colours = scenario.network, frame.colours
    depot = frame.place(network.xy[scenario.depot_node])
    edge = {"stroke": colours.casing, "stroke_width": 1.5}
    yield element("rect", x=depot[0] - 6, y=depot[1] - 6, width=12, height=12, fill=colours.depot, **edge)
    frame.reserve(depot, 7, 7)
    if not network.geographic and len(network.nodes) <= _MOST_NAMED_NODES:
        for name, spot in zip(network.nodes, frame.place(network.xy), strict=True):
            yield element(
                "circle", cx=spot[0], cy=spot[1], r=12, fill=colours.background, stroke=colours.text
            )
            yield text(name[:12], spot[0], spot[1], colours.text, font_weight=700)
            frame.reserve(spot, 13, 13)
    if frame.shows(depot):
        yield frame.label("Depot", depot, colours.depot, colours.casing)
    for name, areas, colour in (
        ("Danger area", setup.danger, colours.danger),
        ("Safe area", setup.safe, colours.safe),
    ):
        for area in areas[:8]:
            spots = frame.place(network.xy[[network.node_index[node] for node in area.node_ids(network)]])
            if len(spots) and frame.shows(
                middle := spots[np.hypot(*(spots - spots.mean(axis=0)).T).argmin()]
            ):
                yield frame.label(name, middle, colour, colours.background)


def _labels(frame: Frame, found: Sequence[Corridor], pins: Sequence[Pin]) -> Iterator[Markup]:
    colours = frame.colours
    lines = [_corridor_line(frame, corridor) for corridor in found]
    numbers = [(str(each.number), point_along(line, 0.42)) for each, line in zip(found, lines, strict=True)]
    spots = [(pin.label, frame.place(pin.at)) for pin in pins]
    numbers, spots = ([(words, at) for words, at in each if frame.shows(at)] for each in (numbers, spots))
    for _, at in (*numbers, *spots):
        frame.reserve(at, 4, 4)
    for _, (x, y) in spots:
        yield element(
            "circle", cx=x, cy=y, r=3, fill=colours.background, stroke=colours.text, stroke_width=1.5
        )
    for words, at in numbers:
        yield frame.label(words, at, colours.full_contraflow, colours.background)
    for words, at in spots:
        yield frame.label(words, at, colours.background, colours.text)
