"""Which column holds the count, and what a reader of counts returns."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ...model import NetworkError, ScenarioError
from ...model.arrays import Floats
from ..gis.layer import listed
from ..numbers import readings
from ..options import ReadOptions, setting
from ..tables.sheets import IsHeader, read_table
from ..tables.table import Table, shown, title_words
from ..unpack import File

COLUMN_SETTING = "the column option"
ONE_EACH = "one-each"
"""In place of a column: every point or row is one person."""

_MOST_TITLES = 4
_VEHICLES = {"vehicles", "vehicle", "veh", "cars", "autos", "vehiculos", "fahrzeuge"}
_PEOPLE = {
    "people", "population", "pop", "persons", "residents", "inhabitants", "evacuees", "count", "totpop",
    "poptot", "totalpop", "poptotal", "populati", "populatio", "poblacion", "población", "personas",
    "habitantes", "habitants", "einwohner", "asukkaita",
}  # fmt: skip
_FILLERS = {"total", "tot", "number", "num", "no", "n", "of", "sum", "est", "count"}
_NO_COUNT = re.compile(
    r"(.* )?([cfgo]?id|objectid|geoid\d*|osmid|index|code|x|y|z|lat|lon|latitude|longitude)"
)


class UnclearChoice(ScenarioError):
    """The file can be read in several ways. Read it again with `option` set to one of `choices`."""

    def __init__(self, cause: str, option: str, choices: Sequence[str]) -> None:
        what = COLUMN_SETTING if option == "column" else setting(option)
        super().__init__(f"{cause} Set {what} to {'one of ' * (len(choices) > 1)}{listed(choices)}.")
        self.cause, self.option, self.choices = cause, option, tuple(choices)


@dataclass(frozen=True, eq=False)
class Counted:
    people: Floats
    """Per node."""
    total: float
    """In the file, placed or not."""
    column: str = ""
    notes: tuple[str, ...] = ()
    where: str = ""
    """A clause on where the file's people are, for when none of them is on the network."""


@contextmanager
def as_scenario_errors() -> Iterator[None]:
    """The readers of tables and layers were made for networks."""
    try:
        yield
    except NetworkError as error:
        raise ScenarioError(str(error).replace(" arcs and ", " rows and ")) from None


def find_table(file: File, is_header: IsHeader, options: ReadOptions) -> Table | None:
    """A title such as "People per node" passes for a header too, until the rows below it do not fit."""
    titles: list[list[str]] = []
    misfit: Table | NetworkError | None = None

    def is_new_header(row: Sequence[str]) -> bool:
        if list(row) in titles or not is_header(row):
            return False
        titles.append(list(row))
        return True

    for _ in range(_MOST_TITLES):
        try:
            table = read_table(file, is_new_header, options)
        except NetworkError as error:
            misfit = error
            if not titles:
                break
            continue
        if table is None:
            break
        if _fits(table):
            return table
        misfit = table
    if isinstance(misfit, NetworkError):
        raise misfit
    return misfit


def _fits(table: Table) -> bool:
    return sum(map(bool, table.rows[0])) > 1 and any(readings(cell.rstrip("% ")) for cell in table.rows[0])


def named_column(file: str, titles: Sequence[str], wanted: str) -> str:
    for title in (wanted, *titles):
        if title in titles and title.casefold() == wanted.strip().casefold():
            return title
    if not titles:
        raise ScenarioError(f"{file} has no column {shown(wanted)}, nor any other to choose. Add one.")
    raise UnclearChoice(f"{file} has no column {shown(wanted)}.", "column", titles)


def count_column(
    file: str,
    titles: Sequence[str],
    cells: Callable[[str], Iterable[str]],
    wanted: str | None,
    *,
    points: bool,
) -> str:
    """One of `titles`, or `ONE_EACH` for `points` that have nothing to count."""
    if wanted is not None:
        return ONE_EACH if wanted == ONE_EACH and wanted not in titles else named_column(file, titles, wanted)
    known = [title for title in titles if _meaning(title) in _PEOPLE | _VEHICLES]
    if len(known) == 1:
        return known[0]
    numeric = [
        title
        for title in titles
        if title not in known
        and not _NO_COUNT.fullmatch(" ".join(title_words(title)))
        and has_numbers(cells(title))
    ]
    if known or numeric:
        choices = [*known, *numeric, *[ONE_EACH] * points]
        raise UnclearChoice(f"It is not clear which column of {file} holds the count.", "column", choices)
    if points:
        return ONE_EACH
    raise ScenarioError(f"{file} has no column of counts. Add one called people or vehicles.")


def has_numbers(cells: Iterable[str]) -> bool:
    filled = [cell for cell, _ in zip(filter(None, cells), range(200), strict=False)]
    return sum(bool(readings(cell.rstrip("% "))) for cell in filled) > len(filled) / 2


def counts_vehicles(column: str) -> bool:
    return not _VEHICLES.isdisjoint(re.sub(r"\d+", "", word) for word in title_words(column))


def _meaning(title: str) -> str:
    """The title without years and such words as "total"."""
    words = [word for word in (re.sub(r"\d+", "", word) for word in title_words(title)) if word]
    return "".join([word for word in words if word not in _FILLERS] or words)


def column_note(file: str, column: str, what: str) -> str:
    if column == ONE_EACH:
        return f"Each {what} of {file} was taken as one person."
    unit = "vehicles" if counts_vehicles(column) else "people"
    return f"The column {shown(column)} of {file} was taken as {unit}."
