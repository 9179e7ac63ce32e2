"""The charts as Vega-Lite, kept between runs. Drawing them anew would be half of every click's work."""

from collections.abc import Callable
from copy import deepcopy
from functools import lru_cache
from typing import Any

import altair as alt
import streamlit as st
from altair.utils.schemapi import disable_debug_mode

from contraflow.model import Front, Plan
from contraflow.reports.drawing import charts
from contraflow.reports.versions import is_version

# Altair otherwise checks each part of a chart against the schema as it is made.
disable_debug_mode()


def show_chart(name: str, spec: dict[str, Any], **options: Any) -> None:
    """It takes the height that the tab has left."""
    with st.container(key=f"chart-{name}", height=260, border=False):
        st.vega_lite_chart(deepcopy(spec), width="stretch", height="stretch", theme=None, **options)


def show_choice(
    name: str, spec: dict[str, Any], chosen: object, pick: Callable[[dict[str, Any]], None]
) -> None:
    """A chart whose points can be clicked."""
    # A chart would not report the same click twice, so each chosen plan gets a new one.
    key = f"{name}-{id(chosen)}"

    def clicked() -> None:
        # A click on blank space empties the selection, and leaves the plan as it is.
        for point in st.session_state[key]["selection"].get(charts.SELECTION, ()):
            pick(point)

    show_chart(name, spec, key=key, on_select=clicked)


def scatter_spec(front: Front, chosen: int, shown: Plan, dark: bool) -> dict[str, Any]:
    if is_version(front, shown):
        return _scatter(front, chosen, shown, dark)
    return _with_chosen(_scatter(front, None, None, dark), chosen)


@lru_cache(maxsize=64)
def _scatter(front: Front, chosen: int | None, shown: Plan | None, dark: bool) -> dict[str, Any]:
    return as_spec(charts.pareto_chart(front, chosen, shown=shown, dark=dark))


def _with_chosen(spec: dict[str, Any], chosen: int) -> dict[str, Any]:
    params = [each | {"value": chosen} if each["name"] == charts.CHOSEN else each for each in spec["params"]]
    return spec | {"params": params}


@lru_cache(maxsize=16)
def curve_spec(front: Front, plan: Plan, deadline: float | None, dark: bool) -> dict[str, Any]:
    return as_spec(charts.curve_chart(front, plan, deadline, dark=dark))


def as_spec(chart: alt.LayerChart) -> dict[str, Any]:
    return chart.to_dict(validate=False)
