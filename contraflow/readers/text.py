"""Bytes become text, whichever way they were saved."""

import codecs
import json
import re
from typing import Any

from ..model import NetworkError
from .options import setting

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN, _CENTRAL_EUROPEAN = "cp1252", "cp1250"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
MAX_JSON_VALUES = 30_000_000


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that the bytes announce, by a mark or by the zeros of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if len(odd) > 1 and odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if len(odd) > 1 and even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if the code page had to be guessed."""
    notes = []
    encoding = unicode_encoding(data) or encoding
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            if (mended := _mostly_utf8(data)) is not None:
                text, how = mended, f"has a few bytes that are not UTF-8, which were read as {_WESTERN}"
            else:
                encoding = _code_page(data)
                text, how = data.decode(encoding), f"was read in the Windows code page {encoding}"
            notes.append(f"{name} {how}. If names look wrong, save it as UTF-8 or set {setting('encoding')}.")
    except (UnicodeError, LookupError):
        raise NetworkError(
            f"{name} cannot be read as {encoding} text. Save it as UTF-8, or set {setting('encoding')}."
        ) from None
    # Some exports end in padding or in the DOS end-of-file character.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise NetworkError(f"{name} is not a text file, or it is damaged. Save it again as UTF-8 text.")
    return text, notes


def _unusual_part(data: bytes) -> bytes:
    """A sample that starts just before the first byte outside ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 20, 0) if first else 0
    return data[start : start + 200_000]


def _mostly_utf8(data: bytes) -> str | None:
    """For a UTF-8 file into which something was pasted from a Windows program."""
    sample = _unusual_part(data).decode(errors="replace")
    wrong = sample.count("\ufffd")
    if len(sample) - len(sample.encode("ascii", "ignore")) < 4 * wrong:
        return None
    strays = {0xDC00 + byte: bytes([byte]).decode(_WESTERN, "replace") for byte in range(0x80, 0x100)}
    return data.decode(errors="surrogateescape").translate(strays)


def _code_page(data: bytes) -> str:
    # Latin scripts have an accent here and there; others have whole words outside ASCII.
    sample = b" ".join(
        re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][ -+\-.A-~\x80-\xff]*", _unusual_part(data))[:2000]
    )
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample)))
    if in_runs > len(re.findall(rb"[\x80-\xff]", sample)) / 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    # These bytes are unused in Western text, or signs that no word holds, but letters in Polish or Czech.
    central = re.search(rb"[\x8d\x8f\x9d]|[\xa3\xa5\xaf\xb3\xb9\xbe][a-z]|[a-z][\xb9\x9f]", sample)
    return _CENTRAL_EUROPEAN if central else _WESTERN


def beginning(data: bytes) -> str:
    """Enough of the text to tell its format."""
    return data[:8192].decode(unicode_encoding(data) or "utf-8", errors="replace").lstrip("\ufeff \t\r\n")


def as_xml(data: bytes, name: str) -> bytes | str:
    """What an XML parser can take: an editor may have changed the encoding without changing the prologue."""
    encoding = unicode_encoding(data)
    if encoding is None and data.startswith(b"<"):
        declared = re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", data)
        if data.isascii() or (declared and declared[1].lower() != b"utf-8"):
            return data
    return decode(data, name)[0].lstrip()


def parse_json(data: bytes, name: str) -> Any:
    # A list costs some 80 bytes of memory and can be written in 2. A position takes over 12.
    containers = data.count(b"[") + data.count(b"{")
    if data.count(b",") > MAX_JSON_VALUES or containers > 500_000 + len(data) // 12:
        raise NetworkError(f"{name} holds too much data. Export a smaller area.")
    try:
        return json.loads(decode(data, name)[0])
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
    except (ValueError, RecursionError):
        where = "a number too long or lists too deep"
    raise NetworkError(f"{name} is cut off or is not valid JSON ({where}). Download or export it again.")
