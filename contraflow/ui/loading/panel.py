"""Choosing a network: a town from OpenStreetMap, the map's view, a file or a demo."""

import streamlit as st

from contraflow.model import Network, Setup
from contraflow.storage.demos import DEMOS, demo_setup, load_demo

from .. import text
from ..shell import guard
from .online import View, place_panel, saved_panel, view_panel
from .upload import upload_panel


def network_panel(
    current: Network, view: View | None, title: str = ""
) -> tuple[Network, Setup | None] | None:
    """Returns a network, with its scenario if it is a demo, only in the run in which it was loaded.

    The demo with this `title` is ticked.
    """
    loaded: tuple[Network, Setup | None] | None = None
    with guard():
        loaded = _demo_buttons(title)
    st.markdown("**Or bring your own town**")
    panels = {
        "Place or address": place_panel,
        "Map view": lambda: view_panel(view if current.geographic else None),
        "File": upload_panel,
        "Downloaded before": saved_panel,
    }
    # Tabs keep what was typed or uploaded in the ones that are not showing.
    for tab, panel in zip(st.tabs(list(panels), key="network-ways"), panels.values(), strict=True):
        with tab, guard():
            if network := panel():
                loaded = network, None
    return loaded


def _demo_buttons(title: str) -> tuple[Network, Setup] | None:
    st.markdown("**Open a demo**")
    chosen = None
    with st.container(horizontal=True, gap="xsmall"):
        for name in DEMOS:
            setup = demo_setup(name)
            if st.button(
                text.markdown(setup.title) + " (one source)" * (not setup.from_home and name != "paper"),
                key=f"demo-{name}",
                icon=":material/check:" if setup.title == title else None,
                help=text.markdown(setup.description),
            ):
                chosen = load_demo(name)
    return chosen
