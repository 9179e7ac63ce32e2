"""A local search for the neighbourhoods and their routes.

A draft comes from the plan's widest ways. Each step then gives one neighbourhood another route, splits one or
dissolves one, and lets the borders settle. The search is seeded and its effort is counted, not timed, so the
same plan always gets the same orders.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from contraflow.model.arrays import Floats, Ints

from ..budget import Budget
from ..kernels import division as kernels
from .routes import Offer, Route, Router
from .streets import Streets

MOST_GROUPS = 12
MOST_STEPS, MOST_WORK = 1700, 1.5e8
# Of this many first drafts, the best few are improved side by side, and then the best of those.
DRAFTS, STARTS = 8, 2
ROUTES_TRIED = 3
# In the score: the most that a step may lose, and up to which loss it is worth settling finely.
STEP_BACK, HOPEFUL = 0.02, 0.04

# What simplicity is worth, as shares of the evacuation time.
PER_GROUP, PER_FURTHER_GROUP, HANDFUL = 0.012, 0.02, 8
PER_STREET, FREE_STREETS = 0.003, 3
PER_DRIVE_TO_ROUTE = 0.15
"""For a mean drive to the route as long as `Streets.across`."""
PER_BORDER = 0.025
"""For a border about as long as the area is wide."""
PER_DRIVE = 0.15
"""For a mean drive as long as the evacuation. It keeps those who do not set the time from detours."""
PER_OVERFLOW, PER_LOST_HOME = 20.0, 2.0
# Fewer neighbourhoods than this save nothing: a large area needs some to be staged and named.
USUAL_GROUPS, HOMES_PER_GROUP = 4, 12


@dataclass(frozen=True, eq=False)
class Division:
    routes: list[Route]
    owner: Ints
    """Per home, its route."""
    fill: Floats
    """Per route and link, the share of the link's capacity that it takes."""
    time: float
    score: float


def divide(streets: Streets, budget: Budget) -> Division:
    """A home may be left with no way to its route, and a shelter overfull, if the search finds no better."""
    search = _Search(streets, budget)
    drafts = sorted((search.first() for _ in range(DRAFTS)), key=lambda each: each.score)
    starts = [
        search.improved(draft, 0.6 * (start + 1) / STARTS) for start, draft in enumerate(drafts[:STARTS])
    ]
    return search.improved(min(starts, key=lambda each: each.score), 1.0)


class _Search:
    def __init__(self, streets: Streets, budget: Budget) -> None:
        self._streets, self._ways, self._homes, self._budget = streets, streets.ways, streets.homes, budget
        self._random = np.random.default_rng(0)
        homes = streets.homes
        self._count, self._total = len(homes.vehicles), float(homes.vehicles.sum())
        self._every, self._share = np.arange(self._count), homes.vehicles / self._total
        self._border_from = np.repeat(self._every, np.diff(homes.first))
        self._beside = [each.tolist() for each in np.split(homes.beside, homes.first[1:-1])]
        self._borders = sparse.csr_array(
            (np.ones(len(homes.beside)), homes.beside, homes.first), (self._count,) * 2
        )
        self._border_price = PER_BORDER * math.sqrt(self._count) / max(len(homes.beside), 1) * 2
        self._usual = min(USUAL_GROUPS, max(1, len(np.unique(homes.junction)) // HOMES_PER_GROUP))
        self._router = Router(streets, self._random)
        self._most_steps = min(MOST_STEPS, 40 + 4 * len(self._ways.head))
        self._steps = self._work = 0

    def first(self) -> Division:
        """Some of the plan's own widest ways, each with the homes around its start that it has room for."""
        streets, per_vehicle, time = self._streets, self._ways.per_vehicle, self._streets.time
        fill = np.maximum(1 - 1.4 * streets.planned * per_vehicle / time, 0) * (per_vehicle > 0)
        spare, left, seeds, sizes = streets.room.copy(), self._total, [], []
        routes: list[Route] = []
        most = self._random.integers(HANDFUL - 1, MOST_GROUPS - 1)
        while not routes or (left > 0.02 * self._total and len(routes) < most):
            route, home, room = self._widest(
                self._every, max(left / 3, 0.05 * self._total), fill, spare, time, 3 * ROUTES_TRIED
            )
            size = min(max(room, 0.01 * self._total), left)
            fill[route.links] += size * self._router.per_vehicle(route.links) / time
            spare[self._ways.place[route.end]] -= size
            left -= size
            seeds.append(home)
            routes.append(route)
            sizes.append(size)
        # Each home goes to the nearest start, and head starts are tuned until the sizes are right.
        away = csgraph.dijkstra(self._borders, unweighted=True, indices=seeds).clip(0, 4 * self._count)
        wanted, head_start = np.array(sizes) / sum(sizes), np.zeros(len(routes))
        for turn in range(60):
            owner = (away - head_start[:, None]).argmin(axis=0)
            head_start += (
                (wanted - np.bincount(owner, self._share, len(routes))) * math.sqrt(self._count) * 0.96**turn
            )
        return self._settled(routes, owner, time, 4)

    def improved(self, now: Division, until: float) -> Division:
        """Searches until this share of the effort is spent, accepting less and less of a step back."""
        best, begun = now, self._spent
        while (spent := self._spent) < until:
            self._budget.check()
            self._steps += 1
            tried = self._settled(*self._changed(now), now.time, 4)
            if tried.score < now.score + HOPEFUL:
                tried = self._settled(tried.routes, tried.owner.copy(), tried.time, 7)
            if (
                tried.score
                < now.score + STEP_BACK * (until - spent) / (until - begun) * self._random.random()
            ):
                now = tried
                best = min(best, now, key=lambda each: each.score)
        return best

    @property
    def _spent(self) -> float:
        return max(self._steps / self._most_steps, self._work / MOST_WORK)

    def _changed(self, now: Division) -> tuple[list[Route], Ints]:
        """With one group rerouted; or with one dissolved, a new one added, or both."""
        routes, owner, draw = list(now.routes), now.owner.copy(), self._random.random()
        fill, vehicles = now.fill.sum(axis=0), self._homes.vehicles
        arriving = np.bincount(self._places(routes)[owner], vehicles, len(self._streets.room))
        spare, home = self._streets.room - arriving, self._home_to_help(now)
        reroutes, group = draw < 0.45, int(owner[home])
        if not reroutes:
            group = int(self._random.integers(len(routes)))
        members = np.flatnonzero(owner == group)
        if reroutes or len(routes) >= MOST_GROUPS or (draw > 0.72 and len(routes) > 1):
            fill = fill - now.fill[group]
            spare[self._ways.place[routes[group].end]] += vehicles[members].sum()
            if reroutes:
                routes[group] = self._widest(members, vehicles[members].sum(), fill, spare, now.time).route
                return routes, owner
            if not self._dissolve(owner, group) or draw > 0.95:
                return routes, owner
        seeds = self._every if self._random.random() < 0.6 else np.flatnonzero(now.owner == now.owner[home])
        if np.isinf(routes[now.owner[home]].drive[home]):
            seeds = np.array([home])
        route, home, _ = self._widest(seeds, 0.7 * self._total / (len(routes) + 1), fill, spare, now.time)
        self._split(owner, home, len(routes))
        return [*routes, route], owner

    def _places(self, routes: list[Route]) -> Ints:
        return self._ways.place[[route.end for route in routes]]

    def _home_to_help(self, now: Division) -> int:
        """Any home, but more likely one with no way to its route, or in a group that sets the time."""
        lost = np.isinf(np.array([route.drive for route in now.routes])[now.owner, self._every])
        fullest = now.fill.sum(axis=0)
        tight = now.fill @ (fullest >= 0.97 * fullest.max(initial=0)) > 0
        odds = np.cumsum(self._share * (1 + 2 * tight[now.owner]) + lost)
        return int(np.searchsorted(odds, self._random.random() * odds[-1]))

    def _split(self, owner: Ints, home: int, new: int) -> Ints:
        """Gives the homes around this one to a new group, with any that this cuts off from the rest."""
        left = set(np.flatnonzero(owner == owner[home]).tolist())
        taken = self._take(left, home, math.ceil(len(left) * self._random.uniform(0.1, 0.6)))
        pieces = []
        while left:
            pieces.append(self._take(left, min(left), self._count))
        members = np.array(sum(sorted(pieces, key=len)[:-1], taken))
        owner[members] = new
        return members

    def _take(self, left: set[int], home: int, most: int) -> list[int]:
        left.remove(home)
        taken = [home]
        for each in taken:
            if len(taken) >= most:
                break
            for other in self._beside[each]:
                if other in left:
                    left.remove(other)
                    taken.append(other)
                    if len(taken) >= most:
                        return taken
        return taken

    def _dissolve(self, owner: Ints, group: int) -> bool:
        """The groups around it grow into it. False if there are none."""
        beside = self._homes.beside
        while len(edge := np.flatnonzero((owner[self._border_from] == group) & (owner[beside] != group))):
            owner[self._border_from[edge]] = owner[beside[edge]]
        return not (owner == group).any()

    def _widest(
        self,
        homes: Ints,
        vehicles: float,
        fill: Floats,
        spare: Floats,
        time: float,
        tries: int = ROUTES_TRIED,
    ) -> Offer:
        self._work += (8 + 6 * tries) * len(fill)
        return self._router.widest(homes, vehicles, fill, spare, time, tries)

    def _costs(self, routes: list[Route], time: float) -> tuple[Floats, Floats]:
        """Per route and home, the drive (zero if there is no way), and what belonging to it costs."""
        drive, to_route = np.array([r.drive for r in routes]), np.array([r.to_route for r in routes])
        cost = self._share * (PER_DRIVE / time * drive + PER_DRIVE_TO_ROUTE / self._streets.across * to_route)
        lost = np.isinf(drive)
        drive[lost], cost[lost] = 0, PER_LOST_HOME
        return drive, cost

    def _longest(self, drive: Floats, owner: Ints) -> Floats:
        longest = np.zeros(len(drive))
        np.maximum.at(longest, owner, drive[owner, self._every])
        return longest

    def _settled(self, routes: list[Route], owner: Ints, time: float, squarings: int) -> Division:
        onward, place = np.array([r.onward for r in routes]), self._places(routes)
        drive, cost = self._costs(routes, time)
        longest = self._longest(drive, owner)[:, None]
        rate = self._homes.vehicles / np.maximum(time - np.maximum(drive, longest), 0.1 * time)
        prices = max(0.1, 1 - longest.mean() / time), self._border_price, PER_OVERFLOW / self._total
        # The farthest home decides how early its whole group has to have left.
        own_cost = cost + 0.1 / time * np.maximum(drive - 0.95 * longest, 0)
        given = self._ways, self._homes, owner, onward, rate, own_cost, place, self._streets.room
        self._work += kernels.settle(*given, prices, squarings)
        kept, owner = np.unique(owner, return_inverse=True)
        return self._judged([routes[group] for group in kept], owner)

    def _judged(self, routes: list[Route], owner: Ints) -> Division:
        ways, homes, room = self._ways, self._homes, self._streets.room
        onward = np.array([route.onward for route in routes])
        loads = kernels.loads_of(ways, homes.junction, owner, onward, homes.vehicles)
        longest = self._longest(self._costs(routes, 1.0)[0], owner)
        time = max(kernels.shared_time(loads, ways.per_vehicle, longest), 1e-9 * self._streets.across)
        arriving = np.bincount(self._places(routes)[owner], homes.vehicles, len(room))
        overflow = np.maximum(arriving - room, 0).sum() / self._total
        score = (
            math.log(time)
            + self._costs(routes, time)[1][owner, self._every].sum()
            + self._border_price * np.count_nonzero(owner[self._border_from] != owner[homes.beside]) / 2
            + PER_GROUP * (len(routes) if len(routes) >= self._usual else 3 * self._usual - 2 * len(routes))
            + (PER_FURTHER_GROUP - PER_GROUP) * max(0, len(routes) - HANDFUL)
            + PER_STREET * sum(max(0, route.streets - FREE_STREETS) for route in routes)
            + PER_OVERFLOW * overflow
        )
        fill = loads * ways.per_vehicle / np.maximum(time - longest, 1e-9 * time)[:, None]
        return Division(routes, owner, fill, time, score)
