"""The lesson's tables, and the points of its scatters."""

import math
from collections.abc import Sequence
from html import escape

from ..model import Flow, Scenario
from ..reports.words import duration, durations, number
from .diagrams import CHAIN_COLOURS
from .homes import Case, Route, set_name, starting_places
from .lesson import Lesson, PathRow, Trace, path_name, road_chains
from .paper import published_table
from .plots import Dot
from .sweep import Sweep


def path_dots(lesson: Lesson, chosen: int) -> list[Dot]:
    """Numbered as in the table. They can be clicked."""
    return [
        Dot(row.length, row.plan.quickest_time, _style(row), row.name, str(index + 1), index, index == chosen)
        for index, row in enumerate(lesson.rows)
        if row.plan
    ]


def supply_dots(lesson: Lesson, result: Sweep) -> list[Dot]:
    """The front's points have the numbers of their bars in the sweep."""

    def bar(row: PathRow) -> str:
        found = (at + 1 for at, length in enumerate(result.lengths) if math.isclose(length, row.length))
        return str(next(found, "")) * row.on_front

    return [
        Dot(row.length, row.plan.quickest_time, _style(row), row.name, bar(row))
        for row in lesson.rows
        if row.plan
    ]


def iteration_dots(lesson: Lesson, trace: Trace, index: int) -> list[Dot]:
    """The answers so far, numbered by their iteration, and faintly all other paths."""
    current = trace.iterations[index]
    met = [each.answer for each in trace.iterations[: index + 1] if each.answer]
    others = [row.plan for row in lesson.rows] + [each.answer for each in trace.iterations]
    unmet = {plan.saved_arcs: plan for plan in others if plan}
    dots = []
    for place, plan in enumerate(met):
        del unmet[plan.saved_arcs]
        style, name = (
            "front" if plan in current.kept else "dropped",
            path_name(lesson.scenario, plan.saved_arcs),
        )
        dots.append(
            Dot(plan.path_length, plan.quickest_time, style, name, str(place + 1), chosen=place == index)
        )
    return dots + [Dot(plan.path_length, plan.quickest_time, "unknown") for plan in unmet.values()]


def path_table(lesson: Lesson, chosen: int) -> str:
    """Table 1, with the published figures where the lesson is on the paper's own example."""
    network, rows, published = lesson.scenario.network, [], published_table(lesson.scenario)
    lengths = durations(network, [row.length for row in lesson.rows])
    times = durations(network, [round(row.plan.quickest_time, 9) if row.plan else 0 for row in lesson.rows])
    for index, row in enumerate(lesson.rows):
        verdict = "● on the front" if row.on_front else "cuts every way out"
        if row.dominated_by is not None:
            verdict = f"○ P{row.dominated_by + 1} dominates"
        ours = [lengths[index], times[index] if row.plan else "–"]
        cells = _cells([f"P{index + 1}", row.name, *ours, *published.get(row.name, ()), verdict])
        rows.append(_row_to_pick(index, chosen, cells, _style(row)))
    figures = ["Length", "Time"] * (2 if published else 1)
    above = '<th colspan="5">Table 1, for this network and Q</th>'
    if published:
        above = '<th colspan="2">Table 1</th><th colspan="2">Ours</th><th colspan="2">Published</th><th></th>'
    return _table("paths", ["", "Saved path", *figures, ""], rows, above)


def promise_table(case: Case, route: Route) -> str:
    """Where the vehicles live, and where the one-source flow has them start."""
    starts = starting_places(route.one_source)
    rows = [
        f"<tr>{_cells([home, _amount(vehicles), _amount(starts.get(home, 0))])}</tr>"
        for home, vehicles in case.homes.items()
    ]
    return _table("homes", ["Home", "Live there", "Start there, with one source"], rows)


def bound_table(case: Case, chosen: int) -> str:
    """T(S) for every set of homes, and a column for each path."""
    rows = []
    for index, group in enumerate(case.routes[0].groups):
        cells = _cells([set_name(group), _amount(group.scenario.supply)])
        for route in case.routes:
            time = number(route.groups[index].flow.horizon)
            cells += f"<td><b>▸ {time}</b></td>" if route.groups[index] is route.binding else _cells([time])
        rows.append(_row_to_pick(index, chosen, cells))
    bounds = [number(route.bound) for route in case.routes]
    rows.append(f'<tr class="total">{_cells(["Bound", "", *bounds])}</tr>')
    return _table("homes", ["S", "Q(S)", *(f"T(S), {route.name}" for route in case.routes)], rows)


def verdict_table(case: Case) -> str:
    rows = []
    for route in case.routes:
        times = (route.one_source.flow.horizon, route.bound, route.plan.quickest_time)
        style = "front" * (route is case.best)
        rows.append(f'<tr class="{style}">{_cells([route.name, *map(number, times)])}</tr>')
    return _table("homes", ["Saved path", "One source", "Bound", "Schedule"], rows)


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


def _style(row: PathRow) -> str:
    return "front" if row.on_front else "dominated"


def _amount(value: float) -> str:
    return number(value, 0 if value >= 1000 else 2)


def _cells(texts: Sequence[str]) -> str:
    return "".join(f"<td>{escape(text)}</td>" for text in texts)


def _row_to_pick(index: int, chosen: int, cells: str, style: str = "") -> str:
    selected = str(index == chosen).lower()
    return f'<tr data-pick="{index}" tabindex="0" aria-selected="{selected}" class="{style}">{cells}</tr>'


def _table(name: str, heads: Sequence[str], rows: Sequence[str], above: str = "") -> str:
    head = "".join(f"<th>{escape(each)}</th>" for each in heads)
    above = above and f'<tr class="above">{above}</tr>'
    return (
        f'<div class="scroller"><table class="{name}"><thead>{above}<tr>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )
