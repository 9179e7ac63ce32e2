"""How many of a way's lanes cars may use. None stands for "the tags do not say", and 0 for none."""

import math
import re
from functools import lru_cache

from ...model.scenario import MAX_LANES
from .access import ACCESS_KEYS, ALLOWED, BARRED, SIDES, Tags, car_access, values_of

Lanes = float | None

_RESERVED_FOR = ("bus", "psv", "taxi", "share_taxi", "hov", "tram", "emergency")
_SUFFIXES = ("", ":forward", ":backward")
_KERBS = ("", ":both", ":right", ":left")
_OPPOSITE = ("opposite_lane", "opposite_share_busway")
_RESERVING_TAGS = frozenset(
    [f"lanes:{users}{suffix}" for users in _RESERVED_FOR for suffix in _SUFFIXES]
    + [f"{users}:lanes{suffix}" for users in (*_RESERVED_FOR, *ACCESS_KEYS) for suffix in _SUFFIXES]
    + [f"{key}{kerb}" for key in ("busway", "cycleway") for kerb in _KERBS]
    + ["oneway:bus", "oneway:psv"]
)
LANE_TAGS = _RESERVING_TAGS.union(
    ["lanes:both_ways"], (f"{key}{suffix}" for key in ("lanes", "bicycle:lanes") for suffix in _SUFFIXES)
)


@lru_cache(maxsize=1024)
def parse_lanes(text: str) -> Lanes:
    """Of several counts the smallest, since the narrow part sets the capacity."""
    numbers = [float(each.replace(",", ".")) for each in re.findall(r"(?<![\d.])-?\d+(?:[.,]5)?", text)]
    return min((number for number in numbers if 0 < number <= MAX_LANES), default=None)


def _counts(tags: Tags) -> tuple[Lanes, Lanes, Lanes]:
    """The lanes for through traffic in all, forward and backward. A centre turn lane carries none."""
    total, forward, backward, centre = (
        parse_lanes(tags.get(f"lanes{suffix}", "")) for suffix in (*_SUFFIXES, ":both_ways")
    )
    if total and centre and total > centre:
        total -= centre
    return total, forward, backward


def one_way_lanes(tags: Tags, along: bool) -> Lanes:
    total, forward, backward = _counts(tags)
    own, opposite = (forward, backward) if along else (backward, forward)
    reserves = not _RESERVING_TAGS.isdisjoint(tags)
    side, other = SIDES if along else SIDES[::-1]
    opposite = opposite or (_buses_against(tags, other) if reserves else 0)
    if not own and total and opposite and total > opposite:
        own = total - opposite
    lanes = own or total
    if not reserves:
        return lanes
    counted = _counted(tags, f":{side}")
    if not counted and (counted := _counted(tags, "")) and opposite:
        # A count without a direction includes the buses' lane against the traffic.
        counted = max(counted - opposite, 0)
    kerbs = _bus_kerbs(tags, "lane", "share_busway")
    beside = 2 if ":both" in kerbs or {":left", ":right"} <= kerbs else min(len(kerbs), 1)
    if not _bus_kerbs(tags, *_OPPOSITE):
        beside = max(beside - math.ceil(opposite), 0)
    return _for_cars(tags, side, lanes, (f":{side}", ""), counted, beside)


def _buses_against(tags: Tags, side: str) -> float:
    """The lanes of a one-way street in which buses come the other way."""
    exempt = "no" in (tags.get("oneway:bus"), tags.get("oneway:psv"))
    has_lane = exempt or _bus_kerbs(tags, *_OPPOSITE)
    return _counted(tags, f":{side}") or len(_listed(tags, f":{side}", None)) or bool(has_lane)


def two_way_lanes(tags: Tags) -> tuple[Lanes, Lanes]:
    total, forward, backward = _counts(tags)
    zeros = [tags.get(f"lanes:{side}", "").strip() == "0" for side in SIDES]
    if sum(zeros) == 1 and "lanes:both_ways" not in tags:
        return (0, one_way_lanes(tags, along=False)) if zeros[0] else (one_way_lanes(tags, along=True), 0)
    if _RESERVING_TAGS.isdisjoint(tags):
        return _split(total, forward, backward)
    counted = [_counted(tags, f":{side}") for side in SIDES]
    kerbs = _bus_kerbs(tags, "lane", "share_busway")
    # Traffic is taken to keep right.
    beside = [float(bool(kerbs & {"", ":both", kerb})) for kerb in (":right", ":left")]
    listed = [_listed(tags, f":{side}", None) for side in SIDES]
    if not any(counted) and not any(listed):
        either = _counted(tags, "") or _listed(tags, "", total).count(False)
        if either and either != sum(beside):
            return _without(either, total, forward, backward)
    reserved = [
        max(each) for each in zip(counted, beside, (each.count(False) for each in listed), strict=True)
    ]
    if total and total > 1 and not (forward or backward):
        if any(listed):
            forward, backward = (len(each) or None for each in listed)
        elif total % 2 and reserved[0] != reserved[1]:
            forward = (total + (1 if reserved[0] > reserved[1] else -1)) / 2
    along, against = (
        _for_cars(tags, side, lanes, (f":{side}",), count, kerb)
        for side, lanes, count, kerb in zip(
            SIDES, _split(total, forward, backward), counted, beside, strict=True
        )
    )
    return along, against


def _split(total: Lanes, forward: Lanes, backward: Lanes) -> tuple[Lanes, Lanes]:
    if total == 1:
        return 0.5, 0.5
    if not total or (forward and backward):
        return forward, backward
    if forward and forward < total:
        return forward, total - forward
    if backward and backward < total:
        return total - backward, backward
    return total / 2, total / 2


def _without(reserved: float, total: Lanes, forward: Lanes, backward: Lanes) -> tuple[Lanes, Lanes]:
    """Reserved lanes of no stated direction come off the wider side."""
    along, against = _split(total, forward, backward)
    if not (along and against):
        return along, against
    left = max(along + against - reserved, 0)
    along = min(along, max(left / 2, left - against))
    return along, left - along


def _for_cars(
    tags: Tags, side: str, lanes: Lanes, suffixes: tuple[str, ...], counted: float, beside: float
) -> Lanes:
    """One direction's lanes less the reserved ones, by the most exact tagging that is there."""
    listed = next(filter(None, (_listed(tags, suffix, lanes) for suffix in suffixes)), [])
    if not all(listed):
        # A list also holds cycle lanes, which `lanes` does not count.
        left = sum(listed) if not lanes else min(lanes, sum(listed) + max(lanes - len(listed), 0))
    elif not lanes:
        return None
    elif counted:
        left = max(lanes - counted, 0)
    else:
        # Many who tag only a bus lane at the kerb leave it out of `lanes`.
        return max(lanes - beside, min(lanes, 1))
    return left or (min(lanes or 1, 1) if ALLOWED.intersection(car_access(tags, side)) else 0)


def _counted(tags: Tags, suffix: str) -> float:
    """Buses, taxis and trams share their lanes, so their counts do not add up."""
    counts = {users: parse_lanes(tags.get(f"lanes:{users}{suffix}", "")) or 0 for users in _RESERVED_FOR}
    return counts.pop("hov") + max(counts.values())


def _listed(tags: Tags, suffix: str, lanes: Lanes) -> list[bool]:
    """Per lane of tags such as `bus:lanes=|designated`, whether cars may use it."""
    lists = {
        users: [value.strip() for value in text.lower().split("|")[:MAX_LANES]]
        for users in (*ACCESS_KEYS, *_RESERVED_FOR, "bicycle")
        if (text := tags.get(f"{users}:lanes{suffix}"))
    }
    width = max(map(len, lists.values()), default=0)
    reserving = (*_RESERVED_FOR, "bicycle") if width > (lanes or 0) else _RESERVED_FOR
    is_open = []
    for lane in range(width):
        values = {users: each[lane] for users, each in lists.items() if lane < len(each) and each[lane]}
        if access := next((values[mode] for mode in ACCESS_KEYS if mode in values), None):
            is_open.append(access not in BARRED)
        else:
            is_open.append(all(values.get(users) not in ("designated", "only") for users in reserving))
    return is_open


def _bus_kerbs(tags: Tags, busway: str, cycleway: str) -> set[str]:
    return {
        kerb
        for kerb in _KERBS
        if busway in values_of(tags.get(f"busway{kerb}", "")) or tags.get(f"cycleway{kerb}") == cycleway
    }
