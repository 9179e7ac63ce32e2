"""What-ifs, settings, and input that cannot be used."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from contraflow.storage.demos import load_demo
from contraflow.storage.scenario_file import read_scenario, write_scenario
from tests.browser import dashboard as ui
from tests.ui.instances import corner, town, town_setup

TOWN = town(15)


@pytest.fixture
def page(page, server):
    ui.open_solved(page, server, *load_demo("paper"))
    ui.open_scenario(page, TOWN, town_setup(15))
    ui.wait_solved(page)
    yield page
    assert page.script_errors == []
    expect(page.get_by_text("Something went wrong")).to_have_count(0)


def between(*nodes):
    return np.mean(TOWN.xy[list(nodes)], axis=0)


def square(column, row, side):
    return [corner(column + x * side, row + y * side) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]


def test_bad_input_is_explained_and_nothing_is_lost(page):
    figures = ui.headline(page).all_inner_texts()
    ui.pick_place(page, "1 Danger area", "danger")
    ui.click_map(page, *ui.pin_position(page, "safe"))
    expect(page.get_by_role("alert")).to_contain_text("overlap")
    ui.wait_for_scene(page, "scene.tool.name === 'danger'")
    expect(ui.headline(page)).to_have_count(0)
    assert ui.scene(page)["plan"] is None and ui.pin_position(page, "danger")
    page.get_by_role("button", name="Undo the last change").click()
    expect(ui.headline(page)).to_have_text(figures)

    ui.enter(page, "Vehicles", 0)
    expect(page.get_by_role("alert")).to_contain_text("nobody to evacuate")
    page.locator(".st-key-undo button:visible").click()
    expect(ui.field(page, "Vehicles")).to_have_value("10000")

    ui.pick_place(page, "3 Depot", "depot")
    ui.map_frame(page).evaluate("void map.setZoom(13, { animate: false })")
    ui.click_map(page, *corner(-20, 7))
    expect(page.get_by_role("alert")).to_contain_text("km from the nearest road")
    expect(ui.headline(page)).to_have_text(figures)

    ui.open_file(page, write_scenario(TOWN, town_setup(15))[:500])
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("cannot be opened")
    ui.close_dialog(page)
    expect(ui.headline(page)).to_have_text(figures)


def test_every_what_if_and_setting_reaches_the_scenario(page):
    ui.what_if(page, "Forbid reversing a road", "fix_road")
    ui.click_map(page, *between(112, 113))
    ui.what_if(page, "Correct a road's lanes", "lanes")
    ui.click_map(page, *between(97, 98))
    page.get_by_label("Lanes heading east").fill("3")
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    ui.what_if(page, "Close an area", "close_area")
    ui.draw(page, square(6.5, 9.5, 1))

    ui.what_if(page, "Areas from a file")
    page.get_by_role("dialog").get_by_text("Safe areas").click()
    page.get_by_text("Keep the ones").click()
    ui.upload(
        page, "hill.geojson", json.dumps({"type": "Polygon", "coordinates": [square(8.5, 2.5, 2)]}).encode()
    )
    page.get_by_role("dialog").get_by_test_id("stBaseButton-primary").click()
    expect(ui.map_frame(page).get_by_text("Safe area 2")).to_be_visible()

    ui.pick_place(page, "1 Danger area", "danger")
    ui.enter(page, "Radius (m)", 200)
    page.get_by_role("button", name="Who leaves").click()
    ui.enter(page, "People per vehicle", 2.5)
    expect(ui.field(page, "Vehicles")).to_have_value("4000")
    page.get_by_role("button", name="Who leaves").click()
    page.get_by_role("button", name="Settings").click()
    ui.enter(page, "Capacity of a reversed lane (%, ρ)", 70)
    page.get_by_role("button", name="Remove residential").click()
    page.get_by_text("Keep only one lane").click()
    page.get_by_role("button", name="Settings").click()
    ui.wait_solved(page)

    page.get_by_role("button", name="Save and share").click()
    _, setup = read_scenario(ui.download(page, "scenario.json"))
    assert {(TOWN.tail[arc], TOWN.head[arc]) for arc in setup.fixed_arcs} == {(112, 113), (113, 112)}
    lanes = {(TOWN.tail[arc], TOWN.head[arc]): count for arc, count in setup.lane_counts}
    assert lanes == {(97, 98): 3, (98, 97): 1}
    assert (len(setup.closed_areas), len(setup.safe), setup.danger[0].radius) == (1, 2, 200)
    assert (setup.vehicles, setup.reversed_capacity, setup.keep_one_lane) == (4000, 0.7, True)
    assert set(setup.reversible_classes) == {"primary", "tertiary"}
    ui.close_dialog(page)

    ui.what_if(page, "Review or remove")
    expect(page.get_by_text("May not be reversed: Street 7")).to_be_visible()
    page.get_by_role("button", name="Remove").first.click()
    ui.wait_for_scene(page, "!scene.edits.fixed.length")
    page.get_by_role("button", name="Clear the map").click()
    expect(page.get_by_text("Three clicks on the map give an answer")).to_be_visible()
    expect(ui.map_frame(page).locator(".pin")).to_have_count(0)
