"""The row above the map, and the options of the tool that is in hand."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from ..fields import bound, number_field
from .answers import Answer
from .evacuees import count_field, show_evacuees
from .settings import show_settings
from .tools import PLACES, TOOLS, set_radius
from .workspace import Workspace

_WHAT_IFS = {
    "close_road": "block",
    "close_area": "cancel_presentation",
    "fix_road": "do_not_disturb_on",
    "lanes": "edit_road",
    "add_safe": "add_circle",
    "add_shelter": "night_shelter",
    "incident": "emergency",
    "upload": "upload",
    "changes": "checklist",
}
_MORE_SAFE = {
    "add_safe": "add_circle",
    "draw_more_safe": "add_box",
    "add_shelter": "night_shelter",
    "safety": "social_distance",
    "upload": "upload",
}
_FROM_HOME_ONLY = {"add_shelter", "incident"}
_DIALOGS = {
    "upload": "Areas from a file…",
    "safety": "Anywhere far enough away…",
    "changes": "Review or remove…",
}


def show_toolbar(space: Workspace, answer: Answer) -> None:
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        _place_control(space)
        in_use = space.tool in _WHAT_IFS and _place_in_hand(space) is None
        _menu(space, "What if", _WHAT_IFS, type="primary" if in_use else "secondary")
        with st.popover("Settings", key="settings", on_change="rerun") as settings:
            if settings.open:
                show_settings(space)
        with st.container(key="count-field", width="stretch"):
            count_field(space, answer)
        show_evacuees(space, answer)
        with st.container(horizontal=True, wrap=False, gap=None, width="content"):
            for name, action, steps in (("Undo", space.undo, space.past), ("Redo", space.redo, space.future)):
                icon = f":material/{name.lower()}:"
                st.button(name, name.lower(), name, action, icon=icon, type="tertiary", disabled=not steps)


def show_tool_options(space: Workspace) -> None:
    role = TOOLS[space.tool].role
    if role not in ("danger", "safe", "shelter") and space.tool not in ("close_road", "fix_road"):
        return
    layout: dict[str, Any] = {"vertical_alignment": "center", "gap": "xsmall", "width": "content"}
    with st.container(key="tool-options", horizontal=True, **layout):
        if role == "closed":
            binding = bound(
                "one-carriageway", space.one_carriageway, partial(setattr, space, "one_carriageway")
            )
            st.checkbox("Only the clicked side of a divided road", **binding)
            return
        if role == "shelter":
            change = partial(setattr, space, "shelter_places")
            number_field("Places for vehicles", "places", space.shelter_places, change, step=100.0, width=260)
        elif not TOOLS[space.tool].adds:
            shapes = {role: "Circle", f"draw_{role}": "Draw"}
            binding = bound("shape", space.tool, partial(_pick, space), given_as="default", variant=role)
            binding |= {"format_func": shapes.get, "label_visibility": "collapsed"}
            st.segmented_control("Shape", shapes, required=True, **binding)
        if not TOOLS[space.tool].draws:
            _radius_field(space, role)
        if role == "danger":
            st.button("From a file…", on_click=_pick, args=(space, "upload"))
        else:
            _menu(space, "More", _MORE_SAFE)


def _pick(space: Workspace, name: str | None) -> None:
    space.notice = space.mending = None
    if name is None:
        space.rest()
    elif name in _DIALOGS:
        space.dialog = name
    else:
        space.tool = name


def _place_in_hand(space: Workspace) -> str | None:
    role = TOOLS[space.tool].role
    return "safe" if role == "shelter" else role if role in PLACES else None


def _place_control(space: Workspace) -> None:
    in_hand = _place_in_hand(space)
    st.segmented_control(
        "The next click places",
        PLACES,
        format_func=lambda name: f"{PLACES.index(name) + 1} {TOOLS[name].label}",
        label_visibility="collapsed",
        **bound("tool", in_hand, partial(_pick, space), given_as="default"),
    )


def _radius_field(space: Workspace, role: str) -> None:
    unit, step = (" (m)", 100.0) if space.network.geographic else ("", 1.0)
    change = partial(set_radius, space, role)
    number_field(f"Radius{unit}", f"{role}-radius", space.radius(role), change, step=step, width=215)


def _menu(space: Workspace, title: str, icons: Mapping[str, str], **options: Any) -> None:
    def label(name: str) -> str:
        return f":material/{icons[name]}: {_DIALOGS.get(name) or TOOLS[name].label}"

    names = [name for name in icons if space.setup.from_home or name not in _FROM_HOME_ONLY]
    key = title.lower().replace(" ", "-")
    options |= {"format_func": label, "on_click": lambda: _pick(space, st.session_state[key])}
    st.menu_button(title, names, key=key, **options)
