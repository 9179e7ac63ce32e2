"""Compressed files and archives, opened within the size limits."""

import bz2
import copy
import gzip
import io
import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from ..model import NetworkError

MEGABYTE = 1_000_000
MAX_UPLOAD_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ARCHIVE_FILES = 1000
MAX_GROWTH = 200
ANY_GROWTH_BYTES = 20 * MEGABYTE

_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{f"BZh{level}1AY".encode(): bz2.open for level in range(1, 10)},
}
_STEP = 4 * MEGABYTE
_ZIP = b"PK\x03\x04"
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class File(NamedTuple):
    name: str
    data: bytes


def unpack(name: str, data: bytes) -> list[File]:
    """The file itself, what it holds if it is compressed, or the members of a zip. A workbook stays whole."""
    check_size(name, packed := len(data))
    try:
        for magic, opener in _STREAMS.items():
            if data.startswith(magic):
                data = _read_within_limit(name, opener(io.BytesIO(data)), packed)
                break
        return _members(name, data, packed) if is_zip(data) else [File(name, data)]
    except (*_DAMAGE, MemoryError):  # xz may ask for gigabytes to work in
        raise NetworkError(
            f"{name} cannot be unpacked: it is cut off, damaged or locked with a password. "
            "Download or save it again."
        ) from None


def unpack_all(files: Iterable[tuple[str, bytes]]) -> list[File]:
    """Also opens what an archive holds packed, such as a KMZ in a zip, but goes no deeper."""
    unpacked: list[File] = []
    for name, data in files:
        size = 0
        for member in unpack(name, data):
            inner = [member] if member.name == name else unpack(*member)
            size += sum(len(file.data) for file in inner)
            _check_growth(name, len(data), size)
            unpacked += inner
            check_size(name, sum(len(file.data) for file in unpacked))
            if len(unpacked) > MAX_ARCHIVE_FILES:
                raise NetworkError(f"{name} holds too many files. Pack only those that are needed.")
    return unpacked


def load(paths: Iterable[Path]) -> list[File]:
    files: list[File] = []
    for path in paths:
        check_size(path.name, path.stat().st_size + sum(len(file.data) for file in files))
        with path.open("rb") as stream:  # a pipe or a device has no size to check beforehand
            files.append(File(path.name, _read_within_limit(path.name, stream, MAX_UNPACKED_BYTES)))
    return files


def is_zip(data: bytes) -> bool:
    return data.startswith(_ZIP)


def check_size(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise NetworkError(
            f"{name} is too large: the limit is {MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked. "
            "Cut out a smaller area; for OpenStreetMap data, .osm.pbf is far smaller than .osm."
        )


def _check_growth(name: str, packed: int, size: int) -> None:
    check_size(name, size)
    if size > max(ANY_GROWTH_BYTES, MAX_GROWTH * packed):
        raise NetworkError(
            f"{name} is too large: it unpacks to over {MAX_GROWTH} times its size, which map data does not. "
            "If you trust it, unpack it yourself."
        )


def _read_within_limit(name: str, stream: Any, packed: int, step: int = _STEP) -> bytes:
    with io.BytesIO() as content:  # closed here, or a refusal's traceback would keep it all in memory
        while chunk := stream.read(step):
            content.write(chunk)
            _check_growth(name, packed, content.tell())
        return content.getvalue()


def _members(name: str, data: bytes, packed: int) -> list[File]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > MAX_ARCHIVE_FILES:
            raise NetworkError(f"{name} holds {len(members):,} files. Pack only those of one network.")
        _check_growth(name, packed, sum(member.file_size for member in members))
        if "[Content_Types].xml" in archive.namelist():
            return [File(name, _repacked(name, archive, packed))]
        if "mimetype" in archive.namelist():
            raise NetworkError(f"{name} is an OpenDocument file. Save it as .xlsx or CSV.")
        paths = {member: PurePosixPath(member.filename.replace("\\", "/")) for member in members}
        paths = {member: path for member, path in paths.items() if not member.is_dir()}
        # Folders are dropped from the names, except those that tell two shapefiles of one name apart.
        uses = Counter(path.name for path in paths.values() if path.suffix.lower() == ".shp")
        twins = {PurePosixPath(base).stem for base, times in uses.items() if times > 1}
        return [
            File(
                str(path) if path.stem in twins else path.name,
                _read_member(name, archive, member, packed),
            )
            for member, path in paths.items()
            if not path.name.startswith(".")
        ]


def _read_member(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, packed: int) -> bytes:
    """The stated size may be false, and zipfile only holds back what it inflates."""
    if member.compress_type == zipfile.ZIP_BZIP2:
        raw = copy.copy(member)
        raw.compress_type, raw.file_size = zipfile.ZIP_STORED, member.compress_size
        del raw.CRC  # bzip2 has its own
        with bz2.open(archive.open(raw)) as stream:
            content = _read_within_limit(name, stream, packed)
        if len(content) != member.file_size:
            raise zipfile.BadZipFile
        return content
    step = 4096 if member.compress_type == zipfile.ZIP_LZMA else _STEP
    return _read_within_limit(name, archive.open(member), packed, step)


def _repacked(name: str, workbook: zipfile.ZipFile, packed: int) -> bytes:
    """openpyxl trusts the stated sizes, so it gets an archive in which they are true."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for member in {each.filename: each for each in workbook.infolist()}.values():
            archive.writestr(member.filename, _read_member(name, workbook, member, packed))
    return content.getvalue()
