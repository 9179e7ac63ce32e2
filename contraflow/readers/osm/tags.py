"""What a way's tags mean for a car, as pure functions. None stands for "the tags do not say"."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..defaults import CLASS_DEFAULTS, HIGHEST
from .access import (
    ACCESS_KEYS,
    CAR_METRES,
    IMPASSABLE,
    MODES,
    SIDES,
    car_access,
    is_barred,
    is_ford,
    is_impassable,
    values_of,
)
from .access import Tags as Tags
from .lanes import LANE_TAGS, Lanes, one_way_lanes, two_way_lanes
from .lanes import parse_lanes as parse_lanes

KPH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
WALKING_KPH = 7.0
# The zones of `RO:urban` and the like, where most countries agree. On others the road class decides.
ZONE_KPH = {"urban": 50.0, "living_street": 10.0, "bicycle_road": 30.0, "walk": WALKING_KPH}
NATIONAL_KPH = {
    **dict.fromkeys(("ru:urban", "by:urban"), 60.0),
    **dict.fromkeys(("gb:nsl_restricted", "uk:nsl_restricted", "gb:urban"), 48.3),
    **dict.fromkeys(("gb:nsl_single", "uk:nsl_single"), 96.6),
    **dict.fromkeys(("gb:nsl_dual", "uk:nsl_dual", "gb:motorway", "uk:motorway"), 112.7),
}

_ALONG, _AGAINST = {"yes", "true", "1"}, {"-1", "reverse"}
_IN_TURNS = {"reversible", "alternating"}
_ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")

_FAST_ROAD_KEYS = ("motorroad", "expressway")
_PAVEMENT_KEYS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")

USED_TAGS = LANE_TAGS.union(
    ["highway", "area", "name", "ref", "junction", "oneway", "maxspeed", "ford", "lit"],
    [*ACCESS_KEYS, *IMPASSABLE, *CAR_METRES, *_ZONE_KEYS, *_FAST_ROAD_KEYS, *_PAVEMENT_KEYS],
    (f"oneway:{mode}" for mode in MODES),
    (f"{key}:{side}" for key in ("maxspeed", *ACCESS_KEYS) for side in SIDES),
)


class Direction(NamedTuple):
    lanes: float | None
    speed_kph: float | None


class Road(NamedTuple):
    """A way that cars may use. A direction that they may not drive in is None."""

    road_class: str
    street: str
    along: Direction | None
    against: Direction | None
    ford: bool = False
    in_town: bool | None = None

    def turned(self) -> "Road":
        return Road(self.road_class, self.street, self.against, self.along, self.ford, self.in_town)


def road_of(tags: Tags) -> Road | None:
    """None if the way is not a road open to the public's cars."""
    road_class = class_of(tags.get("highway", ""))
    if road_class is None or "yes" in values_of(tags.get("area", "")) or is_impassable(tags):
        return None
    lanes = [
        0 if is_barred(car_access(tags, side)) else count
        for side, count in zip(SIDES, _lanes(tags, road_class), strict=True)
    ]
    if lanes == [0, 0]:
        return None
    if 0 in lanes:
        lanes = [1 if count == 0.5 else count for count in lanes]  # nobody comes the other way
    along, against = (
        None if count == 0 else Direction(count, _speed(tags, side))
        for side, count in zip(SIDES, lanes, strict=True)
    )
    return Road(road_class, street_of(tags), along, against, is_ford(tags), _in_town(tags))


def street_of(tags: Tags) -> str:
    return " ".join((tags.get("name") or tags.get("ref") or "").split())


def _lanes(tags: Tags, road_class: str) -> tuple[Lanes, Lanes]:
    along, against = _directions(tags, road_class)
    if along != against:
        return (one_way_lanes(tags, along), 0) if along else (0, one_way_lanes(tags, along))
    if _oneway(tags) & _IN_TURNS:
        lanes = one_way_lanes({"lanes": "1"} | dict(tags), along=True)
        return ((1 if lanes is None else lanes) / 2,) * 2
    return two_way_lanes(tags)


def _in_town(tags: Tags) -> bool | None:
    zones = " ".join(tags.get(key, "") for key in ("maxspeed", *_ZONE_KEYS))
    if "rural" in zones or "none" in zones or any(tags.get(key) == "yes" for key in _FAST_ROAD_KEYS):
        return False
    paved = any(tags.get(key, "no") not in ("no", "none") for key in _PAVEMENT_KEYS)
    return True if tags.get("sidewalk") == "both" or (paved and tags.get("lit") == "yes") else None


def class_of(highway: str) -> str | None:
    """Of several classes, the least."""
    given = values_of(highway)
    return next((name for name in reversed(CLASS_DEFAULTS) if name in given), None)


def _oneway(tags: Tags) -> set[str]:
    keys = (*(f"oneway:{mode}" for mode in MODES), "oneway")
    return set(values_of(next((tags[key] for key in keys if key in tags), "")))


def _directions(tags: Tags, road_class: str) -> tuple[bool, bool]:
    oneway = _oneway(tags)
    # Parts of a way that disagree ("yes; no") can only be driven through in the stricter sense.
    along, against = bool(oneway & _ALONG), bool(oneway & _AGAINST)
    if along != against:
        return along, against
    if along or oneway & {"no", "false", "0", *_IN_TURNS}:
        return True, True
    circular = {"roundabout", "circular"}.intersection(values_of(tags.get("junction", "")))
    return True, not (circular or road_class in ("motorway", "motorway_link"))


@lru_cache(maxsize=1024)
def parse_speed(text: str) -> float | None:
    """In km/h; of several limits the lowest. `none`, `signals`, `0` and the like give no speed."""
    speeds = (_one_speed(value) for value in values_of(re.sub(r",\s*(?=\d\d)", ";", text)))
    return min((speed for speed in speeds if speed and 1 <= speed <= HIGHEST.speed_kph), default=None)


def _one_speed(value: str) -> float | None:
    if number := re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*(km/h|kmh|kph|mph|knots|)", value):
        return round(float(number[1].replace(",", ".")) * KPH_PER_UNIT[number[2]], 1)
    if zone := re.fullmatch(r"([a-z]{2})(?:-\w+)?:(?:zone:?)?(\d+)", value):
        return round(float(zone[2]) * KPH_PER_UNIT["mph" if zone[1] in ("gb", "uk", "us") else ""], 1)
    return NATIONAL_KPH.get(value) or ZONE_KPH.get(value.rpartition(":")[2])


def _speed(tags: Tags, side: str) -> float | None:
    speeds = (parse_speed(tags[key]) for key in (f"maxspeed:{side}", "maxspeed", *_ZONE_KEYS) if key in tags)
    return next(filter(None, speeds), None)
