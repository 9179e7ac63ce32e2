"""Stretches of road between junctions become a network: defaults are filled in."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Bools, Floats
from ...model.geometry import Point
from ..assemble import assemble, count, parts_note
from ..defaults import CLASS_DEFAULTS, TOWN_KPH, drive_seconds, guessed_shares
from .tags import Road
from .towns import in_town

OSM_CREDIT = "© OpenStreetMap contributors, ODbL"
# An interchange has many junctions, and no town.
NOT_STREETS = {name for name in CLASS_DEFAULTS if name.endswith("_link")} | {"motorway", "trunk"}


class Stretch(NamedTuple):
    start: Hashable
    end: Hashable
    bends: list[Point]
    length_m: float
    road: Road

    def turned(self) -> "Stretch":
        return Stretch(self.end, self.start, self.bends[::-1], self.length_m, self.road.turned())


def network_of(
    stretches: Sequence[Stretch],
    positions: Mapping,
    name: str,
    notes: Sequence[str] = (),
    side_streets: Sequence[Point] = (),
) -> Network:
    """`side_streets` are the ends of streets that were left out, which still show where the towns are."""
    if not stretches:
        raise NetworkError(
            f"There are no roads for cars in {name}. Footways, tracks, service roads and private roads "
            "do not count. Choose a larger area or another file."
        )
    kept = _largest_part_first(stretches)
    arcs = [arc for stretch in kept for arc in (stretch, stretch.turned()) if arc.road.along]
    tagged: Floats = np.array([arc.road.along for arc in arcs], dtype=float)
    usual: Floats = np.array([CLASS_DEFAULTS[arc.road.road_class] for arc in arcs], dtype=float)
    guessed = np.isnan(tagged)
    lanes, speed = np.where(guessed, usual[:, :2], tagged).T
    slowed = _slowed_by_town(arcs, guessed[:, 1], positions, side_streets)
    speed[slowed] = [TOWN_KPH[arcs[arc].road.road_class] for arc in np.flatnonzero(slowed)]
    length = np.round([arc.length_m for arc in arcs], 1)
    network = assemble(
        [arc.start for arc in arcs],
        [arc.end for arc in arcs],
        positions=positions,
        bends=[arc.bends for arc in arcs],
        geographic=True,
        road_units=True,
        capacity=lanes * usual[:, 2],
        time=drive_seconds(length, speed),
        lanes=lanes,
        speed_kph=speed,
        length_m=length,
        street=[arc.road.street for arc in arcs],
        road_class=[arc.road.road_class for arc in arcs],
        lanes_guessed=guessed[:, 0],
        speed_guessed=guessed[:, 1],
        in_town=slowed,
        ford=[arc.road.ford for arc in arcs],
        name=name,
        credit=OSM_CREDIT,
    )
    guessed_lanes, guessed_speed = guessed_shares(network)
    guesses = (
        f"Lanes are guessed from the road class on {guessed_lanes:.0%} of the road length, and speeds on "
        f"{guessed_speed:.0%}. Vehicles per lane always come from the road class."
    )
    if slowed.any():
        guesses += " Main roads without a speed limit take a town's speed where side streets are dense."
    parts = parts_note(network) or ("All roads are connected.",)
    if fords := sum(stretch.road.ford for stretch in stretches):
        notes = [*notes, f"Fords are kept open, on {count(fords, 'road')}. A plan that uses one says so."]
    return replace(network, notes=(guesses, *parts, *notes))


def _slowed_by_town(
    arcs: list[Stretch], guessed: Bools, positions: Mapping, side_streets: Sequence[Point]
) -> Bools:
    slowed = np.zeros(len(arcs), dtype=bool)
    asked = [at for at in np.flatnonzero(guessed).tolist() if arcs[at].road.road_class in TOWN_KPH]
    if asked:
        ends = {end for arc in arcs if arc.road.road_class not in NOT_STREETS for end in (arc.start, arc.end)}
        lines = [[positions[arcs[at].start], *arcs[at].bends, positions[arcs[at].end]] for at in asked]
        dense = in_town(lines, np.array([*(positions[end] for end in ends), *side_streets]))
        tagged = (arcs[at].road.in_town for at in asked)
        slowed[asked] = [guess if tag is None else tag for guess, tag in zip(dense, tagged, strict=True)]
    return slowed


def _largest_part_first(stretches: Sequence[Stretch]) -> list[Stretch]:
    """So that an island does not change the numbers of the other arcs."""
    from scipy.sparse import coo_array, csgraph  # slow to import, and the demos do not need it

    index: dict[Hashable, int] = {}
    starts, ends = np.array(
        [[index.setdefault(node, len(index)) for node in (each.start, each.end)] for each in stretches]
    ).T
    graph = coo_array((np.ones(len(starts)), (starts, ends)), shape=(len(index),) * 2)
    part = csgraph.connected_components(graph, directed=False)[1][starts]
    largest = np.bincount(part, weights=[each.length_m for each in stretches]).argmax()
    return [stretches[at] for at in np.argsort(part != largest, kind="stable").tolist()]
