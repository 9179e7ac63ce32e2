"""A plan simplified until residents can be told it."""

import threading
from dataclasses import replace

import numpy as np

from contraflow.model import Flow, Plan, Scenario, ScenarioError
from contraflow.model.arrays import Floats
from contraflow.model.residents import Group, ResidentsPlan

from ..budget import Budget, Interrupted
from ..homes.batches import flow_of
from .division import divide
from .places import with_room_for_all
from .routes import Route
from .spelling import spell_out, steady_runs
from .stages import Links, Stages
from .streets import Streets


def residents_plan(scenario: Scenario, plan: Plan, *, stop: threading.Event | None = None) -> ResidentsPlan:
    """A few neighbourhoods, each with one route and a time to leave, on the plan's lane directions.

    It is the best that a local search finds. Raises `ScenarioError` once `stop` is set.
    """
    if not len(plan.flow.arcs) and not scenario.leaving.any():
        return ResidentsPlan(plan, plan, ())
    try:
        return _simplified(scenario, plan, Budget(stop=stop))
    except Interrupted:
        raise ScenarioError("The search for the residents' routes was stopped.") from None


def _simplified(scenario: Scenario, plan: Plan, budget: Budget) -> ResidentsPlan:
    streets = Streets(scenario, plan)
    routes, vehicles = with_room_for_all(streets, plan, divide(streets, budget))
    drafts = [_Draft(streets, *each) for each in zip(routes, vehicles, strict=True)]
    if len(xy := scenario.network.xy):
        drafts.sort(key=lambda each: -np.average(xy[each.homes, 1], weights=each.vehicles))
    links = Links(streets.ways.time, streets.own, streets.lent, streets.set_up)
    stages = Stages(
        links, scenario.departures, [each.counted for each in drafts], [each.vehicles for each in drafts]
    )
    paces = stages.paces(budget)
    schedule = spell_out(streets, stages, paces, [(d.starts, d.vehicles, d.destination) for d in drafts])
    if len(schedule.moves.place):
        flow = flow_of(scenario, schedule)
    else:
        nothing = np.empty(0, np.int64), np.empty(0)
        flow = Flow(*nothing, float(schedule.arrivals.end.max()), scenario.to_evacuate, schedule)
    groups = (
        draft.group(pace, stages.step, passing.lead.max())
        for draft, pace, passing in zip(drafts, paces, stages.passing, strict=True)
    )
    return ResidentsPlan(replace(plan, flow=flow), plan, tuple(groups))


class _Draft:
    """A group that has no times yet."""

    def __init__(self, streets: Streets, route: Route, by_parcel: Floats) -> None:
        self._streets, self._route = streets, route
        by_junction = np.bincount(streets.homes.junction, by_parcel).astype(np.float64)
        junctions, onward, head = (
            np.flatnonzero(by_junction),
            route.onward.tolist(),
            streets.ways.head.tolist(),
        )
        self.homes, self.vehicles = streets.node[junctions], by_junction[junctions]
        self.destination = int(streets.node[route.end])
        self._links: set[int] = set()
        self.counted: list[list[int]] = []
        """Per home, the links from where the model has it start."""
        is_source, starts = streets.is_source.tolist(), []
        for node in junctions.tolist():
            way, start = [], node
            while (link := onward[node]) >= 0:
                self._links.add(link)
                way.append(link)
                if is_source[node := head[link]]:
                    way, start = [], node
            self.counted.append(way)
            starts.append(start)
        self.starts = streets.node[starts]

    def group(self, pace: Floats, step: float, lead: int) -> Group:
        legs = {link: self._streets.leg(link) for link in sorted(self._links)}
        _, first, last, _ = steady_runs(pace[None])
        corners = np.union1d(first, last)
        return Group(
            homes=self.homes,
            vehicles=self.vehicles,
            starts=self.starts,
            route=tuple(legs[link] for link in self._route.links.tolist() if link in legs),
            destination=self.destination,
            onward={leg.start: leg for leg in legs.values()},
            times=corners.astype(np.float64) * step,
            shares=np.append(0, np.cumsum(pace))[corners] / pace.sum(),
            safe_by=float((corners[-1] + lead) * step),
        )
