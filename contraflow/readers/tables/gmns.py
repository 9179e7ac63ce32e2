"""GMNS, the General Modeling Network Specification: link.csv and node.csv, with units in config.csv."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.geometry import Point
from ..assemble import assemble, count
from ..defaults import CLASS_DEFAULTS, drive_seconds, guessed_shares
from ..numbers import readings
from ..options import KPH, METRES, UNIT_OF, UNIT_WORDS, ReadOptions, setting
from ..osm.ways import line_metres
from ..positions import (
    NODE_ID,
    SHAPE,
    check_positions,
    is_node_header,
    on_the_map,
    table_lines,
    table_positions,
)
from ..unpack import File
from .sheets import read_table
from .table import Table, has_title, shown, title_words

# The road class whose defaults a facility type takes. OpenStreetMap's classes stand for themselves.
FACILITY_CLASSES = {
    "freeway": "motorway", "interstate": "motorway", "expressway": "trunk", "highway": "trunk",
    "ramp": "motorway_link", "arterial": "primary", "collector": "tertiary", "local": "residential",
}  # fmt: skip
OTHER_FACILITY = "unclassified"
CAR_USES = {"all", "auto", "car", "sov", "hov2", "hov3", "hov", "drive", "vehicle", "motor"}
# How far a network's lengths may typically be from those on the map before their unit is doubted.
LENGTH_LEEWAY = 1.5


def is_link_header(header: Sequence[str]) -> bool:
    titled_time = any(word in ("time", "fftt") for title in header for word in title_words(title)[:3])
    gmns_only = has_title(header, ("freespeed", "directed"))
    ends = has_title(header, ("fromnodeid",)) and has_title(header, ("tonodeid",))
    return ends and (gmns_only or not titled_time)


def read_gmns(links: Table, others: Mapping[str, File], options: ReadOptions) -> Network:
    """`others` holds the files "node", "config" and "geometry", where there are any."""
    config = _config(others.get("config"), options)
    rows, backward, notes = _arcs_for_cars(links)
    network = _shapes(links, others, rows, backward, options)
    network = on_the_map(replace(network, notes=(*links.notes, *notes)), options.crs or config.get("crs"))
    notes = list(network.notes)
    facilities = links.texts(links.find(("facilitytype", "linktypename")))
    facility = [facilities[row].lower() for row in rows]
    classes = {each: _class_of(each) for each in set(facility)}
    usual_lanes, usual_speed, usual_capacity = np.array(
        [CLASS_DEFAULTS[classes[each]] for each in facility]
    ).T
    lanes, speed, per_lane = (
        links.numbers(links.find((title,)))[rows] for title in ("lanes", "freespeed", "capacity")
    )
    length, length_unit = _lengths(links, rows, network, config, options, notes)
    if (speed > 0).any():
        speed = np.round(speed * KPH[_speed_unit(config, length_unit, options, notes)], 3)
    lanes_guessed, speed_guessed = np.isnan(lanes), ~(speed > 0)
    lanes, speed = np.where(lanes_guessed, usual_lanes, lanes), np.where(speed_guessed, usual_speed, speed)
    notes.append("Capacities were taken as vehicles per hour per lane, as GMNS defines them.")
    if without := int(np.isnan(per_lane).sum()):
        notes.append(
            f"No capacity is given for {count(without, 'arc')}: the facility type's default is used."
        )
    network = replace(
        network,
        capacity=lanes * np.where(np.isnan(per_lane), usual_capacity, per_lane),
        time=drive_seconds(length, speed),
        lanes=lanes,
        speed_kph=speed,
        length_m=length,
        street=np.array(links.texts(links.find(("name",))), dtype=object)[rows],
        road_class=np.array(facility, dtype=object),
        lanes_guessed=lanes_guessed,
        speed_guessed=speed_guessed,
        name=config.get("datasetname") or links.name,
    )
    if any(shares := guessed_shares(network)):
        notes.append(
            f"Lanes are guessed on {shares[0]:.0%} of the road length, and speeds on {shares[1]:.0%}."
        )
    return replace(network, notes=tuple(notes))


def _class_of(facility: str) -> str:
    if facility in CLASS_DEFAULTS:
        return facility
    words = reversed(title_words(facility))
    return next((FACILITY_CLASSES[word] for word in words if word in FACILITY_CLASSES), OTHER_FACILITY)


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


def _arcs_for_cars(links: Table) -> tuple[list[int], list[bool], list[str]]:
    """Each arc's row, whether it runs against that row, and notes. An undirected link is two arcs."""
    uses = links.texts(links.find(("alloweduses",)))
    for_cars = {
        use: not use or not CAR_USES.isdisjoint(re.findall(r"[a-z0-9]+", use.lower())) for use in set(uses)
    }
    column = links.find(("directed",))
    directed = links.flags(column, True)
    arcs = [
        (row, backward)
        for row, use in enumerate(uses)
        if for_cars[use]
        for backward in ((False,) if directed[row] else (False, True))
    ]
    if not arcs:
        raise NetworkError(f"No link of {links.name} is open to cars. Add 'auto' to their allowed_uses.")
    notes = []
    if closed := sum(not for_cars[use] for use in uses):
        notes.append(f"Dropped as closed to cars: {count(closed, 'link')}.")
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
    positions, bends, centroids = None, None, set()
    if file := others.get("node"):
        nodes = read_table(file, is_node_header, options)
        if nodes is None:
            raise NetworkError(f"{file.name} needs the columns node_id, x_coord and y_coord. Add them.")
        positions = table_positions(nodes)
        check_positions([*tails, *heads], positions, file.name)
        kinds = zip(nodes.texts(nodes.find(NODE_ID)), nodes.texts(nodes.find(("nodetype",))), strict=True)
        centroids = {node for node, kind in kinds if title_words(kind) == ("centroid",)}
        lines = _lines(links, others.get("geometry"), options)
        bends = [_bends(lines[row], positions[tail]) for row, tail in zip(rows, tails, strict=True)]
    zeros = np.zeros(len(rows))
    return assemble(
        tails, heads, positions=positions, bends=bends, centroids=centroids,
        capacity=zeros, time=zeros, road_units=True,
    )  # fmt: skip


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


def _configured_unit(config: dict[str, str], key: str, units: Mapping[str, float], option: str) -> str | None:
    if not (text := config.get(key)):
        return None
    if (unit := UNIT_OF.get("".join(title_words(text)))) not in units:
        raise NetworkError(f"config.csv has the unknown unit {shown(text)}. Set {setting(option)}.")
    return unit


def _lengths(
    links: Table,
    rows: list[int],
    network: Network,
    config: dict[str, str],
    options: ReadOptions,
    notes: list[str],
) -> tuple[Floats, str | None]:
    """In metres, and the unit that they were in. The map checks the unit, since configs get it wrong."""
    column = links.find(("length",))
    if not network.geographic and column is None:
        raise links.missing("'length'")
    given = links.numbers(column, required=not network.geographic)[rows]
    on_map = np.full(len(rows), np.nan)
    if network.geographic:
        on_map = np.array([line_metres(network.shape(arc).tolist()) for arc in range(len(rows))])
    if np.isnan(given).any():
        notes.append(f"The length of {count(int(np.isnan(given).sum()), 'arc')} was measured on the map.")
    if np.isnan(given).all():
        return on_map.round(1), None
    stated = options.length_unit or _configured_unit(config, "longlength", METRES, "length_unit")
    measured = None if options.length_unit else _unit_by_map(given, on_map, stated)
    unit = measured or stated
    if unit is None:
        raise NetworkError(
            f"{links.name}, column 'length': the unit is not given. "
            f"Add config.csv or node.csv, or set {setting('length_unit')}."
        )
    note = f"Lengths were taken as {UNIT_WORDS[unit]}"
    if unit != stated:
        against = f", though config.csv says {UNIT_WORDS[stated]}" if stated else ""
        note += (
            f", which fits the distances on the map{against}. To overrule that, set {setting('length_unit')}"
        )
    notes.append(f"{note}.")
    return np.where(np.isnan(given), on_map, given * METRES[unit]).round(1), unit


def _unit_by_map(given: Floats, on_map: Floats, stated: str | None) -> str | None:
    both = (given > 0) & (on_map > 0)
    if not both.any():
        return None
    metres_per_unit = float(np.median(on_map[both] / given[both]))
    misfit = {unit: abs(math.log(metres_per_unit / metres)) for unit, metres in METRES.items()}
    # Roads wind, so a stated unit is overruled only when it is far off.
    if stated and misfit[stated] < math.log(2 * LENGTH_LEEWAY):
        return stated
    best = min(misfit, key=misfit.__getitem__)
    return best if misfit[best] < math.log(LENGTH_LEEWAY) else None


def _speed_unit(
    config: dict[str, str], length_unit: str | None, options: ReadOptions, notes: list[str]
) -> str:
    if unit := options.speed_unit or _configured_unit(config, "speed", KPH, "speed_unit"):
        notes.append(f"Speeds were taken as {UNIT_WORDS[unit]}.")
        return unit
    unit = "mph" if length_unit in ("ft", "mi") else "kph"
    notes.append(
        f"Speeds were taken as {UNIT_WORDS[unit]}. No config.csv names their unit: "
        f"if that is wrong, set {setting('speed_unit')}."
    )
    return unit
