"""The settings that are folded away."""

from functools import lru_cache

import streamlit as st

from contraflow.model import Network

from ..fields import bound, number_field
from .widgets import setup_field, time_unit
from .workspace import Workspace

LONGEST_SEARCH_SECONDS = 600


def show_settings(space: Workspace) -> None:
    setup = space.setup
    setup_field(
        space, "Capacity of a reversed lane (%, ρ)", "reversed_capacity", scale=100, high=100, step=5.0
    )
    st.caption(
        "The paper assumes 100%. About 70% is realistic: signs and ramps face the wrong way, and drivers "
        "slow down."
    )
    _class_field(space)
    unit, scale = time_unit(space.network)
    meaning = "Picks the quickest plan in which the responders drive no longer than this."
    setup_field(
        space,
        f"Drive limit{unit}, ε",
        "drive_limit",
        scale=scale,
        optional=True,
        placeholder="None",
        step=1.0,
        help=meaning,
    )
    st.toggle(
        "Keep only one lane for responders",
        help="The saved path takes one lane of each road instead of the whole carriageway.",
        **bound("keep-one-lane", setup.keep_one_lane, lambda on: space.edit(keep_one_lane=on)),
    )
    left, right = st.columns(2)
    with left:
        meaning = "Plans that save less than this share of the time may be left out. 0 finds every plan."
        setup_field(space, "Tolerance (%)", "tolerance", scale=100, high=50, step=0.1, help=meaning)
    with right:
        number_field(
            "Search time limit (s)",
            "time-limit",
            space.time_limit,
            lambda seconds: setattr(space, "time_limit", seconds),
            low=1,
            high=LONGEST_SEARCH_SECONDS,
            step=10.0,
        )


def _class_field(space: Workspace) -> None:
    classes, allowed = _road_classes(space.network), space.setup.reversible_classes
    if len(classes) < 2 and allowed is None:
        return

    def change(picked: list[str]) -> None:
        space.edit(reversible_classes=None if len(picked) == len(classes) else tuple(picked))

    shown = classes if allowed is None else [name for name in allowed if name in classes]
    st.multiselect(
        "Road classes that may be reversed",
        classes,
        format_func=lambda name: name.replace("_", " ") or "no class",
        placeholder="None",
        **bound("classes", shown, change, given_as="default", variant=classes),
    )


@lru_cache(maxsize=8)
def _road_classes(network: Network) -> list[str]:
    """The roomiest first."""
    capacity = dict.fromkeys(network.road_class, 0.0)
    for name in capacity:
        capacity[name] = network.capacity[network.road_class == name].mean()
    return sorted(capacity, key=lambda name: -capacity[name])
