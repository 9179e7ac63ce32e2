"""Islands and other parts of a network that no road joins to the rest."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .arrays import Ints
from .errors import ScenarioError
from .network import Network
from .scenario import Scenario

_WHY = "as on an island or behind a barrier"


def parts_of(network: Network) -> Ints:
    """Per node, the number of its part. Direction is ignored, since a one-way road can be reversed."""
    count = len(network.nodes)
    graph = sparse.coo_array((np.ones(network.arc_count), (network.tail, network.head)), (count, count))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)


def check_connected(scenario: Scenario) -> None:
    """Raises if the danger area, safety and the depot lie on roads that never meet."""
    part = parts_of(scenario.network)
    danger, safe = part[scenario.source_nodes], part[scenario.safe_nodes]
    depot = part[scenario.depot_node]
    if len(safe) and not np.isin(danger, safe).any():
        if depot in danger:
            raise ScenarioError(
                "The safe area (sink) cannot be reached: its roads are not connected to the rest of the "
                f"network, {_WHY}. Move it to roads that join those of the danger area.",
                blames="safe",
            )
        raise ScenarioError(
            f"The roads of the danger area (source) are not connected to the rest of the network, {_WHY}, "
            "so the safe area (sink) cannot be reached. Ferries do not count as roads. Put the safe area "
            "and the depot on the same roads, or move the danger area.",
            blames="danger",
        )
    if depot not in danger:
        raise ScenarioError(
            "The responders' depot has no route into the danger area (source): its roads are not connected "
            f"to the rest of the network, {_WHY}. Move the depot.",
            blames="depot",
        )


def cut_off_note(scenario: Scenario) -> str | None:
    """A warning if some of the danger area has no road to safety, which one source would hide."""
    part = parts_of(scenario.network)
    cut_off = int((~np.isin(part[scenario.source_nodes], part[scenario.safe_nodes])).sum())
    if not cut_off:
        return None
    return (
        f"{cut_off:,} of the danger area's {len(scenario.source_nodes):,} junctions "
        f"{'is' if cut_off == 1 else 'are'} on roads that are not connected to the rest, {_WHY}. "
        "No plan gets anybody out from there."
    )
