"""The scenarios that the solver is measured on, and the check of its answers."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from contraflow.model import Front, Network, Scenario, ScenarioError
from contraflow.readers import read_network
from contraflow.solver import PlanError, check_plan, solve

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "bench"
# The reference data gives times to four decimals.
PRINTED = 1e-3


@dataclass(frozen=True)
class Case:
    name: str
    scenario: Scenario
    known: dict[str, Any] = field(default_factory=dict)


@cache
def reference_network(folder: Path, name: str) -> Network:
    return read_network(folder / "networks" / f"{name}.csv.gz")


def reference_cases(folder: Path, prefix: str = "") -> Iterator[Case]:
    for known in json.loads((folder / "cases.json").read_text()):
        if known["name"].startswith(prefix):
            inputs = {key: known[key] for key in ("sources", "sinks", "depot", "supply", "reversed_capacity")}
            yield Case(known["name"], Scenario(reference_network(folder, known["network"]), **inputs), known)


def seeded_cases(name: str, network: Network, count: int, seed: int) -> Iterator[Case]:
    """Random places that have a plan. Every other scenario has zones instead of single junctions."""
    rng, size = np.random.default_rng(seed), len(network.nodes)
    roads = csr_array((network.time, (network.tail, network.head)), shape=(size, size))

    def zone(centre: int, junctions: int) -> list[str]:
        nearest = np.argsort(csgraph.dijkstra(roads, directed=False, indices=centre), kind="stable")
        return [network.nodes[node] for node in nearest[:junctions]]

    made = 0
    while made < count:
        source, sink, depot = rng.choice(size, 3, replace=False)
        zones = made % 2
        try:
            scenario = Scenario(
                network,
                sources=zone(source, min(200, size // 30) if zones else 1),
                sinks=zone(sink, min(60, size // 60) if zones else 1),
                depot=network.nodes[depot],
                supply=float(rng.choice([8000, 20_000, 40_000] if zones else [2000, 5000, 10_000])),
                reversed_capacity=float(rng.choice([0.7, 1.0])),
            )
            solve(scenario, tolerance=0.99)
        except ScenarioError:
            continue
        made += 1
        yield Case(f"{name}-s{made}", scenario)


def wrong_answers(case: Case, front: Front) -> list[str]:
    """What is wrong with a front, by the independent checker and by what is known about the case."""
    faults = []
    for plan in front.plans:
        try:
            check_plan(case.scenario, plan)
        except PlanError as error:
            faults.append(str(error))
    for name in case.known.keys() & {"no_contraflow_time", "full_contraflow_time"}:
        if not math.isclose(getattr(front, name), case.known[name], abs_tol=PRINTED):
            faults.append(f"{name} is {getattr(front, name)}, not {case.known[name]}.")
    for route in case.known.get("known_routes", []):
        within = [plan.quickest_time for plan in front.plans if plan.path_length <= route["path_length"]]
        if min(within, default=math.inf) * (1 - front.gap) > route["quickest_time"] + PRINTED:
            faults.append(f"no plan covers the known route of length {route['path_length']}.")
    return faults
