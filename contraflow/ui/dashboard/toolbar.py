"""The row above the map."""

from functools import partial
from typing import Any, Literal

import streamlit as st

from contraflow.model import Polygon
from contraflow.model.network import MAX_VALUE

from ..fields import bound, number_field
from .settings import show_settings
from .tools import PLACES, TOOLS, set_radius
from .workspace import Workspace

_MENU = {
    "draw_danger": "pentagon",
    "draw_safe": "pentagon",
    "add_safe": "add_circle",
    "draw_more_safe": "add_box",
    "upload": "upload",
    "close_road": "block",
    "close_area": "cancel_presentation",
    "fix_road": "do_not_disturb_on",
    "lanes": "edit_road",
    "changes": "checklist",
}
_DIALOGS = {"upload": "Upload areas (GeoJSON)…", "changes": "Review or remove…"}


def show_toolbar(space: Workspace) -> None:
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        _place_control(space)
        with st.popover("Radius", key="radius"):
            _radius_fields(space)
        _what_if_menu(space)
        with st.popover("Settings", key="settings"):
            show_settings(space)
        _vehicles_field(space)
        with st.container(horizontal=True, wrap=False, gap=None, width="content"):
            for name, action, steps in (("Undo", space.undo, space.past), ("Redo", space.redo, space.future)):
                icon = f":material/{name.lower()}:"
                st.button(name, name.lower(), name, action, icon=icon, type="tertiary", disabled=not steps)


def _place_control(space: Workspace) -> None:
    def pick(tool: str | None) -> None:
        space.tool, space.notice = tool or space.tool, None

    st.segmented_control(
        "The next click places",
        PLACES,
        format_func=lambda name: f"{PLACES.index(name) + 1} {TOOLS[name].label}",
        label_visibility="collapsed",
        required=True,
        **bound("tool", space.tool if space.tool in PLACES else None, pick, given_as="default"),
    )


def _radius_fields(space: Workspace) -> None:
    unit, step = (" (m)", 100.0) if space.network.geographic else ("", 1.0)
    for role in ("danger", "safe"):
        label = f"{TOOLS[role].label} radius{unit}"
        areas = getattr(space.setup, role)
        drawn = bool(areas) and all(isinstance(area, Polygon) for area in areas)
        options: dict[str, Any] = {
            "disabled": drawn,
            "help": "A drawn area has no radius." if drawn else None,
        }
        number_field(
            label,
            f"{role}-radius",
            space.radius(role),
            partial(set_radius, space, role),
            step=step,
            **options,
        )
    st.caption(
        "Every junction in the circle counts. With 0 it is one junction, whose few streets then cap the "
        "flow. You can also drag the handle on a circle's edge."
    )


def _what_if_menu(space: Workspace) -> None:
    def label(name: str) -> str:
        return f":material/{_MENU[name]}: {_DIALOGS.get(name) or TOOLS[name].label}"

    def pick() -> None:
        name, space.notice = st.session_state["what-if"], None
        if name in _DIALOGS:
            space.dialog = name
        else:
            space.tool = name

    kind: Literal["primary", "secondary"] = "secondary" if space.tool in PLACES else "primary"
    st.menu_button("What if", _MENU, key="what-if", format_func=label, on_click=pick, type=kind)


def _vehicles_field(space: Workspace) -> None:
    setup = space.setup
    with st.container(key="vehicles-field", width="stretch"):
        number_field(
            "Vehicles",
            "vehicles",
            setup.people if setup.people_per_vehicle == 1 else round(setup.vehicles, 1),
            lambda vehicles: space.edit(people=min(round(vehicles * setup.people_per_vehicle, 9), MAX_VALUE)),
            step=1000.0 if space.network.road_units else 1.0,
        )
