"""How true the promised times are, in UXsim and in SUMO: `python -m benchmarks.simulators`.

Results are kept per scenario in `--cache`, so an interrupted run goes on where it was.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from contraflow import Plan, Scenario, solve, solver
from contraflow.simulation import Progress, simulate
from contraflow.simulation.demand import vehicle_count
from contraflow.simulation.trial import Trial

from .allowances import ALLOWANCES
from .map_scenarios import DEMOS, MAPS, TOWNS, scenario_named
from .simulator_runs import WAYS, Figures, times_of

# Allowances may be tuned on the first scenario of each town only. The second ones are their test.
TUNED_ON, HELD_OUT = ([f"{town}-{number}" for town in TOWNS] for number in (1, 2))
SCENARIOS = (*TUNED_ON, *HELD_OUT, *DEMOS)
# Promises closer than this share are a tie, which has no order and no saving.
TIE = 0.03
NAMES = dict(zip(WAYS, ("As planned", "Unstaged", "Own routes", "SUMO"), strict=True))


def with_sensible_posts(scenario: Scenario, plan: Plan) -> Plan:
    return solver.sensible_posts(scenario, list(solver.posts_curve(scenario, plan)))


def measure(scenario: Scenario) -> Figures:
    """The quickest plan, the one that the page opens with, and no contraflow."""
    front = solve(scenario)
    plans = {"plan": front.quickest(), "sensible": with_sensible_posts(scenario, solver.sensible_plan(front))}
    assert front.no_contraflow
    trial = partial(Trial, scenario=scenario, longest=front.no_contraflow.horizon)
    found = {
        name: times_of(trial("plan", flow=plan.flow, saved_arcs=plan.saved_arcs))
        for name, plan in plans.items()
    }
    found["no-contraflow"] = times_of(trial("no_contraflow", flow=front.no_contraflow))
    return {"vehicles": vehicle_count(scenario), "layouts": found}


def measure_allowances(scenario: Scenario) -> Figures:
    front = solve(scenario)
    longest = front.no_contraflow_time or 0.0
    return {
        name: times_of(replace(allow(scenario, front.quickest()), longest=longest))
        for name, allow in ALLOWANCES.items()
    }


def print_speed() -> None:
    """The button on the opening demo, on the plan that the page opens with."""
    scenario = scenario_named("coquimbo-coast")
    front = solve(scenario)
    plan = with_sensible_posts(scenario, solver.sensible_plan(front))
    start, first, peak, cpu = time.monotonic(), "", 0, 0.0

    def watch(progress: Progress) -> None:
        nonlocal first, peak, cpu
        for child in psutil.Process().children():
            peak, cpu = max(peak, child.memory_info().rss), sum(child.cpu_times()[:2])
        if progress.so_far.runs and not first:
            first = f"{time.monotonic() - start:.1f} s ({cpu:.1f} s of CPU)"

    found = simulate(scenario, plan, front.no_contraflow, on_progress=watch)
    everything = f"{time.monotonic() - start:.0f} s ({cpu:.0f} s of CPU)"
    print(f"First result: {first}. All six: {everything}. Peak memory: {peak / 1e6:,.0f} MB.")
    print("Endings:", *(run.ending for run in found.runs))


def _time(figures: Figures, way: str, which: int) -> float:
    return figures.get(way, [np.nan] * 2)[which]


def ratio(figures: Figures, way: str, which: int) -> float:
    return _time(figures, way, which) / figures["promised"][which]


def scenario_rows(results: dict[str, Figures]) -> Iterator[list[str]]:
    yield ["Scenario", "Vehicles", "Promised", *NAMES.values(), "Teleports"]
    for name, result in results.items():
        plan = result["layouts"]["plan"]
        ratios = [f"{ratio(plan, way, 0):.2f} / {ratio(plan, way, 1):.2f}" for way in WAYS]
        ratios = [each.replace("nan / nan", "–") for each in ratios]
        promised = "{:.0f} / {:.0f} min".format(*np.array(plan["promised"]) / 60)
        yield [name, f"{result['vehicles']:,}", promised, *ratios, str(plan.get("teleports", "–"))]


def summary_rows(results: dict[str, Figures]) -> Iterator[list[str]]:
    yield [
        "Drivers",
        "90% time",
        "100% time",
        "90% within 15%",
        "Saving that survives",
        "With sensible posts",
        "Order kept",
        "Stuck",
    ]
    scenarios = [result["layouts"] for result in results.values()]
    for way in WAYS:
        groups = [{name: each for name, each in layouts.items() if way in each} for layouts in scenarios]
        if not (runs := [each for group in groups for each in group.values()]):
            continue
        ninety, everyone = (np.array([ratio(each, way, which) for each in runs]) for which in (0, 1))
        order = [_survives(*pair, way) for group in groups for pair in combinations(group.values(), 2)]
        order = [share for share in order if share is not None]
        saved = (
            [_survives(group[name], group["no-contraflow"], way) for group in groups]
            for name in ("plan", "sensible")
        )
        yield [
            NAMES[way],
            _spread(ninety, ".2f"),
            _spread(everyone, ".2f"),
            f"{(abs(ninety - 1) <= 0.15).sum()} of {len(runs)}",
            *(_spread([share for share in shares if share is not None], ".0%") for shares in saved),
            f"{sum(share > 0 for share in order if share is not None)} of {len(order)}",
            str(np.isnan(everyone).sum()),
        ]


def allowance_rows(results: dict[str, Figures], tried: dict[str, Figures]) -> Iterator[list[str]]:
    """Geometric means of the times over the plain plan's: where they were tuned, and held out."""
    columns = [("promised", 0), ("as_planned", 1), *((way, 0) for way in WAYS)]
    yield ["Change", "Promised", "As planned, 100%", *NAMES.values()]

    def change(allowance: str, way: str, which: int, names: list[str]) -> str:
        pairs = ((tried[name][allowance], results[name]["layouts"]["plan"]) for name in names)
        logs = [np.log(_time(a, way, which) / _time(b, way, which)) for a, b in pairs]
        return f"{np.exp(np.nanmean(logs)):.2f}"

    for allowance in ALLOWANCES:
        cells = (
            " / ".join(change(allowance, *each, names) for names in (TUNED_ON, HELD_OUT)) for each in columns
        )
        yield [allowance, *cells]


def _survives(one: Figures, other: Figures, way: str) -> float | None:
    """The share of the promised difference in the 90% time that is simulated. None for a tie."""
    promised = other["promised"][0] - one["promised"][0]
    return (other[way][0] - one[way][0]) / promised if abs(promised) > TIE * other["promised"][0] else None


def _spread(values: Any, style: str) -> str:
    return f"{np.nanmedian(values):{style}} ({np.nanmin(values):{style}} to {np.nanmax(values):{style}})"


def _print(rows: Iterator[list[str]]) -> None:
    headings, *body = rows
    for row in (headings, ["---"] * len(headings), *body):
        print("| " + " | ".join(row) + " |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a folder that keeps the results")
    parser.add_argument("--allowances", action="store_true", help="also try the changes to the model")
    parser.add_argument("--speed", action="store_true", help="only time the button on the opening demo")
    options = parser.parse_args()
    if options.speed:
        return print_speed()

    def cached(work: Callable[[Scenario], Figures], name: str) -> Figures:
        file = options.cache and options.cache / f"{name}.{work.__name__}.json"
        if file and file.exists():
            return json.loads(file.read_text())
        figures = work(scenario_named(name))
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(figures))
        return figures

    has_reference = MAPS.exists()
    results = {name: cached(measure, name) for name in (SCENARIOS if has_reference else DEMOS)}
    _print(scenario_rows(results))
    _print(summary_rows(results))
    if options.allowances and has_reference:
        _print(
            allowance_rows(results, {name: cached(measure_allowances, name) for name in TUNED_ON + HELD_OUT})
        )


if __name__ == "__main__":
    main()
