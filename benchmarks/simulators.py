"""How true the promised times are, in UXsim and in SUMO: `python -m benchmarks.simulators`.

Results are kept per scenario in `--cache`, so an interrupted run goes on where it was.
"""

import argparse
import gc
import json
import subprocess
import tempfile
import time
import xml.etree.ElementTree as ET
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from contraflow import Scenario, load_demo, solve, solver
from contraflow.model.simulated import BEHAVIOURS
from contraflow.readers.layout import with_positions
from contraflow.reports.curves import time_90
from contraflow.simulation import Progress, simulate, sumo_files
from contraflow.simulation.demand import vehicle_count
from contraflow.simulation.trial import Trial

from .allowances import ALLOWANCES
from .home_scenarios import reference_homes
from .scenarios import REFERENCE

TOWNS = ("monaco", "harrisburg", "north-bayreuth", "andorra")
# Allowances may be tuned on the first scenario of each town only. The second ones are their test.
TUNED_ON, HELD_OUT = ([f"{town}-homes-{number}" for town in TOWNS] for number in (1, 2))
DEMOS = ("liechtenstein-village", "coquimbo-coast")
SCENARIOS = (*TUNED_ON, *HELD_OUT, "columbus-homes-2", "heidelberg-homes-1", *DEMOS)
# Promises closer than this share are a tie, which has no order and no saving.
TIE = 0.03
# A jam of more vehicles takes SUMO many minutes.
MOST_IN_SUMO = 3000
Figures = dict[str, Any]


def scenario_named(name: str) -> Scenario:
    if name in DEMOS:
        network, setup = load_demo(name)
        return setup.scenario(network)
    return next(reference_homes(name)).scenario


def in_uxsim(trial: Trial) -> Figures:
    """The 90% and 100% times, promised and in each behaviour. NaN where some never got out."""
    figures = {"promised": [time_90(trial.scenario, trial.flow), trial.flow.horizon]}
    for behaviour in BEHAVIOURS:
        run = trial.run(behaviour, 1, traced=False)
        figures[behaviour] = [run.time_for(share) or np.nan for share in (0.9, 1.0)]
        gc.collect()
    return figures


def in_sumo(files: dict[str, bytes], name: str) -> Figures:
    import sumo

    with tempfile.TemporaryDirectory() as folder:
        for file, data in files.items():
            Path(folder, file).write_bytes(data)
        outputs = ["--tripinfo-output", "trips.xml", "--statistic-output", "totals.xml"]
        command = [f"{sumo.SUMO_HOME}/bin/sumo", "-c", f"{name}.sumocfg", *outputs]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=900)
        arrivals = [
            float(trip.attrib["arrival"]) for trip in ET.parse(f"{folder}/trips.xml").iter("tripinfo")
        ]
        teleports = next(ET.parse(f"{folder}/totals.xml").iter("teleports")).attrib["total"]
    return {"sumo": np.quantile(arrivals, [0.9, 1.0]).tolist(), "teleports": int(teleports)}


def measure(scenario: Scenario) -> Figures:
    """The quickest plan, no contraflow, and the plan with the responders' shortest route if it differs."""
    front = solve(scenario)
    plan, shortest, unreversed = front.quickest(), front.plans[0], front.no_contraflow
    assert unreversed
    trial = partial(Trial, scenario=scenario, longest=max(unreversed.horizon, plan.quickest_time))
    found = {
        "plan": in_uxsim(trial("plan", flow=plan.flow, saved_arcs=plan.saved_arcs)),
        "no-contraflow": in_uxsim(trial("no_contraflow", flow=unreversed)),
    }
    if find_spec("sumo") and scenario.supply <= MOST_IN_SUMO:
        files = sumo_files(replace(scenario, network=with_positions(scenario.network)), plan, unreversed)
        found = {name: figures | in_sumo(files, name) for name, figures in found.items()}
    if shortest.quickest_time > (1 + TIE) * plan.quickest_time:
        found["shortest"] = in_uxsim(trial("plan", flow=shortest.flow, saved_arcs=shortest.saved_arcs))
    return {"vehicles": vehicle_count(scenario), "layouts": found}


def measure_allowances(scenario: Scenario) -> Figures:
    plan = solve(scenario).quickest()
    return {name: in_uxsim(allow(scenario, plan)) for name, allow in ALLOWANCES.items()}


def print_speed() -> None:
    """The button on the opening demo, on the plan that the page opens with."""
    scenario = scenario_named("coquimbo-coast")
    front = solve(scenario)
    plan = solver.sensible_posts(scenario, list(solver.posts_curve(scenario, solver.sensible_plan(front))))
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


def ratio(figures: Figures, way: str, which: int) -> float:
    return figures.get(way, [np.nan] * 2)[which] / figures["promised"][which]


def scenario_rows(results: dict[str, Figures]) -> Iterator[list[str]]:
    yield ["Scenario", "Vehicles", "Promised", "As planned", "Unstaged", "Own routes", "SUMO", "Teleports"]
    for name, result in results.items():
        plan = result["layouts"]["plan"]
        ratios = [f"{ratio(plan, way, 0):.2f} / {ratio(plan, way, 1):.2f}" for way in (*BEHAVIOURS, "sumo")]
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
        "Order kept",
        "Stuck",
    ]
    scenarios = [result["layouts"] for result in results.values()]
    for way in (*BEHAVIOURS, "sumo"):
        groups = [{name: each for name, each in layouts.items() if way in each} for layouts in scenarios]
        if not (runs := [each for group in groups for each in group.values()]):
            continue
        ninety, everyone = (np.array([ratio(each, way, which) for each in runs]) for which in (0, 1))
        order = [_survives(*pair, way) for group in groups for pair in combinations(group.values(), 2)]
        order = [share for share in order if share is not None]
        saved = [
            _survives(group["plan"], group["no-contraflow"], way)
            for group in groups
            if group and group["plan"]["promised"][0] < group["no-contraflow"]["promised"][0]
        ]
        yield [
            way,
            _spread(ninety, ".2f"),
            _spread(everyone, ".2f"),
            f"{(abs(ninety - 1) <= 0.15).sum()} of {len(runs)}",
            _spread([share for share in saved if share is not None], ".0%"),
            f"{sum(share > 0 for share in order if share is not None)} of {len(order)}",
            str(np.isnan(everyone).sum()),
        ]


def allowance_rows(results: dict[str, Figures], tried: dict[str, Figures]) -> Iterator[list[str]]:
    """Geometric means of 90% times over the plain plan's, and the mean error of the promise on own routes."""
    yield [
        "Allowance",
        "Scenarios",
        "Promised",
        "As planned",
        "Unstaged",
        "Own routes",
        "Error on own routes",
    ]
    for label, names in (("first", TUNED_ON), ("held out", HELD_OUT)):
        plain = [results[name]["layouts"]["plan"] for name in names]
        for allowance in ("None", *ALLOWANCES):
            ours = [tried[name].get(allowance, base) for name, base in zip(names, plain, strict=True)]
            changes = [
                np.exp(np.mean([np.log(a[way][0] / b[way][0]) for a, b in zip(ours, plain, strict=True)]))
                for way in ("promised", *BEHAVIOURS)
            ]
            error = np.mean([abs(ratio(each, "own_routes", 0) - 1) for each in ours])
            yield [allowance, label, *(f"{change:.2f}" for change in changes), f"{error:.0%}"]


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

    has_reference = (REFERENCE / "homes.json").exists()
    results = {name: cached(measure, name) for name in (SCENARIOS if has_reference else DEMOS)}
    _print(scenario_rows(results))
    _print(summary_rows(results))
    if options.allowances and has_reference:
        _print(
            allowance_rows(results, {name: cached(measure_allowances, name) for name in TUNED_ON + HELD_OUT})
        )


if __name__ == "__main__":
    main()
