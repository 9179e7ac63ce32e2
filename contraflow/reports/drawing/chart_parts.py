"""What all charts share: their axes, their look, and turning one into a picture.

Charts are written as plain Vega-Lite. Building the same through Altair took most of a click's time.
"""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from ...model import ContraflowError
from .axes import Axis, Baseline
from .palette import Palette

# vl-convert's JavaScript engine reserves 36 GB of addresses, and ends the whole process if it may not.
_ADDRESSES_NEEDED = 64 * 2**30


Spec = dict[str, Any]
Rows = Sequence[Mapping[str, Any]]


def layer(rows: Rows, mark: str, encoding: Spec, *, only: str = "", **look: Any) -> Spec:
    """One mark for each row, or `only` for those of which this expression is true."""
    spec: Spec = {"data": {"values": list(rows)}, "mark": {"type": mark, **look}, "encoding": encoding}
    return spec | {"transform": [{"filter": only}]} if only else spec


def positions(x: Axis, y: Axis, titles: tuple[str, str]) -> Spec:
    """The encoding of the fields "x" and "y"."""
    return {"x": _position("x", x, titles[0]), "y": _position("y", y, titles[1])}


def named(field: str, **options: Any) -> Spec:
    return {"field": field, "type": "nominal", **options}


def tooltip(titles: Mapping[str, str]) -> list[Spec]:
    return [named(field, title=title) for field, title in titles.items()]


def line_styles(names: Sequence[str], inks: Iterable[str], dashes: Iterable[list[int]]) -> Spec:
    """Lines told apart by their field "case", in colour and in dashes, with one legend."""
    legend = {
        "title": None,
        "orient": "bottom",
        "direction": "vertical",
        "labelLimit": 0,
        "symbolType": "stroke",
    }
    return {
        channel: named("case", scale={"domain": list(names), "range": list(looks)}, legend=legend)
        for channel, looks in (("stroke", inks), ("strokeDash", dashes))
    }


def baseline(line: Baseline, axes: Spec, colour: str, dash: list[int]) -> list[Spec]:
    rows, height = [{"y": line.height}], {"y": axes["y"]}
    # Plans fall from top left to bottom right, which leaves the other two corners free.
    place: Spec = {"x": 6, "align": "left", "dy": 17}
    if line.label_above:
        place = {"x": "width", "align": "right", "dy": -9}
    return [
        layer(rows, "rule", height, color=colour, strokeDash=dash, strokeWidth=1.5),
        layer(rows, "text", height, text=line.label, color=colour, **place),
    ]


def styled(layers: Sequence[Spec], colours: Palette, height: int, text_size: int = 12, **more: Any) -> Spec:
    """The layers as one chart, which takes its width from its container."""
    return dict(
        **more,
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


def chart_svg(chart: Spec, width: int = 700) -> Markup:
    """The chart as an SVG picture that needs no script. It is drawn offline."""
    if _address_limit() < _ADDRESSES_NEEDED:
        raise ContraflowError(
            "Charts cannot be drawn under this machine's limit on virtual memory (ulimit -v). "
            "Lift it to get them."
        )
    import vl_convert

    # vl-convert carries a font with Arial's measures, so labels get the room that they take in a browser.
    config = chart["config"] | {"font": "Liberation Sans, Arial, Helvetica, sans-serif"}
    return Markup(
        vl_convert.vegalite_to_svg(chart | {"width": width, "config": config}, allowed_base_urls=[])
    )


def _address_limit() -> float:
    if sys.platform == "win32":
        return float("inf")
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return float("inf") if limit == resource.RLIM_INFINITY else limit


def _position(field: str, axis: Axis, title: str) -> Spec:
    values = list(axis.ticks)
    label = f"{json.dumps(list(axis.ticks.values()))}[indexof({json.dumps(values)}, datum.value)]"
    return {
        "field": field,
        "type": "quantitative",
        "scale": {"type": axis.kind, "domain": [axis.low, axis.high], "nice": False, "zero": False},
        "axis": {"title": title, "values": values, "labelExpr": label, "labelFlush": False},
    }
