"""People who start at home, on the page."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from contraflow.model import Shelter
from contraflow.storage.demos import DEMOS, load_demo
from contraflow.storage.scenario_file import read_scenario
from tests.browser import dashboard as ui
from tests.ui.instances import town, town_setup

TOWN = town(15)
HOMES = town_setup(15, from_home=True, people=3000)


@pytest.fixture
def page(page, server):
    yield ui.open_solved(page, server, *load_demo("paper"))
    assert page.script_errors == []
    expect(page.get_by_text("Something went wrong")).to_have_count(0)


def test_the_count_follows_the_area_until_it_is_typed(page, server):
    network, setup = load_demo(DEMOS[0])
    ui.open_scenario(page, network, replace(setup, danger=(), depot=None, title="Three clicks"))
    people = ui.field(page, "People")
    expect(people).to_have_value("0")
    ui.click_map(page, *network.xy[setup.scenario(network).incident_node])
    expect(people).not_to_have_value("0")
    ui.pick_place(page, "1 Danger area", "danger")
    before = people.input_value()
    ui.enter(page, "Radius (m)", 1200)
    expect(people).not_to_have_value(before)

    ui.enter(page, "People", 5000)
    ui.enter(page, "Radius (m)", 900)
    page.get_by_role("button", name="Who leaves").click()
    expect(page.get_by_text("scaled to the number given")).to_be_visible()
    expect(people).to_have_value("5000")
    page.get_by_role("button", name="Let the count follow").click()
    expect(people).not_to_have_value("5000")


def test_a_shelter_an_uploaded_population_and_a_departure_curve_reach_the_answer(page):
    ui.open_scenario(
        page, TOWN, replace(HOMES, safe=(), shelters=(Shelter(HOMES.safe[0], 2000, "<b>School"),))
    )
    expect(page.get_by_role("alert")).to_contain_text(re.compile("2,000.*3,000|3,000.*2,000"))
    ui.wait_for_scene(page, "scene.tool.name === 'add_shelter'")
    ui.click_map(page, *TOWN.xy[161])
    ui.wait_solved(page)
    ui.open_tab(page, "People", "Shelters")
    expect(page.locator(".bars.shelters")).to_contain_text(
        re.compile("<b>School.*2,000 of 2,000, full after")
    )

    ui.drag(page, ui.pin_position(page, "incident"), TOWN.xy[123])
    ui.wait_solved(page)
    page.get_by_role("button", name="Who leaves").click()
    page.get_by_role("button", name="Upload a population").click()
    ui.upload(page, "homes.csv", b"node,vehicles\n108,-5\n")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("-5")
    ui.close_dialog(page)
    page.get_by_role("button", name="Who leaves").click()
    page.get_by_role("button", name="Upload a population").click()
    ui.upload(page, "homes.csv", b"node,vehicles\n108,200\n123,100\n0,999\n")
    page.locator(".st-key-use-population button:enabled").click()
    expect(ui.field(page, "People")).to_have_value("300")
    ui.wait_solved(page)

    page.get_by_role("button", name="Who leaves").click()
    page.get_by_role("button", name="As a table").click()
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_text("Getting ready, not the roads, is the limit")).to_be_visible()
    ui.wait_solved(page)
    ui.open_tab(page, "People", "Neighbourhoods")
    expect(page.locator(".st-key-entries")).to_contain_text("clear in 30 min")

    page.get_by_role("button", name="Save and share").click()
    _, setup = read_scenario(ui.download(page, "scenario.json"))
    assert (setup.incident, len(setup.shelters), setup.departures.all_ready) == ("123", 2, 1800)
    assert "School" in ui.download(page, "shelters.csv").decode()
    assert "Getting ready" in ui.download(page, "report.html").decode()
    ui.close_dialog(page)

    page.get_by_role("button", name="Who leaves").click()
    page.get_by_role("radio", name="From one source").click()
    expect(ui.field(page, "Vehicles")).to_have_value("300")
    ui.wait_for_scene(page, "scene.tool.name === 'safe'")
