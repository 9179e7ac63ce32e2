"""Puts the map on the page.

The folium map is the same on every run, so the browser keeps it, with its pan and zoom. Everything that
changes travels as one scene, in a feature group.
"""

import base64
import json
import os
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import folium
import streamlit as st
from folium.template import Template
from streamlit_folium import st_folium

from contraflow.model import Network
from contraflow.reports.drawing.palette import DARK, LIGHT

from . import hosting
from .film import film_id, pack_film
from .roads import pack_roads
from .scene import Scene

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OSM_CREDIT = (
    'Background © <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a>'
)
_WANTED_FILM = "map-film"


def show_map(scene: Scene, on_message: Callable[[dict[str, Any]], None]) -> None:
    """`on_message` gets what `static/outbox.js` sends, before the run that follows it."""
    key = f"map-{scene.network.fingerprint}"

    def receive() -> None:
        message = st.session_state[key]
        for event in message.get("events", ()):
            if event.get("kind") == "play":
                st.session_state[_WANTED_FILM] = event.get("film")
        on_message(message)

    changing = _Group(control=False)
    _Show(scene.to_json() | {"film": _film(scene)}).add_to(changing)
    with st.container(key="map"):
        st_folium(
            _base_map(scene.network),
            key=key,
            height=600,
            use_container_width=True,
            render=False,
            feature_group_to_add=changing,
            # The map sends its own messages: the component's would wait 0.25 s and could drop a click.
            returned_objects=[],
            on_change=receive,
        )


def _film(scene: Scene) -> dict[str, str] | None:
    """Tracing single vehicles is slow, so it waits until somebody presses Play."""
    name = film_id(scene)
    if name is None:
        return None
    is_wanted = st.session_state.get(_WANTED_FILM) == name
    return {"id": name, "url": hosting.publish(pack_film(scene), "film") if is_wanted else ""}


def _base_map(network: Network) -> folium.Map:
    base = _Map(
        tiles=None,
        crs="EPSG3857" if network.geographic else "Simple",
        zoom_snap=0.1,
        wheel_px_per_zoom_level=90,
        double_click_zoom=False,
    )
    # A diagram's coordinates may be of any size. The browser narrows these once it has the roads.
    base.options.update(min_zoom=-60, max_zoom=60)
    leaflet, static = hosting.leaflet_folder(), hosting.static_folder()
    base.default_js = [("leaflet", f"{leaflet}/leaflet.js")]
    base.default_css = [("leaflet", f"{leaflet}/leaflet.css")]
    base.default_css += [(name, f"{static}/{name}.css") for name in ("map", "places")]
    url = os.environ.get("CONTRAFLOW_TILE_URL", OSM_TILES)
    credit = os.environ.get("CONTRAFLOW_TILE_CREDIT") or OSM_CREDIT
    options = {
        "roadsUrl": hosting.publish(pack_roads(network), "roads"),
        "tiles": {"url": url, "credit": credit} if url and network.geographic else None,
        "palettes": {"light": asdict(LIGHT), "dark": asdict(DARK)},
    }
    _Start(f"{static}/main.js", options).add_to(base)
    return base


class _Script(folium.MacroElement):
    def render(self, **kwargs: Any) -> str:
        """streamlit-folium reads the `script` macro itself. folium would compile its output as a template."""
        return ""


class _Map(_Script, folium.Map):
    """Without folium's header: `static/map.css` has what is needed of it."""


class _Group(_Script, folium.FeatureGroup):
    pass


class _Start(_Script):
    _template = Template("""
        {% macro script(this, kwargs) %}
        {{ this._parent.get_name() }}.getContainer().style.visibility = "hidden";
        window.started = import({{ this.module|tojson }}).then((module) => module.start(
            {{ this._parent.get_name() }}, {{ this.options|tojson }}));
        {% endmacro %}""")

    def __init__(self, module: str, options: dict[str, Any]) -> None:
        super().__init__()
        self.module, self.options = module, options


class _Show(_Script):
    _template = Template("""
        {% macro script(this, kwargs) %}
        window.started.then((map) => map.show(JSON.parse(atob("{{ this.scene }}"))));
        {% endmacro %}""")

    def __init__(self, scene: dict[str, Any]) -> None:
        super().__init__()
        # streamlit-folium rewrites names in the script, and base64 gives it nothing to act on.
        self.scene = base64.b64encode(json.dumps(scene, separators=(",", ":")).encode()).decode()
