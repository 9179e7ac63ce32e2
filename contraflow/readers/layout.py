"""Diagram positions for a network that has none."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..model import Network
from ..model.arrays import Floats

SMALL_NODES = 300
PIVOTS = 30
STRESS_ROUNDS = 200
DIAGRAM_WIDTH = 100.0


def with_positions(network: Network) -> Network:
    """The network itself if it has positions; otherwise the same arcs, laid out the same way each time."""
    if len(network.xy):
        return network
    return replace(network, xy=_positions(network))


@lru_cache(maxsize=4)
def _positions(network: Network) -> Floats:
    small = len(network.nodes) <= SMALL_NODES
    graph = _connected_graph(network, by_time=not small)
    points = _pivot_scaling(graph)
    # Nodes at the same distance from every pivot would hide each other.
    points += np.random.default_rng(0).normal(scale=0.15, size=points.shape)
    if small:
        points = _relax(points, csgraph.dijkstra(graph, directed=False))
    points -= points.min(axis=0)
    return (points * (DIAGRAM_WIDTH / float(points.max() or 1))).round(5)


def _connected_graph(network: Network, *, by_time: bool) -> sparse.csr_array:
    """One edge per pair of neighbours, typically 1 long, and edges that tie separate parts together."""
    size = len(network.nodes)
    lengths = np.ones(network.arc_count)
    if by_time and network.time.any():
        lengths = np.clip(network.time / np.median(network.time[network.time > 0]), 0.2, 30)
    pairs, first = np.unique(network.tail * size + network.head, return_index=True)
    graph = sparse.csr_array((lengths[first], np.divmod(pairs, size)), shape=(size, size))
    _, part = csgraph.connected_components(graph, directed=False)
    _, others = np.unique(part, return_index=True)
    ties = (np.full(len(others) - 1, 2.0), (others[1:], np.zeros_like(others[1:])))
    return graph + sparse.csr_array(ties, shape=(size, size))


def _pivot_scaling(graph: sparse.csr_array) -> Floats:
    """Classical scaling on the distances to a few far-apart nodes, so the cost is linear in the size."""
    rows = [csgraph.dijkstra(graph, directed=False, indices=0)]
    nearest = rows[0]
    for _ in range(min(PIVOTS, graph.shape[0])):
        rows.append(csgraph.dijkstra(graph, directed=False, indices=int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, axes = np.linalg.eigh(squares.T @ squares)
    points = squares @ axes[:, [-1, -2]]
    # Eigenvectors have no sign of their own: put the first node to the top left.
    points *= np.where(points[0] > 0, -1, 1) * [1, -1]
    return points * rows[1].max() / (np.ptp(points) or 1.0)


def _relax(points: Floats, distances: Floats) -> Floats:
    """Stress majorisation: moves the points until their distances resemble those in the graph."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(STRESS_ROUNDS):
        x, y = points.T
        pull = weights * distances / np.maximum(np.hypot(x[:, None] - x, y[:, None] - y), 1e-9)
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points
