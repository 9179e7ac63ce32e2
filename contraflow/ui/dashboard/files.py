"""Saving, sharing and reopening."""

from dataclasses import replace
from functools import lru_cache, partial
from urllib.parse import urlsplit

import streamlit as st

from contraflow import solver
from contraflow.model import ContraflowError, Network, Setup
from contraflow.model.simulated import Simulation
from contraflow.reports.exports import PURPOSES, Handover, files_for
from contraflow.storage.demos import demo_name
from contraflow.storage.links import encode_link
from contraflow.storage.scenario_file import read_scenario, write_scenario

from .. import text
from ..fields import bound
from ..simulation import result_for
from .answers import Answer
from .progress import redraw_until_final
from .residents import with_orders
from .session import LINK_PARAMETER
from .widgets import note
from .workspace import Workspace

SCENARIO_FILE = "scenario.json"
_WITH_LANE_CHECKS = ("report.html", "orders.html", "plan.geojson", "to_check.csv")
_WITH_RESIDENTS = ("residents.csv", "cards.csv", "neighbourhoods.csv")

_fewest_reversals = lru_cache(maxsize=4)(solver.fewest_reversals)
_bottlenecks = lru_cache(maxsize=4)(solver.bottlenecks)


def show_files(space: Workspace) -> None:
    network, setup = space.network, space.setup
    for name in ("title", "description"):
        binding = bound(name, getattr(setup, name), partial(_retitle, space, name))
        st.text_input(name.capitalize(), **binding)

    # There can be ten of them, which would push the link and the opening of a file off the screen.
    spreadsheets = [name for name in files_for(setup) if name.endswith(".csv")]
    others = [name for name in files_for(setup) if name not in spreadsheets]
    redraw_until_final(space, partial(_show_downloads, space, "Download", others))

    st.subheader("Share a link", anchor=False)
    if link := encode_link(network, setup):
        address = urlsplit(st.context.url or "")._replace(query=f"{LINK_PARAMETER}={link}", fragment="")
        st.container(key="link").code(address.geturl(), language=None)
        note("It holds the whole scenario, and opens for anyone who can reach this address.")
    else:
        reason = (
            "This scenario is too large for a link"
            if demo_name(network)
            else "Only a bundled network fits in a link"
        )
        note(f"{reason}. Pass on {SCENARIO_FILE} instead.")

    st.subheader("Open a scenario file", anchor=False)
    # Above the chooser, since what is below it may be off the screen.
    refusal = st.container()
    if upload := st.file_uploader(
        "Scenario file", key=f"file-{space.now.view}", label_visibility="collapsed"
    ):
        try:
            space.open(*read_scenario(upload.getvalue()))
        except ContraflowError as error:
            refusal.error(text.markdown(error), icon=":material/error:")
        else:
            st.rerun()

    redraw_until_final(space, partial(_show_downloads, space, "Spreadsheets", spreadsheets))


def _show_downloads(space: Workspace, heading: str, names: list[str], answer: Answer) -> None:
    exports, is_pending = files_for(space.setup), bool(answer.version and answer.version.pending)
    st.subheader(heading, anchor=False)
    with st.container(gap="xsmall", key=f"downloads-{heading.lower()}"):
        for name in names:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                # A file is made when its button is pressed, beside the page.
                write = partial(_write, name, space.network, space.setup, answer, result_for(answer.plan))
                lacking = (answer.plan is None or is_pending) and name != SCENARIO_FILE
                options = {"on_click": "ignore", "icon": ":material/download:", "width": 180}
                st.download_button(name, write, name, exports[name].mime, disabled=lacking, **options)  # type: ignore[arg-type]
                note(PURPOSES[name])


def _retitle(space: Workspace, name: str, entered: str) -> None:
    space.edit(**{name: entered})


def _write(name: str, network: Network, setup: Setup, answer: Answer, simulation: Simulation | None) -> bytes:
    if name == SCENARIO_FILE:
        return write_scenario(network, setup)
    front, plan, optimum = answer.front, answer.plan, answer.optimum
    assert front and plan and optimum
    curve = answer.version.curve if answer.version else ()
    handover = Handover(
        setup, front, plan, scenario_file=b"", optimum=optimum, posts_curve=curve, simulation=simulation
    )
    if name == "report.html":
        # Any other version is set beside the optimum already.
        fewest = _fewest_reversals(front.scenario, optimum) if plan is optimum else None
        handover = replace(handover, fewest=fewest, bottlenecks=_bottlenecks(front.scenario, optimum))
    if name in _WITH_LANE_CHECKS + _WITH_RESIDENTS:
        handover = with_orders(handover, checks=name in _WITH_LANE_CHECKS)
    return files_for(setup)[name].write(handover)
