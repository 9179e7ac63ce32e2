"""The shortest responders' path that no cut excludes."""

from dataclasses import dataclass

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .budget import Budget, Interrupted
from .kernels import routes
from .links import Links

SOURCE = 0
LABEL_BYTES = 150_000_000
MAX_WORK = 2_000_000


@dataclass
class Cut:
    weight: Floats
    limit: float
    before: Floats
    after: Floats


class PathSearch:
    def __init__(self, links: Links, budget: Budget) -> None:
        self._graph, self._depot, self._budget = links.graph, links.depot, budget
        self._open = links.drivable.copy()
        self._cuts: list[Cut] = []

    def add_cut(self, weight: Floats, limit: float) -> None:
        before = routes.distances(self._graph, self._open, weight, self._depot, False, limit)
        after = routes.distances(self._graph, self._open, weight, SOURCE, True, limit)
        routes.close_links(self._graph, self._open, weight, before, after, limit)
        self._cuts.append(Cut(weight, limit, before, after))

    def shortest(self) -> Ints | None:
        active: list[Cut] = []
        searches = {}
        while True:
            self._budget.check()
            path = self._search(active, searches)
            if path is None:
                return None
            broken = [
                cut
                for cut in self._cuts
                if cut.weight[path].sum() >= cut.limit and not any(cut is c for c in active)
            ]
            if not broken:
                return path
            active.append(broken[-1])

    def _search(self, cuts: list[Cut], to_go: dict) -> Ints | None:
        graph = self._graph
        nodes = len(graph.first) - 1
        weights = np.empty((len(graph.head), len(cuts)))
        for index, cut in enumerate(cuts):
            weights[:, index] = cut.weight
        runs = {}
        work = 30 * nodes
        while True:
            for backward in (False, True):
                start, goal = (SOURCE, self._depot) if backward else (self._depot, SOURCE)
                if backward not in runs:
                    if backward not in to_go:
                        to_go[backward] = routes.distances(
                            graph, self._open, graph.time, goal, not backward, np.inf
                        )
                    allowance = np.empty((nodes, len(cuts)))
                    for index, cut in enumerate(cuts):
                        allowance[:, index] = cut.limit - (cut.before if backward else cut.after)
                    size = LABEL_BYTES // (8 * (7 + len(cuts)))
                    labels = routes.Labels(
                        np.ones(2, np.int64),
                        np.empty(size, np.int64),
                        np.empty(size, np.int64),
                        np.empty(size, np.int64),
                        np.empty(size),
                        np.empty((size, len(cuts))),
                        np.empty(size, np.int64),
                        np.full(nodes, -1),
                        np.empty(size),
                        np.empty(size, np.int64),
                    )
                    labels.node[0], labels.length[0], labels.spent[0], labels.keys[0], labels.items[0] = (
                        start,
                        0,
                        0,
                        0,
                        0,
                    )
                    runs[backward] = (
                        routes.Problem(self._open, backward, goal, to_go[backward], weights, allowance),
                        labels,
                    )
                outcome = routes.extend_labels(graph, *runs[backward], work)
                if outcome >= 0:
                    path = routes.trace(runs[backward][1], outcome)
                    return path if backward else path[::-1].copy()
                if outcome == routes.EXHAUSTED:
                    return None
                if outcome == routes.FULL:
                    raise Interrupted("memory_limit")
            self._budget.check()
            work = min(2 * work, MAX_WORK)
