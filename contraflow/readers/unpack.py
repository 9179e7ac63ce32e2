"""Compressed files and archives, opened within the size limits."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from ..model import NetworkError

MEGABYTE = 1_000_000
MAX_UPLOAD_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ARCHIVE_FILES = 1000

_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{f"BZh{level}1AY".encode(): bz2.open for level in range(1, 10)},
}
_ZIP = b"PK\x03\x04"
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class File(NamedTuple):
    name: str
    data: bytes


def unpack(name: str, data: bytes) -> list[File]:
    """The file itself, what it holds if it is compressed, or the members of a zip. A workbook stays whole."""
    check_size(name, len(data))
    try:
        for magic, opener in _STREAMS.items():
            if data.startswith(magic):
                data = _read_within_limit(name, opener(io.BytesIO(data)))
                break
        return _members(name, data) if is_zip(data) else [File(name, data)]
    except _DAMAGE:
        raise NetworkError(
            f"{name} cannot be unpacked: it is cut off, damaged or locked with a password. "
            "Download or save it again."
        ) from None


def is_zip(data: bytes) -> bool:
    return data.startswith(_ZIP)


def check_size(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise NetworkError(
            f"{name} is too large: the limit is {MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked. "
            "Cut out a smaller area; for OpenStreetMap data, .osm.pbf is far smaller than .osm."
        )


def _read_within_limit(name: str, stream: Any) -> bytes:
    with io.BytesIO() as content:  # closed here, or a refusal's traceback would keep it all in memory
        while chunk := stream.read(4 * MEGABYTE):
            content.write(chunk)
            check_size(name, content.tell())
        return content.getvalue()


def _members(name: str, data: bytes) -> list[File]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > MAX_ARCHIVE_FILES:
            raise NetworkError(f"{name} holds {len(members):,} files. Pack only those of one network.")
        check_size(name, sum(member.file_size for member in members))
        if "[Content_Types].xml" in archive.namelist():
            return [File(name, data)]
        if "mimetype" in archive.namelist():
            raise NetworkError(f"{name} is an OpenDocument file. Save it as .xlsx or CSV.")
        named = ((PurePosixPath(member.filename).name, member) for member in members if not member.is_dir())
        return [
            File(base, _read_within_limit(name, archive.open(member)))
            for base, member in named
            if not base.startswith(".")
        ]
