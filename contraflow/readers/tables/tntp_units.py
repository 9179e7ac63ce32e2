"""The units of a TNTP file, which seldom names them: only some give speeds that a road can have."""

import numpy as np

from ...model import NetworkError
from ...model.arrays import Floats
from ..options import SECONDS, setting

# Bounds on a network's typical length over time, in the file's own numbers.
KM_OR_MILES_PER_HOUR = (15, 140)
METRES_PER_SECOND = (3.6, 50)
KM_OR_MILES_PER_SECOND = (0.002, 0.03)
# Minutes are the custom, so they stand unless they are impossible. Another unit must fit well.
POSSIBLE_KPH, LIKELY_KPH = (3, 210), (10, 135)
SHORTEST_STREET_METRES = 30
LONGEST_TYPICAL_MINUTES = 60


def guess_time_unit(name: str, time: Floats, length: Floats, metres: Floats) -> tuple[str, str | None, str]:
    """The unit, the length unit if that follows, and why. `metres` are the lengths if known, else NaN."""
    if not (time > 0).any():
        return "min", None, "as is usual in TNTP"
    if (kph := _typical(metres, time) * 3.6) > 0:
        for unit, (low, high) in (("min", POSSIBLE_KPH), ("h", LIKELY_KPH), ("s", LIKELY_KPH)):
            if low <= kph / SECONDS[unit] <= high:
                return unit, None, "since its lengths then give road speeds"
    typical, pace = float(np.median(time[time > 0])), _typical(length, time)
    if _within(pace, KM_OR_MILES_PER_HOUR) and typical * 60 <= LONGEST_TYPICAL_MINUTES:
        return "h", None, "since its lengths then give road speeds"
    if _within(pace, METRES_PER_SECOND) and np.median(length[time > 0]) >= SHORTEST_STREET_METRES:
        return "s", "m", "since its lengths, as metres, then give road speeds"
    if _within(pace, KM_OR_MILES_PER_SECOND) and typical > 10:
        return "s", None, "since its lengths then give road speeds"
    if typical > LONGEST_TYPICAL_MINUTES:
        raise NetworkError(
            f"{name} names no time unit, and a typical link's {typical:,.4g} cannot be minutes, as is usual "
            f"in TNTP. Set {setting('time_unit')}."
        )
    return "min", None, "as is usual in TNTP"


def _typical(length: Floats, time: Floats) -> float:
    both = (length > 0) & (time > 0)
    return float(np.median(length[both] / time[both])) if both.any() else 0.0


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]
