"""Widgets that show the workspace's values, so that Undo, a file or a link changes them too."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from contraflow.model import Network
from contraflow.model.network import MAX_VALUE

from .. import text
from .workspace import Workspace

_ABSENT = object()


def bound(
    name: str, value: Any, change: Callable[[Any], object], *, given_as: str = "value", variant: object = None
) -> dict[str, Any]:
    """Arguments for a widget that shows `value` and reports the user's changes.

    A value that comes from elsewhere, or a new `variant` of the options, makes a new widget. Setting the old
    one's value would race with the browser, whose next message would then look like the user's change.
    """
    made = st.session_state.setdefault("bound-widgets", {})
    number, first_value, made_for = made.get(name, (0, None, None))
    if st.session_state.get(f"{name}--{number}", _ABSENT) != value or made_for != variant:
        number, first_value, _ = made[name] = number + 1, value, variant
    key = f"{name}--{number}"
    return {"key": key, given_as: first_value, "on_change": lambda: change(st.session_state[key])}


def number_field(
    label: str,
    key: str,
    value: float | None,
    change: Callable[[Any], object],
    *,
    scale: float = 1.0,
    low: float = 0.0,
    high: float = MAX_VALUE,
    optional: bool = False,
    **options: Any,
) -> None:
    """A number that is shown multiplied by `scale`. An `optional` one may be left empty, for None."""
    shown = None if value is None else float(f"{value * scale:.10g}")
    # A file may hold a value outside the usual range.
    low, high = (low, high) if shown is None else (min(low, shown), max(high, shown))

    def report(entered: float | None) -> None:
        if entered is not None or optional:
            change(None if entered is None else float(f"{entered / scale:.12g}"))

    binding = bound(key, shown, report)
    if optional:
        # Only a field that starts empty can be emptied again.
        binding["value"], st.session_state[binding["key"]] = None, shown
    st.number_input(label, float(low), float(high), format="%.10g", **binding, **options)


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
