"""The lesson's tables, and the points of its scatters."""

from collections.abc import Sequence
from html import escape

from ..model import Flow, Scenario
from ..reports.words import duration, durations, number
from .diagrams import CHAIN_COLOURS
from .lesson import Lesson, Trace, path_name, road_chains
from .plots import Dot


def path_dots(lesson: Lesson, chosen: int | None = None) -> list[Dot]:
    """With a `chosen` row the dots can be clicked, and are named by their number in the table."""
    return [
        Dot(
            row.length,
            row.plan.quickest_time,
            "front" if row.on_front else "dominated",
            row.name if chosen is None else f"P{index + 1}",
            None if chosen is None else index,
            index == chosen,
        )
        for index, row in enumerate(lesson.rows)
        if row.plan
    ]


def iteration_dots(lesson: Lesson, trace: Trace, index: int) -> list[Dot]:
    """The list L after an iteration, what has been dropped from it, and faintly all other paths."""
    current = trace.iterations[index]
    dropped = [plan for each in trace.iterations[: index + 1] for plan in each.dropped]
    dots = [
        Dot(
            plan.path_length,
            plan.quickest_time,
            style,
            path_name(lesson.scenario, plan.saved_arcs),
            chosen=plan is current.answer,
        )
        for style, plans in (("front", current.kept), ("dropped", dropped))
        for plan in plans
    ]
    met = {plan.saved_arcs for plan in (*current.kept, *dropped)}
    others = [row.plan for row in lesson.rows] + [each.answer for each in trace.iterations]
    unmet = {plan.saved_arcs: plan for plan in others if plan and plan.saved_arcs not in met}
    return dots + [Dot(plan.path_length, plan.quickest_time, "unknown") for plan in unmet.values()]


def path_table(lesson: Lesson, chosen: int) -> str:
    network, rows = lesson.scenario.network, []
    lengths = durations(network, [row.length for row in lesson.rows])
    times = durations(network, [round(row.plan.quickest_time, 9) if row.plan else 0 for row in lesson.rows])
    for index, row in enumerate(lesson.rows):
        verdict = "● on the front" if row.on_front else "cuts every way out"
        if row.dominated_by is not None:
            verdict = f"○ dominated by P{row.dominated_by + 1}"
        cells = _cells(
            [f"P{index + 1}", row.name, lengths[index], times[index] if row.plan else "–", verdict]
        )
        rows.append(
            f'<tr data-pick="{index}" tabindex="0" aria-selected="{str(index == chosen).lower()}" '
            f'class="{"front" if row.on_front else "dominated"}">{cells}</tr>'
        )
    return _table("paths", ["", "Saved path", "Length", "Time", ""], rows)


def iteration_table(lesson: Lesson, trace: Trace, index: int) -> str:
    scenario, network, rows = lesson.scenario, lesson.scenario.network, []
    dropped = [plan for each in trace.iterations[: index + 1] for plan in each.dropped]
    for place, each in enumerate(trace.iterations[: index + 1]):
        cells = [str(place + 1), duration(network, each.epsilon, precise=True), "infeasible", "–", "–", ""]
        if plan := each.answer:
            cells[2:] = [
                path_name(scenario, plan.saved_arcs),
                duration(network, plan.path_length),
                duration(network, plan.quickest_time),
                "✕ dropped" if plan in dropped else "● in L",
            ]
        style = "front" if plan and plan not in dropped else "dominated"
        rows.append(f'<tr aria-selected="{str(place == index).lower()}" class="{style}">{_cells(cells)}</tr>')
    return _table("iterations", ["k", "ε", "MILP's answer", "ψ₁", "ψ₂", ""], rows)


def chain_table(scenario: Scenario, flow: Flow) -> str:
    network, rows = scenario.network, []
    for index, chain in enumerate(road_chains(scenario, flow)):
        name = "–".join(network.nodes[node] for node in chain.nodes)
        until = flow.horizon - chain.time
        vehicles = chain.rate * until / network.capacity_period
        cells = [
            name,
            _amount(chain.rate),
            duration(network, chain.time),
            duration(network, until),
            _amount(vehicles),
        ]
        rows.append(f'<tr><td><i class="colour-{index % CHAIN_COLOURS}"></i></td>{_cells(cells)}</tr>')
    rows.append(f'<tr class="total">{_cells(["", "Total", "", "", "", _amount(flow.evacuated)])}</tr>')
    rate = "Per hour" if network.road_units else "Rate"
    return _table("chains", ["", "Chain", rate, "Time", "Sends until", "Vehicles"], rows)


def _amount(value: float) -> str:
    return number(value, 0 if value >= 1000 else 2)


def _cells(texts: Sequence[str]) -> str:
    return "".join(f"<td>{escape(text)}</td>" for text in texts)


def _table(name: str, heads: Sequence[str], rows: Sequence[str]) -> str:
    head = "".join(f"<th>{each}</th>" for each in heads)
    return (
        f'<div class="scroller"><table class="{name}"><thead><tr>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )
