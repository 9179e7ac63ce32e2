"""The panel that puts a plan to the test in a traffic simulator."""

from .job import follow, result_for
from .panel import on_map, show_panel

__all__ = ["follow", "on_map", "result_for", "show_panel"]
