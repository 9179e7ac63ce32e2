"""What a user has entered: areas and what-ifs as they were pointed at, possibly still incomplete."""

import math
from dataclasses import dataclass

from .departures import AT_ONCE, Departures
from .errors import ScenarioError
from .geometry import Point, Ring, locator
from .network import Network
from .scenario import Scenario


@dataclass(frozen=True)
class Nodes:
    """An area given by node ids."""

    ids: tuple[str, ...]

    def node_ids(self, network: Network) -> list[str]:
        return list(self.ids)


@dataclass(frozen=True)
class Circle:
    """The junctions within `radius` of `centre`, or the nearest one if there are none."""

    centre: Point
    radius: float = 0.0

    def __post_init__(self) -> None:
        if not (all(map(math.isfinite, self.centre)) and 0 <= self.radius < math.inf):
            raise ScenarioError("A circle needs a position and a radius of zero or more.")

    def node_ids(self, network: Network) -> list[str]:
        places = locator(network)
        inside = places.nodes_within(self.centre, self.radius).tolist() or [places.nearest_node(self.centre)]
        return [network.nodes[node] for node in inside]


@dataclass(frozen=True)
class Polygon:
    """An outline, followed by any holes."""

    rings: tuple[Ring, ...]

    def __post_init__(self) -> None:
        if not self.rings or any(len(set(ring)) < 3 for ring in self.rings):
            raise ScenarioError("An area needs at least three corners.")
        if not all(math.isfinite(value) for ring in self.rings for point in ring for value in point):
            raise ScenarioError("A corner of the area is not a pair of numbers.")

    def node_ids(self, network: Network) -> list[str]:
        return [network.nodes[node] for node in locator(network).nodes_inside(self.rings)]


Area = Nodes | Circle | Polygon


@dataclass(frozen=True)
class Shelter:
    """A safe area that fills."""

    area: Area
    places: float
    """In vehicles."""
    name: str = ""


@dataclass(frozen=True)
class Population:
    """People per junction, from a user's file or a bundled one."""

    people: tuple[tuple[str, float], ...]
    name: str = ""


@dataclass(frozen=True, kw_only=True)
class Setup:
    """All that a scenario file or a link holds besides the network. `scenario` checks and resolves it."""

    title: str = ""
    description: str = ""
    danger: tuple[Area, ...] = ()
    safe: tuple[Area, ...] = ()
    depot: str | None = None
    people: float = 10_000
    people_per_vehicle: float = 1.0
    reversed_capacity: float = 1.0
    closed_arcs: tuple[int, ...] = ()
    closed_areas: tuple[Polygon, ...] = ()
    fixed_arcs: tuple[int, ...] = ()
    lane_counts: tuple[tuple[int, float], ...] = ()
    reversible_classes: tuple[str, ...] | None = None
    keep_one_lane: bool = False

    from_home: bool = False
    """False is the paper's model, in which the danger area is one source. It ignores the next five."""
    population: Population | None = None
    """None spreads `people` by the network's own data or its streets."""
    people_typed: bool = True
    """False takes the number of people from the population, where there is one, instead of `people`."""
    incident: str | None = None
    shelters: tuple[Shelter, ...] = ()
    departures: Departures = AT_ONCE
    safe_beyond: float | None = None
    """Every junction farther than this from the danger area is safe too."""

    tolerance: float = 0.005
    drive_limit: float | None = None
    """Picks the quickest plan whose path is no longer (the paper's ε); None picks the quickest of all."""
    chosen_length: float | None = None
    """The path length of a plan that the user picked, which outranks `drive_limit`."""
    deadline: float | None = None
    slack: float | None = None
    """The share of extra time allowed for the sake of fewer reversals; None keeps the pure optimum."""
    posts: int | None = None
    """The posts that can be staffed; None sets no limit."""
    set_up: float = 0.0
    """The time before reversed lanes open."""
    sensible: bool = False
    """Where no plan or posts are picked, choose as a planner would instead of the pure optimum."""

    @property
    def vehicles(self) -> float:
        if not self.people_per_vehicle > 0:
            raise ScenarioError("A vehicle must carry somebody. Set people per vehicle above zero.")
        return self.people / self.people_per_vehicle

    @property
    def complete(self) -> bool:
        return bool(self.danger and self.safe) and self.depot is not None

    def all_closed_arcs(self, network: Network) -> list[int]:
        in_areas = (locator(network).arcs_touching(area.rings).tolist() for area in self.closed_areas)
        return sorted(set(self.closed_arcs).union(*in_areas))

    def scenario(self, network: Network) -> Scenario:
        if self.depot is None:
            raise ScenarioError("There is no responders' depot yet. Place it on the roads.")
        return Scenario(
            network,
            sources=[node for area in self.danger for node in area.node_ids(network)],
            sinks=[node for area in self.safe for node in area.node_ids(network)],
            depot=self.depot,
            supply=self.vehicles,
            reversed_capacity=self.reversed_capacity,
            closed_arcs=self.all_closed_arcs(network),
            fixed_arcs=self.fixed_arcs,
            lane_counts=self.lane_counts,
            reversible_classes=self.reversible_classes,
            keep_one_lane=self.keep_one_lane,
        )
