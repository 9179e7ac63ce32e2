"""The quickest schedule, in whole layers of time, on a given set of links."""

import math

import numpy as np

from contraflow.model.arrays import Floats, Ints

from ..budget import Budget
from ..kernels import layers as kernels
from ..kernels import sweep
from ..kernels.contraction import group_by
from .layered import Layered, Runs
from .net import SAFETY, UNITS, Lanes, Net
from .support import Support, in_order

SPARE_LAYERS, MOST_ATTEMPTS = 1.2, 30


class Timetable:
    """Gets everyone out as early as the support allows."""

    def __init__(self, net: Net, lanes: Lanes, early: Floats, support: Support, set_up: float) -> None:
        """`early` is each link's capacity until `set_up`."""
        self._net, self._set_up = net, set_up
        room = np.zeros(net.size, np.int64)
        room[net.shelters], room[SAFETY] = net.room, kernels.UNLIMITED
        self._junctions, used, reverses = in_order(net, lanes, support)
        count = len(self._junctions)
        self.used, self._number = used, np.full(net.size, -1)
        self._number[self._junctions] = np.arange(count)
        tails = self._number[net.tail]
        self._out_first, self._arcs = group_by(np.maximum(tails, 0), used & (tails >= 0), count)
        self._tail, self._head = tails[self._arcs], self._number[net.graph.head[self._arcs]]
        self._late = np.where(reverses, lanes.most, lanes.own)[self._arcs]
        self._early = early[self._arcs] if set_up else self._late
        self._load = support.load[self._arcs]
        self._vehicles, self._room = net.supply[self._junctions], room[self._junctions]
        self.horizon = math.inf
        """In ticks, to the end of the last layer."""

    @property
    def size(self) -> int:
        return len(self._arcs)

    def solve(self, expected: float, layers: int, budget: Budget, patience: float) -> bool:
        """Cut the `expected` horizon into `layers`. False if it takes over `patience` calls of the kernel."""
        self._patience = patience
        if (self._number[self._net.homes] < 0).any():
            return False
        # Only a first schedule is sure to exist, and has to be found however late it ends.
        for attempt in range(MOST_ATTEMPTS if math.isinf(patience) else 2):
            expected *= SPARE_LAYERS**attempt
            if self._patience >= 0 and self._sweep(expected, layers, budget):
                return True
        return False

    def _sweep(self, expected: float, layers: int, budget: Budget) -> bool:
        self.step = expected / layers
        layers = int(layers * SPARE_LAYERS) + 2
        ways, homes = self._ways, self._homes = self._in_layers()
        self._is_branch, decider = kernels.find_core(ways)
        core, room, row = self._core(ways, decider)
        self._passed = np.empty((self.size, layers), np.int64)
        nodes, arcs = len(room), len(core.head)
        drained = np.full((3, nodes), -1)
        state = sweep.Progress(
            room,
            np.zeros((arcs, layers), np.int64),
            np.zeros((nodes, layers), np.int64),
            (self._load[self._core_arc >= 0] * self._net.units).astype(np.int64),
            drained[0],
            drained[1],
            drained[2],
            np.empty((nodes * layers + 2, sweep.COLUMNS), np.int64),
            np.zeros(1, np.int64),
        )
        kernels.drain_branches(ways, homes, self._is_branch, row, self._passed, state.stock)
        while (outcome := sweep.sweep(core, state, int(self._vehicles.sum()))) == sweep.PAUSED:
            budget.check()
            self._patience -= 1
            if self._patience < 0:
                return False
        if outcome != sweep.FINISHED:
            return False
        self._flow, self._layers = state.flow, int(state.layer[0]) + 1
        self.horizon = self._layers * self.step
        drained = state.last_drained[row]
        gone = kernels.share_gone(ways, homes, self._is_branch, self._passed, drained)
        self.share_gone = gone[self._number[self._net.homes]]
        """Per home, the share of its vehicles that plays no part in what holds up the last ones."""
        shelters = self._number[self._net.shelters]
        self.full_shelters = (shelters < 0) | (drained[shelters] < self._layers - 2)
        return True

    def _in_layers(self) -> tuple[kernels.Ways, kernels.Homes]:
        step, time = self.step, self._net.graph.time[self._arcs]
        lead, steps = kernels.set_clocks(self._out_first, self._head, time / step, self._load)
        early, late = (
            np.where(
                np.isinf(rate), kernels.UNLIMITED, np.minimum(rate * step * self._net.units, 2 * UNITS)
            ).astype(np.int64)
            for rate in (self._early, self._late)
        )
        opens = np.ceil(self._set_up / step + lead[self._tail]).astype(np.int64)
        in_first, in_arcs = group_by(self._head, np.ones(self.size, dtype=bool), len(lead))
        ways = kernels.Ways(
            self._out_first, in_first, in_arcs, self._tail, self._head, steps, early, late, opens
        )
        times, shares = self._net.curve
        return ways, kernels.Homes(self._vehicles, lead, times / step, shares)

    def _core(self, ways: kernels.Ways, decider: Ints) -> tuple[kernels.Ways, Ints, Ints]:
        """The junctions that decide, their room, and for every junction the row of its decider."""
        decides = (decider == np.arange(len(decider))) & ~self._is_branch
        row, count = (np.cumsum(decides) - 1)[decider], int(decides.sum())
        inside = decides[ways.tail]
        self._core_arc = np.where(inside, np.cumsum(inside) - 1, -1)
        tail, head = row[ways.tail[inside]], row[ways.head[inside]]
        out_first = np.searchsorted(tail, np.arange(count + 1))
        in_first, in_arcs = group_by(head, np.ones(len(head), dtype=bool), count)
        details = (each[inside] for each in (ways.steps, ways.early, ways.late, ways.opens))
        core = kernels.Ways._make((out_first, in_first, in_arcs, tail, head, *details))
        return core, self._room[decides], row

    def layered(self) -> Layered:
        """Spells the solution out. It can do so only once."""
        ways, homes, layers = self._ways, self._homes, self._layers
        counts = kernels.just_in_time(
            ways, homes, self._is_branch, self._core_arc, self._flow, self._passed, layers
        )
        del self._flow, self._passed
        link = np.append(self._arcs, -1 - self._junctions)
        return Layered(link, Runs.of(counts), ways, homes, self._room > 0, layers, self.step, self._net.units)
