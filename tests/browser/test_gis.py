"""A planner's own GIS files, as they are uploaded."""

import shapely
from playwright.sync_api import expect

from contraflow.storage.demos import load_demo
from tests.browser import dashboard as ui
from tests.browser.test_loading import open_dialog, wait_opened
from tests.readers.gis_samples import written, zipped


def upload(chooser, files):
    chooser.locator("input[type=file]").set_input_files(
        [
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
            for name, data in files.items()
        ]
    )


def choose(page, label, option):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    # A list that is opened by a click closes again if the click had to scroll.
    field = page.get_by_role("dialog").get_by_role("combobox", name=label)
    field.hover()
    field.press_sequentially(option)
    page.get_by_role("option", name=option, exact=True).click()


def test_roads_are_asked_about_and_a_zone_is_picked_by_its_attribute(page, server):
    ui.open_solved(page, server, *load_demo("liechtenstein"))
    streets = [shapely.LineString([(-1 + east / 100, 52), (-0.99 + east / 100, 52)]) for east in range(4)]
    dialog = open_dialog(page, "File")
    upload(dialog, written("shp", streets, "EPSG:27700", "streets", SPEED=[30] * 4))
    expect(dialog.get_by_text("Check which attribute gives what")).to_be_visible()
    dialog.get_by_role("button", name="Load network").click()
    expect(dialog.get_by_text("is in km/h or mph")).to_be_visible()
    choose(page, "Speed unit", "mph")
    dialog.get_by_role("button", name="Load network").click()
    wait_opened(page, "streets.shp")

    zones = [shapely.box(-1.001, 51.99, -0.985, 52.01), shapely.box(-0.985, 51.99, -0.95, 52.01)]
    ui.what_if(page, "Areas from a file")
    expect(dialog.get_by_text("The file holds")).to_be_visible()
    upload(dialog, {"zones.zip": zipped(written("shp", zones, "EPSG:3857", ZONE=["<b>*A*", "B"]))})
    expect(dialog.get_by_role("button", name="Use as danger area")).to_be_disabled()
    choose(page, "Values", "<b>*A*")
    expect(dialog.get_by_text("with 2 junctions")).to_be_visible()
    dialog.get_by_text("Choose features by").click()
    dialog.get_by_role("button", name="Use as danger area").click()
    expect(dialog).to_have_count(0)
    ui.wait_for_scene(page, "scene.tool.name === 'safe'")
