"""`contraflow solve`."""

import argparse
import json
import sys
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import solver
from ..model import ContraflowError, Front, Network, Plan, Scenario, ScenarioError, Setup
from ..readers.options import with_flags
from ..reports.words import count, percent
from ..storage.demos import load_demo
from ..storage.scenario_file import write_scenario
from . import simulate
from .files import read_input, reader_options, write_files
from .outcome import Outcome
from .printing import front_json, front_text
from .setup_options import setup_of
from .status import INTERRUPTED
from .terminal import printable, waiting


def run(options: argparse.Namespace) -> int:
    network, stored = _load(options)
    setup = setup_of(network, stored, options)
    if options.export and options.export.exists() and not options.export.is_dir():
        raise ContraflowError(f"{options.export} is a file. Give --export a folder.")

    stop = threading.Event()
    simulate.check(options, scenario := setup.scenario(network))
    outcome = _outcome(_search(scenario, setup, options, stop), setup, options)
    if options.sumo:
        simulate.write_sumo(options.sumo, outcome)
    if options.simulate:
        outcome = replace(outcome, simulation=simulate.simulated(outcome, options.seeds or 1, stop))
    for warning in outcome.warnings:
        print(f"contraflow: Warning: {printable(warning)}", file=sys.stderr)
    written = _export(options.export, outcome) if options.export else 0
    if options.json:
        print(json.dumps(front_json(outcome), allow_nan=False))
        if sys.stderr.isatty():
            for note in outcome.notes:
                print(printable(with_flags(note)), file=sys.stderr)
    else:
        print(front_text(outcome))
        if written:
            others = "four data" if written == 5 else f"{written - 1} more"
            print(f"\nWrote report.html and {others} files to {printable(str(options.export))}.")
        if options.sumo:
            configuration = printable(str(options.sumo / "plan.sumocfg"))
            print(f"\nWrote scenarios for SUMO. Run: sumo-gui -c {configuration}")
    return INTERRUPTED if stop.is_set() else 0


def _outcome(front: Front, setup: Setup, options: argparse.Namespace) -> Outcome:
    if options.plan:
        setup = replace(setup, chosen_length=_numbered(front, options.plan).path_length)
    if options.drive_limit is not None:
        _require_a_plan_within(front, options.drive_limit)
    scenario, optimum = front.scenario, _chosen(front, setup)
    fewest = None if setup.slack is None else _fewest_reversals(scenario, optimum, slack=setup.slack)
    staffed = None
    if setup.posts is not None or setup.set_up:
        staffed = waiting(
            lambda: solver.within_posts(scenario, optimum, setup.posts, set_up=setup.set_up),
            lambda: "Choosing the posts",
        )
    return Outcome(setup, front, optimum, fewest, staffed)


def _load(options: argparse.Namespace) -> tuple[Network, Setup | None]:
    if bool(options.files) == (options.demo is not None):
        raise ContraflowError(
            "Name one thing to solve: a network, a scenario file, or --demo coquimbo-coast."
        )
    if options.files:
        return read_input(options)
    if options.nodes or reader_options(options):
        raise ContraflowError("A demo has its own network. Leave out the options for reading a file.")
    return load_demo(options.demo)


def _search(scenario: Scenario, setup: Setup, options: argparse.Namespace, stop: threading.Event) -> Front:
    warm_up = partial(solver.warm_up, from_home=scenario.from_home)
    waiting(warm_up, lambda: "Starting the solver. A first start has to compile it.", after=1.5)
    latest: Front | None = None

    def remember(front: Front) -> None:
        nonlocal latest
        latest = front

    def status() -> str:
        if stop.is_set():
            return "Stopping"
        if latest is None:
            return "Looking for a first plan"
        return f"{count(len(latest.plans), 'plan')}, proven gap {percent(latest.gap)}. Ctrl-C stops here."

    def search() -> Front:
        limits = {"tolerance": setup.tolerance, "time_limit": options.time_limit}
        return solver.solve(scenario, method=options.method, stop=stop, on_progress=remember, **limits)

    return waiting(search, status, stop=stop)


def _chosen(front: Front, setup: Setup) -> Plan:
    """The picked plan, or else the quickest within the drive limit. The shortest if none is within it."""
    limit = setup.drive_limit if setup.chosen_length is None else setup.chosen_length
    return front.quickest(None if limit is None else max(limit, front.plans[0].path_length))


def _require_a_plan_within(front: Front, limit: float) -> None:
    if (shortest := front.plans[0].path_length) > limit:
        unit = "seconds" if front.scenario.network.road_units else "time units"
        raise ScenarioError(
            f"No plan is within --drive-limit {limit:.12g}, which is in {unit}: the shortest possible drive "
            f"is {shortest:.12g} {unit}. Raise the limit or move the depot closer."
        )


def _numbered(front: Front, number: int) -> Plan:
    if number > len(front.plans):
        raise ScenarioError(f"There is no plan {number}. The front has {count(len(front.plans), 'plan')}.")
    return front.plans[number - 1]


def _fewest_reversals(scenario: Scenario, optimum: Plan, **slack: Any) -> Plan:
    return waiting(
        lambda: solver.fewest_reversals(scenario, optimum, **slack), lambda: "Reducing the reversals"
    )


def _export(folder: Path, outcome: Outcome) -> int:
    """Returns the number of files."""
    from ..readers.layout import with_positions
    from ..reports.exports import Handover, files_for
    from ..solver.residents import residents_plan
    from ..solver.sensitivity import lane_checks

    setup, front, plan, optimum = outcome.setup, outcome.front, outcome.plan, outcome.optimum
    scenario = front.scenario
    fewest = None if outcome.staffed else outcome.fewest or _fewest_reversals(scenario, optimum)
    bottlenecks = waiting(lambda: solver.bottlenecks(scenario, plan), lambda: "Finding the bottlenecks")
    residents = waiting(lambda: residents_plan(scenario, plan), lambda: "Finding routes for residents")
    checks = waiting(lambda: lane_checks(scenario, plan, residents), lambda: "Checking the guessed lanes")

    curve: tuple[Plan, ...] = ()
    if outcome.staffed:
        versions = solver.posts_curve(scenario, optimum, set_up=setup.set_up)
        curve = waiting(lambda: tuple(versions), lambda: "Finding what each further post buys")

    def files() -> dict[Path, bytes]:
        drawable = replace(front, scenario=replace(scenario, network=with_positions(scenario.network)))
        stored = write_scenario(scenario.network, setup)
        handover = Handover(
            setup, drawable, plan, stored, optimum, fewest, bottlenecks, simulation=outcome.simulation
        )
        handover = replace(handover, residents=residents, lane_checks=checks, posts_curve=curve)
        return {folder / name: export.write(handover) for name, export in files_for(setup).items()}

    write_files(contents := waiting(files, lambda: "Writing the report"))
    return len(contents)
