"""TNTP, the format of the Transportation Networks for Research collection."""

import re
from collections.abc import Collection

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.network import MAX_ARCS
from ..assemble import assemble, count
from ..options import METRES, SECONDS, UNIT_OF, UNIT_WORDS, ReadOptions, setting
from ..positions import check_positions, on_the_map, read_node_file
from ..text import decode
from ..unpack import File
from .table import Table, shown

COLUMNS = ["init_node", "term_node", "capacity", "length", "free_flow_time"]
# Length over time in this range is a road speed in km/h or mph, and no road speed per minute in any unit.
SPEEDS_PER_HOUR = (15, 140)


def is_tntp(start: str) -> bool:
    return bool(re.search(r"(?i)<(NUMBER OF (NODES|LINKS)|FIRST THRU NODE)>", start))


def read_tntp(file: File, node_file: File | None, options: ReadOptions) -> Network:
    metadata, titles, table = _parse(file, options)
    tails, heads = _node_numbers(table, 0), _node_numbers(table, 1)
    capacity, length, time = (table.numbers(column, required=True) for column in (2, 3, 4))
    time_unit, why = _time_unit(titles, length, time, options)
    notes = [f"Capacities were taken as vehicles per hour, and times as {UNIT_WORDS[time_unit]}{why}"]
    length_unit = options.length_unit or _titled_unit(titles, "length", METRES)
    first_through = _whole(metadata.get("FIRST THRU NODE", "1"), file.name)
    centroids = {node for node in {*tails, *heads} if int(node) < first_through}
    if centroids:
        notes.append(f"No route passes through the {count(len(centroids), 'zone centroid')}.")
    positions = read_node_file(node_file, options) if node_file else None
    if node_file and positions is not None:
        check_positions([*tails, *heads], positions, node_file.name)
        notes.append(f"Positions are from {node_file.name}.")
    network = assemble(
        tails,
        heads,
        positions=positions,
        centroids=centroids,
        capacity=capacity,
        time=np.round(time * SECONDS[time_unit], 3),
        length_m=np.round(length * METRES[length_unit], 1) if length_unit else (),
        lanes=table.numbers(table.find(("lanes",))),
        road_units=True,
        name=file.name,
        notes=tuple(notes),
    )
    return on_the_map(network, options.crs)


def _parse(file: File, options: ReadOptions) -> tuple[dict[str, str], str, Table]:
    """The metadata, all text that titles the columns, and the links."""
    text, _ = decode(file.data, file.name, options.encoding)
    if text.count("\n") > 2 * MAX_ARCS:
        raise NetworkError(f"{file.name} is too long: the limit is {MAX_ARCS:,} arcs. Use a smaller area.")
    metadata, comments = {}, [""]
    table = Table(file.name, list(COLUMNS), [], [], options.decimal)
    for number, line in enumerate(map(str.strip, text.splitlines()), start=1):
        if entry := re.match(r"<([^>]*)>(.*)", line):
            metadata[entry[1].strip().upper()] = entry[2].strip()
        elif line.startswith("~"):
            comments.append(line)
        elif metadata and (cells := line.replace(";", " ").split(maxsplit=20)):
            table.rows.append(cells)
            table.row_numbers.append(number)
    titles = next((each[1:].lower().split() for each in comments if "init_node" in each.lower()), [])
    table.header += titles[len(COLUMNS) :]
    for row in table.rows:
        row += [""] * (len(table.header) - len(row))
    stated = _whole(metadata.get("NUMBER OF LINKS", str(len(table.rows))), file.name)
    if stated != len(table.rows):
        raise NetworkError(
            f"{file.name} announces {count(stated, 'link')} but has {len(table.rows):,}. "
            "If it is cut off, download it again; if it was edited, correct <NUMBER OF LINKS>."
        )
    return metadata, " ".join([metadata.get("ORIGINAL HEADER", ""), *comments]).lower(), table


def _whole(text: str, name: str) -> int:
    if not (number := re.match(r"[0-9]{1,12}\b", text)):
        raise NetworkError(f"{name} has {shown(text)} in its metadata, where a whole number belongs.")
    return int(number[0])


def _node_numbers(table: Table, column: int) -> list[str]:
    nodes = table.ids(column)
    for row, node in enumerate(nodes):
        if not (node.isdecimal() and len(node) < 19):
            raise table.error(row, column, f"{shown(node)} is not a node number. Use a whole number.")
    return nodes


def _titled_unit(titles: str, title: str, units: Collection[str]) -> str | None:
    spellings = re.findall(rf"(?:{title}) ?[(\[]([a-z]+)[)\]]", titles)
    return next((UNIT_OF[each] for each in spellings if UNIT_OF.get(each) in units), None)


def _time_unit(titles: str, length: Floats, time: Floats, options: ReadOptions) -> tuple[str, str]:
    """The unit, and the end of the sentence that tells the user why."""
    if options.time_unit:
        return options.time_unit, ", as you set."
    if unit := _titled_unit(titles, "time|fftt", SECONDS):
        return unit, ", as the file's header says."
    remedy = f"The file names no unit: if that is wrong, set {setting('time_unit')}."
    speed = np.median(length[time > 0] / time[time > 0]) if time.any() else 0
    if SPEEDS_PER_HOUR[0] <= speed <= SPEEDS_PER_HOUR[1]:
        return "h", f", since its lengths then give road speeds. {remedy}"
    return "min", f", as is usual in TNTP. {remedy}"
