"""A network from the user's own files."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from contraflow.model import Network
from contraflow.model.network import MAX_ARCS
from contraflow.readers.files import ADD_LINK_FILE, read_files
from contraflow.readers.gis.shapefile import ADD_PARTS
from contraflow.readers.options import LABELS, ReadOptions, setting
from contraflow.readers.tables.arc_table import TEMPLATE
from contraflow.readers.unpack import MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES, MEGABYTE

from .. import text
from ..shell import explain
from .read_options import FIELDS, chosen_options, line_choices, option_fields

_REFUSALS = "refused-uploads"
_QUESTION = "upload-question"


def upload_panel() -> Network | None:
    chooser = st.container(key="network-files")
    uploaded = st.session_state.get(_uploader_key()) or []
    hint = st.empty()
    if not uploaded:
        hint.caption(
            "Add a shapefile's other parts, or a TNTP or GMNS network's node and config files, with it. "
            "Files may be zipped. "
            f"Limits: {MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked and {MAX_ARCS:,} arcs."
        )
    with st.container():
        picked = line_choices(uploaded)
    question = st.container()
    buttons = st.container(horizontal=True, horizontal_alignment="distribute")
    others = st.expander("Units and other options")
    # Files are read before the uploader is drawn, so that a refusal can empty it in the same run.
    with question:
        network = _read(uploaded, picked) if st.session_state.get("load-files") else None
        asked = _ask(uploaded)
    with others:
        option_fields([option for option in FIELDS if option not in asked])
    files = chooser.file_uploader(
        "OpenStreetMap, roads as lines (shapefile, GeoPackage, GeoJSON, KML), GraphML, TNTP, GMNS, "
        "or an arc table (CSV, xlsx)",
        accept_multiple_files=True,
        max_upload_size=MAX_UPLOAD_BYTES // MEGABYTE,
        key=_uploader_key(),
    )
    buttons.button("Load network", key="load-files", type="primary", disabled=not files)
    buttons.download_button(
        "Arc table template",
        TEMPLATE,
        "arc-table-template.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/table:",
    )
    return network


def _uploader_key() -> str:
    return f"uploaded-files-{st.session_state.get(_REFUSALS, 0)}"


def _read(files: Sequence[Any], picked: dict[str, Any]) -> Network | None:
    """Refused files are taken off the list, unless an option or a further file would mend them."""
    st.session_state.pop(_QUESTION, None)
    try:
        with st.spinner("Reading the roads", show_time=True):
            options = ReadOptions(**chosen_options(picked))
            return read_files([(file.name, file.getvalue()) for file in files], options)
    except Exception as error:
        message = explain(error)
    if _named_options(message) or ADD_LINK_FILE in message or ADD_PARTS in message:
        st.session_state[_QUESTION] = [file.file_id for file in files], message
    else:
        st.session_state[_REFUSALS] = st.session_state.get(_REFUSALS, 0) + 1
        st.error(text.markdown(message), icon=":material/error:")
    return None


def _ask(files: Sequence[Any]) -> list[str]:
    """What the files could not settle stays on show, above the fields that answer it."""
    about, message = st.session_state.get(_QUESTION, (None, ""))
    if about != [file.file_id for file in files]:
        return []
    message += " To load another network instead, first remove the files listed above."
    st.error(text.markdown(message), icon=":material/help:")
    asked = [option for option in _named_options(message) if option in FIELDS]
    option_fields(asked)
    return asked


def _named_options(message: str) -> list[str]:
    return [option for option in LABELS if setting(option) in message]
