"""A council's road centre lines become a network."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.network import MAX_ARCS
from ..assemble import count
from ..defaults import MAIN_CLASSES, MAIN_ROADS_NOTE
from ..options import ReadOptions, setting
from ..osm.stretches import Stretch, network_of
from ..osm.tags import Direction, Road
from ..osm.ways import line_metres
from ..road_kinds import OTHER_CLASS, is_for_cars, street_class
from ..tables.capacity import per_hour, titled_basis
from ..tables.table import shown
from .layer import Layer, line_parts, listed
from .noding import Noded, node_lines
from .road_columns import RoadColumns


def read_centre_lines(layer: Layer, options: ReadOptions) -> Network:
    """`layer` is in longitude and latitude."""
    layer = _for_cars(layer, options)
    columns = RoadColumns(layer, options)
    roads = _roads(columns)
    lines, feature = line_parts(layer)
    noded = node_lines(lines, columns.levels()[feature], options.crossings, layer.file)
    if len(noded.pieces) > MAX_ARCS:
        raise NetworkError(f"{layer.file} has too many roads: the limit is {MAX_ARCS:,} arcs. Export fewer.")
    stretches, positions, repeats = _stretches(noded, [roads[row] for row in feature.tolist()])
    notes = [*layer.notes, *columns.notes, *noded.notes]
    if repeats:
        notes.append(f"Drawn twice and counted once: {count(repeats, 'piece')} of road.")
    network = network_of(list(stretches.values()), positions, layer.file, notes)
    if "capacity" in columns.columns:
        rows = feature[[noded.pieces[at].line for at in stretches]]
        network = _with_capacities(network, list(stretches.values()), columns, rows, options)
    return replace(network, credit="")


def _for_cars(layer: Layer, options: ReadOptions) -> Layer:
    kinds = RoadColumns(layer, options).texts("class")
    barred = {kind for kind in set(kinds) if not (options.all_links or is_for_cars(kind))}
    keep = np.array([kind not in barred for kind in kinds])
    if barred:
        layer = layer.noting(
            f"Dropped as closed to cars: {count(int((~keep).sum()), 'line')} ({listed(sorted(barred))}). "
            f"To keep them, set {setting('all_links')}."
        )
    if options.main_roads:
        main = {kind for kind in set(kinds) if street_class(kind) in MAIN_CLASSES}
        keep &= [kind in main for kind in kinds]
        layer = layer.noting(MAIN_ROADS_NOTE)
    if not keep.any():
        wanted = (
            "a main road"
            if options.main_roads
            else f"a road for cars. To keep them, set {setting('all_links')}"
        )
        raise NetworkError(f"No line of {layer.file} is {wanted}.")
    return layer.only(keep)


def _roads(columns: RoadColumns) -> list[Road]:
    kinds, signs = columns.texts("class"), columns.directions()
    classes = {kind: street_class(kind) for kind in set(kinds)}
    if unknown := Counter(kind for kind in kinds if kind and not classes[kind]):
        columns.notes.append(
            f"Taken as minor roads, since their class is not known: {count(unknown.total(), 'line')} "
            f"({listed([kind for kind, _ in unknown.most_common()], 8)})."
        )
    values = zip(columns.lanes(signs == 0).tolist(), columns.speeds_kph().tolist(), strict=True)
    ways = [Direction(*(value if value == value else None for value in pair)) for pair in values]
    return [
        Road(classes[kind] or OTHER_CLASS, name, way if sign >= 0 else None, way if sign <= 0 else None)
        for kind, name, way, sign in zip(kinds, columns.texts("name"), ways, signs.tolist(), strict=True)
    ]


def _stretches(noded: Noded, roads: list[Road]) -> tuple[dict[int, Stretch], dict[int, tuple], int]:
    """By the number of their piece; the junctions, numbered from 1; and how many pieces were repeats."""
    spots = list(map(tuple, noded.positions.tolist()))
    numbers: dict[int, int] = {}
    driven: set[tuple[int, ...]] = set()
    stretches = {}
    for at, (line, points) in enumerate(noded.pieces):
        # A road with two names or route numbers is often in the file once for each.
        road, forth, back = roads[line], tuple(points), tuple(points[::-1])
        road = road._replace(
            along=None if forth in driven else road.along, against=None if back in driven else road.against
        )
        if road.along or road.against:
            driven.update(way for way, side in ((forth, road.along), (back, road.against)) if side)
            start, end = (numbers.setdefault(point, len(numbers) + 1) for point in (points[0], points[-1]))
            shape = [spots[point] for point in points]
            stretches[at] = Stretch(start, end, shape[1:-1], line_metres(shape), road)
    positions = {number: spots[point] for point, number in numbers.items()}
    return stretches, positions, len(noded.pieces) - len(stretches)


def _with_capacities(
    network: Network, stretches: list[Stretch], columns: RoadColumns, rows: np.ndarray, options: ReadOptions
) -> Network:
    title = columns.columns["capacity"]
    given, counted = per_hour(columns.numbers("capacity")[rows], title, network.name, options)
    of_arc = {
        (str(arc.start), str(arc.end), *arc.bends[:1]): value
        for stretch, value in zip(stretches, given.tolist(), strict=True)
        for arc in (stretch, stretch.turned())
        if arc.road.along
    }
    capacity: Floats = np.array([of_arc[_key(network, arc)] for arc in range(network.arc_count)])
    per_lane = (options.capacity_basis or titled_basis(title)) == "lane"
    note = (
        f"Where {shown(title)} gives a capacity, it replaces the class's, as {counted} "
        f"{'per lane' if per_lane else 'in each direction'}: if that is wrong, "
        f"set {setting('capacity_basis')}."
    )
    capacity = np.where(np.isnan(capacity), network.capacity, capacity * (network.lanes if per_lane else 1))
    notes = (each.replace(" always come", " otherwise come") for each in network.notes)
    return replace(network, capacity=capacity, notes=(*notes, note))


def _key(network: Network, arc: int) -> tuple:
    bends = network.bends[network.bend_start[arc] : network.bend_start[arc + 1]][:1].tolist()
    return network.nodes[network.tail[arc]], network.nodes[network.head[arc]], *map(tuple, bends)
