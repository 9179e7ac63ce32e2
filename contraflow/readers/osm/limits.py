"""Small files that would unpack or compute to huge ones are refused before they do."""

import zlib
from collections.abc import Callable, Iterator
from typing import Any
from xml.parsers import expat

from ...model import NetworkError
from ..text import as_xml
from ..unpack import MEGABYTE, check_size

_MAX_XML_TAGS = 30_000_000
MAX_WAY_NODES = 100_000  # OpenStreetMap's own limit is 2,000
_MAX_XML_DEPTH = 32
_MAX_XML_TOKEN = 4 * MEGABYTE
# zlib packs real XML about 10 to 1, and real PBF blocks about 3 to 1.
_XML_PACKING, _PBF_PACKING = 100, 25
_REPEATED_XML_BYTES, _REPEATED_PBF_BYTES = 8 * MEGABYTE, 400 * MEGABYTE
_BYTES_PER_OBJECT, _LONGEST_TEXT = 50, 1024


def damaged(name: str, detail: str) -> NetworkError:
    return NetworkError(f"{name} is cut off or damaged ({detail}). Download or export it again.")


def inflated(name: str) -> NetworkError:
    return NetworkError(
        f"{name} is too large to read: it holds far more than any map of its size does. "
        "Download or export it again, or a smaller area."
    )


def parse_xml(
    data: bytes,
    name: str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] = lambda _: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """A LookupError or ValueError of a handler is reported as damage on its line."""
    _check_repetition(data, name)
    xml = as_xml(data, name)
    parser, depth = expat.ParserCreate(), 0

    def on_start(element: str, values: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _MAX_XML_DEPTH:
            raise inflated(name)
        start(element, values)

    def on_end(element: str) -> None:
        nonlocal depth
        depth -= 1
        end(element)

    def on_declaration(*_: object) -> None:
        raise damaged(name, "it declares XML entities or defaults, which map data never does")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = on_start, on_end, text
    parser.EntityDeclHandler = parser.AttlistDeclHandler = on_declaration
    try:
        for at in range(0, len(xml), MEGABYTE):
            parser.Parse(xml[at : at + MEGABYTE], False)
            if at - parser.CurrentByteIndex > _MAX_XML_TOKEN and parser.CurrentByteIndex >= 0:
                raise inflated(name)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise damaged(name, str(error)) from None
    except (LookupError, ValueError):
        raise damaged(name, f"a wrong or missing value on line {parser.CurrentLineNumber}") from None


def _check_repetition(data: bytes, name: str) -> None:
    samples = (data[at : at + 32_000] for at in range(0, len(data), MEGABYTE))
    repeating = sum(len(each) > _XML_PACKING * len(zlib.compress(each)) for each in samples)
    if repeating * MEGABYTE > _REPEATED_XML_BYTES or data.count(b"<") > _MAX_XML_TAGS:
        raise inflated(name)


def check_pbf(data: bytes, name: str) -> None:
    """Each block states its unpacked size. Raises ValueError, LookupError or zlib.error on damage."""
    view, at, unpacked, repeated = memoryview(data), 0, 0, 0
    while at < len(data):
        start = at + 4 + int.from_bytes(view[at : at + 4])
        size = int(dict(_fields(view[at + 4 : start]))[3])
        blob, at = dict(_fields(view[start : start + size])), start + size
        raw_size = int(blob.get(2, size))
        unpacked += raw_size
        check_size(name, unpacked)
        if raw_size * _BYTES_PER_OBJECT > _REPEATED_PBF_BYTES - repeated and raw_size > _PBF_PACKING * size:
            raise inflated(name)
        if raw_size > _PBF_PACKING * size:
            # One byte can stand for a whole object, or for any text in the block's table.
            repeated += raw_size * max(_BYTES_PER_OBJECT, _longest_text(blob, raw_size))
        if repeated > _REPEATED_PBF_BYTES:
            raise inflated(name)


def _longest_text(blob: dict[int, Any], raw_size: int) -> int:
    if 3 not in blob:  # not packed by zlib
        return _LONGEST_TEXT
    number, table = next(_fields(memoryview(zlib.decompressobj().decompress(blob[3], raw_size))))
    return max((len(text) for _, text in _fields(table)), default=0) if number == 1 else _LONGEST_TEXT


def _fields(message: memoryview) -> Iterator[tuple[int, Any]]:
    """The numbers and byte strings of a protocol buffer, by field number."""
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7 == 2:
            yield key >> 3, message[at : at + value]
            at += value
        else:
            yield key >> 3, value


def _varint(message: memoryview, at: int) -> tuple[int, int]:
    value = 0
    for step in range(10):
        value |= (message[at + step] & 127) << 7 * step
        if message[at + step] < 128:
            return value, at + step + 1
    raise ValueError("a number is too long")
