"""Finds the workspace that belongs to this browser tab.

A stored workspace is named by a cookie and by `?tab=` together. The cookie keeps a copied address from
opening somebody else's work, and the tab's name keeps two tabs of one browser apart.
"""

import re
import secrets
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from contraflow.model import ContraflowError
from contraflow.storage.demos import DEMOS, load_demo
from contraflow.storage.links import decode_link

from ..shell import set_address
from . import store
from .workspace import Workspace

COOKIE = "contraflow_browser"
LINK_PARAMETER = "scenario"
TAB_PARAMETER = "tab"
NOT_KEPT = (
    "This address belongs to another browser, or to work that is no longer kept, so the demo is open. "
    "To pass a scenario on, use Save and share."
)
NO_COOKIES = (
    "No cookies reach Contraflow: this host or your browser removes them. Without one it cannot tell which "
    "work is yours, so a reload opens the demo again. Keep your work with Save and share."
)
NO_COOKIE_YET = (
    "This address belongs to another browser, or this host or your browser removed the cookie that says "
    "which work is yours, so the demo is open. To keep a scenario or pass it on, use Save and share."
)


@dataclass
class _Tab:
    browser: str
    name: str
    session_id: str
    space: Workspace
    saved: dict[str, Any] | None = None

    @property
    def key(self) -> str:
        return f"{self.browser}/{self.name}"


_open_tabs: WeakValueDictionary[str, _Tab] = WeakValueDictionary()


def open_workspace() -> Workspace:
    """This tab's workspace: the one it has, the one stored for it, or a new one on the default demo."""
    if "browser-tab" not in st.session_state:
        st.session_state["browser-tab"] = _open_tab()
    tab: _Tab = st.session_state["browser-tab"]
    if link := st.query_params.get(LINK_PARAMETER):
        _follow(link, tab.space)
    set_address({TAB_PARAMETER: tab.name, LINK_PARAMETER: ""})
    cookie = f"{COOKIE}={tab.browser}; path=/; max-age={365 * 86_400}; SameSite=Lax"
    with st.container(key="unseen"):
        st.html(f'<script>document.cookie = "{cookie}";</script>', unsafe_allow_javascript=True)
    return tab.space


def keep_workspace() -> None:
    tab: _Tab = st.session_state["browser-tab"]
    if (contents := store.contents(tab.space)) != tab.saved:
        tab.saved = contents
        store.save(tab.key, tab.space)


def _open_tab() -> _Tab:
    known = _token(st.context.cookies.get(COOKIE))
    browser = known or secrets.token_hex(16)
    name = _token(st.query_params.get(TAB_PARAMETER))
    key = f"{browser}/{name}"
    stored = store.load(key) if name else None
    space = stored or Workspace.on(*load_demo(DEMOS[0]))
    # Streamlit sets a cookie of its own before the page connects, so even a first visit should bring one.
    if not st.context.cookies and st.get_option("server.enableXsrfProtection"):
        space.notice = NO_COOKIES
    elif name and stored is None:
        space.notice = NOT_KEPT if known else NO_COOKIE_YET
    # A duplicated tab starts as a copy and then goes its own way.
    if not name or stored is None or _is_in_use(key):
        name = secrets.token_hex(4)
    context = get_script_run_ctx()
    tab = _Tab(browser, name, context.session_id if context else "", space)
    _open_tabs[tab.key] = tab
    return tab


def _follow(link: str, space: Workspace) -> None:
    try:
        space.open(*decode_link(link))
    except ContraflowError as error:
        space.notice = str(error)


def _is_in_use(key: str) -> bool:
    tab = _open_tabs.get(key)
    return tab is not None and runtime.exists() and runtime.get_instance().is_active_session(tab.session_id)


def _token(value: object) -> str | None:
    return value if isinstance(value, str) and re.fullmatch(r"[0-9a-f]{8,32}", value) else None
