"""Pressing Simulate."""

import io
import zipfile
from dataclasses import replace

from playwright.sync_api import expect

from contraflow.storage.demos import load_demo
from tests.browser import dashboard as ui
from tests.simulation.towns import needs_uxsim

pytestmark = needs_uxsim


def open_village(page, server, people):
    network, setup = load_demo("liechtenstein-village")
    ui.open_solved(page, server, network, replace(setup, people=people, sensible=False))
    ui.open_tab(page, "Simulate")
    return page.locator(".st-key-simulate button")


def test_results_reach_the_map_compare_and_the_report_and_go_with_the_inputs(page, server):
    button = open_village(page, server, 1200)
    page.locator(".st-key-pin button").click()
    expect(page.get_by_role("button", name="Compare (1)")).to_be_visible()
    button.click()
    expect(button).to_contain_text("Simulate again", timeout=180_000)
    expect(page.locator("table.simulated tbody td", has_text="min")).to_have_count(16)
    expect(page.locator("p.survival")).to_contain_text("on own routes")
    expect(page.locator(".st-key-chart-simulated .mark-line.role-mark path")).to_have_count(4)

    page.get_by_role("radio", name="Unstaged").click()
    ui.wait_for_scene(
        page, "scene.traffic?.name === given && scene.traffic.queues.length", "This plan, unstaged"
    )
    frame = ui.map_frame(page)
    expect(frame.locator(".legend")).to_contain_text("Queue lasts up to")
    frame.get_by_role("button", name="Play").click()
    expect(frame.locator("output")).to_contain_text("safe")

    with page.expect_download() as started:
        page.get_by_role("button", name="SUMO").first.click()
    assert "plan.sumocfg" in zipfile.ZipFile(io.BytesIO(started.value.path().read_bytes())).namelist()
    page.get_by_role("button", name="Compare (1)").click()
    expect(page.get_by_role("dialog")).to_contain_text("Simulated, own routes")
    ui.close_dialog(page)
    page.get_by_role("button", name="Save and share").click()
    assert b"Put to the test in a traffic simulator" in ui.download(page, "report.html")
    ui.close_dialog(page)

    ui.enter(page, "People", 1300)
    ui.wait_for_scene(page, "!scene.traffic")
    expect(page.get_by_text("What if people don't do as they are told?")).to_be_visible()
    expect(page.locator("table.simulated")).to_have_count(0)


def test_a_second_user_waits_until_the_first_cancels(page, open_page, server):
    other = open_page()
    theirs, ours = open_village(other, server, 200), open_village(page, server, 20_000)
    ours.click()
    expect(page.get_by_text("of 6")).to_be_visible()
    theirs.click()
    expect(other.get_by_text("Waiting for 1 other simulation")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(ours).to_contain_text("Simulate again")
    expect(other.locator("table.simulated")).to_be_visible()
    expect(theirs).to_contain_text("Simulate again")
