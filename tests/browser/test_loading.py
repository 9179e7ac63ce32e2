"""Bringing one's own town, as a user does it."""

import re

import pytest
from playwright.sync_api import expect

from contraflow.readers.tables.arc_table import TEMPLATE
from tests.browser.dashboard import click_map, map_frame, scene, wait_for_scene, wait_solved
from tests.mock_osm import junction, running_osm

NETWORK_BUTTON = ".st-key-open-network button"


@pytest.fixture
def osm():
    with running_osm() as mock:
        yield mock


def open_dialog(page, tab=None):
    page.locator(NETWORK_BUTTON).click()
    dialog = page.get_by_role("dialog")
    # The map answers an opened dialog with its view, which draws the dialog once more.
    wait_for_scene(page, "scene.wants_bounds")
    map_frame(page).wait_for_function("contraflow.settled()")
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    if tab:
        dialog.get_by_role("tab", name=tab).click()
    return dialog


def search(dialog, query):
    dialog.get_by_label("Town, address").fill(query)
    dialog.get_by_role("button", name="Search").click()


def upload(dialog, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    dialog.locator(".st-key-network-files input").set_input_files(file)
    dialog.get_by_role("button", name="Load network").click()


def wait_opened(page, name):
    expect(page.locator(NETWORK_BUTTON)).to_contain_text(name)
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def test_type_a_place_get_its_map_and_solve(page, start_server, osm, tmp_path):
    page.goto(start_server(CONTRAFLOW_CACHE_DIR=tmp_path, **osm.environment).url)
    wait_solved(page)
    dialog = open_dialog(page)
    expect(dialog.get_by_role("link", name="usage policy")).to_have_attribute("href", re.compile("nominatim"))
    search(dialog, "Town hall")
    expect(dialog.get_by_text("choose a radius around it")).to_be_visible()
    search(dialog, "Testland")
    expect(dialog.get_by_text("That area is too large")).to_be_visible()
    search(dialog, "Gridville")
    expect(dialog.get_by_text("Gridville, Testland")).to_be_visible()

    osm.failures = [(200, '{"elements": [], "remark": "runtime error: Query timed out"}')]
    dialog.locator(".st-key-place-download button").click()
    expect(dialog.get_by_text("only part of the roads")).to_be_visible()
    dialog.locator(".st-key-place-download button").click()
    wait_opened(page, "Gridville")
    expect(page.get_by_text("Lanes are guessed from the road class")).to_be_visible()
    for column, row in ((1, 1), (4, 4), (5, 0)):
        click_map(page, *junction(column, row)[1:])
    wait_solved(page)

    open_dialog(page, "Map view").locator(".st-key-view-download button").click()
    wait_opened(page, "Map view at 47.1")

    requests = len(osm.requests)
    dialog = open_dialog(page, "Downloaded before")
    dialog.get_by_label("These reopen with no internet").click()
    page.get_by_role("option", name="Gridville").click()
    dialog.locator(".st-key-open-saved button").click()
    wait_opened(page, "Gridville")
    assert len(osm.requests) == requests
    assert not page.script_errors


def test_a_download_can_be_cancelled_and_asked_for_again(page, start_server, osm, tmp_path):
    page.goto(start_server(CONTRAFLOW_CACHE_DIR=tmp_path, **osm.environment).url)
    wait_solved(page)
    dialog = open_dialog(page)
    search(dialog, "47.11, 9.51")
    osm.stall = True
    dialog.locator(".st-key-place-download button").click()
    expect(dialog.get_by_text("Waiting for Overpass")).to_be_visible()
    dialog.get_by_role("button", name="Cancel").click()
    expect(dialog.get_by_text("Cancelled. Nothing has changed.")).to_be_visible()
    expect(page.locator(NETWORK_BUTTON)).to_contain_text("Coquimbo")
    osm.stall = False
    dialog.locator(".st-key-place-download button").click()
    wait_opened(page, "3 km around")
    assert not page.script_errors


def test_a_bad_upload_and_no_internet_leave_everything_as_it_was(page, server):
    page.goto(server.url)
    wait_solved(page)
    before = scene(page)["plan"]
    dialog = open_dialog(page)
    search(dialog, "Anywhere")
    expect(dialog.get_by_text("cannot be reached")).to_be_visible()
    dialog.get_by_role("tab", name="File").click()
    upload(dialog, "roads.csv", "from,to,capacity,time\na,b,*many*,1\n")
    expect(dialog.get_by_text("row 2, column 'capacity': '*many*' is not a number")).to_be_visible()
    dialog.get_by_role("button", name="Close").click()
    wait_opened(page, "Coquimbo")
    wait_solved(page)
    assert scene(page)["plan"] == before


def test_the_template_downloads_and_loads(page, server):
    page.goto(server.url)
    wait_solved(page)
    dialog = open_dialog(page, "File")
    with page.expect_download() as download:
        dialog.get_by_role("button", name="Arc table template").click()
    assert download.value.path().read_text() == TEMPLATE
    upload(dialog, "*my* roads.csv", TEMPLATE)
    wait_opened(page, "*my* roads.csv")


def test_edited_defaults_change_the_answer_and_can_be_restored(page, server):
    page.goto(server.url)
    wait_solved(page)
    before = scene(page)["plan"]
    dialog = open_dialog(page, "Assumptions")
    table = dialog.get_by_test_id("stDataFrame")
    expect(table.get_by_test_id("glide-cell-3-2")).to_have_text("1500")  # primary roads, per lane
    # The table is a canvas: click its first row, then walk to that cell.
    table.click(position={"x": table.bounding_box()["width"] - 40, "y": 48})
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key, delay=150)
    page.locator(".gdg-input").fill("700")
    page.keyboard.press("Enter")
    expect(table.get_by_test_id("glide-cell-3-2")).to_have_text("700")
    # The table tells its form 150 ms after an edit. The page's timers fire in order, however busy it is.
    page.evaluate("new Promise((resume) => setTimeout(resume, 300))")
    dialog.get_by_role("button", name="Apply").click()
    wait_opened(page, "Coquimbo")
    wait_solved(page)
    assert scene(page)["plan"] != before

    open_dialog(page, "Assumptions").get_by_role("button", name="Restore the standard values").click()
    wait_opened(page, "Coquimbo")
    wait_solved(page)
    assert scene(page)["plan"] == before


def test_a_refused_file_is_taken_off_the_list(page, server):
    page.goto(server.url)
    wait_solved(page)
    dialog = open_dialog(page, "File")
    upload(dialog, "bad.csv", "from,to,capacity,time\ns,t,lots,1\n")
    expect(dialog.get_by_test_id("stAlertContentError")).to_contain_text("bad.csv")
    expect(dialog.locator(".st-key-network-files")).not_to_contain_text("bad.csv")
    upload(dialog, "good.csv", "from,to,capacity,time\ns,t,2,1\n")
    wait_opened(page, "good")
