"""SUMO's network file, as its `netconvert` would write it without lanes inside the junctions."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from xml.sax.saxutils import quoteattr

import numpy as np

from .edges import EVACUEES, NOBODY, RESPONDERS, Edge, Plane
from .junctions import MOST_TURNS, Turn, turns_at

_PERMISSIONS = {EVACUEES: "", RESPONDERS: ' allow="emergency"', NOBODY: ' disallow="all"'}
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def net_xml(
    edges: list[Edge], plane: Plane, routes: Iterable[tuple[str, ...]], saved: tuple[str, ...]
) -> str:
    incoming: dict[int, list[Edge]] = defaultdict(list)
    outgoing: dict[int, list[Edge]] = defaultdict(list)
    places = {}
    for edge in edges:
        incoming[edge.end].append(edge)
        outgoing[edge.start].append(edge)
        places[edge.start], places[edge.end] = edge.line[0], edge.line[-1]
    driven, kept_open = {pair for route in routes for pair in pairwise(route)}, set(pairwise(saved))
    junctions, connections = [], []
    for node, (x, y) in places.items():
        turns = turns_at(incoming[node], outgoing[node], driven, kept_open)
        kind = "dead_end" if not turns else "priority" if len(turns) <= MOST_TURNS else "unregulated"
        lanes = " ".join(f"{edge.id}_{lane}" for edge in incoming[node] for lane in range(len(edge.lanes)))
        junctions.append(
            f'  <junction id="n{node}" type="{kind}" x="{x:.2f}" y="{y:.2f}" incLanes="{lanes}" intLanes="" '
            f'shape="{x:.2f},{y:.2f}">'
        )
        for index, turn in enumerate(turns):
            foes = [turn.meets(other) for other in turns] if kind == "priority" else []
            yields = [
                foe and other.precedence > turn.precedence for foe, other in zip(foes, turns, strict=False)
            ]
            if foes:
                junctions.append(
                    f'    <request index="{index}" response="{_bits(yields)}" foes="{_bits(foes)}"/>'
                )
            connections.append(_connection(turn, any(yields)))
        junctions.append("  </junction>")
    points = np.vstack([np.zeros((1, 2)), *places.values()])
    corners = np.array([points.min(axis=0), points.max(axis=0)])
    box, original = (
        ",".join(f"{each:.6f}" for each in at.ravel())
        for at in (corners, corners / plane.scale + plane.origin)
    )
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<net version="1.20">',
            f'  <location netOffset="0,0" convBoundary="{box}" origBoundary="{original}" '
            f'projParameter="{plane.projection}"/>',
            *(line for edge in edges for line in _edge(edge)),
            *junctions,
            *connections,
            "</net>\n",
        ]
    )


def _edge(edge: Edge) -> Iterator[str]:
    name = f" name={quoteattr(_NOT_IN_XML.sub(' ', edge.name))}" if edge.name else ""
    priority = int(min(edge.capacity // 100, 1000))
    yield f'  <edge id="{edge.id}" from="n{edge.start}" to="n{edge.end}" priority="{priority}"{name}>'
    for index, (offset, users) in enumerate(edge.lanes):
        shape = " ".join(f"{x:.2f},{y:.2f}" for x, y in edge.lane_line(offset).tolist())
        yield (
            f'    <lane id="{edge.id}_{index}" index="{index}"{_PERMISSIONS[users]} '
            f'speed="{max(edge.speed, 0.1):.2f}" length="{edge.length:.2f}" shape="{shape}"/>'
        )
    yield "  </edge>"


def _connection(turn: Turn, gives_way: bool) -> str:
    return (
        f'  <connection from="{turn.source.id}" to="{turn.target.id}" fromLane="{turn.from_lane}" '
        f'toLane="{turn.to_lane}" dir="{turn.direction}" state="{"m" if gives_way else "M"}"/>'
    )


def _bits(flags: list[bool]) -> str:
    return "".join("01"[flag] for flag in reversed(flags))
