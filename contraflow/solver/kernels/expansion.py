"""From the flow on links back to the flow on arcs."""

import numpy as np

from contraflow.model.arrays import Floats, Ints

from .compiler import kernel


@kernel
def arc_rates(
    rate: Ints, step_start: Ints, steps: Ints, side_twin: Ints, own: Ints,
    out_first: Ints, out_arcs: Ints, tail: Ints, head: Ints, time: Floats,
) -> Ints:  # fmt: skip
    """Per arc, its signed flow. Lanes that point the right way are filled before any is reversed."""
    rates = np.zeros(len(tail), np.int64)
    reversed_arcs, count = np.empty(len(tail), np.int64), 0
    for link in range(len(rate)):
        if rate[link] > 0:
            for step in range(step_start[link], step_start[link + 1]):
                side = steps[step]
                if own[side] > 0:
                    rates[side] = min(rate[link], own[side])
                if rate[link] > own[side]:
                    rates[side_twin[side]] = own[side] - rate[link]
                    reversed_arcs[count], count = side_twin[side], count + 1
    # A parallel road of the same time is another link, and may still have room.
    for arc in reversed_arcs[:count]:
        for position in range(out_first[head[arc]], out_first[head[arc] + 1]):
            other = out_arcs[position]
            if head[other] == tail[arc] and time[other] == time[arc] and rates[other] >= 0:
                moved = min(-rates[arc], own[other] - rates[other])
                rates[other] += moved
                rates[arc] += moved
    return rates
