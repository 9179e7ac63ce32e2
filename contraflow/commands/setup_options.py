"""The setup that the options of `contraflow solve` make, or make of a stored one."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model import Circle, Departures, Network, Population, ScenarioError, Setup
from ..model.headcount import headcount
from ..model.presets import PRESETS, preset_departures
from ..model.snapping import snap_depot, snap_incident
from ..readers.options import setting
from ..storage.demos import bundled_population
from .place_options import parse_areas, parse_closures, parse_depot, parse_shelters
from .terminal import waiting

ROADS = "roads"
_SETTINGS = (
    "reversed_capacity", "keep_one_lane", "tolerance", "drive_limit", "deadline", "slack", "safe_beyond",
    "people_per_vehicle", "posts", "set_up",
)  # fmt: skip
_NEED_HOMES = ("population", "incident", "shelter", "departures")
# Each file's flags, by the argument of its reader.
_FILE_FLAGS = {
    "population": {name: name for name in ("column", "layer", "crs", "decimal", "encoding")},
    "departures": {"column": "column", "time_unit": "unit", "decimal": "decimal", "encoding": "encoding"},
}


def setup_of(network: Network, stored: Setup | None, options: argparse.Namespace) -> Setup:
    # Scripts get the pure optimum unless they ask for another plan.
    setup = replace(stored or Setup(), sensible=False)
    given = {name: value for name in _SETTINGS if (value := getattr(options, name)) is not None}
    if "drive_limit" in given:
        given["chosen_length"] = None
    setup = _with_people(network, _with_places(network, replace(setup, **given), options), options)
    _require_complete(network, setup, counted=bool(stored or options.supply is not None or setup.population))
    return _snapped(network, setup, options) if setup.from_home else setup


def _with_places(network: Network, setup: Setup, options: argparse.Namespace) -> Setup:
    given: dict[str, Any] = {}
    for role, name, texts in (("source", "danger", options.source), ("sink", "safe", options.sink)):
        areas = parse_areas(network, texts or (), role, options)
        if texts is not None:
            given[name] = areas
    if "danger" in given:
        given |= {"title": "", "incident": None}
    if options.depot is not None:
        given["depot"] = parse_depot(network, options.depot)
    if options.incident is not None:
        given["incident"] = _incident(network, options.incident)
    if shelters := parse_shelters(network, options):
        given["shelters"] = shelters
    if given or options.safe_beyond is not None:
        # These belong to the stored places.
        given |= {"description": "", "chosen_length": None}
    arcs, areas = parse_closures(network, options)
    given |= {"closed_arcs": (*setup.closed_arcs, *arcs), "closed_areas": (*setup.closed_areas, *areas)}
    return replace(setup, **given)


def _incident(network: Network, text: str) -> str:
    nodes = [node for area in parse_areas(network, [text], "incident") for node in area.node_ids(network)]
    if len(nodes) != 1:
        raise ScenarioError(
            f"The incident '{text}' names {len(nodes)} junctions. Give one node id or position."
        )
    return nodes[0]


def _with_people(network: Network, setup: Setup, options: argparse.Namespace) -> Setup:
    needing_homes = [f"--{name}" for name in _NEED_HOMES if getattr(options, name) is not None]
    if options.one_source and needing_homes:
        raise ScenarioError(f"--one-source has no use for {needing_homes[0]}. Leave one of them out.")
    if options.one_source:
        setup = _as_one_source(network, setup)
    population, departures = _population(network, options), _departures(network, options)
    if population:
        setup = replace(setup, from_home=True, population=population, people_typed=False)
    elif options.population == ROADS or (needing_homes and not setup.from_home):
        population = bundled_population(network)
        typed = setup.people_typed or not population
        setup = replace(
            _as_one_source(network, setup), from_home=True, population=population, people_typed=typed
        )
    if departures:
        setup = replace(setup, departures=departures)
    if options.supply is not None:
        each = options.people_per_vehicle or 1.0
        setup = replace(setup, people=options.supply * each, people_per_vehicle=each, people_typed=True)
    return setup


def _as_one_source(network: Network, setup: Setup) -> Setup:
    """With the number of people that its population gave."""
    return (
        replace(setup, from_home=False, people=headcount(network, setup).people) if setup.from_home else setup
    )


def _population(network: Network, options: argparse.Namespace) -> Population | None:
    is_file = options.population not in (None, ROADS)
    with _file_flags(options, "population", is_file) as given:
        if not is_file:
            return None
        from ..readers.population import read_population

        path = Path(options.population)
        return waiting(lambda: read_population(path, network, **given), lambda: f"Reading {path.name}")


def _departures(network: Network, options: argparse.Namespace) -> Departures | None:
    name = options.departures
    is_file = name is not None and name not in PRESETS and (Path(name).exists() or bool(Path(name).suffix))
    with _file_flags(options, "departures", is_file) as given:
        if not is_file:
            return None if name is None else preset_departures(name, network)
        from ..readers.population import read_departures

        return read_departures(name, network, **given)


@contextmanager
def _file_flags(options: argparse.Namespace, kind: str, is_file: bool) -> Iterator[dict[str, Any]]:
    """Gives the reader's arguments, and has its errors name this file's flags instead of the network's."""
    flags = _FILE_FLAGS[kind]
    given = {name: value for name, flag in flags.items() if (value := getattr(options, f"{kind}_{flag}"))}
    if given and not is_file:
        raise ScenarioError(
            f"--{kind}-{flags[next(iter(given))]} is for a file. Give --{kind} one, or leave it out."
        )
    try:
        yield given
    except ScenarioError as error:
        raise ScenarioError(with_file_flags(str(error), kind)) from None


def with_file_flags(message: str, kind: str) -> str:
    for name, flag in _FILE_FLAGS[kind].items():
        message = message.replace(
            "the column option" if name == "column" else setting(name), f"--{kind}-{flag}"
        )
    return message


def _require_complete(network: Network, setup: Setup, *, counted: bool) -> None:
    present = {
        "--source": setup.has_danger,
        "--sink": setup.has_safety,
        "--depot": setup.depot is not None,
        "--supply": counted,
    }
    if missing := [name for name, value in present.items() if not value]:
        examples = ", ".join(network.nodes[:3])
        raise ScenarioError(
            f"The scenario is incomplete. Add {', '.join(missing)}. "
            f"Places are {'LAT,LON or ' * network.geographic}node ids such as {examples}."
        )


def _snapped(network: Network, setup: Setup, options: argparse.Namespace) -> Setup:
    """A position snaps as a click does, to a junction that can work. A node id is taken as it is."""
    match parse_areas(network, [options.depot or ""], "depot"):
        case [Circle(point)]:
            setup = replace(setup, depot=snap_depot(network, replace(setup, incident=None), point))
    match parse_areas(network, [options.incident or ""], "incident"):
        case [Circle(point)] if network.index_of(str(setup.incident)) in setup.placement(network).danger:
            setup = replace(setup, incident=snap_incident(network, setup, point))
    return setup
