"""One road layout put to the test: from a flow to what happened on the roads."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..model import Flow, Plan, Scenario
from ..model.simulated import Behaviour, Case, Ending, Run
from ..model.trips import Trips
from .demand import Demand, goals, planned_demand, unstaged, vehicle_count
from .engine import Drivers, drive
from .layout import Layout, layout_of
from .limits import MOST_JUNCTIONS, MOST_JUNCTIONS_WITH_OWN_ROUTES, still_inside
from .links import Links, links_of, planned_ways, ways_to_choose_from
from .traces import queues, sampled_trips

RETHINK_SECONDS = 120.0
# UXsim finds and keeps the routes between all pairs of junctions at every look at the traffic.
MOST_LOOKS = 40
JUNCTIONS_TO_CHOOSE_FROM = 900
# It also keeps the state of every link for every second, so a long evacuation gets fewer side roads.
_JUNCTION_SECONDS = 5e6


@dataclass(frozen=True, eq=False)
class Trial:
    case: Case
    scenario: Scenario
    flow: Flow
    saved_arcs: tuple[int, ...] = ()
    longest: float = 0.0
    """The later of the promised times that are compared, so that drivers behave alike in both layouts."""
    trips: Trips | None = None
    """One for each vehicle, where they are not to be drawn from the flow's schedule."""

    @cached_property
    def layout(self) -> Layout:
        return layout_of(self.scenario, self.flow, self.saved_arcs)

    @cached_property
    def demand(self) -> Demand:
        return planned_demand(self.layout, self.flow, self.trips)

    @cached_property
    def planned_links(self) -> Links:
        return links_of(self.layout, planned_ways(self.layout, self.demand))

    @cached_property
    def all_links(self) -> Links:
        most = int(min(JUNCTIONS_TO_CHOOSE_FROM, _JUNCTION_SECONDS / self._promised))
        return links_of(self.layout, ways_to_choose_from(self.layout, self.demand, most))

    @property
    def _promised(self) -> float:
        return max(self.longest, self.flow.horizon)

    def run(
        self,
        behaviour: Behaviour,
        seed: int,
        on_progress: Callable[[int], None] = lambda out: None,
        *,
        traced: bool = True,
    ) -> Run:
        """In this process, with no limit on time or memory."""
        scenario, own = self.scenario, behaviour == "own_routes"
        vehicles = vehicle_count(scenario)
        links = self.all_links if own else self.planned_links
        most = MOST_JUNCTIONS_WITH_OWN_ROUTES if own else MOST_JUNCTIONS
        if (junctions := len(links.junctions)) > most:
            refusal = (
                f"Too large to simulate: the routes pass {junctions:,} junctions and the limit is {most:,}, "
                f"so {still_inside(vehicles, 0)}. Make the danger area smaller, or load main roads only."
            )
            return Run(self.case, behaviour, seed, vehicles, 0, "too_large", refusal)
        demand = self.demand if behaviour == "as_planned" else unstaged(self.demand, scenario, seed)
        rethink = max(RETHINK_SECONDS, math.ceil(self._promised / MOST_LOOKS))
        set_up = float(self.layout.opens.max(initial=0))
        drivers = Drivers(seed, rethink if own else None)
        counts = drive(links, demand, goals(scenario), drivers, set_up, on_progress)
        arrivals = np.sort(np.concatenate([np.empty(0), *counts.arrived.values()]))
        ending, problem = _ending(vehicles, len(arrivals), demand.cut_off)
        trips = sampled_trips(links, counts, demand) if traced and len(demand.home) else None
        lines = queues(self.layout, links, counts)
        return Run(
            self.case, behaviour, seed, vehicles, len(arrivals), ending, problem, arrivals, lines, trips
        )


def trials_of(scenario: Scenario, plan: Plan, no_contraflow: Flow | None) -> dict[Case, Trial]:
    longest = max(plan.quickest_time, no_contraflow.horizon if no_contraflow else 0.0)
    trials: dict[Case, Trial] = {
        "plan": Trial("plan", scenario, _to_drive(plan.flow), plan.saved_arcs, longest)
    }
    if no_contraflow:
        trials["no_contraflow"] = Trial("no_contraflow", scenario, _to_drive(no_contraflow), (), longest)
    return trials


def _to_drive(flow: Flow) -> Flow:
    """Done here, the simulator's process need not load the solver for it."""
    return replace(flow, schedule=flow.schedule.to_drive) if flow.schedule else flow


def _ending(vehicles: int, out: int, cut_off: int) -> tuple[Ending, str | None]:
    if out == vehicles:
        return "all_out", None
    if out + cut_off == vehicles:
        return "no_way_out", f"Some streets have no way out on these roads: {still_inside(vehicles, out)}."
    return "gridlock", f"Gridlock: nobody got out for half an hour, and {still_inside(vehicles, out)}."
