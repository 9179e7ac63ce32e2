"""How quickly the main page answers, in a real browser: python -m benchmarks.page"""

import argparse
import os
import platform
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from playwright.sync_api import Page, expect

from contraflow import solver
from contraflow.model import Network, Setup
from contraflow.paths import cache_dir
from contraflow.storage.demos import DEMOS, load_demo
from tests.browser import dashboard
from tests.browser.harness import new_page, running_browser, running_server
from tests.ui.instances import endless, town, town_setup

MARKER, PLAN, FRONT = (
    "click to moved marker",
    "Pareto click to redrawn plan",
    "changed depot to the settled plan",
)
IDLE, REPLY = "a click that changes nothing", "click to the server's reply"
BUSY = "the reply, beside another user's search"
PLANS, STOP = "changed depot to first plans", "Stop to the page that says so"
TARGETS = {IDLE: None, MARKER: 0.5, REPLY: None, BUSY: None, PLAN: 1.0, PLANS: 2.0, FRONT: None, STOP: 0.5}

# The clock runs in the browser, from the release of the button to the frame after each condition holds.
_STOPWATCH = """([selector, conditions]) => {
    const frame = document.querySelector(selector).contentWindow;
    const before = frame.contraflow.scene;
    const isDone = () => document.querySelector("[data-test-script-state=notRunning]");
    const depot = () => frame.document.querySelector(".pin.depot")?.style.transform;
    const depotBefore = depot();
    const tests = {
        marker: () => depot() !== depotBefore,
        scene: (now) => now !== before && frame.contraflow.settled(),
        path: (now) => `${now.plan?.saved}` !== `${before.plan.saved}` && isDone(),
        plans: (now) => tests.scene(now) && now.plan
            && document.querySelector(".st-key-chart-scatter .mark-symbol path"),
        stopped: () => document.querySelector("[data-status=stopped]"),
        front: (now) => tests.scene(now) && now.final && isDone()
            && document.querySelector("[data-status=proven]")
            && document.querySelector(".st-key-chart-scatter .mark-symbol path"),
    };
    const nextFrame = () => new Promise(requestAnimationFrame);
    window.laps = new Promise((released) => {
        for (const each of [window, frame]) {
            const report = (event) => released(each.performance.timeOrigin + event.timeStamp);
            each.addEventListener("pointerup", report, { once: true, capture: true });
        }
    }).then((start) => Promise.all(conditions.map(async (name) => {
        const elapsed = () => (performance.timeOrigin + performance.now() - start) / 1000;
        while (!tests[name](frame.contraflow.scene) && elapsed() < 90) await nextFrame();
        await nextFrame();
        return elapsed();
    })));
}"""


def timed_click(page: Page, pixel: tuple[float, float], *conditions: str) -> list[float]:
    page.mouse.move(*pixel)
    page.wait_for_timeout(300)
    page.evaluate(_STOPWATCH, [dashboard.MAP, conditions])
    page.mouse.click(*pixel)
    return page.evaluate("laps")


def depots(network: Network, setup: Setup, count: int) -> Iterator[np.ndarray]:
    """Seeded junctions in the part of the town between the danger area and the safe area."""
    placed = setup.placement(network)
    danger, safe = (network.xy[nodes].mean(axis=0) for nodes in (placed.danger, placed.sinks))
    middle, span = (danger + safe) / 2, np.hypot(*(danger - safe))
    near = np.flatnonzero(np.hypot(*(network.xy - middle).T) < 0.3 * span)
    yield from network.xy[np.random.default_rng(0).choice(near, count, replace=False)]


def move_depot(page: Page, point: np.ndarray, *conditions: str) -> list[float]:
    dashboard.pick_place(page, "3 Depot", "depot")
    return timed_click(page, dashboard.pixel_of(page, *point), *conditions)


def measure(page: Page, other: Page, network: Network, setup: Setup, repeats: int) -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = defaultdict(list)
    dashboard.open_scenario(page, network, setup)
    dashboard.wait_solved(page)
    points = dashboard.scatter_points(page)
    expect(points.nth(1)).to_be_visible()
    for _ in range(repeats):
        point = points.nth(dashboard.other_plan(page))
        seconds[PLAN] += timed_click(page, dashboard.centre_of(point), "path")
        dashboard.wait_solved(page)
    spots = list(depots(network, setup, 2 * repeats))
    for spot in spots[:repeats]:
        laps = move_depot(page, spot, "marker", "scene", "plans", "front")
        for step, lap in zip((MARKER, REPLY, PLANS, FRONT), laps, strict=True):
            seconds[step].append(lap)
        seconds[IDLE] += move_depot(page, spot, "scene")

    dashboard.open_scenario(other, *endless())
    expect(other.locator("[data-status=searching]")).to_be_visible()
    for spot in spots[repeats:]:
        seconds[BUSY].append(move_depot(page, spot, "scene", "front")[0])
        expect(other.locator("[data-status=searching]")).to_be_visible()
    for _ in range(repeats):
        stop = other.get_by_role("button", name="Stop")
        seconds[STOP] += timed_click(other, dashboard.centre_of(stop), "stopped")
        other.get_by_role("button", name="Search again").click()
        expect(other.locator("[data-status=searching]")).to_contain_text("Proven so far")
    other.get_by_role("button", name="Undo").click()
    return seconds


def report(name: str, seconds: dict[str, list[float]]) -> None:
    print(f"\n{name}\n{'':44}{'median':>8}{'worst':>8}{'target':>8}{'× idle':>8}")
    for step, target in TARGETS.items():
        median = statistics.median(seconds[step])
        ratio = median / statistics.median(seconds[IDLE])
        print(f"{step:44}{median:8.2f}{max(seconds[step]):8.2f}{target or '':>8}{ratio:8.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=6)
    repeats = parser.parse_args().repeats
    solver.warm_up()
    expect.set_options(timeout=60_000)
    cases = [
        load_demo(DEMOS[0]),
        load_demo("coquimbo"),
        (town(120, missing=0.15), town_setup(120, radius=600, people=30_000)),
    ]
    kernels = os.environ.get("NUMBA_CACHE_DIR") or cache_dir() / "kernels"
    with (
        tempfile.TemporaryDirectory() as cache,
        running_server(CONTRAFLOW_CACHE_DIR=cache, NUMBA_CACHE_DIR=kernels) as server,
        running_browser() as browser,
    ):
        print(f"Seconds. {platform.platform()}, {os.cpu_count()} cores, Chromium {browser.version}")
        page, other = (dashboard.open_solved(new_page(browser), server) for _ in range(2))
        other.get_by_role("button", name="Settings").click()
        dashboard.enter(other, "Search time limit (s)", 600)
        other.get_by_role("button", name="Settings").click()
        for network, setup in cases:
            report(
                f"{setup.title}, {network.arc_count:,} arcs", measure(page, other, network, setup, repeats)
            )


if __name__ == "__main__":
    main()
