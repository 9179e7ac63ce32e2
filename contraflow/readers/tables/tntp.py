"""TNTP, the format of the Transportation Networks for Research collection."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.network import MAX_ARCS
from ...model.plausibility import map_metres
from ..assemble import assemble, count, parts_note
from ..options import METRES, SECONDS, UNIT_OF, UNIT_WORDS, ReadOptions, setting
from ..positions import check_positions, on_the_map, read_node_file
from ..text import decode
from ..unpack import File
from .capacity import per_hour, titled_basis
from .centroids import centroid_note, chosen_centroids
from .table import Table, shown, title_words
from .tntp_units import guess_time_unit

COLUMNS = ["init_node", "term_node", "capacity", "length", "free_flow_time"]
MAX_COLUMNS = 20
UNLIMITED_CAPACITY = "999999"
_INFINITE = re.compile(r"(?i)\+?(inf|infinity|1\.#inf0*|∞)")
_CAPACITY_TITLE = re.compile(
    r"(?:(?:total|daily|lane|link|24 ?h)[ _])?capacit(?:y|ies)\w*(?: ?[(\[][^)\]]{0,40}[)\]])?"
    r"(?:(?: (?:is|are|in|given|vehicles|veh|pcu)){0,4}(?: per |/)(?:\d+ ?)?[a-z]+){0,2}"
)
_MOST_IN_ONE_LANE = 2400
_LANES = ("lanes", "numlanes", "numberoflanes", "nlanes")


def is_tntp(start: str) -> bool:
    return bool(re.search(r"(?i)<(NUMBER OF (NODES|LINKS)|FIRST THRU NODE)>", start))


def read_tntp(file: File, node_file: File | None, options: ReadOptions) -> Network:
    metadata, titles, table = _parse(file, options)
    table.keep_where(options.where)
    _close_endless_links(table)
    tails, heads = _node_numbers(table, 0), _node_numbers(table, 1)
    given, length, time = (table.numbers(column, required=True) for column in (2, 3, 4))
    lanes = table.numbers(table.find(_LANES))
    capacity, counted = _capacity(given, lanes, titles, file.name, options)
    centroids = _centroids({*tails, *heads}, metadata, file.name, options)
    notes = [*table.notes, *centroid_note(centroids)]
    positions = read_node_file(node_file, options) if node_file else None
    if node_file and positions is not None:
        check_positions([*tails, *heads], positions, node_file.name)
        notes.append(f"Positions are from {node_file.name}.")
    network = assemble(
        tails, heads, positions=positions, centroids=centroids, capacity=capacity, time=time, lanes=lanes,
        road_units=True, name=file.name, notes=tuple(notes),
    )  # fmt: skip
    network = on_the_map(network, options.crs, length)
    length_unit = options.length_unit or _titled_unit(titles, "length|distance", METRES)
    if time_unit := options.time_unit or _titled_unit(titles, "time|fftt", SECONDS):
        why = "as you set." if options.time_unit else "as the file's header says."
    else:
        metres = length * METRES[length_unit] if length_unit else map_metres(network)
        time_unit, implied, reason = guess_time_unit(file.name, time, length, metres)
        length_unit = length_unit or implied
        why = f"{reason}. The file names no unit: if that is wrong, set {setting('time_unit')}."
    return replace(
        network,
        time=np.round(time * SECONDS[time_unit], 3),
        length_m=np.round(length * METRES[length_unit], 1) if length_unit else network.length_m,
        notes=(
            f"Capacities were taken as {counted}, and times as {UNIT_WORDS[time_unit]}, {why}",
            *network.notes,
            *parts_note(network),
        ),
    )


def _close_endless_links(table: Table) -> None:
    """They are left out, since responders could still drive an arc without capacity."""
    is_open = [not (_INFINITE.fullmatch(row[3]) or _INFINITE.fullmatch(row[4])) for row in table.rows]
    if closed := is_open.count(False):
        table.keep_rows(is_open)
        table.notes.append(f"Closed and left out, as their time is infinite: {count(closed, 'link')}.")
    for row in table.rows:
        if _INFINITE.fullmatch(row[2]):
            row[2] = UNLIMITED_CAPACITY


def _capacity(
    given: Floats, lanes: Floats, titles: str, name: str, options: ReadOptions
) -> tuple[Floats, str]:
    title = " ".join(re.findall(_CAPACITY_TITLE, titles))
    capacity, counted = per_hour(given, title, name, options)
    basis = options.capacity_basis or titled_basis(title)
    if basis is None and _ignores_lanes(given, lanes):
        raise NetworkError(
            f"The wide roads of {name} have no more capacity than the narrow ones, so it may be per lane, "
            f"but the header does not say. Set {setting('capacity_basis')}."
        )
    if basis != "lane":
        return capacity, counted
    if np.isnan(lanes).all():
        raise NetworkError(
            f"{name} has capacities per lane but no column of lanes. Add one, or set "
            f"{setting('capacity_basis')} to total, which gives every link one lane."
        )
    return capacity * np.nan_to_num(lanes, nan=1.0), f"{counted} per lane"


def _ignores_lanes(capacity: Floats, lanes: Floats) -> bool:
    narrow, wide = capacity[lanes == 1], capacity[lanes >= 2]
    if not (len(narrow) and len(wide)):
        return False
    return bool(np.median(wide) <= min(1.25 * np.median(narrow), _MOST_IN_ONE_LANE))


def _centroids(nodes: set[str], metadata: dict[str, str], name: str, options: ReadOptions) -> set[str]:
    if options.centroids:
        zones = _whole(metadata.get("NUMBER OF ZONES", "0"), name)
        return chosen_centroids(options.centroids, nodes, {node for node in nodes if int(node) <= zones})
    first_through = _whole(metadata.get("FIRST THRU NODE", "1"), name)
    return {node for node in nodes if int(node) < first_through}


def _parse(file: File, options: ReadOptions) -> tuple[dict[str, str], str, Table]:
    """The metadata, all text that titles the columns, and the links."""
    text, _ = decode(file.data, file.name, options.encoding)
    if text.count("\n") > 2 * MAX_ARCS:
        raise NetworkError(f"{file.name} is too long: the limit is {MAX_ARCS:,} arcs. Use a smaller area.")
    metadata, comments = {}, [""]
    table = Table(file.name, list(COLUMNS), [], [], options.decimal)
    for number, line in enumerate(map(str.strip, text.replace("\u00a0", " ").splitlines()), start=1):
        if entry := re.match(r"<([^>]*)>(.*)", line):
            metadata[entry[1].strip().upper()] = entry[2].strip()
        elif line.startswith("~"):
            comments.append(line)
        elif metadata and (cells := line.replace(";", " ").split(maxsplit=MAX_COLUMNS)):
            table.rows.append(cells)
            table.row_numbers.append(number)
    original = metadata.get("ORIGINAL HEADER", "")
    table.header += _titles([*comments[:100], original])[len(COLUMNS) : MAX_COLUMNS]
    for row in table.rows:
        row += [""] * (len(table.header) - len(row))
    stated = _whole(metadata.get("NUMBER OF LINKS", str(len(table.rows))), file.name)
    if stated != len(table.rows):
        raise NetworkError(
            f"{file.name} announces {count(stated, 'link')} but has {len(table.rows):,}. "
            "If it is cut off, download it again; if it was edited, correct <NUMBER OF LINKS>."
        )
    return metadata, "\t".join([original, *comments[:100]])[:20_000].lower(), table


def _titles(lines: list[str]) -> list[str]:
    """The columns' titles, from the line that names the lanes if one does."""
    found = [
        [
            title.strip()
            for title in line.lower().strip("~; \t").split(None if "init_node" in line.lower() else "\t")
        ]
        for line in lines
        if "capacity" in line.lower() or "init_node" in line.lower()
    ]
    with_lanes = (each for each in found if any("".join(title_words(title)) in _LANES for title in each))
    return next(with_lanes, found[0] if found else [])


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
    spellings = re.findall(rf"(?:{title})(?: ?[(\[](?:in )?|_| in )([a-z]+)\b(?!/)", titles)
    return next((UNIT_OF[each] for each in spellings if UNIT_OF.get(each) in units), None)
