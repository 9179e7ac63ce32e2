"""What the road types of models and councils mean, in OpenStreetMap's classes."""

from .defaults import CLASS_DEFAULTS
from .tables.table import title_words

OTHER_CLASS = "unclassified"
_CLASS_WORDS = {
    "motorway": "freeway interstate motorway s1100",
    "motorway_link": "ramp slip s1630",
    "trunk": "expressway highway",
    "primary": "arterial s1200",
    "tertiary": "collector distributor",
    "residential": "local s1400",
}
_MORE_CLASS_WORDS = {
    "trunk": "trunk",
    "primary": "primary",
    "secondary": "secondary",
    "tertiary": "tertiary",
    "residential": "residential",
    "living_street": "service alley driveway parking s1640 s1730 s1780",
}
_OTHER_WAYS = """
    rail railway railroad train subway metro tram tramway streetcar lrt monorail funicular transit busway brt
    footway footpath foot path pathway pedestrian sidewalk crosswalk walk walkway walking steps stairs
    stairway cycleway cycle cycling bike bikeway bicycle bikepath bridleway trail platform ferry waterway
    aeroway runway taxiway construction abandoned s1710 s1720 s1820 s1830
"""
_NOT_FOR_CARS = frozenset(_OTHER_WAYS.split())
_BUSES_ONLY = (("bus",), ("bus", "only"), ("bus", "lane"), ("bus", "guideway"), ("bus", "link"))


def _by_word(classes: dict[str, str]) -> dict[str, str]:
    return {word: name for name, words in classes.items() for word in words.split()}


_FACILITIES = _by_word(_CLASS_WORDS)
_STREETS = _FACILITIES | _by_word(_MORE_CLASS_WORDS)
_LETTERED: dict[tuple[str, ...], str] = {
    ("a", "road"): "primary",
    ("b", "road"): "secondary",
    ("minor", "arterial"): "secondary",
}


def facility_class(facility: str) -> str:
    """Of a model's link."""
    return facility if facility in CLASS_DEFAULTS else _last_known(facility, _FACILITIES) or OTHER_CLASS


def street_class(kind: str) -> str | None:
    """Of a street in a GIS layer; None if its type says nothing."""
    words = title_words(kind)
    if "_".join(words) in CLASS_DEFAULTS:
        return "_".join(words)
    return _LETTERED.get(words[:2]) or _last_known(kind, _STREETS)


def is_for_cars(kind: str) -> bool:
    """'Arterial with bike lane' is, and so is any type that is not known."""
    words = title_words(kind)
    if words in _BUSES_ONLY or not {"proposed", "planned", "unbuilt"}.isdisjoint(words):
        return False
    return _NOT_FOR_CARS.isdisjoint(words) or _last_known(kind, _FACILITIES) not in (None, "residential")


def _last_known(kind: str, classes: dict[str, str]) -> str | None:
    return next((classes[word] for word in reversed(title_words(kind)) if word in classes), None)
