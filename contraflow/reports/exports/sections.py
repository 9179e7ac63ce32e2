"""The report after its first page. Each section fills the template of its name."""

import pandas as pd
from markupsafe import Markup

from ...model import ContraflowError
from .. import simulated, words
from ..assumptions import assumptions
from ..bottlenecks import bottleneck_table
from ..corridors import corridor_table, main_corridors, main_sentence, reversal_summary, saving_sentence
from ..curves import deadline_sentence, milestones, time_90
from ..directions import direction_table, directions
from ..drawing import charts
from ..drawing.chart_parts import Spec, chart_svg
from ..drawing.simulated_chart import simulated_chart
from ..findings import choice_sentence, no_trade_off_sentence, set_up_sentence, waits_for_people
from ..holdups import holdup_table, holdups
from ..neighbourhoods import neighbourhood_table
from ..places import Places
from ..posts import crossing_table, post_count, post_table, posts_sentence
from ..release import release
from ..shelters import shelter_table, shelter_use
from ..versions import as_shown
from . import atlas
from .handover import Handover
from .pages import render


def people(handover: Handover) -> Markup:
    scenario, plan = handover.scenario, handover.plan
    if not scenario.from_home:
        return Markup()
    return render(
        "people.html",
        handover,
        map=atlas.people(handover),
        neighbourhoods=neighbourhood_table(scenario, plan.flow, handover.residents),
        holdups=holdup_table(scenario.network, holdups(scenario, plan)),
        holdups_map=atlas.hold_ups(handover),
        waits_for_people=waits_for_people(scenario, plan.flow),
        shelters=shelter_table(scenario.network, shelter_use(scenario, plan.flow, handover.setup)),
    )


def curve(handover: Handover) -> Markup:
    front, plan, deadline = handover.front, handover.plan, handover.setup.deadline
    return render(
        "curve.html",
        handover,
        chart=_picture(charts.curve_chart(front, plan, deadline, height=280)),
        deadline="" if deadline is None else deadline_sentence(front, plan, deadline),
        milestones=pd.DataFrame(milestones(front, plan, deadline)),
    )


def simulation(handover: Handover) -> Markup:
    front, plan, found = handover.front, handover.plan, handover.simulation
    if not (found and found.runs):
        return Markup()
    headings, *rows = simulated.time_rows(front, plan, found)
    ways = [
        (name, simulated.MEANINGS[way], simulated.longest_queues(front.scenario.network, runs[0]))
        for way, name in simulated.BEHAVIOUR_NAMES.items()
        if (runs := found.runs_of("plan", way))
    ]
    return render(
        "simulation.html",
        handover,
        sentence=simulated.survival_sentence(front, plan, found),
        problems=simulated.problems(found),
        times=pd.DataFrame(rows, columns=headings),
        chart=_picture(simulated_chart(front, plan, found, height=280)),
        ways=ways,
        method=simulated.method_sentence(front, found),
    )


def choice(handover: Handover) -> Markup:
    front, plan, setup = handover.front, handover.plan, handover.setup
    versions = list(handover.posts_curve)
    if versions and all(each.flow is not plan.flow for each in versions):
        versions.append(plan)
    chosen = next((at for at, each in enumerate(versions) if each.flow is plan.flow), None)
    unreversed = next((each for each in versions if not each.reversed_arcs), None)
    return render(
        "choice.html",
        handover,
        no_trade_off=no_trade_off_sentence(front),
        scatter=_picture(charts.pareto_chart(front, handover.chosen, plan, height=210)),
        plans=_plan_table(handover),
        choice=choice_sentence(front, plan),
        set_up="" if setup.posts == 0 else set_up_sentence(front, plan, setup.set_up, unreversed),
        posts_chart=len(versions) > 1 and _picture(charts.posts_chart(front, versions, chosen, height=200)),
    )


def roads(handover: Handover) -> Markup:
    scenario, plan, found = handover.scenario, handover.plan, handover.bottlenecks
    network, places = scenario.network, Places(scenario.network)
    main, bottlenecks = main_corridors(scenario, plan), bottleneck_table(scenario, plan, found)
    of_optimum = any(
        abs((each.quickest_time + each.saving) / plan.quickest_time - 1) > 1e-3 for each in found
    )
    of_optimum &= handover.is_version
    return render(
        "roads.html",
        handover,
        reversals=reversal_summary(scenario, plan),
        saving=handover.versions and saving_sentence(scenario, *handover.versions),
        map=atlas.corridors(handover),
        main=main_sentence(scenario, plan),
        corridors=corridor_table(network, main),
        minor=handover.corridors[len(main) :],
        depot=places.junction(scenario.depot_node),
        arrival=places.junction(network.node_index[plan.path[-1]]),
        directions=direction_table(network, directions(scenario, plan)),
        bottlenecks=bottlenecks.drop(columns="All out in") if of_optimum else bottlenecks,
        of_optimum=of_optimum,
    )


def staffing(handover: Handover) -> Markup:
    if not (handover.posts or handover.crossings):
        return Markup()
    return render(
        "staffing.html",
        handover,
        sentence=posts_sentence(handover.scenario, handover.plan),
        posts=post_table(handover.posts),
        crossings=crossing_table(handover.crossings),
        close_ups=atlas.close_ups(handover),
    )


def basis(handover: Handover) -> Markup:
    listed = list(assumptions(handover.scenario, handover.setup))
    return render("basis.html", handover, assumptions=listed, release=release())


def _picture(chart: Spec) -> Markup:
    try:
        return chart_svg(chart, atlas.WIDTH)
    except ContraflowError as error:
        # The tables beside each chart have its figures, so the report is still worth having.
        return Markup('<p class="caution">{}</p>').format(error)


def _plan_table(handover: Handover) -> pd.DataFrame:
    scenario, network = handover.scenario, handover.scenario.network
    plans = as_shown(handover.front, handover.plan)
    names = [str(number) for number in range(1, len(plans) + 1)]
    if handover.is_version:
        optimum = handover.front.plans[handover.chosen]
        plans.insert(handover.chosen + 1, optimum)
        names[handover.chosen : handover.chosen + 1] = [
            f"{handover.chosen + 1}, {version}" for version in (handover.version_name, "pure optimum")
        ]
    return pd.DataFrame(
        {
            "Plan": names,
            "Responders' drive": words.durations(network, [plan.path_length for plan in plans]),
            "90% out": [words.duration(network, time_90(scenario, plan.flow)) for plan in plans],
            "All out": words.durations(network, [plan.quickest_time for plan in plans]),
            "Posts": [f"{post_count(scenario, plan):,}" for plan in plans],
            "Reverses": [reversal_summary(scenario, plan) for plan in plans],
        }
    )
