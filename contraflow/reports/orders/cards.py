"""A card for each post, and for each crossing of the responders' route that residents are sent over."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph

from ...model import Scenario
from ...model.posts import sites
from ...model.residents import ResidentsPlan
from ..control_points import conflicts
from ..memory import remembered
from ..places import Places, position
from ..posts import Crossing, NamedPost, crossings, posts
from ..traffic import road_graph, timetable
from ..words import count, listing, number
from .arms import Arm, arms_of
from .clock import at, span
from .streams import Stream, Streams, streams_at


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


_Spot = tuple[str, str, str, tuple[int, ...]]
"""A card's label, place, role and nodes. The crew stands at the first node."""


@remembered
def cards(scenario: Scenario, residents: ResidentsPlan) -> tuple[Card, ...]:
    """Posts and crossings keep the numbers that the ideal plan gives them. Further crossings follow."""
    writer = _Writer(scenario, residents)

    def written(spots: Sequence[_Spot]) -> list[Card]:
        streams = streams_at(residents, [spot[3] for spot in spots])
        return [writer.card(*spot, streams[index]) for index, spot in enumerate(spots)]

    staffed = written(
        [
            (post.label, post.place, "; ".join(post.duties), tuple(dict.fromkeys((post.node, *post.nodes))))
            for post in posts(scenario, residents.ideal)
        ]
    )
    # Nobody stands at a spare post, so a crossing there needs a crew of its own.
    covered = {node for card in staffed if not card.is_spare for node in card.nodes}
    crossed = written(list(_crossings(scenario, residents, covered)))
    return (*staffed, *(card for card in crossed if not writer.only_pass(card)))


def _crossings(scenario: Scenario, residents: ResidentsPlan, covered: set[int]) -> Iterator[_Spot]:
    network, ideal, site = scenario.network, residents.ideal, sites(scenario.network)
    staffed, known = posts(scenario, ideal), crossings(scenario, ideal)
    met: dict[int, dict[int, str]] = defaultdict(dict)
    for node, duty in conflicts(scenario, residents.plan).items():
        if node not in covered:
            met[int(site[node])][node] = duty
    named = {int(site[each.node]): each for each in known}
    places, new = Places(network), [key for key in met if key not in named]
    taken: list[NamedPost | Crossing] = [*staffed, *(each for each in known if each.post is None)]
    names = places.distinct(
        [*(each.place for each in taken), *(places.spot(list(met[key])) for key in new)],
        [*(each.node for each in taken), *new],
    )[len(taken) :]
    labels = {key: (each.label, each.place) for key, each in named.items() if key in met}
    labels |= {key: (f"X{len(known) + index + 1}", names[index]) for index, key in enumerate(new)}
    for key, (label, place) in labels.items():
        around = (node for node in np.flatnonzero(site == key).tolist() if node not in covered)
        yield label, place, min(met[key].values()), tuple(dict.fromkeys((*met[key], *around)))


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

    def card(self, label: str, place: str, role: str, nodes: tuple[int, ...], streams: Streams) -> Card:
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

    def _send(self, streams: Streams, arm_of: dict[int | None, Arm]) -> Iterator[str]:
        """One sentence for each way on, the busiest first."""
        ways: dict[Arm | None, list[tuple[Arm | None, Stream]]] = defaultdict(list)
        for (came, goes), stream in streams.items():
            ways[arm_of.get(goes)].append((arm_of.get(came), stream))
        busiest = sorted(ways, key=lambda arm: -sum(stream.vehicles for _, stream in ways[arm]))
        loads = sorted(
            (many, label, at)
            for at, arm in enumerate(busiest)
            for _, stream in ways[arm]
            for label, many in stream.groups.items()
        )
        main_way = {label: busiest[at] for _, label, at in loads}
        for arm in busiest:
            own = [stream for _, stream in ways[arm]]
            groups = sorted({label for each in own for label in each.groups})
            main = [label for label in groups if main_way[label] is arm or arm is None]
            who, strays = (
                listing([f"N{label}" for label in each]) for each in (main, sorted({*groups} - {*main}))
            )
            origins = sorted({f"[{came.letter}]" for came, _ in ways[arm] if came})
            who += f", coming from {listing(origins)}," if origins else ", who live here,"
            times = span(self._network, min(each.first for each in own), max(each.last for each in own))
            many = f"About {count(round(sum(each.vehicles for each in own)) or 1, 'vehicle')}, {times}."
            if arm is None:
                yield f"{who} have arrived: keep them moving, clear of the junction. {many}"
            elif main:
                also = f" Let some of {strays} through too, on their way to their route." * bool(strays)
                yield f"Send {who} into {arm}{self._side(arm)}.{also} {many}"
            else:
                yield f"Let some of {strays} into {arm}, on their way to their route. {many}"
        if busiest and busiest[0]:
            yield f"Send anybody else into [{busiest[0].letter}]."
        elif not busiest:
            yield "No neighbourhood's route passes here. Turn traffic away from what is blocked."

    def _side(self, arm: Arm) -> str:
        if not any(arc in self._lanes for arc in arm.inward):
            return ""
        usual = [arc for arc in arm.outward if self._scenario.capacity[arc] and arc not in self._lanes]
        usual = [arc for arc in usual if arc not in self._ideal.saved_arcs or self._scenario.share_left[arc]]
        if usual:
            return ", on both sides of the road"
        return ", in its oncoming lanes only" if arm.outward else ", against its usual direction"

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
        opens = "Open the reversed lanes when the commander says that they are empty."
        lifts = "Stay until you are stood down."
        return f"Block from {at(network, self._set_up)} at the latest, {until}. {opens} {lifts}"
