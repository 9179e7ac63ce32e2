"""Arcs as SUMO's edges, with each lane where it lies on the road. Traffic keeps right."""

import math
from dataclasses import dataclass

import numpy as np

from ...model import Flow, Scenario
from ...model.arrays import Floats, Ints
from ...model.geometry import METRES_PER_DEGREE
from ..layout import USUAL_SPEED, arc_lanes, arc_lengths, lane_shares

LANE_METRES = 3.2
EVACUEES, RESPONDERS, NOBODY = "", "emergency", "nobody"


@dataclass(frozen=True, eq=False)
class Plane:
    """From a network's positions to metres."""

    origin: Floats
    scale: Floats
    projection: str

    @classmethod
    def of(cls, scenario: Scenario) -> "Plane":
        network = scenario.network
        origin = network.xy[scenario.source_nodes].mean(axis=0)
        if network.geographic:
            (lon, lat), radius = origin.tolist(), math.degrees(METRES_PER_DEGREE)
            scale = METRES_PER_DEGREE * np.array([math.cos(math.radians(lat)), 1.0])
            return cls(origin, scale, f"+proj=eqc +lat_ts={lat} +lat_0={lat} +lon_0={lon} +R={radius}")
        drawn = np.hypot(*(network.xy[network.head] - network.xy[network.tail]).T).sum()
        return cls(origin, np.full(2, arc_lengths(scenario).sum() / (drawn or 1.0) or 1.0), "!")

    def metres(self, points: Floats) -> Floats:
        return (points - self.origin) * self.scale


@dataclass(frozen=True, eq=False)
class Edge:
    id: str
    start: int
    end: int
    name: str
    capacity: float
    length: float
    speed: float
    line: Floats
    """The middle of the road, in the direction of driving."""
    lanes: tuple[tuple[float, str], ...]
    """From the right: how far each lies to the right of `line`, and who may use it."""

    def lane_line(self, offset: float) -> Floats:
        steps = np.diff(self.line, axis=0)
        steps /= np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
        heading = (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]])) / 2
        return self.line + offset * heading[:, ::-1] * (1, -1)

    @property
    def is_reversed(self) -> bool:
        return self.lanes[0][0] < 0

    @property
    def open_lanes(self) -> list[int]:
        return [index for index, (_, users) in enumerate(self.lanes) if users == EVACUEES]


def edge_id(arc: int, against: bool) -> str:
    return f"{arc}_reversed" if against else str(arc)


def edges_of(
    scenario: Scenario, flow: Flow, saved_arcs: tuple[int, ...], arcs: Ints, plane: Plane
) -> list[Edge]:
    """Reversed lanes are the inner ones and make an edge of their own. Responders have the outer ones."""
    network, lanes, lengths = scenario.network, arc_lanes(scenario), np.maximum(arc_lengths(scenario), 1.0)
    along, against = lane_shares(scenario, flow, saved_arcs)
    counts = np.ceil(np.array([along, against, 1 - along - against]) * lanes - 1e-6).astype(np.int64)
    # Short times are rounded too coarsely to give a speed.
    stated = np.where(network.speed_kph > 0, network.speed_kph / 3.6, USUAL_SPEED)
    speeds = np.where(network.time >= 5, lengths / np.maximum(network.time, 5), stated)
    edges = []
    for arc in arcs.tolist():
        kept, turned, saved = counts[:, arc].tolist()
        users = [RESPONDERS] * saved + [EVACUEES] * kept
        if not scenario.capacity[arc]:
            users = [NOBODY] * max(len(users), 1)
        tail, head, line = int(network.tail[arc]), int(network.head[arc]), plane.metres(network.shape(arc))
        road = network.street[arc], float(scenario.capacity[arc]), float(lengths[arc]), float(speeds[arc])
        if users:
            offsets = (turned + len(users) - 0.5 - np.arange(len(users))) * LANE_METRES
            outer = tuple(zip(offsets.tolist(), users, strict=True))
            edges.append(Edge(edge_id(arc, False), tail, head, *road, line, outer))
        if turned:
            inner = tuple((-(lane + 0.5) * LANE_METRES, EVACUEES) for lane in range(turned))
            edges.append(Edge(edge_id(arc, True), head, tail, *road, line[::-1], inner))
    return edges
