"""Makes sure that every home reaches its route and that no shelter overflows, whatever the search found."""

import numpy as np
from scipy import sparse

from contraflow.model import Plan, schedule_of
from contraflow.model.arrays import Floats

from .division import Division
from .routes import Route
from .streets import Streets


def with_room_for_all(streets: Streets, plan: Plan, division: Division) -> tuple[list[Route], Floats]:
    """The routes, and per route and home the vehicles. As few as possible are moved, if need be in part."""
    routes, owner, homes = division.routes, division.owner, streets.homes
    every = np.arange(len(owner))
    vehicles = np.zeros((len(routes), len(owner)))
    vehicles[owner, every] = homes.vehicles
    place = streets.ways.place[[route.end for route in routes]]
    fits = (np.bincount(place[owner], homes.vehicles, len(streets.room)) <= streets.room * (1 + 1e-12)).all()
    if fits and np.isfinite(np.array([route.drive for route in routes])[owner, every]).all():
        return routes, vehicles

    # The plan itself shows that these destinations are enough.
    ends = np.flatnonzero(np.isin(streets.node, schedule_of(streets.scenario, plan.flow).arrivals.place))
    if not streets.scenario.from_home:
        ends = np.flatnonzero(streets.ways.place >= 0)
    spare = [Route.along(streets, np.empty(0, np.int64), end) for end in ends.tolist()]
    to_route = np.array([route.to_route for route in routes + spare])
    cost = 1 + to_route / (1e-9 + to_route[np.isfinite(to_route)].max())
    cost[len(routes) :] += 100
    cost[owner, every] = np.where(np.isfinite(cost[owner, every]), 0, np.inf)
    vehicles = _cheapest(streets, routes + spare, cost)
    used = np.flatnonzero(vehicles.any(axis=1))
    found = [
        routes[at] if at < len(routes) else _from_farthest(streets, spare[at - len(routes)], vehicles[at])
        for at in used
    ]
    return found, vehicles[used]


def _cheapest(streets: Streets, routes: list[Route], cost: Floats) -> Floats:
    from scipy.optimize import linprog  # slow to import, and seldom needed

    wanted, total = streets.homes.vehicles, streets.homes.vehicles.sum()
    route, home = np.nonzero(np.isfinite(cost))
    place, columns = streets.ways.place[[each.end for each in routes]], np.arange(len(home))
    sheltered = sparse.csr_array(
        (wanted[home] / total, (place[route], columns)), (len(streets.room), len(home))
    )
    whole = sparse.csr_array((np.ones(len(home)), (home, columns)))
    shares = linprog(
        cost[route, home] * wanted[home] / wanted.mean(),
        A_ub=sheltered,
        b_ub=np.minimum(streets.room / total, 2) + 2e-9,
        A_eq=whole,
        b_eq=np.ones(len(wanted)),
        options={"primal_feasibility_tolerance": 1e-9},
    ).x
    vehicles = np.zeros(cost.shape)
    vehicles[route, home] = np.where(
        shares * wanted[home] > np.minimum(1e-8 * total, 1e-3 * wanted[home]), shares, 0
    )
    return vehicles / vehicles.sum(axis=0) * wanted


def _from_farthest(streets: Streets, route: Route, vehicles: Floats) -> Route:
    """The shortest ways to a destination, of which the longest is named as the route."""
    links, node = [], streets.homes.junction[np.where(vehicles > 0, route.to_route, -1).argmax()]
    while (link := route.onward[node]) >= 0:
        links.append(link)
        node = streets.ways.head[link]
    return Route(np.array(links, np.int64), route.end, 0, route.onward, route.to_route, route.drive)
