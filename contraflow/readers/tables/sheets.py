"""Finds the table in a delimited text file or a workbook, below whatever title it has."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from ...model import NetworkError
from ...model.network import MAX_ARCS
from ..numbers import Exact
from ..options import ReadOptions
from ..text import decode
from ..unpack import File, is_zip
from .table import Table, shown

IsHeader = Callable[[Sequence[str]], bool]

HEADER_SEARCH_ROWS = 100
MAX_COLUMNS = 1000
MAX_CELLS = 30 * MAX_ARCS
MAX_LINES = 3 * MAX_ARCS
_ANY_CELLS, _LETTERS_AS_A_CELL = 2_000_000, 20
_DELIMITERS = ",;\t| "
_BLANKS = " \t\r\n\u00a0\u200b\u202f\u3000\ufeff"

# A road's shape is one cell, and can be longer than the module's default allows.
csv.field_size_limit(max(csv.field_size_limit(), 10_000_000))


def read_table(file: File, is_header: IsHeader, options: ReadOptions) -> Table | None:
    """None if no row near the top is the header that is looked for."""
    table = (_from_workbook if is_zip(file.data) else _from_text)(file, is_header, options)
    if table and not table.rows:
        raise NetworkError(f"{file.name} has a header but no rows. Add some below it.")
    return table


def _from_text(file: File, is_header: IsHeader, options: ReadOptions) -> Table | None:
    text, notes = decode(file.data, file.name, options.encoding)
    top = list(islice(io.StringIO(text[:200_000], newline=""), HEADER_SEARCH_ROWS))
    for number, line in enumerate(top):
        for delimiter in _DELIMITERS:
            if is_header(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))):
                if max(text.count("\n"), text.count("\r")) > MAX_LINES or text.count(delimiter) > MAX_CELLS:
                    raise _too_long(file.name)
                body = text[sum(map(len, top[:number])) :]
                table = _table(file.name, _split(file.name, body, delimiter, number + 1), options)
                table.notes, table.points_are_decimal = notes, delimiter != ";"
                return table
    return None


def _split(name: str, text: str, delimiter: str, first: int) -> Iterator[tuple[int, list[str]]]:
    if delimiter in ",;|":
        # Spaces after a closing quote are padding, but the strict reader takes them for a broken quote.
        padded = rf'("[^"]*(?:""[^"]*)*") *(?=[{delimiter}\r\n]|\Z)'
        text = re.sub(padded, r"\1", text) if re.search(rf'" +([{delimiter}\r\n]|\Z)', text) else text
    lines = io.StringIO(text, newline="")
    number = first
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            yield number, [cell.strip(_BLANKS) for cell in row]
            number += 1
    except csv.Error:
        raise NetworkError(
            f"{name}, row {number}: a quotation mark is not closed, or the file is cut off there. "
            "Mend that row or save the file again."
        ) from None


def _table(name: str, numbered: Iterable[tuple[int, list[str]]], options: ReadOptions) -> Table:
    """The first row is the header. Empty rows, comments and repeats of the header are passed over."""
    rows = iter(numbered)
    _, header = next(rows)
    width = max(at for at, title in enumerate(header) if title) + 1
    if width > MAX_COLUMNS:
        raise NetworkError(f"{name} has {width:,} columns and the limit is {MAX_COLUMNS:,}. Remove some.")
    table = Table(name, header[:width], [], [], options.decimal)
    most_rows = min(MAX_ARCS, MAX_CELLS // width)
    for number, row in rows:
        if not any(row) or row == header or (row[0][:1] == "#" and len(row) < width and not any(row[2:])):
            continue
        if len(row) != width:
            if extra := next(filter(None, row[width:]), None):
                raise NetworkError(
                    f"{name}, row {number}, column {row.index(extra, width) + 1}: {shown(extra)} has no "
                    "title above it. If a number or a name holds the separator, put it in quotation marks."
                )
            row = (row + [""] * width)[:width]
        table.rows.append(row)
        table.row_numbers.append(number)
        if len(table.rows) > most_rows:
            raise _too_long(name)
    return table


def _too_long(name: str) -> NetworkError:
    return NetworkError(
        f"{name} is too long: the limit is {MAX_ARCS:,} arcs and {MAX_CELLS:,} cells. Use a smaller area."
    )


def _from_workbook(file: File, is_header: IsHeader, options: ReadOptions) -> Table | None:
    import openpyxl

    # A workbook need not store its empty cells and rows, and it stores a repeated text once.
    allowance = _ANY_CELLS + len(file.data) // 4

    def row_texts(row: Sequence[Any]) -> list[str]:
        nonlocal allowance
        texts = ["" if cell.value is None else _cell_text(cell) for cell in row]
        allowance -= 1 + len(texts) + sum(map(len, texts)) // _LETTERS_AS_A_CELL
        if allowance < 0:
            raise NetworkError(
                f"{file.name} spans far more cells than it stores. Copy the table to a new workbook, "
                "or save it as CSV."
            )
        return texts

    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True).worksheets
            for sheet in sorted(sheets, key=lambda each: each.sheet_state != "visible"):
                sheet.reset_dimensions()  # the stated size is often wrong
                rows = enumerate(islice(sheet.iter_rows(), MAX_LINES), start=1)
                texts = ((number, row_texts(row)) for number, row in rows)
                header = next((row for row in islice(texts, HEADER_SEARCH_ROWS) if is_header(row[1])), None)
                if header:
                    table = _table(file.name, chain([header], texts), options)
                    table.points_are_decimal = False  # a cell of text, as numbers are marked `Exact`
                    if len(sheets) > 1:
                        table.notes.append(f"Of {file.name}, the sheet {shown(sheet.title)} was read.")
                    return table
    except NetworkError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        raise NetworkError(
            f"{file.name} is not a readable workbook. Save it again as .xlsx or CSV."
        ) from None
    return None


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and not value.is_integer():
        return Exact(repr(value))
    if isinstance(value, int | float) and not isinstance(value, bool):
        # 7 in the format 000 is the id 007 to whoever looks at the sheet.
        digits = cell.number_format or ""
        return str(int(value)).zfill(len(digits) if set(digits) == {"0"} else 0)
    return str(value).strip(_BLANKS)
