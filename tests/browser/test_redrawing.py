"""What a user does while the page is being drawn again is not lost."""

from dataclasses import replace

from playwright.sync_api import expect

from contraflow.storage.demos import DEMOS, load_demo
from contraflow.storage.links import encode_link
from contraflow.storage.scenario_file import write_scenario
from tests.browser import dashboard as ui
from tests.browser.test_page import demo_front, expect_plan
from tests.ui.instances import endless


def test_a_click_on_a_chart_that_is_blank_for_the_moment_is_passed_on(page, server):
    front = demo_front()
    ui.open_solved(page, server, *load_demo("coquimbo"))
    expect_plan(page, front, front.plans[-1])
    spot = ui.centre_of(ui.scatter_points(page).first)
    # As Streamlit leaves it between two charts. The click itself brings it back.
    page.locator(".st-key-chart-scatter svg.marks").evaluate(
        """(chart) => {
            const parent = chart.parentNode;
            chart.remove();
            document.addEventListener("click", () => parent.prepend(chart), { once: true });
        }"""
    )
    page.mouse.click(*spot)
    expect_plan(page, front, front.plans[0])
    assert page.script_errors == []


def test_a_file_chooser_outlasts_the_end_of_a_search_and_the_downloads_become_ready(page, server):
    network, setup = load_demo(DEMOS[0])
    ui.open_solved(page, server)
    ui.enter(page, "People", 12_345)
    expect(page.locator("[data-status=searching], [data-status=refining]")).to_be_visible()
    page.get_by_role("button", name="Save and share").click()
    report = page.get_by_role("button", name="report.html")
    chooser = page.get_by_role("dialog").locator("input[type=file]").element_handle()
    expect(report).to_be_enabled()
    expect(page.get_by_role("button", name="front.csv")).to_be_enabled()

    assert chooser.evaluate("(input) => input.isConnected")
    data = write_scenario(network, replace(setup, title="Uploaded"))
    chooser.set_input_files({"name": "scenario.json", "mimeType": "application/json", "buffer": data})
    expect(page.get_by_role("heading", name="Uploaded")).to_be_visible()


def test_uploads_arrive_while_a_search_finds_ever_more_plans(page, server):
    network, setup = endless()
    page.goto(f"{server.url}/?scenario={encode_link(*load_demo('paper'))}")
    ui.wait_solved(page)
    for turn in range(4):
        ui.open_scenario(page, network, replace(setup, title=f"Turn {turn}", people=setup.people + turn))
        expect(page.locator("[data-status=searching]")).to_contain_text("Proven so far")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("[data-status=stopped]")).to_be_visible()
