"""The roads that hold up the last ones out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model import Network, Plan, Scenario
from ..model.arrays import Floats, Ints, Texts
from .memory import remembered
from .places import Places
from .traffic import carried_by, drive_to_safety, driven_ends, timetable
from .words import amount, duration

MOST_HOLDUPS = 6
# A road is full from this share of its capacity. It holds up the last ones if it is full for _LONG of the
# evacuation, and until those who pass it can no longer be safe before _LATE of the evacuation is over.
_FULL, _LONG, _LATE = 0.95, 0.2, 0.93


@dataclass(frozen=True, kw_only=True)
class Holdup:
    number: int
    name: str
    start: str
    end: str
    arcs: tuple[int, ...]
    """One for each step from node to node, in driving order: the busiest, where both sides are used."""
    nodes: tuple[int, ...]
    vehicles: float
    """On both sides of the road together."""
    full_for: float
    full_until: float

    @property
    def label(self) -> str:
        return f"H{self.number}"


@remembered
def holdups(scenario: Scenario, plan: Plan) -> tuple[Holdup, ...]:
    """Stretches that are full for long and until the end, the busiest first, and each street once."""
    network, flow = scenario.network, plan.flow
    if not len(flow.arcs):
        return ()
    # The two sides of a road are one way out, which is full only if both are.
    starts, ends = driven_ends(network, flow)
    carried = carried_by(scenario, flow)[flow.arcs]
    order = np.argsort(-carried, kind="stable")
    pairs = starts * len(network.nodes) + ends
    distinct, first = np.unique(pairs[order], return_index=True)
    road, busiest = np.searchsorted(distinct, pairs), order[first]
    arc, start, end = flow.arcs[busiest], starts[busiest], ends[busiest]
    vehicles = np.bincount(road, carried).astype(np.float64)

    full_for, full_until = _full_times(scenario, plan, road)
    safe_at = full_until + network.time[arc] + drive_to_safety(scenario, flow)[end]
    holding = np.flatnonzero((full_for >= _LONG * flow.horizon) & (safe_at >= _LATE * flow.horizon))
    holding = holding[np.lexsort((-full_for[holding], -vehicles[holding].round(6)))]

    places, found, listed = Places(network), dict[str, Holdup](), set[str]()
    for run in _stretches(holding.tolist(), start, end, network.street[arc], vehicles):
        arcs, nodes = arc[run].tolist(), [int(start[run[0]]), *end[run].tolist()]
        name, worst = places.road(arcs, nodes), run[full_for[run].argmax()]
        if not any(street in listed for street in network.street[arcs]) and name not in found:
            listed.update(filter(None, network.street[arcs]))
            found[name] = Holdup(
                number=len(found) + 1,
                name=name,
                start=places.along(nodes[0], network.street[arcs[0]]),
                end=places.along(nodes[-1], network.street[arcs[-1]]),
                arcs=tuple(arcs),
                nodes=tuple(nodes),
                vehicles=float(vehicles[run].max()),
                full_for=float(full_for[worst]),
                full_until=float(full_until[run].max()),
            )
        if len(found) == MOST_HOLDUPS:
            break
    return tuple(found.values())


def holdup_table(network: Network, found: Sequence[Holdup]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "No.": [each.label for each in found],
            "Road": [each.name for each in found],
            "From": [each.start for each in found],
            "To": [each.end for each in found],
            "Vehicles": [amount(each.vehicles) for each in found],
            "Full for": [duration(network, each.full_for) for each in found],
            "Until": [duration(network, each.full_until) for each in found],
        }
    )


def _full_times(scenario: Scenario, plan: Plan, road: Ints) -> tuple[Floats, Floats]:
    """Per road, for how long and until when it is full. `road` says which each of the flow's arcs is."""
    flow, moves = plan.flow, timetable(scenario, plan.flow).moves
    capacity = np.where(flow.rates > 0, scenario.capacity[flow.arcs], scenario.reverse_capacity[flow.arcs])
    capacity *= np.where(np.isin(flow.arcs, plan.saved_arcs), scenario.share_left[flow.arcs], 1)
    capacity = np.bincount(road, capacity) / scenario.network.capacity_period

    listed = np.isin(moves.place, flow.arcs)
    on = road[np.searchsorted(flow.arcs, moves.place[listed])]
    load = (np.abs(moves.vehicles) / (moves.end - moves.start))[listed] / capacity[on]
    on, times = np.tile(on, 2), np.concatenate([moves.start[listed], moves.end[listed]])
    order = np.lexsort((times, on))
    on, times = on[order], times[order]
    # Each road's changes add up to nothing, so one running sum serves them all.
    is_full = np.cumsum(np.concatenate([load, -load])[order])[:-1] >= _FULL
    spells = np.flatnonzero(is_full & (np.diff(times) > 1e-9 * flow.horizon))
    until = np.zeros(len(capacity))
    np.maximum.at(until, on[spells], times[spells + 1])
    return np.bincount(on[spells], np.diff(times)[spells], len(capacity)).astype(np.float64), until


def _stretches(roads: list[int], start: Ints, end: Ints, street: Texts, vehicles: Floats) -> list[list[int]]:
    """Each road, in the order given, grown both ways along its street, and on with the same traffic."""
    leaving, entering, left = defaultdict(list), defaultdict(list), set(roads)
    for road in roads:
        leaving[start[road]].append(road)
        entering[end[road]].append(road)

    def is_same_queue(road: int, other: int) -> bool:
        return (
            street[other] in (street[road], "")
            or abs(vehicles[other] - vehicles[road]) < 0.1 * vehicles[road]
        )

    runs = []
    for road in roads:
        if road not in left:
            continue
        left.remove(road)
        run = [road]
        for beyond, at in ((leaving, end), (entering, start)):
            while onward := [
                each for each in beyond[at[run[-1]]] if each in left and is_same_queue(road, each)
            ]:
                left.remove(onward[0])
                run.append(onward[0])
            run.reverse()
        runs.append(run)
    return runs
