"""The responders' route, street by street."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model import Network, Plan, Scenario
from ..model.arrays import Floats
from .places import Places, bearing, compass, line_through
from .words import distance, duration

# An unnamed piece up to this long is part of a junction, not a step of its own.
_JUNCTION_METRES = 80.0
# A turn is judged between points this far from it, so that a rounded corner still counts.
_SIGHT_METRES = 25.0


@dataclass(frozen=True)
class Step:
    instruction: str
    arcs: tuple[int, ...]
    length_m: float
    time: float


def directions(scenario: Scenario, plan: Plan) -> tuple[Step, ...]:
    """From the depot to the danger area. There are no steps if the depot is inside it."""
    return steps_along(scenario.network, plan.saved_arcs, scenario.depot_node)


def steps_along(network: Network, way: Sequence[int], start: int) -> tuple[Step, ...]:
    """For consecutive arcs from this node, whichever way each points."""
    places, steps, arriving, nodes = Places(network), [], None, [start]
    banned = {way[at] for at in banned_turns(network, way)}
    for arcs in _stretches(places, way):
        nodes = nodes[-1:]
        for arc in arcs:
            nodes.append(int(network.tail[arc] + network.head[arc]) - nodes[-1])
        road = places.road(arcs, nodes)
        if not any(network.street[arcs]) and not places.by_number:
            road = "the u" + road[1:]
        instruction = f"Take {road}"
        if network.geographic:
            line = places.plane(line_through(network, arcs, nodes))
            leaving = first_step(line)
            if arriving is None:
                instruction = f"Head {compass(leaving)} on {road}"
            else:
                instruction = f"{_turn(bearing(leaving) - bearing(arriving))} onto {road}"
            arriving = -first_step(line[::-1])
        for arc in (arc for arc in arcs if arc in banned):
            where = (
                "this turn" if arc == arcs[0] else f"going on at {places.junction(int(network.tail[arc]))}"
            )
            instruction += f" (signs forbid {where})"
        if network.ford[arcs].any():
            instruction += " (through a ford)"
        length, time = float(network.length_m[arcs].sum()), float(network.time[arcs].sum())
        steps.append(Step(instruction, tuple(arcs), length, time))
    return tuple(steps)


def banned_turns(network: Network, arcs: Sequence[int]) -> list[int]:
    """The places in a path of the arcs that it enters against a turn restriction."""
    place = {arc: at for at, arc in enumerate(arcs)}
    taken = (turn for turn in network.banned_turns if turn[-1] in place and turn[0] in place)
    return sorted(
        {place[turn[-1]] for turn in taken if tuple(arcs[place[turn[0]] : place[turn[-1]] + 1]) == turn}
    )


def direction_table(network: Network, steps: Sequence[Step]) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "Step": range(1, len(steps) + 1),
            "Direction": [step.instruction for step in steps],
            "Distance": [distance(step.length_m) for step in steps],
            "Time so far": [duration(network, time) for time in np.cumsum([step.time for step in steps])],
        }
    )
    return table if np.isfinite(network.length_m).any() else table.drop(columns="Distance")


def _stretches(places: Places, arcs: Sequence[int]) -> list[list[int]]:
    by_name: list[list[int]] = []
    network, on_the_map = places.network, not places.by_number
    for arc in arcs:
        # Without names or a map, only the list of all its nodes describes a route.
        describable = on_the_map or network.street[arc]
        if by_name and describable and network.street[arc] == network.street[by_name[-1][0]]:
            by_name[-1].append(arc)
        else:
            by_name.append([arc])
    stretches: list[list[int]] = []
    for run in by_name:
        street = network.street[run[0]]
        in_junction = on_the_map and not street and network.length_m[run].sum() <= _JUNCTION_METRES
        if stretches and (in_junction or (street and street == network.street[stretches[-1][0]])):
            stretches[-1] += run
        else:
            stretches.append(run)
    return stretches


def first_step(line: Floats) -> Floats:
    offsets = line[1:] - line[0]
    far_enough = np.flatnonzero(np.hypot(*offsets.T) >= _SIGHT_METRES)
    return offsets[far_enough[0] if len(far_enough) else -1]


def _turn(degrees: float) -> str:
    angle = (degrees + 180) % 360 - 180
    side = "right" if angle > 0 else "left"
    if abs(angle) < 25:
        return "Continue"
    if abs(angle) < 55:
        return f"Bear {side}"
    return f"Turn {side}" if abs(angle) < 140 else f"Turn sharp {side}"
