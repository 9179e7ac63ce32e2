"""The dashboard."""

from contraflow.ui.dashboard.page import show_dashboard
from contraflow.ui.shell import guard, page_setup

top_bar = page_setup("Map")
with guard():
    show_dashboard(top_bar)
