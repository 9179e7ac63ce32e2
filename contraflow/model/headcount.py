"""How many people a setup evacuates, how they were placed, and who is left out."""

from dataclasses import dataclass

from .errors import ScenarioError
from .network import Network
from .population import Method
from .scenario import Scenario
from .setup import Setup


@dataclass(frozen=True, kw_only=True)
class Headcount:
    people: float
    """In the danger area. It includes `already_safe` and `stranded`, but not `unplaced`."""
    vehicles: float
    """For all of `people`."""
    method: Method
    sentence: str
    """How they were placed. Plain text, not yet escaped."""
    unplaced: float = 0.0
    """People in the file whom the network does not reach."""
    already_safe: float = 0.0
    stranded: float = 0.0
    """People who have no way out. It stays zero until the setup is complete."""

    @property
    def unplaced_sentence(self) -> str:
        return _about(self.unplaced, "in the file could not be placed: the network does not reach them")

    @property
    def safe_sentence(self) -> str:
        return _about(self.already_safe, "would start in a safe area, and need not move")

    @property
    def left_out(self) -> tuple[str, ...]:
        """A sentence for each group that no plan moves."""
        stranded = _about(self.stranded, "cannot get out, even over reversed roads")
        return tuple(filter(None, (self.unplaced_sentence, self.safe_sentence, stranded)))


def _about(people: float, fate: str) -> str:
    if people < 1e-9:
        return ""
    return f"{'1 person' if round(people) <= 1 else f'{people:,.0f} people'} {fate}."


def headcount(network: Network, setup: Setup, scenario: Scenario | None = None) -> Headcount:
    """It works on an incomplete setup too. Passing the setup's `scenario` saves making it again."""
    placed, population = setup.placement(network), setup.population if setup.from_home else None
    per_vehicle = setup.people_per_vehicle
    people = float(placed.people.sum()) if population and not setup.people_typed else setup.people
    if scenario is None and setup.from_home and setup.complete:
        try:
            scenario = setup.scenario(network)
        except ScenarioError:
            scenario = None
    return Headcount(
        people=people,
        vehicles=setup.vehicles_for(people),
        method=placed.method,
        sentence=_sentence(network, setup, placed.method),
        unplaced=population.unplaced * (per_vehicle if population.in_vehicles else 1) if population else 0.0,
        already_safe=float(placed.people[placed.sinks].sum()),
        stranded=scenario.stranded * per_vehicle if scenario else 0.0,
    )


def _sentence(network: Network, setup: Setup, method: Method) -> str:
    if method == "one source":
        return "The danger area is one source: everyone starts at whichever of its exits suits them."
    if method == "buildings":
        return "People are spread over the buildings mapped in OpenStreetMap."
    if setup.population is None:
        why = ", as too few buildings are mapped here to go by" * network.geographic
        return f"People are spread along the streets{why}."
    name = setup.population.name or "the population file"
    scaled = ", scaled to the number given" if setup.people_typed else ""
    if method == "zones":
        return f"People are from {name}, spread along each zone's streets{scaled}."
    return f"People start where {name} puts them{scaled}."
