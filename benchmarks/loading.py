"""Reads and solves network files, each in a fresh process: python -m benchmarks.loading [FILE…]

With no files it takes every network in ../shared/data. The reference, timed in the same process, is one pass
of osmium over the file's objects in Python, for the OpenStreetMap files that osmium can read.
"""

import contextlib
import multiprocessing
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from contraflow.model import Front, Network, Scenario, ScenarioError
from contraflow.readers import read_network
from contraflow.solver import check_plan, solve, warm_up

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
PATTERNS = ("*/*.osm*", "*/*.overpass.json", "*/*.graphml", "*/*.sqlite.gz", "tntp/*_net.tntp", "gmns/*")


def some_front(network: Network) -> Front:
    """The front for the first seeded source, sink and depot that have a plan."""
    seeded = random.Random(0)
    for _ in range(200):
        source, sink, depot = seeded.sample(network.nodes, 3)
        with contextlib.suppress(ScenarioError):
            return solve(
                Scenario(network, sources=source, sinks=sink, depot=depot, supply=5000), time_limit=20
            )
    raise ScenarioError(f"No scenario on {network.name} has a plan.")


def measure(path: Path) -> str:
    start, cpu_start = time.perf_counter(), time.process_time()
    network = read_network(path)
    reading, cpu = time.perf_counter() - start, time.process_time() - cpu_start
    warm_up()
    front = some_front(network)
    check_plan(front.scenario, front.quickest())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    ratio = f"{reading / _osmium_pass(path):.1f}" if ".osm" in path.suffixes else ""
    figures = f"{reading:.2f} | {cpu:.2f} | {ratio} | {front.solve_seconds:.2f} | {front.status} | {peak:.0f}"
    return f"| {path.name} | {network.arc_count:,} | {figures} |"


def _osmium_pass(path: Path) -> float:
    import osmium

    start = time.perf_counter()
    for _ in osmium.FileProcessor(path):
        pass
    return time.perf_counter() - start


def main() -> None:
    found = sorted(path for pattern in PATTERNS for path in DATA.glob(pattern) if "empty" not in path.name)
    paths = [Path(argument) for argument in sys.argv[1:]] or found
    if not paths:
        print("Skipped: ../shared/data is not there. Name some network files instead.")
        return
    print("| file | arcs | read, s | read, CPU s | read ÷ osmium pass | solve, s | status | peak MB |")
    print("|---" * 8 + "|")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for line in pool.map(measure, paths):
            print(line, flush=True)


if __name__ == "__main__":
    main()
