"""The last step of every reader: arcs named by their end nodes become a `Network`."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..model import Network
from ..model.geometry import Point


def assemble(
    tails: Sequence[Any],
    heads: Sequence[Any],
    *,
    positions: Mapping[Any, Point] | None = None,
    bends: Sequence[Sequence[Point]] | None = None,
    centroids: Collection[Any] = (),
    **fields: Any,
) -> Network:
    """Nodes are numbered as they appear, which is what lets an arc table give back an equal network."""
    index: dict[Any, int] = {}
    ends = np.array(
        [index.setdefault(node, len(index)) for arc in zip(tails, heads, strict=True) for node in arc]
    )
    if positions:
        fields["xy"] = np.array([positions[node] for node in index])
        if bends is not None:
            fields["bends"] = np.array(list(chain.from_iterable(bends)))
            fields["bend_start"] = np.cumsum([0, *map(len, bends)])
    if centroids:
        fields["through"] = np.array([node not in centroids for node in index])
    return Network(nodes=tuple(index), tail=ends[0::2], head=ends[1::2], **fields)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
