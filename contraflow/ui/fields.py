"""Input widgets that show a value which can also change elsewhere."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from contraflow.model.network import MAX_VALUE

_ABSENT = object()
# The browser may still report on the widget that has just been replaced.
_CALLBACKS_KEPT = 2


@dataclass
class _Widget:
    key: str
    number: int
    variant: object
    first: Any
    reported: Any


def passing_callback(name: str, key: str, callback: Callable[[], object]) -> Callable[[], None]:
    """For a widget that is replaced by one with another `key` from time to time.

    Streamlit keeps the callback of every widget that a session has had, and with it the plans that it holds.
    """
    recent = st.session_state.setdefault("callbacks", {}).setdefault(name, {})
    recent.pop(key, None)
    recent[key] = callback
    for earlier in list(recent)[:-_CALLBACKS_KEPT]:
        recent.pop(earlier, None)

    def call() -> None:
        if kept := recent.get(key):
            kept()

    return call


def bound(
    name: str, value: Any, change: Callable[[Any], object], *, given_as: str = "value", variant: object = None
) -> dict[str, Any]:
    """Arguments for a widget that shows `value` and reports the user's changes.

    A value that comes from elsewhere, or a new `variant` of the options, makes a new widget. Setting the old
    one's value would race with the browser, whose next message would then look like the user's change.
    """
    made = st.session_state.setdefault("bound-widgets", {})
    widget: _Widget | None = made.get(name)
    if widget is None or st.session_state.get(widget.key, _ABSENT) != value or widget.variant != variant:
        number = widget.number + 1 if widget else 1
        widget = made[name] = _Widget(f"{name}--{number}", number, variant, value, value)

    def report() -> None:
        # After an interrupted run, Streamlit may report a replaced widget's last change once more.
        if (entered := st.session_state[widget.key]) != widget.reported:
            widget.reported = entered
            change(entered)

    return {
        "key": widget.key,
        given_as: widget.first,
        "on_change": passing_callback(name, widget.key, report),
    }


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
