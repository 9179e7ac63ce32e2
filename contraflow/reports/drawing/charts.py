"""The page's charts, in Altair. They take their width from their container."""

import json
from typing import Any

import altair as alt
import pandas as pd

from ...model import Front, Plan
from ..curves import FULL_CONTRAFLOW, NO_CONTRAFLOW, THIS_PLAN, evacuation_curves
from ..words import duration, durations, number
from .axes import CURVE_TITLES, SCATTER_TITLES, Axis, Baseline, curve_layout, scatter_layout
from .palette import DASHES, Palette, curve_colours, palette

SELECTION = "pick"
"""The scatter's selection. A click sets it to [{"plan": index into `front.plans`}]."""
CHOSEN = "chosen"
"""The scatter's parameter that holds the index of the highlighted plan."""


def pareto_chart(
    front: Front, chosen: int | None, *, dark: bool = False, height: int = 230
) -> alt.LayerChart:
    """Saved path length against quickest time. `chosen` indexes `front.plans`."""
    colours, layout, network = palette(dark), scatter_layout(front), front.scenario.network
    lengths = [plan.path_length for plan in front.plans]
    times = [plan.quickest_time for plan in front.plans]
    table = pd.DataFrame(
        {
            "plan": range(len(times)),
            "number": range(1, len(times) + 1),
            "x": lengths,
            "y": times,
            "drive": durations(network, lengths),
            "time": durations(network, times),
        }
    )
    x = alt.X("x:Q", **_scaled(layout.x, SCATTER_TITLES[0]))
    y = alt.Y("y:Q", **_scaled(layout.y, SCATTER_TITLES[1]))
    plans = alt.Chart(table).encode(x, y)
    is_chosen = f"datum.plan === {CHOSEN}"

    layers = _baseline(layout.full_contraflow, y, colours.full_contraflow, DASHES[FULL_CONTRAFLOW])
    if layout.no_contraflow:
        layers += _baseline(layout.no_contraflow, y, colours.no_contraflow, DASHES[NO_CONTRAFLOW])
    if layout.scale_break:
        sign = alt.Chart(pd.DataFrame({"y": [layout.scale_break]})).encode(y)
        layers.append(sign.mark_text(text="≈", x=0, fontSize=20, color=colours.muted, aria=False))
    layers.append(plans.mark_line(interpolate="step-after", color=colours.plan, opacity=0.4, aria=False))
    size = 300 if layout.numbered else 70
    points = plans.mark_point(
        filled=True, opacity=1, stroke=colours.plan, strokeWidth=2, cursor="pointer"
    ).encode(
        fill=alt.condition(is_chosen, alt.value(colours.chosen), alt.value(colours.background)),
        size=alt.condition(is_chosen, alt.value(size + 140), alt.value(size)),
        tooltip=[
            alt.Tooltip("number:Q", title="Plan"),
            alt.Tooltip("drive:N", title="Responders' drive"),
            alt.Tooltip("time:N", title="Everyone out"),
        ],
    )
    layers.append(points.add_params(alt.selection_point(SELECTION, fields=["plan"], toggle=False)))
    if layout.numbered:
        digits = plans.mark_text(fontSize=11, fontWeight="bold", dy=0.5, aria=False, tooltip=None)
        ink = alt.condition(is_chosen, alt.value(colours.background), alt.value(colours.text))
        layers.append(digits.encode(text="number:Q", color=ink))
    return _styled(layers, colours, height).add_params(
        alt.param(CHOSEN, -1 if chosen is None else int(chosen))
    )


def curve_chart(
    front: Front, plan: Plan, deadline: float | None = None, *, dark: bool = False, height: int = 300
) -> alt.LayerChart:
    """Vehicles safe over time for the plan and both baselines, with their 90% and 100% times marked."""
    colours, network, supply = palette(dark), front.scenario.network, front.scenario.supply
    curves = evacuation_curves(front, plan)
    layout = curve_layout(front, plan, deadline)
    end, shown_deadline = layout.x.high, layout.deadline
    x = alt.X("x:Q", **_scaled(layout.x, CURVE_TITLES[0]))
    y = alt.Y("y:Q", **_scaled(layout.y, CURVE_TITLES[1]))

    names = {
        name: f"{name}: 90% in {duration(network, curve.time_for(0.9))}, "
        f"all in {duration(network, curve.time_for(1))}"
        for name, curve in curves.items()
    }
    corners, marks = [], []
    for name, curve in reversed(curves.items()):
        line = {"case": names[name], "width": 3.5 if name == THIS_PLAN else 2}
        corners += [line | {"x": at, "y": curve.safe_by(at)} for at in (*curve.times, end)]
        for at in (curve.time_for(0.9), curve.time_for(1), *([shown_deadline] if shown_deadline else [])):
            safe = curve.safe_by(at)
            text = {"name": name, "time": duration(network, at), "safe": number(safe, 0)}
            marks.append(line | text | {"x": at, "y": safe})

    legend = alt.Legend(title=None, orient="bottom", direction="vertical", labelLimit=0, symbolType="stroke")
    cases, inks = list(names.values()), curve_colours(colours)
    colour = alt.Scale(domain=cases, range=[inks[name] for name in names])
    dash = alt.Scale(domain=cases, range=[DASHES[name] for name in names])
    lines = alt.Chart(pd.DataFrame(corners)).mark_line()
    dots = alt.Chart(pd.DataFrame(marks)).mark_circle(size=60, opacity=1)
    tooltip = [
        alt.Tooltip("name:N", title="Case"),
        alt.Tooltip("time:N", title="Time"),
        alt.Tooltip("safe:N", title="Vehicles safe"),
    ]
    ninety = alt.Chart(pd.DataFrame({"y": [0.9 * supply]})).encode(y)
    layers = [
        ninety.mark_rule(color=colours.muted, opacity=0.5),
        ninety.mark_text(text="90%", x=4, dy=7, align="left", color=colours.muted),
        lines.encode(
            x,
            y,
            alt.Stroke("case:N", scale=colour, legend=legend),
            alt.StrokeDash("case:N", scale=dash, legend=legend),
            alt.StrokeWidth("width:Q", scale=None),
        ),
        dots.encode(x, y, alt.Fill("case:N", scale=colour, legend=None), tooltip=tooltip),
    ]
    if shown_deadline is not None:
        rule = alt.Chart(pd.DataFrame({"x": [shown_deadline]})).encode(x)
        layers += [
            rule.mark_rule(color=colours.text, strokeWidth=1.5),
            rule.mark_text(text="Deadline", y=-7, color=colours.text, fontWeight="bold"),
        ]
    return _styled(layers, colours, height)


def _scaled(axis: Axis, title: str) -> dict[str, Any]:
    values = list(axis.ticks)
    label = f"{json.dumps(list(axis.ticks.values()))}[indexof({json.dumps(values)}, datum.value)]"
    return {
        "scale": alt.Scale(domain=[axis.low, axis.high], nice=False, zero=False),
        "axis": alt.Axis(title=title, values=values, labelExpr=label, labelFlush=False),
    }


def _baseline(line: Baseline, y: alt.Y, colour: str, dash: list[int]) -> list[alt.Chart]:
    chart = alt.Chart(pd.DataFrame({"y": [line.height]})).encode(y)
    # The front falls from top left to bottom right, which leaves the other two corners free.
    place: dict[str, Any] = {"x": 6, "align": "left", "dy": 17}
    if line.label_above:
        place = {"x": "width", "align": "right", "dy": -9}
    return [
        chart.mark_rule(color=colour, strokeDash=dash, strokeWidth=1.5),
        chart.mark_text(text=line.label, color=colour, fontSize=12, **place),
    ]


def _styled(layers: list[alt.Chart], colours: Palette, height: int) -> alt.LayerChart:
    return alt.LayerChart(
        layer=layers,
        width="container",
        height=height,
        autosize={"type": "fit", "contains": "padding"},
        background="transparent",
        padding={"left": 2, "right": 8, "top": 6, "bottom": 2},
        config={
            "view": {"stroke": None},
            "legend": {
                "labelColor": colours.text,
                "labelFontSize": 12,
                "symbolSize": 500,
                "padding": 0,
                "rowPadding": 0,
                "offset": 8,
            },
            "axis": {
                "labelColor": colours.muted,
                "titleColor": colours.muted,
                "gridColor": colours.grid,
                "domainColor": colours.road,
                "tickColor": colours.road,
                "labelFontSize": 11,
                "titleFontSize": 12,
                "titleFontWeight": "normal",
                "titlePadding": 6,
                "labelPadding": 4,
            },
        },
    )
