"""The report's first page."""

from datetime import date

from markupsafe import Markup

from ...model.headcount import headcount
from ...model.plausibility import doubts
from .. import words
from ..assumptions import over_limit_sentence
from ..cautions import cautions
from ..curves import time_90
from ..findings import readiness_sentence, stranded_sentence
from ..orders.notices import time_sentence
from ..posts import post_count
from . import atlas
from .handover import Handover
from .pages import render


def summary(handover: Handover) -> Markup:
    front, plan = handover.front, handover.plan
    lead = [
        words.baseline_sentence(front, plan),
        readiness_sentence(front, plan) or words.trade_sentence(front, plan),
    ]
    if handover.residents:
        lead.append(time_sentence(handover.scenario, handover.residents))
    warned = warnings(handover)
    # The map gives way to long texts, so that the page stays one page.
    lines = sum(2 + len(text) // 115 for text in warned) + len(handover.setup.description) // 130
    lines += 3 * bool(handover.residents)
    height = max(330, atlas.OVERVIEW_HEIGHT - 16 * lines)
    return render(
        "summary.html",
        handover,
        today=f"{date.today().day} {date.today():%B %Y}",
        figures=figures(handover),
        lead=" ".join(lead),
        warnings=warned,
        map=atlas.overview(handover, height),
        all_on_one=atlas.fits_one_map(handover),
    )


def warnings(handover: Handover) -> list[str]:
    """What a reader must know before trusting the figures."""
    front, plan, setup, scenario = handover.front, handover.plan, handover.setup, handover.scenario
    found = [
        *doubts(scenario.network),
        stranded_sentence(scenario, setup),
        *cautions(scenario, plan),
        over_limit_sentence(front, plan, setup),
        "" if front.proven else words.gap_sentence(front, plan),
    ]
    if scenario.from_home and (unplaced := headcount(scenario.network, setup, scenario).unplaced):
        who = words.count(max(1, round(unplaced)), "person", "people")
        found.append(f"This plan leaves out {who} whom the population file puts too far from the roads.")
    return [text for text in found if text]


def figures(handover: Handover) -> list[tuple[str, str, str]]:
    """Each has a heading, a value and a remark."""
    front, plan, scenario = handover.front, handover.plan, handover.scenario
    network, before = scenario.network, front.no_contraflow
    route = network.length_m[list(plan.saved_arcs)].sum()
    return [
        (
            "Everyone with a way out in" if scenario.stranded else "Everyone out in",
            words.duration(network, plan.quickest_time),
            words.count(scenario.to_evacuate, "vehicle"),
        ),
        (
            "Nine in ten out in",
            words.duration(network, time_90(scenario, plan.flow)),
            words.count(0.9 * scenario.to_evacuate, "vehicle"),
        ),
        (
            "With no contraflow",
            words.duration(network, front.no_contraflow_time),
            "" if before is None else f"90%: {words.duration(network, time_90(scenario, before))}",
        ),
        (
            "Responders' drive",
            words.duration(network, plan.path_length),
            words.distance(route) if route > 0 else "",
        ),
        (
            "To staff",
            words.count(post_count(scenario, plan), "post"),
            f"on {words.count(len(handover.corridors), 'corridor')}"
            if handover.corridors
            else "nothing reversed",
        ),
    ]
