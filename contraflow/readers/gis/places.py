"""A layer's features as the danger area, safe areas, shelters or closures of a scenario."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import shapely

from ...model import Area, Circle, Network, Nodes, Polygon, ScenarioError, Setup, Shelter
from ...model.arrays import Floats, Ints
from ...model.geometry import Ring, locator
from ..assemble import count
from ..tables.table import shown, title_words
from .closures import RoadFinder
from .layer import KINDS, POINTS, POLYGONS, Layer, simple_parts

ROLE_KINDS = {
    "danger": (POLYGONS, POINTS),
    "safe": (POLYGONS, POINTS),
    "shelter": (POLYGONS, POINTS),
    "closed": KINDS[::-1],
}
MAX_AREAS = 2000
MAX_SHAPES = 20_000
PLAIN_CORNERS = 200
# Shares of the network's width by which a long outline may be simplified, if it still holds the same roads.
_TOLERANCES = (1e-3, 2e-4, 4e-5, 8e-6)
_T = TypeVar("_T")


@dataclass(frozen=True)
class PickedPlaces:
    role: str
    summary: str
    areas: tuple[Area, ...] = ()
    shelters: tuple[Shelter, ...] = ()
    closed_arcs: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    counts_people: bool = False
    """The shelters' places are people, not yet vehicles."""

    @property
    def polygons(self) -> tuple[Polygon, ...]:
        return tuple(area for area in self.areas if isinstance(area, Polygon))

    def added_to(self, setup: Setup, *, keep: bool = True) -> Setup:
        """Without `keep`, they replace the setup's places of this role."""
        old = setup if keep else Setup()
        if self.role == "closed":
            arcs = tuple(sorted({*old.closed_arcs, *self.closed_arcs}))
            return replace(setup, closed_arcs=arcs, closed_areas=_once(*old.closed_areas, *self.polygons))
        if self.role == "shelter":
            share = setup.people_per_vehicle if self.counts_people else 1
            added = {each.area: replace(each, places=each.places / share) for each in self.shelters}
            kept = (each for each in old.shelters if each.area not in added)
            return replace(setup, shelters=(*kept, *added.values()))
        if self.role == "danger":
            return replace(setup, danger=_once(*old.danger, *self.areas))
        return replace(setup, safe=_once(*old.safe, *self.areas))


def _once(*items: _T) -> tuple[_T, ...]:
    return tuple(dict.fromkeys(items))


def pick_places(layer: Layer, network: Network, role: str, places: float | str | None = None) -> PickedPlaces:
    """`layer` is on the network. A shelter's `places` are a number, or the attribute that holds one."""
    if (shapes := len(simple_parts(layer.geometries)[0])) > MAX_SHAPES:
        raise ScenarioError(
            f"{layer.file} has {shapes:,} separate shapes and the limit is {MAX_SHAPES:,}. "
            "Choose some by an attribute, or merge them."
        )
    if role == "closed":
        return _closures(layer, network)
    found = _areas(layer, network, snap_outlines=role != "danger")
    notes = _left_out(layer, [bool(each) for each in found])
    if role == "shelter":
        return _shelters(layer, network, found, places, notes)
    areas = _once(*(area for each in found for area in each))
    nodes = _node_ids(network, areas)
    summary = f"{_features(layer, sum(map(bool, found)))}, with {count(len(nodes), 'junction')}."
    return PickedPlaces(role, summary, areas if len(areas) <= MAX_AREAS else (Nodes(nodes),), notes=notes)


def _features(layer: Layer, number: int) -> str:
    return f"{count(number, 'feature')} of {layer.file}"


def _node_ids(network: Network, areas: Sequence[Area]) -> tuple[str, ...]:
    return _once(*(node for area in areas for node in area.node_ids(network)))


def _left_out(layer: Layer, used: Sequence[bool]) -> tuple[str, ...]:
    if not any(used):
        raise ScenarioError(
            f"The chosen features of {layer.file} hold none of this network's roads. Check that it is the "
            "right place and coordinate system, and that longitude comes before latitude."
        )
    unused = len(used) - sum(used)
    return (*layer.notes, *[f"Left out, as away from the roads: {_features(layer, unused)}."] * bool(unused))


def _areas(layer: Layer, network: Network, *, snap_outlines: bool) -> list[list[Area]]:
    """Per feature. With `snap_outlines`, a building or a park without a junction counts as a point."""
    places = locator(network)
    found: list[list[Area]] = [[] for _ in range(len(layer))]
    for feature, polygon in _outlines(layer, network, places.nodes_inside):
        found[feature].append(polygon)
    parts, features = simple_parts(layer.geometries)
    spots = list(zip(features.tolist(), parts, strict=True))
    points = [(feature, part) for feature, part in spots if isinstance(part, shapely.Point)]
    if snap_outlines:
        bare = {at: part for at, part in spots if isinstance(part, shapely.Polygon) and not found[at]}
        points += [(feature, part.centroid) for feature, part in bare.items()]
    for feature, point in points:
        with contextlib.suppress(ScenarioError):  # too far from any road
            places.nearest_node((point.x, point.y))
            found[feature].append(Circle((point.x, point.y)))
    return found


def _outlines(
    layer: Layer, network: Network, held: Callable[[Sequence[Ring]], Ints]
) -> Iterator[tuple[int, Polygon]]:
    """The polygons that hold something, with their features."""
    points = np.concatenate([network.xy, network.bends])
    width = float(np.ptp(points, axis=0).max())
    around = shapely.box(*(points.min(axis=0) - width / 4), *(points.max(axis=0) + width / 4))
    parts, features = simple_parts(layer.geometries)
    near = (shapely.get_dimensions(parts) == 2) & shapely.intersects(shapely.envelope(parts), around)
    for feature, part in zip(features[near].tolist(), parts[near], strict=True):
        pieces = [part]
        if shapely.get_num_coordinates(part) > PLAIN_CORNERS:
            # A county's outline would otherwise go into every link and scenario file, corner by corner.
            pieces = list(simple_parts(np.array([shapely.make_valid(part).intersection(around)]))[0])
        for piece in pieces:
            if (rings := _rings(piece)) and len(inside := held(rings)):
                yield feature, Polygon(_simplest(piece, width, held, inside))


def _simplest(
    polygon: shapely.Polygon, width: float, held: Callable[[Sequence[Ring]], Ints], inside: Ints
) -> tuple[Ring, ...]:
    if shapely.get_num_coordinates(polygon) > PLAIN_CORNERS:
        for share in _TOLERANCES:
            if (rings := _rings(polygon.simplify(share * width))) and np.array_equal(held(rings), inside):
                return rings
    return _rings(polygon)


def _rings(shape: shapely.Geometry) -> tuple[Ring, ...]:
    """Empty for what is no polygon, or has under three corners."""
    rings = [tuple(map(tuple, shapely.get_coordinates(ring).tolist())) for ring in shapely.get_rings(shape)]
    return tuple(ring for ring in rings if len(set(ring)) > 2) if rings and len(set(rings[0])) > 2 else ()


def _shelters(
    layer: Layer,
    network: Network,
    found: list[list[Area]],
    places: float | str | None,
    notes: tuple[str, ...],
) -> PickedPlaces:
    room, names = _room(layer, places, found), feature_names(layer)
    shelters: list[Shelter] = []
    owner: dict[str, int] = {}
    for areas, own_room, name in zip(found, room.tolist(), names, strict=True):
        nodes = _node_ids(network, areas)
        free = tuple(node for node in nodes if node not in owner)
        if free:
            owner |= dict.fromkeys(free, len(shelters))
            whole = len(areas) == 1 and free == nodes
            shelters.append(Shelter(areas[0] if whole else Nodes(free), own_room, name))
        elif nodes:
            first = shelters[owner[nodes[0]]]
            both = " and ".join(_once(*filter(None, (first.name, name))))[:200]
            shelters[owner[nodes[0]]] = Shelter(first.area, first.places + own_room, both)
    if merged := sum(map(bool, found)) - len(shelters):
        notes += (f"{count(merged, 'shelter')} shared a junction with another: their places were added up.",)
    total = sum(each.places for each in shelters)
    summary = f"{count(len(shelters), 'shelter')} of {layer.file}, with {total:,.0f} places."
    return PickedPlaces("shelter", summary, shelters=tuple(shelters), notes=notes)


def _room(layer: Layer, places: float | str | None, found: list[list[Area]]) -> Floats:
    if places is None:
        raise ScenarioError("Say how many places the shelters have: a number, or the attribute that has it.")
    if not isinstance(places, str):
        return np.full(len(layer), float(places))
    room = layer.numbers(places)
    if blank := [at for at, areas in enumerate(found) if areas and np.isnan(room[at])]:
        name = feature_names(layer)[blank[0]]
        raise ScenarioError(
            f"{shown(places)} is empty for {count(len(blank), 'shelter')} of {layer.file}, such as "
            f"{shown(name) if name else f'number {blank[0] + 1}'}. Fill it in, or leave those out."
        )
    return room


def feature_names(layer: Layer) -> list[str]:
    words = ("name", "label", "title", "nombre", "nom", "nome", "naam", "facility", "site")
    titles = (title for word in words for title in layer.attributes if word in title_words(title))
    return next((texts for title in titles if any(texts := layer.texts(title))), [""] * len(layer))


def _closures(layer: Layer, network: Network) -> PickedPlaces:
    places, finder = locator(network), RoadFinder(network)
    used, arcs, areas = [False] * len(layer), set[int](), list[Polygon]()
    for feature, polygon in _outlines(layer, network, places.arcs_touching):
        used[feature] = True
        areas.append(polygon)
    for part, feature in zip(*simple_parts(layer.geometries), strict=True):
        if not isinstance(part, shapely.Polygon) and (marked := finder.marked_by(part)):
            used[feature] = True
            arcs.update(marked)
    notes = _left_out(layer, used)
    every = arcs.union(*(places.arcs_touching(area.rings).tolist() for area in areas))
    if len(areas) > MAX_AREAS:
        arcs, areas = every, []
    roads = {frozenset((network.tail[arc], network.head[arc])) for arc in every}
    summary = f"{_features(layer, sum(used))}, closing {count(len(roads), 'road')}."
    return PickedPlaces("closed", summary, tuple(areas), closed_arcs=tuple(sorted(arcs)), notes=notes)
