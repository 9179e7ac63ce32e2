"""A plan and no contraflow as scenarios that SUMO opens as they are. Writing them needs no SUMO."""

import io
import zipfile
from collections.abc import Mapping

import numpy as np

from ...model import Flow, Plan, Scenario, ScenarioError
from ...model.arrays import Ints
from ..demand import vehicle_count
from ..limits import NEEDS_UNITS
from ..trial import Trial, trials_of
from .edges import Plane, edge_id, edges_of
from .net import net_xml

MOST_VEHICLES = 1_000_000
_MARGIN_METRES = 500.0
_NAMES = {"plan": "plan", "no_contraflow": "no-contraflow"}

_CONFIGURATION = """<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <input>
    <net-file value="{name}.net.xml"/>
    <route-files value="{name}.rou.xml"/>
  </input>
  <report>
    <!-- Teleports hide jams, so their count is printed at the end. -->
    <duration-log.statistics value="true"/>
  </report>
</configuration>
"""


def sumo_files(scenario: Scenario, plan: Plan, no_contraflow: Flow | None) -> dict[str, bytes]:
    """By file name. The network must have positions."""
    network = scenario.network
    if not network.road_units:
        raise ScenarioError(NEEDS_UNITS)
    if vehicle_count(scenario) > MOST_VEHICLES:
        raise ScenarioError(f"At most {MOST_VEHICLES:,} vehicles can be written for SUMO. Export fewer.")
    return files_of(scenario, list(trials_of(scenario, plan, no_contraflow).values()))


def files_of(scenario: Scenario, trials: list[Trial]) -> dict[str, bytes]:
    plane = Plane.of(scenario)
    arcs = _arcs_around(scenario, plane, trials)
    files = {}
    for trial in trials:
        name, routes = _NAMES[trial.case], _routes(trial)
        saved = tuple(edge_id(arc, False) for arc in trial.saved_arcs)
        edges = edges_of(scenario, trial.flow, trial.saved_arcs, arcs, plane)
        files[f"{name}.sumocfg"] = _CONFIGURATION.format(name=name)
        files[f"{name}.net.xml"] = net_xml(edges, plane, set(routes), saved)
        files[f"{name}.rou.xml"] = _routes_xml(trial, routes, saved)
    return {name: text.encode() for name, text in files.items()}


def zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def _arcs_around(scenario: Scenario, plane: Plane, trials: list[Trial]) -> Ints:
    """Every road in the box around all routes, so that SUMO's drivers can be given a choice."""
    network, used = scenario.network, set()
    for trial in trials:
        used |= {*trial.saved_arcs, *trial.layout.arc[list(set().union(*trial.demand.routes))].tolist()}
    nodes = np.concatenate([network.tail[list(used)], network.head[list(used)], scenario.source_nodes])
    points = plane.metres(network.xy)
    low, high = points[nodes].min(axis=0) - _MARGIN_METRES, points[nodes].max(axis=0) + _MARGIN_METRES
    inside = ((points >= low) & (points <= high)).all(axis=1)
    return np.flatnonzero(inside[network.tail] & inside[network.head] & (network.tail != network.head))


def _routes(trial: Trial) -> list[tuple[str, ...]]:
    ids = list(map(edge_id, trial.layout.arc.tolist(), trial.layout.against.tolist()))
    return [tuple(ids[way] for way in route) for route in trial.demand.routes]


def _routes_xml(trial: Trial, routes: list[tuple[str, ...]], saved: tuple[str, ...]) -> str:
    numbers = {route: number for number, route in enumerate(dict.fromkeys(filter(None, routes)))}
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<routes>",
        '  <vType id="evacuee" vClass="passenger"/>',
    ]
    if saved:
        lines.append('  <vType id="responder" vClass="emergency" guiShape="emergency"/>')
        lines.append(f'  <route id="responders" edges="{" ".join(saved)}"/>')
    lines += [f'  <route id="r{number}" edges="{" ".join(route)}"/>' for route, number in numbers.items()]
    leaves = trial.demand.leaves
    lines += [
        f'  <vehicle id="v{vehicle}" type="evacuee" route="r{numbers[routes[vehicle]]}" '
        f'depart="{leaves[vehicle]:.1f}" departLane="best" departSpeed="max"/>'
        for vehicle in np.argsort(leaves, kind="stable").tolist()
        # Those who live at a shelter do not drive.
        if routes[vehicle]
    ]
    return "\n".join([*lines, "</routes>", ""])
