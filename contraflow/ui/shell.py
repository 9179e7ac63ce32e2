"""What every page has: its set-up, the bar at the top, and a guard against tracebacks."""

import base64
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contraflow.model import ContraflowError
from contraflow.paths import APP_DIR

from . import text

ASSETS = Path(__file__).parent / "assets"
UNEXPECTED = (
    "Something went wrong inside Contraflow. What you entered is kept: undo the last change or reload "
    "the page. The details are in the terminal that runs the app."
)

_log = logging.getLogger(__name__)


def page_setup(title: str) -> DeltaGenerator:
    """Call first on every page. Returns the right-hand end of the top bar, for the page's own buttons."""
    logo = ASSETS / "logo.svg"
    st.set_page_config(page_title=f"{title} · Contraflow", page_icon=str(logo), layout="wide")
    add_styles(ASSETS / "shell.css")
    if st.session_state.get("page") != title:
        # Streamlit empties the query between pages, so a reload would lose the other page's work.
        st.session_state["page"] = title
        set_address(st.session_state.get("address", {}) | st.query_params.to_dict())
    with st.container(key="masthead", horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        image = base64.b64encode(logo.read_bytes()).decode()
        st.html(
            f'<div class="brand"><img alt="" src="data:image/svg+xml;base64,{image}">'
            "<span>Contraflow</span></div>",
            width="content",
        )
        st.page_link("app.py", label="Map")
        for page in sorted((APP_DIR / "pages").glob("[!_]*.py")):
            st.page_link(f"pages/{page.name}")
        return st.container(
            key="page-actions", horizontal=True, wrap=False, horizontal_alignment="right", gap="xsmall"
        )


def set_address(parameters: Mapping[str, str]) -> None:
    """Set query parameters, or remove those with an empty value. Other pages' parameters stay."""
    address = {name: value for name, value in (st.query_params.to_dict() | dict(parameters)).items() if value}
    st.session_state["address"] = address
    if st.query_params.to_dict() != address:
        st.query_params.from_dict(address)


def add_styles(path: Path) -> None:
    st.html(f"<style>{path.read_text(encoding='utf-8')}</style>")


def add_script(path: Path) -> None:
    st.html(f"<script>{path.read_text(encoding='utf-8')}</script>", unsafe_allow_javascript=True)


def explain(error: Exception) -> str:
    """Plain text for the user. An error that is not the user's doing goes to the log."""
    if isinstance(error, ContraflowError):
        return str(error)
    _log.error("Unexpected error", exc_info=error)
    return UNEXPECTED


@contextmanager
def guard() -> Iterator[None]:
    """Shows any error as a message, in place of the rest of the block. Also works as `@guard()`."""
    try:
        yield
    except Exception as error:
        st.error(text.markdown(explain(error)), icon=":material/error:")
