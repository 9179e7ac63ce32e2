"""Scenes for the map's tests. Their plans are made without the solver, so their figures are known."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from contraflow.model import Circle, Flow, Nodes, Plan, Population, Shelter
from contraflow.model.schedule import Batches, Schedule
from contraflow.model.trips import trips
from contraflow.model.water import Water
from contraflow.ui.map import Mark, Neighbourhood, Scene, Stretch, Traffic
from tests.ui.instances import corner, town, town_setup

SIZE = 15
HOSTILE = "<img src=x onerror=window.hit=1>${{{"
HOMES = [row * SIZE + column for row in range(5, 10) for column in range(2, 6)]
CUT_OFF = 5 * SIZE + 2
SHELTER = 3 * SIZE + 6
INSPECT = {"name": "inspect", "role": "", "hint": "", "actions": [["close_road", "Close it"]]}


def arcs_at(network, node):
    return tuple(np.flatnonzero((network.tail == node) | (network.head == node)).tolist())


def arc_between(network, tail, head):
    return int(np.flatnonzero((network.tail == tail) & (network.head == head))[0])


def nearest_way_out(scenario, leaving_takes, reversed_arcs=()):
    """Everyone takes the quickest way, leaving evenly for `leaving_takes(node)`. Capacity is ignored."""
    network, count = scenario.network, len(scenario.network.nodes)
    open_arcs = np.flatnonzero(scenario.capacity > 0).tolist()
    ends = {arc: (int(network.tail[arc]), int(network.head[arc])) for arc in open_arcs}
    along = {pair: arc for arc, pair in ends.items()}
    ways = along | {ends[arc][::-1]: arc for arc in reversed_arcs}
    times = network.time[list(ways.values())] + 1e-6
    graph = sparse.csr_array((times, tuple(np.array(list(ways)).T)), (count, count))
    onward = csgraph.dijkstra(graph.T, indices=scenario.safe_nodes, min_only=True, return_predecessors=True)[
        1
    ]
    departures, moves, arrivals = [], [], []
    for node in np.flatnonzero(scenario.leaving).tolist():
        vehicles, lasts, clock = scenario.leaving[node], leaving_takes(node), 0.0
        departures.append((node, 0, lasts, vehicles))
        while onward[node] >= 0:
            arc = ways[node, onward[node]]
            moves.append((arc, clock, clock + lasts, vehicles if network.tail[arc] == node else -vehicles))
            node, clock = onward[node], clock + network.time[arc]
        arrivals.append((node, clock, clock + lasts, vehicles))
    schedule = Schedule(*(Batches(*np.array(rows).T) for rows in (departures, moves, arrivals)))
    carried, horizon = schedule.moves.totals(network.arc_count), schedule.arrivals.end.max()
    used = np.flatnonzero(carried)
    flow = Flow(used, carried[used] * 3600 / horizon, horizon, scenario.to_evacuate, schedule)

    before = csgraph.dijkstra(graph, indices=scenario.depot_node, return_predecessors=True)[1]
    path = [scenario.incident_node]
    while before[path[0]] >= 0:
        path.insert(0, int(before[path[0]]))
    saved = tuple(ways[pair] for pair in pairwise(path))
    return Plan(tuple(network.nodes[node] for node in path), saved, network.time[list(saved)].sum(), flow)


@cache
def village():
    """20 homes of 50 vehicles, one of them cut off. Each column of homes takes 10 minutes more to leave."""
    lake = shapely.Polygon([corner(-6, -6), corner(-1, -6), corner(-1, 20), corner(-6, 20)])
    island = shapely.Point(corner(-2, 7)).buffer(corner(0, 0.5)[1])
    river = shapely.LineString([corner(-1, 11.5), corner(16, 12.5)])
    network = replace(town(SIZE), water=Water((lake.difference(island),), (river,)))
    setup = town_setup(
        SIZE,
        from_home=True,
        depot=str(7 * SIZE + 12),
        danger=(Circle(corner(3.5, 7), 340),),
        safe=(Nodes((str(9 * SIZE + 10),)),),
        shelters=(Shelter(Nodes((str(SHELTER),)), 1000, HOSTILE),),
        incident=str(7 * SIZE + 3),
        population=Population(tuple((str(node), 50.0) for node in HOMES)),
        people_typed=False,
        closed_arcs=(*arcs_at(network, CUT_OFF), arc_between(network, 38, 39)),
    )
    scenario = setup.scenario(network)
    against = [arc_between(network, 10 * SIZE + column + 1, 10 * SIZE + column) for column in (6, 7, 8)]
    plan = nearest_way_out(scenario, lambda node: 600.0 * (node % SIZE - 1), against)
    return Scene(
        network=network,
        setup=setup,
        scenario=scenario,
        plan=plan,
        final=True,
        tool=INSPECT,
        view="village",
        received=("", 0),
        summary="Map",
    )


@cache
def with_findings():
    """The village with all that the page may add. In its simulation, the last 10 trips of 190 are stuck."""
    scene = village()
    flow = scene.plan.flow
    dots = trips(scene.scenario, flow, 190)
    enters, arrives = 1.5 * dots.enters, 1.5 * dots.arrives
    for trip in range(180, 190):
        enters[dots.first_step[trip] + 1 : dots.first_step[trip + 1]] = arrives[trip] = np.inf
    dots = replace(dots, leaves=1.5 * dots.leaves, enters=enters, arrives=arrives)
    busiest = flow.arcs[np.argsort(-np.abs(flow.rates), kind="stable")].tolist()

    def neighbourhood(name, homes):
        first = next(trip for trip in range(190) if dots.home[trip] == homes[2])
        route = dots.arc[dots.first_step[first] : dots.first_step[first + 1]]
        return Neighbourhood(name, tuple(homes), tuple(route), "Leave at once")

    return replace(
        scene,
        marks=(Mark(156, "P1", note=HOSTILE), Mark(159, "P2"), Mark(170, "X1", "crossing")),
        bottlenecks=(Stretch((busiest[0],), "B1 saves 4 min"),),
        hold_ups=(Stretch((busiest[1],), HOSTILE),),
        neighbourhoods=(neighbourhood("South", HOMES[:8]), neighbourhood(HOSTILE, HOMES[12:])),
        traffic=Traffic("own routes", dots, {busiest[0]: 1500.0, busiest[3]: 200.0, busiest[8]: np.inf}),
    )


SCENES = {
    "village": village,
    "findings": with_findings,
    "no plan": lambda: replace(village(), plan=None, final=False),
    "beyond": lambda: replace(village(), setup=replace(village().setup, safe_beyond=400)),
}
