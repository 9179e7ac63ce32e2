"""The panels in which a network is chosen and its assumptions are shown."""

from .assumptions import assumptions_panel
from .panel import network_panel

__all__ = ["assumptions_panel", "network_panel"]
