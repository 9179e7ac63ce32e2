"""The lesson's charts, in Vega-Lite. The scatter is the dashboard's, with every path on it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..model import Flow, Front, Plan, Scenario
from ..reports.drawing.axes import Axis, ScatterLayout, number_axis, scatter_layout, time_axis
from ..reports.drawing.chart_parts import Spec, layer, named, positions, styled, tooltip
from ..reports.drawing.charts import SELECTION, front_backdrop
from ..reports.drawing.palette import Palette
from ..reports.words import duration, number
from .sweep import Sweep

# Large enough for a projector.
_TEXT_SIZE = 15
_DOT_SIZE = 400
_SCHEDULE_SLICES = 120


@dataclass(frozen=True)
class Dot:
    length: float
    time: float
    style: str
    """One of "front", "dominated", "unknown" and "dropped"."""
    name: str = ""
    number: str = ""
    """Written inside it."""
    pick: int | None = None
    """What a click on it chooses."""
    chosen: bool = False


def scatter(
    front: Front,
    dots: Sequence[Dot],
    colours: Palette,
    *,
    height: int = 250,
    found: Sequence[Plan] | None = None,
    epsilon: float | None = None,
    chord: tuple[Plan, Plan] | None = None,
) -> Spec:
    """Length against time. The steps join the plans `found` so far, and a straight line those of `chord`."""
    layout = _clear_of(scatter_layout(front, [(dot.length, dot.time) for dot in dots]), dots)
    network = front.scenario.network
    across = time_axis(network, layout.x.low, layout.x.high, 4 if network.road_units else 8)
    axes = positions(across, layout.y, ("Length of the saved path, ψ₁", "Quickest time, ψ₂"))
    layers = front_backdrop(
        front if found is None else replace(front, plans=tuple(found)), layout, axes, colours
    )
    if epsilon is not None:
        words = f"ε = {duration(network, epsilon, precise=True)}"
        layers += _limit(layout.x, axes, epsilon, words, colours)
    if chord:
        ends = [{"x": plan.path_length, "y": plan.quickest_time} for plan in chord]
        layers.append(layer(ends, "line", axes, color=colours.danger, strokeWidth=2, aria=False))

    rows, more = _dot_rows(front, dots, colours), {}
    look: Spec = {channel: named(channel, scale=None) for channel in ("fill", "stroke")}
    look |= {
        "size": {"field": "size", "type": "quantitative", "scale": None},
        "description": named("name"),
        "tooltip": tooltip({"name": "Path", "length": "Length", "time": "Time"}),
    }
    points: Spec = layer(rows, "point", axes | look, opacity=1, strokeWidth=2) | {"name": "dots"}
    if any(dot.pick is not None for dot in dots):
        points["mark"]["cursor"] = "pointer"
        select = {"type": "point", "fields": ["pick"], "toggle": False}
        more = {"params": [{"name": SELECTION, "select": select, "views": ["dots"]}]}
    quiet: Spec = {"aria": False, "tooltip": None}
    bold: Spec = quiet | {"fontWeight": "bold"}
    layers += [
        layer(
            rows,
            "point",
            axes,
            only="datum.chosen",
            size=2.3 * _DOT_SIZE,
            color=colours.text,
            opacity=1,
            **quiet,
        ),
        points,
        layer(
            rows,
            "text",
            axes | {"text": named("number"), "color": named("ink", scale=None)},
            fontSize=13,
            dy=1,
            **bold,
        ),
        layer(rows, "text", axes | {"text": named("label")}, color=colours.reversed, dy=-20, **bold),
    ]
    return styled(layers, colours, height, _TEXT_SIZE, **more)


def _clear_of(layout: ScatterLayout, dots: Sequence[Dot]) -> ScatterLayout:
    """Dominated paths lie in the top right corner, where the dashboard names the no-contraflow line."""
    line, band = layout.no_contraflow, 0.16 * (layout.y.high - layout.y.low)
    if line is None or abs(line.height - layout.full_contraflow.height) < band:
        return layout
    if any(dot.length > layout.x.at(0.6) and -0.3 < (dot.time - line.height) / band < 1 for dot in dots):
        return replace(layout, no_contraflow=replace(line, label_above=False))
    return layout


def _dot_rows(front: Front, dots: Sequence[Dot], colours: Palette) -> list[Spec]:
    """Paths with the same point share one dot. The chosen one is drawn last."""
    network, rows = front.scenario.network, []
    shared: dict[tuple[float, float], list[Dot]] = defaultdict(list)
    for dot in sorted(dots, key=lambda dot: (not dot.chosen, dot.style != "front", dot.style == "unknown")):
        shared[dot.length, dot.time].append(dot)
    for (length, time), (dot, *others) in reversed(shared.items()):
        on_front = dot.style == "front"
        edge = {"front": colours.plan, "dropped": colours.reversed, "unknown": colours.road}
        rows.append(
            {
                "x": length,
                "y": time,
                "length": duration(network, length),
                "time": duration(network, time),
                "name": ", ".join(each.name for each in (dot, *others) if each.name) or "not found",
                "number": dot.number,
                "label": "dropped" * (dot.style == "dropped"),
                "pick": dot.pick,
                "chosen": dot.chosen,
                "size": _DOT_SIZE if dot.number else 0.4 * _DOT_SIZE,
                "fill": colours.plan if on_front else colours.background,
                "stroke": edge.get(dot.style, colours.muted),
                "ink": colours.background if on_front else colours.text,
            }
        )
    return rows


def _limit(across: Axis, axes: Spec, epsilon: float, words: str, colours: Palette) -> list[Spec]:
    """ε as a wall, with all that is too long shaded."""
    edge, x = min(max(epsilon, across.low), across.high), {"x": axes["x"]}
    rows, ink = [{"x": edge, "end": across.high}], colours.danger
    if edge == across.high:
        return [_above(rows, x, f"{words} →", ink, "right")]
    return [
        layer(rows, "rect", x | {"x2": {"field": "end"}}, color=ink, opacity=0.1, aria=False),
        layer(rows, "rule", x, color=ink, strokeWidth=3, aria=False),
        _above(rows, x, words, ink),
    ]


def sweep_chart(result: Sweep, supply: float, colours: Palette) -> Spec:
    """One bar for each stretch of Q over which a path is on the front."""
    lengths = result.lengths[::-1]
    first, last = result.supplies[0], result.supplies[-1]
    round_ones = (each for each in result.supplies if f"{each:.6e}"[:8] in ("1.000000", "3.000000"))
    across = Axis(math.log(first), math.log(last), {math.log(each): _compact(each) for each in round_ones})
    axes = _by_rows(across, Axis(-0.4, max(len(lengths), 1) - 0.1, {}), "Supply Q (logarithmic)")
    bars = [
        {"x": math.log(each.low), "end": math.log(each.high), "y": lengths.index(each.length)}
        for each in result.stretches
    ]
    labels = []
    for row, length in enumerate(lengths):
        own = [stretch for stretch in result.stretches if stretch.length == length]
        ranges = " and ".join(_range(each.low, each.high, first, last) for each in own)
        names = " or ".join(dict.fromkeys(name for each in own for name in each.names))
        names = names if len(names) <= 36 else f"{names[:35]}…"
        labels.append({"x": across.low, "y": row, "text": f"{len(lengths) - row} · {names}: {ranges}"})
    now, x = [{"x": math.log(supply)}], {"x": axes["x"]}
    align = "left" if now[0]["x"] < across.at(0.1) else "right" if now[0]["x"] > across.at(0.9) else "center"
    layers = [
        layer(now, "rule", x, color=colours.danger, strokeWidth=3, opacity=0.5, aria=False),
        layer(bars, "rule", axes | {"x2": {"field": "end"}}, color=colours.plan, strokeWidth=12, aria=False),
        layer(labels, "text", axes | {"text": named("text")}, color=colours.text, align="left", dy=-16),
        _above(now, x, f"Q = {number(supply)}", colours.danger, align),
    ]
    return styled(layers, colours, 42 * len(lengths) + 80, _TEXT_SIZE)


def schedule_chart(scenario: Scenario, flow: Flow, bound: float, colours: Palette) -> Spec:
    """For each road, the rate at which vehicles enter it over time, with its reversed lanes on top."""
    assert flow.schedule is not None
    network, moves = scenario.network, flow.schedule.moves
    edges = np.linspace(0, flow.horizon, _SCHEDULE_SLICES + 1)
    entered = np.clip((edges[:, None] - moves.start) / (moves.end - moves.start), 0, 1) * abs(moves.vehicles)
    rates = np.diff(entered, axis=0) / edges[1]
    roads: dict[str, np.ndarray] = defaultdict(lambda: np.zeros((2, _SCHEDULE_SLICES)))
    for batch, (arc, vehicles) in enumerate(zip(moves.place.tolist(), moves.vehicles.tolist(), strict=True)):
        ends = [network.nodes[network.tail[arc]], network.nodes[network.head[arc]]]
        roads["→".join(ends if vehicles > 0 else ends[::-1])][int(vehicles < 0)] += rates[:, batch]
    scale, ticks, rows = 0.75 / max(each.sum(axis=0).max() for each in roads.values()), {}, []
    for row, (road, (own, other)) in enumerate(reversed(roads.items())):
        ticks[float(row)] = road
        levels = pairwise(row + scale * each for each in (0 * own, own, own + other))
        for ink, (low, high) in zip((colours.flow, colours.reversed), levels, strict=True):
            corners = zip(edges.tolist(), [*low.tolist(), row], [*high.tolist(), row], strict=True)
            rows += [{"x": x, "y": y, "top": top, "ink": ink, "road": road} for x, y, top in corners]
    across = number_axis(0, 1.04 * flow.horizon, most=8)
    axes = _by_rows(across, Axis(0, len(roads), ticks), "Time at which vehicles enter the road")
    bands = {"y2": {"field": "top"}, "color": named("ink", scale=None), "detail": named("road")}
    end, x = [{"x": bound}], {"x": axes["x"]}
    layers = [
        layer(rows, "area", axes | bands, interpolate="step-after", aria=False),
        layer(end, "rule", x, color=colours.danger, strokeWidth=3, aria=False),
        _above(end, x, f"Bound: {number(bound)}", colours.danger, "right"),
    ]
    return styled(layers, colours, 235, _TEXT_SIZE)


def _by_rows(across: Axis, rows: Axis, title: str) -> Spec:
    axes = positions(across, rows, (title, ""))
    axes["y"]["axis"] |= {"domain": False, "ticks": False, "labelBaseline": "bottom"}
    return axes


def _above(rows: Sequence[Spec], x: Spec, words: str, ink: str, align: str = "center") -> Spec:
    return layer(rows, "text", x, text=words, y=-9, align=align, color=ink, fontWeight="bold")


def _compact(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{letter}"
    return f"{value:g}"


def _range(low: float, high: float, first: float, last: float) -> str:
    start, end = (number(float(f"{value:.3g}")) for value in (low, high))
    if low == first:
        return "throughout" if high == last else f"up to Q ≈ {end}"
    return f"from Q ≈ {start}" + f" to {end}" * (high != last)
