"""Whether a network's buildings are complete enough to say where people live."""

import numpy as np
from numpy.typing import ArrayLike

from .network import Network

WELL_COVERED = 0.75
# A street with fewer has a few landmarks on the map, not its houses.
_LEAST_PER_KM = 10.0
_HOME_STREETS = ("residential", "living_street")


def building_coverage(network: Network, nodes: ArrayLike) -> float:
    """The share of the residential streets at these junctions, by length, that have their buildings mapped.

    Where no street is residential, all count.
    """
    if not network.buildings.any():
        return 0.0
    count, metres = len(network.nodes), np.nan_to_num(network.length_m)
    ends = np.sort([network.tail, network.head], axis=0)
    _, streets = np.unique(ends[0] * count + ends[1], return_index=True)
    ends, metres = ends[:, streets], metres[streets]
    # A junction's buildings stand along the nearer half of each of its streets.
    frontage_km = np.bincount(ends.ravel(), np.tile(metres, 2), count) / 2000
    is_mapped = (network.buildings[ends].sum(axis=0) / _LEAST_PER_KM) >= frontage_km[ends].sum(axis=0)
    weight = metres * np.isin(ends, nodes).sum(axis=0)
    residential = weight * np.isin(network.road_class[streets], _HOME_STREETS)
    weight = residential if residential.any() else weight
    return float(np.average(is_mapped, weights=weight)) if weight.any() else 0.0


def buildings_cover(network: Network, nodes: ArrayLike) -> bool:
    """Whether people at these junctions (indices) are better spread over buildings than along streets."""
    return building_coverage(network, nodes) >= WELL_COVERED
