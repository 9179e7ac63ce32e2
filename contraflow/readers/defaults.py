"""What a road is taken to be like where its data does not say, and how to change that afterwards."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model import Network, NetworkError
from ..model.arrays import Bools, Floats
from ..model.scenario import MAX_LANES


class ClassDefaults(NamedTuple):
    lanes: float
    """In each direction."""
    speed_kph: float
    lane_capacity: float
    """Vehicles per hour per lane."""


# By falling importance. These are also the only values of OSM's `highway` tag that count as roads.
CLASS_DEFAULTS = {
    "motorway": ClassDefaults(2, 120, 2000),
    "motorway_link": ClassDefaults(1, 80, 1500),
    "trunk": ClassDefaults(1, 80, 2000),
    "trunk_link": ClassDefaults(1, 50, 1500),
    "primary": ClassDefaults(1, 80, 1500),
    "primary_link": ClassDefaults(1, 60, 1500),
    "secondary": ClassDefaults(1, 60, 800),
    "secondary_link": ClassDefaults(1, 30, 800),
    "tertiary": ClassDefaults(1, 40, 600),
    "tertiary_link": ClassDefaults(1, 25, 600),
    "unclassified": ClassDefaults(1, 30, 600),
    "road": ClassDefaults(1, 30, 600),
    "residential": ClassDefaults(1, 30, 600),
    "living_street": ClassDefaults(1, 10, 300),
}
# The classes that are slower where they run through a town, and their speed there.
TOWN_KPH = {"trunk": 60, "primary": 50, "primary_link": 40, "secondary": 50}
_IN_TOWN = " in town"
STANDARD_DEFAULTS = CLASS_DEFAULTS | {
    name + _IN_TOWN: ClassDefaults(math.nan, kph, math.nan) for name, kph in TOWN_KPH.items()
}
DEFAULTS_SOURCE = (
    "Lanes, capacities and speeds are those of MATSim's OpenStreetMap reader, except the speeds of secondary "
    "to residential roads, which are osm2gmns's, and those in town, which are common limits. Published "
    "values differ widely: use local ones if you can."
)
MAIN_CLASSES = tuple(CLASS_DEFAULTS)[: tuple(CLASS_DEFAULTS).index("tertiary")]
MAIN_ROADS_NOTE = "Main roads only: motorways, trunk, primary and secondary roads, with their ramps."

LOWEST = ClassDefaults(0.5, 1, 1)
HIGHEST = ClassDefaults(MAX_LANES, 200, 5000)
_LABELS = ("number of lanes", "speed", "capacity per lane")
_PHRASES = ("lanes each way", "km/h", "vehicles per lane")
_EDITED = "Class defaults that differ from the standard table: "


def drive_seconds(length_m: Floats, speed_kph: Floats) -> Floats:
    """Whole seconds, at least one: the paper's method steps through path lengths by one."""
    return np.maximum(1.0, np.rint(length_m * 3.6 / speed_kph))


def defaults_in_use(network: Network) -> dict[str, ClassDefaults]:
    """Per road class, the values that its arcs rest on; NaN where none does, or they have their own."""
    if not network.road_units:
        return {}
    present = set(network.road_class) - {""}
    per_lane = np.divide(
        network.capacity, network.lanes, out=np.full(network.arc_count, np.nan), where=network.lanes > 0
    )
    in_use = {}
    for name in [each for each in CLASS_DEFAULTS if each in present] + sorted(present - set(CLASS_DEFAULTS)):
        arcs = network.road_class == name
        values = ClassDefaults(
            _common(network.lanes[arcs & network.lanes_guessed & (network.lanes > 0)]),
            _common(network.speed_kph[_speed_rests_on(network, name)]),
            _common(per_lane[arcs & (network.lanes > 0)]),
        )
        if not np.isnan(values).all():
            in_use[name] = values
        if not math.isnan(town_kph := _common(network.speed_kph[_speed_rests_on(network, name + _IN_TOWN)])):
            in_use[name + _IN_TOWN] = ClassDefaults(math.nan, town_kph, math.nan)
    return in_use


def _speed_rests_on(network: Network, row: str) -> Bools:
    of_class = network.road_class == row.removesuffix(_IN_TOWN)
    here = network.in_town == row.endswith(_IN_TOWN)
    return of_class & here & network.speed_guessed & (network.length_m >= 0)


def _common(values: Floats) -> float:
    distinct = np.unique(values.round(6))
    return float(distinct[0]) if len(distinct) == 1 else math.nan


def apply_defaults(network: Network, defaults: Mapping[str, ClassDefaults]) -> Network:
    """The same arcs as if they had been read with these defaults. What the data gave is kept."""
    lanes, speed = network.lanes.copy(), network.speed_kph.copy()
    capacity, time = network.capacity.copy(), network.time.copy()
    edited = {each.partition(": ")[0] for each in edited_defaults(network).split("; ")}
    for name, old in defaults_in_use(network).items():
        new = defaults.get(name, old)
        changed = [not math.isnan(was) and now != was for was, now in zip(old, new, strict=True)]
        _check(name, new, changed)
        new_lanes, new_speed, new_capacity = changed
        if any(changed):
            edited.add(name)
        arcs = network.road_class == name
        laned = arcs & (lanes > 0)
        if new_lanes:
            guessed = laned & network.lanes_guessed
            lanes[guessed] = new.lanes
            capacity[guessed] = np.round(capacity[guessed] / old.lanes * new.lanes, 6)
        if new_capacity:
            capacity[laned] = np.round(lanes[laned] * new.lane_capacity, 6)
        if new_speed:
            guessed = _speed_rests_on(network, name)
            speed[guessed] = new.speed_kph
            time[guessed] = drive_seconds(network.length_m[guessed], speed[guessed])
    return _noted(replace(network, lanes=lanes, speed_kph=speed, capacity=capacity, time=time), edited)


def edited_defaults(network: Network) -> str:
    """What `apply_defaults` left unlike the standard table, as "primary: 900 vehicles per lane", or ""."""
    return next((note[len(_EDITED) : -1] for note in network.notes if note.startswith(_EDITED)), "")


def _noted(network: Network, edited: set[str]) -> Network:
    """Only `edited` classes are named: another's capacities may be the file's own."""
    phrases = []
    for name, values in defaults_in_use(network).items():
        standard = STANDARD_DEFAULTS.get(name, (math.nan,) * 3)
        differing = [
            f"{value:g} {phrase.replace('lanes', 'lane') if value == 1 else phrase}"
            for value, usual, phrase in zip(values, standard, _PHRASES, strict=True)
            if not math.isnan(value) and value != usual
        ]
        if differing and name in edited:
            phrases.append(f"{name}: {', '.join(differing)}")
    notes = [note for note in network.notes if not note.startswith(_EDITED)]
    if phrases:
        notes.append(f"{_EDITED}{'; '.join(phrases)}.")
    return replace(network, notes=tuple(notes))


def _check(name: str, values: ClassDefaults, changed: list[bool]) -> None:
    for label, value, low, high, is_new in zip(_LABELS, values, LOWEST, HIGHEST, changed, strict=True):
        if is_new and not low <= value <= high:
            raise NetworkError(f"The {label} of {name} roads must be a number from {low:g} to {high:g}.")


def guessed_shares(network: Network) -> tuple[float, float]:
    """The shares of road length, each direction counted, with guessed lanes and with guessed speed."""
    weights = np.nan_to_num(network.length_m)
    if not weights.any():
        weights = np.ones(network.arc_count)
    return (
        float(np.average(network.lanes_guessed, weights=weights)),
        float(np.average(network.speed_guessed, weights=weights)),
    )
