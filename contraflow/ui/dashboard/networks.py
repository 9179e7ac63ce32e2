"""Choosing another network, and what was assumed about the open one."""

import streamlit as st

from contraflow.reports import words

from .. import text
from .workspace import Workspace


def show_networks(space: Workspace) -> None:
    # Imported late: osmnx takes seconds to load, and the first page does not need it.
    from ..loading import assumptions_panel, network_panel

    choosing, assumptions = st.tabs(["Choose a network", "Assumptions"], key="network-tabs")
    view = space.bounds if space.network.geographic else None
    with choosing:
        if loaded := network_panel(space.network, view, title=space.setup.title):
            space.open(*loaded)
            st.rerun()
    with assumptions:
        if revised := assumptions_panel(space.network):
            space.revise_network(revised)
            st.rerun()
        st.subheader("The model's limits", anchor=False)
        st.markdown("\n".join(f"- {text.markdown(limit)}" for limit in _limits(space)))


def _limits(space: Workspace) -> tuple[str, ...]:
    if scenario := space.answer().scenario:
        return words.limits(scenario), *words.more_limits(scenario, space.setup.set_up)
    return ("They depend on the scenario, and are listed here once its three places are set.",)
