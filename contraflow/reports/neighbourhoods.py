"""The danger area as a handful of named neighbourhoods."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from ..model import Flow, Network, Scenario
from ..model.arrays import Floats, Ints
from ..model.residents import ResidentsPlan
from .memory import remembered
from .places import Places, compass, plane_factors
from .traffic import driven_ends, road_graph, timetable
from .words import amount, duration

MOST_NEIGHBOURHOODS = 6
_ROUNDS = 4
_LEAST_SHARE = 0.03


@dataclass(frozen=True, kw_only=True)
class Neighbourhood:
    number: int
    name: str
    streets: tuple[str, ...]
    """Its main streets, beginning with the one that it is named after."""
    nodes: tuple[int, ...]
    """Its homes. Like `centre`, they index the network's nodes."""
    centre: int
    vehicles: float
    """All that start here, `stranded` included."""
    stranded: float

    @property
    def label(self) -> str:
        return f"N{self.number}"


_known: WeakKeyDictionary[Scenario, tuple[Neighbourhood, ...]] = WeakKeyDictionary()


def neighbourhoods(scenario: Scenario, residents: ResidentsPlan | None = None) -> tuple[Neighbourhood, ...]:
    """The groups of the residents' plan, in its order. They are numbered from the north.

    Without one, the homes are divided by the map alone, and with one source there are none.
    """
    if residents and residents.groups:
        return _of_groups(scenario, residents)
    if not scenario.from_home:
        return ()
    found = _known.get(scenario)
    if found is None:
        found = _known[scenario] = _neighbourhoods(scenario)
    return found


def clear_times(scenario: Scenario, flow: Flow, residents: ResidentsPlan | None = None) -> tuple[float, ...]:
    """Per neighbourhood, when its last vehicle has left home. Infinite where nobody has a way out."""
    left = timetable(scenario, flow).departures.last_end(len(scenario.network.nodes))
    return _latest(scenario, left, residents)


def empty_times(scenario: Scenario, flow: Flow, residents: ResidentsPlan | None = None) -> tuple[float, ...]:
    """Per neighbourhood, when the last vehicle has left its junctions, wherever that came from."""
    network, schedule = scenario.network, timetable(scenario, flow)
    left = schedule.departures.last_end(len(network.nodes))
    np.maximum.at(left, driven_ends(network, flow)[0], schedule.moves.last_end(network.arc_count)[flow.arcs])
    return _latest(scenario, left, residents)


def neighbourhood_table(
    scenario: Scenario, flow: Flow, residents: ResidentsPlan | None = None
) -> pd.DataFrame:
    network, found = scenario.network, neighbourhoods(scenario, residents)
    table = pd.DataFrame(
        {
            "No.": [each.label for each in found],
            "Neighbourhood": [each.name for each in found],
            "Vehicles": [amount(each.vehicles) for each in found],
            "No way out": [amount(each.stranded) for each in found],
            "Homes clear": [duration(network, time) for time in clear_times(scenario, flow, residents)],
            "Streets clear": [duration(network, time) for time in empty_times(scenario, flow, residents)],
        }
    )
    return table if scenario.stranded else table.drop(columns="No way out")


def _latest(scenario: Scenario, times: Floats, residents: ResidentsPlan | None) -> tuple[float, ...]:
    homes = (list(each.nodes) for each in neighbourhoods(scenario, residents))
    return tuple(float(times[at].max()) if scenario.leaving[at].any() else math.inf for at in homes)


def _neighbourhoods(scenario: Scenario) -> tuple[Neighbourhood, ...]:
    network, homes = scenario.network, np.flatnonzero(scenario.vehicles)
    roads = _roads(network)
    spots, weight = _spots(network, roads, homes), scenario.vehicles[homes]
    wanted = min(MOST_NEIGHBOURHOODS, max(min(len(homes), 3), round(math.sqrt(len(homes)) / 2)))
    parts = _cut(np.arange(len(homes)), spots, weight, wanted)
    for _ in range(_ROUNDS):
        # A few outlying houses are no neighbourhood, and join the one next to them.
        least = _LEAST_SHARE * weight.sum() * (len(parts) > 3)
        centres = np.array([_middle(part, spots, weight) for part in parts if weight[part].sum() >= least])
        nearest = _nearest(roads, homes, spots, centres)
        parts = [part for centre in centres if len(part := np.flatnonzero(nearest == homes[centre]))]
    if len(network.xy):
        parts.sort(key=lambda part: -np.average(spots[part, 1], weights=weight[part]))

    return _named(scenario, homes, spots, [(part, weight[part]) for part in parts])


@remembered
def _of_groups(scenario: Scenario, residents: ResidentsPlan) -> tuple[Neighbourhood, ...]:
    """Homes with no way out are in no group, and join the nearest."""
    network, groups = scenario.network, residents.groups
    cut_off = np.flatnonzero(scenario.vehicles > scenario.leaving)
    homes = np.unique(np.concatenate([cut_off, *(group.homes for group in groups)]))
    spots = _spots(network, _roads(network), homes)
    own = [np.searchsorted(homes, group.homes) for group in groups]
    others = np.searchsorted(homes, cut_off)
    nearest = np.argmin([KDTree(spots[part]).query(spots[others])[0] for part in own], axis=0)
    parts = [
        (
            np.append(part, others[nearest == at]),
            np.append(group.vehicles, scenario.vehicles[cut_off[nearest == at]]),
        )
        for at, (part, group) in enumerate(zip(own, groups, strict=True))
    ]
    return _named(scenario, homes, spots, parts)


def _named(
    scenario: Scenario, homes: Ints, spots: Floats, parts: Sequence[tuple[Ints, Floats]]
) -> tuple[Neighbourhood, ...]:
    """Each part is some of the homes, with its vehicles at each."""
    middle, stranded = spots.mean(axis=0), scenario.vehicles - scenario.leaving
    found: list[Neighbourhood] = []
    main = _main_streets(scenario, [homes[part] for part, _ in parts])
    for (part, vehicles), streets in zip(parts, main, strict=True):
        centre = part[_middle(np.arange(len(part)), spots[part], vehicles)]
        found.append(
            Neighbourhood(
                number=len(found) + 1,
                name=_name(scenario.network, streets, int(homes[centre]), spots[centre] - middle, found),
                streets=streets,
                nodes=tuple(homes[part].tolist()),
                centre=int(homes[centre]),
                vehicles=float(vehicles.sum()),
                stranded=float(stranded[homes[part]].sum()),
            )
        )
    return tuple(found)


def _roads(network: Network) -> sparse.csr_array:
    # By length where it is known, since by time a neighbourhood would stretch along a fast road.
    cost = network.length_m if np.isfinite(network.length_m).all() else network.time
    return road_graph(network, network.tail, network.head, cost)


def _spots(network: Network, roads: sparse.csr_array, homes: Ints) -> Floats:
    """The homes' positions. Without any, their distances from a few homes that lie far apart."""
    if len(network.xy):
        return network.xy[homes] * plane_factors(network)
    columns, origin = [], homes[0]
    for _ in range(4):
        away = csgraph.dijkstra(roads, directed=False, indices=origin)[homes]
        columns.append(np.minimum(away, 2 * away[np.isfinite(away)].max() + 1))
        origin = homes[np.min(columns, axis=0).argmax()]
    return np.column_stack(columns)


def _cut(part: Ints, spots: Floats, weight: Floats, pieces: int) -> list[Ints]:
    """Pieces with about as many vehicles each, by cutting across the longest side again and again."""
    if pieces == 1 or len(part) == 1:
        return [part]
    offsets = spots[part] - spots[part].mean(axis=0)
    axis = np.linalg.eigh(offsets.T @ offsets)[1][:, -1]
    # An eigenvector's sign differs between machines.
    part = part[np.argsort(offsets @ axis * np.sign(axis[np.abs(axis).argmax()]), kind="stable")]
    first, so_far = pieces // 2, np.cumsum(weight[part])
    at = int(np.abs(so_far[:-1] - so_far[-1] * first / pieces).argmin()) + 1
    return _cut(part[:at], spots, weight, first) + _cut(part[at:], spots, weight, pieces - first)


def _middle(part: Ints, spots: Floats, weight: Floats) -> int:
    middle = np.average(spots[part], axis=0, weights=weight[part])
    return int(part[np.linalg.norm(spots[part] - middle, axis=1).argmin()])


def _nearest(roads: sparse.csr_array, homes: Ints, spots: Floats, centres: Ints) -> Ints:
    """Per home, the nearest centre's node. It goes by road, so that a river or a railway divides."""
    *_, origin = csgraph.dijkstra(
        roads, directed=False, indices=homes[centres], min_only=True, return_predecessors=True
    )
    by_air = np.linalg.norm(spots[:, None] - spots[centres], axis=2).argmin(axis=1)
    return np.where(origin[homes] >= 0, origin[homes], homes[centres][by_air])


def _main_streets(scenario: Scenario, parts: Sequence[Ints]) -> list[tuple[str, ...]]:
    """A street stands for a part if it is long and wide there, and does not run on through the others."""
    network = scenario.network
    owner = np.full(len(network.nodes), -1)
    for index, nodes in enumerate(parts):
        owner[nodes] = index
    size = np.where(np.isfinite(network.length_m), network.length_m, network.time) * np.sqrt(network.capacity)
    sizes: list[Counter[str]] = [Counter() for _ in parts]
    for ends in (owner[network.tail], owner[network.head]):
        arcs = np.flatnonzero(ends >= 0)
        for index, name, each in zip(ends[arcs], network.street[arcs], size[arcs].tolist(), strict=True):
            if name:
                sizes[index][name] += each + 1e-9
    total = sum(sizes, Counter())
    scores = [Counter({name: each**3 / total[name] ** 2 for name, each in part.items()}) for part in sizes]
    return [tuple(name for name, _ in score.most_common(4)) for score in scores]


def _name(
    network: Network, streets: Sequence[str], centre: int, offset: Floats, others: Sequence[Neighbourhood]
) -> str:
    places = Places(network)
    choices = [f"Around {street}" for street in streets[:2]]
    if not places.by_number:
        side = compass(offset)
        choices.append(f"Around {streets[0]} ({side})" if streets else f"To the {side}")
    junction = places.junction(centre)
    choices += [f"Around {junction}", f"Around {junction} (part {len(others) + 1})"]
    taken = {each.name for each in others}
    return next(name for name in choices if name not in taken)
