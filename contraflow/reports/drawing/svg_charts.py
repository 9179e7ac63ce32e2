"""The two charts as plain SVG, so that the report needs no script to show them."""

import numpy as np
from markupsafe import Markup

from ...model import Front, Plan
from ...model.arrays import Floats
from ..curves import FULL_CONTRAFLOW, NO_CONTRAFLOW, THIS_PLAN, evacuation_curves
from .axes import CURVE_TITLES, SCATTER_TITLES, Axis, curve_layout, scatter_layout
from .palette import DASHES, LIGHT, curve_colours
from .svg import element, outline, picture, stroke, text

WIDTH, HEIGHT = 700.0, 215.0
LEFT, RIGHT, TOP, BOTTOM = 92, WIDTH - 14, 16, HEIGHT - 42


def scatter_svg(front: Front, chosen: int) -> Markup:
    layout = scatter_layout(front)
    plot = _Plot(layout.x, layout.y, SCATTER_TITLES)
    for name, line in ((FULL_CONTRAFLOW, layout.full_contraflow), (NO_CONTRAFLOW, layout.no_contraflow)):
        if line is not None:
            y = plot.y(line.height)
            x, dy, anchor = (RIGHT, -9, "end") if line.label_above else (LEFT + 6, 18, "start")
            plot.parts += [
                case_line(f"M{LEFT} {y:.1f}H{RIGHT}", name),
                text(line.label, x, y + dy, curve_colours(LIGHT)[name], anchor),
            ]
    if layout.scale_break:
        plot.parts.append(text("≈", LEFT, plot.y(layout.scale_break), LIGHT.muted, font_size=20))
    points = [(plot.x(plan.path_length), plot.y(plan.quickest_time)) for plan in front.plans]
    steps = "M{:.1f} {:.1f}".format(*points[0]) + "".join(f"H{x:.1f}V{y:.1f}" for x, y in points[1:])
    plot.parts.append(stroke(steps, LIGHT.plan, 2, opacity=0.4))
    for index, (x, y) in sorted(enumerate(points), key=lambda point: point[0] == chosen):
        fill, ink = (LIGHT.chosen, LIGHT.background) if index == chosen else (LIGHT.background, LIGHT.text)
        numbered = layout.numbered or index == chosen
        radius = 9 if numbered else 4
        plot.parts.append(
            element("circle", cx=x, cy=y, r=radius, fill=fill, stroke=LIGHT.plan, stroke_width=2)
        )
        if numbered:
            plot.parts.append(text(str(index + 1), x, y, ink, font_size=11, font_weight=700))
    return picture("The responders' drive against the evacuation time", WIDTH, HEIGHT, *plot.parts)


def curve_svg(front: Front, plan: Plan, deadline: float | None) -> Markup:
    curves, layout = evacuation_curves(front, plan), curve_layout(front, plan, deadline)
    plot = _Plot(layout.x, layout.y, CURVE_TITLES)
    ninety = plot.y(0.9 * front.scenario.supply)
    plot.parts += [
        stroke(f"M{LEFT} {ninety:.1f}H{RIGHT}", LIGHT.road, 1),
        text("90%", LEFT + 5, ninety + 9, LIGHT.muted, "start"),
    ]
    if layout.deadline is not None:
        x = plot.x(layout.deadline)
        plot.parts += [
            stroke(f"M{x:.1f} {TOP}V{BOTTOM}", LIGHT.text, 1.5),
            text("Deadline", x, TOP - 8, LIGHT.text, font_weight=700),
        ]
    for name, curve in curves.items():
        corners = [(at, curve.safe_by(at)) for at in (*curve.times, layout.x.high)]
        plot.parts.append(case_line(outline(plot.points(corners)), name))
        for x, y in plot.points([(curve.time_for(share), share * curve.safe[-1]) for share in (0.9, 1)]):
            plot.parts.append(element("circle", cx=x, cy=y, r=4, fill=curve_colours(LIGHT)[name]))
    return picture("Vehicles safe over time", WIDTH, HEIGHT, *plot.parts)


def case_line(d: str, name: str) -> Markup:
    """A line in the colour and dashes of the plan or a baseline."""
    dashes = " ".join(map(str, DASHES[name]))
    return stroke(d, curve_colours(LIGHT)[name], 3 if name == THIS_PLAN else 1.8, stroke_dasharray=dashes)


class _Plot:
    def __init__(self, x: Axis, y: Axis, titles: tuple[str, str]) -> None:
        self._x, self._y = x, y
        middle = (TOP + BOTTOM) / 2
        self.parts = [
            text(titles[0], (LEFT + RIGHT) / 2, HEIGHT - 9, LIGHT.muted),
            text(titles[1], 8, middle, LIGHT.muted, transform=f"rotate(-90 8 {middle})"),
        ]
        for value, label in x.ticks.items():
            self.parts += [
                stroke(f"M{self.x(value):.1f} {TOP}V{BOTTOM}", LIGHT.grid, 1),
                text(label, self.x(value), BOTTOM + 12, LIGHT.muted, font_size=11),
            ]
        for value, label in y.ticks.items():
            self.parts += [
                stroke(f"M{LEFT} {self.y(value):.1f}H{RIGHT}", LIGHT.grid, 1),
                text(label, LEFT - 6, self.y(value), LIGHT.muted, "end", font_size=11),
            ]
        self.parts.append(stroke(f"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}", LIGHT.road, 1))

    def x(self, value: float) -> float:
        return float(np.interp(value, (self._x.low, self._x.high), (LEFT, RIGHT)))

    def y(self, value: float) -> float:
        return float(np.interp(value, (self._y.low, self._y.high), (BOTTOM, TOP)))

    def points(self, values: list[tuple[float, float]]) -> Floats:
        return np.array([(self.x(x), self.y(y)) for x, y in values])
