"""Each chart's one design, in Vega-Lite. The page shows them as they are, the report through `chart_svg`."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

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
from .chart_parts import Rows, Spec, baseline, layer, line_styles, named, positions, styled, tooltip
from .palette import DASHES, Palette, curve_colours, palette

SELECTION = "pick"
"""The selection of the scatter and the posts chart. A click sets it to [{"plan": index into the plans}]."""
CHOSEN = "chosen"
"""Their parameter that holds the index of the highlighted plan."""

_IS_CHOSEN = f"datum.plan === {CHOSEN}"
_ABOVE_RIGHT: Spec = {"align": "left", "dx": 10, "dy": -10}
_BELOW_LEFT: Spec = {"align": "right", "dx": -9, "dy": 13}
_POINTS = "points"


def pareto_chart(
    front: Front, chosen: int | None, shown: Plan | None = None, *, dark: bool = False, height: int = 230
) -> Spec:
    """Saved path length against quickest time. `chosen` indexes `front.plans`.

    `shown` may be a version of one of them, which is then drawn at the version's time.
    """
    colours, network, plans = palette(dark), front.scenario.network, as_shown(front, shown)
    layout = scatter_layout(front, [(plan.path_length, plan.quickest_time) for plan in plans])
    axes = positions(layout.x, layout.y, SCATTER_TITLES)
    drives = durations(network, [plan.path_length for plan in plans])
    times = durations(network, [plan.quickest_time for plan in plans])
    rows = [
        {"plan": at, "number": at + 1, "drive": drives[at], "time": times[at], **_point(plan)}
        for at, plan in enumerate(plans)
    ]

    layers = front_backdrop(front, layout, axes, colours)
    if shown is not None and is_version(front, shown):
        layers += _optimum_of_version(optimum_of(front, shown), shown, layout, axes, colours)
    titles = {"number": "Plan", "drive": "Responders' drive", "time": "Everyone out"}
    digits = axes | {"text": named("number"), "color": _if_chosen(colours.background, colours.text)}
    look: Spec = {"fontSize": 11, "fontWeight": "bold", "dy": 0.5, "aria": False, "tooltip": None}
    layers += [
        _clickable(rows, axes, colours, 300 if layout.numbered else 70, titles),
        layer(rows, "text", digits, only="" if layout.numbered else _IS_CHOSEN, **look),
    ]
    return styled(layers, colours, height, params=_choice(chosen))


def front_backdrop(front: Front, layout: ScatterLayout, axes: Spec, colours: Palette) -> list[Spec]:
    """The scatter without its points: both baselines, and the steps of the front."""
    layers = baseline(layout.full_contraflow, axes, colours.full_contraflow, DASHES[FULL_CONTRAFLOW])
    if layout.no_contraflow:
        layers += baseline(layout.no_contraflow, axes, colours.no_contraflow, DASHES[NO_CONTRAFLOW])
    if layout.scale_break:
        sign: Spec = {"text": "≈", "x": 0, "fontSize": 20, "color": colours.muted, "aria": False}
        layers.append(layer([{"y": layout.scale_break}], "text", {"y": axes["y"]}, **sign))
    return [*layers, _steps([_point(plan) for plan in front.plans], axes, colours)]


def posts_chart(
    front: Front, plans: Sequence[Plan], chosen: int | None, *, dark: bool = False, height: int = 230
) -> Spec:
    """Time against posts, for versions of one plan in any order. `chosen` indexes `plans`."""
    colours, scenario = palette(dark), front.scenario
    needed, times = [post_count(scenario, plan) for plan in plans], [plan.quickest_time for plan in plans]
    across, up, no_contraflow = posts_layout(front, needed, times)
    axes, network = positions(across, up, POSTS_TITLES), scenario.network
    rows = [
        {
            "plan": at,
            "x": posts,
            "y": time,
            "time": text,
            "label": f"{count(posts, 'post')}: {duration(network, time)}",
        }
        for at, (posts, time, text) in enumerate(zip(needed, times, durations(network, times), strict=True))
    ]
    ordered = sorted(zip(needed, times, strict=True))
    best = accumulate((time for _, time in ordered), min)
    steps = [{"x": posts, "y": time} for (posts, _), time in zip(ordered, best, strict=True)]

    layers = (
        baseline(no_contraflow, axes, colours.no_contraflow, DASHES[NO_CONTRAFLOW]) if no_contraflow else []
    )
    titles = {"x": "Posts", "time": "Everyone out"}
    layers += [_steps(steps, axes, colours), _clickable(rows, axes, colours, 70, titles)]
    # Below and to the left of the curve there is always room, unless that is off the chart.
    is_early, labelled = f"datum.x < {across.at(0.3)}", axes | {"text": named("label")}
    for side, place in ((is_early, _ABOVE_RIGHT), (f"!({is_early})", _BELOW_LEFT)):
        look = place | {"fontWeight": "bold", "color": colours.text, "aria": False}
        # A rim in the page's colour keeps it legible where a line runs behind it.
        rim = look | {"stroke": colours.background, "strokeWidth": 5, "strokeJoin": "round"}
        layers += [
            layer(rows, "text", labelled, only=f"{_IS_CHOSEN} && {side}", **each) for each in (rim, look)
        ]
    return styled(layers, colours, height, params=_choice(chosen))


def curve_chart(
    front: Front, plan: Plan, deadline: float | None = None, *, dark: bool = False, height: int = 300
) -> Spec:
    """Vehicles safe over time for the plan and both baselines, beside those that are ready to leave."""
    colours, scenario, network = palette(dark), front.scenario, front.scenario.network
    curves, layout = evacuation_curves(front, plan), curve_layout(front, plan, deadline)
    if ready := ready_curve(scenario):
        curves[READY] = ready
    axes, inks = positions(layout.x, layout.y, CURVE_TITLES), curve_colours(colours)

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

    styles = line_styles([*names.values()], (inks[name] for name in names), (DASHES[name] for name in names))
    widths = {"strokeWidth": {"field": "width", "type": "quantitative", "scale": None}}
    dots = {
        "fill": styles["stroke"] | {"legend": None},
        "tooltip": tooltip({"name": "Case", "time": "Time", "safe": "Vehicles"}),
    }
    ninety, up, across = [{"y": 0.9 * scenario.to_evacuate}], {"y": axes["y"]}, {"x": axes["x"]}
    layers = [
        layer(ninety, "rule", up, color=colours.muted, opacity=0.5),
        layer(ninety, "text", up, text="90%", x=4, dy=8, align="left", color=colours.muted),
        layer(corners, "line", axes | styles | widths),
        layer(marks, "circle", axes | dots, size=60, opacity=1),
    ]
    if layout.deadline is not None:
        rule = [{"x": layout.deadline}]
        layers += [
            layer(rule, "rule", across, color=colours.text, strokeWidth=1.5),
            layer(rule, "text", across, text="Deadline", y=-7, color=colours.text, fontWeight="bold"),
        ]
    return styled(layers, colours, height)


def comparison_chart(
    network: Network, curves: Mapping[str, Curve], *, dark: bool = False, height: int = 260
) -> Spec:
    """Up to four scenarios' curves, by name. The network gives the unit of time."""
    colours = palette(dark)
    across = time_axis(network, 0, 1.04 * max(curve.times[-1] for curve in curves.values()), most=4)
    up = number_axis(0, 1.08 * max(curve.safe[-1] for curve in curves.values()), most=6)
    inks = [colours.flow, colours.reversed, colours.safe, colours.danger]
    styles = line_styles(list(curves), inks, [[1, 0], [8, 4], [2, 3], [10, 3, 2, 3]])
    rows = [{"case": name, **corner} for name in curves for corner in _corners(curves[name], across.high)]
    lines = layer(rows, "line", positions(across, up, CURVE_TITLES) | styles, strokeWidth=2.5)
    return styled([lines], colours, height)


def _point(plan: Plan) -> Spec:
    return {"x": float(plan.path_length), "y": float(plan.quickest_time)}


def _corners(curve: Curve, end: float) -> list[Spec]:
    thin = curve.thinned()
    corners = [*zip(thin.times.tolist(), thin.safe.tolist(), strict=True), (end, float(curve.safe[-1]))]
    return [{"x": time, "y": safe} for time, safe in corners]


def _optimum_of_version(
    optimum: Plan, version: Plan, layout: ScatterLayout, axes: Spec, colours: Palette
) -> list[Spec]:
    """A small mark where the plan would be at its best, tied to where it is."""
    if version.quickest_time - optimum.quickest_time < 0.08 * (layout.y.high - layout.y.low):
        return []
    mark, ink = [_point(optimum)], colours.plan
    place = _ABOVE_RIGHT if optimum.path_length < layout.x.at(0.7) else _BELOW_LEFT
    return [
        layer(
            [*mark, _point(version)], "line", axes, color=ink, strokeDash=[2, 2], strokeWidth=1.2, aria=False
        ),
        layer(mark, "point", axes, shape="diamond", filled=True, color=ink, size=50, opacity=1, aria=False),
        layer(mark, "text", axes, text="pure optimum", color=colours.muted, fontSize=11, **place),
    ]


def _steps(rows: Rows, axes: Spec, colours: Palette) -> Spec:
    return layer(rows, "line", axes, interpolate="step-after", color=colours.plan, opacity=0.4, aria=False)


def _clickable(rows: Rows, axes: Spec, colours: Palette, size: int, titles: Mapping[str, str]) -> Spec:
    encoding = axes | {
        "fill": _if_chosen(colours.chosen, colours.background),
        "size": _if_chosen(max(size + 140, 260), size),
        "tooltip": tooltip(titles),
    }
    look: Spec = {"filled": True, "opacity": 1, "stroke": colours.plan, "strokeWidth": 2, "cursor": "pointer"}
    return layer(rows, "point", encoding, **look) | {"name": _POINTS}


def _if_chosen(then: object, otherwise: object) -> Spec:
    return {"condition": {"test": _IS_CHOSEN, "value": then}, "value": otherwise}


def _choice(chosen: int | None) -> list[Spec]:
    select = {"type": "point", "fields": ["plan"], "toggle": False}
    return [
        {"name": SELECTION, "select": select, "views": [_POINTS]},
        {"name": CHOSEN, "value": -1 if chosen is None else int(chosen)},
    ]
