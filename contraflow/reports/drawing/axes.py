"""The charts' ranges and ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from ...model import Front, Network, Plan
from ..words import duration, number

SCATTER_TITLES = ("Responders' drive (saved path length)", "Everyone out (quickest time)")
POSTS_TITLES = ("Posts to staff", "Everyone out")
CURVE_TITLES = ("Time from the start", "Vehicles safe")

_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10800, 21600, 43200)
# The plans keep at least this share of the height, or the no-contraflow line leaves the scale.
_LEAST_SHARE_FOR_PLANS = 0.4
# An axis spans at least this share of its values, so that a few seconds are not drawn as a cliff.
_LEAST_SPAN = 0.12


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: dict[float, str]
    kind: Literal["linear", "sqrt"] = "linear"

    def at(self, share: float) -> float:
        """The value that is drawn this far along."""
        return self.low + (self.high - self.low) * share ** (2 if self.kind == "sqrt" else 1)


@dataclass(frozen=True)
class Baseline:
    """A horizontal line on the scatter. `height` is its time, unless that is off the scale."""

    height: float
    label: str
    label_above: bool


@dataclass(frozen=True)
class ScatterLayout:
    x: Axis
    y: Axis
    full_contraflow: Baseline
    no_contraflow: Baseline | None
    scale_break: float | None
    """The height above which the scale does not hold."""
    numbered: bool
    """Whether the points are far enough apart to be drawn large, with their numbers inside."""


@dataclass(frozen=True)
class CurveLayout:
    x: Axis
    y: Axis
    deadline: float | None
    """None also for a deadline so late that showing it would squash the curves."""


def time_axis(network: Network, low: float, high: float, most: int = 5) -> Axis:
    """At most about `most` ticks, on round minutes and hours."""
    least = (high - low) / most
    if not network.road_units:
        return number_axis(low, high, most)
    step = next((step for step in _CLOCK_STEPS if step >= least), None) or 3600 * round_step(least / 3600)
    return Axis(low, high, {at: duration(network, at, precise=True) for at in _multiples(step, low, high)})


def number_axis(low: float, high: float, most: int = 5) -> Axis:
    step = round_step((high - low) / most)
    places = max(2, -math.floor(math.log10(step)))
    return Axis(low, high, {at: number(at, places) for at in _multiples(step, low, high)})


def scatter_layout(front: Front, also: Sequence[tuple[float, float]] = ()) -> ScatterLayout:
    """It has room for the front's plans, and `also` for these (length, time) points."""
    network = front.scenario.network
    points = [*((plan.path_length, plan.quickest_time) for plan in front.plans), *also]
    lengths = [length for length, _ in points] or [0.0]
    apart = max(lengths) - min(lengths)
    margin = max(0.08 * apart, (_LEAST_SPAN * max(lengths) - apart) / 2)
    if not apart:
        margin = 0.5 * lengths[0] or (60 if network.road_units else 1)
    x = time_axis(network, max(0, min(lengths) - margin), max(lengths) + margin, most=4)

    full, none = front.full_contraflow_time, front.no_contraflow_time
    times = [full, *(time for _, time in points)]
    quickest, slowest = min(times), max(times)
    spread = max(slowest - quickest, _LEAST_SPAN * full)
    scale_break, top = None, max(slowest, none or 0)
    if len(front.plans) > 1 and slowest > 1.02 * full and spread < _LEAST_SHARE_FOR_PLANS * (top - quickest):
        scale_break, top = quickest + 1.2 * spread, quickest + 1.32 * spread
    span = max(top - quickest, spread)
    low, high = quickest - 0.25 * span, max(top + 0.17 * span, quickest + 0.75 * span)
    ticks = time_axis(network, max(0, low), scale_break or high).ticks

    # Each label goes on the side that is away from the other line.
    no_contraflow, swapped = None, none is not None and none < full
    if none is not None:
        label = f"No contraflow: {duration(network, none)}" + " (off the scale)" * bool(scale_break)
        no_contraflow = Baseline(top if scale_break else none, label, label_above=not swapped)
    label = f"Full contraflow, no saved path: {duration(network, full)}"
    full_contraflow = Baseline(full, label, label_above=swapped)
    numbered = all(
        right.path_length - left.path_length > 0.04 * (x.high - x.low)
        or left.quickest_time - right.quickest_time > 0.09 * (high - low)
        for left, right in pairwise(front.plans)
    )
    return ScatterLayout(x, Axis(low, high, ticks), full_contraflow, no_contraflow, scale_break, numbered)


def posts_layout(
    front: Front, posts: Sequence[int], times: Sequence[float]
) -> tuple[Axis, Axis, Baseline | None]:
    """The two axes, and the line for no contraflow."""
    network, none, most = front.scenario.network, front.no_contraflow_time, max([4, *posts])
    x = Axis(-0.02 * most, 1.04 * most, number_axis(0, most, most=min(most, 6)).ticks)
    if most > 40:
        # The first few posts buy the most, and would be squeezed into a corner.
        ticks = (factor * 10**power for power in range(6) for factor in (1, 2, 5))
        shown = {0.0: "0"} | {float(at): f"{at:,}" for at in ticks if most / 100 <= at <= most}
        x = Axis(0, 1.06 * most, shown, "sqrt")
    heights = [*times, *([] if none is None else [none])] or [front.full_contraflow_time]
    span = max(max(heights) - min(heights), _LEAST_SPAN * max(heights))
    middle = (max(heights) + min(heights)) / 2
    y = time_axis(network, max(0, middle - 0.68 * span), middle + 0.68 * span)
    return x, y, None if none is None else Baseline(none, f"No contraflow: {duration(network, none)}", True)


def curve_layout(front: Front, plan: Plan, deadline: float | None) -> CurveLayout:
    end = max(plan.quickest_time, front.no_contraflow_time or 0, front.full_contraflow_time)
    shown = deadline if deadline is not None and deadline <= 2 * end else None
    x = time_axis(front.scenario.network, 0, 1.04 * max(end, shown or 0), most=6)
    return CurveLayout(x, number_axis(0, 1.08 * front.scenario.to_evacuate, most=6), shown)


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20… (or their tenths, and so on) that is no less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [float(f"{k * step:.12g}") for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
