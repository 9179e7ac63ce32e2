"""An arc table as it is being typed: text in every cell, so that a mistake loses nothing."""

import base64
import json
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..model import Network, Scenario, ScenarioError
from ..model.network import MAX_VALUE
from ..readers.numbers import readings

MAX_ROWS = 200
MAX_CELL = 40
LINK_VERSION = 1
_MAX_LINK_BYTES = 200_000

Row = tuple[str, ...]
"""From, to, capacity and time."""


@dataclass(frozen=True)
class Problem:
    row: int
    column: int
    message: str


@dataclass(frozen=True)
class Draft:
    rows: tuple[Row, ...]
    supply: float
    source: str = "s"
    sink: str = "t"
    depot: str = "d"
    road_units: bool = False

    @classmethod
    def of_arcs(cls, arcs: Iterable[tuple[str, str, float, float]], supply: float) -> "Draft":
        return cls(tuple((tail, head, f"{u:.12g}", f"{time:.12g}") for tail, head, u, time in arcs), supply)

    @classmethod
    def of_network(cls, network: Network, supply: float) -> "Draft":
        """Takes the nodes s, t and d as its places, and guesses those that the network lacks."""
        if network.arc_count > MAX_ROWS:
            raise ScenarioError(
                f"This network has {network.arc_count:,} arcs, and the lesson can draw {MAX_ROWS}. "
                "Open it on the Map page, or upload a smaller one."
            )
        nodes = network.nodes
        if any(len(node) > MAX_CELL for node in nodes):
            raise ScenarioError(f"A node's name is longer than {MAX_CELL} characters. Shorten it.")
        ends = ([nodes[node] for node in end] for end in (network.tail, network.head))
        draft = cls.of_arcs(zip(*ends, network.capacity, network.time, strict=True), supply)
        source = "s" if "s" in nodes else nodes[0]
        others = [node for node in nodes if node != source] or [source]
        sink = "t" if "t" in others else others[-1]
        depot = "d" if "d" in nodes else sink
        return replace(draft, source=source, sink=sink, depot=depot, road_units=network.road_units)

    def with_rows(self, rows: object) -> "Draft":
        """`rows` comes from a browser or a link, so its shape is checked."""
        if not (
            isinstance(rows, list)
            and len(rows) <= MAX_ROWS
            and all(isinstance(row, list) and len(row) == 4 for row in rows)
            and all(isinstance(cell, str) and len(cell) <= MAX_CELL for row in rows for cell in row)
        ):
            raise ScenarioError(f"The table needs at most {MAX_ROWS} rows of four short cells.")
        return replace(self, rows=tuple(tuple(map(_encodable, row)) for row in rows))

    def problems(self) -> list[Problem]:
        return [
            Problem(index, column, message)
            for index, row in enumerate(self.rows)
            if "".join(row).strip()
            for column, message in enumerate(_faults(row))
            if message
        ]

    def network(self) -> Network | None:
        """The finished rows, if there are any."""
        arcs = [
            (row[0].strip(), row[1].strip(), _number(row[2]), _number(row[3]))
            for row in self.rows
            if not any(_faults(row))
        ]
        return Network.from_arcs(arcs, road_units=self.road_units) if arcs else None

    def scenario(self) -> Scenario:
        if problems := self.problems():
            first = problems[0]
            column = ("From", "To", "Capacity", "Time")[first.column]
            raise ScenarioError(
                f"The arc table is unfinished. Row {first.row + 1}, {column}: {first.message}"
            )
        network = self.network()
        if network is None:
            raise ScenarioError("The arc table is empty. Type an arc, or choose an example.")
        if self.source == self.sink:
            raise ScenarioError(f"The node {self.sink} is both the source and the sink. Choose another sink.")
        return Scenario(network, sources=self.source, sinks=self.sink, depot=self.depot, supply=self.supply)

    def link(self) -> str:
        """The table and its places as text for an address. The supply travels beside it."""
        fields = [self.rows, self.source, self.sink, self.depot, self.road_units]
        packed = zlib.compress(json.dumps(fields, separators=(",", ":")).encode(), 9)
        return f"{LINK_VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"

    @classmethod
    def of_link(cls, link: str, supply: float) -> "Draft":
        version, _, body = link.partition(".")
        try:
            data = zlib.decompressobj().decompress(base64.urlsafe_b64decode(body + "=="), _MAX_LINK_BYTES)
            rows, source, sink, depot, road_units = json.loads(data)
            if version == str(LINK_VERSION):
                source, sink, depot = (_encodable(str(each))[:MAX_CELL] for each in (source, sink, depot))
                return cls((), supply, source, sink, depot, bool(road_units)).with_rows(rows)
        except (ValueError, TypeError, RecursionError, zlib.error, ScenarioError):
            pass
        raise ScenarioError(
            "The network in this address is damaged or from a newer release. Copy the whole address again."
        )


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _faults(row: Row) -> tuple[str, str, str, str]:
    tail, head, capacity, time = (cell.strip() for cell in row)
    loop = "An arc must end at another node." if head == tail else ""
    return (
        "" if tail else "Name the start node.",
        loop if head else "Name the end node.",
        _number_fault(capacity, "capacity"),
        _number_fault(time, "time"),
    )


def _number_fault(text: str, name: str) -> str:
    if not text:
        return f"Give the {name}."
    values = set(readings(text).values())
    if len(values) > 1 and "," in text:
        return f"Write {text.replace(',', '')} or {text.replace(',', '.')}."
    if not values:
        return "Use a number, such as 2 or 0.5."
    if _number(text) < 0:
        return "Use 0 or more."
    return f"Use at most {MAX_VALUE:g}." if _number(text) > MAX_VALUE else ""


def _number(text: str) -> float:
    values = readings(text.strip())
    return values["point" if "point" in values else "comma"]
