"""The shortest responders' path that no cut excludes."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..budget import Budget, Interrupted
from ..kernels import routes
from ..kernels.contraction import Graph
from ..kernels.labels import MAX_BITS, bits_needed
from .label_search import SOURCE, LabelSearch, Resource

# A cut this coarse adds few labels, so it is used however narrowly it excludes a path.
CHEAP_BITS = 4
# Effort is labels per link. Past the first figure a search is hard; the second pays for new length bounds.
HARD_EFFORT, REFRESH_EFFORT = 2.0, 2.0
LEAST_LINKS = 1000
MAX_CUT_BYTES = 200_000_000


class Streets(Protocol):
    """A path runs on drivable links from the depot to junction 0."""

    graph: Graph
    depot: int
    drivable: Bools


@dataclass(eq=False)
class _Cut:
    """A path that is quicker than T has detours that add up to less than `total - demand / T`."""

    detour: Floats
    least_before: Floats
    total: float
    demand: float
    room: float


class PathSearch:
    """Holds the cuts. The label search gets only those it needs, and as coarsely as will do."""

    def __init__(self, links: Streets, budget: Budget) -> None:
        self._graph, self._depot, self._budget = links.graph, links.depot, budget
        self._labels = LabelSearch(links.graph, links.depot, budget)
        self._open = links.drivable.copy()
        self._cuts: list[_Cut] = []
        self._bits: dict[_Cut, int] = {}
        self._length_to_go = np.zeros((2, len(links.graph.first) - 1))
        self._refresh_at = 0.0
        self.hard = False
        """Whether the search has taken enough labels to be worth a looser, quicker way of working."""

    def shortest(self, leeway: float = 0.0) -> Ints | None:
        """A path no longer than any that satisfies all cuts, or None if there are none.

        Once the search is `hard`, the path may itself break cuts by less than `leeway`.
        """
        while True:
            self._budget.check()
            effort = self._labels.labels_made / max(len(self._open), LEAST_LINKS)
            if leeway and not self.hard and effort > HARD_EFFORT:
                self.hard = True
                self._bits.clear()
            if self._cuts and effort >= self._refresh_at:
                self._length_to_go = np.stack(
                    [self._distances(self._graph.time, backward) for backward in (True, False)]
                )
                self._refresh_at = effort + REFRESH_EFFORT
            resources = [Resource(c.detour, c.least_before, c.room, bits) for c, bits in self._bits.items()]
            path = self._labels.shortest(self._open, self._length_to_go, resources)
            if path is None or not self._use_a_cut_against(path, leeway * self.hard):
                return path

    def lightest(self, weight: Floats) -> Ints | None:
        """A path of least weight, to within a small share of its length. Cuts play no part."""
        time = self._graph.time
        blend = np.rint(time + weight * (time.sum() / (weight.max() or 1.0)))
        search = LabelSearch(self._graph._replace(time=blend), self._depot, self._budget)
        return search.shortest(self._open, np.zeros_like(self._length_to_go), [])

    def exclude(self, path: Ints, weight: Floats, total: float, demand: float, horizon: float) -> None:
        """Add the cut `Σ weight < total - demand / horizon`, which `path` breaks."""
        limit = total - demand / horizon
        to_go = self._distances(weight, backward=True, limit=limit)
        least = to_go[self._depot]
        if least >= limit:
            self._open[:] = False
            return
        detour = routes.detours(self._graph, self._open, weight, to_go)
        before = self._distances(detour, backward=False, limit=limit - least)
        self._cuts.append(_Cut(detour, before, total - least, demand, limit - least))
        routes.close_links(self._graph, self._open, detour, before, limit - least)
        if self._open[path].all() and not self._use_a_cut_against(path, 0.0):
            # Round-off has let the path through its own cut. Forbid just that path.
            alone = np.zeros(len(weight))
            alone[path] = 1
            self.exclude(path, alone, len(path) - 0.5, 0.0, math.inf)
        self._forget_oldest_cut()

    def lower_horizon(self, horizon: float) -> None:
        # Every cut in use multiplies the labels, so each has to earn its place again.
        self._bits.clear()
        for cut in self._cuts:
            cut.room = cut.total - cut.demand / horizon
            routes.close_links(self._graph, self._open, cut.detour, cut.least_before, cut.room)

    def least_time(self) -> float:
        """No path is quicker than this, unless it is no quicker than the current horizon."""
        return max((cut.demand / cut.total for cut in self._cuts), default=0.0)

    def _distances(self, weight: Floats, backward: bool, limit: float = math.inf) -> Floats:
        origin = SOURCE if backward else self._depot
        return routes.distances(self._graph, self._open, weight, origin, backward, limit)

    def _use_a_cut_against(self, path: Ints, leeway: float) -> bool:
        """Bring in, or refine, the cut that excludes the path with the fewest bits."""
        choice, fewest = None, MAX_BITS
        for cut in self._cuts:
            detours = cut.detour[path]
            if (excess := detours.sum() - cut.room) >= 0:
                bits = bits_needed(detours, cut.room)
                if 0 <= bits <= fewest and (excess >= leeway or bits <= CHEAP_BITS):
                    choice, fewest = cut, bits
        if choice is not None:
            # One bit to spare also catches the path's close relatives.
            self._bits[choice] = max(self._bits.get(choice, 0), fewest + 1)
        return choice is not None

    def _forget_oldest_cut(self) -> None:
        newest = self._cuts[-1]
        if len(self._cuts) * (newest.detour.nbytes + newest.least_before.nbytes) > MAX_CUT_BYTES:
            unused = next((cut for cut in self._cuts if cut not in self._bits), None)
            if unused is None:
                raise Interrupted("memory_limit")
            self._cuts.remove(unused)
