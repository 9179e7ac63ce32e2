"""Arranges the main page."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contraflow.reports import words

from .. import text
from ..map import Scene, show_map
from ..shell import ASSETS, add_script, add_styles, guard
from . import areas, compare, evacuees, files, networks, tabs, what_ifs
from .answers import Answer
from .panel import PURPOSE, show_panel
from .progress import redraw_on_news
from .session import keep_workspace, open_workspace
from .simulate import follow_simulation
from .toolbar import show_tool_options, show_toolbar
from .tools import pick_mending_tool, receive, tool_json
from .workspace import Workspace


@dataclass(frozen=True)
class _Dialog:
    title: str
    show: Callable[[Workspace], None]
    width: Any = "small"
    position: Any = "center"
    holds_page: bool = True
    """Streamlit takes a dialog away while the page is drawn again, and with it an upload or half a word."""


_DIALOGS = {
    "network": _Dialog("Road network", networks.show_networks, "medium"),
    "compare": _Dialog("Pinned scenarios", compare.show_comparison, "large"),
    "files": _Dialog("Save and share", files.show_files, position="right"),
    "lanes": _Dialog("Correct the lanes", what_ifs.show_lanes),
    "upload": _Dialog("Areas from a file", areas.show_upload, "medium"),
    "safety": _Dialog("Shelters, and anywhere far enough away", areas.show_safety, "medium"),
    "population": _Dialog("Upload a population", evacuees.show_population_upload, "medium"),
    "departures": _Dialog("When people are ready to leave", evacuees.show_departure_table),
    "changes": _Dialog("Areas and what-ifs", what_ifs.show_changes, "medium", holds_page=False),
}


def show_dashboard(top_bar: DeltaGenerator) -> None:
    add_styles(ASSETS / "dashboard.css")
    space = open_workspace()
    answer = space.answer()
    pick_mending_tool(space, answer.blames)
    watcher = st.container(key="unseen-watcher")
    with watcher:
        add_script(ASSETS / "early_clicks.js")
        follow_simulation(space, answer, may_redraw=_may_redraw(space))
    keep_workspace()
    with st.container(key="dashboard", horizontal=True, gap="medium"):
        # The map is sent first, since it is what the user is looking at.
        with st.container(key="stage", gap="xsmall"):
            toolbar, over_map = st.container(), st.container(key="over-map", gap="xsmall")
            with guard():
                show_map(_scene(space, answer), partial(receive, space))
            with toolbar, guard():
                show_toolbar(space, answer)
            with over_map, guard():
                show_tool_options(space)
                _show_notice(space)
        with st.container(key="panel", gap="xxsmall"), guard():
            show_panel(space, answer)
    with top_bar:
        _show_actions(space, answer)
    with watcher:
        if _may_redraw(space):
            redraw_on_news(space, answer)
    space.answers.page_drawn.set()
    if space.dialog:
        _show_dialog(space, _DIALOGS[space.dialog])


def _scene(space: Workspace, answer: Answer) -> Scene:
    front, plan = answer.front, answer.plan
    selected, focus = space.selection or (None, None)
    return Scene(
        network=space.network,
        setup=space.setup,
        scenario=answer.scenario,
        plan=plan,
        final=answer.final,
        tool=tool_json(space),
        view=space.now.view,
        received=space.received,
        summary=f"Map of the plan. {words.baseline_sentence(front, plan)}" if front and plan else "Map",
        focus=focus if selected is plan else None,
        wants_bounds=space.dialog == "network",
        **tabs.on_map(space, answer),
    )


def _show_notice(space: Workspace) -> None:
    if space.notice:
        with st.container(key="notice", horizontal=True, wrap=False, gap=None):
            st.warning(text.markdown(space.notice), icon=":material/warning:")
            st.button("OK", "dismiss", on_click=setattr, args=(space, "notice", None), type="tertiary")


def _show_actions(space: Workspace, answer: Answer) -> None:
    def opener(label: str, dialog: str, icon: str) -> None:
        arguments = space, "dialog", dialog
        st.button(label, f"open-{dialog}", on_click=setattr, args=arguments, icon=f":material/{icon}:")

    st.html(f'<p class="note purpose">{PURPOSE}</p>')
    name = space.network.name or "unnamed"
    opener(text.markdown(f"Network: {name if len(name) <= 36 else name[:35] + '…'}"), "network", "map")
    compare.pin_button(space, answer)
    opener("Compare" + f" ({len(space.pins)})" * bool(space.pins), "compare", "compare")
    opener("Save and share", "files", "download")


def _may_redraw(space: Workspace) -> bool:
    return not (space.dialog and _DIALOGS[space.dialog].holds_page)


def _show_dialog(space: Workspace, dialog: _Dialog) -> None:
    def close() -> None:
        space.dialog = None

    @st.dialog(dialog.title, width=dialog.width, position=dialog.position, on_dismiss=close)
    def show() -> None:
        with guard():
            dialog.show(space)
        # A change inside a dialog runs only the dialog again.
        keep_workspace()

    show()
