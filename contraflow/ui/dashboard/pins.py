"""Scenarios set aside for comparison, each with the answer that it had."""

from dataclasses import replace

from contraflow.model import Front, Network, Plan, Setup
from contraflow.readers.defaults import edited_defaults
from contraflow.reports import words
from contraflow.reports.corridors import reversal_summary
from contraflow.reports.curves import evacuation_curve
from contraflow.reports.drawing.svg_map import plan_svg
from contraflow.reports.places import road_names
from contraflow.reports.posts import post_count
from contraflow.storage.workspaces import Figures

MOST_PINS = 4
MOST_ROADS_NAMED = 5


def pinned_setup(setup: Setup, optimum: Plan | None) -> Setup:
    return replace(setup, chosen_length=optimum.path_length if optimum else None)


def figures_of(setup: Setup, front: Front, plan: Plan, *, dark: bool) -> Figures:
    scenario, network = front.scenario, front.scenario.network
    curve = evacuation_curve(scenario, plan.flow)
    rows = {
        "Everyone out in": words.duration(network, plan.quickest_time),
        "90% out in": words.duration(network, curve.time_for(0.9)),
        "Responders drive": words.duration(network, plan.path_length),
        "Plan": f"{sum(each.path_length <= plan.path_length for each in front.plans)} of {len(front.plans)}",
        "Reverses": reversal_summary(scenario, plan),
        "Posts": str(post_count(scenario, plan)),
        "No contraflow": words.duration(network, front.no_contraflow_time),
        "Full contraflow": words.duration(network, front.full_contraflow_time),
        "What-ifs": "; ".join(_what_ifs(network, setup)) or "none",
        "Vehicles": words.number(scenario.supply, 0 if scenario.supply >= 100 else 1),
    }
    rows["They start"] = "from their homes" if scenario.from_home else "from one source"
    if scenario.stranded:
        rows["No way out"] = words.count(scenario.stranded, "vehicle")
    if not front.proven:
        rows["Search"] = words.gap_sentence(front)
    picture = str(plan_svg(scenario, plan, setup, width=420, height=230, dark=dark))
    curve = curve.thinned()
    return Figures(picture, rows, plan.quickest_time, curve.times.tolist(), curve.safe.tolist())


def _what_ifs(network: Network, setup: Setup) -> list[str]:
    defaults = edited_defaults(network)
    beyond = (words.distance if network.geographic else words.number)(setup.safe_beyond or 0)
    ready = words.duration(network, setup.departures.all_ready)
    closed = road_names(network, setup.closed_arcs)
    more = len(closed) - MOST_ROADS_NAMED
    named = "; ".join(closed[:MOST_ROADS_NAMED]) + f"; and {more} more" * (more > 0)
    changes = {
        defaults: defaults,
        f"closed: {named}": closed,
        words.count(len(setup.shelters), "shelter"): setup.from_home and setup.shelters,
        f"safe beyond {beyond}": setup.safe_beyond is not None,
        f"all ready after {ready}": setup.from_home and not setup.departures.at_once,
        words.count(len(setup.closed_areas), "closed area"): setup.closed_areas,
        words.count(len(setup.safe), "safe area"): len(setup.safe) > 1,
        "some roads not reversible": setup.fixed_arcs or setup.reversible_classes is not None,
        "corrected lanes": setup.lane_counts,
        f"reversed lanes at {words.percent(setup.reversed_capacity)}": setup.reversed_capacity != 1,
        "one lane for responders": setup.keep_one_lane,
        "fewest reversals": setup.slack is not None,
        f"at most {words.count(setup.posts or 0, 'post')}": setup.posts is not None,
        f"{words.duration(network, setup.set_up)} to set up": setup.set_up,
    }
    return [name for name, applies in changes.items() if applies]
