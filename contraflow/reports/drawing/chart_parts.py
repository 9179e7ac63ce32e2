"""What all charts share: their axes, their look, and turning one into a picture."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import altair as alt
from markupsafe import Markup

from ...model import ContraflowError
from .axes import Axis, Baseline
from .palette import Palette

# vl-convert's JavaScript engine reserves 36 GB of addresses, and ends the whole process if it may not.
_ADDRESSES_NEEDED = 64 * 2**30


def rows(values: Iterable[Mapping[str, Any]]) -> alt.Chart:
    """Inline data stays in the chart. A DataFrame would go through a hook that all threads share."""
    return alt.Chart({"values": list(values)})


def encodings(x: Axis, y: Axis, titles: tuple[str, str]) -> tuple[alt.X, alt.Y]:
    """For the fields "x" and "y"."""
    return alt.X("x:Q", **_scaled(x, titles[0])), alt.Y("y:Q", **_scaled(y, titles[1]))


def baseline(line: Baseline, y: alt.Y, colour: str, dash: list[int]) -> list[alt.Chart]:
    chart = rows([{"y": line.height}]).encode(y)
    # Plans fall from top left to bottom right, which leaves the other two corners free.
    place: dict[str, Any] = {"x": 6, "align": "left", "dy": 17}
    if line.label_above:
        place = {"x": "width", "align": "right", "dy": -9}
    return [
        chart.mark_rule(color=colour, strokeDash=dash, strokeWidth=1.5),
        chart.mark_text(text=line.label, color=colour, **place),
    ]


def styled(layers: Sequence[alt.Chart], colours: Palette, height: int, text_size: int = 12) -> alt.LayerChart:
    """The layers as one chart, which takes its width from its container."""
    return alt.LayerChart(
        layer=list(layers),
        width="container",
        height=height,
        autosize={"type": "fit", "contains": "padding"},
        background="transparent",
        padding={"left": 2, "right": 8, "top": 6, "bottom": 2},
        config={
            "view": {"stroke": None},
            "text": {"fontSize": text_size},
            "legend": {
                "labelColor": colours.text,
                "labelFontSize": text_size,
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
                "labelFontSize": text_size - 1,
                "titleFontSize": text_size,
                "titleFontWeight": "normal",
                "titlePadding": 6,
                "labelPadding": 4,
            },
        },
    )


def chart_svg(chart: alt.LayerChart, width: int = 700) -> Markup:
    """The chart as an SVG picture that needs no script. It is drawn offline."""
    if _address_limit() < _ADDRESSES_NEEDED:
        raise ContraflowError(
            "Charts cannot be drawn under this machine's limit on virtual memory (ulimit -v). "
            "Lift it to get them."
        )
    import vl_convert

    spec: dict[str, Any] = chart.to_dict(validate=False) | {"width": width}
    # vl-convert carries a font with Arial's measures, so labels get the room that they take in a browser.
    spec["config"] = spec["config"] | {"font": "Liberation Sans, Arial, Helvetica, sans-serif"}
    return Markup(vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]))


def _address_limit() -> float:
    if sys.platform == "win32":
        return float("inf")
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return float("inf") if limit == resource.RLIM_INFINITY else limit


def _scaled(axis: Axis, title: str) -> dict[str, Any]:
    values = list(axis.ticks)
    label = f"{json.dumps(list(axis.ticks.values()))}[indexof({json.dumps(values)}, datum.value)]"
    return {
        "scale": alt.Scale(type=axis.kind, domain=[axis.low, axis.high], nice=False, zero=False),
        "axis": alt.Axis(title=title, values=values, labelExpr=label, labelFlush=False),
    }
