"""Puts a chart's Vega-Lite on the page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from contraflow.reports.drawing import charts

from ..fields import passing_callback


def show_chart(name: str, spec: dict[str, Any], **options: Any) -> None:
    """It takes the height that the tab has left."""
    with st.container(key=f"chart-{name}", height=260, border=False):
        st.vega_lite_chart(spec, width="stretch", height="stretch", theme=None, **options)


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

    show_chart(name, spec, key=key, on_select=passing_callback(name, key, clicked))
