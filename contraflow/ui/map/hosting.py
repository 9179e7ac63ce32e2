"""Serves the map's files from the app itself. All use of Streamlit's internals for the map is here."""

import hashlib
from functools import cache
from pathlib import Path

import streamlit.components.v1 as components
from streamlit import runtime
from xstatic.pkg import leaflet

_STATIC = Path(__file__).parent / "static"


def leaflet_folder() -> str:
    return _serve(f"leaflet-{leaflet.PACKAGE_VERSION}", Path(leaflet.BASE_DIR))


def static_folder() -> str:
    # Browsers keep these files, so the address has to change when they do.
    return _serve(f"map-{_static_digest()}", _STATIC)


def publish(data: bytes, slot: str) -> str:
    """An address for `data`, relative to the map's frame. It lasts while this user's page asks for it."""
    if not runtime.exists():
        return ""
    return "../.." + runtime.get_instance().media_file_mgr.add(data, "application/octet-stream", slot)


def _serve(name: str, folder: Path) -> str:
    return f"../{components.declare_component(name, path=folder).name}"


@cache
def _static_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_STATIC.iterdir()))).hexdigest()[:10]
