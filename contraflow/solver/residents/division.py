"""A local search for the neighbourhoods and their routes.

Each step gives one neighbourhood another route, splits one or dissolves one, and then lets the borders
settle. It is seeded and its effort is counted, not timed, so the same plan always gets the same orders.
"""

import math
from dataclasses import dataclass

import numpy as np

from contraflow.model.arrays import Floats, Ints

from ..budget import Budget
from ..kernels import division as kernels
from .streets import Streets

MOST_GROUPS = 12
MOST_STEPS, MOST_WORK = 1400, 1.5e8
STARTS = 3

# What simplicity is worth, as shares of the evacuation time.
PER_GROUP, PER_FURTHER_GROUP, HANDFUL = 0.012, 0.03, 8
PER_STREET, FREE_STREETS = 0.003, 3
PER_DRIVE_TO_ROUTE = 0.15
"""For a mean drive to the route as long as `Streets.across`."""
PER_BORDER = 0.02
"""For a border about as long as the area is wide."""
PER_DRIVE = 0.15
"""For a mean drive as long as the evacuation. It keeps those who do not set the time from detours."""
PER_OVERFLOW, PER_LOST_HOME = 20.0, 2.0
# Fewer neighbourhoods than this save nothing: a large area needs some to be staged and named.
USUAL_GROUPS, HOMES_PER_GROUP = 4, 12


@dataclass(frozen=True, eq=False)
class Route:
    links: Ints
    end: int
    streets: int
    onward: Ints
    to_route: Floats
    drive: Floats

    @classmethod
    def along(cls, streets: Streets, links: Ints, end: int, names: int = 0) -> "Route":
        return cls(
            links, end, names, *kernels.ways_to_route(streets.ways, links, end, streets.homes.junction)
        )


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
    starts = [search.improved(search.first(), 0.5 * (start + 1) / STARTS) for start in range(STARTS)]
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
        self._border_price = PER_BORDER * math.sqrt(self._count) / max(len(homes.beside), 1) * 2
        self._usual = min(USUAL_GROUPS, max(1, len(np.unique(homes.junction)) // HOMES_PER_GROUP))
        self._plain_cost = self._ways.time * np.where(streets.in_plan, 1.0, 1.25) + 1e-9 * streets.across
        self._plain_cost += 0.5 * streets.across * streets.adds_crossing
        self._most_steps = min(MOST_STEPS, 40 + 4 * len(self._ways.head))
        self._steps = self._work = 0

    def first(self) -> Division:
        seed = int(self._random.integers(self._count))
        route = self._route(self._plain_cost, seed, np.zeros(len(self._streets.room)))
        return self._judged([route], np.zeros(self._count, np.int64))

    def improved(self, now: Division, until: float) -> Division:
        """Searches until this share of the effort is spent, accepting less and less of a step back."""
        best, begun = now, self._spent
        while (spent := self._spent) < until:
            self._budget.check()
            self._steps += 1
            tried = self._settled(*self._changed(now), now.time)
            if tried.score < now.score + 0.012 * (until - spent) / (until - begun) * self._random.random():
                now = tried
                best = min(best, now, key=lambda each: each.score)
        return best

    @property
    def _spent(self) -> float:
        return max(self._steps / self._most_steps, self._work / MOST_WORK)

    def _changed(self, now: Division) -> tuple[list[Route], Ints]:
        routes, owner, draw = list(now.routes), now.owner.copy(), self._random.random()
        home, fill = self._home_to_help(now), now.fill.copy()
        if draw < 0.45:
            group = int(owner[home])
            fill[group] = 0
            routes[group] = self._route_for(np.flatnonzero(owner == group), home, now, fill, owner)
            return routes, owner
        if len(routes) >= MOST_GROUPS or (draw > 0.75 and len(routes) > 1):
            group = int(self._random.integers(len(routes)))
            fill[group] = 0
            if not self._dissolve(owner, group) or draw > 0.92:
                return routes, owner
        group = owner[home]
        members = self._split(owner, home, len(routes))
        fill[group] *= 0.5
        return [*routes, self._route_for(members, home, now, fill, owner)], owner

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

    def _route_for(self, members: Ints, home: int, now: Division, fill: Floats, owner: Ints) -> Route:
        """From this home, round the links that the other groups leave too little of."""
        random, across, vehicles = self._random, self._streets.across, self._homes.vehicles
        rate = vehicles[members].sum() / max(0.85 * now.time, 1e-300) * random.uniform(0.4, 1.5)
        over = np.maximum(fill.sum(axis=0) + rate * self._ways.per_vehicle - random.uniform(0.6, 1.05), 0)
        cost = self._plain_cost * random.uniform(1, 1.3, len(over))
        cost += (cost + 0.1 * across) * np.minimum(over, 3) * math.exp(random.uniform(-1, 4))
        others = np.delete(self._every, members)
        places = self._ways.place[[route.end for route in now.routes]][owner[others]]
        spare = self._streets.room - np.bincount(places, vehicles[others], len(self._streets.room))
        short = np.clip(1 - spare / vehicles[members].sum(), 0, 1)
        return self._route(cost, home, short * now.time * math.exp(random.uniform(-2, 5)))

    def _route(self, cost: Floats, home: int, toll: Floats) -> Route:
        turn = self._streets.across * self._random.uniform(0.05, 0.5)
        found = kernels.find_route(self._ways, cost, int(self._homes.junction[home]), toll, turn)
        self._work += 25 * len(cost)
        return Route.along(self._streets, *found)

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

    def _settled(self, routes: list[Route], owner: Ints, time: float) -> Division:
        onward, place = np.array([r.onward for r in routes]), self._ways.place[[r.end for r in routes]]
        drive, cost = self._costs(routes, time)
        for squarings in (4, 7):
            longest = self._longest(drive, owner)[:, None]
            rate = self._homes.vehicles / np.maximum(time - np.maximum(drive, longest), 0.1 * time)
            prices = max(0.1, 1 - longest.mean() / time), self._border_price, PER_OVERFLOW / self._total
            # The farthest home decides how early its whole group has to have left.
            own_cost = cost + 0.2 / time * np.maximum(drive - 0.95 * longest, 0)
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
        arriving = np.bincount(ways.place[[route.end for route in routes]][owner], homes.vehicles, len(room))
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
