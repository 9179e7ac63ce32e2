"""One evacuation in UXsim. This is the only module that knows its interface."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Floats, Ints
from .demand import Demand
from .layout import VEHICLE_METRES
from .links import Links

STANDSTILL_SECONDS = 1800
_STRIDE = 60
_GROWTH = 1800
_NEVER = 1e9
# UXsim takes a capacity of zero to shut every link between the same two junctions.
_SHUT = 1e-9


@dataclass(frozen=True, eq=False)
class Counts:
    """When the first, second, ... vehicle entered and left each link. None overtakes another."""

    entered: list[Floats]
    left: list[Floats]
    arrived: dict[int, Floats]
    """Per safe junction."""
    until: float


@dataclass(frozen=True)
class Drivers:
    seed: int
    rethink: float | None = None
    """The seconds between their looks at the traffic. None keeps them on their routes."""


def drive(
    links: Links,
    demand: Demand,
    goals: list[Ints],
    drivers: Drivers,
    set_up: float,
    on_progress: Callable[[int], None],
) -> Counts:
    """Runs until all are out or none gets out any more. Progress is the number out."""
    world, roads, exits = _world(links, demand, goals, drivers)
    # The public `exec_simulation` needs the duration in advance and keeps every link's state for every
    # second of it, twice. Its engine can be given more time as it goes.
    engine = world._cpp_world
    engine.initialize_adj_matrix()
    roads = [engine.get_link(road.name) for road in roads]
    gates = {node: engine.get_link(link.name) for node, link in exits.items()}
    late = [(roads[link], link) for link in np.flatnonzero(links.early_capacity < links.capacity).tolist()]
    leaves = np.sort(demand.leaves)
    patience = STANDSTILL_SECONDS + _longest_drive(links, demand)
    now, out, last_news = 0, 0, set_up
    while out < len(leaves) and now - last_news < patience:
        for road, link in late:
            _regulate(road, links.early_capacity[link], links.capacity[link], set_up - now)
        late = late if now < set_up else []
        now = min(now + _STRIDE, int(np.ceil(set_up))) if now < set_up else now + _STRIDE
        if now >= engine.t_max:
            engine.set_t_max(engine.t_max + _GROWTH)
        engine.main_loop(-1.0, now - 1.0)
        before, out = out, int(sum(gate.get_cum_arrival_np()[now - 1] for gate in gates.values()))
        if out > before or out >= np.searchsorted(leaves, now):
            last_news = max(last_news, now)
        on_progress(out)
    return Counts(
        [_moments(road.get_cum_arrival_np()[:now]) for road in roads],
        [_moments(road.get_cum_departure_np()[:now]) for road in roads],
        {node: _moments(gate.get_cum_arrival_np()[:now]) for node, gate in gates.items()},
        now,
    )


def _world(
    links: Links, demand: Demand, goals: list[Ints], drivers: Drivers
) -> tuple[Any, list[Any], dict[int, Any]]:
    """The world, its link for each of ours, and its last link from each safe junction."""
    import uxsim

    world = uxsim.World(
        cpp=True,
        deltan=1,
        reaction_time=1,
        duo_update_time=drivers.rethink or _NEVER,
        duo_update_weight=0.3,
        random_seed=drivers.seed,
        tmax=_GROWTH,
        vehicle_logging_timestep_interval=-1,
        print_mode=0,
        save_mode=0,
    )
    junctions = np.union1d(links.junctions, demand.home)
    for node in junctions.tolist():
        world.addNode(str(node), 0, 0)
    paths = _add_links(world, links)
    # A trip's last link has no capacity, so that has to be one that is no road.
    exits = {}
    for goal in np.unique(demand.goal).tolist():
        world.addNode(f"goal {goal}", 0, 0)
        for node in np.intersect1d(goals[goal], junctions).tolist():
            lanes = int(links.lanes[links.end == node].sum()) + 20 * (node in demand.home)
            exits[node] = _add_connector(world, str(node), f"goal {goal}", max(lanes, 1))

    of_way, ends = links.of_way.tolist(), links.end.tolist()
    rows = zip(demand.home.tolist(), demand.goal.tolist(), demand.leaves.tolist(), demand.routes, strict=True)
    for home, goal, leaves, route in rows:
        vehicle = world.addVehicle(str(home), f"goal {goal}", int(leaves))
        if drivers.rethink is None:
            last = exits[ends[of_way[route[-1]]] if route else home]
            vehicle.enforce_route([*(part for way in route for part in paths[of_way[way]]), last])
    return world, [path[0] for path in paths], exits


def _add_links(world: Any, links: Links) -> list[list[Any]]:
    paths, joined = [], set()
    for link, (start, end) in enumerate(zip(map(str, links.start), map(str, links.end), strict=True)):
        # UXsim's drivers cannot tell two links between the same junctions apart, however unlike they are.
        via = world.addNode(f"beside {link}", 0, 0).name if (start, end) in joined else end
        joined.add((start, end))
        road = world.addLink(
            str(link),
            start,
            via,
            length=links.length[link],
            free_flow_speed=links.length[link] / links.time[link],
            number_of_lanes=links.lanes[link],
            jam_density_per_lane=1 / VEHICLE_METRES,
            capacity_out=links.capacity[link] / 3600,
            merge_priority=links.capacity[link],
        )
        paths.append(
            [road]
            if via == end
            else [road, _add_connector(world, via, end, links.lanes[link], links.capacity[link])]
        )
    return paths


def _add_connector(world: Any, start: str, end: str, lanes: int, priority: float = 1.0) -> Any:
    """It takes one second and holds nobody up."""
    return world.addLink(
        f"{start} to {end}",
        start,
        end,
        length=40,
        free_flow_speed=40,
        number_of_lanes=lanes,
        jam_density_per_lane=1 / VEHICLE_METRES,
        merge_priority=priority,
    )


def _regulate(road: Any, early_capacity: float, capacity: float, wait: float) -> None:
    """A link whose reversed lanes open in `wait` seconds. If it has no others, drivers know of the wait."""
    if early_capacity:
        road.capacity_out = (early_capacity if wait > 0 else capacity) / 3600
    else:
        road.capacity_in = road.capacity_in_remain = _SHUT if wait > 0 else 2 * road.capacity
        road.route_choice_penalty = max(wait, 0.0)


def _longest_drive(links: Links, demand: Demand) -> float:
    times = links.time[links.of_way].tolist() if len(links.time) else []
    return max((sum(times[way] for way in route) for route in demand.routes), default=0.0)


def _moments(so_far: Floats) -> Floats:
    return np.searchsorted(so_far, np.arange(so_far[-1]) + 0.5).astype(np.float64)
