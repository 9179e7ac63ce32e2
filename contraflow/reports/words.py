"""Figures and findings in a planner's words. Everything returned is plain text, not yet escaped."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from ..model import Front, Network, Plan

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


def count(amount: float, noun: str) -> str:
    """For example "1 lane" or "12,000 vehicles"."""
    return f"{number(amount, 0 if amount >= 100 else 1)} {noun}{'' if amount == 1 else 's'}"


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
    step = 1 if precise or abs(value) < _SECONDS_SHOWN_BELOW else 60
    minutes, seconds = divmod(math.floor(abs(value) / step + 0.5) * step, 60)
    hours, minutes = divmod(minutes, 60)
    parts = [
        f"{amount:,} {unit}" for amount, unit in ((hours, "h"), (minutes, "min"), (seconds, "s")) if amount
    ]
    if not parts:
        return "under 1 s" if value else "0 min"
    return ("−" if value < 0 else "") + " ".join(parts)


def durations(network: Network, values: Sequence[float]) -> list[str]:
    """Durations for one column, made precise if two different values would otherwise read the same."""
    texts = [duration(network, value) for value in values]
    if len(set(texts)) == len(set(values)):
        return texts
    return [duration(network, value, precise=True) for value in values]


def plan_labels(front: Front) -> list[str]:
    """One line per plan, for a list to choose from. Plans are numbered from 1."""
    network = front.scenario.network
    drives = durations(network, [plan.path_length for plan in front.plans])
    times = durations(network, [plan.quickest_time for plan in front.plans])
    return [
        f"Plan {index}: drive {drive}, out in {time}"
        for index, (drive, time) in enumerate(zip(drives, times, strict=True), start=1)
    ]


def trade_sentence(front: Front, plan: Plan) -> str:
    """What the plan gives and takes, against the plan with the responders' shortest route."""
    network = front.scenario.network
    shortest, quickest = front.plans[0], front.plans[-1]
    if not plan.saved_arcs:
        return "The depot is inside the danger area, so no road has to be kept open for responders."
    if len(front.plans) == 1:
        if not front.proven:
            return "One plan so far. A longer route for the responders may get everyone out sooner."
        within = f", to within {percent(front.gap)}" if front.gap > 0.01 else ""
        return f"No trade-off here: the responders' shortest route is also the quickest for everyone{within}."
    other = quickest if plan.path_length <= shortest.path_length else plan
    longer = _difference(network, other.path_length, shortest.path_length)
    if other is not plan:
        sooner = _difference(network, plan.quickest_time, other.quickest_time)
        return (
            f"Responders take their shortest route. If they drove {longer} longer, "
            f"everyone would be out {sooner} sooner."
        )
    gain = _difference(network, shortest.quickest_time, plan.quickest_time)
    # A plan with fewer reversals gives up some time, which may be more than the detour won.
    outcome = "sooner" if plan.quickest_time <= shortest.quickest_time else "later"
    return f"Responders drive {longer} longer than their shortest route; everyone is out {gain} {outcome}."


def baseline_sentence(front: Front, plan: Plan) -> str:
    """The plan against reversing nothing and saving no path."""
    before = front.no_contraflow_time
    if before is None:
        return "Without contraflow there is no way out."
    saving = before - plan.quickest_time
    if abs(saving) <= 1e-9 * before:
        return "The evacuation takes as long as with no contraflow."
    amount = (
        f"{_difference(front.scenario.network, before, plan.quickest_time)} ({percent(abs(saving) / before)})"
    )
    if saving > 0:
        return f"Everyone is out {amount} sooner than with no contraflow."
    return (
        f"Everyone is out {amount} later than with no contraflow: "
        "the responders' route takes lanes that evacuees would have used."
    )


def gap_sentence(front: Front) -> str:
    """What has been proven about the plans, and why the search ended."""
    if not front.plans:
        return f"{_ENDINGS.get(front.status, 'Finished')}: no plan has been found."
    if front.gap < 1e-6:
        claim = "no other route for the responders does better than these plans"
    else:
        # Rounded up, because a bound must not be flattered.
        bound = math.ceil(front.gap * 1000 - 1e-6) / 10 if front.gap >= 0.001 else front.gap * 100
        claim = f"no other route for the responders beats these plans by more than {number(bound)}%"
    if front.proven:
        return f"Proven: {claim}."
    if front.gap >= 1:
        return f"{_ENDINGS[front.status]}: better plans may exist."
    return f"{_ENDINGS[front.status]}. Proven so far: {claim}."


def _difference(network: Network, one: float, other: float) -> str:
    value = abs(one - other)
    if not network.road_units:
        return f"{number(value)} time unit{'' if number(value) == '1' else 's'}"
    if min(one, other) >= _SECONDS_SHOWN_BELOW and value >= 120:
        # Both are shown in whole minutes, and a reader who subtracts them should get the same.
        value = 60 * abs(math.floor(one / 60 + 0.5) - math.floor(other / 60 + 0.5))
    return duration(network, value)
