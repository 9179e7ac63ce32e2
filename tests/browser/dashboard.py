"""Working the main page as a user does."""

from playwright.sync_api import expect

MAP = ".st-key-map iframe"


def map_frame(page):
    """The map's frame, once its roads are drawn."""
    page.frame_locator(MAP).locator("#map_div[data-ready]").wait_for()
    return page.locator(MAP).element_handle().content_frame()


def scene(page):
    """What the map was last told to show."""
    return map_frame(page).evaluate("contraflow.scene")


def pixel_of(page, x, y):
    """Where a longitude and latitude (or a diagram's x and y) is on the page."""
    point = map_frame(page).evaluate("([x, y]) => map.latLngToContainerPoint([y, x])", [float(x), float(y)])
    box = page.locator(MAP).bounding_box()
    assert 0 < point["x"] < box["width"] and 0 < point["y"] < box["height"], "that spot is out of view"
    return box["x"] + point["x"], box["y"] + point["y"]


def click_map(page, x, y):
    """Click a longitude and latitude, and wait until the server has dealt with it."""
    page.mouse.click(*pixel_of(page, x, y))
    map_frame(page).wait_for_function("contraflow.settled()")


def wait_solved(page):
    """Wait until the page shows a finished answer to what is on the map."""
    expect(page.locator("[data-status=proven]")).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    map_frame(page).wait_for_function("contraflow.settled() && contraflow.scene.plan")
