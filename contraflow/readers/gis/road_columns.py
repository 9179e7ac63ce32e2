"""What the attributes of a layer of roads mean: told from their names, or by the user."""

import re
from collections.abc import Mapping

import numpy as np
import shapely

from ...model import NetworkError
from ...model.arrays import Floats, Ints
from ...model.scenario import MAX_LANES
from ..options import KPH, UNIT_WORDS, ReadOptions, setting
from ..road_kinds import is_for_cars, street_class
from ..tables.table import shown, title_words
from .layer import Layer, listed

# Per role, the usual names, best first. A shapefile cuts names off after ten letters.
USUAL_NAMES = {
    "name": "fullname streetname streetnam stname roadname rdname name street name1 label nombre nom strasse",
    "class": "highway fclass roadclass rdclass funcclass funclass function facilitytype facilityt class "
    "roadtype rdtype category hierarchy mtfcc type",
    "lanes": "lanes numlanes nlanes nolanes lanecount totallanes totlanes thrulanes throughla numberoflanes",
    "lanes_each_way": "laneseachway lanesperdirection dirlanes lanesdir",
    "speed": "speedmph speedkph speedkmh speedlimit speedlimi speedlim spdlimit spdlim maxspeed postedspeed "
    "postedspe postedspd speed freespeed mph kph",
    "oneway": "oneway onewaydir oneway1 dirtravel traveldir trafdir trafficdir flowdir direction dir",
    "capacity": "capacity capacityvph capacityv",
    "from_level": "fzlev fzlevel felev fromlevel fromelev flevel",
    "to_level": "tzlev tzlevel telev tolevel toelev tlevel",
}
_VALUE_ROLES = ("along", "against")
_ALONG = {"yes", "y", "true", "1", "ft", "f", "forward", "oneway", "fromto", "with", "indirection", "w"}
_AGAINST = {"-1", "tf", "t", "reverse", "backward", "tofrom", "against", "inoppositedirection", "a"}
_TWO_WAY = {"b", "both", "bothways", "bothdirections", "twoway", "2way", "bidirectional", "tw"}
_NOT_ONE_WAY = {"", "no", "n", "false", "0", "none", "null", "<null>"}
_COMPASS = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}
# Boxes around the countries that post limits in mph, with some of their neighbours.
_MPH_LANDS = ((-180, 13, -52, 72), (-8.7, 49, 1.8, 61), (144, 13, 146, 21))


def guessed_columns(layer: Layer) -> dict[str, str]:
    plain = {"".join(title_words(name)): name for name in reversed(list(layer.attributes))}
    found = {}
    for role, names in USUAL_NAMES.items():
        fitting = (plain[name] for name in names.split() if name in plain and _fits(layer, role, plain[name]))
        if column := next(fitting, None):
            found[role] = column
    return found


def _fits(layer: Layer, role: str, column: str) -> bool:
    values = {_plain(text) for text in set(layer.texts(column))}
    if role == "oneway" and column.lower() in ("dir", "direction"):
        # Such a column may instead hold the N of N Main St.
        return not values.isdisjoint(_TWO_WAY | {"oneway", "ft", "tf", "-1"}) or values <= {"0", "1"}
    if role == "class" and column.lower() in ("type", "highway"):
        # These may instead hold the Ave of Fifth Ave, or a route's number.
        kinds = layer.texts(column)
        known = {kind for kind in set(kinds) if street_class(kind) or not is_for_cars(kind)}
        return sum(kind in known for kind in kinds) > len(kinds) / 2
    return values != {""}


def _plain(text: str) -> str:
    return re.sub(r"(?<=\w)[ _-]", "", text.lower())


class RoadColumns:
    """Values per feature. What was assumed is gathered in `notes`."""

    def __init__(self, layer: Layer, options: ReadOptions) -> None:
        self._layer, self._options = layer, options
        given = parse_columns(options.columns)
        self._values = {role: {*map(_plain, given.pop(role, "").split("|"))} - {""} for role in _VALUE_ROLES}
        guessed = {role: name for role, name in guessed_columns(layer).items() if name not in given.values()}
        if given.get("lanes"):
            guessed.pop("lanes_each_way", None)
        self.columns = {role: layer.attribute(name) for role, name in (guessed | given).items() if name}
        if "lanes_each_way" in self.columns:
            self.columns.pop("lanes", None)
        used = ", ".join(f"{shown(name)} as {role.replace('_', ' ')}" for role, name in self.columns.items())
        unused = [name for name in layer.attributes if name not in self.columns.values()]
        self.notes = [
            f"Attributes read: {used or 'none'}. {f'Not used: {listed(unused)}. ' * bool(unused)}"
            f"To change that, set {setting('columns')}."
        ]

    def texts(self, role: str) -> list[str]:
        return self._layer.texts(self.columns[role]) if role in self.columns else [""] * len(self._layer)

    def numbers(self, role: str, most: float = np.inf) -> Floats:
        """NaN for a blank, and for the 0, -1 or 999 that stands for one."""
        if role not in self.columns:
            return np.full(len(self._layer), np.nan)
        bare = [
            re.sub(r"(?i)(?<=\d) ?(mph|km/?h|kph)$", "", text) if text[-1:].isalpha() else text
            for text in self.texts(role)
        ]
        layer = Layer("", self._layer.file, self._layer.geometries, {self.columns[role]: bare})
        try:
            values = layer.numbers(self.columns[role], signed=True, decimal=self._options.decimal)
        except NetworkError as error:
            raise NetworkError(
                f"{error} To use another attribute or none, set {setting('columns')}."
            ) from None
        return values if role.endswith("level") else np.where((values > 0) & (values <= most), values, np.nan)

    def levels(self) -> Ints:
        """Of each line's two ends, with the commonest level as the ground."""
        levels = np.column_stack([self.numbers("from_level"), self.numbers("to_level")])
        known, uses = np.unique(levels[~np.isnan(levels)], return_counts=True)
        if not 0 < len(known) <= 12:  # heights, not levels
            return np.zeros(levels.shape, dtype=np.int64)
        return np.nan_to_num(levels - known[uses.argmax()]).astype(np.int64)

    def lanes(self, two_way: np.ndarray) -> Floats:
        """In each direction."""
        if "lanes" not in self.columns:
            return self.numbers("lanes_each_way", MAX_LANES)
        self.notes.append(f"{shown(self.columns['lanes'])} was taken to count both directions together.")
        return self.numbers("lanes", MAX_LANES) / np.where(two_way, 2, 1)

    def speeds_kph(self) -> Floats:
        speeds = self.numbers("speed", 200)
        if np.isnan(speeds).all():
            return speeds
        marks = [re.search(r"(?i)(mph)|km/?h|kph", text) for text in self.texts("speed")]
        factors = np.array([KPH["mph" if mark[1] else "kph"] if mark else np.nan for mark in marks])
        if (bare := np.isnan(factors) & ~np.isnan(speeds)).any():
            unit = self._options.speed_unit or self._speed_unit(speeds[bare])
            self.notes.append(
                f"Speeds were taken as {UNIT_WORDS[unit]}: if that is wrong, set {setting('speed_unit')}."
            )
            factors[bare] = KPH[unit]
        return np.round(speeds * factors, 1)

    def _speed_unit(self, speeds: Floats) -> str:
        title = self.columns["speed"].lower()
        if "mph" in title or re.search("kph|km", title):
            return "mph" if "mph" in title else "kph"
        spot = shapely.get_coordinates(self._layer.geometries[0])[0]
        if speeds.max() > 85 or not any(
            shapely.box(*box).contains(shapely.Point(spot)) for box in _MPH_LANDS
        ):
            return "kph"
        if (speeds % 10 == 5).mean() > 0.3:
            return "mph"
        raise NetworkError(
            f"{self._layer.file} does not say whether {shown(self.columns['speed'])} is in km/h or mph, and "
            f"either is possible there. Set {setting('speed_unit')}."
        )

    def directions(self) -> Ints:
        """1 along the line, -1 against it, 0 both ways."""
        texts = [_plain(text) for text in self.texts("oneway")]
        if "oneway" not in self.columns:
            self.notes.append("No attribute gives one-way streets, so every road is two-way.")
        meaning = self._meanings(set(texts))
        signs = np.array([meaning.get(text, 0) for text in texts], dtype=np.int64)
        for row, text in enumerate(texts):
            if text not in meaning:
                corners = shapely.get_coordinates(self._layer.geometries[row])
                signs[row] = (
                    1 if (corners[-1] - corners[0]) @ _COMPASS[text.removesuffix("bound")] >= 0 else -1
                )
        return signs

    def _meanings(self, values: set[str]) -> dict[str, int]:
        """A compass point has none of its own: it depends on the line."""
        along, against = self._values["along"], self._values["against"]
        if along or against:
            return {value: (value in along) - (value in against) for value in values}
        known = (
            dict.fromkeys(_ALONG, 1) | dict.fromkeys(_AGAINST, -1) | dict.fromkeys(_TWO_WAY | _NOT_ONE_WAY, 0)
        )
        unknown = {value for value in values - known.keys() if value.removesuffix("bound") not in _COMPASS}
        # Without B for both, T and F may be true and false. Beside W for with, T is two-way.
        if "b" not in values:
            unknown |= values & {"t", "f", "w", "a"}
        if unknown:
            raise NetworkError(
                f"{self._layer.file}: it is not clear what {listed(sorted(unknown))} in "
                f"{shown(self.columns['oneway'])} means. Set {setting('columns')} to "
                "along=VALUE,against=VALUE for the streets that are one-way along and against their lines, "
                "or to oneway= for none."
            )
        return known


def parse_columns(columns: str | Mapping[str, str] | None) -> dict[str, str]:
    if isinstance(columns, str):
        pairs = [item.partition("=") for item in columns.split(",") if item.strip()]
        columns = {role if equals else "": name for role, equals, name in pairs}
    given = {role.strip().lower(): (name or "").strip() for role, name in (columns or {}).items()}
    if given.keys() - {*USUAL_NAMES, *_VALUE_ROLES}:
        raise NetworkError(
            f"Set {setting('columns')} to pairs such as name=STREET,speed=LIMIT. "
            f"The roles are {', '.join((*USUAL_NAMES, *_VALUE_ROLES))}."
        )
    return given
