"""A small town on which one source misleads: its promise, the bound from sets of homes, and a schedule."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from ..model import Flow, Plan, Scenario, decompose
from ..reports.words import number, percent
from ..solver import plan_for_path, quickest_contraflow
from .examples import roads
from .lesson import path_name, simple_paths, slower

HOMES = ("s", "a", "b")
VEHICLES = (44, 12, 16)
MOST_AT_HOME = 999
_TOWN = roads(1, ("sa", 1, 3, 1), ("at", 4, 2, 1), ("sb", 1, 1, 2), ("bt", 1, 4, 2), ("dt", 1, 0, 1))


@dataclass(frozen=True)
class Group:
    """A set S of homes as one source, with only their own vehicles. T(S) is its flow's time."""

    homes: tuple[str, ...]
    scenario: Scenario
    flow: Flow


@dataclass(frozen=True)
class Route:
    """A saved path to the incident, and what follows from it."""

    name: str
    plan: Plan
    """From home, with a schedule."""
    groups: tuple[Group, ...]
    """Every set of homes, ending with that of all."""

    @property
    def one_source(self) -> Group:
        return self.groups[-1]

    @property
    def binding(self) -> Group:
        return max(self.groups, key=lambda group: group.flow.horizon)

    @property
    def bound(self) -> float:
        return self.binding.flow.horizon


@dataclass(frozen=True)
class Case:
    scenario: Scenario
    homes: dict[str, int]
    routes: tuple[Route, ...]
    """By rising length."""

    @property
    def promised(self) -> Route:
        """The quickest, if one source is believed."""
        return min(self.routes, key=lambda route: round(route.one_source.flow.horizon, 9))

    @property
    def best(self) -> Route:
        return min(self.routes, key=lambda route: round(route.bound, 9))


def study_homes(vehicles: Sequence[int] = VEHICLES) -> Case:
    town, homes = _TOWN.scenario(), dict(zip(HOMES, vehicles, strict=True))
    scenario = Scenario(town.network, homes=homes, incident=_TOWN.source, sinks=town.sinks, depot=town.depot)

    def group(members: tuple[str, ...], saved: tuple[int, ...]) -> Group:
        supply = sum(homes[home] for home in members)
        merged = Scenario(
            town.network,
            sources=members,
            sinks=town.sinks,
            depot=town.depot,
            supply=supply,
            closed_arcs=saved,
        )
        return Group(members, merged, quickest_contraflow(merged))

    sets = [members for size in range(len(HOMES)) for members in combinations(HOMES, size + 1)]
    plans = filter(None, (plan_for_path(scenario, path) for path in simple_paths(town)))
    routes = (
        Route(
            path_name(scenario, plan.saved_arcs), plan, tuple(group(each, plan.saved_arcs) for each in sets)
        )
        for plan in sorted(plans, key=lambda plan: plan.path_length)
    )
    return Case(scenario, homes, tuple(routes))


def starting_places(group: Group) -> dict[str, float]:
    """How many vehicles the repeated flow sends from each of the merged homes."""
    starts: dict[str, float] = defaultdict(float)
    for chain in decompose(group.scenario, group.flow):
        starts[group.scenario.network.nodes[chain.nodes[0]]] += chain.rate * (group.flow.horizon - chain.time)
    return starts


def set_name(group: Group) -> str:
    return f"{{{', '.join(group.homes)}}}"


def promise_sentence(case: Case) -> str:
    route = case.promised
    time = route.one_source.flow.horizon
    promise = f"One source saves {route.name} and promises that all are safe at time {number(time)}."
    if not slower(route.bound, time):
        return f"{promise} With these numbers that holds: every home keeps up with the exits."
    return f"{promise} From their own homes, with that path saved, they need at least {number(route.bound)}."


def group_sentence(route: Route, group: Group) -> str:
    need = (
        f"With {route.name} saved, the {number(group.scenario.supply)} vehicles of {set_name(group)} need "
        f"{number(group.flow.horizon)}, even if nobody else is on the roads."
    )
    if slower(route.bound, group.flow.horizon):
        return f"{need} {set_name(route.binding)} needs longer."
    return f"{need} No set needs longer, so this is the bound."


def schedule_sentence(case: Case, route: Route) -> str:
    time, best, promised = route.plan.quickest_time, case.best, case.promised
    above = f"within {percent(1 - route.bound / time)} of" if slower(time, route.bound) else "exactly at"
    words = f"Saving {route.name}, the schedule ends at {number(time)}, {above} the bound."
    if slower(promised.bound, best.plan.quickest_time):
        return f"{words} One source chose the slower path: {best.name} beats {promised.name}."
    return words
