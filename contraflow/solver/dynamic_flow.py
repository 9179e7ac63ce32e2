"""A maximum dynamic flow that follows changes of horizon and capacity."""

import copy
import math

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .budget import Budget
from .kernels import flow as kernels
from .kernels.contraction import Graph


class DynamicFlow:
    """Optimal for its horizon after every method. Starts empty, at horizon zero. In the units of `Links`."""

    def __init__(self, graph: Graph, capacity: Ints, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        nodes, links = len(graph.first) - 1, len(graph.head)
        self._state = kernels.State(
            capacity=capacity.copy(),
            rate=np.zeros(links, np.int64),
            cost=np.where(capacity > 0, graph.time, np.inf),
            potential=np.zeros(nodes),
            excess=np.zeros(nodes, np.int64),
        )
        self._scratch = kernels.Scratch(
            distance=np.full(nodes, np.inf),
            via=np.empty(nodes, np.int64),
            settled=np.empty(nodes, np.int64),
            keys=np.empty(links + 1),
            items=np.empty(links + 1, np.int64),
        )

    def copy(self) -> "DynamicFlow":
        twin = copy.copy(self)
        twin._state = kernels.State._make(array.copy() for array in self._state)
        return twin

    @property
    def rate(self) -> Ints:
        return self._state.rate

    @property
    def capacity(self) -> Ints:
        return self._state.capacity

    @property
    def horizon(self) -> float:
        return float(self._state.potential[1] - self._state.potential[0])

    @property
    def value(self) -> float:
        return kernels.totals(self._graph, self._state)[0]

    @property
    def evacuated(self) -> float:
        return kernels.totals(self._graph, self._state)[1]

    def prices(self) -> Floats:
        """Per link, the dual price of its capacity."""
        return kernels.link_prices(self._graph, self._state)

    def set_horizon(self, horizon: float) -> None:
        if not math.isclose(horizon, self.horizon, rel_tol=kernels.ROUND_OFF):
            self._slide(horizon, 0.0)

    def make_quickest(self, supply: float) -> bool:
        """Move to the least horizon that gets `supply` out. False if there is no way out."""
        return self._slide(0.0, supply) == kernels.DONE

    def distance_to(self, capacity: Ints) -> int:
        """A measure of the work that `set_capacities` would take."""
        return kernels.links_upset(self._graph, self._state, capacity)

    def set_capacities(self, capacity: Ints) -> None:
        kernels.set_capacities(self._graph, self._state, capacity)
        self._repair()

    def round_to_grain(self, grain: int) -> None:
        """Drop slivers of capacity. Rounding the rates with them nearly always leaves nothing to repair."""
        kernels.round_to_grain(self._graph, self._state, grain)
        self._repair()

    def _repair(self) -> None:
        while kernels.repair(self._graph, self._state, self._scratch) == kernels.UNFINISHED:
            self._budget.check()

    def _slide(self, horizon: float, supply: float) -> int:
        while True:
            outcome = kernels.slide(self._graph, self._state, self._scratch, float(horizon), float(supply))
            if outcome != kernels.UNFINISHED:
                return outcome
            self._budget.check()
