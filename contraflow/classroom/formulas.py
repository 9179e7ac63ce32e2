"""The lesson's formulas with its numbers filled in, as LaTeX. Each adds up as it is printed."""

import math
from collections.abc import Callable, Sequence

from ..model import Flow, Scenario
from ..reports.words import number
from .narration import flow_value

_COST = r"\sum \tau_{ij}\, x_{ij}"


def time_formula(scenario: Scenario, flow: Flow) -> str:
    period = scenario.network.capacity_period
    value, cost = flow_value(scenario, flow)
    (supply, on_roads, rate), sign = _operands(
        (scenario.supply, cost, value * period),
        lambda supply, cost, rate: (supply + cost) * period / rate if rate else math.inf,
        flow.horizon,
    )
    unit = r"\ \text{s}" * scenario.network.road_units
    return (
        rf"T = \frac{{Q + {_COST}}}{{v}} = \frac{{{supply} + {on_roads}}}{{{_per_time(rate, period)}}} "
        rf"{sign} \mathbf{{{_tex(number(flow.horizon))}}}{unit}"
    )


def evacuated_formula(scenario: Scenario, flow: Flow) -> str:
    period = scenario.network.capacity_period
    value, cost = flow_value(scenario, flow)
    (time, rate, on_roads), sign = _operands(
        (flow.horizon, value * period, cost),
        lambda time, rate, cost: time * rate / period - cost,
        flow.evacuated,
    )
    return (
        rf"T\,v - {_COST} = {time} \cdot {_per_time(rate, period)} - {on_roads} "
        rf"{sign} {_tex(number(flow.evacuated))}"
    )


def units_sentence(scenario: Scenario, flow: Flow) -> str:
    """Plain text to go under a formula. Empty on a network without units."""
    if not scenario.network.road_units:
        return ""
    period = scenario.network.capacity_period
    return (
        f"T and τ are in seconds, so the flows are taken per second: v is "
        f"{number(flow_value(scenario, flow)[0] * period)} vehicles per hour, divided by {number(period)}. "
        "Q and Σ τ·x count vehicles."
    )


def _operands(
    values: Sequence[float], work_out: Callable[..., float], result: float
) -> tuple[list[str], str]:
    """The values with as few decimals as give the printed result, and the sign to put before it."""
    for places in range(2, 16):
        rounded = [round(value, places) for value in values]
        if number(work_out(*rounded)) == number(result):
            break
    exact = math.isclose(work_out(*rounded), float(number(result).replace(",", "")), rel_tol=1e-12)
    texts = [_tex(f"{value:,.{places}f}".rstrip("0").rstrip(".")) for value in rounded]
    return texts, "=" if exact else r"\approx"


def _per_time(rate: str, period: float) -> str:
    return rate if period == 1 else f"{rate} / {_tex(number(period))}"


def _tex(text: str) -> str:
    return text.replace(",", r"\,").replace("e-", r"\text{e-}")
