"""Where a car may and can go: access tags, impassable ways, barriers and fords."""

import re
from collections.abc import Mapping
from functools import lru_cache

Tags = Mapping[str, str]

MODES = ("motorcar", "motor_vehicle", "vehicle")  # the most specific one that is tagged decides
ACCESS_KEYS = (*MODES, "access")
SIDES = ("forward", "backward")
BARRED = {
    "no", "private", "agricultural", "forestry", "delivery", "military", "emergency", "permit",
    "psv", "bus", "taxi", "hov",
}  # fmt: skip
ALLOWED = {"yes", "designated", "permissive", "destination", "customers", "official", "residents"}
IMPASSABLE = {
    "impassable": {"yes"},
    "status": {"impassable"},
    "smoothness": {"impassable", "very_horrible"},
    "abandoned": {"yes"},
    "disused": {"yes"},
}
CAR_METRES = {"maxwidth": 1.8, "maxwidth:physical": 1.8, "maxheight": 1.6, "maxheight:physical": 1.6}
# Unless their tags say otherwise, these let a car through, and every other barrier stops it.
_PASSABLE = {
    "no", "none", "entrance", "toll_booth", "border_control", "checkpoint", "cattle_grid",
    "arch", "sally_port", "kerb", "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam",
    "bump_gate", "hampshire_gate", "coupure", "floodgate", "flood_gate", "height_restrictor",
}  # fmt: skip


@lru_cache(maxsize=1024)
def values_of(text: str) -> tuple[str, ...]:
    """Alternatives are separated by `;` and per-lane values by `|`."""
    return tuple(value for part in re.split("[;|]", text.lower()) if (value := part.strip()))


def car_access(tags: Tags, side: str = "") -> tuple[str, ...]:
    for mode in ACCESS_KEYS:
        if values := values_of(tags.get(f"{mode}:{side}") or tags.get(mode, "")):
            return values
    return ()


def is_barred(access: tuple[str, ...]) -> bool:
    return bool(access) and BARRED.issuperset(access)


def is_impassable(tags: Tags) -> bool:
    too_rough = any(bad.intersection(values_of(tags[key])) for key, bad in IMPASSABLE.items() if key in tags)
    return too_rough or any(0 < _metres(tags[key]) < car for key, car in CAR_METRES.items() if key in tags)


def _metres(text: str) -> float:
    """0 for what is not a size, such as `default`."""
    if feet := re.fullmatch(r"(\d+)\s*'\s*(?:(\d+)\s*\")?", text.strip()):
        return 0.3048 * float(feet[1]) + 0.0254 * float(feet[2] or 0)
    metres = re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*m?", text.strip())
    return float(metres[1].replace(",", ".")) if metres else 0.0


def stops_cars(tags: Tags) -> bool:
    """Whether a node with these tags is a barrier that the public's cars do not pass."""
    kinds = values_of(tags.get("barrier", ""))
    if not kinds:
        return "yes" in values_of(tags.get("impassable", ""))
    access = car_access(tags)
    if is_barred(access) or is_impassable(tags) or "yes" in values_of(tags.get("locked", "")):
        return True
    if ALLOWED.intersection(access):
        return False
    return not _PASSABLE.issuperset(kinds) or (tags.get("kerb") == "raised" and "highway" not in tags)


def is_ford(tags: Tags) -> bool:
    return tags.get("highway") == "ford" or not {"no", "false"}.issuperset(values_of(tags.get("ford", "")))
