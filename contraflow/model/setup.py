"""What a user has entered: areas and what-ifs as they were pointed at, possibly still incomplete."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .areas import Area, Circle, Nodes, Polygon, Shelter, nodes_beyond, nodes_of  # noqa: F401
from .arrays import Floats, Ints
from .departures import AT_ONCE, Departures
from .errors import ScenarioError
from .geometry import locator
from .network import Network
from .population import Method, Population, estimate_homes
from .scenario import Scenario


@dataclass(frozen=True, eq=False)
class Placement:
    """A setup's areas as junctions, and its people on them."""

    danger: Ints
    sinks: Ints
    shelters: tuple[Ints, ...]
    people: Floats
    """Per node, those who are in a safe area already included."""
    method: Method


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
        """For the typed number of people. `headcount` also knows a population's."""
        return self.vehicles_for(self.people)

    def vehicles_for(self, people: float) -> float:
        if not self.people_per_vehicle > 0:
            raise ScenarioError("A vehicle must carry somebody. Set people per vehicle above zero.")
        return people / self.people_per_vehicle

    @property
    def has_danger(self) -> bool:
        """A user's population is the danger area until one is placed; a whole bundled city is not."""
        return bool(self.danger or (self.from_home and self.population and not self.population.bundled))

    @property
    def has_safety(self) -> bool:
        return bool(self.safe or (self.from_home and self.shelters)) or self.safe_beyond is not None

    @property
    def complete(self) -> bool:
        return self.has_danger and self.has_safety and self.depot is not None

    def all_closed_arcs(self, network: Network) -> list[int]:
        in_areas = (locator(network).arcs_touching(area.rings).tolist() for area in self.closed_areas)
        return sorted(set(self.closed_arcs).union(*in_areas))

    def placement(self, network: Network) -> Placement:
        """Also for an incomplete setup. With one source, nobody is placed."""
        danger = nodes_of(network, self.danger, "source")
        population = self.population if self.from_home else None
        if population and self.has_danger and not self.danger:
            danger = np.flatnonzero(population.per_node(network))
        shelters = tuple(
            nodes_of(network, [each.area], "shelter") for each in self.shelters if self.from_home
        )
        sinks = nodes_of(network, self.safe, "sink")
        if self.safe_beyond is not None and len(danger):
            beyond = nodes_beyond(network, self.danger, danger, self.safe_beyond)
            sinks = np.union1d(sinks, np.setdiff1d(beyond, np.concatenate([danger, *shelters])))

        people = np.zeros(len(network.nodes))
        method: Method = "one source"
        if population:
            method = "zones" if population.bundled else "file"
            each = self.people_per_vehicle if population.in_vehicles else 1.0
            people[danger] = population.per_node(network)[danger] * each
        elif self.from_home:
            safe = np.concatenate([sinks, *shelters])
            people, method = estimate_homes(network, np.setdiff1d(danger, sinks), safe)
        if (self.people_typed or not population) and people.any():
            people = people * (self.people / people.sum())
        return Placement(danger, sinks, shelters, people, method)

    def scenario(self, network: Network) -> Scenario:
        if self.depot is None:
            raise ScenarioError("There is no responders' depot yet. Place it on the roads.")
        placed = self.placement(network)
        if self.safe_beyond is not None and len(placed.danger) and not (len(placed.sinks) or placed.shelters):
            raise ScenarioError(
                f"No junction is more than {self.safe_beyond:,.10g}{' m' * network.geographic} from the "
                "danger area. Shorten that distance, or load a larger network."
            )
        who: dict[str, Any] = {"sources": _ids(network, placed.danger), "supply": self.vehicles}
        return Scenario(
            network,
            **(self._from_home(network, placed) if self.from_home and len(placed.danger) else who),
            sinks=_ids(network, placed.sinks),
            depot=self.depot,
            reversed_capacity=self.reversed_capacity,
            closed_arcs=self.all_closed_arcs(network),
            fixed_arcs=self.fixed_arcs,
            lane_counts=self.lane_counts,
            reversible_classes=self.reversible_classes,
            keep_one_lane=self.keep_one_lane,
        )

    def _from_home(self, network: Network, placed: Placement) -> dict[str, Any]:
        sources = np.setdiff1d(placed.danger, placed.sinks)
        homes = sources[placed.people[sources] != 0]
        typed = self.people_typed or not self.population
        if typed and not self.people > 0:
            raise ScenarioError(
                "There is nobody to evacuate. Set the number of vehicles (supply) above zero."
            )
        if not len(sources) or (placed.people.any() and not len(homes)):
            raise ScenarioError(
                "All in the danger area are in a safe area already. Move them apart or make them smaller.",
                blames="overlap",
            )
        if not len(homes):
            raise ScenarioError(
                "The population has nobody in the danger area. Move or enlarge the area, "
                "or spread a number of people along the streets instead.",
                blames="danger",
            )
        vehicles = placed.people[homes] * self.vehicles_for(1.0)
        # The typed total itself, where the sum of its parts would be off by a rounding error.
        whole = typed and not placed.people[placed.sinks].any()
        return {
            "sources": _ids(network, sources),
            "homes": zip(_ids(network, homes), vehicles.tolist(), strict=True),
            "supply": self.vehicles if whole else float("nan"),
            "incident": self.incident,
            "shelters": [
                (_ids(network, nodes), each.places)
                for nodes, each in zip(placed.shelters, self.shelters, strict=True)
            ],
            "departures": self.departures,
        }


def _ids(network: Network, nodes: Ints) -> list[str]:
    return [network.nodes[node] for node in nodes.tolist()]
