"""How much of the horizon a flow of vehicles really leaves each junction."""

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .compiler import kernel
from .contraction import Graph


@kernel
def mean_delays(
    graph: Graph, order: Ints, rate: Floats, vehicles: Floats, before: Floats, after: Floats
) -> None:
    """Raise, on the junctions in `order` (downstream first), the time until their stream is under way and
    the mean drive from there. Vehicles that live on the way fill in until the others have come.
    """
    idle = np.zeros(len(before))
    for position in range(len(order) - 1, -1, -1):
        node, leaving = order[position], 0.0
        for link in range(graph.first[node], graph.first[node + 1]):
            leaving += rate[link]
        if leaving:
            before[node] = max(before[node], (idle[node] - vehicles[node]) / leaving)
            for link in range(graph.first[node], graph.first[node + 1]):
                idle[graph.head[link]] += rate[link] * (before[node] + graph.time[link])
    for node in order:
        leaving = drive = 0.0
        for link in range(graph.first[node], graph.first[node + 1]):
            if rate[link]:
                leaving += rate[link]
                drive += rate[link] * (graph.time[link] + after[graph.head[link]])
        if leaving:
            after[node] = max(after[node], drive / leaving)
