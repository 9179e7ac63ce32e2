"""The corridors' ends and the junctions on the responders' route. `posts` has the side streets too."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..model import Plan, Scenario
from .corridors import corridors
from .places import Places
from .traffic import driven_ends

CROSSING = "Evacuees cross the responders' route"
MEETING = "Evacuees meet the responders' route"


@dataclass(frozen=True)
class ControlPoint:
    number: int
    node: int
    """An index into the network's nodes."""
    place: str
    duties: tuple[str, ...]

    @property
    def on_saved_path(self) -> bool:
        return self.duties[0] in (CROSSING, MEETING)


def control_points(scenario: Scenario, plan: Plan) -> tuple[ControlPoint, ...]:
    """One per junction: those along the responders' route in driving order, then the corridors' ends."""
    duties: dict[int, list[str]] = defaultdict(list)
    for node, duty in conflicts(scenario, plan).items():
        duties[node].append(duty)
    for corridor in corridors(scenario, plan):
        duties[corridor.nodes[0]].append(f"Corridor {corridor.number} begins")
        duties[corridor.nodes[-1]].append(f"Corridor {corridor.number} ends")
    places = Places(scenario.network)
    names = places.distinct([places.junction(node) for node in duties], list(duties))
    return tuple(
        ControlPoint(index, node, names[index - 1], tuple(listed))
        for index, (node, listed) in enumerate(duties.items(), start=1)
    )


def control_point_table(points: Sequence[ControlPoint]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Point": [f"C{point.number}" for point in points],
            "Junction": [point.place for point in points],
            "Why": ["; ".join(point.duties) for point in points],
        }
    )


def conflicts(scenario: Scenario, plan: Plan) -> dict[int, str]:
    """Where evacuees enter or leave the saved path's junctions by another road than the path's own.

    Evacuees on the other side of the same road pass all its junctions, and are in nobody's way.
    """
    network = scenario.network
    starts, ends = driven_ends(network, plan.flow)
    path = [network.node_index[node] for node in plan.path]
    found = {}
    for index, node in enumerate(path[:-1]):
        own = set(path[max(0, index - 1) : index + 2])
        enters = not own.issuperset(starts[ends == node].tolist())
        leaves = not own.issuperset(ends[starts == node].tolist())
        if enters or leaves:
            found[node] = CROSSING if enters and leaves else MEETING
    return found
