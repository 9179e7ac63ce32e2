"""What stands beside the result, without a browser."""

import gc
import html
import threading
import weakref
from dataclasses import replace

import numpy as np
from streamlit.testing.v1 import AppTest

from contraflow import solver
from contraflow.model.plausibility import doubts
from contraflow.ui.dashboard import jobs
from contraflow.ui.dashboard.trade_off import STANDS_IN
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
    return text_of(space)


def text_of(space):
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


def test_the_optimum_is_called_so_while_it_stands_in_for_the_sensible_plan(monkeypatch):
    go_on, curve = threading.Event(), solver.posts_curve
    monkeypatch.setattr(
        solver, "posts_curve", lambda *given, **named: go_on.wait() and curve(*given, **named)
    )
    space = Workspace.on(TOWN, town_setup(15, from_home=True, sensible=True, people=4321))
    space.answers.page_drawn.set()
    try:
        assert space.answer().search.wait(120)
        waiting = text_of(space)
    finally:
        go_on.set()
    assert ">Pure optimum<" in waiting and STANDS_IN in waiting
    finished(space)
    assert ">This plan<" in text_of(space) and STANDS_IN not in text_of(space)


def test_a_session_lets_go_of_the_plans_that_it_no_longer_keeps():
    space = Workspace.on(TOWN, town_setup(15, people=5000))
    app, fronts = AppTest.from_function(draw, args=(space,), default_timeout=120), []
    for more in range(jobs.MOST_KEPT + 2):
        space.edit(people=5001 + more)
        fronts.append(weakref.ref(finished(space).front))
        assert app.run().metric
    gc.collect()
    assert fronts[0]() is None and fronts[-1]() is not None
