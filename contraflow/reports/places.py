"""Names for roads and junctions that somebody on the ground could find."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ..model import Network
from ..model.arrays import Floats, Ints, Texts
from ..model.geometry import METRES_PER_DEGREE
from .words import distance

MOST_NAMES = 3

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_LANDMARK_METRES = 2000.0
_KINDS = {
    "motorway": "motorway",
    "trunk": "trunk road",
    "primary": "main road",
    "secondary": "secondary road",
    "tertiary": "local road",
    "residential": "residential street",
    "living_street": "residential street",
    "service": "service road",
}


_named: WeakKeyDictionary[Network, tuple[Floats, Ints, Texts]] = WeakKeyDictionary()


class Places:
    """Node ids stand in for names on a diagram, and on a map where no road has a name."""

    def __init__(self, network: Network) -> None:
        known = _named.get(network)
        if known is None:
            named = np.flatnonzero(network.street != "")
            ends = np.concatenate([network.tail[named], network.head[named]])
            order = np.argsort(ends, kind="stable")
            names = np.tile(network.street[named], 2)[order]
            known = _named[network] = plane_factors(network), ends[order], names
        self.network, (self._factors, self._named_ends, self._names) = network, known
        self.by_number = not (network.geographic and len(self._names))

    def streets_at(self, node: int) -> list[str]:
        first, last = np.searchsorted(self._named_ends, [node, node + 1])
        return sorted(set(self._names[first:last]))

    def junction(self, node: int) -> str:
        """For example "High Street / Mill Lane", or "High Street, 150 m north of Mill Lane"."""
        streets = self.streets_at(node)
        if len(streets) > 1:
            return " / ".join(streets[:3])
        return f"{streets[0]}, {self.along(node, streets[0])}" if streets else self.along(node, "")

    def spot(self, nodes: Sequence[int]) -> str:
        """Like `junction`, for one or several that lie together."""
        streets = sorted({street for node in nodes for street in self.streets_at(node)})
        # A service road that is named after its avenue meets it at every corner, and so names none.
        main = [name for name in streets if not any(other.endswith(f" {name}") for other in streets)]
        if len(main) > 1:
            return " / ".join(main[:MOST_NAMES])
        if main and not self.by_number and (way := self._from_landmark(nodes[0], streets)):
            return f"{main[0]}, {way}"
        return self.junction(nodes[0])

    def distinct(self, names: Sequence[str], nodes: Sequence[int]) -> list[str]:
        """The names of these nodes, with a note on those that would be the same."""
        names = list(names)
        for tell_apart in (self._by_side, self._by_position, self._by_id):
            sharing = defaultdict(list)
            for index, name in enumerate(names):
                sharing[name].append(index)
            for indices in (each for each in sharing.values() if len(each) > 1):
                notes = tell_apart([nodes[index] for index in indices])
                if len(set(notes)) == len(indices):
                    for index, note in zip(indices, notes, strict=True):
                        names[index] += f" ({note})"
        return names

    def middle(self, nodes: Sequence[int] | Ints) -> int:
        """The node nearest to the middle of them all."""
        if not len(self.network.xy):
            return int(nodes[0])
        spots = self.plane(self.network.xy[list(nodes)])
        return int(nodes[((spots - spots.mean(axis=0)) ** 2).sum(axis=1).argmin()])

    def along(self, node: int, street: str) -> str:
        """Where on a street a node is: the cross street, or else the way from the nearest other street."""
        if others := [name for name in self.streets_at(node) if name != street]:
            return " / ".join(others[:2])
        if self.by_number:
            return f"node {self.network.nodes[node]}"
        return self._from_landmark(node, [street]) or position(self.network, node)

    def road(self, arcs: Sequence[int], nodes: Sequence[int]) -> str:
        """The name of a run of arcs through these nodes, or a description if it has none."""
        network = self.network
        if names := list(dict.fromkeys(name for name in network.street[list(arcs)] if name)):
            return ", ".join(names[:MOST_NAMES]) + " and others" * (len(names) > MOST_NAMES)
        if self.by_number:
            ids = [network.nodes[node] for node in nodes]
            return " → ".join(ids if len(ids) <= 5 else [*ids[:2], "…", *ids[-2:]])
        road_class = network.road_class[max(arcs, key=lambda arc: network.time[arc])]
        kind = "slip road" if road_class.endswith("_link") else _KINDS.get(road_class, "road")
        if met := next((streets for node in nodes if (streets := self.streets_at(node))), None):
            return f"Unnamed {kind} off {met[0]}"
        landmark = self._landmark(nodes[len(nodes) // 2], [])
        return f"Unnamed {kind}" + (f" near {landmark[0]}" if landmark else "")

    def plane(self, points: Floats) -> Floats:
        return points * self._factors

    def _from_landmark(self, node: int, but: Sequence[str]) -> str:
        if not (landmark := self._landmark(node, but)):
            return ""
        name, offset = landmark
        return f"{distance(math.hypot(*offset))} {compass(offset)} of {name}"

    def _by_side(self, nodes: Sequence[int]) -> list[str]:
        if not self.network.geographic:
            return []
        spots = self.plane(self.network.xy[list(nodes)])
        axis = int(np.ptp(spots, axis=0).argmax())
        low, high = (("west", "east"), ("south", "north"))[axis]
        sides = [f"{low}ern junction", f"{high}ern junction"]
        sides[1:1] = (
            ["middle junction"]
            if len(nodes) == 3
            else [f"no. {k} from the {low}" for k in range(2, len(nodes))]
        )
        # Namesakes in different parts of town are not one row of junctions.
        return (
            [sides[rank] for rank in spots[:, axis].argsort().argsort()]
            if np.ptp(spots[:, axis]) < 1000
            else []
        )

    def _by_position(self, nodes: Sequence[int]) -> list[str]:
        return [position(self.network, node) for node in nodes] if self.network.geographic else []

    def _by_id(self, nodes: Sequence[int]) -> list[str]:
        return [f"node {self.network.nodes[node]}" for node in nodes]

    @cached_property
    def _named_spots(self) -> Floats:
        return self.plane(self.network.xy[self._named_ends])

    def _landmark(self, node: int, but: Sequence[str]) -> tuple[str, Floats] | None:
        """The nearest street but these, and the step from it to the node in metres."""
        here = self.plane(self.network.xy[node])
        near = np.flatnonzero(np.abs(self._named_spots[:, 0] - here[0]) <= _LANDMARK_METRES)
        for street in but:
            near = near[self._names[near] != street]
        steps = here - self._named_spots[near]
        metres = np.hypot(*steps.T)
        if not (metres <= _LANDMARK_METRES).any():
            return None
        return self._names[near[metres.argmin()]], steps[metres.argmin()]


def road_names(network: Network, arcs: Iterable[int]) -> list[str]:
    """Each street among these arcs once: where, if it is one piece, and which way, if it is only one."""
    places, streets = Places(network), defaultdict(list)
    for arc in arcs:
        streets[places.road([arc], [network.tail[arc], network.head[arc]])].append(arc)
    names = []
    for name, own in streets.items():
        street = network.street[own[0]]
        if street and len(own) <= 2:
            ends = dict.fromkeys(places.along(at[own[0]], street) for at in (network.tail, network.head))
            name += f" {'between' if len(ends) > 1 else 'at'} {' and '.join(ends)}"
        if network.geographic and not places.by_number:
            name += _one_direction(places, own)
        names.append(name)
    return names


def _one_direction(places: Places, arcs: list[int]) -> str:
    """For example ", eastbound only", where the other direction or carriageway is not among the arcs."""
    network, arc = places.network, arcs[0]

    def steps(these: Ints | list[int]) -> Floats:
        return places.plane(network.xy[network.head[these]] - network.xy[network.tail[these]])

    step = steps(arcs)[0]
    if (steps(arcs) @ step < 0).any():
        return ""
    others = np.flatnonzero((network.tail == network.head[arc]) & (network.head == network.tail[arc]))
    if network.street[arc] and not len(others):
        others = np.flatnonzero(network.street == network.street[arc])
    heading = _COMPASS[2 * (round(bearing(step) / 90) % 4)]
    return f", {heading}bound only" if (steps(others) @ step < 0).any() else ""


def plane_factors(network: Network) -> Floats:
    """They turn longitudes and latitudes into metres east and north, and leave other coordinates alone."""
    if not network.geographic:
        return np.ones(2)
    return METRES_PER_DEGREE * np.array([math.cos(math.radians(network.xy[:, 1].mean())), 1.0])


def bearing(step: Floats) -> float:
    """Degrees clockwise from north."""
    return math.degrees(math.atan2(step[0], step[1]))


def compass(step: Floats) -> str:
    return _COMPASS[round(bearing(step) / 45) % 8]


def position(network: Network, node: int) -> str:
    east, north = network.xy[node]
    return f"{abs(north):.5f}° {'N' if north >= 0 else 'S'}, {abs(east):.5f}° {'E' if east >= 0 else 'W'}"


def line_through(network: Network, arcs: Sequence[int], nodes: Sequence[int]) -> Floats:
    """The points of consecutive arcs in the order of `nodes`, whichever way each arc points."""
    shapes = (
        network.shape(arc)[:: 1 if network.tail[arc] == start else -1]
        for arc, start in zip(arcs, nodes, strict=False)
    )
    return np.vstack([network.xy[nodes[0]], *(shape[1:] for shape in shapes)])
