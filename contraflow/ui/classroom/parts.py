"""What the steps are made of: figures drawn in the browser, and paragraphs."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contraflow.reports.drawing.palette import DARK, LIGHT

from .. import text
from ..fields import bound

ASSETS = Path(__file__).parent / "assets"


@cache
def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def add_classroom_styles() -> None:
    """The browser picks light or dark itself, so pictures follow a change of theme without a rerun."""
    dark = asdict(DARK)
    colours = "".join(
        f"--{name}: light-dark({light}, {dark[name]});" for name, light in asdict(LIGHT).items()
    )
    st.html(f"<style>.stApp {{{colours}}}{_asset('page.css')}{_asset('figures.css')}</style>")


def component(name: str, key: str, data: Any, **options: Any) -> None:
    # Registered on every use, because the registry belongs to the running server and not to this module.
    mount = st.components.v2.component(f"classroom_{name}", js=_asset(f"{name}.js"), isolate_styles=False)
    mount(key=key, data=data, **options)


def figure(key: str, html: str, on_pick: Callable[[int], None] | None = None) -> None:
    """Shows trusted `html`. A click on an element with `data-pick` passes that number to `on_pick`."""

    def picked() -> None:
        pick = st.session_state[key].get("pick")
        if on_pick is not None and isinstance(pick, int):
            on_pick(pick)

    component("figure", key, {"html": html}, on_pick_change=picked)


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


def picture_and_words() -> tuple[DeltaGenerator, DeltaGenerator]:
    left, right = st.container(key="lesson").columns([11, 8], gap="medium")
    return left, right


def say(*paragraphs: str, style: str = "prose") -> None:
    if any(paragraphs):
        st.html("".join(f'<p class="{style}">{text.html(each)}</p>' for each in paragraphs if each))
