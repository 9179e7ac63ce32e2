"""The map. folium and streamlit-folium carry it; the scripts in `static/` paint the roads and the plan."""

from .scene import Focus, Mark, Neighbourhood, Scene, Stretch, Traffic
from .view import show_map

__all__ = ["Focus", "Mark", "Neighbourhood", "Scene", "Stretch", "Traffic", "show_map"]
