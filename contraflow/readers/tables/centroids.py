"""The user's word on which nodes are zone centroids."""

import re
from collections.abc import Collection

from ...model import NetworkError
from ..assemble import count
from ..options import setting
from .table import shown


def chosen_centroids(choice: str, nodes: Collection[str], zones: Collection[str]) -> set[str]:
    """`choice` is "none", "zones", or ids and ranges such as "1-38,400"."""
    if choice.lower() == "none":
        return set()
    chosen: set[str] = set()
    for item in map(str.strip, choice.split(",")):
        if item in nodes:
            found = {item}
        elif span := re.fullmatch(r"([0-9]{1,18}) *- *([0-9]{1,18})", item):
            wanted = range(int(span[1]), int(span[2]) + 1)
            found = {node for node in nodes if re.fullmatch("[0-9]{1,18}", node) and int(node) in wanted}
        else:
            found = {node for node in zones if node in nodes} if item.lower() == "zones" else set()
        if not found:
            raise NetworkError(
                f"{shown(item)} names no node of this network. "
                f"Set {setting('centroids')} to none, zones, or node ids such as 1-38,400."
            )
        chosen |= found
    return chosen


def centroid_note(centroids: Collection[str]) -> list[str]:
    return [f"No route passes through the {count(len(centroids), 'zone centroid')}."] * bool(centroids)
