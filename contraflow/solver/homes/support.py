"""The links that a schedule may use."""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats, Ints

from ..kernels.layers import downstream_first
from .net import SAFETY, Lanes, Net


class Support(NamedTuple):
    """Per link: whether it may be used, whether with reversed lanes, and about how many vehicles will."""

    used: Bools
    reverses: Bools
    load: Floats
    worth: Floats
    """A cycle is broken at its link of least worth."""
    loops: bool = False
    """Whether such links are kept all the same, so that a two-way road can carry both directions."""


def in_order(net: Net, lanes: Lanes, support: Support) -> tuple[Ints, Bools, Bools]:
    """Its junctions, downstream first; the links that can be used together; and those that may reverse."""
    graph, twin, used = net.graph, net.graph.twin, support.used.copy()
    is_end = np.zeros(net.size, dtype=bool)
    is_end[SAFETY], is_end[net.shelters] = True, net.room > 0
    junctions = downstream_first(graph, used, support.worth, net.homes, is_end)
    if not support.loops:
        return junctions, used, support.reverses
    lent = used & support.reverses & (lanes.most > lanes.own)
    back = support.used & ~used & ~lent[twin]
    used |= back & ((lanes.own > 0) | ~(used | back)[twin])
    # Only detours may lead back upstream, since those links wait for the next layer.
    ways = used.copy()
    ways[net.shelter_links] = net.room > 0
    drive = net.to_safety(lanes._replace(most=ways.astype(np.float64)))
    used &= np.isfinite(drive[graph.head])
    with np.errstate(invalid="ignore"):
        directness = drive[net.tail] - graph.time - drive[graph.head]
    junctions = downstream_first(graph, used.copy(), directness, np.append(net.homes, net.tail[used]), is_end)
    is_listed = np.isin(np.arange(net.size), junctions)
    return junctions, used & is_listed[net.tail] & is_listed[graph.head], support.reverses & ~used[twin]


def deciding(net: Net, support: Support) -> int:
    """About how many arcs a sweep has to work on."""
    ways = np.bincount(net.tail[support.used], minlength=net.size)
    return int(ways[ways > 1].sum() + ways.sum() // 16 + 1)


def joined(net: Net, support: Support, rate: Floats, reverses: Bools, *, first: bool = False) -> Support:
    """With the links of another flow too. Where they make a cycle they give way, unless they come `first`."""
    if first:
        worth = np.where(rate > 0, np.inf, support.load)
    else:
        # Giving way where the old flow has another way out leaves no dead ends.
        has_way_out = np.bincount(net.tail[support.used], minlength=net.size)[net.tail] > 0
        worth = np.where(support.used, support.worth + rate.max(), rate * np.where(has_way_out, 1e-6, 1))
    return support._replace(used=support.used | (rate > 0), reverses=support.reverses | reverses, worth=worth)
