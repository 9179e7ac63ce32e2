"""Capacities become vehicles per hour for the whole arc, whatever they were counted in."""

import re

import numpy as np

from ...model import NetworkError
from ...model.arrays import Floats
from ..options import ReadOptions, setting

_HOURS = {"s": 1 / 3600, "sec": 1 / 3600, "min": 1 / 60, "h": 1.0, "hr": 1.0, "hour": 1.0}
_PERIOD = re.compile(
    r"(?:/|\bper\b|(?=\b\d))\s*(\d{1,3}(?:\.\d+)?)?[ -]*(sec|s|min|hour|hr|h)(?:ond|ute)?s?\b"
)
_DAILY = re.compile(r"\b(day|daily|vpd|aadt|24 ?h)|/d\b")


def titled_basis(title: str) -> str | None:
    """From a column's title, such as "capacity (per lane)"."""
    title = title.lower().replace("_", " ")
    if re.search(r"(per|/) ?(lane|ln)\b|\blane cap|\b(vphpl|pcphpl)\b", title):
        return "lane"
    return "total" if re.search(r"\b(total|link cap)", title) else None


def per_hour(capacity: Floats, title: str, name: str, options: ReadOptions) -> tuple[Floats, str]:
    """Also how they were taken, as in "vehicles per hour"."""
    title = title.lower().replace("_", " ")
    hours, why = options.capacity_period, "as you set"
    if hours is None and _DAILY.search(title):
        raise NetworkError(
            f"{name} gives capacities per day, and not how many of a day's hours are busy. "
            f"Set {setting('capacity_period')} to the hours that they stand for; 10 is common."
        )
    if hours is None and (period := _PERIOD.search(title)):
        hours, why = float(period[1] or 1) * _HOURS[period[2]], "as the header says"
    if not hours or hours == 1:
        return capacity, "vehicles per hour"
    span = f"{hours:g} hours" if hours > 1 else f"{hours * 60:.3g} min"
    return np.round(capacity / hours, 6), f"vehicles in {span} ({why})"
