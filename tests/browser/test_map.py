"""The map: markers, the view, diagrams, tooltips and the player."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from contraflow import solve
from contraflow.reports.curves import evacuation_curve
from contraflow.storage.demos import load_demo
from tests.browser import dashboard as ui
from tests.ui.instances import town, town_setup

HOSTILE = "`<img src=x onerror=window.hit=1>${window.hit=1}{{ *a* =1+1 $x$ [a](b) :red[x] मार्ग"


def view(page):
    return ui.map_frame(page).evaluate("[map.getCenter().lng, map.getCenter().lat, map.getZoom()]")


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=6)
    # Released at rest, the map does not glide on.
    page.wait_for_timeout(150)
    page.mouse.up()


def test_markers_follow_clicks_and_drags_and_the_view_follows_the_network(page, server):
    network = town(15)
    ui.open_solved(page, server, *load_demo("paper"))
    ui.open_scenario(page, network, town_setup(15))
    ui.wait_solved(page)
    for node in (48, 153):
        ui.pick_place(page, "1 Danger area", "danger")
        ui.click_map(page, *network.xy[node])
        assert ui.pin_position(page, "danger") == network.xy[node].tolist()

    before = view(page)
    drag(page, (120, 600), (150, 590))
    panned = view(page)
    assert panned != before
    ui.click_map(page, *network.xy[100])
    assert ui.pin_position(page, "safe") == network.xy[100].tolist()
    assert view(page) == panned

    drag(page, ui.pixel_of(page, *ui.pin_position(page, "depot")), ui.pixel_of(page, *network.xy[142]))
    ui.wait_solved(page)
    assert ui.pin_position(page, "depot") == network.xy[142].tolist()
    assert ui.scene(page)["tool"]["name"] == "depot"

    page.locator(".st-key-open-network button").click()
    page.get_by_role("button", name=load_demo("liechtenstein")[1].title).click()
    ui.wait_for_scene(page, "scene.places[0][0] > 47")
    ui.wait_solved(page)
    assert view(page)[:2] == pytest.approx([9.55, 47.2], abs=0.1)
    assert ui.pin_position(page, "danger") == list(load_demo("liechtenstein")[1].danger[0].centre)
    expect(ui.map_frame(page).locator(".pin")).to_have_count(3)
    assert page.script_errors == []


def test_a_diagram_is_clickable_and_plays_the_real_flow(page, server):
    network, setup = load_demo("paper")
    ui.open_solved(page, server, network, setup)
    expect(ui.headline(page)).to_have_text([re.compile("."), "11.25", "8"])
    ui.wait_solved(page)

    frame = ui.map_frame(page)
    scenario = setup.scenario(network)
    safe = evacuation_curve(scenario, solve(scenario).quickest().flow).safe_by(9)
    frame.get_by_role("slider").fill("800")
    expect(frame.locator("output")).to_contain_text(f"9.00 {safe:g} of 57 safe")
    dots = "document.querySelector('.leaflet-vehicles-pane canvas').toDataURL()"
    still = frame.evaluate(dots)
    frame.get_by_role("button", name="Play").click()
    frame.wait_for_function(f"(still) => {dots} !== still", arg=still)
    expect(frame.locator("output")).to_contain_text("11.25 57 of 57 safe · 0 on the road")

    ui.pick_place(page, "3 Depot", "depot")
    ui.click_map(page, *ui.pin_position(page, "danger"))
    expect(ui.headline(page)).to_have_text([re.compile("."), "10", "0"])
    assert page.script_errors == []


def test_names_stay_text_and_guesses_show(page, server):
    network = town(11, street=lambda kind, line: f"{HOSTILE} {kind} {line}", name=HOSTILE)
    ui.open_solved(page, server, *load_demo("paper"))
    ui.open_scenario(page, network, town_setup(11, title=HOSTILE, description=HOSTILE))
    ui.wait_solved(page)
    frame = ui.map_frame(page)

    page.mouse.move(*ui.pixel_of(page, *np.mean(network.xy[[70, 71]], axis=0)))
    expect(frame.get_by_role("tooltip")).to_contain_text(f"{HOSTILE} Street 6")
    expect(frame.get_by_role("tooltip")).to_contain_text("1 lane (guessed), capacity 600 veh/h")
    frame.get_by_label("Show").select_option("Capacity")
    expect(frame.locator(".legend")).to_contain_text("lanes are a guess")

    for tab, part, first in (
        ("Orders", None, "1. "),
        ("Orders", "Route", "1. Head"),
        ("Orders", "Posts", "P1. "),
        ("Bottlenecks", None, "B1. "),
    ):
        ui.open_tab(page, tab, part)
        entry = page.locator(".st-key-entries").get_by_text(re.compile(f"^{re.escape(first)}")).first
        expect(entry).to_be_visible()
        # Word joiners, which have no width, keep Streamlit from reading codes into the text.
        assert HOSTILE in entry.inner_text().replace("\u2060", "")
    assert not page.locator("img[src=x], .katex").count() and not frame.locator("img[src=x]").count()
    assert page.evaluate("window.hit") is frame.evaluate("window.hit") is None
    assert page.script_errors == []
