import json
from dataclasses import replace

import pytest

from contraflow.reports.drawing.axes import scatter_layout
from contraflow.reports.drawing.charts import SELECTION, curve_chart, pareto_chart
from contraflow.reports.drawing.palette import DARK, LIGHT
from tests.reports.town import solved


def front_of(points, none, full):
    front = solved()

    def flow(time):
        return time and replace(front.full_contraflow, horizon=time)

    plans = tuple(replace(front.plans[0], path_length=length, flow=flow(time)) for length, time in points)
    return replace(front, plans=plans, no_contraflow=flow(none), full_contraflow=flow(full))


@pytest.mark.parametrize(
    ("points", "none", "full"),
    [
        ([(100, 5000)], 5000, 5000),
        ([(0, 5000)], None, 5000),
        ([(160, 9153), (188, 7686)], 8500, 7500),
        ([(167, 7393), (297, 6956), (326, 6596)], 145_610, 6590),
        ([(600 + 9 * step, 7000 + 3000 / (step + 1)) for step in range(30)], 11_000, 7000),
    ],
)
def test_the_scatter_shows_every_plan_and_both_lines(points, none, full):
    front = front_of(points, none, full)
    layout = scatter_layout(front)
    assert all(layout.x.low <= x < layout.x.high and layout.y.low < y < layout.y.high for x, y in points)
    for line in filter(None, (layout.no_contraflow, layout.full_contraflow)):
        assert layout.y.low < line.height < layout.y.high
    for axis in (layout.x, layout.y):
        assert 1 <= len(set(axis.ticks.values())) == len(axis.ticks) <= 6
    selection, chosen = pareto_chart(front, 0).to_dict()["params"]
    assert (selection["name"], selection["select"]["fields"]) == (SELECTION, ["plan"])
    assert chosen == {"name": "chosen", "value": 0}


def test_a_distant_baseline_leaves_the_scale_and_says_so():
    layout = scatter_layout(front_of([(167, 7393), (326, 6596)], 14_561, 6590))
    assert layout.no_contraflow.label == "No contraflow: 4 h 3 min (off the scale)"
    assert (7393 - 6596) / (layout.y.high - layout.y.low) > 0.4
    assert max(layout.y.ticks) <= layout.scale_break


def test_the_curve_chart_names_its_times_and_the_deadline():
    front = solved()
    spec = json.dumps(curve_chart(front, front.plans[1], 1800, dark=True).to_dict())
    assert "This plan: 90% in 59 min, all in 1 h 5 min" in spec
    assert "Deadline" in spec


def contrast(one, other):
    def luminance(colour):
        channels = (int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5))
        linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
        return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))

    low, high = sorted(map(luminance, (one, other)))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_the_palette_meets_wcag_contrast(colours):
    for text in (colours.text, colours.muted, colours.no_contraflow, colours.full_contraflow):
        assert contrast(text, colours.background) >= 4.5
    for mark in (colours.flow, colours.reversed, colours.danger, colours.safe):
        assert contrast(mark, colours.background) >= 3
    assert contrast(colours.saved_path, colours.casing) >= 7
