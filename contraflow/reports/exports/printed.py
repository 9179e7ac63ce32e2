"""report.html: one printable file that asks for nothing else."""

from datetime import date
from functools import cache

import jinja2
import pandas as pd

from ...model import Front
from .. import words
from ..assumptions import assumptions, over_limit_sentence
from ..bottlenecks import bottleneck_table
from ..control_points import control_point_table
from ..corridors import corridor_table, reversal_summary, saving_sentence
from ..curves import deadline_sentence, milestones
from ..directions import direction_table, directions
from ..drawing.palette import LIGHT
from ..drawing.svg_charts import case_line, curve_svg, scatter_svg
from ..places import Places
from ..release import release
from .atlas import atlas
from .handover import Handover


def report_html(handover: Handover) -> bytes:
    setup, front, plan, scenario = handover.setup, handover.front, handover.plan, handover.scenario
    network, places = scenario.network, Places(scenario.network)
    page = _template().render(
        title=setup.title or network.name or "Evacuation plan",
        today=f"{date.today().day} {date.today():%B %Y}",
        release=release(),
        words=words,
        colours=LIGHT,
        handover=handover,
        setup=setup,
        front=front,
        plan=plan,
        network=network,
        figures=_figures(handover),
        over_limit=over_limit_sentence(front, plan, setup),
        scatter=scatter_svg(front, handover.chosen),
        plans=_plan_table(front),
        curve=curve_svg(front, plan, setup.deadline),
        case_line=case_line,
        milestones=pd.DataFrame(milestones(front, plan, setup.deadline)),
        deadline=None if setup.deadline is None else deadline_sentence(front, plan, setup.deadline),
        saving=handover.versions and saving_sentence(scenario, *handover.versions),
        reversals=reversal_summary(scenario, plan),
        corridors=corridor_table(network, handover.corridors),
        depot=places.junction(scenario.depot_node),
        arrival=places.junction(network.node_index[plan.path[-1]]),
        directions=direction_table(network, directions(scenario, plan)),
        control_points=control_point_table(handover.control_points),
        bottlenecks=bottleneck_table(scenario, plan, handover.bottlenecks),
        assumptions=list(assumptions(scenario, setup)),
        atlas=atlas(handover),
    )
    return page.encode()


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def _figures(handover: Handover) -> list[tuple[str, str, str]]:
    """Each has a heading, a value and a remark."""
    front, plan, scenario = handover.front, handover.plan, handover.scenario
    network = scenario.network
    route = network.length_m[list(plan.saved_arcs)].sum()
    lane_km = plan.flow.reversed_lane_km(scenario)
    return [
        (
            "Everyone out in",
            words.duration(network, plan.quickest_time),
            words.count(scenario.supply, "vehicle"),
        ),
        ("With no contraflow", words.duration(network, front.no_contraflow_time), "no road reversed or kept"),
        (
            "Responders' drive",
            words.duration(network, plan.path_length),
            words.distance(route) if route > 0 else "",
        ),
        (
            "To reverse",
            words.count(len(handover.corridors), "corridor"),
            f"{words.number(lane_km, 1)} lane-km" if lane_km > 0 else "",
        ),
    ]


def _plan_table(front: Front) -> pd.DataFrame:
    network = front.scenario.network
    return pd.DataFrame(
        {
            "Plan": range(1, len(front.plans) + 1),
            "Responders' drive": words.durations(network, [plan.path_length for plan in front.plans]),
            "All out in": words.durations(network, [plan.quickest_time for plan in front.plans]),
            "The pure optimum reverses": [reversal_summary(front.scenario, plan) for plan in front.plans],
        }
    )
