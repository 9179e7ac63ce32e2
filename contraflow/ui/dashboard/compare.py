"""Pinning scenarios, and the pinned ones side by side."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import streamlit as st

from contraflow.reports import words
from contraflow.reports.curves import Curve
from contraflow.reports.drawing.charts import comparison_chart
from contraflow.storage.workspaces import Pin

from .. import text
from ..fields import bound
from .answers import Answer
from .pins import MOST_PINS, figures_of, pinned_setup
from .widgets import is_dark, note, table
from .workspace import Workspace


def pin_button(space: Workspace, answer: Answer) -> None:
    front, plan, optimum, now = answer.front, answer.plan, answer.optimum, space.now
    setup = pinned_setup(now.setup, optimum)
    pinned = any((pin.network, pin.setup) == (now.network, setup) for pin in space.pins)

    def pin() -> None:
        assert front and plan
        if len(space.pins) >= MOST_PINS:
            space.notice = f"{MOST_PINS} scenarios are pinned already. Remove one under Compare first."
            return
        taken = {pin.name for pin in space.pins}
        name = next(name for number in count(1) if (name := f"Scenario {number}") not in taken)
        space.pins.append(Pin(name, now.network, setup, figures_of(setup, front, plan, dark=is_dark())))

    label = "Pinned" if pinned else "Pin"
    st.button(
        label, "pin", on_click=pin, icon=":material/keep:", disabled=pinned or not (plan and answer.final)
    )


def show_comparison(space: Workspace) -> None:
    pins = space.pins
    if len(pins) < 2:
        note("Pin a scenario, change something, and pin again to see them side by side.", "sentence")
    if not pins:
        return
    rows = _rows(pins)
    columns = st.columns(max(len(pins), 3))
    for index, (column, pin) in enumerate(zip(columns, pins, strict=False)):
        with column.container(gap="xsmall"):
            _show_pin(space, index, pin, [[label, cells[index]] for label, cells in rows.items()])
    if len({pin.network.road_units for pin in pins}) == 1:
        place, height = (columns[-1], 420) if len(pins) < len(columns) else (st.container(), 260)
        chart = comparison_chart(pins[0].network, _curves(pins), dark=is_dark())
        place.vega_lite_chart(chart, width="stretch", height=height, theme=None)


def _rows(pins: Sequence[Pin]) -> dict[str, list[str]]:
    labels = dict.fromkeys(label for pin in pins for label in pin.figures.rows)
    # What-ifs run over several lines, and would put the rows below them out of line.
    ordered = sorted(labels, key=lambda label: label == "What-ifs")
    rows = {label: [pin.figures.rows.get(label, "–") for pin in pins] for label in ordered}
    first = pins[0]
    for index, pin in enumerate(pins):
        if pin.network.road_units == first.network.road_units and (
            change := words.change(pin.network, pin.figures.time, first.figures.time)
        ):
            rows["Everyone out in"][index] += f" ({change})"
    return rows


def _show_pin(space: Workspace, index: int, pin: Pin, rows: list[list[str]]) -> None:
    def rename(name: str) -> None:
        if pin in space.pins:
            space.pins[space.pins.index(pin)] = replace(pin, name=name.strip() or pin.name)

    with st.container(horizontal=True, wrap=False, gap="xxsmall"):
        binding = bound(f"pin-name-{index}", pin.name, rename)
        st.text_input("Name", max_chars=60, label_visibility="collapsed", **binding)
        if st.button("Open", f"open-pin-{index}"):
            space.open(pin.network, pin.setup)
            st.rerun()
        if st.button("Remove", f"remove-pin-{index}"):
            space.pins.remove(pin)
            st.rerun()
    picture = base64.b64encode(pin.figures.picture.encode()).decode()
    alt_text = text.html(f"Map of {pin.name}")
    st.html(f'<img class="pin-map" alt="{alt_text}" src="data:image/svg+xml;base64,{picture}">')
    table(rows, "pin")


def _curves(pins: Sequence[Pin]) -> dict[str, Curve]:
    names = [pin.name for pin in pins]
    if len(set(names)) < len(names):
        names = [f"{number}. {name}" for number, name in enumerate(names, start=1)]
    return {
        name: Curve(np.array(pin.figures.curve_times), np.array(pin.figures.curve_safe))
        for name, pin in zip(names, pins, strict=True)
    }
