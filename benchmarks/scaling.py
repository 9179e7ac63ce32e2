"""How time and memory grow with the network, each size in a fresh process: python -m benchmarks.scaling

The networks are copies of Coquimbo laid out in a square and joined by main roads, so that they keep the
shape of a real city. `porto` is added where the reference data is present.
"""

import math
import multiprocessing
import resource
import statistics
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from contraflow.model import Network, Scenario, ScenarioError
from contraflow.solver import solve, warm_up
from contraflow.storage.demos import load_demo

from .scenarios import REFERENCE, reference_cases, seeded_cases, wrong_answers

ARCS = (25_000, 100_000, 250_000, 500_000, 950_000)
SCENARIOS, TIME_LIMIT, ROADS_BETWEEN = 6, 20, 12


def region(arcs: int) -> Network:
    city, rng = load_demo("coquimbo")[0], np.random.default_rng(0)
    copies, size = max(1, round(arcs / city.arc_count)), len(city.nodes)
    width, main = math.isqrt(copies), city.tail[city.capacity >= 1500]
    pairs = [(one, one + step) for one in range(copies) for step in (1, width) if one + step < copies]
    ends = np.repeat(np.reshape(pairs, (-1, 2)) * size, ROADS_BETWEEN, axis=0)
    ends = ends + rng.choice(main, ends.shape)
    offsets = np.repeat(np.arange(copies) * size, city.arc_count)
    return Network(
        nodes=tuple(map(str, range(copies * size))),
        tail=np.concatenate([np.tile(city.tail, copies) + offsets, ends.ravel()]),
        head=np.concatenate([np.tile(city.head, copies) + offsets, ends[:, ::-1].ravel()]),
        capacity=np.append(np.tile(city.capacity, copies), np.full(ends.size, 1800.0)),
        time=np.append(np.tile(city.time, copies), np.full(ends.size, 400.0)),
        road_units=True,
    )


def seconds_to_stop(scenario: Scenario, after: float) -> float:
    """From a stop request, made while the search for the exact front runs, to its end."""
    stop = threading.Event()
    timer = threading.Timer(after, stop.set)
    start = time.perf_counter()
    timer.start()
    try:
        solve(scenario, tolerance=0, stop=stop)
    except ScenarioError:
        if not stop.is_set():
            raise
    timer.cancel()
    return max(0.0, time.perf_counter() - start - after)


def measure(size: int | str) -> str:
    warm_up()
    if isinstance(size, str):
        cases = list(reference_cases(REFERENCE, size))
    else:
        cases = list(seeded_cases("region", region(size), SCENARIOS, seed=1))
    fronts = [solve(case.scenario, time_limit=TIME_LIMIT) for case in cases]
    wrong = sum(bool(wrong_answers(case, front)) for case, front in zip(cases, fronts, strict=True))
    seconds = [front.solve_seconds for front in fronts]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    slowest = cases[int(np.argmax(seconds))].scenario
    stopping = max(seconds_to_stop(slowest, after) for after in (0.01, 0.3, 2.0))
    return (
        f"{size if isinstance(size, str) else 'region':8}{slowest.network.arc_count:9,} arcs: "
        f"{sum(front.proven for front in fronts)} of {len(cases)} proven, {wrong} wrong, "
        f"median {statistics.median(seconds):.3f} s, worst {max(seconds):.2f} s, {peak:.0f} MB, "
        f"stops within {stopping:.2f} s"
    )


def main() -> None:
    sizes: list[int | str] = [*ARCS, *(["porto"] if REFERENCE.is_dir() else [])]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for line in pool.map(measure, sizes):
            print(line, flush=True)


if __name__ == "__main__":
    main()
