"""The main page's spine: open, click three places, choose a plan."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from contraflow import solve
from contraflow.model import Circle
from contraflow.reports import words
from contraflow.reports.curves import deadline_sentence, time_90
from contraflow.storage.demos import DEMOS, load_demo
from tests.browser import dashboard as ui

# Near the demo's own areas, but on other junctions.
LIGHTHOUSE, TERRACE = (-71.2735, -29.9085), (-71.229, -29.917)


def demo_front(name="coquimbo", **changes):
    network, setup = load_demo(name)
    return solve(replace(setup, **changes).scenario(network))


def expect_plan(page, front, plan):
    times = time_90(front.scenario, plan.flow), plan.quickest_time, plan.path_length
    expect(ui.headline(page)).to_have_text([words.duration(front.scenario.network, each) for each in times])
    ui.wait_for_scene(page, "`${scene.plan?.saved}` === `${given}`", list(plan.saved_arcs))
    # The chart and the list of plans arrive after the headline, and until then show the plan before.
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def plan_picture(page):
    return ui.map_frame(page).evaluate("document.querySelector('.leaflet-plan-pane canvas').toDataURL()")


def test_the_roads_show_while_the_solver_is_still_compiling(page, start_server, tmp_path):
    page.goto(start_server(NUMBA_CACHE_DIR=tmp_path).url)
    expect(ui.map_frame(page).get_by_text("Danger area").first).to_be_visible()
    expect(page.locator(".waiting")).to_contain_text("compiles")


def test_it_opens_on_the_solved_city_and_a_click_moves_nothing(page, server):
    page.goto(server.url)
    expect(page.get_by_role("heading", level=1)).to_have_text(load_demo(DEMOS[0])[1].title)
    ui.wait_solved(page)

    expect(page.get_by_test_id("stMetricLabel")).to_have_text(
        ["90% out in", "Everyone out in", "Responders drive"]
    )
    expect(ui.scatter_points(page).nth(1)).to_be_visible()
    expect(page.get_by_text("Chosen: a plan with")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("alert")).to_have_count(0)
    for sentence in ("best-case times from a flow model", "Contraflow means reversing"):
        expect(page.get_by_text(sentence).filter(visible=True)).to_be_in_viewport(ratio=1)
    for part in (ui.MAP, ".bars", ".st-key-chart-scatter"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    box = page.locator(ui.MAP).bounding_box()
    assert box["width"] * box["height"] > 0.5 * 1366 * 768
    expect(page.get_by_role("button", name="Deploy")).to_have_count(0)

    before = ui.scene(page)["places"]
    ui.click_map(page, *ui.pin_position(page, "depot"))
    assert ui.scene(page)["places"] == before
    expect(page.locator(".st-key-undo button:visible")).to_be_disabled()
    assert page.outside_requests == page.script_errors == []


def test_three_clicks_give_an_answer_and_the_scatter_switches_plans(page, server):
    network, setup = load_demo("coquimbo")
    ui.open_solved(page, server, network, setup)
    expect(page.get_by_text("One source: vehicles start at")).to_be_visible()
    opening = ui.scene(page)["plan"]["saved"]
    ui.pick_place(page, "1 Danger area", "danger")
    # In one burst, without waiting for the server.
    for pixel in [ui.pixel_of(page, *point) for point in (LIGHTHOUSE, TERRACE, (-71.245, -29.925))]:
        page.mouse.click(*pixel)
    ui.wait_solved(page)

    circles = {
        role: (Circle(tuple(ui.pin_position(page, role)), areas[0].radius),)
        for role, areas in (("danger", setup.danger), ("safe", setup.safe))
    }
    depot = network.nodes[network.xy.tolist().index(ui.pin_position(page, "depot"))]
    assert circles["danger"] != setup.danger and circles["safe"] != setup.safe and depot != setup.depot
    front = demo_front(depot=depot, **circles)
    assert len(front.plans) > 1 and list(front.quickest().saved_arcs) != opening
    expect_plan(page, front, front.quickest())

    before = plan_picture(page)
    page.mouse.click(*ui.centre_of(ui.scatter_points(page).first))
    expect_plan(page, front, front.plans[0])
    assert plan_picture(page) != before

    page.get_by_role("combobox", name="Plan").press("ArrowDown")
    page.get_by_role("option").last.click()
    expect_plan(page, front, front.plans[-1])
    page.mouse.click(*ui.centre_of(ui.scatter_points(page).first))
    expect_plan(page, front, front.plans[0])
    assert page.outside_requests == page.script_errors == []


def test_the_drive_limit_and_the_deadline(page, server):
    front = demo_front()
    ui.open_solved(page, server, *load_demo("coquimbo"))
    page.get_by_role("button", name="Settings").click()
    ui.enter(page, "Drive limit (min), ε", round((front.plans[1].path_length + 5) / 60, 2))
    expect_plan(page, front, front.plans[1])
    ui.enter(page, "Drive limit (min), ε", 1)
    expect(page.get_by_text("No route is within your limit")).to_be_visible()
    ui.enter(page, "Drive limit (min), ε", "")
    expect_plan(page, front, front.quickest())

    page.get_by_role("button", name="Settings").click()
    ui.open_tab(page, "People")
    ui.enter(page, "Deadline (min)", 45)
    expect(page.get_by_text(deadline_sentence(front, front.quickest(), 2700))).to_be_visible()


def test_a_narrow_dark_window_has_everything_without_scrolling_sideways(open_page, server):
    page = ui.open_solved(open_page(width=400, height=800, color_scheme="dark"), server)
    expect(ui.map_frame(page).locator("body")).to_have_attribute("data-theme", "dark")
    for part in (ui.MAP, ".st-key-chart-scatter", ".st-key-open-files", ".st-key-undo"):
        box = page.locator(part).bounding_box()
        assert box["x"] >= 0 and box["x"] + box["width"] <= 400


def test_a_reload_on_one_page_keeps_the_other_pages_work(page, server):
    ui.open_solved(page, server, *load_demo("paper"))
    ui.enter(page, "Vehicles", 4321)
    ui.wait_solved(page)
    page.get_by_role("link", name="Classroom").click()
    ui.enter(page, "Supply Q", 33)
    page.wait_for_url("**supply=33*")
    page.reload()
    expect(ui.field(page, "Supply Q")).to_have_value("33")
    page.get_by_role("link", name="Map").click()
    expect(ui.field(page, "Vehicles")).to_have_value("4321")
    page.reload()
    ui.wait_solved(page)
    page.get_by_role("link", name="Classroom").click()
    expect(ui.field(page, "Supply Q")).to_have_value("33")


def test_posts_are_picked_from_their_chart_and_the_plan_has_one_time(page, server):
    ui.open_solved(page, server)
    ui.open_tab(page, "Posts")
    points = page.locator(".st-key-chart-posts .mark-symbol.role-mark path")
    expect(points.nth(2)).to_be_visible()
    points.first.click()
    expect(ui.field(page, "Posts available")).to_have_value("0")
    ui.wait_for_scene(page, "scene.plan.rates.every((rate) => rate > 0)")

    ui.enter(page, "Posts available", 5)
    ui.wait_for_scene(page, "scene.final && scene.plan.rates.some((rate) => rate < 0)")
    assert 0 < sum(mark["kind"] == "post" for mark in ui.scene(page)["marks"]) <= 5
    ui.open_tab(page, "Trade-off")
    time = words.duration(load_demo(DEMOS[0])[0], ui.scene(page)["plan"]["horizon"])
    expect(ui.headline(page).nth(1)).to_have_text(time)
    expect(page.get_by_role("combobox", name="Plan")).to_have_value(re.compile(f"out in {time}"))
    expect(page.locator("[data-status=proven]")).to_contain_text("the best found")

    ui.open_tab(page, "Posts")
    ui.enter(page, "Time to set up (min)", 300)
    expect(page.get_by_text("contraflow is not worth doing")).to_be_visible()
    assert page.script_errors == []
