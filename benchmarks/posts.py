"""Plans within a number of posts, against known witnesses and an exact program: python -m benchmarks.posts"""

import time
from dataclasses import replace

import numpy as np

from contraflow.model import Plan, Scenario
from contraflow.model.posts import posts_of
from contraflow.solver import (
    check_plan,
    plan_for_path,
    posts_curve,
    sensible_plan,
    solve,
    warm_up,
    within_posts,
)
from contraflow.storage.demos import DEMOS, load_demo
from tests.solver.home_cases import street_grid

from .home_scenarios import reference_homes
from .posts_program import quickest_within
from .scenarios import REFERENCE

LIMITS = (6, 15, 40)


def timed(scenario: Scenario, plan: Plan, limit: int) -> tuple[float, float]:
    """The checked plan's time, and the seconds that it took to find."""
    start = time.perf_counter()
    found = within_posts(scenario, plan, limit)
    seconds = time.perf_counter() - start
    check_plan(scenario, found)
    if len(posts_of(scenario.network, found.flow)) > limit:
        raise AssertionError(f"A plan for {limit} posts needs more.")
    return found.quickest_time, seconds


def summarise(title: str, rows: list[tuple[float, float]]) -> None:
    ratios, seconds = np.array(rows).T
    print(
        f"{title}, {len(rows)} limits: time over theirs, median {np.median(ratios):.3f}, "
        f"best {ratios.min():.3f}, worst {ratios.max():.3f}; "
        f"seconds, median {np.median(seconds):.2f}, worst {seconds.max():.2f}\n"
    )


def against_witnesses() -> None:
    rows = []
    for case in reference_homes():
        for known in case.known.get("known_posts", []):
            plan = plan_for_path(case.scenario, case.known["shortest_route"]["saved_arcs"])
            assert plan is not None
            ours, seconds = timed(case.scenario, plan, known["limit"])
            rows.append((ours / known["bound"], seconds))
            print(f"{case.name:24}{known['limit']:4}{rows[-1][0]:8.3f}{seconds:7.2f} s", flush=True)
    summarise("Against the witnesses' bounds", rows)


def against_the_program() -> None:
    rows = []
    for seed in range(20):
        scenario = replace(street_grid(7 + seed % 2, seed), homes=None, incident=None)
        plan = solve(scenario).plans[-1]
        for limit in (3, 6, 10):
            ours, seconds = timed(scenario, plan, limit)
            rows.append((ours / quickest_within(scenario, plan, limit), seconds))
    print(f"Optimal in {sum(ratio < 1 + 1e-6 for ratio, _ in rows)} of {len(rows)}.")
    summarise("Against the integer program, on street grids", rows)


def on_the_opening_demo() -> None:
    network, setup = load_demo(DEMOS[0])
    scenario = setup.scenario(network)
    plan = sensible_plan(solve(scenario))
    for limit in LIMITS:
        print(
            "{}, {} posts: {:.0f} s, found in {:.2f} s".format(DEMOS[0], limit, *timed(scenario, plan, limit))
        )
    start = time.perf_counter()
    for each in posts_curve(scenario, plan):
        posts = len(posts_of(network, each.flow))
        print(
            f"  curve: {posts:4} posts, {each.quickest_time:6.0f} s, at {time.perf_counter() - start:.2f} s"
        )


def main() -> None:
    warm_up()
    if REFERENCE.is_dir():
        against_witnesses()
    else:
        print("Skipping the witnesses: there is no ../shared/bench.")
    against_the_program()
    on_the_opening_demo()


if __name__ == "__main__":
    main()
