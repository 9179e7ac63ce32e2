"""The arc table: one row per arc, as CSV or xlsx. What `write_arc_table` writes reads back as equal."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.geometry import Point, arc_points
from ..assemble import assemble
from ..options import AS_SAVED, KPH, METRES, SECONDS, UNIT_WORDS, ReadOptions, setting
from ..positions import SHAPE, check_positions, on_the_map, read_node_file, table_lines
from ..unpack import File, unpack
from .capacity import per_hour
from .centroids import chosen_centroids
from .sheets import read_table
from .table import FROM, TO, Names, Table, has_title, shown

CAPACITY: Names = ("capacity", "cap", "capacities")
TIME: Names = ("time", "traveltime", "transittime", "freeflowtime", "fftt", "duration", "tau", "τ")
LANES: Names = ("lanes", "numlanes", "numberoflanes", "lanecount")
STREET: Names = ("name", "street", "streetname", "road", "roadname")
ROAD_CLASS: Names = ("roadclass", "highway", "class", "roadtype", "facilitytype")
SAME_PLACE = 1e-3

TEMPLATE = """\
from,to,capacity_vph,time_s,lanes,name,from_lon,from_lat,to_lon,to_lat
harbour,square,1500,60,1,Harbour Road,-71.340,-29.950,-71.332,-29.955
square,harbour,1500,60,1,Harbour Road,-71.332,-29.955,-71.340,-29.950
square,hill,3000,90,2,Hill Avenue,-71.332,-29.955,-71.325,-29.965
hill,square,3000,90,2,Hill Avenue,-71.325,-29.965,-71.332,-29.955
harbour,station,600,120,1,Beach Lane,-71.340,-29.950,-71.339,-29.961
station,harbour,600,120,1,Beach Lane,-71.339,-29.961,-71.340,-29.950
station,square,600,80,1,Station Street,-71.339,-29.961,-71.332,-29.955
station,hill,600,150,1,Back Road,-71.339,-29.961,-71.325,-29.965
"""

# Text that a spreadsheet would run gets an apostrophe, and so does text that looks as if it had got one.
_FORMULA = re.compile(r"'*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-\d+")


def is_arc_header(header: Sequence[str]) -> bool:
    return has_title(header, FROM) and has_title(header, TO)


def read_arc_table(data: bytes, name: str, options: ReadOptions = AS_SAVED) -> Network:
    tables = (read_table(file, is_arc_header, options) for file in unpack(name, data))
    table = next(filter(None, tables), None)
    if table is None:
        raise NetworkError(
            f"{name} has no header row with the columns 'from' and 'to'. An arc table starts with "
            "from,to,capacity,time or with from,to,capacity_vph,time_s."
        )
    return network_of_table(table, options)


def network_of_table(table: Table, options: ReadOptions, node_file: File | None = None) -> Network:
    tails, heads = _ends(table)
    fields = _capacity_and_time(table, options) | _details(table)
    fields["capacity"] = _as_set(table, fields["capacity"], fields["lanes"], options)
    lines = table_lines(table, table.find(SHAPE))
    positions, axes = _positions(table, tails, heads, lines)
    if node_file:
        positions, axes = read_node_file(node_file, options), None
        check_positions([*tails, *heads], positions, node_file.name)
    centroids = {
        node
        for nodes, title in ((tails, "fromcentroid"), (heads, "tocentroid"))
        for node, is_centroid in zip(nodes, table.flags(table.find((title,)), False), strict=True)
        if is_centroid
    }
    if options.centroids:
        centroids = chosen_centroids(options.centroids, {*tails, *heads}, centroids)
    network = assemble(
        tails,
        heads,
        positions=positions,
        bends=[line[1:-1] for line in lines],
        centroids=centroids,
        geographic=axes == "lon",
        name=table.name,
        credit=next(filter(None, _restored(table.texts(table.find(("credit",))))), ""),
        notes=(*table.notes, *table.unused_note()),
        **fields,
    )
    return network if axes == "lon" or (axes and not options.crs) else on_the_map(network, options.crs)


def _ends(table: Table) -> tuple[list[str], list[str]]:
    """Ids that look the same are one node, however their accents and spaces were typed."""
    tails, heads = (_restored(table.ids(table.require(names, names[0]))) for names in (FROM, TO))
    first_spelling: dict[str, str] = {}
    same = {
        node: first_spelling.setdefault(unicodedata.normalize("NFC", node).replace("\u00a0", " "), node)
        for node in dict.fromkeys(chain.from_iterable(zip(tails, heads, strict=True)))
    }
    return [same[node] for node in tails], [same[node] for node in heads]


def _capacity_and_time(table: Table, options: ReadOptions) -> dict[str, Any]:
    capacity, capacity_unit = table.find_with_unit(CAPACITY, {"vph"})
    time, titled_unit = table.find_with_unit(TIME, SECONDS)
    if capacity is None:
        raise table.missing("'capacity' or 'capacity_vph'")
    if time is None:
        raise table.missing("'time' or 'time_s'")
    time_unit = titled_unit or options.time_unit
    capacity_title, time_title = shown(table.header[capacity]), shown(table.header[time])
    if capacity_unit and not time_unit:
        raise NetworkError(
            f"{table.name}, column {time_title}: capacities are per hour, but the times have no unit. "
            f"Rename the column to time_s, time_min or time_h, or set {setting('time_unit')}."
        )
    if time_unit and not capacity_unit:
        if not options.time_unit:
            raise NetworkError(
                f"{table.name}, column {capacity_title}: times are in {UNIT_WORDS[time_unit]}, but the "
                "capacities have no unit. If they are vehicles per hour, rename the column to capacity_vph."
            )
        table.notes.append(f"The column {capacity_title} was taken as vehicles per hour.")
    if not time_unit:
        table.notes.append(
            "The table has no units: capacity counts vehicles per unit of time. For vehicles per hour and "
            "seconds, name the columns capacity_vph and time_s."
        )
    return {
        "capacity": table.numbers(capacity, required=True),
        "time": _scaled(table.numbers(time, required=True), SECONDS[time_unit or "s"]),
        "road_units": bool(time_unit),
    }


def _as_set(table: Table, capacity: Floats, lanes: Floats, options: ReadOptions) -> Floats:
    capacity, counted = per_hour(capacity, "", table.name, options)
    if options.capacity_basis == "lane":
        capacity, counted = capacity * np.nan_to_num(lanes, nan=1.0), f"{counted} per lane"
    if options.capacity_period or options.capacity_basis == "lane":
        table.notes.append(f"Capacities were taken as {counted}.")
    return capacity


def _scaled(values: Floats, factor: float) -> Floats:
    return values if factor == 1 else np.round(values * factor, 6)


def _details(table: Table) -> dict[str, Any]:
    details = {
        "lanes": table.numbers(table.find(LANES)),
        "street": _restored(table.texts(table.find(STREET))),
        "road_class": _restored(table.texts(table.find(ROAD_CLASS))),
        "lanes_guessed": table.flags(table.find(("lanesguessed",)), False),
        "speed_guessed": table.flags(table.find(("speedguessed",)), False),
        "reversible": table.flags(table.find(("reversible",)), True),
    }
    for key, title, units in (("speed_kph", "speed", KPH), ("length_m", "length", METRES)):
        # The answer does not rest on these two, so without a unit they are left unused.
        column, unit = table.find_with_unit((title,), units, needs_unit=True)
        if unit:
            details[key] = _scaled(table.numbers(column), units[unit])
    return details


def _positions(
    table: Table, tails: list[str], heads: list[str], lines: list[list[Point]]
) -> tuple[dict[str, Point], str | None]:
    """Where the nodes are, and "lon" or "x" if such columns say so. One mention of a node is enough."""
    positions: dict[str, Point] = {}
    axes, columns = _position_columns(table)
    for nodes, (x_column, y_column) in zip((tails, heads), columns, strict=False):
        xy = np.column_stack([table.numbers(column, signed=True) for column in (x_column, y_column)])
        if axes == "lon" and len(outside := np.argwhere(np.abs(xy) > (180, 90))):
            row, axis = outside[0]
            cause = f"{xy[row, axis]:g} is not a {('longitude', 'latitude')[axis]}. Use degrees."
            raise table.error(row, (x_column, y_column)[axis], cause)
        for row, (node, (x, y)) in enumerate(zip(nodes, xy.tolist(), strict=True)):
            if x == x and y == y and math.dist(positions.setdefault(node, (x, y)), (x, y)) > SAME_PLACE:
                cause = f"another row puts {shown(node)} elsewhere. Give each node one position."
                raise table.error(row, x_column, cause)
    for tail, head, line in zip(tails, heads, lines, strict=True):
        if line:
            positions.setdefault(tail, line[0])
            positions.setdefault(head, line[-1])
    for end, nodes in enumerate((tails, heads)):
        column = columns[end][0] if columns else table.find(SHAPE)
        row = next((row for row, node in enumerate(nodes) if node not in positions), None)
        if positions and row is not None and column is not None:
            raise table.error(row, column, f"{shown(nodes[row])} has no position. Give one for every node.")
    return positions, axes if positions else None


def _position_columns(table: Table) -> tuple[str | None, list[tuple[int, int]]]:
    for x_names, y_names in ((("lon", "lng", "longitude"), ("lat", "latitude")), (("x",), ("y",))):
        titles = [tuple(end + axis for end in ends for axis in names)
                  for ends in (FROM, TO) for names in (x_names, y_names)]  # fmt: skip
        if any(has_title(table.header, names) for names in titles):
            wanted = [f"{end}_{names[0]}" for end in ("from", "to") for names in (x_names, y_names)]
            from_x, from_y, to_x, to_y = map(table.require, titles, wanted)
            return x_names[0], [(from_x, from_y), (to_x, to_y)]
    return None, []


def _restored(cells: list[str]) -> list[str]:
    return [str(cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell) for cell in cells]


def _neutralised(texts: Iterable[str]) -> list[str]:
    return [
        f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text
        for text in map(str.strip, texts)
    ]


def write_arc_table(network: Network) -> str:
    """CSV text. Beyond the columns that every road table has, those that would say nothing are left out."""
    nodes = np.array(_neutralised(network.nodes), dtype=object)
    roads = network.road_units
    columns: dict[str, Any] = {
        "from": nodes[network.tail],
        "to": nodes[network.head],
        "capacity_vph" if roads else "capacity": _written(network.capacity),
        "time_s" if roads else "time": _written(network.time),
    }
    details: dict[str, list[str]] = {
        "lanes": _written(network.lanes),
        "speed_kph": _written(network.speed_kph),
        "name": _neutralised(network.street),
        "road_class": _neutralised(network.road_class),
        "length_m": _written(network.length_m),
    }
    always = ("lanes", "speed_kph", "name") if roads else ()
    columns |= {title: cells for title, cells in details.items() if title in always or any(cells)}
    flags = {
        "lanes_guessed": (network.lanes_guessed, False),
        "speed_guessed": (network.speed_guessed, False),
        "reversible": (network.reversible, True),
        "from_centroid": (~network.through[network.tail], False),
        "to_centroid": (~network.through[network.head], False),
    }
    columns |= {title: each.astype(int) for title, (each, usual) in flags.items() if (each != usual).any()}
    columns |= _map_columns(network)
    if network.credit:
        columns["credit"] = _neutralised([network.credit]) + [""] * (network.arc_count - 1)
    text = io.StringIO()
    # The writer would leave a lone carriage return unquoted, since lines end in \n here.
    has_return = "\r" in "".join([*network.nodes, *network.street, *network.road_class, network.credit])
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL if has_return else csv.QUOTE_MINIMAL)
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return text.getvalue()


def _map_columns(network: Network) -> dict[str, Any]:
    if not len(network.xy):
        return {}
    written = np.array(_written(network.xy.ravel()), dtype=object).reshape(-1, 2)
    columns: dict[str, Any] = {
        f"{end}_{axis}": written[nodes, at]
        for end, nodes in (("from", network.tail), ("to", network.head))
        for at, axis in enumerate(("lon", "lat") if network.geographic else ("x", "y"))
    }
    if len(network.bends):
        points, arc_of_point = arc_points(network)
        pairs = [f"{x!r} {y!r}" for x, y in points.tolist()]
        ends = np.cumsum(np.bincount(arc_of_point)).tolist()
        columns["geometry"] = [f"LINESTRING ({', '.join(pairs[a:b])})" for a, b in pairwise([0, *ends])]
    return columns


def _written(values: Floats) -> list[str]:
    return ["" if value != value else repr(value).removesuffix(".0") for value in values.tolist()]
