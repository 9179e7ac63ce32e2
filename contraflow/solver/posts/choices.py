"""What can be reversed around one saved path, and what each reversal needs.

A choice is a set of tokens: posts, or the arcs themselves where it is their length that counts.
"""

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints
from contraflow.model.posts import sites

from ..homes.links import HomeLinks
from ..homes.net import Lanes
from ..kernels.purchase import Market
from ..links import GRAIN, runs
from .stretches import fragments, groups_of

Choice = frozenset[int]
LONGEST_STRETCH = 40


class Choices:
    def __init__(
        self, links: HomeLinks, saved: Ints, allowed: Bools, onward: Ints, lengths: Floats | None
    ) -> None:
        """Tokens are posts, or else arcs of these `lengths`. Only `allowed` arcs may be reversed."""
        self._links, self._network = links, links.scenario.network
        network = self._network
        capacity, reverse = links.capacities_around(saved)
        allowed = allowed & (reverse > 0)
        self._by_posts = lengths is None
        self._site = sites(network) if lengths is None else np.arange(len(network.nodes))
        self.price = np.ones(len(network.nodes)) if lengths is None else lengths
        self._ends = np.column_stack([self._site[network.head], self._site[network.tail]])
        if lengths is not None:
            self._ends = np.arange(network.arc_count)[:, None]

        steps = np.flatnonzero(np.append(allowed, False)[links.against])
        rows, usable, arcs = [], np.append(allowed, False)[links.against], links.against[steps]
        for _ in range(LONGEST_STRETCH):
            rows.append((np.repeat(steps, self._ends.shape[1]), self._ends[arcs].ravel()))
            usable[steps[~allowed[arcs]]] = False
            steps, arcs = steps[onward[arcs] >= 0], onward[arcs][onward[arcs] >= 0]
        usable[steps] = False
        step, token = (np.concatenate(each) for each in zip(*rows, strict=True))
        by_step, by_token = np.argsort(step, kind="stable"), np.argsort(token, kind="stable")
        self._first_step = np.searchsorted(token[by_token], np.arange(len(self.price) + 1))
        self._steps = step[by_token]
        self.none = links.lanes_from(capacity, 0 * reverse)
        lent = links.per_step(reverse, links.against) * usable
        first_need = np.searchsorted(step[by_step], np.arange(len(lent) + 1))
        self.market = Market(links.step_start, self.none.own_steps, lent, first_need, token[by_step])
        self.all = self.none._replace(most=links.narrowest(self.none.own_steps + lent))
        self._link = np.repeat(np.arange(len(links.tail)), np.diff(links.step_start))

    def cost(self, choice: Choice) -> float:
        return float(self.price[list(choice)].sum())

    def needed_by(self, steps: Ints) -> Choice:
        return frozenset(self.market.needs[runs(self.market.first_need, steps)[0]].tolist())

    def opened(self, choice: Choice) -> Ints:
        """The steps that have reversed lanes."""
        tokens = np.fromiter(choice, np.int64, len(choice))
        steps, held = np.unique(self._steps[runs(self._first_step, tokens)[0]], return_counts=True)
        needed = self.market.first_need[steps + 1] - self.market.first_need[steps]
        return steps[(held == needed) & (self.market.lent[steps] > 0)]

    def lanes(self, opened: Ints) -> Lanes:
        most, links = self.none.own.copy(), np.unique(self._link[opened])
        steps, sizes = self._links.steps_of(links)
        capacity = self.market.own[steps]
        capacity[np.searchsorted(steps, opened)] += self.market.lent[opened]
        most[links] = np.minimum.reduceat(capacity, np.cumsum(sizes) - sizes)
        return self.none._replace(most=most)

    def arcs(self, steps: Ints) -> Ints:
        return self._links.against[steps]

    def in_use(self, opened: Ints, rate: Ints, units: float) -> Ints:
        """The steps on which a flow needs the reversed lanes."""
        return opened[rate[self._link[opened]] > self.market.own[opened] * units * (1 + 1e-6) + 2 * GRAIN]

    def whole(self, steps: Ints) -> Ints:
        """Without the fragments."""
        if not self._by_posts:
            return steps
        return steps[~np.isin(self.arcs(steps), fragments(self._network, self.arcs(steps)))]

    def pieces(self, steps: Ints) -> list[Ints]:
        """What could be given up: each corridor, and each of their ends."""
        arcs = self.arcs(steps)
        group = groups_of(self._network, arcs, self._site)
        ends = self._site[np.append(self._network.tail[arcs], self._network.head[arcs])]
        _, place, meeting = np.unique(ends, return_inverse=True, return_counts=True)
        is_tip = (meeting[place] == 1).reshape(2, -1).any(axis=0) & (np.bincount(group)[group] > 1)
        return [steps[group == each] for each in np.unique(group)] + list(steps[is_tip][:, None])
