"""Reversed arcs merged into named stretches of road."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model import Network, Plan, Scenario
from ..model.arrays import Floats
from .memory import remembered
from .places import MOST_NAMES, Places, compass
from .traffic import carried_by
from .words import amount, count, difference_and_share, distance, number, share_of

# An unnamed piece up to this long, such as a roundabout, does not end the corridor of the street before it.
_LINK_METRES = 150.0
MOST_MAIN = 12


@dataclass(frozen=True, kw_only=True)
class Corridor:
    """Evacuees drive from `start` to `end`, against the usual direction of every arc."""

    number: int
    name: str
    start: str
    end: str
    heading: str
    """The new direction, such as "north-east"; empty without geographic coordinates."""
    arcs: tuple[int, ...]
    nodes: tuple[int, ...]
    """Indices into the network's nodes; like `arcs`, in the order in which evacuees pass them."""
    length_m: float
    """NaN where the network has no lengths."""
    lanes: float
    """The most lanes to reverse on any one arc."""
    lane_km: float
    vehicles: float
    """Over the whole evacuation, on the busiest arc."""


@remembered
def corridors(scenario: Scenario, plan: Plan) -> tuple[Corridor, ...]:
    """Every reversed arc is in exactly one. They are numbered from 1, the most driven first."""
    network, places = scenario.network, Places(scenario.network)
    carried = vehicles_by_arc(scenario, plan)
    lanes = np.zeros(network.arc_count)
    lanes[list(plan.reversed_arcs)] = plan.flow.reversed_lanes(scenario)
    runs = _runs(network, sorted(plan.reversed_arcs, key=lambda arc: -carried[arc]))
    if plan.flow.schedule is not None:
        # Among homes, traffic turns from one short street into the next, and each would be a corridor.
        runs = _join(
            network, runs, lambda run, onward: len({*network.street[run + onward]} - {""}) <= MOST_NAMES
        )
    runs.sort(key=lambda arcs: -carried[arcs] @ network.time[arcs])

    found = []
    for index, arcs in enumerate(runs, start=1):
        nodes = [int(network.head[arcs[0]]), *network.tail[arcs].tolist()]
        streets = [name for name in network.street[arcs] if name] or [""]
        step = places.plane(network.xy[nodes[-1]] - network.xy[nodes[0]]) if network.geographic else None
        found.append(
            Corridor(
                number=index,
                name=places.road(arcs, nodes),
                start=places.along(nodes[0], streets[0]),
                end=places.along(nodes[-1], streets[-1]),
                heading="" if step is None else compass(step),
                arcs=tuple(arcs),
                nodes=tuple(nodes),
                length_m=float(network.length_m[arcs].sum()),
                lanes=float(lanes[arcs].max()),
                lane_km=float(lanes[arcs] @ network.length_m[arcs]) / 1000,
                vehicles=float(carried[arcs].max()),
            )
        )
    return tuple(found)


def main_corridors(scenario: Scenario, plan: Plan) -> tuple[Corridor, ...]:
    """All, if they are few. Else the first, which carry most of the driving on reversed lanes."""
    found = corridors(scenario, plan)
    return found if len(found) <= 1.5 * MOST_MAIN else found[:MOST_MAIN]


def main_sentence(scenario: Scenario, plan: Plan) -> str:
    """How much the main corridors matter. Empty if they are all."""
    found, main = corridors(scenario, plan), len(main_corridors(scenario, plan))
    driving = vehicles_by_arc(scenario, plan) * scenario.network.time
    each = [float(driving[list(corridor.arcs)].sum()) for corridor in found]
    if main == len(found) or not sum(each):
        return ""
    return f"The first {main} carry {share_of(sum(each[:main]), sum(each))} of the driving on reversed lanes."


def vehicles_by_arc(scenario: Scenario, plan: Plan) -> Floats:
    """Per arc of the network, the vehicles that pass during the whole evacuation."""
    return carried_by(scenario, plan.flow)


def corridor_table(network: Network, found: Sequence[Corridor]) -> pd.DataFrame:
    """For reading. Columns that the network cannot fill are left out."""
    columns = {
        "No.": [each.number for each in found],
        "Road": [each.name for each in found],
        "From": [each.start for each in found],
        "To": [each.end for each in found],
        "Heading": [each.heading for each in found],
        "Length": [distance(each.length_m) for each in found],
        # One lane that both directions shared becomes a whole lane one way.
        "Lanes": [number(np.ceil(each.lanes)) for each in found],
        "Vehicles": [amount(each.vehicles) for each in found],
    }
    known = {
        "Heading": network.geographic,
        "Length": np.isfinite(network.length_m).any(),
        "Lanes": np.isfinite(network.lanes).any(),
    }
    return pd.DataFrame({name: values for name, values in columns.items() if known.get(name, True)})


def reversal_summary(scenario: Scenario, plan: Plan) -> str:
    """For example "12.4 lane-km in 9 corridors"."""
    if not plan.reversed_arcs:
        return "nothing"
    lane_km = plan.flow.reversed_lane_km(scenario)
    size = f"{number(lane_km, 1)} lane-km" if np.isfinite(lane_km) else count(len(plan.reversed_arcs), "arc")
    return f"{size} in {count(len(corridors(scenario, plan)), 'corridor')}"


def saving_sentence(scenario: Scenario, optimum: Plan, fewest: Plan) -> str:
    """What the plan with the fewest reversals saves against the pure optimum, and what it costs."""
    before, after = reversal_summary(scenario, optimum), reversal_summary(scenario, fewest)
    if not optimum.reversed_arcs:
        return "The pure optimum reverses nothing."
    if before == after:
        return f"The pure optimum reverses {before}, and no plan with fewer reversals was found."
    delay = fewest.quickest_time - optimum.quickest_time
    cost = "just as long"
    if delay > 1e-9 * optimum.quickest_time:
        cost = f"{difference_and_share(scenario.network, fewest.quickest_time, optimum.quickest_time)} longer"
    return (
        f"The pure optimum reverses {before}. With fewest reversals it is {after}, "
        f"and the evacuation takes {cost}."
    )


def _runs(network: Network, arcs: Sequence[int]) -> list[list[int]]:
    """Reversed arcs joined end to end. Where a street forks, the earlier arc of `arcs` continues it."""

    def street(run: list[int]) -> str:
        return network.street[run[0]]

    def is_link(run: list[int]) -> bool:
        return not street(run) and network.length_m[run].sum() <= _LINK_METRES

    def same_street(run: list[int], onward: list[int]) -> bool:
        return street(run) == street(onward)

    runs = _join(network, [[arc] for arc in arcs], same_street)
    runs = _join(network, runs, lambda run, onward: bool(street(run)) and is_link(onward))
    return _join(network, runs, same_street)


def _join(
    network: Network, runs: list[list[int]], continues: Callable[[list[int], list[int]], bool]
) -> list[list[int]]:
    starting: dict[int, list[list[int]]] = defaultdict(list)
    for run in runs:
        starting[network.head[run[0]]].append(run)
    for run in runs:
        while run:
            candidates = starting[network.tail[run[-1]]]
            onward = next(
                (each for each in candidates if each and each is not run and continues(run, each)), None
            )
            if onward is None:
                break
            run += onward
            onward.clear()
    return [run for run in runs if run]
