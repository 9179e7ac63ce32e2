"""The charts as Vega-Lite, kept between runs. Drawing them anew would be half of every click's work."""

from copy import deepcopy
from functools import lru_cache
from typing import Any

import altair as alt
from altair.utils.schemapi import disable_debug_mode
from streamlit.elements.vega_charts import _altair_globals_lock

from contraflow.model import Front, Plan
from contraflow.reports.drawing import charts

# Altair otherwise checks each part of a chart against the schema as it is made.
disable_debug_mode()


def scatter_spec(front: Front, chosen: int, dark: bool) -> dict[str, Any]:
    spec = deepcopy(_plain_scatter(front, dark))
    next(each for each in spec["params"] if each["name"] == charts.CHOSEN)["value"] = chosen
    return spec


@lru_cache(maxsize=32)
def _plain_scatter(front: Front, dark: bool) -> dict[str, Any]:
    return _spec(charts.pareto_chart(front, None, dark=dark))


@lru_cache(maxsize=16)
def curve_spec(front: Front, plan: Plan, deadline: float | None, dark: bool) -> dict[str, Any]:
    return _spec(charts.curve_chart(front, plan, deadline, dark=dark))


def _spec(chart: alt.LayerChart) -> dict[str, Any]:
    # While `st.altair_chart` runs for one user, it collects the data of every chart in the process.
    with _altair_globals_lock:
        return chart.to_dict(validate=False)
