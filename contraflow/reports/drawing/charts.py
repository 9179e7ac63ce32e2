"""Each chart's one design, in Altair. The page shows them as they are, and the report through `chart_svg`."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import Any

import altair as alt

from ...model import Front, Network, Plan
from ..curves import (
    FULL_CONTRAFLOW,
    NO_CONTRAFLOW,
    READY,
    THIS_PLAN,
    Curve,
    evacuation_curves,
    ready_curve,
)
from ..posts import post_count
from ..versions import as_shown, is_version, optimum_of
from ..words import count, duration, durations, number
from .axes import (
    CURVE_TITLES,
    POSTS_TITLES,
    SCATTER_TITLES,
    ScatterLayout,
    curve_layout,
    number_axis,
    posts_layout,
    scatter_layout,
    time_axis,
)
from .chart_parts import baseline, encodings, rows, styled
from .palette import DASHES, Palette, curve_colours, palette

SELECTION = "pick"
"""The selection of the scatter and the posts chart. A click sets it to [{"plan": index into the plans}]."""
CHOSEN = "chosen"
"""Their parameter that holds the index of the highlighted plan."""

_IS_CHOSEN = f"datum.plan === {CHOSEN}"
_ABOVE_RIGHT: dict[str, Any] = {"align": "left", "dx": 10, "dy": -10}
_BELOW_LEFT: dict[str, Any] = {"align": "right", "dx": -9, "dy": 13}
_legend = partial(alt.Legend, title=None, orient="bottom", labelLimit=0, symbolType="stroke")


def pareto_chart(
    front: Front, chosen: int | None, shown: Plan | None = None, *, dark: bool = False, height: int = 230
) -> alt.LayerChart:
    """Saved path length against quickest time. `chosen` indexes `front.plans`.

    `shown` may be a version of one of them, which is then drawn at the version's time.
    """
    colours, network, plans = palette(dark), front.scenario.network, as_shown(front, shown)
    layout = scatter_layout(front, [(plan.path_length, plan.quickest_time) for plan in plans])
    x, y = encodings(layout.x, layout.y, SCATTER_TITLES)
    drives = durations(network, [plan.path_length for plan in plans])
    times = durations(network, [plan.quickest_time for plan in plans])
    table = rows(
        {"plan": at, "number": at + 1, "drive": drives[at], "time": times[at]} | _point(plan)
        for at, plan in enumerate(plans)
    ).encode(x, y)

    layers = front_backdrop(front, layout, (x, y), colours)
    if shown is not None and is_version(front, shown):
        layers += _optimum_of_version(optimum_of(front, shown), shown, layout, (x, y), colours)
    titles = {"number": "Plan", "drive": "Responders' drive", "time": "Everyone out"}
    layers.append(_clickable(table, colours, 300 if layout.numbered else 70, titles))
    digits = table.mark_text(fontSize=11, fontWeight="bold", dy=0.5, aria=False, tooltip=None).encode(
        text="number:Q",
        color=alt.condition(_IS_CHOSEN, alt.value(colours.background), alt.value(colours.text)),
    )
    layers.append(digits if layout.numbered else digits.transform_filter(_IS_CHOSEN))
    return _with_choice(styled(layers, colours, height), chosen)


def front_backdrop(
    front: Front, layout: ScatterLayout, axes: tuple[alt.X, alt.Y], colours: Palette
) -> list[alt.Chart]:
    """The scatter without its points: both baselines, and the steps of the front."""
    x, y = axes
    layers = baseline(layout.full_contraflow, y, colours.full_contraflow, DASHES[FULL_CONTRAFLOW])
    if layout.no_contraflow:
        layers += baseline(layout.no_contraflow, y, colours.no_contraflow, DASHES[NO_CONTRAFLOW])
    if layout.scale_break:
        sign = rows([{"y": layout.scale_break}]).encode(y)
        layers.append(sign.mark_text(text="≈", x=0, fontSize=20, color=colours.muted, aria=False))
    return [*layers, _steps(rows(map(_point, front.plans)).encode(x, y), colours)]


def posts_chart(
    front: Front, plans: Sequence[Plan], chosen: int | None, *, dark: bool = False, height: int = 230
) -> alt.LayerChart:
    """Time against posts, for versions of one plan in any order. `chosen` indexes `plans`."""
    colours, scenario = palette(dark), front.scenario
    needed, times = [post_count(scenario, plan) for plan in plans], [plan.quickest_time for plan in plans]
    across, up, no_contraflow = posts_layout(front, needed, times)
    x, y = encodings(across, up, POSTS_TITLES)
    table = rows(
        {"plan": at, "x": posts, "y": time, "time": text, "label": f"{count(posts, 'post')}: {text}"}
        for at, (posts, time, text) in enumerate(
            zip(needed, times, durations(scenario.network, times), strict=True)
        )
    ).encode(x, y)
    ordered = sorted(zip(needed, times, strict=True))
    best = accumulate((time for _, time in ordered), min)
    line = rows({"x": posts, "y": time} for (posts, _), time in zip(ordered, best, strict=True)).encode(x, y)

    layers = baseline(no_contraflow, y, colours.no_contraflow, DASHES[NO_CONTRAFLOW]) if no_contraflow else []
    layers += [_steps(line, colours), _clickable(table, colours, 70, {"x": "Posts", "time": "Everyone out"})]
    # Below and to the left of the curve there is always room, unless that is off the chart.
    is_early = f"datum.x < {across.at(0.3)}"
    for side, place in ((is_early, _ABOVE_RIGHT), (f"!({is_early})", _BELOW_LEFT)):
        label = table.mark_text(fontWeight="bold", color=colours.text, aria=False, **place)
        layers.append(label.encode(text="label:N").transform_filter(f"{_IS_CHOSEN} && {side}"))
    return _with_choice(styled(layers, colours, height), chosen)


def curve_chart(
    front: Front, plan: Plan, deadline: float | None = None, *, dark: bool = False, height: int = 300
) -> alt.LayerChart:
    """Vehicles safe over time for the plan and both baselines, beside those that are ready to leave."""
    colours, scenario, network = palette(dark), front.scenario, front.scenario.network
    curves, layout = evacuation_curves(front, plan), curve_layout(front, plan, deadline)
    if ready := ready_curve(scenario):
        curves[READY] = ready
    x, y = encodings(layout.x, layout.y, CURVE_TITLES)

    names = {
        name: f"{name}: 90% in {duration(network, curve.time_for(0.9))}, "
        f"all in {duration(network, curve.time_for(1))}"
        for name, curve in curves.items()
    }
    corners, marks = [], []
    for name, curve in reversed(curves.items()):
        line = {"case": names[name], "width": 3.5 if name == THIS_PLAN else 2}
        corners += [line | corner for corner in _corners(curve, layout.x.high)]
        for at in (curve.time_for(0.9), curve.time_for(1), *([layout.deadline] if layout.deadline else [])):
            safe = curve.safe_by(at)
            text = {"name": name, "time": duration(network, at), "safe": number(safe, 0)}
            marks.append(line | text | {"x": at, "y": safe})

    cases, inks, legend = list(names.values()), curve_colours(colours), _legend(direction="vertical")
    colour = alt.Scale(domain=cases, range=[inks[name] for name in names])
    dash = alt.Scale(domain=cases, range=[DASHES[name] for name in names])
    tooltip = _tooltip({"name": "Case", "time": "Time", "safe": "Vehicles"})
    lines, dots = rows(corners).mark_line(), rows(marks).mark_circle(size=60, opacity=1)
    ninety = rows([{"y": 0.9 * scenario.to_evacuate}]).encode(y)
    layers = [
        ninety.mark_rule(color=colours.muted, opacity=0.5),
        ninety.mark_text(text="90%", x=4, dy=8, align="left", color=colours.muted),
        lines.encode(
            x,
            y,
            alt.Stroke("case:N", scale=colour, legend=legend),
            alt.StrokeDash("case:N", scale=dash, legend=legend),
            alt.StrokeWidth("width:Q", scale=None),
        ),
        dots.encode(x, y, alt.Fill("case:N", scale=colour, legend=None), tooltip=tooltip),
    ]
    if layout.deadline is not None:
        rule = rows([{"x": layout.deadline}]).encode(x)
        layers += [
            rule.mark_rule(color=colours.text, strokeWidth=1.5),
            rule.mark_text(text="Deadline", y=-7, color=colours.text, fontWeight="bold"),
        ]
    return styled(layers, colours, height)


def comparison_chart(
    network: Network, curves: Mapping[str, Curve], *, dark: bool = False, height: int = 260
) -> alt.LayerChart:
    """Up to four scenarios' curves, by name. The network gives the unit of time."""
    colours, names = palette(dark), list(curves)
    across = time_axis(network, 0, 1.04 * max(curve.times[-1] for curve in curves.values()), most=4)
    up = number_axis(0, 1.08 * max(curve.safe[-1] for curve in curves.values()), most=6)
    inks = [colours.flow, colours.reversed, colours.safe, colours.danger]
    dashes, legend = [[1, 0], [8, 4], [2, 3], [10, 3, 2, 3]], _legend(direction="vertical")
    lines = rows({"case": name} | corner for name in names for corner in _corners(curves[name], across.high))
    lines = lines.mark_line(strokeWidth=2.5).encode(
        *encodings(across, up, CURVE_TITLES),
        alt.Stroke("case:N", scale=alt.Scale(domain=names, range=inks), legend=legend),
        alt.StrokeDash("case:N", scale=alt.Scale(domain=names, range=dashes), legend=legend),
    )
    return styled([lines], colours, height)


def _point(plan: Plan) -> dict[str, float]:
    return {"x": float(plan.path_length), "y": float(plan.quickest_time)}


def _corners(curve: Curve, end: float) -> list[dict[str, float]]:
    thin = curve.thinned()
    corners = [*zip(thin.times.tolist(), thin.safe.tolist(), strict=True), (end, float(curve.safe[-1]))]
    return [{"x": time, "y": safe} for time, safe in corners]


def _optimum_of_version(
    optimum: Plan, version: Plan, layout: ScatterLayout, axes: tuple[alt.X, alt.Y], colours: Palette
) -> list[alt.Chart]:
    """A small mark where the plan would be at its best, tied to where it is."""
    if version.quickest_time - optimum.quickest_time < 0.08 * (layout.y.high - layout.y.low):
        return []
    mark, tie = rows([_point(optimum)]).encode(*axes), rows(map(_point, (optimum, version))).encode(*axes)
    place = _ABOVE_RIGHT if optimum.path_length < layout.x.at(0.7) else _BELOW_LEFT
    return [
        tie.mark_line(color=colours.plan, strokeDash=[2, 2], strokeWidth=1.2, aria=False),
        mark.mark_point(shape="diamond", filled=True, color=colours.plan, size=50, opacity=1, aria=False),
        mark.mark_text(text="pure optimum", color=colours.muted, fontSize=11, **place),
    ]


def _steps(points: alt.Chart, colours: Palette) -> alt.Chart:
    return points.mark_line(interpolate="step-after", color=colours.plan, opacity=0.4, aria=False)


def _clickable(table: alt.Chart, colours: Palette, size: int, titles: Mapping[str, str]) -> alt.Chart:
    points = table.mark_point(filled=True, opacity=1, stroke=colours.plan, strokeWidth=2, cursor="pointer")
    return points.encode(
        fill=alt.condition(_IS_CHOSEN, alt.value(colours.chosen), alt.value(colours.background)),
        size=alt.condition(_IS_CHOSEN, alt.value(max(size + 140, 260)), alt.value(size)),
        tooltip=_tooltip(titles),
    ).add_params(alt.selection_point(SELECTION, fields=["plan"], toggle=False))


def _tooltip(titles: Mapping[str, str]) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{field}:N", title=title) for field, title in titles.items()]


def _with_choice(chart: alt.LayerChart, chosen: int | None) -> alt.LayerChart:
    return chart.add_params(alt.param(CHOSEN, -1 if chosen is None else int(chosen)))
