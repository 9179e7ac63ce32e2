"""The last step of every reader: arcs named by their end nodes become a `Network`."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..model import Network
from ..model.geometry import Point
from ..model.parts import parts_of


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


def parts_note(network: Network) -> tuple[str, ...]:
    """A note on the roads that nothing joins to the largest part, if there are any."""
    part = parts_of(network)[network.tail]
    if not (others := len(np.unique(part)) - 1):
        return ()
    lengths = np.nan_to_num(network.length_m)
    sizes = np.bincount(part, lengths if lengths.any() else None)
    share = 1 - sizes.max() / sizes.sum()
    return (
        f"{count(others, 'part')} of the network, with {f'{share:.1%}' if share >= 0.001 else 'under 0.1%'} "
        f"of its roads, {'is' if others == 1 else 'are'} not connected to the rest, as on an island or "
        "behind a barrier. Nothing was dropped, but no route leads from one part to another.",
    )


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
