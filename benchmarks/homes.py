"""Times the solver from home and checks every answer: python -m benchmarks.homes"""

import argparse
import math
import resource
import sys
import threading
import time
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from contraflow.model import ScenarioError
from contraflow.solver import quickest_contraflow, solve, warm_up
from contraflow.storage.demos import load_demo

from .home_scenarios import reference_homes, seeded_home, seeded_homes, wrong_answers
from .references import highs_lp_seconds
from .scenarios import REFERENCE, Case, reference_network
from .solver import typical_front

LP_NETWORKS = ("baltimore", "harrisburg", "kathmandu")
DEMOS = ("coquimbo-coast", "liechtenstein-village")
GROWTH = (100, 300, 1000, 3000, 10_000, 20_000)


def megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(case: Case, time_limit: float) -> dict[str, Any]:
    scenario, front = case.scenario, typical_front(case, time_limit=time_limit)
    faults, lp = wrong_answers(case, front), math.nan
    if case.known.get("network") in LP_NETWORKS:
        one_source = replace(scenario, homes=None, incident=None)
        lp = highs_lp_seconds(one_source, quickest_contraflow(one_source).horizon)
    print(
        f"{case.name:28}{np.count_nonzero(scenario.vehicles):6}{len(front.plans):6}{front.gap:8.4f}"
        f"{front.solve_seconds:9.3f}{lp:8.3f}  {' '.join(faults) or front.status}",
        flush=True,
    )
    return {
        "proven": front.proven,
        "wrong": bool(faults),
        "gap": front.gap,
        "seconds": front.solve_seconds,
        "lp": lp,
    }


def summarise(title: str, rows: pd.DataFrame) -> None:
    print(f"\n{title}: {rows.proven.sum()} of {len(rows)} proven, {rows.wrong.sum()} wrong")
    columns = {"gap, %": 100 * rows.gap, "seconds": rows.seconds, "over one HiGHS LP": rows.seconds / rows.lp}
    for name, values in columns.items():
        if values.count():
            print(
                "  {}: median {:.2f}, 90% {:.2f}, worst {:.2f}".format(name, *values.quantile([0.5, 0.9, 1]))
            )


def stop_wait(case: Case, after: float) -> float:
    """How long a search at tolerance 0 goes on once it is told to stop."""
    stop = threading.Event()
    threading.Timer(after, stop.set).start()
    start = time.perf_counter()
    try:
        solve(replace(case.scenario), tolerance=0, stop=stop)
    except ScenarioError:
        stop.wait()
    return max(0.0, time.perf_counter() - start - after)


def growth(seed: int, time_limit: float) -> None:
    """One area on the largest reference network, made ever larger."""
    network = reference_network(REFERENCE, "porto")
    print("   homes  vehicles plans     gap  seconds      MB  stops in")
    for homes in GROWTH:
        for attempt in range(50):
            try:
                scenario = seeded_home(network, np.random.default_rng([seed, attempt]), homes)
                front = solve(scenario, time_limit=time_limit)
            except ScenarioError:
                continue
            used, case = megabytes(), Case("porto", scenario)
            wait = max(stop_wait(case, after) for after in (0.4, 1.5))
            print(
                f"{homes:8}{scenario.supply:10.0f}{len(front.plans):6}{front.gap:8.4f}{front.solve_seconds:9.2f}"
                f"{used:8.0f}{wait:10.2f}  {' '.join(wrong_answers(case, front)) or front.status}",
                flush=True,
            )
            break


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="cases whose name starts with this")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seeded", type=int, default=8, help="seeded scenarios per bundled network")
    parser.add_argument("--unseen", type=int, default=0, help="seeded scenarios per reference network")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument(
        "--growth", action="store_true", help="measure growth with the number of homes instead"
    )
    options = parser.parse_args()
    warm_up()
    if options.growth:
        if not REFERENCE.is_dir():
            sys.exit("Skipping growth: there is no ../shared/bench.")
        growth(options.seed, options.time_limit)
        return

    groups: dict[str, list[Case]] = {"Bundled networks": []}
    for name in DEMOS:
        network, setup = load_demo(name)
        seeded = seeded_homes(name.partition("-")[0], network, options.seeded, options.seed)
        groups["Bundled networks"] += [Case(name, setup.scenario(network)), *seeded]
    if REFERENCE.is_dir():
        known = groups["Reference scenarios"] = list(reference_homes())
        groups["Seeded scenarios on the reference networks"] = [
            case
            for name in dict.fromkeys(each.known["network"] for each in known)
            for case in seeded_homes(name, reference_network(REFERENCE, name), options.unseen, options.seed)
        ]
    else:
        print("Skipping the reference scenarios: there is no ../shared/bench.")

    print(f"{'':28} homes plans     gap  seconds    LP s")
    results = {
        title: pd.DataFrame(
            measure(each, options.time_limit) for each in cases if each.name.startswith(options.only)
        )
        for title, cases in groups.items()
    }
    results = {title: rows for title, rows in results.items() if len(rows)}
    for title, rows in results.items():
        summarise(title, rows)
    print(f"\nPeak memory: {megabytes():.0f} MB")
    sys.exit(any(rows.wrong.any() for rows in results.values()))


if __name__ == "__main__":
    main()
