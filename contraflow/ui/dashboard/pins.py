"""Scenarios set aside for comparison, each with the answer that it had."""

from dataclasses import dataclass

from contraflow.model import Front, Network, Plan, Setup
from contraflow.readers.defaults import edited_defaults
from contraflow.reports import words
from contraflow.reports.corridors import reversal_summary
from contraflow.reports.curves import evacuation_curve
from contraflow.reports.drawing.svg_map import plan_svg

MOST_PINS = 4


@dataclass(frozen=True)
class Figures:
    """Plain data, so that it is stored as it is and no pin has to be solved again."""

    picture: str
    rows: dict[str, str]
    time: float
    curve_times: list[float]
    curve_safe: list[float]


@dataclass(frozen=True, eq=False)
class Pin:
    name: str
    network: Network
    setup: Setup
    figures: Figures


def figures_of(setup: Setup, front: Front, plan: Plan, *, dark: bool) -> Figures:
    scenario, network = front.scenario, front.scenario.network
    curve = evacuation_curve(scenario, plan.flow)
    rows = {
        "Everyone out in": words.duration(network, plan.quickest_time),
        "90% out in": words.duration(network, curve.time_for(0.9)),
        "Responders drive": words.duration(network, plan.path_length),
        "Plan": f"{sum(each.path_length <= plan.path_length for each in front.plans)} of {len(front.plans)}",
        "Reverses": reversal_summary(scenario, plan),
        "No contraflow": words.duration(network, front.no_contraflow_time),
        "Full contraflow": words.duration(network, front.full_contraflow_time),
        "Vehicles": words.number(scenario.supply, 0 if scenario.supply >= 100 else 1),
        "What-ifs": "; ".join(_what_ifs(network, setup)) or "none",
    }
    if not front.proven:
        rows["Search"] = words.gap_sentence(front)
    picture = str(plan_svg(scenario, plan, setup, width=420, height=300, dark=dark))
    return Figures(picture, rows, plan.quickest_time, curve.times.tolist(), curve.safe.tolist())


def _what_ifs(network: Network, setup: Setup) -> list[str]:
    defaults = edited_defaults(network)
    changes = {
        defaults: defaults,
        "closed roads": setup.closed_arcs,
        words.count(len(setup.closed_areas), "closed area"): setup.closed_areas,
        words.count(len(setup.safe), "safe area"): len(setup.safe) > 1,
        "some roads not reversible": setup.fixed_arcs or setup.reversible_classes is not None,
        "corrected lanes": setup.lane_counts,
        f"reversed lanes at {words.percent(setup.reversed_capacity)}": setup.reversed_capacity != 1,
        "one lane for responders": setup.keep_one_lane,
        "fewest reversals": setup.slack is not None,
    }
    return [name for name, applies in changes.items() if applies]
