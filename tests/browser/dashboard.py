"""Working the main page as a user does."""

from playwright.sync_api import expect

from contraflow.storage.links import encode_link
from contraflow.storage.scenario_file import write_scenario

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
    map_frame(page).wait_for_function(
        "contraflow.settled() && contraflow.scene.plan && contraflow.scene.final"
    )


def open_solved(page, server, network=None, setup=None):
    """The opening demo, or a scenario on a bundled network."""
    page.goto(f"{server.url}/?scenario={encode_link(network, setup)}" if setup else server.url)
    wait_solved(page)
    return page


def open_file(page, data):
    """Upload a scenario file. The dialog stays open if it is refused."""
    page.get_by_role("button", name="Save and share").click()
    upload(page, "scenario.json", data)


def open_scenario(page, network, setup):
    """Upload a scenario, which needs a title, and wait until the page shows it."""
    view = scene(page)["view"]
    open_file(page, write_scenario(network, setup))
    expect(page.get_by_role("heading", name=setup.title)).to_be_visible()
    wait_for_scene(page, "scene.view !== given", view)


def upload(page, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    chooser = page.get_by_role("dialog").locator("input[type=file]")
    # Until the run that opens it has ended, a dialog may still replace its chooser.
    expect(chooser).to_be_enabled()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    chooser.set_input_files(file)


def wait_for_scene(page, condition, given=None):
    """Wait for a JavaScript condition on `scene`, also while the map is being replaced by another."""
    page.wait_for_function(
        f"""(given) => {{
            const scene = document.querySelector("{MAP}")?.contentWindow.contraflow?.scene;
            return scene && ({condition});
        }}""",
        arg=given,
    )


def pick_place(page, label, tool):
    if scene(page)["tool"]["name"] != tool:
        page.locator(".st-key-toolbar").get_by_text(label).click()
    wait_for_scene(page, "scene.tool.name === given", tool)


def what_if(page, label, tool=None):
    page.get_by_role("button", name="What if").click()
    page.get_by_role("menuitem", name=label).click()
    if tool:
        wait_for_scene(page, "scene.tool.name === given", tool)


def open_tab(page, tab, part=None):
    page.get_by_role("tab", name=tab).click()
    if part:
        page.locator(".st-key-tab-body").get_by_role("radio", name=part).click()


def drag(page, start, end):
    """From one longitude and latitude to another."""
    page.mouse.move(*pixel_of(page, *start))
    page.mouse.down()
    page.mouse.move(*pixel_of(page, *end), steps=4)
    page.mouse.up()
    map_frame(page).wait_for_function("contraflow.settled()")


def draw(page, corners):
    for corner in [*corners, corners[0]]:
        click_map(page, *corner)


def field(page, label):
    return page.get_by_role("spinbutton", name=label, exact=True)


def enter(page, label, value):
    field(page, label).fill(str(value))
    page.keyboard.press("Enter")


def close_dialog(page):
    page.get_by_role("dialog").get_by_role("button", name="Close", exact=True).click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    # The menus are made anew once the server knows, and a click on an old one would be lost.
    expect(page.locator(".st-key-evacuees-None")).to_be_attached()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def headline(page):
    """The 90% and 100% times, and the responders' drive."""
    return page.get_by_test_id("stMetricValue")


def scatter_points(page):
    return page.locator(".st-key-chart-scatter .mark-symbol.role-mark path")


def other_plan(page):
    """The index of a point of the scatter that is not the chosen one."""
    return 1 if page.get_by_role("combobox", name="Plan").input_value().startswith("Plan 1:") else 0


def centre_of(locator):
    # It has none if it was replaced between being found and being measured.
    while (box := locator.bounding_box()) is None:
        locator.wait_for()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pin_position(page, role):
    """The x and y of the first marker for "danger", "safe" or "depot"."""
    return map_frame(page).evaluate(
        """(role) => Object.values(map._layers)
            .filter((layer) => layer instanceof L.Marker && layer.options.role === role)
            .map((marker) => [marker.getLatLng().lng, marker.getLatLng().lat])[0]""",
        role,
    )


def download(page, name):
    """With the Save and share drawer open."""
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    assert started.value.suggested_filename == name
    return started.value.path().read_bytes()
