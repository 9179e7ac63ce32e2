"""The map on its own: its layers, the inspector, dragging, Play and the tiles. `map_stage.py` shows it."""

import json
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import dashboard as ui
from tests.browser.harness import ROOT, _wait_until_listening, free_port
from tests.ui.instances import corner
from tests.ui.map_scenes import HOSTILE, SHELTER, SIZE, village

XY = village().network.xy


class Tiles(BaseHTTPRequestHandler):
    """Like OpenStreetMap's, it answers a request without a Referer with a picture and the status 403."""

    def do_GET(self):
        self.server.referers[self.path] = self.headers["Referer"]
        self.send_response(200 if self.headers["Referer"] else 403)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>')

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def tiles():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.referers, server.url = {}, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def stage(tiles, tmp_path_factory):
    port, log = free_port(), tmp_path_factory.mktemp("stage") / "server.log"
    command = [sys.executable, "-m", "streamlit", "run", "tests/browser/map_stage.py"]
    command += [f"--server.port={port}", "--server.address=127.0.0.1", "--server.headless=true"]
    variables = {**os.environ, "CONTRAFLOW_TILE_URL": tiles.url + "/{z}/{x}/{y}.png"}
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=ROOT, env=variables, stdout=output, stderr=output)
    try:
        _wait_until_listening(process, port, log)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def show(open_page, stage):
    page = open_page(height=900)

    def show(scene, layer="plan"):
        page.goto(f"{stage}/?scene={scene}&layer={layer}")
        return page, ui.map_frame(page)

    yield show
    assert page.script_errors == page.outside_requests == []


def events(page, count):
    """What the server has received, once that is `count` events."""
    expect(page.get_by_test_id("stCode")).to_contain_text(f'"number": {count}')
    return json.loads(page.get_by_test_id("stCode").inner_text())


def colour_at(frame, pane, point):
    """Red, green, blue and opacity of one of the map's canvases."""
    return frame.evaluate(
        """([pane, x, y]) => {
            const { pen, view } = contraflow.sheets[pane];
            const world = map.project([y, x], 0);
            const pixel = view.pixel(world.x, world.y);
            return [...pen.getImageData(pixel.x, pixel.y, 1, 1).data];
        }""",
        [pane, *map(float, point)],
    )


def legend(frame):
    return frame.locator(".legend > *").all_inner_texts()


def test_roads_water_and_homes_show_before_there_is_a_plan(show):
    _, frame = show("no plan")
    assert legend(frame) == ["Homes", "Closed", "Closed this way only", "No way out (50 vehicles)"]
    expect(frame.locator(".pin.shelter")).to_contain_text("1,000 places")
    expect(frame.get_by_role("button", name="Play")).to_be_disabled()
    expect(frame.get_by_label("Show").locator("option")).to_have_count(3)
    red, _, blue, opacity = colour_at(frame, "roads", corner(-2, 8.5))
    assert opacity == 255 and blue > red + 20
    assert colour_at(frame, "roads", corner(-2.2, 7))[3] == 0, "an island"
    assert (
        colour_at(frame, "homes", XY[8 * SIZE + 4])[3] and not colour_at(frame, "homes", XY[8 * SIZE + 7])[3]
    )


def test_each_layer_has_its_own_legend_and_notes_and_names_stay_text(show):
    page, frame = show("findings", "clear")
    tip, menu = frame.get_by_role("tooltip"), frame.get_by_label("Show")
    assert {"Homes empty by", "40 min", "Holds up the last ones out"} <= set(legend(frame))
    assert "Post" not in legend(frame)
    page.mouse.move(*ui.pixel_of(page, *XY[8 * SIZE + 5]))
    expect(tip).to_contain_text("Clear after 40 min")

    menu.select_option("Where people start")
    page.mouse.move(*ui.pixel_of(page, *XY[8 * SIZE + 4]))
    expect(tip).to_have_text("Starting here: 50 vehicles")

    menu.select_option("Neighbourhoods")
    page.mouse.move(*ui.pixel_of(page, *XY[9 * SIZE + 4]))
    expect(tip).to_have_text(f"{HOSTILE}Leave at once")

    menu.select_option("Simulated queues")
    assert {"Queue lasts up to", "25 min", "Never clears"} <= set(legend(frame))

    menu.select_option("The plan")
    assert {"Bottleneck", "Post", "Crossing of the responders' route"} <= set(legend(frame))
    assert "Never clears" not in legend(frame)
    page.mouse.move(*ui.pixel_of(page, *XY[156]))
    expect(tip).to_have_text(f"Post P1{HOSTILE}")
    expect(frame.locator(".pin.shelter")).to_have_text(f"{HOSTILE}800 of 1,000")
    assert frame.evaluate("window.hit") is None


def test_a_click_inspects_a_road_and_only_drags_and_buttons_reach_the_server(show):
    page, frame = show("village")
    card, on_road = frame.get_by_role("region", name="Road"), np.mean(XY[[157, 158]], axis=0)
    page.mouse.click(*ui.pixel_of(page, *on_road))
    for fact in ("Street 10", "1 lane, capacity 900 veh/h, 45 km/h", "Reversed for evacuees: 150 vehicles"):
        expect(card).to_contain_text(fact)
    card.get_by_role("button", name="Close it").click()
    page.keyboard.press("Escape")
    expect(card).to_be_hidden()

    moves = {"incident": (7 * SIZE + 3, 8 * SIZE + 4), "shelter": (SHELTER, 5 * SIZE + 9)}
    for start, end in moves.values():
        frame.wait_for_function("contraflow.settled()")
        page.mouse.move(*ui.pixel_of(page, *XY[start]))
        page.mouse.down()
        page.mouse.move(*ui.pixel_of(page, *XY[end]), steps=4)
        page.mouse.up()
    closing, *dragged = events(page, 3)
    assert closing["action"] == "close_road" and closing["point"] == pytest.approx(on_road, abs=1e-4)
    for event, (role, (_, end)) in zip(dragged, moves.items(), strict=True):
        assert (event["kind"], event["role"], event["index"]) == ("move", role, 0)
        assert event["point"] == pytest.approx(XY[end], abs=1e-4)
    # This server ignores the move, so the pin goes back.
    frame.wait_for_function("contraflow.settled()")
    assert ui.pin_position(page, "shelter") == XY[SHELTER].tolist()


def test_play_empties_the_homes_and_fills_the_shelter(show):
    page, frame = show("village")
    early, late = XY[8 * SIZE + 2], XY[8 * SIZE + 5]
    assert colour_at(frame, "homes", early)[3]
    frame.get_by_role("slider").fill("500")
    expect(frame.locator("output")).to_contain_text("of 950 safe")
    assert not colour_at(frame, "homes", early)[3] and colour_at(frame, "homes", late)[3]
    schedule = village().plan.flow.schedule
    sheltered = np.interp(village().plan.quickest_time / 2, *schedule.arrivals.at(SHELTER).cumulative)
    expect(frame.locator(".pin.shelter small")).to_have_text(f"{sheltered:.0f} of 1,000")
    dots = frame.evaluate("contraflow.player.film.dotsAt(contraflow.player.time).length")
    driving = frame.evaluate("contraflow.player.film.countAt(contraflow.player.time).driving")
    assert dots == pytest.approx(driving, rel=0.3) and dots > 10

    frame.get_by_role("slider").fill("990")
    frame.get_by_role("button", name="Play").click()
    expect(frame.locator("output")).to_contain_text("950 of 950 safe · 0 on the road")
    frame.get_by_role("button", name="Reset").click()
    assert colour_at(frame, "homes", early)[3] and "Still at home" not in legend(frame)
    assert [event["kind"] for event in events(page, 1)] == ["play"]


def test_simulated_vehicles_that_never_arrive_stay_on_their_road(show):
    _, frame = show("findings")
    expect(frame.locator("output")).to_contain_text("own routes")
    frame.get_by_role("slider").fill("1000")
    expect(frame.locator("output")).to_contain_text("900 of 950 safe · 50 still inside")
    dots = frame.evaluate("contraflow.player.film.dotsAt(contraflow.player.time)")
    assert len({(dot["x"], dot["y"]) for dot in dots if dot["isHeldUp"]}) == len(dots) == 10
    assert "Held up" in legend(frame)


def test_tiles_are_fetched_only_when_asked_for_and_keep_their_referer(show, stage, tiles):
    page, frame = show("no plan")
    # This sets the frame's policy just as a proxy's Referrer-Policy header does.
    frame.evaluate(
        """(src) => new Promise((done) => {
            const meta = document.createElement("meta");
            document.head.append(Object.assign(meta, { name: "referrer", content: "same-origin" }));
            Object.assign(new Image(), { onload: done, onerror: done, src });
        })""",
        f"{tiles.url}/plain",
    )
    assert tiles.referers.pop("/plain") is None and not tiles.referers
    frame.get_by_role("button", name="Background").click()
    expect(frame.locator(".leaflet-tile-loaded").first).to_be_attached()
    assert set(tiles.referers.copy().values()) == {f"{stage}/"}

    page.route(f"{tiles.url}/**", lambda route: route.abort())
    frame.get_by_role("button", name="Zoom in").click()
    expect(frame.get_by_role("button", name="Background (unreachable)")).to_be_visible()
