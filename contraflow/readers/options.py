"""What a user can say about a file that the file does not say itself."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..model import NetworkError

SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}
METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
KPH = {"kph": 1.0, "mph": 1.609344}
UNIT_WORDS = {
    "s": "seconds", "min": "minutes", "h": "hours", "m": "metres", "km": "kilometres", "ft": "feet",
    "mi": "miles", "kph": "km/h", "mph": "mph", "lane": "per lane", "total": "all lanes together",
    "join": "junctions", "bridge": "bridges",
}  # fmt: skip
_SPELLINGS = {
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "m": "meter meters metre metres",
    "km": "kilometer kilometers kilometre kilometres",
    "ft": "foot feet",
    "mi": "mile miles",
    "kph": "kmh kmph kmhr",
    "mph": "mih",
    "vph": "vehh vehhr vehhour vehiclesh vehicleshour vehperh vehperhour vehiclesperhour perhour pcuh",
}
UNIT_OF = {spelling: unit for unit, others in _SPELLINGS.items() for spelling in (unit, *others.split())}

CHOICES = {
    "time_unit": tuple(SECONDS),
    "length_unit": tuple(METRES),
    "speed_unit": tuple(KPH),
    "capacity_basis": ("lane", "total"),
    "decimal": ("point", "comma"),
    "crossings": ("join", "bridge"),
}
LABELS = {
    "time_unit": "time unit",
    "length_unit": "length unit",
    "speed_unit": "speed unit",
    "decimal": "decimal mark",
    "encoding": "encoding",
    "crs": "coordinate system",
    "layer": "layer",
    "where": "filter",
    "capacity_period": "capacity period",
    "capacity_basis": "capacity basis",
    "centroids": "centroids",
    "all_links": "all links",
    "columns": "columns",
    "crossings": "crossings",
}
HELP = {
    "time_unit": "the unit of the times in a TNTP or GMNS file, or in a table whose header names none",
    "length_unit": "the unit of the lengths in a GMNS or TNTP file",
    "speed_unit": "the unit of the speeds in a GMNS file or a layer of lines",
    "capacity_basis": "whether a capacity is that of one lane or of all lanes in its direction",
    "capacity_period": "the hours that a capacity stands for: 0.25 for 15 minutes, about 10 for a day",
    "centroids": "the nodes that no route may pass through: none, zones, or ids such as 1-38,400",
    "all_links": "keep the links and lines whose type or uses say that they are not for cars",
    "decimal": "the decimal mark, for a table with numbers such as 1,400",
    "encoding": "the code page of a table or a shapefile that is not Unicode, such as cp1250",
    "crs": "the coordinate system of a node file or a layer of lines, such as EPSG:3435",
    "layer": "the layer with the roads, if a GIS file has several",
    "where": "keep only the links or lines with one of these values, as in STATUS=open,new",
    "columns": "what the attributes of a layer of lines mean, as in name=STREET,speed=LIMIT",
    "crossings": "whether lines that cross without a shared point meet there",
    "main_roads": "of OpenStreetMap data or a layer of lines, keep only secondary roads and above",
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """See `HELP`. None leaves the matter to the file."""

    time_unit: str | None = None
    length_unit: str | None = None
    speed_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    crs: str | None = None
    main_roads: bool = False
    capacity_basis: str | None = None
    capacity_period: float | None = None
    centroids: str | None = None
    all_links: bool = False
    layer: str | None = None
    where: str | None = None
    columns: str | Mapping[str, str] | None = None
    crossings: str | None = None

    def __post_init__(self) -> None:
        period = self.capacity_period
        if period is not None and not (isinstance(period, int | float) and 1e-4 <= period <= 1e4):
            raise NetworkError(
                f"'{period}' is not a number of hours. Set {setting('capacity_period')} to one such as 10."
            )
        for option, choices in CHOICES.items():
            if (value := getattr(self, option)) not in (None, *choices):
                raise NetworkError(f"'{value}' is no choice for {setting(option)}. Use {', '.join(choices)}.")
        try:
            codecs.lookup(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise NetworkError(
                f"There is no encoding '{self.encoding}'. Set {setting('encoding')} to one such as cp1252."
            ) from None


AS_SAVED = ReadOptions()


def setting(option: str) -> str:
    """An option's name for a message, which may be read in the app or on the command line."""
    return f"the {LABELS[option]} option"


def parse_filter(text: str) -> tuple[str, list[str]]:
    """ZONE=A,B as the attribute and its values."""
    attribute, equals, values = text.partition("=")
    if not (equals and attribute.strip()):
        raise NetworkError(f"'{text}' names no attribute. Set {setting('where')} to one such as ZONE=A,B.")
    return attribute.strip(), [value.strip() for value in values.split(",")]


_SETTING = f"(?:{'|'.join(map(setting, LABELS))})"


def names_a_setting(message: str) -> bool:
    return re.search(_SETTING, message) is not None


def with_flags(message: str) -> str:
    """The message for the command line, where each option is a flag."""
    for option in LABELS:
        message = message.replace(setting(option), f"--{option.replace('_', '-')}")
    return message


def without_settings(message: str) -> str:
    """The message for a page that has no reading options."""
    message = re.sub(rf"(,? or|: if that is wrong,) set {_SETTING}( or {_SETTING})?", "", message)
    return " ".join(each for each in re.split(r"(?<=\.) ", message) if not names_a_setting(each))
