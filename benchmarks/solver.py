"""Times the solver against three references and checks every answer: python -m benchmarks.solver"""

import argparse
import math
import statistics
import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from contraflow.model import Front
from contraflow.solver import solve, warm_up
from contraflow.storage.demos import load_demo

from .references import highs_lp_seconds, min_cost_flow_seconds
from .scenarios import REFERENCE, Case, reference_cases, reference_network, seeded_cases, wrong_answers

LP_TARGET_NETWORKS = ("baltimore", "harrisburg")


def typical_front(case: Case, **options: Any) -> Front:
    """The median of three runs where they are short. No run inherits anything from another."""
    fronts = [solve(replace(case.scenario), **options)]
    if fronts[0].solve_seconds < 1:
        fronts += [solve(replace(case.scenario), **options) for _ in range(2)]
    return sorted(fronts, key=lambda front: front.solve_seconds)[len(fronts) // 2]


def measure(case: Case, options: argparse.Namespace) -> dict[str, Any]:
    scenario, arcs = case.scenario, case.scenario.network.arc_count
    front = typical_front(case, time_limit=options.time_limit)
    faults = wrong_answers(case, front)
    row = {"case": case.name, "arcs": arcs, "plans": len(front.plans), "proven": front.proven}
    row |= {
        "gap": front.gap,
        "seconds": front.solve_seconds,
        "lp": math.nan,
        "milp": math.nan,
        "exact": math.nan,
    }
    # Where the shortest path costs no time, both methods see that at once.
    row["free"] = math.isclose(front.plans[0].quickest_time, front.full_contraflow_time)
    row["flow"], row["library"] = min_cost_flow_seconds(scenario, front.full_contraflow)
    if arcs <= options.lp_arcs:
        row["lp"] = highs_lp_seconds(scenario, front.full_contraflow_time)
    if arcs <= options.milp_arcs:
        paper = solve(scenario, method="milp", tolerance=0, time_limit=options.milp_seconds)
        faults += wrong_answers(case, paper)
        row["milp"] = paper.solve_seconds if paper.proven else math.inf
        if paper.proven:
            exact = typical_front(case, tolerance=0)
            row["exact"] = exact.solve_seconds
            ours, theirs = ([(p.path_length, p.quickest_time) for p in each.plans] for each in (exact, paper))
            if len(ours) != len(theirs) or not np.allclose(ours, theirs, rtol=1e-7):
                faults.append(f"the fronts differ: cuts {ours}, milp {theirs}.")
    print(
        f"{case.name:18}{arcs:8}{row['plans']:6}{front.gap:8.4f}{row['seconds']:9.4f}{row['flow']:9.4f}"
        f"{row['lp']:9.3f}{row['milp']:9.2f}{row['exact']:9.4f}  {' '.join(faults) or front.status}",
        flush=True,
    )
    return row | {"wrong": bool(faults)}


def summarise(title: str, rows: pd.DataFrame) -> None:
    seconds = rows.seconds
    print(f"\n{title}: {rows.proven.sum()} of {len(rows)} proven, {rows.wrong.sum()} wrong")
    print(
        f"  seconds: median {seconds.median():.4f}, "
        f"90% {seconds.quantile(0.9):.3f}, worst {seconds.max():.3f}"
    )
    target = rows.case.str.startswith(LP_TARGET_NETWORKS)
    for name, ratios in [
        (f"one min-cost flow (mostly {rows.library.mode()[0]})", seconds / rows.flow),
        ("one HiGHS LP", seconds / rows.lp),
        (f"one HiGHS LP on {' and '.join(LP_TARGET_NETWORKS)}", (seconds / rows.lp)[target]),
    ]:
        if ratios.count():
            print(
                f"  time over {name}, {ratios.count()} cases: "
                f"median {ratios.median():.3f}, worst {ratios.max():.3f}"
            )
    for name, chosen in [("all", rows), ("those that need its integer program", rows[~rows.free])]:
        if speed_ups := (chosen.milp / chosen.exact).dropna().tolist():
            print(
                f"  milp finished {len(speed_ups)} of {chosen.milp.count()} ({name}); it takes "
                f"{statistics.geometric_mean(speed_ups):,.0f} times as long "
                f"(geometric mean; {min(speed_ups):,.0f} to {max(speed_ups):,.0f})"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="cases whose name starts with this")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seeded", type=int, default=10, help="seeded scenarios per bundled network")
    parser.add_argument("--unseen", type=int, default=0, help="seeded scenarios per reference network")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--milp-seconds", type=float, default=40)
    parser.add_argument("--milp-arcs", type=int, default=5000, help="the largest network for milp")
    parser.add_argument("--lp-arcs", type=int, default=12_000, help="the largest network for the LP")
    options = parser.parse_args()
    warm_up()

    bundled = []
    for name in ("coquimbo", "liechtenstein"):
        network, setup = load_demo(name)
        bundled += [
            Case(name, setup.scenario(network)),
            *seeded_cases(name, network, options.seeded, options.seed),
        ]
    groups = {"Bundled networks": bundled}
    if REFERENCE.is_dir():
        known = groups["Reference scenarios"] = list(reference_cases(REFERENCE))
        groups["Seeded scenarios on the reference networks"] = [
            case
            for name in dict.fromkeys(each.known["network"] for each in known)
            for case in seeded_cases(name, reference_network(REFERENCE, name), options.unseen, options.seed)
        ]
    else:
        print("Skipping the reference scenarios: there is no ../shared/bench.")

    print(f"{'':18}    arcs plans     gap   cuts s   flow s     LP s   milp s  exact s")
    results = {
        title: pd.DataFrame([measure(case, options) for case in cases if case.name.startswith(options.only)])
        for title, cases in groups.items()
    }
    results = {title: rows for title, rows in results.items() if len(rows)}
    for title, rows in results.items():
        summarise(title, rows)
    sys.exit(any(rows.wrong.any() for rows in results.values()))


if __name__ == "__main__":
    main()
