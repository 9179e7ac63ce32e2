"""The links that a schedule may use."""

from typing import NamedTuple

import numpy as np

from contraflow.model.arrays import Bools, Floats

from .net import Net


class Support(NamedTuple):
    """Per link: whether it may be used, whether with reversed lanes, and about how many vehicles will."""

    used: Bools
    reverses: Bools
    load: Floats
    worth: Floats
    """A cycle is broken at its link of least worth."""


def deciding(net: Net, support: Support) -> int:
    """About how many arcs a sweep has to work on."""
    ways = np.bincount(net.tail[support.used], minlength=net.size)
    return int(ways[ways > 1].sum() + ways.sum() // 16 + 1)


def joined(support: Support, rate: Floats, reverses: Bools, *, first: bool = False) -> Support:
    """With the links of another flow too. Where they make a cycle they give way, unless they come `first`."""
    worth = np.where(rate > 0, np.inf, support.load) if first else np.where(support.used, support.worth + rate.max(), rate)
    return Support(support.used | (rate > 0), support.reverses | reverses, support.load, worth)
