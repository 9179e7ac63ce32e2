"""Seeded random cases for the oracle, and the same as the product's scenarios."""

import random
from dataclasses import replace

import numpy as np

from contraflow.model import Network, Scenario
from contraflow.solver import check_flow, check_plan, solve
from tests.solver.oracle import Case

WHAT_IFS = ["plain", "zones", "factor", "closed", "fixed", "lanes", "classes", "one_lane", "centroids"]
TIMES = [[1, 2, 3, 4, 7], [0.1, 0.2, 0.3, 0.9, 1.25], [0, 0, 1, 2]]
LANE_CAPACITIES = [[1, 2, 3], [0.25, 0.5, 0, 1.1], [600, 900, 1800]]


def random_case(seed, what_ifs=(), size=None):
    """A ring with chords: two-way, one-way, parallel and unequal roads, and now and then a loop."""
    rng = random.Random(f"{seed}{what_ifs}")
    names = [f"n{k}" for k in range(size or rng.randint(5, 8))]
    times, capacities = rng.choice(TIMES), rng.choice(LANE_CAPACITIES)
    pairs = [*zip(names, names[1:] + names[:1], strict=True), *(rng.choices(names, k=2) for _ in names[1:])]
    arcs = []
    for start, end in pairs:
        time = rng.choice(times)
        for ends in [(start, end), (end, start)][: rng.choice([1, 2, 2, 2])]:
            lanes = rng.choice([0.5, 1, 1, 2, 3])
            time = time if rng.random() < 0.85 else rng.choice(times)
            arcs.append((*ends, round(lanes * rng.choice(capacities), 6), time, lanes, rng.choice("ab")))
    rng.shuffle(names)
    depot = names[2] if rng.random() < 0.6 else names[rng.choice([0, 1, 1, 1])]
    case = Case(arcs, names[:1], names[1:2], depot, max(capacities) * rng.choice([0.1, 3, 20, 500]))

    def some_arcs():
        return rng.sample(range(len(arcs)), 3)

    changes = {
        "plain": {},
        "zones": {"sources": [names[0], names[3]], "sinks": [names[1], names[4]]},
        "factor": {"reversed_capacity": rng.choice([0, 0.3, 0.7])},
        "closed": {"closed_arcs": some_arcs()},
        "fixed": {"fixed_arcs": some_arcs()},
        "lanes": {"lane_counts": {arc: rng.choice([0, 1, 2, 4]) for arc in some_arcs()}},
        "classes": {"reversible_classes": ["a"]},
        "one_lane": {"keep_one_lane": True},
        "centroids": {"centroids": rng.sample(names, 2)},
    }
    for what_if in what_ifs:
        case = replace(case, **changes[what_if])
    return case


def scenario_for(case):
    network = Network.from_arcs(
        [arc[:4] for arc in case.arcs],
        lanes=np.array([arc[4] for arc in case.arcs]),
        road_class=np.array([arc[5] for arc in case.arcs]),
    )
    network = replace(network, through=np.array([node not in case.centroids for node in network.nodes]))
    options = {name: value for name, value in vars(case).items() if name not in ("arcs", "centroids")}
    return Scenario(network, **options)


def checked(scenario, **options):
    """Solve, and put every flow through the independent checker."""
    front = solve(scenario, **options)
    for plan in front.plans:
        check_plan(scenario, plan)
    check_flow(scenario, front.full_contraflow)
    if front.no_contraflow is not None:
        check_flow(scenario, front.no_contraflow)
        assert not front.no_contraflow.reversed_arcs
    return front


def points(front):
    return [(plan.path_length, plan.quickest_time) for plan in front.plans]


def covers(front, length, time):
    """The promise of the gap, for one path."""
    return any(
        each_length <= length * (1 + 1e-12) and each_time * (1 - front.gap) <= time * (1 + 1e-8)
        for each_length, each_time in points(front)
    )


def grid_scenario(side, seed, **changes):
    """A town of two-way streets, evacuated from one edge to the opposite one, with many close trade-offs."""
    rng = random.Random(seed)
    arcs = []
    for row in range(side):
        for column in range(side):
            for other in ((row + 1, column), (row, column + 1)):
                if max(other) < side:
                    time, ends = rng.randint(5, 40), (f"{row}.{column}", "{}.{}".format(*other))
                    arcs += [(*ends[::way], rng.choice([600, 900, 1800]), time) for way in (1, -1)]
    options = {
        "sources": [f"{row}.0" for row in range(side)],
        "sinks": [f"{row}.{side - 1}" for row in range(side)],
        "depot": f"{side // 2}.{side - 1}",
        "supply": 300 * side,
    }
    return Scenario(Network.from_arcs(arcs, road_units=True), **(options | changes))
