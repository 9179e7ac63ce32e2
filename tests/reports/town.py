"""A town small enough to check by hand.

    m --Back Lane-- n         t
    |               |         | Mill Lane
    s --High St---- a - b --- c
                    | Cross Road
                    d

Responders go from d to s along High Street (plan 1), or across it and round the back (plan 2).
"""

from dataclasses import replace

import numpy as np

from contraflow.model import Batches, Flow, Front, Network, Nodes, Plan, Scenario, Schedule, Setup
from contraflow.model.geometry import METRES_PER_DEGREE
from contraflow.reports.exports import Handover
from contraflow.solver import bottlenecks, fewest_reversals, solve
from contraflow.storage.scenario_file import write_scenario

METRES = {
    "s": (0, 0), "a": (1000, 0), "b": (1100, 0), "c": (2000, 0), "t": (2000, 1000),
    "d": (1000, -500), "n": (1000, 500), "m": (0, 500),
}  # fmt: skip
TWO_WAY = [("s", "a", "High Street"), ("a", "b", ""), ("b", "c", "High Street"), ("c", "t", "Mill Lane")]
ONE_WAY = [("d", "a", "Cross Road"), ("a", "n", "Cross Road"), ("n", "m", "Back Lane"), ("m", "s", "")]
SETUP = Setup(title="Flood", danger=(Nodes(("s",)),), safe=(Nodes(("t",)),), depot="d", people=3600)


def town(rename=None):
    roads = [*TWO_WAY, *((end, start, name) for start, end, name in TWO_WAY), *ONE_WAY]
    nodes, spots = tuple(METRES), np.array(list(METRES.values()), dtype=float)
    tail, head = (np.array([nodes.index(road[end]) for road in roads]) for end in (0, 1))
    length = np.hypot(*(spots[tail] - spots[head]).T)
    return Network(
        nodes=nodes,
        tail=tail,
        head=head,
        capacity=np.full(len(roads), 1800),
        time=length / 10,
        road_units=True,
        xy=spots / METRES_PER_DEGREE,
        geographic=True,
        lanes=np.ones(len(roads)),
        length_m=length,
        street=[(rename or {}).get(name, name) for *_, name in roads],
        road_class=["residential"] * len(roads),
        reversible=[road not in ONE_WAY for road in roads],
        name="Town",
        credit="Drawn for the tests",
    )


def solved(network=None, setup=SETUP):
    return solve(setup.scenario(network or town()), tolerance=0)


def by_hand(homes, routes, **changes):
    """A front of one plan from home. Each route is (its nodes, its arcs, from when, until when, vehicles)."""
    network = town()
    scenario = Scenario(network, **({"homes": homes, "sinks": "t", "depot": "d", "incident": "a"} | changes))
    departures, moves, arrivals, rates = [], [], [], {}
    for nodes, arcs, start, end, vehicles in routes:
        nodes, clock = [network.node_index[node] for node in nodes], 0
        departures.append((nodes[0], start, end, vehicles))
        for node, arc in zip(nodes, arcs, strict=False):
            signed = vehicles if network.tail[arc] == node else -vehicles
            moves.append((arc, start + clock, end + clock, signed))
            rates[arc] = rates.get(arc, 0) + 3600 * signed / (end - start)
            clock += network.time[arc]
        arrivals.append((nodes[-1], start + clock, end + clock, vehicles))
    schedule = Schedule(*(Batches(*np.array(rows).T) for rows in (departures, moves, arrivals)))
    flow = Flow([*rates], [*rates.values()], schedule.arrivals.end.max(), scenario.to_evacuate, schedule)
    return Front(
        scenario, (Plan(("d", "a"), (8,), 50, flow),), replace(flow), replace(flow), 0.012, "proven", 0
    )


def handover(network=None, setup=SETUP):
    front = solved(network, setup)
    scenario, plan = front.scenario, front.quickest(setup.drive_limit)
    stored = write_scenario(scenario.network, setup)
    return Handover(
        setup, front, plan, stored, plan, fewest_reversals(scenario, plan), bottlenecks(scenario, plan)
    )
