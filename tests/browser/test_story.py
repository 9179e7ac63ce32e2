"""One planner's story, and what is kept, shared or private."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from benchmarks.room_session import open_session
from contraflow import solve
from contraflow.reports.corridors import corridors
from contraflow.storage.demos import DEMOS, load_demo
from contraflow.storage.scenario_file import read_scenario
from tests.browser import dashboard as ui
from tests.browser.harness import free_port, running_server
from tests.ui.instances import endless, town, town_setup

BEACH = [(-71.278, -29.900), (-71.266, -29.900), (-71.267, -29.913), (-71.279, -29.913)]


def pin(page, count):
    page.locator(".st-key-pin button").click()
    expect(page.get_by_role("button", name=f"Compare ({count})")).to_be_visible()


def test_a_planner_draws_closes_compares_chooses_downloads_reloads_and_reopens(page, open_page, server):
    network, demo = load_demo("coquimbo")
    ui.open_solved(page, server, network, demo)
    ui.pick_place(page, "1 Danger area", "danger")
    page.get_by_role("radio", name="Draw").click()
    ui.wait_for_scene(page, "scene.tool.draws")
    ui.draw(page, BEACH)
    ui.wait_solved(page)
    expect(page.get_by_text(demo.description)).to_be_visible()
    with_road = ui.headline(page).nth(1).inner_text()
    pin(page, 1)

    plan = ui.scene(page)["plan"]
    _, busiest = max(
        (rate, arc)
        for rate, arc in zip(plan["rates"], plan["arcs"], strict=True)
        if network.length_m[arc] > 200
    )
    ui.what_if(page, "Close a road", "close_road")
    ui.click_map(page, *network.shape(busiest)[:2].mean(axis=0))
    ui.wait_solved(page)
    assert busiest in ui.scene(page)["edits"]["closed"] and busiest not in ui.scene(page)["plan"]["arcs"]
    expect(page.locator(".flag")).to_contain_text(f"Closed: {network.street[busiest]}")
    pin(page, 2)

    page.get_by_role("button", name="Compare").click()
    tables = page.get_by_role("dialog").locator("table")
    expect(tables).to_contain_text([with_road, network.street[busiest]])
    expect(tables.last).to_contain_text("later)")
    ui.close_dialog(page)

    quickest = ui.scene(page)["plan"]["saved"]
    page.mouse.click(*ui.centre_of(ui.scatter_points(page).first))
    ui.wait_for_scene(page, "`${scene.plan.saved}` !== `${given}`", quickest)
    ui.open_tab(page, "Posts")
    page.get_by_role("radio", name="Fewest reversals").click()
    expect(page.locator("[data-status=proven]")).to_contain_text("the best found")
    ui.open_tab(page, "Orders")
    page.locator(".st-key-entries").get_by_text("1. ").first.click()
    ui.wait_for_scene(page, "scene.focus")
    chosen, focus, figures = (
        ui.scene(page)["plan"],
        ui.scene(page)["focus"],
        ui.headline(page).all_inner_texts(),
    )
    assert all(chosen["rates"][chosen["arcs"].index(arc)] < 0 for arc in focus["arcs"])
    assert ui.map_frame(page).evaluate("(box) => map.getBounds().contains(box)", focus["bounds"])

    page.get_by_role("button", name="Save and share").click()
    names = ("scenario.json", "report.html", "plan.geojson", "reversals.csv", "front.csv")
    files = {name: ui.download(page, name) for name in names}
    link = page.locator(".st-key-link code").inner_text()
    _, setup = read_scenario(files["scenario.json"])
    front = solve(setup.scenario(network))
    assert list(front.quickest(setup.chosen_length).saved_arcs) == chosen["saved"]
    assert len(files["front.csv"].splitlines()) > len(front.plans)
    assert 1 < len(files["reversals.csv"].splitlines()) <= len(corridors(front.scenario, front.plans[0]))
    assert figures[1] in files["report.html"].decode() and json.loads(files["plan.geojson"])["features"]

    def shows_the_chosen_plan(page):
        ui.wait_for_scene(page, "`${scene.plan?.rates}` === `${given}`", chosen["rates"])
        expect(ui.headline(page)).to_have_text(figures)

    page.reload()
    shows_the_chosen_plan(page)
    expect(page.get_by_role("button", name="Compare (2)")).to_be_visible()

    colleague = ui.open_solved(open_page(), server)
    ui.open_file(colleague, files["scenario.json"])
    shows_the_chosen_plan(colleague)
    colleague.goto(link)
    shows_the_chosen_plan(colleague)
    assert page.outside_requests == page.script_errors == []


def test_an_uploaded_network_survives_a_restart_and_stays_private(page, open_page):
    port = free_port()
    with running_server(port) as server:
        ui.open_solved(page, server, *load_demo("paper"))
        ui.open_scenario(page, town(15), town_setup(15, title="Private plan"))
        ui.wait_solved(page)
        pin(page, 1)
        ui.enter(page, "Vehicles", 777)
        expect(page.locator(".st-key-pin button")).to_be_enabled()
        figures = ui.headline(page).all_inner_texts()
        page.reload()
        expect(ui.headline(page)).to_have_text(figures)

        stranger = open_page()
        stranger.goto(page.url)
        expect(stranger.get_by_role("alert")).to_contain_text("belongs to another browser")
        expect(stranger.get_by_role("heading", level=1)).to_have_text(load_demo(DEMOS[0])[1].title)
        stranger.close()

    with running_server(port):
        page.reload()
        expect(ui.headline(page)).to_have_text(figures)
        page.locator(".st-key-undo button:visible").click()
        expect(ui.field(page, "Vehicles")).to_have_value("10000")
        page.get_by_role("button", name="Compare (1)").click()
        expect(page.get_by_role("img", name="Map of Scenario 1")).to_be_visible()


def test_a_long_search_shows_its_plans_can_be_stopped_and_holds_nobody_up(page, open_page, server):
    ui.open_solved(page, server)
    ui.open_scenario(page, *endless())
    expect(page.locator("[data-status=searching]")).to_contain_text("Proven so far")
    expect(ui.scatter_points(page).nth(1)).to_be_attached()

    other = open_page()
    other.goto(f"{server.url}/?scenario=1.damaged")
    ui.wait_solved(other)
    expect(other.get_by_role("alert")).to_contain_text("link cannot be opened")
    other.close()

    page.get_by_role("button", name="Stop").click()
    expect(page.locator("[data-status=stopped]")).to_contain_text("Stopped early. Proven so far")
    expect(ui.headline(page)).to_have_count(3)
    page.get_by_role("button", name="Search again").click()
    expect(page.locator("[data-status=searching]")).to_be_visible()
    page.locator(".st-key-undo button:visible").click()
    ui.wait_solved(page)


def test_a_host_that_strips_cookies_is_named_as_the_reason(server):
    async def visit():
        async with open_session(server.url) as session:
            await session.act()
            return [alert.body for alert in session.all("alert")]

    # Playwright holds this thread's event loop.
    with ThreadPoolExecutor() as beside:
        (notice,) = beside.submit(asyncio.run, visit()).result()
    assert "No cookies reach Contraflow" in notice and "reload" in notice
