"""Scenarios from home, and the check of their answers."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from contraflow.model import Front, Network, Scenario, ScenarioError
from contraflow.model.presets import preset_departures
from contraflow.solver import PlanError, check_flow, check_plan, solve

from .scenarios import REFERENCE, Case, reference_network

KINDS = ("plain", "curve", "shelters", "both")
# The reference bounds are given to a tenth of a second.
PRINTED = 0.06


def reference_homes(prefix: str = "") -> Iterator[Case]:
    for known in json.loads((REFERENCE / "homes.json").read_text()):
        if known["name"].startswith(prefix):
            inputs = {key: known[key] for key in ("sinks", "depot", "incident", "reversed_capacity")}
            network = reference_network(REFERENCE, known["network"])
            yield Case(known["name"], Scenario(network, homes=known["vehicles"], **inputs), known)


def seeded_home(network: Network, rng: np.random.Generator, homes: int, kind: str = "plain") -> Scenario:
    """The `homes` junctions around a random one, with a safe area elsewhere and the default incident."""
    size = len(network.nodes)
    roads = csr_array((network.time + 0.01, (network.tail, network.head)), shape=(size, size))
    centre, safe, depot = rng.choice(size, 3, replace=False)
    near_centre, near_safe = np.argsort(
        csgraph.dijkstra(roads, directed=False, indices=[centre, safe]), axis=1
    )
    outside = near_safe[~np.isin(near_safe, near_centre[: homes + min(homes, 3000)])]
    sinks = outside[: max(20, size // 30)]
    vehicles = rng.gamma(1.5, rng.choice([4, 8, 16]) if homes < 2000 else 2, homes)
    options: dict[str, Any] = {}
    if kind in ("curve", "both"):
        options["departures"] = preset_departures(
            str(rng.choice(["visitors", "drill", "residents"])), network
        )
    if kind in ("shelters", "both"):
        at = rng.choice(np.setdiff1d(near_centre[homes : 4 * homes], sinks), 2, replace=False)
        options["shelters"] = [
            ([network.nodes[node]], round(vehicles.sum() * rng.uniform(0.1, 0.4))) for node in at
        ]
    scenario = Scenario(
        network,
        homes={network.nodes[node]: each for node, each in zip(near_centre, vehicles, strict=False)},
        sinks=[network.nodes[node] for node in sinks],
        depot=network.nodes[depot],
        reversed_capacity=0.7,
        **options,
    )
    # As on the page, nobody is put on a one-way stub.
    leaves = scenario.roads.have_way_out(reversing=False)
    return replace(
        scenario, homes={n: v for n, v in dict(scenario.homes or ()).items() if leaves[network.node_index[n]]}
    )


def seeded_homes(name: str, network: Network, count: int, seed: int) -> Iterator[Case]:
    """Scenarios that have a plan: plain, with a departure curve, with shelters and with both, in turn."""
    rng, made = np.random.default_rng(seed), 0
    while made < count:
        kind, homes = (
            KINDS[made % len(KINDS)],
            min(int(rng.choice([40, 100, 250, 600])), len(network.nodes) // 8),
        )
        try:
            scenario = seeded_home(network, rng, homes, kind)
            solve(scenario, tolerance=0.99)
        except ScenarioError:
            continue
        made += 1
        yield Case(f"{name}-{kind}-{made}", scenario)


def wrong_answers(case: Case, front: Front) -> list[str]:
    """By the independent checker, and by the bounds that are known."""
    try:
        for plan in front.plans:
            check_plan(case.scenario, plan)
        for flow in filter(None, (front.no_contraflow, front.full_contraflow)):
            check_flow(case.scenario, flow)
    except PlanError as error:
        return [str(error)]
    times = {
        "no_contraflow_bound": front.no_contraflow_time,
        "full_contraflow_bound": front.full_contraflow_time,
    }
    return [
        f"{time} beats {name}."
        for name, time in times.items()
        if time and time < case.known.get(name, 0) - PRINTED
    ]
