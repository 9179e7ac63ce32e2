"""Posts: the junctions on reversed roads, where somebody has to stand."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy.spatial import KDTree

from .arrays import Floats, Ints
from .geometry import METRES_PER_DEGREE
from .network import Network
from .plan import Flow

# On a map, one crew covers junctions this close together.
POST_METRES = 30.0


@dataclass(frozen=True)
class Post:
    """A crew stands at `node` and covers `nodes`, which include it. Both index the network's nodes."""

    node: int
    nodes: tuple[int, ...]


def posts_of(network: Network, flow: Flow) -> tuple[Post, ...]:
    """Every end of a reversed arc belongs to one post. There are no more posts than `sites` in use."""
    arcs = list(flow.reversed_arcs)
    ends = np.unique(np.concatenate([network.tail[arcs], network.head[arcs]]))
    groups: dict[int, list[int]] = {}
    for node, site in zip(ends.tolist(), sites(network)[ends].tolist(), strict=True):
        groups.setdefault(site, []).append(node)
    if not (network.geographic and groups):
        return tuple(Post(nodes[0], tuple(nodes)) for nodes in groups.values())
    at = _metres(network)
    posts: list[list[int]] = []
    for nodes in sorted(groups.values(), key=len, reverse=True):
        stands = at[[post[0] for post in posts]]
        covered = np.linalg.norm(stands[:, None] - at[nodes], axis=2).max(axis=1) <= POST_METRES
        if covered.any():
            posts[covered.argmax()] += nodes
        else:
            posts.append(nodes)
    return tuple(
        sorted((Post(nodes[0], tuple(sorted(nodes))) for nodes in posts), key=lambda post: post.node)
    )


_sites: WeakKeyDictionary[Network, Ints] = WeakKeyDictionary()


def sites(network: Network) -> Ints:
    """Per node, the first node of its site: junctions that are all within `POST_METRES` of each other."""
    found = _sites.get(network)
    if found is None:
        found = _sites[network] = _group(network) if network.geographic else np.arange(len(network.nodes))
    return found


def _group(network: Network) -> Ints:
    at = _metres(network)
    pairs = KDTree(at).query_pairs(POST_METRES, output_type="ndarray")
    pairs = pairs[np.argsort(np.linalg.norm(at[pairs[:, 0]] - at[pairs[:, 1]], axis=1), kind="stable")]
    close = set(map(tuple, pairs.tolist()))
    site = list(range(len(at)))
    members: dict[int, list[int]] = {}
    for one, other in pairs.tolist():
        low, high = sorted((site[one], site[other]))
        ours, theirs = members.get(low, [low]), members.get(high, [high])
        if low != high and all((min(a, b), max(a, b)) in close for a in ours for b in theirs):
            members[low] = ours + theirs
            for node in theirs:
                site[node] = low
    return np.array(site)


def _metres(network: Network) -> Floats:
    return network.xy * METRES_PER_DEGREE * np.array([np.cos(np.radians(network.xy[:, 1].mean())), 1.0])
