"""Zones, safe areas, shelters and closures from the user's GIS files."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from contraflow.model import ContraflowError, Network
from contraflow.readers.gis.layer import Layer
from contraflow.readers.gis.places import ROLE_KINDS, PickedPlaces, pick_places
from contraflow.readers.options import setting
from contraflow.readers.unpack import MAX_UPLOAD_BYTES, MEGABYTE

from .. import text
from ..shell import guard
from .gis_choices import chosen_features, chosen_layer, remembered, uploaded_gis
from .sketch import sketch

_BUTTONS = {
    "danger": "Use as danger area",
    "safe": "Use as safe area",
    "shelter": "Use as shelters",
    "closed": "Close these roads",
}
_PLACES_WORDS = ("capac", "places", "spaces", "plazas", "beds", "cap")
_SAME = "The same number for each"


def areas_panel(network: Network, role: str) -> PickedPlaces | None:
    """`role` is a key of `ROLE_KINDS`. Returns the places only in the run in which they are confirmed."""
    files = st.file_uploader(
        "Shapefile (zipped, or its parts together), GeoPackage, KML, KMZ, GeoJSON or Esri JSON",
        accept_multiple_files=True,
        max_upload_size=MAX_UPLOAD_BYTES // MEGABYTE,
        key="area-files",
    )
    if not files:
        return None
    with guard():
        key, gis = uploaded_gis(files, "areas")
        choices, picture = st.columns([3, 2])
        with choices:
            layer = chosen_layer(gis, ROLE_KINDS[role], key)
            key = f"{key}-{layer.name}"
            whole = _placed(layer, network, key)
            if whole is None:
                return None
            chosen, filters = chosen_features(whole, key, suggest=role == "danger")
            places, counts_people = _places(whole, key) if role == "shelter" else (None, False)
        picture.image(sketch(network, whole, chosen, role), width="stretch")
        if chosen is None or (role == "shelter" and places is None):
            st.button(_BUTTONS[role], key="use-areas", type="primary", disabled=True)
            return None
        picked = remembered(
            "picked-areas",
            (whole, filters, network, role, places),
            lambda: pick_places(chosen, network, role, places),
        )
        st.markdown(text.markdown(picked.summary))
        for note in picked.notes:
            st.caption(text.markdown(note))
        if st.button(_BUTTONS[role], key="use-areas", type="primary"):
            return replace(picked, counts_people=counts_people)
    return None


def _placed(layer: Layer, network: Network, key: str) -> Layer | None:
    """The coordinate system is asked for only where the file's own does not do."""

    def place(crs: str | None) -> Layer:
        return remembered("placed-layer", (layer, network, crs), lambda: layer.on(network, crs))

    try:
        return place(None)
    except ContraflowError as error:
        if setting("crs") not in str(error):
            raise
        question = str(error).replace(f"set {setting('crs')}", "enter its system below")
    st.info(text.markdown(question))
    crs = st.text_input("Coordinate system", placeholder="EPSG:32610", key=f"{key}-crs").strip()
    return place(crs) if crs else None


def _places(layer: Layer, key: str) -> tuple[float | str | None, bool]:
    """A number or an attribute, and whether it counts people."""
    numeric = _numeric(layer)
    likely = next((name for word in _PLACES_WORDS for name in numeric if word in name.lower()), _SAME)
    options = [_SAME, *numeric]
    source = st.selectbox("Places", options, options.index(likely), key=f"{key}-places")
    places: float | str | None = source
    if source == _SAME:
        places = st.number_input("Places in each shelter", 0, 10**9, None, 100, key=f"{key}-each")
    unit = st.radio("Counted in", ("people", "vehicles"), horizontal=True, key=f"{key}-unit")
    return places, unit == "people"


def _numeric(layer: Layer) -> Sequence[str]:
    return [
        name
        for name in layer.attributes
        if name.lower() not in ("fid", "id", "objectid") and any(t[:1].isdigit() for t in layer.texts(name))
    ]
