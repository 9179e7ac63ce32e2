"""A `Setup` as JSON, for scenario files and links."""

from collections.abc import Callable
from typing import Any

from ..model import (
    AT_ONCE,
    Area,
    Circle,
    Departures,
    Network,
    Nodes,
    Polygon,
    Population,
    ScenarioError,
    Setup,
    Shelter,
)
from ..model.geometry import Point, Ring
from ..model.network import MAX_VALUE
from ..model.scenario import MAX_LANES
from .json_values import Value
from .populations import POPULATIONS, load_population

# What a missing key means. This is part of the stored format, so it must not follow Setup's defaults.
_VERSION_1: dict[str, Any] = {
    "title": "",
    "description": "",
    "danger": [],
    "safe": [],
    "depot": None,
    "people": 10_000,
    "people_per_vehicle": 1,
    "reversed_capacity": 1,
    "closed_arcs": [],
    "closed_areas": [],
    "fixed_arcs": [],
    "lane_counts": [],
    "reversible_classes": None,
    "keep_one_lane": False,
    "tolerance": 0.005,
    "drive_limit": None,
    "chosen_length": None,
    "deadline": None,
    "slack": None,
}
_VERSION_2: dict[str, Any] = {
    "from_home": False,
    "population": None,
    "people_typed": True,
    "incident": None,
    "shelters": [],
    "departures": None,
    "safe_beyond": None,
    "posts": None,
    "set_up": 0,
    "sensible": False,
}
DEFAULTS = _VERSION_1 | _VERSION_2


def setup_to_json(setup: Setup) -> dict[str, Any]:
    return {key: _plain(getattr(setup, key)) for key in DEFAULTS}


def oldest_form(setup: Setup) -> tuple[int, dict[str, Any]]:
    """The oldest version that holds the setup, so that older releases open all they can, and its keys."""
    stored = setup_to_json(setup)
    if any(stored[key] != default for key, default in _VERSION_2.items()):
        return 2, stored
    return 1, {key: stored[key] for key in _VERSION_1}


def _plain(value: Any) -> Any:
    match value:
        case Nodes(ids):
            return {"nodes": _plain(ids)}
        case Circle(centre, radius):
            return {"centre": _plain(centre), "radius": _plain(radius)}
        case Polygon(rings):
            return {"polygon": _plain(rings)}
        case Shelter(area, places, name):
            return {"area": _plain(area), "places": _plain(places), "name": name}
        case Departures(times, shares, name):
            return None if value.at_once else {"name": name, "times": list(times), "shares": list(shares)}
        case Population(bundled=name) if name in POPULATIONS and value == load_population(name):
            return {"bundled": name}
        case Population(people, name):
            return {
                "name": name,
                "notes": list(value.notes),
                "unplaced": _plain(value.unplaced),
                "vehicles" if value.in_vehicles else "people": [list(row) for row in people],
            }
        case tuple() | list():
            return [_plain(each) for each in value]
    return value.tolist() if hasattr(value, "tolist") else value


def setup_from_json(stored: object, network: Network) -> Setup:
    """Checks each value by itself. The setup as a whole may be unfinished, or have no plan."""
    places = _Places(network)
    readers: dict[str, Callable[[Value], Any]] = {
        "title": Value.text,
        "description": Value.text,
        "danger": lambda value: value.each(places.area),
        "safe": lambda value: value.each(places.area),
        "depot": lambda value: value.or_none(places.node),
        "people": _amount,
        "people_per_vehicle": lambda value: _amount(value) or value.refuse("above 0"),
        "reversed_capacity": _share,
        "closed_arcs": lambda value: value.each(places.arc),
        "closed_areas": lambda value: value.each(places.polygon),
        "fixed_arcs": lambda value: value.each(places.arc),
        "lane_counts": lambda value: value.each(places.lane_count),
        "reversible_classes": lambda value: value.or_none(lambda names: names.each(Value.text)),
        "keep_one_lane": Value.flag,
        "tolerance": lambda value: _share(value) if _share(value) < 1 else value.refuse("below 1"),
        "drive_limit": lambda value: value.or_none(_amount),
        "chosen_length": lambda value: value.or_none(_amount),
        "deadline": lambda value: value.or_none(_amount),
        "slack": lambda value: value.or_none(_share),
        "from_home": Value.flag,
        "population": lambda value: value.or_none(places.population),
        "people_typed": Value.flag,
        "incident": lambda value: value.or_none(places.node),
        "shelters": lambda value: value.each(places.shelter),
        "departures": lambda value: value.or_none(_departures) or AT_ONCE,
        "safe_beyond": lambda value: value.or_none(_amount),
        "posts": lambda value: value.or_none(lambda posts: posts.whole(0)),
        "set_up": _amount,
        "sensible": Value.flag,
    }
    given = Value(stored, "setup").fields(optional=DEFAULTS)
    return Setup(**{key: read(given.get(key, Value(DEFAULTS[key]))) for key, read in readers.items()})


def _amount(value: Value) -> float:
    return value.number(0, MAX_VALUE)


def _share(value: Value) -> float:
    return value.number(0, 1)


def _departures(value: Value) -> Departures:
    keys = value.fields(["times", "shares"], ["name"])
    times, shares, name = (
        keys["times"].each(_amount),
        keys["shares"].each(_share),
        keys.get("name", Value("")),
    )
    try:
        return Departures(times, shares, name.text())
    except ScenarioError as error:
        raise ScenarioError(f"{value.place} is wrong. {error}") from None


class _Places:
    """Reads the values that refer to a network."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def node(self, value: Value) -> str:
        node = str(value.raw) if type(value.raw) is int else value.text()
        return node if node in self._network.node_index else value.refuse("a node id of the network")

    def arc(self, value: Value) -> int:
        return value.whole(0, self._network.arc_count - 1)

    def lane_count(self, value: Value) -> tuple[int, float]:
        arc, lanes = value.pair("[arc, lanes]")
        return self.arc(arc), lanes.number(0, MAX_LANES)

    def area(self, value: Value) -> Area:
        keys = value.fields(optional=("nodes", "centre", "radius", "polygon"))
        if "nodes" in keys:
            return Nodes(value.fields(["nodes"])["nodes"].each(self.node))
        if "polygon" in keys:
            return self.polygon(value)
        value.fields(["centre"], ["radius"])
        return Circle(self._point(keys["centre"]), _amount(keys.get("radius", Value(0))))

    def shelter(self, value: Value) -> Shelter:
        keys = value.fields(["area", "places"], ["name"])
        return Shelter(self.area(keys["area"]), _amount(keys["places"]), keys.get("name", Value("")).text())

    def population(self, value: Value) -> Population:
        details = ("name", "notes", "unplaced")
        keys = value.fields(optional=("bundled", "people", "vehicles", *details))
        if "bundled" in keys:
            return self._bundled_population(value.fields(["bundled"])["bundled"])
        unit = "vehicles" if "vehicles" in keys else "people"
        rows = (row.pair(f"[node, {unit}]") for row in value.fields([unit], details)[unit].items())
        return Population(
            tuple((self.node(node), _amount(count)) for node, count in rows),
            keys.get("name", Value("")).text(),
            unplaced=_amount(keys.get("unplaced", Value(0))),
            in_vehicles=unit == "vehicles",
            notes=keys.get("notes", Value([])).each(Value.text),
        )

    def _bundled_population(self, name: Value) -> Population:
        if name.text() not in POPULATIONS:
            name.refuse(f"one of this release's populations ({', '.join(POPULATIONS)})")
        population = load_population(name.text())
        try:
            population.per_node(self._network)
        except ScenarioError:
            name.refuse("a population of this network")
        return population

    def polygon(self, value: Value) -> Polygon:
        rings = value.fields(["polygon"])["polygon"]
        return Polygon(rings.each(self._ring) or rings.refuse("an outline, followed by any holes"))

    def _ring(self, value: Value) -> Ring:
        ring = value.each(self._point)
        return ring if len(set(ring)) >= 3 else value.refuse("at least three different corners")

    def _point(self, value: Value) -> Point:
        if not self._network.geographic:
            x, y = value.pair("[x, y]")
            return x.number(-MAX_VALUE, MAX_VALUE), y.number(-MAX_VALUE, MAX_VALUE)
        # A web map repeats the world sideways, so a drawn corner may lie beyond ±180°.
        longitude, latitude = value.pair("[longitude, latitude]")
        return longitude.number(-720, 720), latitude.number(-90, 90)
