"""Runs the label kernel: packs the cuts, finds it memory, and stops it in time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..budget import Budget, Interrupted
from ..kernels import labels as kernels
from ..kernels.contraction import Graph

SOURCE = 0
MAX_LABEL_BYTES = 400_000_000
WORK_PER_CALL = 3_000_000
_QUEUES = 4


class Resource(NamedTuple):
    """A path's weights must add up to less than `room`, counted in 2**bits parts of it."""

    weight: Floats
    least_before: Floats
    """Per junction, the least weight of a path to it from the depot."""
    room: float
    bits: int


class LabelSearch:
    def __init__(self, graph: Graph, depot: int, budget: Budget) -> None:
        self._graph, self._depot, self._budget = graph, depot, budget
        self._junctions = len(graph.first) - 1
        self._size = 1024 + self._junctions
        self.labels_made = 0

    def shortest(self, is_open: Bools, length_to_go: Floats, resources: Sequence[Resource]) -> Ints | None:
        """The links of the shortest path within all resources. `length_to_go` holds lower bounds."""
        if self._depot == SOURCE:
            return np.empty(0, np.int64)
        problem = kernels.Problem(is_open, length_to_go, *self._packed(resources))
        labels = self._two_ends(kernels.SPENT + len(problem.guards))
        while (
            outcome := kernels.extend_labels(self._graph, problem, labels, WORK_PER_CALL)
        ) != kernels.FINISHED:
            self._budget.check()
            if outcome == kernels.FULL:
                labels = self._grown(labels)
        self.labels_made += int(labels.counts[kernels.CREATED])
        return (
            None if labels.counts[kernels.BEST] == kernels.NO_PATH else kernels.best_path(self._graph, labels)
        )

    def _packed(self, resources: Sequence[Resource]) -> tuple[Ints, Ints, Ints]:
        guards: list[int] = []
        places, shift = [], 63
        for resource in resources:
            if shift + resource.bits >= 63:
                guards.append(0)
                shift = 0
            places.append((shift, len(guards) - 1))
            guards[-1] |= 1 << (shift + resource.bits)
            shift += resource.bits + 1
        weights = np.zeros((len(self._graph.head), len(guards)), np.int64)
        before = np.zeros((self._junctions, len(guards)), np.int64)
        for resource, (shift, word) in zip(resources, places, strict=True):
            kernels.pack(resource.weight, resource.room, resource.bits, shift, weights, word)
            kernels.pack(resource.least_before, resource.room, resource.bits, shift, before, word)
        return weights, before, np.array(guards, np.int64)

    def _storage(self, columns: int) -> tuple[Ints, Floats, Ints]:
        size = self._size = min(self._size, _most_labels(columns))
        return (
            np.empty((size, columns), np.int64),
            np.empty((_QUEUES, size)),
            np.empty((_QUEUES, size), np.int64),
        )

    def _two_ends(self, columns: int) -> kernels.Labels:
        counts = np.zeros(kernels.COUNTS, np.int64)
        counts[kernels.READY : kernels.READY + 2] = 1
        counts[kernels.CREATED], counts[kernels.BEST] = 2, kernels.NO_PATH
        rows, keys, items = self._storage(columns)
        rows[:2], keys[kernels.READY :, 0] = 0, 0.0
        rows[kernels.FORWARD, kernels.NODE] = self._depot
        items[kernels.READY :, 0] = kernels.FORWARD, kernels.BACKWARD
        last_settled, first_rival = np.full((2, 2, self._junctions), -1, np.int64)
        return kernels.Labels(counts, last_settled, first_rival, rows, keys, items)

    def _grown(self, labels: kernels.Labels) -> kernels.Labels:
        size, columns = labels.rows.shape
        if size >= _most_labels(columns):
            raise Interrupted("memory_limit")
        self._size = 4 * size
        rows, keys, items = self._storage(columns)
        rows[:size] = labels.rows
        for queue, count in enumerate(labels.counts[:_QUEUES]):
            keys[queue, :count], items[queue, :count] = (
                labels.keys[queue, :count],
                labels.items[queue, :count],
            )
        return labels._replace(rows=rows, keys=keys, items=items)


def _most_labels(columns: int) -> int:
    return max(2, MAX_LABEL_BYTES // (8 * (columns + 2 * _QUEUES)))
