"""`contraflow solve`."""

import argparse
import json
import sys
import threading
from dataclasses import replace
from pathlib import Path

from .. import solver
from ..model import ContraflowError, Front, Network, Plan, Scenario, ScenarioError, Setup
from ..readers.options import with_flags
from ..reports.assumptions import over_limit_sentence
from ..reports.words import count, percent
from ..storage.demos import load_demo
from ..storage.scenario_file import write_scenario
from .files import read_input, reader_options, write_files
from .place_options import parse_areas, parse_depot
from .printing import front_json, front_text
from .status import INTERRUPTED
from .terminal import printable, waiting

_SETTINGS = ("reversed_capacity", "keep_one_lane", "tolerance", "drive_limit", "deadline", "slack")


def run(options: argparse.Namespace) -> int:
    network, stored = _load(options)
    setup = _with_options(network, stored, options)
    if options.export and options.export.exists() and not options.export.is_dir():
        raise ContraflowError(f"{options.export} is a file. Give --export a folder.")
    scenario = setup.scenario(network)

    stop = threading.Event()
    front = _search(scenario, setup, options, stop)
    if options.plan:
        setup = replace(setup, chosen_length=_numbered(front, options.plan).path_length)
    if options.drive_limit is not None:
        _require_a_plan_within(front, options.drive_limit)
    plan = optimum = _chosen(front, setup)
    if warning := over_limit_sentence(front, optimum, setup):
        print(f"contraflow: Warning: {warning}", file=sys.stderr)
    if setup.slack is not None:
        plan = _fewest_reversals(scenario, optimum, slack=setup.slack)

    if options.export:
        _export(options.export, setup, front, plan, optimum)
    if options.json:
        print(json.dumps(front_json(front, plan, optimum, setup), allow_nan=False))
        if sys.stderr.isatty():
            for note in network.notes:
                print(printable(with_flags(note)), file=sys.stderr)
    else:
        print(front_text(front, plan, optimum, setup))
        if options.export:
            print(f"\nWrote report.html and four data files to {printable(str(options.export))}.")
    return INTERRUPTED if stop.is_set() else 0


def _load(options: argparse.Namespace) -> tuple[Network, Setup | None]:
    if bool(options.files) == (options.demo is not None):
        raise ContraflowError("Name one thing to solve: a network, a scenario file, or --demo coquimbo.")
    if options.files:
        return read_input(options)
    if options.nodes or reader_options(options):
        raise ContraflowError("A demo has its own network. Leave out the options for reading a file.")
    return load_demo(options.demo)


def _with_options(network: Network, stored: Setup | None, options: argparse.Namespace) -> Setup:
    setup = stored or Setup()
    given = {name: value for name in _SETTINGS if (value := getattr(options, name)) is not None}
    if options.source is not None:
        given["danger"] = parse_areas(network, options.source, "source")
    if options.sink is not None:
        given["safe"] = parse_areas(network, options.sink, "sink")
    if options.depot is not None:
        given["depot"] = parse_depot(network, options.depot)
    if given.keys() & {"danger", "safe", "depot"}:
        # These belong to the stored places.
        setup = replace(
            setup, description="", chosen_length=None, title="" if "danger" in given else setup.title
        )
    if "drive_limit" in given:
        given["chosen_length"] = None
    if options.supply is not None:
        given |= {"people": options.supply, "people_per_vehicle": 1.0}
    setup = replace(setup, **given)

    present = {
        "--source": setup.danger,
        "--sink": setup.safe,
        "--depot": setup.depot is not None,
        "--supply": stored or options.supply is not None,
    }
    if missing := [name for name, value in present.items() if not value]:
        examples = ", ".join(network.nodes[:3])
        raise ScenarioError(
            f"The scenario is incomplete. Add {', '.join(missing)}. "
            f"Places are {'LAT,LON or ' * network.geographic}node ids such as {examples}."
        )
    return setup


def _search(scenario: Scenario, setup: Setup, options: argparse.Namespace, stop: threading.Event) -> Front:
    waiting(solver.warm_up, lambda: "Starting the solver. A first start has to compile it.", after=1.5)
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


def _fewest_reversals(scenario: Scenario, optimum: Plan, **slack: float) -> Plan:
    return waiting(
        lambda: solver.fewest_reversals(scenario, optimum, **slack), lambda: "Reducing the reversals"
    )


def _export(folder: Path, setup: Setup, front: Front, plan: Plan, optimum: Plan) -> None:
    from ..readers.layout import with_positions
    from ..reports.exports import FILES, Handover

    scenario = front.scenario
    fewest = _fewest_reversals(scenario, optimum) if setup.slack is None else plan
    bottlenecks = waiting(lambda: solver.bottlenecks(scenario, plan), lambda: "Finding the bottlenecks")

    def files() -> dict[Path, bytes]:
        drawable = replace(front, scenario=replace(scenario, network=with_positions(scenario.network)))
        stored = write_scenario(scenario.network, setup)
        handover = Handover(setup, drawable, plan, stored, optimum, fewest, bottlenecks)
        return {folder / name: export.write(handover) for name, export in FILES.items()}

    write_files(waiting(files, lambda: "Writing the report"))
