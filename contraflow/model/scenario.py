"""The question put to the solver."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np

from .arrays import Floats, Ints, frozen
from .departures import AT_ONCE, Departures
from .errors import ScenarioError
from .network import MAX_VALUE, Network
from .reach import Roads, middle_of

MAX_LANES = 20


@dataclass(frozen=True)
class Scenario:
    """`supply` vehicles leave `sources` for `sinks` while a path from `depot` to a source stays open.

    With `homes`, they start at those junctions, and the path goes on to the `incident`.

    Places are node ids and roads are arc numbers. Scenarios are hashable, and equal ones have equal fronts.
    """

    network: Network
    _: KW_ONLY
    sources: Iterable[str] = ()
    sinks: Iterable[str] = ()
    depot: str
    supply: float = math.nan
    """With `homes`, it rescales their total, and may be left out."""
    reversed_capacity: float = 1.0
    """The share of its capacity that a reversed arc carries (ρ)."""
    closed_arcs: Iterable[int] = ()
    """Closed to evacuees and responders alike."""
    fixed_arcs: Iterable[int] = ()
    """May not be reversed."""
    lane_counts: Iterable[tuple[int, float]] = ()
    """(arc, lanes) corrections. Capacity changes in proportion."""
    reversible_classes: Iterable[str] | None = None
    """The road classes that may be reversed; None allows all."""
    keep_one_lane: bool = False
    """The saved path takes one lane of each arc instead of all. Arcs of unknown lanes count as one lane."""

    homes: Mapping[str, float] | Iterable[tuple[str, float]] | None = None
    """Vehicles per junction. None is the paper's model, in which `sources` act as one."""
    incident: str | None = None
    """Where the saved path ends. None picks a junction near the middle; `incident_node` says which."""
    shelters: Iterable[tuple[Iterable[str], float]] = ()
    """(junctions, places for vehicles) of each safe area that fills. Traffic may pass through them."""
    departures: Departures = AT_ONCE

    def __post_init__(self) -> None:
        lanes = self.lane_counts.items() if isinstance(self.lane_counts, Mapping) else self.lane_counts
        classes = self.reversible_classes
        sources = _texts(self.sources)
        shelters = self.shelters.items() if isinstance(self.shelters, Mapping) else self.shelters
        object.__setattr__(self, "shelters", tuple((_texts(at), float(room)) for at, room in shelters))
        homes = self._homes(sources)
        total = math.fsum(dict(homes or ()).values())
        canonical = {
            "homes": homes,
            "supply": total if homes and math.isnan(self.supply) else self.supply,
            "incident": None if self.incident is None else str(self.incident),
            "sources": _texts([*sources, *dict(homes or ())]),
            "sinks": _texts(self.sinks),
            "depot": str(self.depot),
            "closed_arcs": tuple(sorted({self._arc(arc) for arc in self.closed_arcs})),
            "fixed_arcs": tuple(sorted({self._arc(arc) for arc in self.fixed_arcs})),
            "lane_counts": tuple(sorted({self._arc(arc): float(count) for arc, count in lanes}.items())),
            "reversible_classes": None if classes is None else _texts(classes),
        }
        for name, value in canonical.items():
            object.__setattr__(self, name, value)
        self._check_places()
        self._check_numbers()

    def _homes(self, sources: tuple[str, ...]) -> tuple[tuple[str, float], ...] | None:
        if self.homes is None:
            if not (self.shelters or self.incident is not None or not self.departures.at_once):
                return None
            if len(sources) > 1:
                raise ScenarioError(
                    "Shelters, an incident and a departure curve need to know where the vehicles start. "
                    "Give the vehicles per junction (homes)."
                )
            return tuple((source, 1.0) for source in sources)
        homes: dict[str, float] = {}
        for node, vehicles in self.homes.items() if isinstance(self.homes, Mapping) else self.homes:
            if not 0 <= vehicles <= MAX_VALUE:
                raise ScenarioError(
                    f"Junction '{node}' is given {vehicles:g} vehicles. Use a number from 0 to {MAX_VALUE:g}."
                )
            if vehicles:
                homes[str(node)] = homes.get(str(node), 0.0) + float(vehicles)
        if not homes:
            raise ScenarioError("There is nobody to evacuate: no junction has any vehicles.")
        return tuple(sorted(homes.items()))

    def _arc(self, arc: int) -> int:
        if not 0 <= arc < self.network.arc_count:
            last = self.network.arc_count - 1
            raise ScenarioError(f"There is no arc {arc}. This network's arcs are numbered 0 to {last}.")
        return int(arc)

    def _check_places(self) -> None:
        if not len(self.source_nodes):
            raise ScenarioError(
                "The danger area (source) holds no junction. Place it on the roads.", blames="danger"
            )
        if not (len(self.sink_nodes) or self.shelters):
            raise ScenarioError(
                "The safe area (sink) holds no junction. Place it on the roads.", blames="safe"
            )
        self.network.index_of(self.depot, "depot")
        if self.incident is not None:
            self.network.index_of(self.incident, "incident")
        for nodes, (_, places) in zip(self.shelter_nodes, self.shelters, strict=True):
            if not len(nodes):
                raise ScenarioError("A shelter holds no junction. Place it on the roads.")
            if not 0 <= places <= MAX_VALUE:
                raise ScenarioError(f"A shelter has {places:g} places. Use a number from 0 to {MAX_VALUE:g}.")
        safe = np.concatenate([self.sink_nodes, *self.shelter_nodes])
        if len(np.unique(safe)) < len(safe):
            raise ScenarioError(
                "A shelter overlaps another shelter or a safe area that does not fill. Move them apart.",
                blames="shelter",
            )
        if shared := len(set(self.sources) & set(self.sinks)):
            raise ScenarioError(
                f"The danger area (source) and the safe area (sink) overlap at {shared} "
                f"junction{'s' * (shared > 1)}. Move them apart or make them smaller.",
                blames="overlap",
            )

    def _check_numbers(self) -> None:
        if not self.supply > 0:
            raise ScenarioError(
                "There is nobody to evacuate. Set the number of vehicles (supply) above zero."
            )
        if self.supply > MAX_VALUE:
            raise ScenarioError(f"The number of vehicles (supply) is too large. Use at most {MAX_VALUE:g}.")
        if not 0 <= self.reversed_capacity <= 1:
            raise ScenarioError(
                f"The reversed capacity is {self.reversed_capacity:g}. Use a share from 0 to 1, such as 0.7."
            )
        for arc, count in self.lane_counts:
            if not (math.isfinite(count) and 0 <= count <= MAX_LANES):
                raise ScenarioError(f"A road is given {count:g} lanes. Use a number from 0 to {MAX_LANES}.")
            if not self.network.lanes[arc] > 0:
                raise ScenarioError(
                    "That road's lanes cannot be corrected: the network does not say how many it has. "
                    "Add a lanes column to the table."
                )

    @cached_property
    def source_nodes(self) -> Ints:
        return frozen([self.network.index_of(node, "source") for node in self.sources], np.int64)

    @cached_property
    def sink_nodes(self) -> Ints:
        return frozen([self.network.index_of(node, "sink") for node in self.sinks], np.int64)

    @cached_property
    def shelter_nodes(self) -> tuple[Ints, ...]:
        index_of = self.network.index_of
        return tuple(frozen([index_of(node, "shelter") for node in at], np.int64) for at, _ in self.shelters)

    @cached_property
    def places(self) -> Floats:
        """Per shelter."""
        return frozen([places for _, places in self.shelters], np.float64)

    @cached_property
    def safe_nodes(self) -> Ints:
        """The sinks, and the junctions of the shelters that have any places."""
        open_ones = (at for at, (_, places) in zip(self.shelter_nodes, self.shelters, strict=True) if places)
        return frozen(np.concatenate([self.sink_nodes, *open_ones]), np.int64)

    @property
    def from_home(self) -> bool:
        return self.homes is not None

    @cached_property
    def vehicles(self) -> Floats:
        """Per node, the vehicles that start there. All zero with one source."""
        vehicles = np.zeros(len(self.network.nodes))
        if homes := dict(self.homes or ()):
            scale = self.supply / math.fsum(homes.values())
            vehicles[[self.network.node_index[node] for node in homes]] = np.array([*homes.values()]) * scale
        return frozen(vehicles, np.float64)

    @cached_property
    def leaving(self) -> Floats:
        """`vehicles`, without those that have no way out even over reversed roads."""
        return frozen(self.vehicles * self.roads.have_way_out(), np.float64)

    @cached_property
    def stranded(self) -> float:
        """The vehicles that have no way out. Plans evacuate the rest."""
        return float((self.vehicles - self.leaving).sum()) if self.from_home else 0.0

    @property
    def to_evacuate(self) -> float:
        return self.supply - self.stranded

    @cached_property
    def roads(self) -> Roads:
        left = self.share_left > 0
        return Roads(self.network, self.capacity > 0, self.reverse_capacity > 0, left, self.safe_nodes)

    @cached_property
    def incident_node(self) -> int:
        """Where the saved path ends, from home."""
        if self.incident is not None:
            return self.network.node_index[self.incident]
        if len(self.source_nodes) == 1:
            return int(self.source_nodes[0])
        choices = self.roads.incidents(self.depot_node, self.source_nodes, self.leaving > 0)
        return middle_of(self.network, choices, self.vehicles)

    def with_its_incident(self) -> "Scenario":
        """The same scenario, whose default incident stays where it is when its roads are changed."""
        return replace(self, incident=self.network.nodes[self.incident_node]) if self.from_home else self

    @property
    def depot_node(self) -> int:
        return self.network.node_index[self.depot]

    @cached_property
    def lanes(self) -> Floats:
        """Per arc, after corrections. An arc of unknown lanes counts as one."""
        lanes = np.where(self.network.lanes > 0, self.network.lanes, 1.0)
        for arc, count in self.lane_counts:
            lanes[arc] = count
        return frozen(lanes, np.float64)

    @cached_property
    def capacity(self) -> Floats:
        """Per arc, along its direction, after closures and corrections."""
        capacity = self.network.capacity.copy()
        for arc, count in self.lane_counts:
            capacity[arc] *= count / self.network.lanes[arc]
        capacity[list(self.closed_arcs)] = 0
        return frozen(capacity, np.float64)

    @cached_property
    def reverse_capacity(self) -> Floats:
        """Per arc, against its direction."""
        allowed = self.network.reversible.copy()
        allowed[list(self.fixed_arcs)] = False
        if self.reversible_classes is not None:
            classes = set(self.reversible_classes)
            allowed &= np.array([each in classes for each in self.network.road_class])
        return frozen(self.capacity * self.reversed_capacity * allowed, np.float64)

    @cached_property
    def share_left(self) -> Floats:
        """Per arc, the share of both capacities that evacuees keep if the arc is on the saved path."""
        if not self.keep_one_lane:
            return frozen(np.zeros(self.network.arc_count), np.float64)
        return frozen(1 - 1 / np.maximum(self.lanes, 1), np.float64)


def _texts(values: Iterable[str]) -> tuple[str, ...]:
    # A lone id must not be taken apart into its characters.
    return tuple(sorted({str(each) for each in ([values] if isinstance(values, str | int) else values)}))
