"""GMNS, the General Modeling Network Specification: link.csv and node.csv, with units in config.csv."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.geometry import Point
from ..assemble import assemble, count, parts_note
from ..defaults import CLASS_DEFAULTS, guessed_shares
from ..numbers import readings
from ..options import METRES, ReadOptions, setting
from ..positions import (
    NODE_ID,
    SHAPE,
    check_positions,
    is_node_header,
    on_the_map,
    table_lines,
    table_positions,
)
from ..road_kinds import facility_class, is_for_cars
from ..unpack import File
from .capacity import per_hour, titled_basis
from .centroids import centroid_note, chosen_centroids
from .gmns_units import GmnsUnits
from .sheets import read_table
from .table import Table, has_title, shown, title_words

CAR_USES = {
    "all", "auto", "autos", "automobile", "car", "cars", "c", "sov", "hov2", "hov3", "hov", "drive",
    "vehicle", "motor",
}  # fmt: skip
MAX_SHAPE_POINTS = 10_000_000
_TYPES = ("facilitytype", "linktypename", "linktype", "highway")
_ANY_USE = ((), ("all",), ("nan",), ("null",))
_CENTROID_TYPES = (("centroid",), ("zone", "centroid"), ("zone",), ("taz",))
_CAPACITIES = (
    "capacity", "capacityperlane", "lanecapacity", "linkcapacity", "totalcapacity", "capacitytotal",
    "capacityvph", "capacityvehh", "capacityvphpl", "dailycapacity", "capacitydaily", "capacityperday",
)  # fmt: skip
# Vehicles per hour: the most in one lane, and what only a connector is given.
_FULL_LANE, _MADE_UP = 2500, 30_000
# Where more of the links than this join two zones directly, the zones are ordinary junctions.
_ZONE_TO_ZONE = 0.25


def is_link_header(header: Sequence[str]) -> bool:
    titled_time = any(word in ("time", "fftt") for title in header for word in title_words(title)[:3])
    gmns_only = has_title(header, ("freespeed", "directed"))
    ends = has_title(header, ("fromnodeid",)) and has_title(header, ("tonodeid",))
    return ends and (gmns_only or not titled_time)


def read_gmns(links: Table, others: Mapping[str, File], options: ReadOptions) -> Network:
    """`others` holds the files "node", "config" and "geometry", where there are any."""
    config = _config(others.get("config"), options)
    links.keep_where(options.where)
    _least_of_lists(links)
    rows, backward, notes = _arcs_for_cars(links, options)
    network = _shapes(links, others, rows, backward, options)
    network = on_the_map(
        replace(network, notes=(*links.notes, *notes, *network.notes)),
        options.crs or config.get("crs"),
        links.numbers(links.first_with_unit(("length",), METRES)[0])[rows],
    )
    notes = list(network.notes)
    facilities = links.texts(links.find(_TYPES[:2]))
    facility = [facilities[row].lower() for row in rows]
    usual = {each: CLASS_DEFAULTS[facility_class(each)] for each in set(facility)}
    usual_lanes, usual_speed, usual_capacity = np.array([usual[each] for each in facility]).T
    motion = GmnsUnits(links, rows, config, options, notes).motion(network, usual_speed)
    given_lanes = links.numbers(links.find(("lanes",)))[rows]
    lanes = np.where(np.isnan(given_lanes), usual_lanes, given_lanes)
    capacity = _capacity(links, rows, lanes, options, notes)
    network = replace(
        network,
        capacity=np.where(np.isnan(capacity), lanes * usual_capacity, capacity),
        time=motion.seconds,
        lanes=lanes,
        speed_kph=motion.speed_kph,
        length_m=motion.length_m,
        street=np.array(links.texts(links.find(("name",))), dtype=object)[rows],
        road_class=np.array(facility, dtype=object),
        lanes_guessed=np.isnan(given_lanes),
        speed_guessed=motion.speed_guessed,
        name=config.get("datasetname") or links.name,
    )
    if any(shares := guessed_shares(network)):
        notes.append(
            f"Lanes are guessed on {shares[0]:.0%} of the road length, and speeds on {shares[1]:.0%}."
        )
    return replace(network, notes=(*notes, *parts_note(network)))


def _least_of_lists(links: Table) -> None:
    """Converters from OpenStreetMap write the values of joined ways as ['2', '3'] or 2;3."""
    columns = (links.find((title,)) for title in ("lanes", "freespeed", "capacity"))
    for column in (each for each in columns if each is not None):
        lists = [row for row in links.rows if re.search(r"\A\[.*\]\Z|\d ?(mph)?[;|] ?\d", row[column][:200])]
        for row in lists:
            values = re.findall(r"(\d+(?:\.\d+)?)( ?mph)?", row[column][:200])
            row[column] = "".join(min(values, key=lambda value: float(value[0]), default=""))
        if lists:
            title = shown(links.header[column])
            links.notes.append(
                f"Of several values of {title}, on {count(len(lists), 'link')}, the least counts."
            )


def _capacity(links: Table, rows: list[int], lanes: Floats, options: ReadOptions, notes: list[str]) -> Floats:
    """NaN where none is given."""
    column = links.find(_CAPACITIES)
    given, title = links.numbers(column)[rows], "" if column is None else links.header[column]
    capacity, counted = per_hour(given, title, links.name, options)
    basis, why = options.capacity_basis, ", as you set"
    if basis is None:
        whole = links.find(("vdfcap1", "vdfcap"))
        witness = links.numbers(whole)[rows], "" if whole is None else links.header[whole]
        basis, why = _basis(title, given, capacity, lanes, *witness)
        why += f": if that is wrong, set {setting('capacity_basis')}"
    notes.append(f"Capacities were taken as {counted} {'per lane' if basis == 'lane' else 'in all'}{why}.")
    if without := int(np.isnan(given).sum()):
        notes.append(
            f"No capacity is given for {count(without, 'arc')}: the facility type's default is used."
        )
    return capacity * lanes if basis == "lane" else capacity


def _basis(
    title: str, given: Floats, hourly: Floats, lanes: Floats, whole: Floats, whole_title: str
) -> tuple[str, str]:
    """Only links with several lanes can tell. `whole` is a second column, with the link's total."""
    if basis := titled_basis(title):
        return basis, ", as the column's title says"
    wide = (lanes > 1) & (given > 0)
    if (both := wide & (whole > 0)).any():
        for basis, total in (("total", given), ("lane", given * lanes)):
            if np.isclose(total[both], whole[both], rtol=0.02).mean() > 0.5:
                return basis, f", as {shown(whole_title)} shows"
    wide &= hourly < _MADE_UP
    if wide.any() and (hourly[wide] > _FULL_LANE).mean() > 0.5 > (hourly > _FULL_LANE * lanes)[wide].mean():
        return "total", ", since no single lane carries so many"
    return "lane", ", as GMNS defines them"


def _config(file: File | None, options: ReadOptions) -> dict[str, str]:
    titles = ("datasetname", "longlength", "speed", "crs")
    table = file and read_table(file, lambda header: has_title(header, titles), options)
    if not table:
        return {}
    config = {title: table.texts(table.find((title,)))[0] for title in titles}
    # A spreadsheet takes an EPSG code for a number, and may write it as 4326.0 or 4,326.
    if code := max(readings(config["crs"]).values(), default=None):
        config["crs"] = f"{code:.0f}"
    return config


def _for_cars(links: Table) -> list[bool]:
    """A link's uses decide, or else its type."""
    uses = links.texts(links.find(("alloweduses", "alloweduse")))
    types = list(zip(*(links.texts(links.find((title,))) for title in _TYPES), strict=True))
    by_use = {use: not CAR_USES.isdisjoint(re.findall(r"[a-z0-9]+", use.lower())) for use in set(uses)}
    by_type = {kinds: all(map(is_for_cars, kinds)) for kinds in set(types)}
    return [
        by_type[kinds] if title_words(use) in _ANY_USE else by_use[use]
        for use, kinds in zip(uses, types, strict=True)
    ]


def _arcs_for_cars(links: Table, options: ReadOptions) -> tuple[list[int], list[bool], list[str]]:
    """Each arc's row, whether it runs against that row, and notes. An undirected link is two arcs."""
    for_cars = [True] * len(links.rows) if options.all_links else _for_cars(links)
    column = links.find(("directed",))
    directed = links.flags(column, True)
    arcs = [
        (row, backward)
        for row, is_open in enumerate(for_cars)
        if is_open
        for backward in ((False,) if directed[row] else (False, True))
    ]
    if not arcs:
        raise NetworkError(
            f"No link of {links.name} is open to cars. "
            f"Add 'auto' to their allowed_uses, or set {setting('all_links')}."
        )
    notes = []
    if closed := for_cars.count(False):
        notes.append(
            f"Dropped as closed to cars: {count(closed, 'link')}. To keep them, set {setting('all_links')}."
        )
    if blank := links.texts(column).count(""):
        notes.append(f"'directed' is not given for {count(blank, 'link')}: taken as one direction each.")
    if not directed.all():
        notes.append("An undirected link was given its lanes and capacity in each direction.")
    return [row for row, _ in arcs], [backward for _, backward in arcs], notes


def _shapes(
    links: Table, others: Mapping[str, File], rows: list[int], backward: list[bool], options: ReadOptions
) -> Network:
    """The network's arcs and map, with capacities and times still to come."""
    starts, ends = (links.ids(links.require((f"{end}nodeid",), f"{end}_node_id")) for end in ("from", "to"))
    tails = [(ends if turn else starts)[row] for row, turn in zip(rows, backward, strict=True)]
    heads = [(starts if turn else ends)[row] for row, turn in zip(rows, backward, strict=True)]
    positions, bends, nodes = None, None, None
    if file := others.get("node"):
        nodes = read_table(file, is_node_header, options)
        if nodes is None:
            raise NetworkError(f"{file.name} needs the columns node_id, x_coord and y_coord. Add them.")
        positions = table_positions(nodes)
        check_positions([*tails, *heads], positions, file.name)
        lines = _lines(links, others.get("geometry"), options)
        if sum(len(lines[row]) for row in rows) > MAX_SHAPE_POINTS:
            raise NetworkError(
                f"The links of {links.name} have over {MAX_SHAPE_POINTS:,} points. Simplify their shapes."
            )
        bends = [_bends(lines[row], positions[tail]) for row, tail in zip(rows, tails, strict=True)]
    centroids, notes = _centroids(nodes, tails, heads, options)
    zeros = np.zeros(len(rows))
    return assemble(
        tails, heads, positions=positions, bends=bends, centroids=centroids,
        capacity=zeros, time=zeros, road_units=True, notes=tuple(notes),
    )  # fmt: skip


def _centroids(
    nodes: Table | None, tails: list[str], heads: list[str], options: ReadOptions
) -> tuple[set[str], list[str]]:
    """Those that are marked, and as converters write them, each node whose id is its zone_id."""
    used, titles = {*tails, *heads}, (NODE_ID, ("nodetype",), ("iscentroid", "centroid"), ("zoneid",))
    rows = zip(*(nodes.texts(nodes.find(names)) for names in titles), strict=True) if nodes else ()
    marked, own_zone, zoned = set(), set(), set()
    for node, kind, flag, zone in (row for row in rows if row[0] in used):
        if title_words(kind) in _CENTROID_TYPES or flag.lower() in ("1", "1.0", "true", "yes"):
            marked.add(node)
        if node.removesuffix(".0") == zone.removesuffix(".0") != "0":
            own_zone.add(node)
        if zone.removesuffix(".0").lower() not in ("", "0", "-1", "nan"):
            zoned.add(node)
    if options.centroids:
        chosen = chosen_centroids(options.centroids, used, marked | zoned)
        return chosen, centroid_note(chosen)
    remedy = f"if that is wrong, set {setting('centroids')}."
    joined = sum(tail in own_zone and head in own_zone for tail, head in zip(tails, heads, strict=True))
    if own_zone - marked and joined > _ZONE_TO_ZONE * len(tails):
        note = f"Zones are joined directly to each other, so routes may pass through them: {remedy}"
        return marked, [*centroid_note(marked), note]
    notes = [f"A node whose id is its zone_id was taken as a centroid: {remedy}"] * bool(own_zone - marked)
    return marked | own_zone, [*centroid_note(marked | own_zone), *notes]


def _lines(links: Table, file: File | None, options: ReadOptions) -> list[list[Point]]:
    lines = table_lines(links, links.find(SHAPE))
    table = file and read_table(file, lambda header: has_title(header, ("geometryid",)), options)
    if not table:
        return lines
    shared = dict(
        zip(table.texts(table.find(("geometryid",))), table_lines(table, table.find(SHAPE)), strict=True)
    )
    keys = links.texts(links.find(("geometryid",)))
    return [line or shared.get(key, []) for line, key in zip(lines, keys, strict=True)]


def _bends(line: list[Point], tail: Point) -> list[Point]:
    """A link's line may be drawn from either end."""
    from_head = line and math.dist(line[-1], tail) < math.dist(line[0], tail)
    return (line[::-1] if from_head else line)[1:-1]
