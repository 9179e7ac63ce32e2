"""A plan with the same saved path and far fewer reversed lanes, for a little more time.

Choosing whole lanes is NP-hard, so this is a heuristic. It charges the flow for reversed lanes, at several
prices, then gives back the lanes that the best result can do without.
"""

import heapq
import threading
from collections.abc import Iterator

import numpy as np

from contraflow.model import Plan, Scenario, ScenarioError
from contraflow.model.arrays import Floats, Ints

from .budget import Budget, Interrupted
from .dynamic_flow import DynamicFlow
from .kernels.contraction import Graph
from .links import Links
from .posts.shortest import shortest_reversals

PRICE_STEPS = 7
REPRICINGS = 3
STARTS = 3
# Links copied and repaired while giving lanes back: a bound on the time that keeps results repeatable.
THINNING_WORK = 15_000_000


def fewest_reversals(
    scenario: Scenario, plan: Plan, *, slack: float = 0.01, stop: threading.Event | None = None
) -> Plan:
    """Reverse as few lane-kilometres as can be found within `plan`'s time × (1 + `slack`).

    Never reverses more than `plan` does. Where the network has no lengths, transit times stand in for them.
    Once `stop` is set, it returns `plan`.
    """
    if not 0 <= slack <= 10:
        raise ScenarioError(f"The slack on the time is {slack:g}. Use a share from 0 to 10, such as 0.01.")
    network = scenario.network
    length = network.time if np.isnan(network.length_m).any() else network.length_m

    def cost(each: Plan) -> float:
        return float(each.flow.reversed_lanes(scenario) @ length[list(each.reversed_arcs)])

    try:
        if not scenario.from_home:
            found = _for_one_source(scenario, plan, length, slack, Budget(stop=stop))
        else:
            found = shortest_reversals(
                scenario, plan, length, plan.quickest_time * (1 + slack), Budget(stop=stop)
            )
    except Interrupted:
        return plan
    return found if cost(found) < cost(plan) else plan


def _for_one_source(scenario: Scenario, plan: Plan, length: Floats, slack: float, budget: Budget) -> Plan:
    links, saved = Links(scenario), np.array(plan.saved_arcs, dtype=np.int64)
    lanes = _Lanes(links, saved, length)
    horizon = plan.quickest_time * links.ticks_per_time * (1 + slack + 1e-12)

    optimum = DynamicFlow(links.graph, lanes.most, budget)
    optimum.make_quickest(links.supply)
    starts = [optimum.rate, *_priced_flows(links, lanes, horizon)]
    by_cost = {lanes.total(rate): rate for rate in starts}
    budget.check()
    thinned = (_thinned(links, lanes, by_cost[cost], horizon) for cost in sorted(by_cost)[:STARTS])
    return links.plan(saved, min(thinned, key=lanes.total))


class _Lanes:
    """What the rates on links cost in reversed lanes times their length."""

    def __init__(self, links: Links, saved: Ints, length: Floats) -> None:
        scenario, network = links.scenario, links.scenario.network
        own, lent = links.saved_capacities(saved)
        self._links = links
        self.free, self.most = links.capacity_of(own, 0 * lent), links.capacity_of(own, lent)
        opposite = links.step_twin % network.arc_count
        self._own, self._lent = own[links.steps], lent[links.step_twin]
        self._lanes, self._length = scenario.lanes[opposite], length[opposite]
        one_lane = scenario.reverse_capacity[opposite] * links.units_per_capacity / self._lanes
        self._one_lane = np.maximum(one_lane, 1)

    def needed(self, rate: Ints) -> tuple[Ints, Floats, Ints, Ints]:
        """The links that need reversals, their cost, their capacity with just those, and with one fewer."""
        paying = np.flatnonzero(rate > self.free)
        steps, sizes = self._links.steps_of(paying)
        starts, own, one_lane = np.cumsum(sizes) - sizes, self._own[steps], self._one_lane[steps]
        beyond = np.repeat(rate[paying], sizes) - own
        count = np.maximum(np.ceil(beyond / one_lane - 1e-9), beyond > 0)
        cost = np.minimum(count, self._lanes[steps]) * self._length[steps]
        enough = own + np.minimum(np.rint(count * one_lane), self._lent[steps]).astype(np.int64)
        fewer = np.where(count > 0, own + np.rint((count - 1) * one_lane).astype(np.int64), 0)
        return (
            paying,
            np.add.reduceat(cost, starts),
            np.maximum(np.minimum.reduceat(enough, starts), rate[paying]),
            np.maximum.reduceat(fewer, starts),
        )

    def total(self, rate: Ints) -> float:
        return float(self.needed(rate)[1].sum())

    def capacity_for(self, rate: Ints) -> Ints:
        paying, _, enough, _ = self.needed(rate)
        capacity = self.free.copy()
        capacity[paying] = enough
        return capacity


def _priced_flows(links: Links, lanes: _Lanes, horizon: float) -> Iterator[Ints]:
    """Flows that are quick enough, found with a toll on reversed lanes that is bisected upwards."""
    graph = links.graph
    # Each link becomes two: its own lanes at 2l, and the reversed ones at 2l + 1.
    twin = np.column_stack([2 * graph.twin, 2 * graph.twin + 1]).ravel()
    capacity = np.column_stack([lanes.free, lanes.most - lanes.free]).ravel()
    paying, cost, _, _ = lanes.needed(lanes.most)
    if not cost.any():
        return
    full_slope = np.zeros(len(graph.head))
    full_slope[paying] = cost / (lanes.most - lanes.free)[paying]
    # At this price, reversing one ordinary link costs as much as the whole horizon.
    high = horizon / np.median(full_slope[full_slope > 0])
    low = high * 1e-6
    for _ in range(PRICE_STEPS):
        price, slope, quick_enough = np.sqrt(low * high), full_slope.copy(), False
        for _ in range(REPRICINGS):
            time = np.column_stack([graph.time, graph.time + price * slope]).ravel()
            tolled = Graph(2 * graph.first, np.repeat(graph.head, 2), twin, time, graph.terminals)
            flow = DynamicFlow(tolled, capacity, Budget())
            flow.set_horizon(horizon)
            rate = flow.rate[0::2] + flow.rate[1::2]
            value = float(rate[: graph.first[1]].sum())
            if value * horizon - (np.maximum(rate, 0) * graph.time).sum() < links.supply:
                break
            quick_enough = True
            yield rate
            # A lane that is only partly used costs as much as a full one.
            paying, cost, _, _ = lanes.needed(rate)
            slope[paying] = cost / (rate - lanes.free)[paying]
        low, high = (price, high) if quick_enough else (low, price)


def _thinned(links: Links, lanes: _Lanes, rate: Ints, horizon: float) -> Ints:
    """Give lanes back while the time allows, first those that cost least time per length."""
    flow = DynamicFlow(links.graph, lanes.capacity_for(rate), Budget())
    flow.set_horizon(horizon)
    queue = [(0.0, link) for link in lanes.needed(flow.rate)[0].tolist()]
    paying, cost, _, fewer = lanes.needed(flow.rate)
    for _ in range(max(30, THINNING_WORK // len(rate))):
        if not queue:
            break
        _, link = heapq.heappop(queue)
        position = np.flatnonzero(paying == link)
        if not len(position):
            continue
        trial, capacity = flow.copy(), flow.capacity.copy()
        capacity[link] = fewer[position[0]]
        trial.set_capacities(capacity)
        saving = cost.sum() - lanes.total(trial.rate)
        if trial.evacuated < links.supply or saving <= 0:
            continue
        loss = max(0.0, flow.evacuated - trial.evacuated) / saving
        if queue and loss > queue[0][0]:
            heapq.heappush(queue, (loss, link))
            continue
        flow = trial
        flow.set_capacities(lanes.capacity_for(flow.rate))
        paying, cost, _, fewer = lanes.needed(flow.rate)
        heapq.heappush(queue, (loss, link))
    flow.make_quickest(links.supply)
    return flow.rate
