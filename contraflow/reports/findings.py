"""What a planner should know about a plan, in a sentence each. One that does not apply is empty."""

import math

import numpy as np

from ..model import Flow, Front, Plan, Scenario, Setup
from .curves import time_90
from .holdups import holdups
from .places import Places
from .posts import post_count
from .traffic import drive_to_safety
from .versions import is_version, optimum_of, plan_index
from .words import change, count, difference, duration, listing

# Times within this share of each other are the same, for a planner.
_ALIKE = 0.03


def waits_for_people(scenario: Scenario, flow: Flow) -> bool:
    """Whether the last to be ready are safe about as soon as they would be on empty roads."""
    ready = scenario.departures.all_ready
    if not ready:
        return False
    drive = _drives(scenario, flow).max(initial=0)
    return bool(ready > drive and flow.horizon <= (ready + drive) * (1 + _ALIKE))


def readiness_sentence(front: Front, plan: Plan) -> str:
    """Says so when getting ready, not the roads, is the limit."""
    scenario, network = front.scenario, front.scenario.network
    if not waits_for_people(scenario, plan.flow):
        return ""
    ready, ready_90 = scenario.departures.all_ready, float(scenario.departures.time_for(0.9))
    out_90 = time_90(scenario, plan.flow)
    if out_90 > (ready_90 + _drives(scenario, plan.flow).max(initial=0)) * (1 + 2 * _ALIKE):
        return (
            f"Getting ready sets the time for the last ones, who are ready at {duration(network, ready)}. "
            f"Before that the roads are the limit: nine in ten are ready at {duration(network, ready_90)}, "
            f"but out at {duration(network, out_90)}."
        )
    return (
        f"Getting ready, not the roads, is the limit: the last are ready at {duration(network, ready)}, "
        f"and out {difference(network, plan.quickest_time, ready)} later. "
        "Only an earlier start would get them out much sooner."
    )


def stranded_sentence(scenario: Scenario, setup: Setup | None = None) -> str:
    """Who has no way out, and where."""
    if not scenario.stranded > 0:
        return ""
    who = count(math.ceil(scenario.stranded - 1e-9), "vehicle")
    if setup is not None and setup.people_per_vehicle != 1:
        who += (
            f" ({count(math.ceil(scenario.stranded * setup.people_per_vehicle - 1e-9), 'person', 'people')})"
        )
    places, cut_off = Places(scenario.network), scenario.vehicles - scenario.leaving
    worst = np.argsort(-cut_off, kind="stable")[: np.count_nonzero(cut_off)].tolist()
    names = [*dict.fromkeys(name for node in worst for name in places.streets_at(node)[:1])]
    where = "around " + listing(names or [places.junction(worst[0])], 3)
    remedy = "Reopen a road there, or plan" if scenario.closed_arcs else "Check the roads there, or plan"
    return (
        f"No way out for {who}, {where}: no open road leads from there to safety. "
        f"The times are for the rest. {remedy} to fetch them."
    )


def no_trade_off_sentence(front: Front) -> str:
    """Why a finished front has one plan, and what would give it more."""
    if len(front.plans) != 1 or not front.proven:
        return ""
    scenario, plan = front.scenario, front.plans[0]
    if not plan.saved_arcs:
        return "The responders are there already. A depot outside the danger area may make a trade-off."
    if waits_for_people(scenario, plan.flow):
        return (
            "The last ones out are those who are ready last, whichever way the responders come. "
            "More vehicles, or leaving at once, may make a trade-off."
        )
    if plan.quickest_time <= front.full_contraflow_time * (1 + max(front.gap, 0.005)):
        streets = (scenario.network.street[arc] for each in holdups(scenario, plan)[:1] for arc in each.arcs)
        road = next(filter(None, streets), "the busiest way out")
        return (
            "Their route takes no lane that evacuees need. "
            f"A depot beyond {road}, so that they have to come in against the traffic, may make a trade-off."
        )
    cost = difference(scenario.network, plan.quickest_time, front.full_contraflow_time)
    return (
        f"At best their route costs evacuees {cost} against keeping none open, and no detour costs less. "
        "A second way in, from another depot or over a reopened road, may make a trade-off."
    )


def choice_sentence(front: Front, plan: Plan) -> str:
    """What was chosen, and what the quickest plan of all would give and take against it."""
    scenario, network, best = front.scenario, front.scenario.network, front.plans[-1]
    if plan.flow is best.flow:
        return ""
    needed, most = post_count(scenario, plan), post_count(scenario, best)
    chosen = f"Chosen: plan {plan_index(front, plan) + 1}, with {_posts(needed)}."
    costs = []
    if most > needed:
        costs.append(count(most - needed, "more post") + f" ({most:,} in all)" * bool(needed))
    if best.path_length > plan.path_length:
        costs.append(
            f"{difference(network, best.path_length, plan.path_length)} more of the responders' drive"
        )
    if plan.reversed_arcs and _set_up(plan) > _set_up(best):
        costs.append("lanes that are reversed from the start")
    gain = "be no quicker"
    if best.quickest_time < plan.quickest_time and (
        sooner := change(network, best.quickest_time, plan.quickest_time)
    ):
        gain = f"get everyone out {sooner}"
    return f"{chosen} The pure optimum would {gain}" + (f", for {listing(costs)}." if costs else ".")


def set_up_sentence(front: Front, plan: Plan, set_up: float, unreversed: Plan | None = None) -> str:
    """What the delay before reversed lanes open does to the plan.

    `unreversed` is the plan's version with no posts, which is the fairer thing to measure against.
    """
    if not set_up > 0 or not optimum_of(front, plan).reversed_arcs:
        return ""
    network = front.scenario.network
    delay = "time " * (not network.road_units) + duration(network, set_up)
    if plan.reversed_arcs and not (is_version(front, plan) and _set_up(plan)):
        return f"Reversed lanes open only at {delay}, which this plan's time does not count."
    without = front.no_contraflow_time if unreversed is None else unreversed.quickest_time
    against = "no contraflow" if unreversed is None else "the same route and nothing reversed"
    opening = f"With reversed lanes opening at {delay}"
    if without is None:
        return f"{opening}, some have to wait for them: there is no other way out."
    if not plan.reversed_arcs:
        if set_up >= plan.quickest_time:
            return f"{opening}, contraflow is not worth doing: everyone is out before then."
        return f"{opening}, contraflow is not worth doing: no reversal within the posts was found to help."
    if plan.quickest_time > without * (1 - _ALIKE):
        gain = change(network, plan.quickest_time, without)
        gain = "only " * (plan.quickest_time < without) + gain if gain else "no sooner"
        return f"{opening}, contraflow is not worth doing: everyone is out {gain} than with {against}."
    gain = change(network, plan.quickest_time, without)
    return f"{opening}, everyone is still out {gain} than with {against}."


def _drives(scenario: Scenario, flow: Flow) -> np.ndarray:
    drives = drive_to_safety(scenario, flow)[scenario.leaving > 0]
    return drives[np.isfinite(drives)]


def _posts(needed: int) -> str:
    return count(needed, "post") if needed else "no road reversed"


def _set_up(plan: Plan) -> float:
    return plan.flow.schedule.set_up if plan.flow.schedule else 0.0
