"""The areas that need more than a click: those from a file, shelters' places, and safety by distance."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ..fields import bound, number_field
from .tools import TOOLS
from .widgets import note, setup_field
from .workspace import Workspace

_ROLES = {"danger": "Danger area", "safe": "Safe areas", "shelter": "Shelters", "closed": "Closures"}
_FIELDS = {
    "danger": ["danger"],
    "safe": ["safe"],
    "shelter": ["shelters"],
    "closed": ["closed_areas", "closed_arcs"],
}
SHELTERS_ON_A_PAGE = 8


def show_upload(space: Workspace) -> None:
    # Imported late: the readers take seconds to load, and the first page does not need them.
    from ..loading import areas_panel

    setup = space.setup
    roles = [role for role in _ROLES if setup.from_home or role != "shelter"]
    in_hand = TOOLS[space.tool].role
    first = roles.index(in_hand) if in_hand in roles else 0
    role = st.radio("The file holds", roles, first, _ROLES.__getitem__, horizontal=True)
    has_some = any(getattr(setup, name) for name in _FIELDS[role])
    keep = has_some and st.checkbox("Keep the ones that are already there")
    if picked := areas_panel(space.network, role):
        added = picked.added_to(setup, keep=keep)
        space.edit(**{name: getattr(added, name) for name in _FIELDS[role]})
        space.dialog = None
        space.rest()
        st.rerun()


def show_safety(space: Workspace) -> None:
    setup, geographic = space.setup, space.network.geographic
    label = f"Safe anywhere more than this far from the danger area{' (m)' * geographic}"
    setup_field(
        space, label, "safe_beyond", optional=True, placeholder="Off", step=500.0 if geographic else 1.0
    )
    if setup.safe and setup.safe_beyond is not None:
        st.button("Remove the other safe areas", on_click=partial(space.edit, safe=()))
    if setup.from_home:
        _show_shelters(space)
    if st.button("Done", type="primary"):
        space.dialog = None
        space.rest()
        st.rerun()


def _show_shelters(space: Workspace) -> None:
    shelters = space.setup.shelters
    if not shelters:
        note("There are no shelters. Add one under What if.")
    pages = -(-len(shelters) // SHELTERS_ON_A_PAGE)
    first = SHELTERS_ON_A_PAGE * (st.pagination(pages, key=f"shelters-{pages}") - 1 if pages > 1 else 0)
    for index, shelter in list(enumerate(shelters))[first : first + SHELTERS_ON_A_PAGE]:
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            binding = bound(f"shelter-name-{index}", shelter.name, partial(_change, space, index, "name"))
            st.text_input(f"Name of shelter {index + 1}", max_chars=60, **binding)
            change = partial(_change, space, index, "places")
            number_field("Places for vehicles", f"shelter-{index}", shelter.places, change, step=100.0)
            without = partial(space.edit, shelters=shelters[:index] + shelters[index + 1 :])
            st.button("Remove", f"remove-shelter-{index}", on_click=without, type="tertiary")


def _change(space: Workspace, index: int, name: str, value: Any) -> None:
    shelters = enumerate(space.setup.shelters)
    space.edit(
        shelters=tuple(replace(each, **{name: value}) if at == index else each for at, each in shelters)
    )
