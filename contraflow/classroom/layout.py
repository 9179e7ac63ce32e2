"""Where the nodes of a small network go: source left, sink right, and as few crossings as can be found."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import csgraph

from ..model import Network
from ..model.arrays import Floats, Ints

_WIDTH, _HEIGHT = 780, 470
_MARGIN_X, _MARGIN_Y = 56, 62
_ROUNDS = 60
_CLEARANCE = 115.0
_TIDY = 1.0
_MOST_TO_NUDGE = 14
_NUDGES = 400


@dataclass(frozen=True, eq=False)
class Layout:
    points: np.ndarray
    """Per node, x + iy in the picture's pixels."""
    width: float
    height: float


def layout_of(network: Network, source: str, sink: str, depot: str) -> Layout:
    """Depends on which nodes are joined and not on the numbers, so editing those moves nothing."""
    ends = zip(network.tail.tolist(), network.head.tolist(), strict=True)
    arcs_per_road = Counter((min(pair), max(pair)) for pair in ends)
    roads = tuple(sorted((*pair, arcs > 2) for pair, arcs in arcs_per_road.items()))
    index = network.node_index
    return _layout(
        len(index), roads, index.get(source, 0), index.get(sink, len(index) - 1), index.get(depot, 0)
    )


@lru_cache(maxsize=128)
def _layout(
    size: int, roads: tuple[tuple[int, int, bool], ...], source: int, sink: int, depot: int
) -> Layout:
    """Each road is its two ends, and whether it is a bundle of parallel arcs that needs more room."""
    # More nodes get a larger sheet, which the page then shows smaller.
    zoom = max(1.0, (size / 8) ** 0.45)
    width, height = _WIDTH * zoom, _HEIGHT * zoom * min(zoom, 1.25)
    edges = np.array(roads)
    candidates = []
    for points in _stress_layouts(size, edges):
        axis = points[sink] - points[source]
        points = points * np.conj(axis or 1)
        if points[depot].imag > points[source].imag:
            points = np.conj(points)
        x = _spread(points.real, _MARGIN_X, width - _MARGIN_X, np.ptp(points.imag))
        y = _spread(points.imag, _MARGIN_Y, height - _MARGIN_Y, np.ptp(points.real))
        candidates.append(x + 1j * y)

    def cost(points: np.ndarray) -> float:
        return _clutter(points, edges) - _span(points, source, sink)

    best = min(candidates, key=cost)
    if size <= _MOST_TO_NUDGE and _clutter(best, edges) > _TIDY:
        best = _nudged(best, cost, width, height)
    return Layout(best, width, height)


def _nudged(
    points: np.ndarray, cost: Callable[[np.ndarray], float], width: float, height: float
) -> np.ndarray:
    """Stress knows nothing of labels, so a crowded drawing is improved by ever smaller random moves."""
    random, least = np.random.default_rng(0), cost(points)
    for reach in np.geomspace(width / 2, 10, _NUDGES):
        moved, node = points.copy(), random.integers(len(points))
        to = moved[node] + reach * complex(*random.normal(size=2))
        x, y = (
            min(max(to.real, _MARGIN_X), width - _MARGIN_X),
            min(max(to.imag, _MARGIN_Y), height - _MARGIN_Y),
        )
        moved[node] = complex(x, y)
        if (new := cost(moved)) < least:
            points, least = moved, new
    return points


def _stress_layouts(size: int, edges: Ints) -> np.ndarray:
    """Stress majorisation from many starts at once. Most also get their distances shaken, for variety."""
    joined = np.zeros((size, size))
    joined[edges[:, 0], edges[:, 1]] = 1 + 0.5 * edges[:, 2]
    hops = csgraph.shortest_path(joined, directed=False)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)

    random, starts = np.random.default_rng(0), int(np.clip(1000 // size, 3, 100))
    noise = random.normal(size=(starts, size, size)) * np.linspace(0, 0.3, starts)[:, None, None]
    wanted = weights * hops * np.exp(noise + noise.transpose(0, 2, 1))
    points = random.normal(size=(starts, size)) + 1j * random.normal(size=(starts, size))
    for _ in range(_ROUNDS):
        apart = points[:, :, None] - points[:, None, :]
        points = (wanted * apart / np.maximum(abs(apart), 1e-9)).sum(axis=2) @ inverse
    return points


def _spread(values: Floats, low: float, high: float, other_extent: float) -> Floats:
    # A flat drawing stays flat, or its round-off would be blown up to fill the sheet.
    extent = max(float(np.ptp(values)), 0.25 * other_extent, 1e-9)
    return (low + high) / 2 + (values - (values.min() + values.max()) / 2) * (high - low) / extent


def _span(points: np.ndarray, source: int, sink: int) -> float:
    return float((points[sink] - points[source]).real / max(np.ptp(points.real), 1))


def _clutter(points: np.ndarray, edges: Ints) -> float:
    """Counts crossings, nodes on other roads, crowded labels and roads too short to carry a label."""
    start, step = points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    length = np.maximum(abs(step), 1e-9)
    # Each node in the frame of each road: along it from 0 to `length`, and across it.
    local = (points[:, None] - start) * np.conj(step) / length
    distance = abs(local - np.clip(local.real, 0, length))
    roads = np.arange(len(edges))
    distance[edges[:, 0], roads] = distance[edges[:, 1], roads] = np.inf
    straddles = local.imag[edges[:, 0]] * local.imag[edges[:, 1]] < -1e-3
    middles = start + step / 2
    label_gaps = abs(middles[:, None] - middles)[np.triu_indices(len(edges), 1)]
    return float(
        0.8 * (straddles & straddles.T).sum()
        + 8 * (np.maximum(1 - distance / (_CLEARANCE + 60 * edges[:, 2]), 0) ** 2).sum()
        + 6 * (np.maximum(1 - label_gaps / 150, 0) ** 2).sum()
        + 8 * (np.maximum(1 - length / (240 + 200 * edges[:, 2]), 0) ** 2).sum()
        + length.std() / length.mean()
    )
