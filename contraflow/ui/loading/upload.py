"""A network from the user's own files."""

from typing import Any

import streamlit as st

from contraflow.model import Network
from contraflow.model.network import MAX_ARCS
from contraflow.readers.files import ADD_LINK_FILE, read_files
from contraflow.readers.options import CHOICES, HELP, LABELS, UNIT_WORDS, ReadOptions, names_a_setting
from contraflow.readers.tables.arc_table import TEMPLATE
from contraflow.readers.unpack import MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES, MEGABYTE

from .. import text
from ..shell import explain

_FROM_FILE = "As the file says"
_REFUSALS = "refused-uploads"


def upload_panel() -> Network | None:
    chooser = st.container(key="network-files")
    st.caption(
        "Add a TNTP or GMNS network's node and config files with it. Files may be zipped, .gz or .bz2. "
        f"Limits: {MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked and {MAX_ARCS:,} arcs."
    )
    with st.expander("Units and other options"):
        options = _option_inputs()
    buttons = st.container(horizontal=True, horizontal_alignment="distribute")
    # Files are read before the uploader is drawn, so that a refusal can empty it in the same run.
    network = _read(options) if st.session_state.get("load-files") else None
    files = chooser.file_uploader(
        "OpenStreetMap (.osm, .osm.pbf, Overpass JSON), GraphML, TNTP, GMNS, or an arc table (CSV, xlsx)",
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


def _read(options: dict[str, Any]) -> Network | None:
    """Refused files are taken off the list, unless an option or a further file would mend them."""
    files = st.session_state.get(_uploader_key()) or []
    try:
        with st.spinner("Reading the roads", show_time=True):
            return read_files([(file.name, file.getvalue()) for file in files], ReadOptions(**options))
    except Exception as error:
        message = explain(error)
    if names_a_setting(message) or ADD_LINK_FILE in message:
        message += " To load another network instead, first remove the files listed above."
    else:
        st.session_state[_REFUSALS] = st.session_state.get(_REFUSALS, 0) + 1
    st.error(text.markdown(message), icon=":material/error:")
    return None


def _option_inputs() -> dict[str, Any]:
    options: dict[str, Any] = {}
    cells = [cell for _ in range(2) for cell in st.columns(3)]
    for cell, option in zip(cells, (*CHOICES, "encoding", "crs"), strict=True):
        label = LABELS[option].capitalize()
        common: dict[str, Any] = {"key": f"read-{option}", "help": _help(option), "placeholder": _FROM_FILE}
        if option in CHOICES:
            options[option] = cell.selectbox(
                label, CHOICES[option], None, lambda choice: UNIT_WORDS.get(choice, choice), **common
            )
        else:
            options[option] = cell.text_input(label, **common).strip() or None
    options["main_roads"] = st.checkbox("Main roads only", key="read-main-roads", help=_help("main_roads"))
    return options


def _help(option: str) -> str:
    return text.markdown(f"{HELP[option][0].upper()}{HELP[option][1:]}.")
