"""Roads from OpenStreetMap: by place, by the map's view, or from the cache."""

import streamlit as st

from contraflow.model import Network, NetworkError
from contraflow.readers.osm.download import (
    MAX_QUERY_LENGTH,
    NOMINATIM_POLICY,
    download_network,
    find_places,
    saved_network,
)
from contraflow.readers.osm.places import Place, Region, view_region
from contraflow.storage import downloads as cache

from .. import text
from ..shell import guard
from . import progress

View = tuple[float, float, float, float]

_MATCHES = "loading-matches"
_BOUNDARY, _RADIUS = "Its boundary", "A radius"


def place_panel() -> Network | None:
    # A form, so that nothing is sent while the user types: Nominatim forbids autocomplete.
    with st.form("place-search", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        query = st.text_input(
            "Town, address, or latitude and longitude",
            key="place-query",
            placeholder="Vaduz, Liechtenstein",
            max_chars=MAX_QUERY_LENGTH,
        )
        searched = st.form_submit_button("Search", icon=":material/search:")
    st.caption(
        f"Search by Nominatim, under its [usage policy]({NOMINATIM_POLICY}). "
        "Data © [OpenStreetMap](https://www.openstreetmap.org/copyright) contributors."
    )
    if searched:
        st.session_state[_MATCHES] = []
        language = st.context.locale
        progress.start("search", lambda show: find_places(query, language=language, on_progress=show))
    if found := progress.outcome("search"):
        st.session_state[_MATCHES] = found
    if not (matches := st.session_state.get(_MATCHES)):
        return None
    return _download_controls(_region_around(_chosen_match(matches)), "place")


def _chosen_match(matches: list[Place]) -> Place:
    if len(matches) == 1:
        st.markdown(f":material/location_on: Matched **{text.markdown(matches[0].description)}**")
        return matches[0]
    labels = [f"{number}. {place.description}" for number, place in enumerate(matches, start=1)]
    return matches[labels.index(st.selectbox(f"Matched {len(matches)} places", labels))]


def _region_around(place: Place) -> Region:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        if place.boundary is None:
            st.markdown("That is a point with no area, so choose a radius around it.", width="stretch")
        elif st.radio("Take the roads within", (_BOUNDARY, _RADIUS), horizontal=True) == _BOUNDARY:
            return place.with_margin(_margin_input("place", 2.0))
        return place.with_radius(st.number_input("Radius (km)", 0.2, 125.0, 3.0, 0.5, "%.1f", width=160))


def _margin_input(key: str, km: float) -> float:
    why = "Evacuees leave the place, so the roads around it matter too."
    return st.number_input("Margin (km)", 0.0, 50.0, km, 0.5, "%.1f", f"{key}-margin", why, width=160)


def view_panel(view: View | None) -> Network | None:
    if view is None:
        st.markdown("Open a network that lies on a map, move the map to the area you want, and come back.")
        return None
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        st.markdown("Takes the roads of the area that the map shows now.", width="stretch")
        region = view_region(view, _margin_input("view", 0.0))
    return _download_controls(region, "view")


def _download_controls(region: Region, key: str) -> Network | None:
    with st.container(horizontal=True, gap="medium"):
        main_roads = st.checkbox(
            "Main roads only", key=f"{key}-main-roads", help="Secondary roads and above, for a whole region."
        )
        refresh = st.checkbox(
            "Download afresh", key=f"{key}-refresh", help="Even if this area was downloaded before."
        )
    region.check_size(main_roads=main_roads)
    label = f"Get the roads ({region.km2:,.{0 if region.km2 >= 10 else 1}f} km²)"
    # The progress takes the button's place, so that neither Cancel nor an error falls below the fold.
    above, place = st.container(), st.empty()
    if place.button(label, key=f"{key}-download", type="primary", icon=":material/download:"):
        progress.start(
            key,
            lambda show: download_network(region, main_roads=main_roads, refresh=refresh, on_progress=show),
        )
    with above, guard():
        network = progress.outcome(key)
        if progress.is_pending(key):
            place.empty()
        return network
    return None


def saved_panel() -> Network | None:
    labels = dict(cache.saved_networks())
    if not labels:
        st.markdown("Towns that you download are kept here, and reopen with no internet.")
        return None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = st.selectbox("These reopen with no internet", labels, format_func=labels.__getitem__)
        if not st.button("Open", key="open-saved", type="primary"):
            return None
    if network := saved_network(key):
        return network
    raise NetworkError("That download can no longer be read. Search for the place and download it again.")
