"""Input widgets that show a value which can also change elsewhere."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from contraflow.model.network import MAX_VALUE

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
