"""The residents' plan against the plan that it comes from: python -m benchmarks.orders"""

import time
from collections.abc import Iterator

import numpy as np

from contraflow.model import Plan, Scenario
from contraflow.reports.curves import time_90
from contraflow.solver import (
    check_plan,
    plan_for_path,
    posts_curve,
    sensible_plan,
    sensible_posts,
    solve,
    within_posts,
)
from contraflow.solver.residents import residents_plan
from contraflow.storage.demos import DEMOS, load_demo

from .home_scenarios import reference_homes
from .scenarios import REFERENCE

POSTS = 15


def demos() -> Iterator[tuple[str, Scenario, Plan]]:
    """Each with the plan at the bend of its curve of posts."""
    for name in DEMOS:
        network, setup = load_demo(name)
        scenario = setup.scenario(network)
        yield name, scenario, sensible_posts(scenario, posts_curve(scenario, sensible_plan(solve(scenario))))


def references() -> Iterator[tuple[str, Scenario, Plan]]:
    for case in reference_homes():
        plan = plan_for_path(case.scenario, case.known["shortest_route"]["saved_arcs"])
        assert plan
        yield case.name, case.scenario, within_posts(case.scenario, plan, POSTS)


def measure(title: str, plans: Iterator[tuple[str, Scenario, Plan]]) -> None:
    print(f"\n{title:28} time / ideal  90% / ideal  neighbourhoods  CPU s")
    ratios = []
    for name, scenario, plan in plans:
        start = time.process_time()
        residents = residents_plan(scenario, plan)
        seconds = time.process_time() - start
        check_plan(scenario, residents.plan)
        ratios.append(residents.plan.quickest_time / plan.quickest_time)
        most = time_90(scenario, residents.plan.flow) / time_90(scenario, plan.flow)
        print(
            f"{name:28} {ratios[-1]:12.3f} {most:12.3f} {len(residents.groups):15} {seconds:6.1f}", flush=True
        )
    print(f"Median {np.median(ratios):.3f}, worst {max(ratios):.3f}")


def main() -> None:
    network, setup = load_demo("paper")
    scenario = setup.scenario(network)
    residents_plan(scenario, solve(scenario).plans[0])  # compiles
    measure("Demos", demos())
    if REFERENCE.exists():
        measure(f"References, {POSTS} posts", references())


if __name__ == "__main__":
    main()
