"""Whether everyone can get to a safe place at all."""

import numpy as np

from contraflow.model.arrays import Bools, Floats

from ..budget import Budget
from .net import START, Lanes, Net
from .static_flow import StaticFlow, link_costs


class Trapped(Exception):
    """Each of `groups` is junctions with no way to enough places. It never leaves the solver."""

    def __init__(self, *groups: Bools) -> None:
        self.groups = groups


def require_room(net: Net, lanes: Lanes, budget: Budget) -> Floats:
    """Raises `Trapped`, or returns each junction's shortest drive to safety."""
    drive = net.to_safety(lanes)
    is_open = lanes.most > 0
    groups: list[Bools] = []
    for home in net.homes[np.isinf(drive[net.homes])][:20].tolist():
        if not any(group[home] for group in groups):
            groups.append(net.reached_from(home, is_open))
    if groups:
        raise Trapped(*groups)
    if len(net.shelters):
        static = StaticFlow(net, link_costs(net), budget)
        static.limit[net.is_road & ~is_open], static.limit[net.shelter_links] = 0, net.room[:, None]
        if static.solve(net.supply):
            is_open[net.shelter_links] = False
            is_open[net.tail == START] = False
            is_open[net.home_links] = static.stuck()[net.homes]
            raise Trapped(net.reached_from(START, is_open))
    return drive
