import json
import sys
from dataclasses import replace
from xml.etree import ElementTree

import altair as alt
import pytest

from contraflow.model import ContraflowError, Departures
from contraflow.reports.curves import evacuation_curve
from contraflow.reports.drawing.axes import posts_layout, scatter_layout
from contraflow.reports.drawing.chart_parts import chart_svg
from contraflow.reports.drawing.charts import (
    SELECTION,
    comparison_chart,
    curve_chart,
    pareto_chart,
    posts_chart,
)
from contraflow.reports.drawing.palette import DARK, LIGHT
from tests.reports.town import by_hand, solved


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
    selection, chosen = pareto_chart(front, 0)["params"]
    assert (selection["name"], selection["select"]["fields"]) == (SELECTION, ["plan"])
    assert chosen == {"name": "chosen", "value": 0}


def test_a_distant_baseline_leaves_the_scale_and_says_so():
    layout = scatter_layout(front_of([(167, 7393), (326, 6596)], 14_561, 6590))
    assert layout.no_contraflow.label == "No contraflow: 4 h 3 min (off the scale)"
    assert (7393 - 6596) / (layout.y.high - layout.y.low) > 0.4
    assert max(layout.y.ticks) <= layout.scale_break


def test_the_curve_chart_names_its_times_and_the_deadline():
    front = solved()
    spec = json.dumps(curve_chart(front, front.plans[1], 1800, dark=True))
    assert "This plan: 90% in 59 min, all in 1 h 5 min" in spec
    assert "Deadline" in spec


def drawn(chart):
    """The texts and the spoken descriptions of the chart, as Vega draws it."""
    parts = list(ElementTree.fromstring(chart_svg(chart)).iter())
    return [part.text for part in parts if part.text], " ".join(part.get("aria-label", "") for part in parts)


@pytest.mark.parametrize("none", [4410, 4500, 9000, None])
def test_ten_seconds_are_no_cliff(none):
    layout = scatter_layout(front_of([(600, 4410), (610, 4400)], none, 4400))
    assert 10 / (layout.y.high - layout.y.low) < 0.03
    assert 10 / (layout.x.high - layout.x.low) < 0.15


def test_a_version_is_drawn_at_its_own_time():
    front = solved()
    version = replace(front.plans[1], flow=replace(front.plans[1].flow, horizon=9000))
    texts, spoken = drawn(pareto_chart(front, 1, version))
    assert "pure optimum" in texts
    assert "Everyone out: 2 h 30 min" in spoken
    assert "Everyone out: 1 h 5 min" not in spoken


def test_the_posts_chart_labels_the_chosen_point_and_selects_by_index():
    front = solved()
    plans = [front.plans[1], replace(front.plans[1], flow=front.no_contraflow)]
    for chosen, label in enumerate(["5 posts: 1 h 5 min", "0 posts: 2 h 5 min"]):
        shown = [text for text in drawn(posts_chart(front, plans, chosen))[0] if "posts:" in text]
        assert shown == [label, label], "its rim, and the label itself"
    assert posts_chart(front, plans, None)["params"][0]["select"]["fields"] == ["plan"]


@pytest.mark.parametrize("posts", [[], [0], [0, 2, 3], [0, 15, 240]])
def test_posts_are_counted_in_whole_numbers(posts):
    across, up, line = posts_layout(solved(), posts, [7500 - 10 * each for each in posts])
    assert all(at == int(at) and across.low <= at < across.high for at in [*across.ticks, *posts])
    assert up.low < line.height < up.high


def test_those_who_are_ready_are_drawn_beside_those_who_are_safe():
    front = by_hand({"c": 100}, [("ct", (3,), 0, 3600, 100)], departures=Departures((0, 3600), (0, 1)))
    assert "Ready to leave: 90% in 54 min, all in 1 h" in drawn(curve_chart(front, front.plans[0]))[0]


def test_the_charts_are_valid_vega_lite():
    front = solved()
    version = replace(front.plans[1], flow=front.no_contraflow)
    for chart in (
        pareto_chart(front, 1, version),
        posts_chart(front, [version], 0),
        curve_chart(front, version, 60),
    ):
        alt.LayerChart.validate(json.loads(json.dumps(chart, allow_nan=False)))


def test_a_name_stays_text_in_a_chart():
    front, name = solved(), "</svg><script>a&b"
    curve = evacuation_curve(front.scenario, front.no_contraflow)
    assert name in drawn(comparison_chart(front.scenario.network, {name: curve, "Other": curve}))[0]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
def test_a_limit_on_virtual_memory_costs_the_picture_and_not_the_process(monkeypatch):
    monkeypatch.setattr("resource.getrlimit", lambda kind: (8 * 2**30, 8 * 2**30))
    with pytest.raises(ContraflowError, match="ulimit -v"):
        chart_svg(pareto_chart(solved(), 0))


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
