"""The places on a map: areas, homes and neighbourhoods, the depot, the incident and the shelters."""

from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np
import shapely
from markupsafe import Markup

from ...model import Area, Circle, Plan, Polygon, Scenario, Setup
from ...model.arrays import Floats, Ints
from ...model.residents import ResidentsPlan
from ..neighbourhoods import Neighbourhood, clear_times, neighbourhoods
from ..places import Places
from ..shelters import shelter_use
from ..traffic import timetable
from ..words import duration, share_of
from .palette import NEIGHBOURHOOD_TINTS
from .svg import dots, element, outline, stroke
from .svg_frame import Frame
from .svg_labels import Labels

_MOST_NAMED_AREAS = 8


def area_shape(frame: Frame, area: Area, colour: str, opacity: float = 0.16) -> Markup:
    style = {"fill": colour, "fill_opacity": opacity, "stroke": colour, "stroke_width": 1.5}
    if isinstance(area, Polygon):
        rings = "".join(outline(frame.place(np.array(ring))) + "z" for ring in area.rings)
        return element("path", d=rings, fill_rule="evenodd", **style)
    if isinstance(area, Circle) and area.radius * frame.scale > 8:
        x, y = frame.place(np.array(area.centre))
        return element("circle", cx=x, cy=y, r=area.radius * frame.scale, **style)
    return _blots(_spots(frame, area), colour, 2.2 * opacity)


def areas(
    frame: Frame, scenario: Scenario, plan: Plan, setup: Setup, *, filled: bool = True
) -> Iterator[Markup]:
    colours, opacity = frame.colours, (0.08 if scenario.from_home else 0.16) * filled
    yield from (area_shape(frame, area, colours.danger, opacity) for area in setup.danger)
    yield from (area_shape(frame, area, colours.safe) for area in setup.safe)
    if setup.safe_beyond is not None:
        yield _blots(frame.place(scenario.network.xy[_exits(scenario, plan)]), colours.safe, 0.35)


def homes(frame: Frame, scenario: Scenario) -> Iterator[Markup]:
    """A dot for each, by its vehicles. Those with no way out are crossed."""
    nodes = np.flatnonzero(scenario.vehicles)
    if not len(nodes):
        return
    spots, vehicles = frame.place(scenario.network.xy[nodes]), scenario.vehicles[nodes]
    shown = frame.shows(spots)
    if not shown.any():
        return
    # Dots shrink where they would otherwise run together.
    largest = np.clip(1.3 * np.sqrt(np.prod(np.ptp(spots[shown], axis=0) + 30) / shown.sum()), 4, 11)
    sizes = np.maximum((2 * largest * np.sqrt(vehicles / vehicles.max())).round() / 2, 1.5)
    for size in np.unique(sizes[shown]).tolist():
        yield dots(spots[shown & (sizes == size)], frame.colours.danger, size, opacity=0.7)
    if len(cut_off := spots[shown & (scenario.leaving[nodes] == 0)]):
        crosses = "".join(f"M{x - 5:.1f} {y:.1f}h10m-5 -5v10" for x, y in cut_off)
        yield stroke(crosses, frame.colours.background, 5) + stroke(crosses, frame.colours.danger, 2.5)


def neighbourhood_shapes(
    frame: Frame, found: Sequence[Neighbourhood], only: int | None = None
) -> Iterator[Markup]:
    """Each takes the ground that is near its homes, and nearer to them than to any others."""
    spots = frame.place(frame.network.xy[[node for each in found for node in each.nodes]])
    owner = np.repeat(np.arange(len(found)), [len(each.nodes) for each in found])
    spots, first = np.unique(spots.round(), axis=0, return_index=True)
    points = shapely.multipoints(spots)
    ground = shapely.buffer(shapely.concave_hull(points, 0.12), 12, quad_segs=4)
    cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=ground, ordered=True))
    for index, tint in zip(range(len(found)), cycle(NEIGHBOURHOOD_TINTS)):
        if only not in (None, index):
            continue
        own = shapely.union_all(cells[owner[first] == index]) if len(spots) > 1 else ground
        rings = shapely.get_rings(shapely.get_parts(shapely.intersection(own, ground)))
        d = "".join(outline(shapely.get_coordinates(ring)) + "z" for ring in rings)
        edge = {"stroke": frame.colours.muted, "stroke_width": 0.8}
        yield element("path", d=d, fill=tint, fill_opacity=0.3, fill_rule="evenodd", **edge)


def name_neighbourhoods(
    frame: Frame, labels: Labels, scenario: Scenario, plan: Plan, residents: ResidentsPlan | None
) -> None:
    network, colours = scenario.network, frame.colours
    for each, time in zip(
        neighbourhoods(scenario, residents), clear_times(scenario, plan.flow, residents), strict=True
    ):
        words, at = f"{each.label}: {duration(network, time)}", frame.place(network.xy[each.centre])
        labels.badge(words, at, colours.text, colours.background, reach=110, centred=True)


def markers(frame: Frame, labels: Labels, scenario: Scenario) -> Iterator[Markup]:
    """A square for the depot, a diamond for the incident, and a house for each shelter."""
    network, colours = scenario.network, frame.colours
    marks = [(scenario.depot_node, "m-6 -6h12v12h-12z", colours.depot)]
    if scenario.from_home:
        marks.append((scenario.incident_node, "m0 -8l8 8l-8 8l-8 -8z", colours.depot))
    for nodes in scenario.shelter_nodes:
        marks.append((Places(network).middle(nodes), "m0 -9l8 7v9h-16v-9z", colours.safe))
    for node, shape, fill in marks:
        x, y = at = frame.place(network.xy[node])
        labels.reserve(at, 7)
        yield element("path", d=f"M{x:.1f} {y:.1f}{shape}", fill=fill, stroke=colours.casing)


def name_places(frame: Frame, labels: Labels, scenario: Scenario, plan: Plan, setup: Setup) -> None:
    network, colours = scenario.network, frame.colours
    labels.badge("Depot", frame.place(network.xy[scenario.depot_node]), colours.depot, colours.casing, gap=6)
    if scenario.from_home:
        at = frame.place(network.xy[scenario.incident_node])
        labels.badge("Incident", at, colours.depot, colours.casing, reach=110, gap=6)
    for use in shelter_use(scenario, plan.flow):
        fill = f"{share_of(use.share, 1)} full" if use.full_at is None else "full"
        at = frame.place(network.xy[use.node])
        labels.badge(f"{use.label}: {fill}", at, colours.safe, colours.background, reach=110, gap=7)
    for area in setup.safe[:_MOST_NAMED_AREAS]:
        _name_area(frame, labels, area, "Safe area", colours.safe)
    for node in _exits(scenario, plan)[:4] if setup.safe_beyond is not None else ():
        labels.badge("Safe", frame.place(network.xy[node]), colours.safe, colours.background, gap=6)
    # Homes show where the danger area is, and a label would hide them.
    for area in () if scenario.from_home else setup.danger[:_MOST_NAMED_AREAS]:
        _name_area(frame, labels, area, "Danger area", colours.danger)


def _name_area(frame: Frame, labels: Labels, area: Area, name: str, colour: str) -> None:
    spots = _spots(frame, area)
    spots = spots[frame.shows(spots)]
    if not len(spots):
        return
    # The junction nearest the middle, since the middle of a bent area may lie outside it.
    at = spots[np.hypot(*(spots - spots.mean(axis=0)).T).argmin()]
    if isinstance(area, Circle) and area.radius and frame.shows(centre := frame.place(np.array(area.centre))):
        at = centre
    labels.badge(name, at, colour, frame.colours.background, reach=110, centred=True)


def _exits(scenario: Scenario, plan: Plan) -> Ints:
    """The junctions at which vehicles reach a safe area that does not fill, the busiest first."""
    arriving = timetable(scenario, plan.flow).arrivals.totals(len(scenario.network.nodes))
    used = scenario.sink_nodes[arriving[scenario.sink_nodes] > 0]
    return used[np.argsort(-arriving[used], kind="stable")]


def _spots(frame: Frame, area: Area) -> Floats:
    network = frame.network
    return frame.place(network.xy[[network.node_index[node] for node in area.node_ids(network)]])


def _blots(spots: Floats, colour: str, opacity: float) -> Markup:
    return dots(spots, colour, 36 if len(spots) < 4 else 18, opacity=opacity)
