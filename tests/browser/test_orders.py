import re
from dataclasses import replace

from playwright.sync_api import expect

from contraflow.storage.demos import load_demo
from tests.browser import dashboard as ui


def names(page):
    entries = page.locator(".st-key-entries").get_by_text(re.compile(r"^N\d+\. "))
    expect(entries.first).to_be_visible(timeout=90_000)
    return sorted(text.split(":")[0] for text in entries.all_inner_texts())


def test_orders_are_read_printed_and_checked_on_the_page(page, server):
    network, setup = load_demo("liechtenstein-village")
    ui.open_solved(page, server, network, replace(setup, posts=15))

    ui.open_tab(page, "Orders", "Residents")
    told = names(page)
    expect(page.get_by_text("than the ideal schedule").first).to_be_visible()
    ui.wait_for_scene(page, f"scene.neighbourhoods.length == {len(told)}")
    ui.open_tab(page, "People")
    expect(page.get_by_text("clear in").first).to_be_visible()
    expect(page.locator(".st-key-tab-body")).to_have_count(1)
    assert names(page) == told

    ui.open_tab(page, "Orders", "Posts")
    page.locator(".st-key-entries").get_by_text("P1. ").click()
    expect(page.get_by_text("Roads: [A]").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Orders to print").click()
    printed = download.value.path().read_text(encoding="utf-8")

    ui.open_tab(page, "Orders", "To check")
    first = page.locator(".st-key-check-G1")
    expect(first).to_contain_text("If it has", timeout=90_000)
    page.get_by_role("button", name="Confirm").first.click()
    ui.wait_for_scene(page, "scene.edits.lanes.length")
    counted = ui.scene(page)["edits"]["lanes"]
    assert all(network.lanes_guessed[arc] and network.lanes[arc] == lanes for arc, lanes in counted)
    assert page.script_errors == []

    # The commander's part has to fit the shorter of the usual papers: Letter, less its margins.
    page.goto("about:blank")
    page.set_content(printed)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 695, "height": 950})
    assert page.locator(".commander").bounding_box()["height"] <= 950
    assert page.locator(".notice").count() == len(told)
