"""Times that no schedule beats: the quickest flow of some of the vehicles, as if they had one source."""

import math
from collections import deque

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..budget import Budget
from ..dynamic_flow import DynamicFlow
from ..links import GRAIN
from .net import START, Lanes, Net

REMEMBERED_FLOWS = 3


class Bound:
    """Counts the vehicles of each home that are not ready before its time in `since` (infinite: none).

    Full shelters are no way out, but their places come off the count.
    """

    def __init__(self, links: Net, since: Floats, full: Bools, budget: Budget) -> None:
        self._links, self._budget = links, budget
        graph, most = links.graph, links.all_lanes.most
        is_open_shelter = np.zeros(links.size, dtype=bool)
        is_open_shelter[links.shelters[~full]] = True
        sheltered = np.zeros(links.size, dtype=bool)
        sheltered[links.tail[is_open_shelter[graph.head] & (most > 0)]] = True
        counted = np.isfinite(since) & ~sheltered[links.homes]
        late = 1 - links.ready_before(since[counted])
        self.vehicles = float(links.vehicles[counted] @ late - links.places[full].sum())
        self.key, self.at_once = self.key_of(since, full), not since[counted].any()

        self.homes, self.full = counted, full
        time = graph.time.copy()
        time[links.home_links[counted]] = since[counted]
        self.graph = graph._replace(time=time)
        # Nobody need drive to a home that is among the first to start, nor start where no road leads out.
        first = np.zeros(links.size, dtype=bool)
        first[links.homes[counted & (since == since[counted].min(initial=0))]] = True
        self._matters = links.is_road & ~first[graph.head]
        total = 8 * float(most[links.is_road].sum()) or 1.0
        self.units = GRAIN * 10.0 ** min(math.floor(math.log10(2e18 / GRAIN / total)), 200)
        self.demand = self.vehicles * self.units
        self._whole = self._in_units(most)
        leaves = np.bincount(links.tail, (self._whole > 0) | np.isinf(most), links.size) > 0
        self._added = np.isinf(most) & (links.tail != START)
        self._added[links.home_links] = counted & leaves[links.homes]
        self._added[links.shelter_links[full]] = False
        self.may_use = self._added | self._matters
        self._unlimited = int(self._whole.sum()) + GRAIN
        self._recent: deque[DynamicFlow] = deque(maxlen=REMEMBERED_FLOWS)

    @staticmethod
    def key_of(since: Floats, full: Bools) -> bytes:
        return since.tobytes() + full.tobytes()

    def _in_units(self, rate: Floats, links: Ints | slice = slice(None)) -> Ints:
        grains = np.where(self._matters[links], rate[links], 0) * (self.units / GRAIN)
        return np.ceil(grains - 1e-6).astype(np.int64) * GRAIN

    def quickest(self, lanes: Lanes) -> DynamicFlow | None:
        """Repaired from the most similar recent flow. None if no vehicles count, or they have no way out.

        Closed lanes keep a sliver of capacity, so that their junctions' potentials make a strong cut.
        """
        if self.vehicles <= 1e-9 * self._links.vehicles.sum():
            return None
        capacity = np.minimum(self._in_units(lanes.most) + 1, self._whole)
        capacity[self._added] = self._unlimited
        if self._recent:
            flow = min(self._recent, key=lambda each: np.count_nonzero(each.capacity != capacity)).copy()
            flow.set_capacities(capacity)
        else:
            flow = DynamicFlow(self.graph, capacity, self._budget)
        if not flow.make_quickest(self.demand):
            return None
        self._recent.append(flow)
        return flow

    def roads_used(self, flow: DynamicFlow, lanes: Lanes) -> tuple[Floats, Bools]:
        """Per link, the flow's vehicles per tick, and whether they need reversed lanes."""
        rate = np.where((flow.rate > GRAIN // 2) & (lanes.most > 0), flow.rate, 0) / self.units
        rate[self._links.home_links] = rate[self._links.shelter_links] = 0
        return rate, rate > lanes.own * (1 + 1e-6)

    def cut(self, flow: DynamicFlow, if_saved: tuple[Lanes, Lanes]) -> tuple[Floats, float]:
        """Weights and a total, as shares of the vehicles: no more than their difference get out in time."""
        prices = flow.prices() / self.demand
        priced = np.flatnonzero(prices)
        weights, price, whole = np.zeros(len(prices)), prices[priced], self._whole[priced]
        for links, lanes in zip((priced, self.graph.twin[priced]), if_saved, strict=True):
            weights[links] += price * (whole - self._in_units(lanes.most, priced))
        return weights, float((whole * price).sum())
