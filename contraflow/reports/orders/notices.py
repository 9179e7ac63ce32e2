"""What each neighbourhood is told: its route, its destination and when to leave."""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ...model import Network, Scenario, Setup
from ...model.residents import Group, ResidentsPlan
from ..curves import time_90
from ..directions import Step, steps_along
from ..memory import remembered
from ..neighbourhoods import Neighbourhood, neighbourhoods
from ..places import Places, compass
from ..shelters import shelter_use
from ..traffic import timetable
from ..words import change, count, distance, duration, listing, share_of
from .clock import at, span

MOST_STREETS = 4
# From a window of this many seconds on, the digits of number plates are called in groups of this size.
_WAVES = ((1200, 1), (300, 2))


@dataclass(frozen=True, kw_only=True)
class Notice:
    neighbourhood: Neighbourhood
    group: Group
    streets: tuple[str, ...]
    """All that it has homes on. One that runs on into another neighbourhood is marked "(part)"."""
    shared: str
    """Empty unless it has only some of the vehicles at a junction."""
    route: str
    """Its main streets in order."""
    steps: tuple[str, ...]
    arcs: tuple[int, ...]
    """One for each leg of the route."""
    nodes: tuple[int, ...]
    length_m: float
    leave: str
    waves: tuple[tuple[str, str], ...]
    """Last digits of the number plate, and when they leave. Empty for a short window."""

    @property
    def label(self) -> str:
        return self.neighbourhood.label

    @property
    def name(self) -> str:
        return self.neighbourhood.name


@remembered
def notices(scenario: Scenario, residents: ResidentsPlan) -> tuple[Notice, ...]:
    network, places = scenario.network, Places(scenario.network)
    if not residents.groups:
        return ()
    found, used = neighbourhoods(scenario, residents), set(residents.plan.flow.arcs.tolist())
    streets = [{name for node in each.nodes for name in places.streets_at(node)} for each in found]
    street_in = Counter(name for own in streets for name in own)
    at_home = np.zeros(len(network.nodes))
    for group in residents.groups:
        at_home[group.homes] += group.vehicles

    listed = []
    for each, group, own in zip(found, residents.groups, streets, strict=True):
        arcs = tuple(leg.arcs[0] for leg in group.route)
        nodes = (*(leg.start for leg in group.route), group.destination)
        steps = steps_along(network, arcs, nodes[0])
        # Per leg: 0 on the usual side, 1 on both, and 2 against the usual direction.
        sides = {
            leg.arcs[0]: 2 if network.tail[leg.arcs[0]] != leg.start else int(bool(used & {*leg.arcs[1:]}))
            for leg in group.route
        }
        listed.append(
            Notice(
                neighbourhood=each,
                group=group,
                streets=tuple(name + " (part)" * (street_in[name] > 1) for name in sorted(own)),
                shared=_shared(places, group, group.vehicles / at_home[group.homes]),
                route=_in_short(places, steps, nodes),
                steps=tuple(_step(network, step, sides) for step in steps),
                arcs=arcs,
                nodes=nodes,
                length_m=float(network.length_m[list(arcs)].sum()),
                leave=span(network, group.times[0], group.times[-1]),
                waves=_waves(network, group),
            )
        )
    return tuple(listed)


def destination(scenario: Scenario, setup: Setup, residents: ResidentsPlan, notice: Notice) -> str:
    """For example "Safe area at High Street / Mill Lane", or a shelter's number and name."""
    node = notice.group.destination
    for use in shelter_use(scenario, residents.plan.flow, setup):
        if node in use.nodes:
            return f"{use.name} ({use.label})"
    return f"Safe area at {_corner(Places(scenario.network), node)}"


def time_sentence(scenario: Scenario, residents: ResidentsPlan) -> str:
    """The orders' own time, beside the ideal's."""
    network, ours, ideal = scenario.network, residents.plan, residents.ideal
    if not residents.groups:
        return "Nobody has a way out, so there are no orders for residents."
    times = ours.quickest_time, ideal.quickest_time, time_90(scenario, ours.flow)
    all_out, best, most = (duration(network, time) for time in times)
    sentence = (
        f"With one route for each of {count(len(residents.groups), 'neighbourhood')}, "
        f"everyone is out in {all_out}, and nine in ten in {most}."
    )
    if all_out == best:
        return f"{sentence} The ideal schedule takes as long."
    return (
        f"{sentence} That is {change(network, *times[:2])} than the ideal schedule ({best}), "
        "which directs every vehicle."
    )


def set_up_of(scenario: Scenario, residents: ResidentsPlan) -> float:
    return timetable(scenario, residents.plan.flow).set_up


def _corner(places: Places, node: int) -> str:
    """Nobody has to stop at the very spot, so one street is enough to name it."""
    return " / ".join(places.streets_at(node)[:2]) or places.junction(node)


def _shared(places: Places, group: Group, shares: np.ndarray) -> str:
    parts = [
        f"{share_of(share + 0.005, 1)} of the vehicles at {places.junction(home)}"
        for home, share in zip(group.homes.tolist(), shares.tolist(), strict=True)
        if share < 0.995
    ]
    return f"It has {listing(parts, 3)}; the others there belong to another neighbourhood." if parts else ""


def _in_short(places: Places, steps: tuple[Step, ...], nodes: tuple[int, ...]) -> str:
    network = places.network
    if not steps:
        return "Straight to the destination"
    named = [(name, step.time) for step in steps if (name := network.street[step.arcs[0]])]
    if not named:
        way = places.road([arc for step in steps for arc in step.arcs], nodes)
        if not network.geographic:
            return way
        heading = compass(places.plane(network.xy[nodes[-1]] - network.xy[nodes[0]]))
        return f"{heading.capitalize()}, as on the map"
    longest = sorted(range(len(named)), key=lambda index: -named[index][1])[:MOST_STREETS]
    return " → ".join(name for name, _ in groupby(named[index][0] for index in sorted(longest)))


def _step(network: Network, step: Step, sides: dict[int, int]) -> str:
    text = step.instruction + (f", for {distance(step.length_m)}" if step.length_m > 0 else "")
    own = {sides[arc] for arc in step.arcs}
    where = "" if len(own) == 1 else " where officers wave you over"
    if 2 in own:
        return f"{text}. Drive only in the lanes that usually come towards you{where}"
    return f"{text}. Use both sides of the road{where}" if 1 in own else text


def _waves(network: Network, group: Group) -> tuple[tuple[str, str], ...]:
    lasts = (group.times[-1] - group.times[0]) * network.road_units
    size = next((size for least, size in _WAVES if lasts >= least), 0)
    return tuple(
        (" or ".join(map(str, range(digit, digit + size))), at(network, group.time_for(digit / 10)))
        for digit in (range(0, 10, size) if size else ())
    )
