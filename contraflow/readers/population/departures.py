"""A departure curve from a table: the share that is ready by each time, or that leaves in each interval."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...model import Departures, Network, ScenarioError
from ...model.arrays import Floats
from ..gis.files import Source, load_gis
from ..options import SECONDS, UNIT_OF, UNIT_WORDS, ReadOptions
from ..tables.table import Table, shown, title_words
from ..unpack import unpack_all
from .counts import UnclearChoice, as_scenario_errors, find_table, has_numbers, named_column

FORMAT = "a table (CSV or xlsx) with the columns time and share"
_CUMULATIVE = {"share", "ready", "cumulative", "cum", "cdf"}
_PER_INTERVAL = {"interval", "period"}
# Published percentages are rounded, so they add up to 99 or 101.
_ROUNDING = 0.025


def read_departures(
    source: Source,
    network: Network,
    *,
    column: str | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Departures:
    """`source` is a path, or one (name, content) pair in a list. `column` names the shares.

    Times are in the unit that the header names, else in `time_unit` ("s", "min" or "h"), else in the
    network's, which is seconds on roads. Raises `ScenarioError`, or `UnclearChoice` for several curves.
    """
    with as_scenario_errors():
        options = ReadOptions(time_unit=time_unit, decimal=decimal, encoding=encoding)
        files = unpack_all(load_gis(Path(source)) if isinstance(source, str | os.PathLike) else source)
        if len(files) != 1:
            raise ScenarioError(f"A departure curve is one file: {FORMAT}.")
        table = find_table(files[0], _is_header, options)
        if table is None:
            raise ScenarioError(f"{files[0].name} is not a departure curve. Use {FORMAT}.")
        time = next(at for at, title in enumerate(table.header) if _is_time(title))
        share = _share_column(table, time, column)
        times, shares = _times(table, time, time_unit, network), _shares(table, share)
    if _is_per_interval(table.header[time], table.header[share], shares):
        if abs(shares.sum() - 1) > _ROUNDING:
            raise ScenarioError(
                f"{table.name}: the shares per interval add up to {100 * shares.sum():g}%, not to everyone. "
                "Correct them, or add a last interval."
            )
        times, shares = _accumulated(times, shares, starts="start" in title_words(table.header[time]))
    try:
        # Checked in the file's own unit, so that a message quotes the file's own numbers.
        curve = Departures(tuple(times), tuple(shares))
    except ScenarioError as error:
        raise ScenarioError(f"{table.name}: {error}") from None
    seconds = SECONDS[_unit(table.header[time]) or time_unit or "s"]
    return Departures(tuple(seconds * each for each in curve.times), curve.shares, table.name)


def _is_time(title: str) -> bool:
    words = title_words(title)
    return len(words) <= 6 and (words == ("t",) or "time" in words or _unit(title) is not None)


def _is_header(header: Sequence[str]) -> bool:
    return sum(map(bool, header)) > 1 and any(map(_is_time, header))


def _unit(title: str) -> str | None:
    return next((UNIT_OF[word] for word in title_words(title) if UNIT_OF.get(word) in SECONDS), None)


def _times(table: Table, column: int, given: str | None, network: Network) -> Floats:
    if (unit := _unit(table.header[column]) or given) and not network.road_units:
        raise ScenarioError(
            f"{table.name} is in {UNIT_WORDS[unit]}, but this network's times have no unit. "
            "Call the column time, and give the times as the network does."
        )
    return table.numbers(column, required=True)


def _share_column(table: Table, time: int, wanted: str | None) -> int:
    others = [title for at, title in enumerate(table.header) if title and at != time]
    if wanted is not None:
        return table.header.index(named_column(table.name, others, wanted))
    numeric = [title for title in others if has_numbers(table.texts(table.header.index(title)))] or others
    choices = [title for title in numeric if title_words(title) == ("share",)] or numeric
    if not choices or choices.count(choices[0]) > 1:
        raise ScenarioError(f"{table.name} needs one column of shares beside {shown(table.header[time])}.")
    if len(choices) > 1:
        raise UnclearChoice(f"{table.name} has several departure curves.", "column", choices)
    return table.header.index(choices[0])


def _shares(table: Table, column: int) -> Floats:
    in_percent = any("%" in text for text in table.texts(column))
    for row in table.rows:
        if row[column].endswith("%"):
            row[column] = row[column][:-1].strip()
    values = table.numbers(column, required=True)
    return values / 100 if in_percent or values.max() > 2 else values


def _is_per_interval(time_title: str, title: str, shares: Floats) -> bool:
    """A column called share is always cumulative, so that one that falls is refused, not reinterpreted."""
    words = set(title_words(title))
    if words & (_PER_INTERVAL | _CUMULATIVE):
        return bool(words & _PER_INTERVAL)
    of_intervals = bool({"start", "end", *_PER_INTERVAL} & set(title_words(time_title)))
    adds_up = abs(shares.sum() - 1) <= _ROUNDING and shares[-1] < 1
    return bool(adds_up and (of_intervals or (np.diff(shares) < 0).any()))


def _accumulated(times: Floats, shares: Floats, *, starts: bool) -> tuple[Floats, Floats]:
    """Times are the ends of the intervals, or their `starts`. The open one is as long as its neighbour."""
    steps = np.diff(times) if len(times) > 1 else times
    edges = [*times, times[-1] + steps[-1]] if starts else [max(0.0, times[0] - steps[0]), *times]
    return np.array(edges), np.concatenate([[0.0], np.cumsum(shares) / shares.sum()]).round(9)
