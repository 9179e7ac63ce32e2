"""Shapefiles, whose parts share a name: .shp with the shapes, .dbf with the attributes, and so on."""

import codecs
import re
import struct
from collections.abc import Sequence
from functools import partial

from ...model import NetworkError
from ..options import setting
from ..text import decode
from ..unpack import File
from .gdal import damaged, decode_shapes
from .layer import LINES, MAX_FEATURES, POINTS, POLYGONS, Layer, Listed, check_amount, layer_of

PARTS = ("shp", "shx", "dbf", "prj", "cpg")
ADD_PARTS = "Give the .shp, .dbf and .prj files together, or a zip of them."
_MAGIC = b"\x00\x00\x27\x0a"
_HEADER = 100
_KINDS = {1: POINTS, 8: POINTS, 3: LINES, 5: POLYGONS}  # by the last digit of the shape type
_NO_LANGUAGE = (0, 0x57)  # dBase's marks for "none" and for "whatever Windows uses"


def split_name(name: str) -> tuple[str, str]:
    stem, _, extension = name.removesuffix(".gz").rpartition(".")
    return stem, extension.lower()


def is_shapes(file: File) -> bool:
    return file.data.startswith(_MAGIC) and split_name(file.name)[1] != "shx"


def list_shapefile(shapes: File, files: Sequence[File], encoding: str | None) -> Listed:
    stem = split_name(shapes.name)[0] or shapes.name
    parts = {
        split_name(file.name)[1]: file for file in files if split_name(file.name)[0].lower() == stem.lower()
    }
    if len(shapes.data) < _HEADER:
        raise damaged(shapes.name)
    kind = _KINDS.get(shapes.data[32] % 10, POLYGONS)
    index = _index(shapes, parts.get("shx"))
    load = partial(_read, stem, shapes, index, parts, encoding)
    return Listed(stem, frozenset([kind]), (len(index) - _HEADER) // 8, load)


def _index(shapes: File, given: File | None) -> bytes:
    """The .shx file, which is rebuilt if it is missing. Its entries could all point at one large shape."""
    size = len(shapes.data)
    if 2 * int.from_bytes(shapes.data[24:28]) > size:
        raise damaged(shapes.name)
    if given and len(given.data) >= _HEADER and (len(given.data) - _HEADER) % 8 == 0:
        check_amount(shapes.name, (len(given.data) - _HEADER) // 8)
        entries = list(struct.iter_unpack(">II", given.data[_HEADER:]))
    else:
        entries, at = [], _HEADER
        while at + 8 <= size and len(entries) <= MAX_FEATURES:
            entries.append((at // 2, int.from_bytes(shapes.data[at + 4 : at + 8])))
            at += 8 + 2 * entries[-1][1]
        check_amount(shapes.name, len(entries))
    if sum(2 * words for _, words in entries) > size or any(2 * sum(each) > size for each in entries):
        raise damaged(shapes.name, "its index does not match its shapes")
    header = shapes.data[:24] + (_HEADER // 2 + 4 * len(entries)).to_bytes(4) + shapes.data[28:_HEADER]
    return header + b"".join(struct.pack(">II", *each) for each in entries)


def _read(stem: str, shapes: File, index: bytes, parts: dict[str, File], encoding: str | None) -> Layer:
    check_amount(shapes.name, 0, corners=len(shapes.data) // 32)
    copy, notes = {"shp": shapes.data, "shx": index}, list[str]()
    if table := parts.get("dbf"):
        copy["dbf"] = table.data
        text = _records(table, (len(index) - _HEADER) // 8)
        encoding, notes = (encoding, []) if encoding else _encoding(table, text, parts.get("cpg"))
    else:
        notes.append(f"{shapes.name} came without its .dbf file, so it has no attributes.")
    geometries, attributes = decode_shapes(shapes.name, copy, encoding=encoding and _for_gdal(encoding))
    system = decode(parts["prj"].data, parts["prj"].name)[0].strip() if "prj" in parts else None
    return layer_of(stem, shapes.name, geometries, attributes, system or None).noting(*notes)


def _records(table: File, shapes: int) -> bytes:
    if len(table.data) < 32:
        raise damaged(table.name)
    records, header, width = struct.unpack_from("<IHH", table.data, 4)
    if header + records * width > len(table.data) + 1:
        raise damaged(table.name)
    if records != shapes:
        raise NetworkError(
            f"{table.name} has {records:,} rows for {shapes:,} shapes. Give the parts of one shapefile."
        )
    check_amount(table.name, records, header // 32)
    return table.data[header:]


def _encoding(table: File, text: bytes, page: File | None) -> tuple[str | None, list[str]]:
    """None leaves it to the language mark of the table."""
    named = decode(page.data[:100], page.name)[0].strip() if page else ""
    named = re.sub(r"^(?:ANSI |OEM )?(\d{3,4})$", r"cp\1", re.sub(r"^8859-?", "iso8859-", named))
    try:
        return codecs.lookup(named.replace("65001", "utf-8")).name, []
    except (LookupError, ValueError):
        pass
    try:
        text.decode()
    except UnicodeDecodeError:
        if table.data[29] not in _NO_LANGUAGE:
            return None, []
        remedy = f"If names look wrong, add its .cpg file or set {setting('encoding')}."
        return "cp1252", [f"{table.name} was read in the Windows code page cp1252. {remedy}"]
    return "utf-8", []


def _for_gdal(encoding: str) -> str:
    return codecs.lookup(encoding).name.upper().replace("ISO8859", "ISO-8859")
