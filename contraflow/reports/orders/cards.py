"""A card for each post, and for each crossing of the responders' route that residents are sent over."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csgraph

from ...model import Scenario
from ...model.posts import sites
from ...model.residents import Leg, ResidentsPlan
from ..control_points import conflicts
from ..memory import remembered
from ..places import Places, position
from ..posts import Crossing, NamedPost, crossings, posts
from ..traffic import road_graph, timetable
from ..words import count, listing, number
from .arms import Arm, arms_of
from .clock import at, span


@dataclass(frozen=True, kw_only=True)
class Card:
    label: str
    place: str
    position: str
    """Latitude and longitude, or empty."""
    role: str
    node: int
    nodes: tuple[int, ...]
    arms: tuple[Arm, ...]
    block: tuple[str, ...]
    send: tuple[str, ...]
    responders: str
    """Empty if their route does not come here."""
    start: float
    end: float
    when: str
    is_spare: bool
    """No neighbourhood's route uses its corridor, or any that joins it."""
    vehicles: float
    blocked: frozenset[str]
    entering: frozenset[str]
    leaving: frozenset[str]
    """The letters of the arms that nobody may drive into, and on which evacuees come and go."""

    @property
    def is_post(self) -> bool:
        return self.label.startswith("P")


@dataclass
class _Stream:
    """The vehicles that take one way through a post."""

    groups: set[int] = field(default_factory=set)
    vehicles: float = 0.0
    first: float = np.inf
    last: float = 0.0


_Streams = dict[tuple[int | None, int | None], _Stream]
"""By the arcs on which they come and go. None is for those who start or end at the post."""


@remembered
def cards(scenario: Scenario, residents: ResidentsPlan) -> tuple[Card, ...]:
    """Posts and crossings keep the numbers that the ideal plan gives them. Further crossings follow."""
    spots = list(_spots(scenario, residents))
    streams = _streams(residents, {node: index for index, spot in enumerate(spots) for node in spot[3]})
    writer = _Writer(scenario, residents)
    written = (writer.card(*spot, streams[index]) for index, spot in enumerate(spots))
    return tuple(card for card in written if card.is_post or not writer.only_pass(card))


def _spots(scenario: Scenario, residents: ResidentsPlan) -> Iterator[tuple[str, str, str, tuple[int, ...]]]:
    """The label, place, role and nodes of each card. The crew stands at the first node."""
    network, ideal, site = scenario.network, residents.ideal, sites(scenario.network)
    staffed, known = posts(scenario, ideal), crossings(scenario, ideal)
    for post in staffed:
        yield post.label, post.place, "; ".join(post.duties), tuple(dict.fromkeys((post.node, *post.nodes)))
    covered = {node for post in staffed for node in post.nodes}
    met: dict[int, dict[int, str]] = defaultdict(dict)
    for node, duty in conflicts(scenario, residents.plan).items():
        if node not in covered:
            met[int(site[node])][node] = duty
    named = {int(site[each.node]): each for each in known if each.post is None}
    places, new = Places(network), [key for key in met if key not in named]
    taken: list[NamedPost | Crossing] = [*staffed, *named.values()]
    names = places.distinct(
        [*(each.place for each in taken), *(places.spot(list(met[key])) for key in new)],
        [*(each.node for each in taken), *new],
    )[len(taken) :]
    labels = {key: (each.label, each.place) for key, each in named.items() if key in met}
    labels |= {key: (f"X{len(known) + index + 1}", names[index]) for index, key in enumerate(new)}
    for key, (label, place) in labels.items():
        around = (node for node in np.flatnonzero(site == key).tolist() if node not in covered)
        yield label, place, min(met[key].values()), tuple(dict.fromkeys((*met[key], *around)))


def _streams(residents: ResidentsPlan, card_at: dict[int, int]) -> dict[int, _Streams]:
    found: dict[int, _Streams] = defaultdict(lambda: defaultdict(_Stream))
    for label, group in enumerate(residents.groups, start=1):
        for node, vehicles in zip(group.starts.tolist(), group.vehicles.tolist(), strict=True):
            came, drive = None, 0.0
            legs: list[Leg | None] = [*group.way_from(node), None]
            for leg in legs:
                here, goes = card_at.get(node), leg.arcs[0] if leg else None
                if leg is None or here is None or card_at.get(leg.end) != here:
                    if here is not None:
                        stream = found[here][came, goes]
                        stream.groups.add(label)
                        stream.vehicles += vehicles
                        stream.first = min(stream.first, group.times[0] + drive)
                        stream.last = max(stream.last, group.times[-1] + drive)
                    came = goes
                if leg:
                    node, drive = leg.end, drive + leg.time
    return found


class _Writer:
    def __init__(self, scenario: Scenario, residents: ResidentsPlan) -> None:
        network, ideal = scenario.network, residents.ideal
        self._scenario, self._network, self._places, self._ideal = scenario, network, Places(network), ideal
        self._lanes = dict(
            zip(ideal.reversed_arcs, ideal.flow.reversed_lanes(scenario).tolist(), strict=True)
        )
        schedule, turned = timetable(scenario, residents.plan.flow), np.array(ideal.reversed_arcs, np.int64)
        self._set_up = schedule.set_up
        # Reversed roads that join each other open and close together.
        joined = road_graph(network, network.tail[turned], network.head[turned], network.time[turned])
        self._piece = csgraph.connected_components(joined, directed=False)[1]
        used = np.array(residents.plan.reversed_arcs, np.int64)
        self._in_use_until = np.zeros(len(network.nodes))
        left = schedule.moves.last_end(network.arc_count)[used] + network.time[used]
        np.maximum.at(self._in_use_until, self._piece[network.tail[used]], left)

    def card(self, label: str, place: str, role: str, nodes: tuple[int, ...], streams: _Streams) -> Card:
        network, is_post = self._network, label.startswith("P")
        arms = arms_of(self._places, nodes)
        arm_of: dict[int | None, Arm] = {arc: arm for arm in arms for arc in arm.arcs}
        leaving = {arm_of[goes].letter for _, goes in streams if goes is not None}
        blocks = {arm.letter: text for arm in arms if (text := self._block(arm, arm.letter in leaving))}
        in_use = float(self._in_use_until[self._piece[list(nodes)]].max()) if is_post else 0.0
        end = max([in_use, *(each.last for each in streams.values())])
        is_spare = is_post and not in_use
        return Card(
            label=label,
            place=place,
            position=position(network, nodes[0]) if network.geographic else "",
            role=role,
            node=nodes[0],
            nodes=nodes,
            arms=tuple(arms),
            block=(*blocks.values(), *self._reversals(arms, nodes)),
            send=tuple(self._send(streams, arm_of)),
            responders=self._responders(arms, nodes),
            start=self._set_up * is_post,
            end=end,
            when=self._when(is_post, is_spare, end),
            is_spare=is_spare,
            vehicles=sum(each.vehicles for each in streams.values()),
            blocked=frozenset(blocks.keys() - leaving),
            entering=frozenset(arm_of[came].letter for came, _ in streams if came is not None),
            leaving=frozenset(leaving),
        )

    def only_pass(self, card: Card) -> bool:
        """Whether the evacuees just keep to the responders' own street, as where its carriageways join."""
        saved, street = set(self._ideal.saved_arcs), self._network.street
        theirs = {street[arc] for arm in card.arms for arc in arm.arcs if arc in saved} - {""}
        used = [arm for arm in card.arms if arm.letter in card.entering | card.leaving]
        return len(card.entering) == len(card.leaving) == 1 and all(
            street[arm.arcs[0]] in theirs for arm in used
        )

    def _block(self, arm: Arm, is_way_on: bool) -> str:
        scenario = self._scenario
        if any(arc in self._lanes for arc in arm.outward):
            which = "the reversed lanes of " * is_way_on
            return f"Let nobody drive into {which}{arm}: it now carries oncoming traffic."
        if saved := [arc for arc in arm.outward if arc in self._ideal.saved_arcs]:
            if scenario.share_left[saved].any():
                return f"Cone off one lane of {arm} for responders."
            return f"Let only responders drive into {'the usual lanes of ' * is_way_on}{arm}."
        if arm.outward and not scenario.capacity[list(arm.outward)].any():
            return f"Let nobody drive into {arm}: it is closed."
        return ""

    def _reversals(self, arms: Sequence[Arm], nodes: tuple[int, ...]) -> Iterator[str]:
        for arm in arms:
            for arc in (arc for arc in arm.inward if arc in self._lanes):
                lanes, has = self._lanes[arc], self._scenario.lanes[arc]
                which = (
                    "the lane that usually comes"
                    if has <= 1
                    else f"the {number(has)} lanes that usually come"
                )
                rest = ""
                if lanes < has:
                    which, rest = f"{number(lanes)} of {which}", " Keep the rest of them empty."
                yield f"On {arm}, {which} towards you now {'lead' if lanes > 1 else 'leads'} away.{rest}"
        inside = (
            self._network.tail[arc] in nodes and self._network.head[arc] in nodes for arc in self._lanes
        )
        if any(inside) and not any(arc in self._lanes for arm in arms for arc in arm.arcs):
            yield "Evacuees cross this junction against the usual direction: stop all other traffic in it."

    def _send(self, streams: _Streams, arm_of: dict[int | None, Arm]) -> Iterator[str]:
        """One sentence for each way on, the busiest first."""
        ways: dict[Arm | None, list[tuple[Arm | None, _Stream]]] = defaultdict(list)
        for (came, goes), stream in streams.items():
            ways[arm_of.get(goes)].append((arm_of.get(came), stream))
        busiest = sorted(ways, key=lambda arm: -sum(stream.vehicles for _, stream in ways[arm]))
        told: set[int] = set()
        for arm in busiest:
            own = [stream for _, stream in ways[arm]]
            groups = set().union(*(each.groups for each in own))
            who = listing([f"N{label}" for label in sorted(groups)])
            origins = sorted({f"[{came.letter}]" for came, _ in ways[arm] if came})
            who += f", coming from {listing(origins)}," if origins else ", who live here,"
            times = span(self._network, min(each.first for each in own), max(each.last for each in own))
            many = f"About {count(round(sum(each.vehicles for each in own)) or 1, 'vehicle')}, {times}."
            if arm is None:
                yield f"{who} have arrived: keep them moving, clear of the junction. {many}"
            elif groups <= told:
                yield f"Some of {who} turn into {arm} to join their route: let them. {many}"
            else:
                yield f"Send {who} into {arm}{self._side(arm)}. {many}"
            told |= groups
        if busiest and busiest[0]:
            yield f"Send anybody else into [{busiest[0].letter}]."
        elif not busiest:
            yield "No neighbourhood's route passes here. Turn traffic away from what is blocked."

    def _side(self, arm: Arm) -> str:
        if not any(arc in self._lanes for arc in arm.inward):
            return ""
        usual = [arc for arc in arm.outward if self._scenario.capacity[arc] and arc not in self._lanes]
        usual = [arc for arc in usual if arc not in self._ideal.saved_arcs or self._scenario.share_left[arc]]
        return ", on both sides of the road" if usual else ", against its usual direction"

    def _responders(self, arms: Sequence[Arm], nodes: tuple[int, ...]) -> str:
        saved, network = set(self._ideal.saved_arcs), self._network
        if not (saved and any(network.nodes[node] in self._ideal.path for node in nodes)):
            return ""
        come = listing([str(arm) for arm in arms if saved & {*arm.inward}])
        go = listing([str(arm) for arm in arms if saved & {*arm.outward}])
        way = f"come from {come}" if come else "start here"
        way += f" and go on into {go}" if go else " and stop here"
        return f"They {way}. Hold any evacuees who would cross their path."

    def _when(self, is_post: bool, is_spare: bool, end: float) -> str:
        if is_spare:
            return "Spare: the residents' routes do not need these lanes reversed. Staff it only if ordered."
        network = self._network
        until = f"until about {at(network, end, up=True)}"
        if not is_post:
            return f"From {at(network, 0)} {until}, when the last evacuees have passed."
        opens = "Open the reversed lanes when the commander says that they are empty,"
        lifts = "and leave only when told."
        return f"Block from {at(network, self._set_up)} at the latest, {until}. {opens} {lifts}"
