"""Stretches of road between junctions become a network: defaults are filled in and islands dropped."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Floats
from ...model.geometry import Point
from ..assemble import assemble, count
from ..defaults import CLASS_DEFAULTS, drive_seconds, guessed_shares
from .tags import Road

OSM_CREDIT = "© OpenStreetMap contributors, ODbL"


class Stretch(NamedTuple):
    start: Hashable
    end: Hashable
    bends: list[Point]
    length_m: float
    road: Road

    def turned(self) -> "Stretch":
        return Stretch(self.end, self.start, self.bends[::-1], self.length_m, self.road.turned())


def network_of(
    stretches: Sequence[Stretch], positions: Mapping, name: str, notes: Sequence[str] = ()
) -> Network:
    if not stretches:
        raise NetworkError(
            f"There are no roads for cars in {name}. Footways, tracks, service roads and private roads "
            "do not count. Choose a larger area or another file."
        )
    kept, dropped = _largest_part(stretches)
    arcs = [arc for stretch in kept for arc in (stretch, stretch.turned()) if arc.road.along]
    tagged: Floats = np.array([arc.road.along for arc in arcs], dtype=float)
    usual: Floats = np.array([CLASS_DEFAULTS[arc.road.road_class] for arc in arcs], dtype=float)
    guessed = np.isnan(tagged)
    lanes, speed = np.where(guessed, usual[:, :2], tagged).T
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
        name=name,
        credit=OSM_CREDIT,
    )
    guessed_lanes, guessed_speed = guessed_shares(network)
    guesses = (
        f"Lanes are guessed from the road class on {guessed_lanes:.0%} of the road length, and speeds on "
        f"{guessed_speed:.0%}. Vehicles per lane always come from the road class."
    )
    return replace(network, notes=(guesses, dropped, *notes))


def _largest_part(stretches: Sequence[Stretch]) -> tuple[list[Stretch], str]:
    """Direction is ignored, since a one-way road can be reversed."""
    from scipy.sparse import coo_array, csgraph  # slow to import, and the demos do not need it

    index: dict[Hashable, int] = {}
    starts, ends = np.array(
        [[index.setdefault(node, len(index)) for node in (each.start, each.end)] for each in stretches]
    ).T
    graph = coo_array((np.ones(len(starts)), (starts, ends)), shape=(len(index),) * 2)
    parts, part_of = csgraph.connected_components(graph, directed=False)
    if parts == 1:
        return list(stretches), "All roads are connected, so none was dropped as unreachable."
    km = np.bincount(part_of[starts], weights=[each.length_m / 1000 for each in stretches])
    lost = km.sum() - km.max()
    note = (
        f"Dropped as unreachable: {lost:,.{1 if lost >= 1 else 2}f} km of road "
        f"({lost / (km.sum() or 1):.1%}) in "
        f"{count(parts - 1, 'piece')} not connected to the rest."
    )
    is_kept = part_of[starts] == km.argmax()
    return [each for each, keep in zip(stretches, is_kept, strict=True) if keep], note
