"""What `contraflow solve` has found."""

from dataclasses import dataclass
from functools import cached_property

from ..model import Front, Plan, Setup
from ..model.headcount import Headcount, headcount
from ..model.plausibility import doubts
from ..model.simulated import Simulation
from ..readers.options import with_flags
from ..reports.assumptions import over_limit_sentence
from ..reports.cautions import cautions
from ..reports.findings import stranded_sentence
from ..reports.simulated import problems
from ..reports.words import duration
from .setup_options import with_file_flags

# Nobody is ready in seconds: such a table was meant in minutes or hours.
_SUSPICIOUSLY_SOON = 300


@dataclass(frozen=True)
class Outcome:
    setup: Setup
    front: Front
    optimum: Plan
    """The chosen one of the front's plans."""
    fewest: Plan | None = None
    """Its version with the fewest reversals, if a slack is given."""
    staffed: Plan | None = None
    """Its version within the posts, if they or a set-up time are given."""
    simulation: Simulation | None = None

    @property
    def plan(self) -> Plan:
        """The one to carry out."""
        return self.staffed or self.fewest or self.optimum

    @cached_property
    def headcount(self) -> Headcount:
        return headcount(self.front.scenario.network, self.setup, self.front.scenario)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the readers assumed."""
        population = self.setup.population if self.setup.from_home else None
        own = (with_file_flags(note, "population") for note in (population.notes if population else ()))
        return (*self.front.scenario.network.notes, *own)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        scenario = self.front.scenario
        network, ready = scenario.network, scenario.departures.all_ready
        found = [
            over_limit_sentence(self.front, self.optimum, self.setup),
            *map(with_flags, doubts(network)),
            *cautions(scenario, self.plan),
            stranded_sentence(scenario, self.setup),
            self.headcount.unplaced_sentence,
            *(problems(self.simulation) if self.simulation else ()),
        ]
        if network.road_units and 0 < ready < _SUSPICIOUSLY_SOON:
            found.append(
                f"Everyone is ready after {duration(network, ready)}. "
                "If the departure curve is not in seconds, set --departures-unit."
            )
        return tuple(filter(None, found))
