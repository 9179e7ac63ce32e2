"""The dashboard."""

import streamlit as st

from contraflow.ui.shell import guard, page_setup

top_bar = page_setup("Map")
with guard():
    # On a fresh server these imports take a few seconds, which would otherwise be a blank page.
    with st.container(key="starting"), st.spinner("Starting Contraflow…"):
        from contraflow.ui.dashboard.page import show_dashboard
    show_dashboard(top_bar)
