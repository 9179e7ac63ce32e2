"""From the flow on links back to the flow on arcs."""

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .compiler import kernel


@kernel
def arc_rates(rate: Ints, step_start: Ints, steps: Ints, side_twin: Ints, own: Ints) -> Ints:
    """Per arc, its signed flow. A side's own lanes are filled before its twin is reversed."""
    rates = np.zeros(len(side_twin) // 2, np.int64)
    for link in range(len(rate)):
        if rate[link] > 0:
            for step in range(step_start[link], step_start[link + 1]):
                side = steps[step]
                if own[side] > 0:
                    rates[side] = min(rate[link], own[side])
                if rate[link] > own[side]:
                    rates[side_twin[side]] = own[side] - rate[link]
    return rates


@kernel
def prefer_forward(
    rates: Ints, own: Ints, out_first: Ints, out_arcs: Ints, tail: Ints, head: Ints, time: Floats
) -> None:
    """Move reversed flow to any parallel road of the same time that points the right way and has room."""
    for arc in range(len(rates)):
        if rates[arc] < 0:
            for position in range(out_first[head[arc]], out_first[head[arc] + 1]):
                other = out_arcs[position]
                if head[other] == tail[arc] and time[other] == time[arc] and rates[other] >= 0:
                    moved = min(-rates[arc], own[other] - rates[other])
                    rates[other] += moved
                    rates[arc] += moved
