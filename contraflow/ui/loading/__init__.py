"""The panels in which a network is chosen, its assumptions are shown, and places are read from files."""

from .areas import areas_panel
from .assumptions import assumptions_panel
from .panel import network_panel

__all__ = ["areas_panel", "assumptions_panel", "network_panel"]
