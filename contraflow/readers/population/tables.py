"""A table of counts by node or by position."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...model import Network, ScenarioError
from ...model.arrays import Floats
from ..gis.layer import Layer, listed
from ..options import ReadOptions
from ..positions import X, Y
from ..tables.table import Names, Table, has_title, shown, title_words
from ..unpack import File
from .counts import ONE_EACH, Counted, column_note, count_column, find_table, has_numbers
from .shapes import count_layer

_NODE: Names = ("node", "nodeid", "junction", "junctionid", "osmid")
_LOOSE_NODE: Names = (*_NODE, "id")
_TOTALS = ("total", "totals", "sum", "grand total")


def count_table(file: File, network: Network, column: str | None, options: ReadOptions) -> Counted | None:
    """None if the file has no such table."""
    table = find_table(file, _is_header, options)
    if table is None:
        return None
    position = _position_columns(table.header)
    node = table.find(_NODE if position else _LOOSE_NODE)
    _drop_total(table, network, position[0] if position else node or 0)
    if position and (node is None or network.node_index.keys().isdisjoint(table.texts(node))):
        return _by_position(table, network, position, column, options)
    assert node is not None
    column, counts = _counts(table, column, [node, *(position or ())], points=False)
    ids = table.ids(node)
    # A spreadsheet or a data frame may have turned the id 7 into 7.0.
    index = network.node_index
    nodes = np.array([index.get(each, index.get(each.removesuffix(".0"), -1)) for each in ids])
    known, strangers = nodes >= 0, dict.fromkeys(np.array(ids, dtype=object)[nodes < 0])
    if not known.any():
        raise ScenarioError(
            f"{file.name} misses the network: none of its ids, such as {shown(ids[0])}, is a node. "
            f"Use the network's ids, such as {', '.join(network.nodes[:3])}, or the columns lat and lon."
        )
    notes = [*table.notes, *[column_note(file.name, column, "row")] * (column.lower() != "vehicles")]
    if strangers:
        notes.append(f"{file.name} names nodes that the network does not have: {listed(strangers, 5)}.")
    people = np.bincount(nodes[known], counts[known], len(network.nodes)).astype(np.float64)
    return Counted(people, float(counts.sum()), column, tuple(notes), "its known nodes have nobody")


def _is_header(header: Sequence[str]) -> bool:
    by_node = has_title(header, _LOOSE_NODE) and sum(map(bool, header)) > 1
    return by_node or _position_columns(header) is not None


def _position_columns(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of x and y. Of titles such as OriginLat and AccessLat, the first counts."""
    words = [title_words(title) for title in header]
    found = []
    for names in (X, Y):
        exact = (at for name in names for at, each in enumerate(words) if "".join(each) == name)
        partly = (
            at for at, each in enumerate(words) if any(len(word) > 2 and word in names for word in each)
        )
        found.append(next(exact, next(partly, None)))
    x, y = found
    return None if x is None or y is None or x == y else (x, y)


def _drop_total(table: Table, network: Network, place: int) -> None:
    """A spreadsheet's last row is often the sum of the others."""
    last = table.rows[-1]
    labelled = any(cell.lower().rstrip(":") in _TOTALS for cell in last)
    if (
        labelled
        and len(table.rows) > 1
        and last[place] not in network.node_index
        and not has_numbers([last[place]])
    ):
        del table.rows[-1], table.row_numbers[-1]
        table.notes.append(f"The last row of {table.name} was taken as a total, and left out.")


def _counts(table: Table, wanted: str | None, taken: Sequence[int], *, points: bool) -> tuple[str, Floats]:
    titles = [title for at, title in enumerate(table.header) if title and at not in taken]
    if wanted is None and len(titles) == 1 and not points:
        wanted = titles[0]
    column = count_column(
        table.name, titles, lambda title: table.texts(table.header.index(title)), wanted, points=points
    )
    if column not in titles and column == ONE_EACH:
        return column, np.ones(len(table.rows))
    if titles.count(column) > 1:
        raise ScenarioError(f"{table.name} has two columns {shown(column)}. Remove or rename one of them.")
    return column, table.numbers(table.header.index(column), required=True)


def _by_position(
    table: Table, network: Network, position: tuple[int, int], column: str | None, options: ReadOptions
) -> Counted:
    ids = [at for at, title in enumerate(table.header) if has_title([title], _NODE)]
    column, counts = _counts(table, column, [*position, *ids], points=True)
    x, y = (table.numbers(at, required=True, signed=True) for at in position)
    in_degrees = (np.abs(x) <= 180).all() and (np.abs(y) <= 90).all()
    points = Layer(table.name, table.name, shapely.points(x, y), {}, "EPSG:4326" if in_degrees else None)
    notes = [*table.notes, column_note(table.name, column, "row")]
    counted = count_layer(points, counts, network, options.crs, column, notes)
    if has_title(table.header, X):
        return counted
    titles = " and ".join(shown(table.header[at]) for at in position)
    return replace(counted, notes=(*counted.notes, f"Positions are from the columns {titles}."))
