"""The roads where one more lane would save the most time."""

import threading
from dataclasses import replace

import numpy as np

from contraflow.model import Bottleneck, Plan, Scenario
from contraflow.model.arrays import Ints

from .budget import Budget
from .dynamic_flow import DynamicFlow
from .homes.one_home import as_last_out
from .links import Links
from .quickest import plan_for_path

CANDIDATES = 60
LEAST_SAVING = 1e-7
# Two schedules for the same roads can differ by this share.
SCHEDULE_NOISE = 0.007


def bottlenecks(
    scenario: Scenario, plan: Plan, *, count: int = 5, stop: threading.Event | None = None
) -> tuple[Bottleneck, ...]:
    """Up to `count` separate stretches, greatest saving first, each widened alone with the same path saved.

    A stretch is as long as its street stays full, since widening less only moves the queue along it.
    Once `stop` is set, it returns those found so far.
    """
    # From home, stretches come from the homes that set the time, taken as one source.
    paper = as_last_out(scenario, plan) if scenario.from_home else scenario
    if paper is None:
        return ()
    least = SCHEDULE_NOISE * plan.quickest_time * scenario.from_home
    roads, tried = _Roads(paper, plan), 0
    trials = roads.trials(across_streets=False) or roads.trials(across_streets=True)
    found: list[Bottleneck] = []
    for _, arcs in sorted(trials):
        if len(found) >= count or (scenario.from_home and tried > count) or (stop and stop.is_set()):
            break
        if all(set(arcs).isdisjoint(other.arcs) for other in found):
            tried += 1
            wider = plan_for_path(_with_extra_lane(scenario, arcs), plan.saved_arcs)
            if wider and (saving := plan.quickest_time - wider.quickest_time) > least:
                found.append(Bottleneck(arcs, wider.quickest_time, saving))
    return tuple(sorted(found, key=lambda each: each.quickest_time))


def _with_extra_lane(scenario: Scenario, arcs: tuple[int, ...]) -> Scenario:
    capacity, lanes = scenario.capacity.copy(), scenario.lanes.copy()
    capacity[list(arcs)] *= 1 + 1 / lanes[list(arcs)]
    lanes[list(arcs)] += 1
    network = replace(scenario.network, capacity=capacity, lanes=lanes)
    return replace(scenario.with_its_incident(), network=network, lane_counts=())


class _Roads:
    """The plan's flow on links, and what each link would carry with one more lane."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        links = self._links = Links(scenario)
        own, lent = links.saved_capacities(np.array(plan.saved_arcs, dtype=np.int64))
        self._flow = DynamicFlow(links.graph, links.capacity_of(own, lent), Budget())
        self._flow.make_quickest(links.supply)

        # The new lane goes on the arc that points the evacuees' way, or else on the one that they reverse.
        along = own[links.steps] > 0
        self._arc = np.where(along, links.steps, links.step_twin) % scenario.network.arc_count
        capacity = np.where(along, scenario.capacity[self._arc], scenario.reverse_capacity[self._arc])
        one_lane = (capacity / scenario.lanes[self._arc] * links.units_per_capacity).astype(np.int64)
        self._step_capacity = own[links.steps] + lent[links.step_twin]
        self._wider = np.minimum.reduceat(self._step_capacity + one_lane, links.step_start[:-1])
        self._lane = self._wider - self._flow.capacity

    def trials(self, *, across_streets: bool) -> list[tuple[float, tuple[int, ...]]]:
        """(horizon, arcs that need the lane) for each stretch that helps."""
        worth = self._flow.prices() * self._lane * (self._flow.rate > 0)
        stretches = dict.fromkeys(
            self._stretch(link, across_streets)
            for link in np.argsort(-worth)[: np.count_nonzero(worth)].tolist()
        )
        trials = []
        for stretch in map(np.array, list(stretches)[:CANDIDATES]):
            flow = self._flow.copy()
            capacity = flow.capacity.copy()
            capacity[stretch] = self._wider[stretch]
            flow.set_capacities(capacity)
            flow.make_quickest(self._links.supply)
            if flow.horizon < self._flow.horizon * (1 - LEAST_SAVING):
                trials.append((flow.horizon, self._arcs_in_need(stretch, flow.rate)))
        return trials

    def _arcs_in_need(self, stretch: Ints, rate: Ints) -> tuple[int, ...]:
        steps, sizes = self._links.steps_of(stretch)
        over = np.flatnonzero(np.repeat(rate[stretch], sizes) > self._step_capacity[steps])
        return tuple(self._arc[steps[over[0] : over[-1] + 1]].tolist())

    def _stretch(self, link: int, across_streets: bool) -> tuple[int, ...]:
        """The links before and after this one, along the main stream, that have no lane to spare."""
        graph, rate = self._links.graph, self._flow.rate
        streets = self._streets(link)
        stretch = [link]
        for downstream in (True, False):
            while True:
                node = graph.head[stretch[-1] if downstream else graph.twin[stretch[0]]]
                if node < graph.terminals:
                    break
                leaving = np.arange(graph.first[node], graph.first[node + 1])
                options = leaving if downstream else graph.twin[leaving]
                onward = int(options[rate[options].argmax()])
                full = self._flow.capacity[onward] - rate[onward] < self._lane[link]
                names = self._streets(onward)
                same_street = across_streets or not names or names & streets
                if not (full and same_street) or onward in stretch:
                    break
                stretch.insert(len(stretch) if downstream else 0, onward)
        return tuple(stretch)

    def _streets(self, link: int) -> set[str]:
        start = self._links.step_start
        return set(self._links.scenario.network.street[self._arc[start[link] : start[link + 1]]]) - {""}
