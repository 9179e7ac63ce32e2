"""Widgets that show the workspace's values, so that Undo, a file or a link changes them too."""

from typing import Any

import streamlit as st

from contraflow.model import Network

from .. import text
from ..fields import number_field
from .workspace import Workspace


def setup_field(space: Workspace, label: str, name: str, **options: Any) -> None:
    number_field(label, name, getattr(space.setup, name), lambda new: space.edit(**{name: new}), **options)


def time_unit(network: Network) -> tuple[str, float]:
    """The words after a label, and the scale, for entering a time."""
    return (" (min)", 1 / 60) if network.road_units else ("", 1.0)


def note(words: str, style: str = "note") -> None:
    st.html(f'<p class="{style}">{text.html(words)}</p>')


def table(rows: list[list[str]], style: str = "") -> None:
    """A small table of plain text, whose first row and first column are headings."""

    def cells(row: list[str], is_head: bool) -> str:
        tags = ["th" if is_head or not index else "td" for index in range(len(row))]
        return "".join(f"<{tag}>{text.html(cell)}</{tag}>" for tag, cell in zip(tags, row, strict=True))

    body = "".join(f"<tr>{cells(row, not index)}</tr>" for index, row in enumerate(rows))
    st.html(f'<table class="figures {style}">{body}</table>')


def is_dark() -> bool:
    return st.context.theme.type == "dark"
