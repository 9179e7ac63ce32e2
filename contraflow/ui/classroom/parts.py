"""What the steps are made of: figures drawn in the browser, and paragraphs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contraflow.classroom.paper import THEOREMS
from contraflow.reports.drawing.chart_parts import Spec, chart_svg
from contraflow.reports.drawing.charts import SELECTION
from contraflow.reports.drawing.palette import DARK, LIGHT, Palette
from contraflow.solver import is_warm, warm_up

from .. import text
from ..fields import bound
from .desk import Desk

ASSETS = Path(__file__).parent / "assets"
# The style sheet's variables in place of colours, so that charts too follow the theme at once.
_THEMED = Palette(**{name: f"var(--{name})" for name in asdict(LIGHT)})
_PICTURE_WIDTH = 560


@cache
def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def add_classroom_styles() -> None:
    """The browser picks light or dark itself, so pictures follow a change of theme without a rerun."""
    dark = asdict(DARK)
    colours = "".join(
        f"--{name}: light-dark({light}, {dark[name]});" for name, light in asdict(LIGHT).items()
    )
    sheets = "".join(map(_asset, ("page.css", "figures.css", "print.css")))
    st.html(f"<style>.stApp {{{colours}}}{sheets}</style>")


def component(name: str, key: str, data: Any, **options: Any) -> None:
    # Registered on every use, because the registry belongs to the running server and not to this module.
    mount = st.components.v2.component(f"classroom_{name}", js=_asset(f"{name}.js"), isolate_styles=False)
    mount(key=key, data=data, **options)


def figure(key: str, html: str, on_pick: Callable[[int], None] | None = None) -> None:
    """Shows trusted `html`. A click on an element with `data-pick` passes that number to `on_pick`.

    A diagram in it downloads as `key`.svg.
    """

    def picked() -> None:
        pick = st.session_state[key].get("pick")
        if on_pick is not None and isinstance(pick, int):
            on_pick(pick)

    component("figure", key, {"html": html, "name": key}, on_pick_change=picked)


def chart(
    desk: Desk, name: str, design: Callable[[Palette], Spec], on_pick: Callable[[int], None] | None = None
) -> None:
    """The browser draws it. The handout gets a picture instead, which scales to the paper."""
    if desk.printing:
        figure(name, _picture(design))
        return
    # A chart would not report the same click twice, so each pick gets a new one.
    key = f"{name}-{desk.path}"

    def clicked() -> None:
        for point in st.session_state[key]["selection"].get(SELECTION, ()):
            if on_pick is not None and isinstance(point.get("pick"), int):
                on_pick(point["pick"])

    with st.container(key=f"plot-{name}"):
        options: dict[str, Any] = {"key": key, "on_select": clicked} if on_pick else {}
        st.vega_lite_chart(design(_THEMED), width="stretch", theme=None, **options)
        st.download_button(
            "SVG",
            lambda: _picture(design),
            f"{name}.svg",
            "image/svg+xml",
            key=f"save-{name}",
            on_click="ignore",
        )


def _picture(design: Callable[[Palette], Spec]) -> str:
    return str(chart_svg(design(LIGHT) | {"background": LIGHT.background}, _PICTURE_WIDTH))


def choose_part(desk: Desk, labels: Sequence[str]) -> int:
    """Shows which part of its step the desk is on. Back and Next walk through them too."""
    desk.parts, desk.part = len(labels), min(desk.part, len(labels) - 1)

    def move(to: int) -> None:
        desk.part = to

    binding = bound("lesson-part", desk.part, move, given_as="default", variant=labels)
    options: dict[str, Any] = {"label_visibility": "collapsed", "required": True, **binding}
    st.segmented_control("Part", range(len(labels)), format_func=labels.__getitem__, **options)
    return desk.part


def pick_one(
    label: str, options: Mapping[str, str], current: str, change: Callable[[str], object], **style: Any
) -> None:
    """A drop-down list of `options`, which maps values to their names."""
    values, names = list(options), list(options.values())
    binding = bound(
        f"lesson-{label.lower()}",
        values.index(current),
        lambda index: change(values[index]),
        given_as="index",
        variant=values,
    )
    st.selectbox(label, range(len(values)), format_func=names.__getitem__, **binding, **style)


def picture_and_words(name: str) -> tuple[DeltaGenerator, DeltaGenerator]:
    left, right = st.container(key=f"sheet-{name}").columns([11, 8], gap="medium")
    return left, right


def say(*paragraphs: str, style: str = "prose") -> None:
    if any(paragraphs):
        st.html("".join(f'<p class="{style}">{text.html(each)}</p>' for each in paragraphs if each))


def theorem(name: str) -> None:
    st.html(f'<p class="prose theorem"><b>{name}.</b> {text.html(THEOREMS[name])}</p>')


def title(desk: Desk, step: int, words: str) -> None:
    """On paper there is no bar of steps to give the number."""
    st.subheader(f"{step} · {words}" if desk.printing else words, anchor=False)


def warm(*, from_home: bool) -> None:
    if not is_warm(from_home=from_home):
        with st.spinner("Getting the solver ready. The very first start compiles it, which takes a while."):
            warm_up(from_home=from_home)
