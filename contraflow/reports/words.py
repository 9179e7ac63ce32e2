"""Figures and findings in a planner's words. Everything returned is plain text, not yet escaped."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from ..model import Front, Network, Plan, Scenario
from .versions import as_shown, is_version, optimum_of

LIMITS = (
    "These are best-case times from a flow model: everyone is ready at time zero, speeds are fixed, "
    "and queues inside the danger area are not counted."
)
MORE_LIMITS = (
    "Drivers follow the plan, and nobody else is on the roads.",
    "Junctions cause no delay, and every turn is allowed.",
    "Roads are reversed from the start: the time to clear and staff them is not counted.",
    "The safe areas take in every vehicle that arrives.",
)

_SECONDS_SHOWN_BELOW = 600
_ENDINGS = {
    "searching": "Still searching",
    "stopped": "Stopped early",
    "time_limit": "Stopped at the time limit",
    "memory_limit": "Stopped at the memory limit",
}


def number(value: float, places: int = 2) -> str:
    """Rounded as by hand (11.625 is 11.63), without trailing zeros. Small values keep three digits."""
    if not math.isfinite(value):
        return "–"
    if places and 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    # Twelve digits drop the round-off that would turn an exact half into slightly less.
    rounded = Decimal(f"{value:.12g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP, Context(prec=400))
    text = f"{rounded + 0:,f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float) -> str:
    """A number of vehicles or places: whole, unless it is small."""
    return number(value, 0 if value >= 10 else 1)


def count(value: float, noun: str, plural: str = "") -> str:
    """For example "1 lane" or "12,000 vehicles"."""
    text = number(value, 0 if value >= 100 else 1)
    return f"{text} {noun if text == '1' else plural or noun + 's'}"


def listing(texts: Sequence[str], most: int = 12) -> str:
    """For example "A, B and C", or "A, B and 3 more"."""
    shown = list(texts) if len(texts) <= most else [*texts[: most - 1], f"{len(texts) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def share_of(part: float, whole: float) -> str:
    """In whole percent, rounded down so that nearly all never reads as all."""
    return percent(int(100 * part / whole + 1e-9) / 100)


def percent(share: float) -> str:
    value = 100 * share
    return f"{number(value, 0 if abs(value) >= 10 else 1 if abs(value) >= 1 else 2)}%"


def distance(metres: float) -> str:
    if not math.isfinite(metres):
        return "–"
    if metres >= 995:
        return f"{metres / 1000:,.1f} km"
    return f"{round(metres, -1 if metres >= 100 else 0):.0f} m"


def duration(network: Network, value: float | None, *, precise: bool = False) -> str:
    """For example "1 h 12 min", or "11.63" on a network without units. None is "no way out".

    Seconds are shown under ten minutes, or always if `precise`.
    """
    if value is None or math.isinf(value):
        return "no way out"
    if not network.road_units:
        return number(value, 4 if precise else 2)
    minutes, seconds = divmod(int(_as_read(network, abs(value), precise)), 60)
    hours, minutes = divmod(minutes, 60)
    parts = [f"{part:,} {unit}" for part, unit in ((hours, "h"), (minutes, "min"), (seconds, "s")) if part]
    if not parts:
        return "under 1 s" if value else "0 min"
    return ("−" if value < 0 else "") + " ".join(parts)


def durations(network: Network, values: Sequence[float]) -> list[str]:
    """Durations for one column, made precise if two different values would otherwise read the same."""
    texts = [duration(network, value) for value in values]
    if len(set(texts)) == len(set(values)):
        return texts
    return [duration(network, value, precise=True) for value in values]


def difference(network: Network, one: float, other: float) -> str:
    """What a reader gets by subtracting the two times as they are shown; in seconds if they read the same."""
    for precise in (False, True):
        if apart := abs(_as_read(network, one, precise) - _as_read(network, other, precise)):
            break
    text = duration(network, apart or abs(one - other), precise=network.road_units or precise)
    return text if network.road_units else f"{text} time unit{'' if text == '1' else 's'}"


def difference_and_share(network: Network, value: float, base: float) -> str:
    """For example "6 min (10%)". The share is that of the times as shown, too."""
    shown, shown_base = (_as_read(network, time, False) for time in (value, base))
    share = shown / shown_base if shown_base and shown != shown_base else value / base
    return f"{difference(network, value, base)} ({percent(abs(share - 1))})"


def change(network: Network, value: float, base: float) -> str:
    """For example "5 min sooner". Empty if the times are the same."""
    if abs(value - base) <= 1e-9 * base:
        return ""
    return f"{difference(network, value, base)} {'sooner' if value < base else 'later'}"


def limits(scenario: Scenario) -> str:
    """The model's main limits, to be shown with every result."""
    if not scenario.from_home:
        return LIMITS
    start = "is ready at once and " * scenario.departures.at_once
    return (
        f"These are best-case times from a flow model: everyone {start}keeps to the plan, "
        "speeds are fixed, and a queue blocks nobody else."
    )


def more_limits(scenario: Scenario, set_up: float = 0.0) -> list[str]:
    *always, no_delay, no_filling = MORE_LIMITS
    where_true = {
        no_delay: not set_up,
        no_filling: len(scenario.sink_nodes),
        "A shelter takes in vehicles as fast as they arrive, until it is full.": scenario.shelter_nodes,
        "Everybody is at home, has a vehicle, and starts from the nearest junction.": scenario.from_home,
    }
    return always + [limit for limit, holds in where_true.items() if holds]


def one_source_note(scenario: Scenario) -> str:
    """Empty from home, and where the danger area is one junction and so really is one source."""
    if scenario.from_home or len(scenario.source_nodes) == 1:
        return ""
    return (
        "One source: vehicles start at the danger area's exits, and responders stop at its edge. "
        "Leaving from home can take much longer than these best cases."
    )


def plan_labels(front: Front, shown: Plan | None = None) -> list[str]:
    """One line per plan, numbered from 1. `shown` is a version of one, which then has that one's time."""
    network = front.scenario.network
    drives = durations(network, [plan.path_length for plan in front.plans])
    times = durations(network, [plan.quickest_time for plan in as_shown(front, shown)])
    return [
        f"Plan {index}: drive {drive}, out in {time}"
        for index, (drive, time) in enumerate(zip(drives, times, strict=True), start=1)
    ]


def trade_sentence(front: Front, plan: Plan) -> str:
    """What the plan gives and takes, against the plan with the responders' shortest route."""
    network = front.scenario.network
    shortest, quickest = front.plans[0], front.plans[-1]
    if not plan.saved_arcs:
        where = "at the incident" if front.scenario.from_home else "inside the danger area"
        return f"The depot is {where}, so no road has to be kept open for responders."
    if len(front.plans) == 1:
        if not front.proven:
            return "One plan so far. A longer route for the responders may get everyone out sooner."
        within = f", to within {_bound(front.gap)}" if front.gap > 0.01 else ""
        return f"No trade-off here: the responders' shortest route is also the quickest for everyone{within}."
    # Routes are compared like for like: a version gives up time for another reason.
    optimum, version = optimum_of(front, plan), is_version(front, plan)
    other = quickest if optimum is shortest else optimum
    longer = difference(network, other.path_length, shortest.path_length)
    sooner = difference(network, shortest.quickest_time, other.quickest_time)
    if optimum is shortest:
        return (
            f"Responders take their shortest route. If they drove {longer} longer, "
            f"everyone would be out {sooner} sooner{', comparing pure optima' * version}."
        )
    if version:
        return (
            f"Responders drive {longer} longer than their shortest route. "
            f"Comparing pure optima, everyone is out {sooner} sooner than with that route."
        )
    return (
        f"Responders drive {longer} longer than their shortest route; "
        f"everyone is out {sooner} sooner than with that route."
    )


def baseline_sentence(front: Front, plan: Plan) -> str:
    """The plan against reversing nothing and saving no path."""
    network, before = front.scenario.network, front.no_contraflow
    if before is None:
        return "Without contraflow there is no way out."
    saving = before.horizon - plan.quickest_time
    # Two schedules are each only near their best, so a hair between them means nothing.
    if abs(saving) <= (0.005 if before.schedule else 1e-9) * before.horizon:
        alike = "about as long" if change(network, plan.quickest_time, before.horizon) else "as long"
        if before.schedule and plan.flow.schedule:
            ours, theirs = (flow.arrivals.time_for(0.9) for flow in (plan.flow.schedule, before.schedule))
            if abs(ours - theirs) > 0.02 * theirs:
                return (
                    f"Nine in ten are out {change(network, ours, theirs)} than with no contraflow; "
                    f"the last ones take {alike}."
                )
        return f"The evacuation takes {alike} as with no contraflow."
    by = difference_and_share(network, plan.quickest_time, before.horizon)
    if saving > 0:
        return f"Everyone is out {by} sooner than with no contraflow."
    return (
        f"Everyone is out {by} later than with no contraflow: "
        "the responders' route takes lanes that evacuees would have used."
    )


def stretch(start: str, end: str) -> str:
    """Where a piece of road lies. A short one may have the same cross street at both ends."""
    return f"At {start}" if start == end else f"From {start} to {end}"


def gap_sentence(front: Front, plan: Plan | None = None, *, brief: bool = False) -> str:
    """What has been proven, and why the search ended. Nothing is claimed for a `plan` that is a version."""
    if not front.plans:
        return f"{_ENDINGS.get(front.status, 'Finished')}: no plan has been found."
    rivals, plans = "no other route for the responders", "these plans"
    if front.scenario.from_home:
        rivals = "no other route for the responders, choice of lane directions or schedule"
    rivals = "no plan" if brief else rivals
    version = plan is not None and is_version(front, plan)
    if version:
        plans = "the pure optima"
    claim = f"{rivals} does better than {plans}"
    if front.gap >= 1e-6:
        claim = f"{rivals} beats {plans} by more than {_bound(front.gap)}"
    if front.proven and version and brief:
        proof = f"within {_bound(front.gap)}" if front.gap >= 1e-6 else "best"
        return f"This plan is the best found. The pure optimum is proven {proof}."
    if front.proven:
        return "This version is the best found, with no proof. " * version + f"Proven: {claim}."
    if front.gap >= 1:
        return f"{_ENDINGS[front.status]}: better plans may exist."
    return f"{_ENDINGS[front.status]}. Proven so far: {claim}."


def _bound(gap: float) -> str:
    """Rounded up, because a bound must not be flattered."""
    return f"{number(math.ceil(gap * 1000 - 1e-6) / 10 if gap >= 0.001 else gap * 100)}%"


def _as_read(network: Network, value: float, precise: bool) -> float:
    """A time of zero or more, rounded as `duration` shows it."""
    if not network.road_units:
        return float(number(value, 4 if precise else 2).replace(",", ""))
    step = 1 if precise or value < _SECONDS_SHOWN_BELOW else 60
    return math.floor(value / step + 0.5) * step
