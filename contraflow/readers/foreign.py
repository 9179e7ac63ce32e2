"""Files that are not read: what each is, and what to do instead."""

import re
from collections.abc import Iterable

from .text import beginning
from .unpack import File

_EXPORT = "Open it in QGIS or ArcGIS and export the layer as a GeoPackage."
_POINTER = "It holds no map data. Give the data that it refers to, as a GeoPackage or a shapefile."
_REPACK = "Unpack it, or pack its files as a zip."
_TRACE = "Draw the areas on the map, or ask its author for a shapefile or a GeoPackage."
_AS_TABLE = "Export its links as GMNS or as an arc table."

# What it is, the remedy, and a pattern for each of: the first bytes, the first text (XML if it has a <), the
# file's name.
_KINDS: tuple[tuple[str, str, bytes | None, str | None, str | None], ...] = (
    ("a GDAL virtual file", _POINTER, None, r"<(OGRVRTDataSource|VRTDataset)", None),
    ("a GDAL pipeline", _POINTER, None, r'"type"\s*:\s*"gdal_streamed', None),
    ("the description of a web service", _POINTER, None, r"<(OGRWFS|(\w+:)?W[FM]S_Capab|GDAL_WM)", None),
    ("a QGIS project or layer file", _POINTER, None, r"<!DOCTYPE qgis|<qgis[\s>]", r"\.(qg[sz]|qlr)$"),
    ("an ArcGIS project or layer file", _POINTER, None, r'"CIM\w+Document"', r"\.(mxd|aprx|lyrx?|pitemx)$"),
    ("part of an Esri file geodatabase", _EXPORT, None, None, r"\.(gdb|gdbtable|gdbtablx)$"),
    ("an Access or personal geodatabase", _EXPORT, rb"....Standard (Jet|ACE) DB", None, None),
    ("a MapInfo file", _EXPORT, None, r"(?i)\A(!table|version \d+\s+charset)", None),
    ("a CAD drawing", _EXPORT, rb"AC10\d\d", r"\A0\s+SECTION\s", r"\.dgn$"),
    ("a FlatGeobuf file", _EXPORT, rb"fgb.fgb", None, None),
    ("a Parquet file", _EXPORT, rb"PAR1", None, None),
    ("a TopoJSON file", _EXPORT, None, r'"type"\s*:\s*"Topology"', None),
    ("a GPX file", _EXPORT, None, r"<gpx[\s>]", None),
    ("a GML file", _EXPORT, None, r"\A<(?s:.*)opengis\.net/gml", None),
    ("a set of map tiles", _TRACE, rb"PMTiles", None, r"\.mbtiles$"),
    ("a raster (TIFF)", "Turn it into polygons in QGIS or ArcGIS.", rb"II[*+]\0|MM\0[*+]", None, None),
    ("a picture", _TRACE, rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", None, None),
    ("a PDF document", _TRACE, rb"%PDF-", None, None),
    ("a 7-Zip, RAR or tar archive", _REPACK, rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar", None, None),
    ("OpenStreetMap data as o5m", "Convert it to .osm.pbf with osmium.", rb"\xff\xe0\x04o5", None, None),
    ("a SUMO network", _AS_TABLE, None, r"<net\s[^>]*version=", None),
    ("a MATSim network", _AS_TABLE, None, r"<!DOCTYPE network", None),
    ("a Visum network", _AS_TABLE, None, r"\A\$VISION", None),
    ("a web page", "Download the file that the page offers.", None, r"(?i)\A<(!DOCTYPE html|html)", None),
    ("a Git LFS pointer", "Download the file itself.", rb"version https://git-lfs", None, None),
)


def what_it_is(files: Iterable[File]) -> str | None:
    """Two sentences on the first of the files that is of a known kind which is not read."""
    for file in files:
        start = beginning(file.data)
        for kind, remedy, magic, text, name in _KINDS:
            if (
                (magic and re.match(magic, file.data[:512], re.DOTALL))
                or (text and (start.startswith("<") or "<" not in text) and re.search(text, start))
                or (name and re.search(name, file.name, re.IGNORECASE))
            ):
                return f"{file.name} is {kind}, which Contraflow does not read here. {remedy}"
    return None
