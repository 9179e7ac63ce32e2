"""`--simulate` and `--sumo`: the chosen plan and no contraflow in a traffic simulator."""

import argparse
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import simulation as simulators
from ..model import ContraflowError, Scenario, ScenarioError
from ..model.simulated import BEHAVIOURS, CASES, Behaviour, Case, Simulation
from ..reports.simulated import run_name
from ..simulation.limits import NEEDS_UNITS, Limits
from .files import write_files
from .outcome import Outcome
from .terminal import waiting


def check(options: argparse.Namespace, scenario: Scenario) -> None:
    """Refuses before the search what would fail after it."""
    if options.seeds and not options.simulate:
        raise ContraflowError("--seeds is for the simulator. Add --simulate.")
    if options.simulate:
        Limits.from_environment()
        if reason := simulators.why_not(scenario):
            raise ScenarioError(reason)
    if options.sumo and not scenario.network.road_units:
        raise ScenarioError(NEEDS_UNITS)
    if options.sumo and options.sumo.exists() and not options.sumo.is_dir():
        raise ContraflowError(f"{options.sumo} is a file. Give --sumo a folder.")


def simulated(outcome: Outcome, seeds: int, stop: threading.Event) -> Simulation:
    front, status = outcome.front, "Starting the simulator"

    def remember(progress: simulators.Progress) -> None:
        nonlocal status
        if progress.running:
            status = f"Simulating, {progress.share:.0%}: {run_name(*progress.running)}. Ctrl-C stops here."

    def work() -> Simulation:
        inputs = front.scenario, outcome.plan, front.no_contraflow
        return simulators.simulate(*inputs, seeds=seeds, stop=stop, on_progress=remember)

    return waiting(work, lambda: status, stop=stop)


def write_sumo(folder: Path, outcome: Outcome) -> None:
    from ..readers.layout import with_positions

    def files() -> dict[str, bytes]:
        scenario = outcome.front.scenario
        drawable = replace(scenario, network=with_positions(scenario.network))
        return simulators.sumo_files(drawable, outcome.plan, outcome.front.no_contraflow)

    write_files({folder / name: data for name, data in waiting(files, lambda: "Writing for SUMO").items()})


def simulation_json(simulation: Simulation, has_baseline: bool) -> dict[str, Any]:
    return {
        case: {way: _runs_json(simulation, case, way) for way in BEHAVIOURS}
        if case == "plan" or has_baseline
        else None
        for case in CASES
    }


def _runs_json(simulation: Simulation, case: Case, way: Behaviour) -> dict[str, Any] | None:
    if (worst := simulation.worst(case, way)) is None:
        return None
    return {
        "time_90": simulation.time_for(case, way, 0.9),
        "time_100": simulation.time_for(case, way, 1.0),
        "vehicles_out": worst.vehicles_out,
        "vehicles": worst.vehicles,
        "status": worst.ending,
        "problem": worst.problem,
        "seeds": [
            {"time_90": run.time_for(0.9), "time_100": run.time_for(1.0), "vehicles_out": run.vehicles_out}
            for run in simulation.runs_of(case, way)
        ],
    }
