"""Seeded small towns, as a scenario and as the oracle's plain tuples."""

import random
from dataclasses import replace
from itertools import product

from contraflow.model import Departures, Network, Scenario
from tests.solver.home_oracle import Town

CURVES = [
    [(0, 0.0), (4, 1.0)],
    [(1, 0.0), (2, 0.7), (9, 1.0)],
    [(0, 0.3), (3, 0.3), (3, 0.6), (6, 1.0)],
    [(2, 1.0)],
]


def random_town(seed, *, shelters=False, curve=False, what_ifs=False, nodes=6):
    draw = random.Random(seed)
    names = [f"n{number}" for number in range(nodes)]
    pairs = [(names[draw.randrange(number)], names[number]) for number in range(1, nodes)]
    pairs += [tuple(draw.sample(names, 2)) for _ in range(nodes // 2)]
    arcs = []
    for one, other in pairs:
        time = draw.choice([0, 1, 1, 2, 2, 3])
        ways = [(one, other), (other, one)]
        for tail, head in draw.sample(ways, 1 if draw.random() < 0.2 else 2):
            arcs.append((tail, head, draw.choice([1, 1, 2, 3]), time + (draw.random() < 0.15)))
    draw.shuffle(names)
    homes = {node: draw.choice([0.5, 3, 6, 10, 15]) for node in names[: draw.randint(2, nodes - 3)]}
    total = sum(homes.values())
    options = {"sinks": names[-1:], "reversed_capacity": draw.choice([0.7, 1.0])}
    if shelters:
        options["shelters"] = [([names[-2]], round(total * draw.uniform(0.2, 0.6)))]
        if draw.random() < 0.5:
            options["sinks"], spare = [], draw.choice([0, 5])
            options["shelters"].append(
                ([names[-1], names[0]][: draw.choice([1, 1, 2])], total - options["shelters"][0][1] + spare)
            )
    points = draw.choice(CURVES) if curve else [(0, 1.0)]
    details = {}
    if what_ifs:
        details["lanes"] = [capacity for _, _, capacity, _ in arcs]
        details["through"] = [draw.random() > 0.12 for _ in names]
        options |= {
            "closed_arcs": draw.sample(range(len(arcs)), 1),
            "fixed_arcs": draw.sample(range(len(arcs)), 3),
            "lane_counts": {draw.randrange(len(arcs)): 2},
            "keep_one_lane": draw.random() < 0.5,
        }
    return Scenario(
        Network.from_arcs(arcs, **details),
        homes=homes,
        depot=draw.choice(names[2:]),
        incident=draw.choice(names[:3]),
        departures=Departures(*zip(*points, strict=True)),
        **options,
    )


def as_town(scenario):
    network, names = scenario.network, scenario.network.nodes
    columns = scenario.capacity, scenario.reverse_capacity, scenario.share_left, network.time.astype(int)
    return Town(
        [
            (names[a], names[b], *rest)
            for a, b, *rest in zip(network.tail, network.head, *columns, strict=True)
        ],
        {names[node]: vehicles for node, vehicles in enumerate(scenario.leaving) if vehicles},
        set(scenario.sinks),
        [(set(nodes), places) for nodes, places in scenario.shelters],
        list(zip(scenario.departures.times, scenario.departures.shares, strict=True)),
        {name for name, through in zip(names, network.through, strict=True) if not through},
        scenario.depot,
        names[scenario.incident_node],
    )


def street_grid(size, seed, *, on_map=False):
    """Homes in the west of a grid of 100 m blocks, some streets wider, and safety in the east."""
    draw, arcs = random.Random(seed), []
    for x, y in product(range(size), repeat=2):
        for other in ((x + 1, y), (x, y + 1)):
            if max(other) < size and (other[0] == x or x < 3 or y % 3 == 0):
                road = (draw.choice([600, 600, 1200]), draw.randint(8, 14))
                arcs += [
                    (f"{x},{y}", "{},{}".format(*other), *road),
                    ("{},{}".format(*other), f"{x},{y}", *road),
                ]
    network = Network.from_arcs(arcs, road_units=True, length_m=[100.0] * len(arcs))
    if on_map:
        xy = [[int(each) * 0.0009 for each in node.split(",")] for node in network.nodes]
        network = replace(network, xy=xy, geographic=True)
    return Scenario(
        network,
        homes={f"{x},{y}": draw.randint(20, 120) for x, y in product(range(3), range(size))},
        sinks=[f"{size - 1},{y}" for y in range(size)],
        depot=f"{size - 1},{size // 2}",
        incident=f"1,{size // 2}",
        reversed_capacity=0.7,
    )
