"""The evacuation around one saved path after another, and the cuts that it yields."""

from collections import deque

import numpy as np

from contraflow.model import Plan
from contraflow.model.arrays import Floats, Ints

from ..dynamic_flow import DynamicFlow
from ..kernels.routes import distances
from ..links import GRAIN, Links

REMEMBERED_FLOWS = 8


class PathFlows:
    def __init__(self, links: Links, full: DynamicFlow) -> None:
        self._links, self._full = links, full.copy()
        self._twin = links.graph.twin
        self._along, self._against = links.capacity_if_saved
        self._lost_along = (links.capacity - self._along).astype(np.float64)
        self._lost_against = (links.capacity[self._twin] - self._against).astype(np.float64)
        self._recent: deque[DynamicFlow] = deque(maxlen=REMEMBERED_FLOWS)

    def around(self, path: Ints, horizon: float) -> DynamicFlow:
        """The maximum dynamic flow with the path saved, repaired from the most similar recent one.

        The path keeps a sliver of capacity. With none, its junctions would get arbitrary potentials, and its
        cut would exclude little else.
        """
        whole = self._links.capacity
        capacity = whole.copy()
        capacity[path], capacity[self._twin[path]] = self._along[path] + 1, self._against[path] + 1
        np.minimum(capacity, whole, out=capacity)
        nearest = min((self._full, *self._recent), key=lambda flow: flow.distance_to(capacity))
        nearest.set_horizon(horizon)
        flow = nearest.copy()
        flow.set_capacities(capacity)
        self._recent.append(flow)
        return flow

    def quickest(self, flow: DynamicFlow) -> DynamicFlow | None:
        """The quickest flow without the slivers of a flow from `around`, or None if there is no way out."""
        exact = flow.copy()
        exact.round_to_grain(GRAIN)
        return exact if exact.make_quickest(self._links.supply) else None

    def plan(self, path: Ints, quickest: DynamicFlow) -> Plan:
        return self._links.plan(self._links.arcs_of(path), quickest.rate)

    def cut(self, flow: DynamicFlow) -> tuple[Floats, float]:
        """Weights and a total: with any path saved, no more than their difference get out by the horizon."""
        prices = flow.prices()
        return self._weights(prices), float((self._links.capacity * prices).sum())

    def blockade(self, flow: DynamicFlow) -> tuple[Floats, float]:
        """For a path that cuts every way out: weights that a path must keep below the total to leave one."""
        graph = self._links.graph
        has_lanes = flow.capacity >= GRAIN
        inside = distances(graph, has_lanes, np.zeros(len(has_lanes)), 0, False, np.inf) == 0
        exits = (inside[graph.head[self._twin]] & ~inside[graph.head] & (self._links.capacity > 0)) * 1.0
        # Counting exits instead of capacity keeps this exact.
        closes_along, closes_against = self._along == 0, self._against == 0
        return exits * closes_along + exits[self._twin] * closes_against, float(exits.sum()) - 0.5

    def _weights(self, prices: Floats) -> Floats:
        return self._lost_along * prices + self._lost_against * prices[self._twin]
