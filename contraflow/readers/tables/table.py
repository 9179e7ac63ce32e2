"""A table's columns by what they mean, with errors that name the row, the column and the cause."""

import math
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import compress

import numpy as np

from ...model import NetworkError
from ...model.arrays import Bools, Floats
from ...model.network import MAX_VALUE
from ..numbers import marks_shown, readings
from ..options import UNIT_OF, parse_filter, setting

Names = tuple[str, ...]
"""The titles that a column may have, best first, in lower case without spaces or punctuation."""

FROM: Names = (
    "from", "fromnode", "fromnodeid", "fromid", "u", "source", "sourcenode", "sourceid", "tail", "tailnode",
    "initnode", "anode", "start", "startnode", "origin", "src", "i",
)  # fmt: skip
TO: Names = (
    "to", "tonode", "tonodeid", "toid", "v", "target", "targetnode", "targetid", "head", "headnode",
    "termnode", "bnode", "end", "endnode", "destination", "dest", "dst", "j",
)  # fmt: skip

_NO_VALUE = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n"}
_FLAGS = dict.fromkeys(("1", "1.0", "true", "yes", "y", "t", "wahr", "vrai", "verdadero"), True)
_FLAGS |= dict.fromkeys(("0", "0.0", "false", "no", "n", "f", "falsch", "faux", "falso"), False)


@lru_cache(maxsize=4096)
def title_words(title: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", title[:100]))
    return tuple(re.findall(r"[^\W_]+", spaced.lower()))


def has_title(header: Sequence[str], names: Names) -> bool:
    return any("".join(title_words(title)) in names for title in header)


def shown(text: str) -> str:
    return f"'{text}'" if len(text) <= 40 else f"'{text[:40]}…'"


@dataclass
class Table:
    """Trimmed cells under a header. Columns are addressed by position, found with `find`."""

    name: str
    header: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    """As a spreadsheet or an editor shows them."""
    decimal: str | None = None
    """The decimal mark, if the user gave it."""
    points_are_decimal: bool = True
    """Whether 1.400 is 1.4 when nothing else tells. Files with semicolons come from where it is not."""
    notes: list[str] = field(default_factory=list)
    used: set[int] = field(default_factory=set)

    def find(self, names: Names) -> int | None:
        titles = ["".join(title_words(title)) for title in self.header]
        best = next((name for name in names if name in titles), None)
        return self._only([at for at, title in enumerate(titles) if title == best])

    def find_with_unit(
        self, names: Names, units: Collection[str], *, needs_unit: bool = False
    ) -> tuple[int | None, str | None]:
        """A column such as `time`, `time_s` or `Time (min)`, and the unit that its title gives."""
        found = self._with_unit(names, units, needs_unit)
        column = self._only(list(found))
        return column, None if column is None else found[column]

    def first_with_unit(
        self, names: Names, units: Collection[str], *, needs_unit: bool = False
    ) -> tuple[int | None, str | None]:
        """As `find_with_unit`, for formats that give one thing in several columns. A bare title is first."""
        for name in names:
            if found := self._with_unit((name,), units, needs_unit):
                bare = [at for at, unit in found.items() if unit is None]
                column = self._only(bare or list(found)[:1])
                return column, None if column is None else found[column]
        return None, None

    def _with_unit(self, names: Names, units: Collection[str], needs_unit: bool) -> dict[int, str | None]:
        found: dict[int, str | None] = {}
        for at, words in enumerate(map(title_words, self.header)):
            for cut in range(1, len(words) + 1):
                unit = UNIT_OF.get("".join(words[cut:]).removeprefix("in"))
                if "".join(words[:cut]) in names and (
                    unit in units or (cut == len(words) and not needs_unit)
                ):
                    found[at] = unit
        return found

    def keep_rows(self, keep: Sequence[bool]) -> None:
        self.rows, self.row_numbers = list(compress(self.rows, keep)), list(compress(self.row_numbers, keep))

    def keep_where(self, condition: str | None) -> None:
        """`condition` is the user's filter, such as link_type=1,2."""
        if condition is None:
            return
        title, values = parse_filter(condition)
        cells = self.texts(self.require(("".join(title_words(title)),), title))
        wanted = {value.casefold() for value in values}
        if absent := wanted - {cell.casefold() for cell in cells}:
            raise NetworkError(
                f"No link of {self.name} has {shown(min(absent))} as its {shown(title)}. Set "
                f"{setting('where')} to values such as {', '.join(map(shown, sorted(set(cells))[:10]))}."
            )
        self.keep_rows([cell.casefold() in wanted for cell in cells])
        self.notes.append(f"Only the {len(self.rows):,} of {len(cells):,} links with {condition} were read.")

    def _only(self, columns: list[int]) -> int | None:
        if len(columns) > 1:
            first, second = (f"{at + 1} ({shown(self.header[at])})" for at in columns[:2])
            raise NetworkError(
                f"{self.name}: columns {first} and {second} mean the same. Remove or rename one of them."
            )
        self.used.update(columns)
        return columns[0] if columns else None

    def missing(self, wanted: str) -> NetworkError:
        titles = ", ".join(shown(title) for title in self.header[:20] if title)
        return NetworkError(
            f"{self.name} has no column {wanted}. Its columns are {titles}. Add or rename one."
        )

    def require(self, names: Names, title: str) -> int:
        column = self.find(names)
        if column is None:
            raise self.missing(f"'{title}'")
        return column

    def error(self, row: int, column: int, cause: str) -> NetworkError:
        where = f"row {self.row_numbers[row]}, column {shown(self.header[column])}"
        return NetworkError(f"{self.name}, {where}: {cause}")

    def texts(self, column: int | None) -> list[str]:
        return [""] * len(self.rows) if column is None else [row[column] for row in self.rows]

    def ids(self, column: int) -> list[str]:
        ids = self.texts(column)
        if "" in ids:
            raise self.error(ids.index(""), column, "the cell is empty. Enter a node id, or delete the row.")
        return ids

    def flags(self, column: int | None, default: bool) -> Bools:
        cells = self.texts(column)
        meaning = {cell: _FLAGS.get(cell.lower()) if cell else default for cell in dict.fromkeys(cells)}
        for cell, flag in meaning.items():
            if flag is None and column is not None:
                raise self.error(cells.index(cell), column, f"{shown(cell)} is not yes or no. Use 1 or 0.")
        return np.array([meaning[cell] for cell in cells], dtype=bool)

    def numbers(self, column: int | None, *, required: bool = False, signed: bool = False) -> Floats:
        """NaN where a cell, or the whole column, is left out."""
        if column is None:
            return np.full(len(self.rows), np.nan)
        cells = self.texts(column)
        found = {cell: readings(cell) for cell in dict.fromkeys(cells)}
        marks = {mark for each in found.values() if len(each) == 1 for mark in each}
        values = {}
        for cell, each in found.items():
            try:
                values[cell] = self._number(cell, each, marks, required=required, signed=signed)
            except ValueError as cause:
                raise self.error(cells.index(cell), column, str(cause)) from None
        return np.array([values[cell] for cell in cells])

    def _number(
        self, cell: str, found: dict[str, float], marks: set[str], *, required: bool, signed: bool
    ) -> float:
        if not found:
            if not required and cell.lower() in _NO_VALUE:
                return math.nan
            cause = f"{shown(cell)} is not a number" if cell else "the cell is empty"
            raise ValueError(f"{cause}. Enter a plain number, without a unit.")
        value = next(iter(found.values()))
        if len(set(found.values())) > 1:
            value = found[self._decimal_mark(cell, found, marks)]
        if value < 0 and not signed:
            raise ValueError(f"{shown(cell)} is negative. Use zero or more.")
        if abs(value) > MAX_VALUE:
            raise ValueError(f"{shown(cell)} is too large. Use at most {MAX_VALUE:g}.")
        return value

    def _decimal_mark(self, cell: str, found: dict[str, float], marks: set[str]) -> str:
        if self.decimal:
            return self.decimal
        if not marks and "." in cell and self.points_are_decimal:
            return "point"
        marks = marks or self._marks_in_table
        if len(marks) == 1:
            return next(iter(marks))
        small, large = sorted(found.values(), key=abs)
        raise ValueError(
            f"{shown(cell)} could be {small:g} or {large:g}. "
            f"Write numbers without thousands separators, or set {setting('decimal')}."
        )

    @cached_property
    def _marks_in_table(self) -> set[str]:
        # Ids such as 1.2 say nothing about how numbers are written.
        columns = [
            at for at, title in enumerate(self.header) if not has_title([title], (*FROM, *TO, "nodeid", "id"))
        ]
        return marks_shown(row[at] for row in self.rows[:5000] for at in columns)

    def unused_note(self) -> list[str]:
        unused = [shown(title) for at, title in enumerate(self.header) if title and at not in self.used]
        return [f"Columns not used: {', '.join(unused[:20])}."] if unused else []
