"""What stands beside the result, without a browser."""

import html
from dataclasses import replace

import numpy as np
from streamlit.testing.v1 import AppTest

from contraflow.model.plausibility import doubts
from contraflow.ui.dashboard.workspace import Workspace
from tests.ui.instances import town, town_setup
from tests.ui.test_workspace import finished

TOWN = town(15)


def draw(space):
    from contraflow.ui.dashboard.panel import show_panel

    show_panel(space, space.answer())


def panel_text(network, setup):
    space = Workspace.on(network, setup)
    finished(space)
    app = AppTest.from_function(draw, args=(space,), default_timeout=120).run()
    assert not app.exception and app.metric
    return html.unescape("".join(each.proto.body for each in app.get("html")))


def test_doubts_about_the_network_stand_beside_the_result():
    crawling = replace(TOWN, time=TOWN.time * 1000)
    text = panel_text(crawling, town_setup(15))
    assert doubts(crawling) and all(doubt in text for doubt in doubts(crawling))


def test_closures_are_named_and_those_whom_they_cut_off_are_counted():
    around = np.flatnonzero((TOWN.tail == 107) | (TOWN.head == 107)).tolist()
    text = panel_text(TOWN, town_setup(15, from_home=True, closed_arcs=tuple(around)))
    assert "No way out for" in text and "Closed: " in text and "Street 7" in text
