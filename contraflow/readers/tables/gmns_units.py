"""A GMNS link's length, speed and time. Configs are often wrong, so other columns and the map check them."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model import Network, NetworkError
from ...model.arrays import Bools, Floats
from ...model.plausibility import map_metres
from ..assemble import count
from ..defaults import drive_seconds
from ..options import KPH, METRES, SECONDS, UNIT_OF, UNIT_WORDS, ReadOptions, setting
from .table import Table, shown, title_words

# How far a network's lengths may typically be from those on the map before their unit is doubted.
LENGTH_LEEWAY = 1.5
# How far two of the file's own columns may typically be apart and still say the same.
AGREEMENT = 1.15
_TIMES = ("vdffftt", "vdffftt1", "fftt", "freeflowtime")
_SPEED_WITH_UNIT = re.compile(r"(?i)(.*\d) ?(mph|km/h|kmh|kph)")


class Motion(NamedTuple):
    length_m: Floats
    speed_kph: Floats
    seconds: Floats
    speed_guessed: Bools


class GmnsUnits:
    """`rows` has each arc's row of `links`. Notes are added to `notes`."""

    def __init__(
        self, links: Table, rows: list[int], config: Mapping[str, str], options: ReadOptions, notes: list[str]
    ) -> None:
        self._links, self._rows, self._config, self._options, self._notes = (
            links,
            rows,
            config,
            options,
            notes,
        )
        self._speed, self._marked_kph = self._speeds()
        column, unit = links.first_with_unit(_TIMES, SECONDS)
        self._stated_seconds = self._numbers(column) * SECONDS[options.time_unit or unit or "min"]
        self._time_title = "" if column is None else shown(links.header[column])

    def motion(self, network: Network, usual_kph: Floats) -> Motion:
        length, length_unit = self._lengths(network)
        speed = self._marked_kph
        if (self._speed > 0).any():
            speed = np.where(speed > 0, speed, self._speed * KPH[self._speed_unit(length, length_unit)])
        guessed = ~(speed > 0)
        speed = np.where(guessed, usual_kph, speed.round(3))
        seconds, stated = drive_seconds(length, speed), self._stated_seconds
        timed = (stated > 0) & (length > 0)
        overruled = self._options.length_unit or self._options.speed_unit
        agree = _misfit(np.where(guessed, np.nan, 3.6 * length / speed), stated) < math.log(AGREEMENT)
        if (agree or overruled) and not self._options.time_unit:
            timed &= guessed
        if arcs := int(timed.sum()):
            unit = f"in minutes unless its title or {setting('time_unit')} says otherwise"
            self._notes.append(f"The time of {count(arcs, 'arc')} is from {self._time_title}, {unit}.")
            seconds[timed] = np.maximum(1, np.rint(stated[timed]))
            speed[timed] = np.round(3.6 * length[timed] / stated[timed], 3)
        return Motion(length, speed, seconds, guessed & ~timed)

    def _numbers(self, column: int | None) -> Floats:
        return self._links.numbers(column)[self._rows]

    def _speeds(self) -> tuple[Floats, Floats]:
        """Those without a unit, and in km/h those whose cell or title names one."""
        column, titled = self._links.first_with_unit(("freespeed",), KPH)
        factors = np.full(len(self._links.rows), KPH[titled] if titled else np.nan)
        if column is not None:
            for row, cells in enumerate(self._links.rows):
                if marked := _SPEED_WITH_UNIT.fullmatch(cells[column][:50]):
                    cells[column], factors[row] = (
                        marked[1],
                        KPH["mph" if marked[2].lower() == "mph" else "kph"],
                    )
        speed, factors = self._numbers(column), factors[self._rows]
        return np.where(np.isnan(factors), speed, np.nan), speed * factors

    def _twin(
        self, names: tuple[str, ...], units: Mapping[str, float], given: Floats
    ) -> tuple[str, str] | None:
        """The unit in which `given` agrees with a second column that names its own, and that one's title."""
        column, unit = self._links.first_with_unit(names, units, needs_unit=True)
        if column is None or unit is None:
            return None
        best = _best_unit(given, self._numbers(column) * units[unit], units, AGREEMENT)
        return (best, shown(self._links.header[column])) if best else None

    def _configured(self, key: str, units: Mapping[str, float], option: str) -> str | None:
        if not (text := self._config.get(key)):
            return None
        if (unit := UNIT_OF.get("".join(title_words(text)))) not in units:
            raise NetworkError(f"config.csv has the unknown unit {shown(text)}. Set {setting(option)}.")
        return unit

    def _lengths(self, network: Network) -> tuple[Floats, str | None]:
        """In metres, and the unit that they were in."""
        links = self._links
        column, titled = links.first_with_unit(("length", "vdflength"), METRES)
        if not network.geographic and column is None:
            raise links.missing("'length'")
        given, on_map = self._numbers(column), map_metres(network)
        if column is not None and (unknown := np.isnan(given) & np.isnan(on_map)).any():
            cause = "the cell has no length, and there is no map to measure it on. Enter a number."
            raise links.error(self._rows[unknown.argmax()], column, cause)
        if absent := int(np.isnan(given).sum()):
            self._notes.append(f"The length of {count(absent, 'arc')} was measured on the map.")
        if absent == len(given):
            return on_map.round(1), None
        unit = self._options.length_unit or titled
        unit, why = (unit, "") if unit else self._length_unit(given, on_map, network)
        self._notes.append(f"Lengths were taken as {UNIT_WORDS[unit]}{why}.")
        return np.where(np.isnan(given), on_map, given * METRES[unit]).round(1), unit

    def _length_unit(self, given: Floats, on_map: Floats, network: Network) -> tuple[str, str]:
        stated = self._configured("longlength", METRES, "length_unit")
        by_map = _best_unit(given, on_map, METRES, LENGTH_LEEWAY)
        # Roads wind, so a stated unit is overruled only when it is far off.
        if stated and not _misfit(given * METRES[stated], on_map) > math.log(2 * LENGTH_LEEWAY):
            by_map = stated
        unit, witness = by_map or stated, "the distances on the map"
        timed = self._units_by_time(given)
        if twin := self._twin(("vdflength", "length"), METRES, given):
            unit, witness = twin
        elif timed and unit not in timed:
            unit, witness = stated if stated in timed else timed[0], self._time_title
            if len(timed) > 1 and stated not in timed:
                unit = None
        if unit is None:
            raise self._no_length_unit(network)
        if unit == stated:
            return unit, ""
        against = f", though config.csv says {UNIT_WORDS[stated]}" if stated else ""
        return unit, f", which fits {witness}{against}. To overrule that, set {setting('length_unit')}"

    def _units_by_time(self, given: Floats) -> list[str]:
        """The length units in which the speeds give the file's own times."""
        named = self._named_speed_unit()
        pairs = [(unit, named[0] if named else _usual_speed_unit(unit)) for unit in METRES]
        return [
            unit
            for unit, speed_unit in pairs
            if _misfit(self._metres_driven(speed_unit), given * METRES[unit]) < math.log(AGREEMENT)
        ]

    def _metres_driven(self, speed_unit: str) -> Floats:
        kph = np.where(self._marked_kph > 0, self._marked_kph, self._speed * KPH[speed_unit])
        return kph * self._stated_seconds / 3.6

    def _no_length_unit(self, network: Network) -> NetworkError:
        cause = "no node.csv has positions to measure them by"
        if network.geographic:
            cause = "no unit fits the distances between the positions in node.csv"
        elif len(network.xy):
            cause = "the positions in node.csv are not longitude and latitude, so they cannot tell"
        return NetworkError(
            f"{self._links.name}, column 'length': the unit is not given, and {cause}. "
            f"Add a config.csv with long_length, or set {setting('length_unit')}."
        )

    def _named_speed_unit(self) -> tuple[str, str] | None:
        if unit := self._options.speed_unit:
            return unit, ""
        if twin := self._twin(("vdffreespeed", "freespeed"), KPH, self._speed):
            return twin[0], f", which fits {twin[1]}"
        return (unit, "") if (unit := self._configured("speed", KPH, "speed_unit")) else None

    def _speed_unit(self, length: Floats, length_unit: str | None) -> str:
        remedy = f"No config.csv names their unit: if that is wrong, set {setting('speed_unit')}"
        timed = _best_unit(self._speed * self._stated_seconds / 3.6, length, KPH, AGREEMENT)
        unit, why = self._named_speed_unit() or (timed or _usual_speed_unit(length_unit), f". {remedy}")
        self._notes.append(f"Speeds were taken as {UNIT_WORDS[unit]}{why}.")
        return unit


def _usual_speed_unit(length_unit: str | None) -> str:
    return "mph" if length_unit in ("ft", "mi") else "kph"


def _misfit(values: Floats, reference: Floats) -> float:
    """The logarithm of the factor by which they typically differ; NaN if they cannot be compared."""
    both = (values > 0) & (reference > 0)
    return abs(math.log(np.median(values[both] / reference[both]))) if both.any() else math.nan


def _best_unit(values: Floats, reference: Floats, units: Mapping[str, float], leeway: float) -> str | None:
    misfits = {unit: _misfit(values * factor, reference) for unit, factor in units.items()}
    best = min(misfits, key=misfits.__getitem__)
    return best if misfits[best] < math.log(leeway) else None
