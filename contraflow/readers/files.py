"""Any network file: its format is told from its content, and the files that go with it from their names."""

import os
import re
from collections.abc import Iterable, Sequence
from itertools import permutations
from pathlib import Path
from typing import Any

from ..model import Network, NetworkError
from .database import SQLITE, opened
from .foreign import what_it_is
from .gis.files import gis_of, is_gis, load_gis, other_parts
from .gis.json_features import is_json
from .gis.roads import read_roads
from .gis.shapefile import PARTS, is_shapes, split_name
from .options import AS_SAVED, ReadOptions
from .osm.aequilibrae import read_aequilibrae
from .osm.files import read_osm_pbf, read_osm_xml, read_overpass
from .osm.graphml import read_graphml
from .positions import read_node_file
from .tables.arc_table import is_arc_header, network_of_table
from .tables.gmns import is_link_header, read_gmns
from .tables.sheets import read_table
from .tables.tntp import is_tntp, read_tntp
from .text import beginning, parse_json, unicode_encoding
from .unpack import File, is_zip, load, unpack_all

FORMATS = (
    "OpenStreetMap (.osm, .osm.pbf, Overpass JSON), osmnx GraphML, roads as lines in a GIS file, TNTP, GMNS, "
    "or an arc table (CSV or xlsx) with the columns from, to, capacity and time"
)
ADD_LINK_FILE = "Give it together with the network's link file."
_GMNS_FILE = re.compile(r"(?i)(link|node|config|geometry)s?\.csv(\.gz)?")
_NOTES = re.compile(r"(?i)readme|licen[cs]e")
_NODE_FILE = re.compile(r"(?i)(^|[^a-z])nodes?([^a-z]|$)")


def read_network(
    path: str | os.PathLike[str], *more_paths: str | os.PathLike[str], **options: Any
) -> Network:
    """Read a network in any supported format.

    `path` is a file, or a folder with a GMNS network or a shapefile. Node files and the other parts of a
    shapefile are found beside it, or can be given in `more_paths`. The options are the fields of
    `ReadOptions`. What had to be assumed is in the network's `notes`. Raises `NetworkError`.
    """
    chosen = ReadOptions(**options)
    paths = [Path(each) for each in (path, *more_paths)]
    try:
        if paths[0].is_dir() and not any(map(_is_model_file, paths[0].iterdir())):
            return read_files(_gis_folder(paths[0]), chosen)
        return read_files(load(_with_companions(paths)), chosen)
    except OSError as error:
        raise NetworkError(
            f"{error.filename or path} cannot be opened: {error.strerror}. Check the path."
        ) from None


def _is_model_file(path: Path) -> bool:
    return bool(_GMNS_FILE.fullmatch(path.name)) or path.suffix == ".tntp"


def _gis_folder(folder: Path) -> list[File]:
    if folder.suffix.lower() != ".gdb" and not any(folder.glob("*.[sS][hH][pP]")):
        raise NetworkError(f"The folder {folder} has no link.csv. Name a GMNS folder or a network file.")
    return load_gis(folder)


def _with_companions(paths: list[Path]) -> list[Path]:
    first, *given = paths
    if first.is_dir():
        return sorted(filter(_is_model_file, first.iterdir())) + given
    if parts := other_parts(first):
        return list(dict.fromkeys([*paths, *parts]))
    if _role(first.name) == "link":
        companion, taken = _GMNS_FILE, {"link", *(_role(each.name) for each in given)}
    elif tntp := re.fullmatch(r"(?i)(.*)net(?:work)?(.*)\.tntp(\.gz)?", first.name):
        before, after = map(re.escape, tntp.group(1, 2))
        companion = re.compile(rf"(?i){before}nodes?{after}\.(tntp|geojson)(\.gz)?")
        taken = {"node"} if given else set()
    else:
        return paths
    beside = {
        _role(each.name): each for each in sorted(first.parent.iterdir()) if companion.fullmatch(each.name)
    }
    return paths + [each for role, each in beside.items() if role not in taken]


def _role(name: str) -> str | None:
    if gmns := _GMNS_FILE.fullmatch(name):
        return gmns[1].lower()
    return "node" if _NODE_FILE.search(name) else None


def read_files(files: Iterable[tuple[str, bytes]], options: ReadOptions = AS_SAVED) -> Network:
    """Read one network from (name, content) pairs, in any order."""
    unpacked = unpack_all(files)
    if is_layer_of_roads(unpacked):
        return read_roads(gis_of(unpacked, encoding=options.encoding), options)
    main, others = _sort_out(unpacked)
    if not main.data.strip():
        raise NetworkError(f"{main.name} is empty. Save or download it again.")
    start = beginning(main.data)
    if b"OSMHeader" in main.data[:32]:
        return read_osm_pbf(main.data, main.name, main_roads=options.main_roads)
    if main.data.startswith(SQLITE):
        with opened(main) as database:
            if not (database.stores("links") and database.stores("nodes")):
                raise NetworkError(
                    what_it_is([main])
                    or f"{main.name} is an SQLite database, but not an AequilibraE project or a GeoPackage. "
                    "Export its roads as a GeoPackage or as GMNS."
                )
        return read_aequilibrae(main.data, main.name, main_roads=options.main_roads)
    if is_tntp(start):
        return read_tntp(main, others.get("node"), options)
    if start.startswith("<") and re.search(r"<osm[\s>]", start):
        return read_osm_xml(main.data, main.name, main_roads=options.main_roads)
    if start.startswith("<") and "<graphml" in start:
        return read_graphml(main.data, main.name, options)
    if cause := what_it_is([main]):
        raise NetworkError(cause)
    if is_json(main):
        return _read_json(main, options)
    if main.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise NetworkError(f"{main.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    is_text = unicode_encoding(main.data) or main.data[:1024].rstrip(b"\x00").count(0) < 3
    table = read_table(main, is_arc_header, options) if is_text or is_zip(main.data) else None
    if table is None:
        if _role(main.name) in ("node", "config"):
            raise NetworkError(f"{main.name} has no links. {ADD_LINK_FILE}")
        raise NetworkError(f"{main.name} is not a network that Contraflow can read. Use {FORMATS}.")
    if is_link_header(table.header):
        return read_gmns(table, others, options)
    return network_of_table(table, options, others.get("node"))


def is_layer_of_roads(files: Sequence[File]) -> bool:
    """Whether the unpacked files are GIS data, rather than a network that has some beside it."""
    if any(_role(file.name) == "link" or is_tntp(beginning(file.data)) for file in files):
        return False
    if any(is_shapes(file) or split_name(file.name)[1] in PARTS for file in files):
        return True
    rest = [file for file in files if not _NOTES.match(file.name)]
    maps = [file for file in rest if is_gis(file) and (not is_json(file) or _is_gis_json(file))]
    # An arc table may have its nodes as GeoJSON.
    return bool(maps) and (len(maps) == len(rest) or not all(map(is_json, maps)))


def _is_gis_json(file: File) -> bool:
    start = beginning(file.data)
    is_map = re.search(
        r'"(features|FeatureCollection|geometryType|coordinates|featureSet|fieldAliases)"', start
    )
    return bool(is_map) and '"elements"' not in start and not what_it_is([file])


def _sort_out(files: Sequence[File]) -> tuple[File, dict[str, File]]:
    """The file with the roads, and the others by their role."""
    if not files:
        raise NetworkError(f"There is no file to read. Use {FORMATS}.")
    if len(files) == 1:
        return files[0], {}
    others = {role: file for file in files if (role := _role(file.name)) and role != "link"}
    rest = [file for file in files if file not in others.values()]
    # Folders and archives also hold trip tables, signal plans and notes.
    mains = [file for file in rest if _role(file.name) == "link" or is_tntp(beginning(file.data))]
    if len(files) == len(rest) == 2:
        for roads, other in permutations(files):
            if other not in mains and _is_node_file(other):
                return roads, {"node": other}
    mains = mains or [file for file in rest if not _NOTES.match(file.name)]
    if len(mains) != 1:
        if not any(is_tntp(beginning(file.data)) for file in mains) and (cause := what_it_is(files)):
            raise NetworkError(cause)
        names = ", ".join(file.name for file in (mains or files)[:6])
        raise NetworkError(
            f"It is not clear which file holds the roads: {names}. Give one network at a time, "
            "with 'node' in the name of its node file."
        )
    return mains[0], others


def _is_node_file(file: File) -> bool:
    try:
        return bool(read_node_file(file, AS_SAVED))
    except NetworkError:
        return False


def _read_json(file: File, options: ReadOptions) -> Network:
    content = parse_json(file.data, file.name)
    if isinstance(content, dict) and "elements" in content:
        return read_overpass(content, file.name, main_roads=options.main_roads)
    raise NetworkError(
        f"{file.name} is JSON, but not map data. A saved scenario is opened elsewhere; "
        f"for a network, use {FORMATS}."
    )
