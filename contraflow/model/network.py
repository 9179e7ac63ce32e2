"""A road network as arrays."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from .arrays import Bools, Floats, Ints, Texts, frozen
from .errors import NetworkError, ScenarioError
from .water import NO_WATER, Water

MAX_ARCS = 1_000_000
MAX_VALUE = 1e12

# Optional per-arc columns: their type, and the value that stands for "not given".
ARC_DETAILS: dict[str, tuple[Any, Any]] = {
    "lanes": (np.float64, np.nan),
    "speed_kph": (np.float64, np.nan),
    "length_m": (np.float64, np.nan),
    "street": (object, ""),
    "road_class": (object, ""),
    "lanes_guessed": (np.bool_, False),
    "speed_guessed": (np.bool_, False),
    "reversible": (np.bool_, True),
}
# No scenario's front depends on these, and an arc table does not hold them.
_DESCRIPTIONS = ("name", "credit", "notes", "buildings", "water", "ford", "in_town", "banned_turns")


def _absent() -> Any:
    return field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """Directed arcs between nodes. An arc's number is its index; `tail` and `head` index `nodes`.

    Optional arrays that are left out are filled with their "not given" value. Two networks are equal
    when their roads are: the fields from `buildings` on do not count.
    """

    nodes: tuple[str, ...]
    tail: Ints
    head: Ints
    capacity: Floats
    time: Floats
    road_units: bool = False
    """True: vehicles per hour and seconds. False: no units, with capacity per unit of time."""

    xy: Floats = _absent()
    """One (x, y) row per node, or no rows where the network has no positions."""
    geographic: bool = False
    """Whether `xy` is longitude and latitude."""
    through: Bools = _absent()
    """Per node: False on a zone centroid, where a trip may start or end but not pass."""

    lanes: Floats = _absent()
    """Lanes in the arc's direction; 0.5 on each direction of one shared lane."""
    speed_kph: Floats = _absent()
    length_m: Floats = _absent()
    street: Texts = _absent()
    road_class: Texts = _absent()
    lanes_guessed: Bools = _absent()
    speed_guessed: Bools = _absent()
    reversible: Bools = _absent()

    bends: Floats = _absent()
    """The (x, y) points between the ends of all arcs; arc `a` owns `bend_start[a]:bend_start[a + 1]`."""
    bend_start: Ints = _absent()

    buildings: Floats = _absent()
    """Per node, the storeys of the mapped buildings nearest to it that may be homes: a weight for people."""
    water: Water = NO_WATER
    ford: Bools = _absent()
    """Per arc, whether it runs through water."""
    in_town: Bools = _absent()
    """Per arc, whether its guessed speed is its class's speed in town."""
    banned_turns: tuple[tuple[int, ...], ...] = ()
    """Runs of two or more arcs that traffic signs forbid driving in a row."""

    name: str = ""
    credit: str = ""
    notes: tuple[str, ...] = ()
    """What the reader assumed or dropped, as sentences for the user."""

    def __post_init__(self) -> None:
        arcs = len(self.tail)
        if arcs == 0:
            raise NetworkError("The network has no roads.")
        if arcs > MAX_ARCS:
            raise NetworkError(
                f"The network has {arcs:,} arcs and the limit is {MAX_ARCS:,}. "
                "Load a smaller area, or main roads only."
            )
        object.__setattr__(self, "nodes", tuple(map(str, self.nodes)))
        for name in ("tail", "head"):
            self._hold(name, np.int64, arcs)
        for name in ("capacity", "time"):
            self._hold(name, np.float64, arcs)
        for name, (dtype, default) in ARC_DETAILS.items():
            self._hold(name, dtype, arcs, default)
        self._hold("through", np.bool_, len(self.nodes), True)
        self._hold("buildings", np.float64, len(self.nodes), 0.0)
        for name in ("ford", "in_town"):
            self._hold(name, np.bool_, arcs, False)
        self._hold("bend_start", np.int64, arcs + 1, 0)
        for name in ("xy", "bends"):
            object.__setattr__(self, name, frozen(np.reshape(getattr(self, name), (-1, 2)), np.float64))
        self._check_arcs()
        self._check_positions()
        self._check_surroundings()

    def _hold(self, name: str, dtype: Any, size: int, default: Any = None) -> None:
        values = getattr(self, name)
        if len(values) == 0 and default is not None:
            values = np.full(size, default, dtype=dtype)
        if len(values) != size:
            raise NetworkError(f"The network needs {size} values of {name}, but has {len(values)}.")
        object.__setattr__(self, name, frozen(values, dtype))

    def _check_arcs(self) -> None:
        if len(self.node_index) != len(self.nodes):
            raise NetworkError("Two nodes of the network have the same id.")
        ends = np.concatenate([self.tail, self.head])
        if ends.min() < 0 or ends.max() >= len(self.nodes):
            raise NetworkError("An arc refers to a node that the network does not have.")
        for name in ("capacity", "time"):
            values = getattr(self, name)
            wrong = np.flatnonzero(~((values >= 0) & (values <= MAX_VALUE)))
            if len(wrong):
                raise NetworkError(
                    f"Arc {wrong[0]} has {name} {values[wrong[0]]:g}. Use a number from 0 to {MAX_VALUE:g}."
                )

    def _check_positions(self) -> None:
        if len(self.xy) != len(self.nodes) and (len(self.xy) or self.geographic):
            raise NetworkError("Give a position for every node of the network, or for none.")
        start = self.bend_start
        if start[0] != 0 or start[-1] != len(self.bends) or (np.diff(start) < 0).any():
            raise NetworkError("The shapes of the network's roads do not match its arcs.")
        points = np.concatenate([self.xy, self.bends])
        if not np.isfinite(points).all():
            raise NetworkError("A position in the network is not a number.")
        if self.geographic and (np.abs(points) > (180, 90)).any():
            raise NetworkError("A position in the network is not a longitude and latitude.")

    def _check_surroundings(self) -> None:
        if not ((self.buildings >= 0) & (self.buildings <= MAX_VALUE)).all():
            raise NetworkError(f"A junction's buildings must be a number from 0 to {MAX_VALUE:g}.")
        for turn in self.banned_turns:
            known = len(turn) > 1 and all(0 <= arc < self.arc_count for arc in turn)
            if not known or any(self.head[one] != self.tail[other] for one, other in pairwise(turn)):
                raise NetworkError("A banned turn does not follow the network's arcs.")

    @classmethod
    def from_arcs(cls, arcs: Iterable[tuple[object, object, float, float]], **options: Any) -> "Network":
        """Build a network from (from, to, capacity, time) rows. Nodes are numbered as they appear."""
        rows = list(arcs)
        index: dict[str, int] = {}
        ends = [index.setdefault(str(node), len(index)) for row in rows for node in row[:2]]
        return cls(
            nodes=tuple(index),
            tail=np.array(ends[0::2]),
            head=np.array(ends[1::2]),
            capacity=np.array([row[2] for row in rows]),
            time=np.array([row[3] for row in rows]),
            **options,
        )

    @property
    def arc_count(self) -> int:
        return len(self.tail)

    @property
    def capacity_period(self) -> float:
        """The time in which `capacity` vehicles pass: an hour in seconds on roads, else 1."""
        return 3600.0 if self.road_units else 1.0

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {node: index for index, node in enumerate(self.nodes)}

    def index_of(self, node: str, role: str = "node") -> int:
        if node not in self.node_index:
            examples = ", ".join(self.nodes[:3])
            raise ScenarioError(
                f"The {role} '{node}' is not a node of this network. Use one of its ids, such as {examples}."
            )
        return self.node_index[node]

    def shape(self, arc: int) -> Floats:
        """The (x, y) points of an arc from its tail to its head."""
        bends = self.bends[self.bend_start[arc] : self.bend_start[arc + 1]]
        return np.vstack([self.xy[self.tail[arc]], bends, self.xy[self.head[arc]]])

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the content. It is for caches in memory: a later release may compute another."""
        digest = hashlib.sha256()
        for name in (each.name for each in fields(self) if each.name not in _DESCRIPTIONS):
            value = getattr(self, name)
            if isinstance(value, np.ndarray) and value.dtype != object:
                digest.update(np.nan_to_num(value + 0.0, nan=-1.0).tobytes())
            else:
                digest.update(repr(value.tolist() if isinstance(value, np.ndarray) else value).encode())
        return digest.hexdigest()[:24]

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Network) and self.fingerprint == other.fingerprint)

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"Network({self.name!r}, {len(self.nodes):,} nodes, {self.arc_count:,} arcs)"
