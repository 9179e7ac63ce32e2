"""What a way's tags mean for a car, as pure functions. None stands for "the tags do not say"."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from ...model.scenario import MAX_LANES
from ..defaults import CLASS_DEFAULTS, HIGHEST

Tags = Mapping[str, str]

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

_MODES = ("motorcar", "motor_vehicle", "vehicle")  # the most specific one that is tagged decides
_BARRED = {
    "no", "private", "agricultural", "forestry", "delivery", "military", "emergency", "permit",
    "psv", "bus", "taxi",
}  # fmt: skip
_ALONG, _AGAINST = {"yes", "true", "1"}, {"-1", "reverse"}
_IN_TURNS = {"reversible", "alternating"}
_SIDES = ("forward", "backward")
_ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")

USED_TAGS = frozenset(
    ["highway", "area", "name", "ref", "junction", "oneway", "access", "lanes", "lanes:both_ways", "maxspeed"]
    + [*_MODES, *_ZONE_KEYS, *(f"oneway:{mode}" for mode in _MODES)]
    + [f"{key}:{side}" for key in ("lanes", "maxspeed", "access", *_MODES) for side in _SIDES]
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

    def turned(self) -> "Road":
        return Road(self.road_class, self.street, self.against, self.along)


def road_of(tags: Tags) -> Road | None:
    """None if the way is not a road open to the public's cars."""
    road_class = class_of(tags.get("highway", ""))
    if road_class is None or "yes" in _values(tags.get("area", "")):
        return None
    along, against = _directions(tags, road_class)
    along, against = along and _is_open(tags, "forward"), against and _is_open(tags, "backward")
    if not (along or against):
        return None
    lanes = _two_way_lanes(tags) if along and against else (_one_way_lanes(tags, along),) * 2
    return Road(
        road_class,
        " ".join((tags.get("name") or tags.get("ref") or "").split()),
        Direction(lanes[0], _speed(tags, "forward")) if along else None,
        Direction(lanes[1], _speed(tags, "backward")) if against else None,
    )


def class_of(highway: str) -> str | None:
    """Of several classes, the least."""
    given = _values(highway)
    return next((name for name in reversed(CLASS_DEFAULTS) if name in given), None)


@lru_cache(maxsize=1024)
def _values(text: str) -> tuple[str, ...]:
    """Alternatives are separated by `;` and per-lane values by `|`."""
    return tuple(value for part in re.split("[;|]", text.lower()) if (value := part.strip()))


def _is_open(tags: Tags, side: str) -> bool:
    for mode in (*_MODES, "access"):
        if values := _values(tags.get(f"{mode}:{side}") or tags.get(mode, "")):
            return not _BARRED.issuperset(values)
    return True


def _oneway(tags: Tags) -> set[str]:
    keys = (*(f"oneway:{mode}" for mode in _MODES), "oneway")
    return set(_values(next((tags[key] for key in keys if key in tags), "")))


def _directions(tags: Tags, road_class: str) -> tuple[bool, bool]:
    oneway = _oneway(tags)
    # Parts of a way that disagree ("yes; no") can only be driven through in the stricter sense.
    along, against = bool(oneway & _ALONG), bool(oneway & _AGAINST)
    if along != against:
        return along, against
    if along or oneway & {"no", "false", "0", *_IN_TURNS}:
        return True, True
    circular = {"roundabout", "circular"}.intersection(_values(tags.get("junction", "")))
    return True, not (circular or road_class in ("motorway", "motorway_link"))


@lru_cache(maxsize=1024)
def parse_lanes(text: str) -> float | None:
    """Of several counts the smallest, since the narrow part sets the capacity."""
    numbers = [float(each.replace(",", ".")) for each in re.findall(r"(?<![\d.])-?\d+(?:[.,]5)?", text)]
    return min((number for number in numbers if 0 < number <= MAX_LANES), default=None)


def _lane_tags(tags: Tags) -> tuple[float | None, float | None, float | None]:
    """The lanes for through traffic in all, forward and backward. A centre turn lane carries none."""
    total, forward, backward, centre = (
        parse_lanes(tags.get(f"lanes{suffix}", "")) for suffix in ("", ":forward", ":backward", ":both_ways")
    )
    if total and centre and total > centre:
        total -= centre
    return total, forward, backward


def _one_way_lanes(tags: Tags, along: bool) -> float | None:
    total, forward, backward = _lane_tags(tags)
    own, opposite = (forward, backward) if along else (backward, forward)
    if not own and total and opposite and total > opposite:
        return total - opposite
    return own or total


def _two_way_lanes(tags: Tags) -> tuple[float | None, float | None]:
    total, forward, backward = _lane_tags(tags)
    if _oneway(tags) & _IN_TURNS:
        return ((total or 1) / 2,) * 2
    if total == 1:
        return 0.5, 0.5
    if not total or (forward and backward):
        return forward, backward
    if forward and forward < total:
        return forward, total - forward
    if backward and backward < total:
        return total - backward, backward
    return total / 2, total / 2


@lru_cache(maxsize=1024)
def parse_speed(text: str) -> float | None:
    """In km/h; of several limits the lowest. `none`, `signals`, `0` and the like give no speed."""
    speeds = (_one_speed(value) for value in _values(re.sub(r",\s*(?=\d\d)", ";", text)))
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
