"""Moves a schedule's queues from junctions to homes, with the same arrivals.

The model lets any number wait at a junction. On a road they would stand in everybody else's way.
"""

import numpy as np

from contraflow.model.arrays import Bools, Ints

from ..kernels.balancing import Traffic, balance, gain_at
from ..kernels.contraction import group_by
from ..kernels.layers import UNLIMITED, Ways

# In vehicles. A longer queue is likely to reach back to the junction before.
LONGEST_QUEUE = 20
# Work is rounds times junctions times layers.
MOST_WORK, FEWEST_ROUNDS = 4_000_000, 8


def without_queues(
    ways: Ways, moves: Ints, departures: Ints, at_home: Ints, is_safe: Bools, units: float
) -> tuple[Ints, Ints]:
    """The new moves and departures, per layer. No arc gets more than its peak."""
    gain = gain_at(ways, moves, departures)
    crowded = np.flatnonzero((np.cumsum(gain, axis=1).max(axis=1) > LONGEST_QUEUE * units) & ~is_safe)
    if not len(crowded):
        return moves, departures
    peak, rounds = moves.max(axis=1), max(MOST_WORK // gain.size, FEWEST_ROUNDS)
    ways = ways._replace(early=np.minimum(ways.early, peak), late=np.minimum(ways.late, peak))
    traffic = Traffic(moves.copy(), departures.copy(), at_home, np.zeros_like(gain))
    traffic.surplus[crowded] = gain[crowded]
    if balance(ways, traffic, rounds):
        return traffic.moves, traffic.departures
    # Some may have to wait after all, as for a lane that opens late.
    ways, order = _with_waiting(ways, crowded)
    waiting = np.zeros((len(crowded), moves.shape[1]), np.int64)
    traffic = traffic._replace(moves=np.vstack([traffic.moves, waiting])[order])
    if balance(ways, traffic, rounds):
        return traffic.moves[order < len(moves)], traffic.departures
    return moves, departures


def _with_waiting(ways: Ways, junctions: Ints) -> tuple[Ways, Ints]:
    """With an arc from each of these junctions to its next layer. Also returns the arcs' new order."""
    order = np.argsort(np.append(ways.tail, junctions), kind="stable")

    def per_arc(old: Ints, new: Ints | int) -> Ints:
        return np.append(old, np.broadcast_to(new, junctions.shape))[order]

    tail, head, count = per_arc(ways.tail, junctions), per_arc(ways.head, junctions), len(ways.out_first) - 1
    in_first, in_arcs = group_by(head, np.ones(len(head), dtype=bool), count)
    early, late = per_arc(ways.early, UNLIMITED), per_arc(ways.late, UNLIMITED)
    out_first, steps, opens = (
        np.searchsorted(tail, np.arange(count + 1)),
        per_arc(ways.steps, 1),
        per_arc(ways.opens, 0),
    )
    return Ways(out_first, in_first, in_arcs, tail, head, steps, early, late, opens), order
